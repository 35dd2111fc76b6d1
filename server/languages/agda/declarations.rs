//! Blocks of declarations, signatures, and data and record types.

use std::sync::Arc;

use super::entity::Sort;
use super::environment::Module;
use super::fixities::Fixities;
use super::layout::Tokens;
use super::lexer::Kind;
use super::walker::{Block, Form, Walker, after_attributes};
use crate::engine::NodeId;
use crate::languages::lexemes::Lexemes;

/// The names and the type of a signature.
pub fn signature_of(tokens: &Tokens) -> Option<(&Tokens, &Tokens)> {
    let (names, rest) = tokens.until(&[Kind::Colon, Kind::Equals, Kind::With, Kind::Rewrite, Kind::Where]);
    (rest.first_kind() == Some(Kind::Colon)).then(|| (names, &rest[1..]))
}

impl Walker<'_, '_> {
    /// Declarations with fixities of their own. What they declare stays in scope.
    pub fn own_block(&mut self, tokens: &Tokens, is_let: bool) -> (NodeId, Module) {
        let mut fixities = Fixities::default();
        self.gather_fixities(tokens, &mut fixities);
        let mut block = Block { is_let, ..Block::new(&fixities) };
        (self.declarations(tokens, &mut block), block.exports)
    }

    /// A `let` or an unnamed `where`.
    pub fn local_block(&mut self, tokens: &Tokens, is_let: bool) -> NodeId {
        let was_local = std::mem::replace(&mut self.is_local, true);
        let (node, _) = self.own_block(tokens, is_let);
        self.is_local = was_local;
        node
    }

    pub fn declarations(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        self.declarations_of(Sort::Value, tokens, block)
    }

    /// `sort` is what a signature declares here.
    fn declarations_of(&mut self, sort: Sort, tokens: &Tokens, block: &mut Block) -> NodeId {
        self.nested(tokens, false, |this| {
            let nodes: Vec<_> =
                tokens.separated(Kind::Semicolon).map(|each| this.declaration(sort, each, block)).collect();
            this.form(Form::Block, tokens, &nodes)
        })
    }

    fn declaration(&mut self, sort: Sort, tokens: &Tokens, block: &mut Block) -> NodeId {
        let body = tokens[1..].inside();
        let node = match tokens[0].kind {
            Kind::Fixity | Kind::Syntax => self.verbatim(tokens),
            Kind::Module => self.module(tokens, block, false),
            Kind::Open | Kind::Import => self.open_or_import(tokens, block),
            Kind::Data | Kind::Record => self.type_declaration(tokens, block),
            Kind::Field => self.declarations_of(Sort::Field, body, block),
            Kind::Grouping => {
                if self.word(tokens) == "mutual" {
                    self.declare_ahead(body, block);
                }
                self.declarations_of(sort, body, block)
            }
            Kind::Private => {
                let was_private = std::mem::replace(&mut block.is_private, true);
                let node = self.declarations_of(sort, body, block);
                block.is_private = was_private;
                node
            }
            Kind::Constructor if tokens.len() == 2 => self.verbatim(tokens),
            Kind::Pattern if tokens.len() > 1 => self.pattern_synonym(tokens, block),
            Kind::Pattern => self.verbatim(tokens),
            Kind::Builtin => {
                let name = self.word(tokens).split_whitespace().nth(3).filter(|name| !name.contains('.'));
                if let Some(name) = name.filter(|name| self.env.named(name).next().is_none()) {
                    self.declare(block, name, Sort::Value);
                }
                self.verbatim(tokens)
            }
            Kind::Unquote => {
                let (names, rest) = tokens.until(&[Kind::Equals]);
                let node = self.expression(rest.get(1..).unwrap_or_default());
                self.declare_all(names, sort, block);
                node
            }
            _ => match (self.word(tokens), signature_of(tokens)) {
                ("interleaved", None) => self.declarations_of(sort, tokens.until(&[Kind::Block]).1.inside(), block),
                ("inductive" | "coinductive" | "eta-equality" | "no-eta-equality", None) => self.verbatim(tokens),
                ("unfolding", None) if tokens.cut(Kind::Equals).is_none() => self.verbatim(tokens),
                (_, Some((names, written_type))) => self.signature(names, written_type, sort, block),
                (_, None) => self.clause(tokens, block),
            },
        };
        self.form(Form::Declaration, tokens, &[node])
    }

    /// In a `mutual` block, each body sees every signature.
    fn declare_ahead(&mut self, body: &Tokens, block: &Block) {
        let mut pending = vec![body];
        while let Some(body) = pending.pop() {
            for tokens in body.separated(Kind::Semicolon) {
                let names = match tokens[0].kind {
                    Kind::Private | Kind::Grouping => {
                        pending.push(tokens[1..].inside());
                        continue;
                    }
                    Kind::Data | Kind::Record => tokens[1..].split_piece().0,
                    _ => signature_of(tokens).unwrap_or_default().0,
                };
                for token in names.iter().filter(|token| token.kind == Kind::Name) {
                    self.env.declare(&block.fixities.entity(&self.text[token.span], Sort::Value));
                }
            }
        }
    }

    fn signature(&mut self, names: &Tokens, written_type: &Tokens, sort: Sort, block: &mut Block) -> NodeId {
        // Since 2.6.3 a signature may go on with its definition.
        let node = match written_type.cut(Kind::Equals) {
            Some((written_type, value)) => {
                let parts = [self.expression(written_type), self.expression(value)];
                self.form(Form::Clause, written_type, &parts)
            }
            None => self.expression(written_type),
        };
        self.declare_all(names, sort, block);
        node
    }

    fn declare_all(&mut self, names: &Tokens, sort: Sort, block: &mut Block) {
        for (index, token) in names.iter().enumerate() {
            if token.kind == Kind::Name && (index == 0 || names[index - 1].kind != Kind::At) {
                let entity = self.declare(block, &self.text[token.span], sort);
                if sort == Sort::Value {
                    self.env.note_signature(entity);
                }
            }
        }
    }

    fn pattern_synonym(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        let node = match tokens.cut(Kind::Equals) {
            Some((_, pattern)) => self.nested(tokens, true, |this| this.pattern(pattern)),
            None => self.not_understood(tokens),
        };
        self.declare(block, self.word(&tokens[1..]), Sort::Constructor);
        node
    }

    fn type_declaration(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        let (head, body) = after_attributes(&tokens[1..]).until(&[Kind::Where]);
        let (name, (parameters, indices)) = (self.word(head), head.split_piece().1.until(&[Kind::Colon]));
        let (body, is_record) = (body.get(1..).map(|block| block.inside()), tokens[0].kind == Kind::Record);
        self.declare(block, name, Sort::Value);
        let (mut contents, mut constructors) = (Module::default(), Vec::new());
        let node = self.nested(tokens, true, |this| {
            let mut parts = vec![this.binders(parameters)];
            parts.extend(indices.get(1..).map(|indices| this.expression(indices)));
            if let Some(body) = body {
                let mut own = Fixities::default();
                if is_record {
                    this.gather_fixities(body, &mut own);
                }
                let mut inner = Block::new(if is_record { &own } else { block.fixities });
                let named = body.separated(Kind::Semicolon).find(|each| is_record && each[0].kind == Kind::Constructor);
                let named = named.or_else(|| {
                    Some(body.until(&[Kind::Grouping]).1.get(1..)?.inside())
                        .filter(|each| each.first_kind() == Some(Kind::Constructor))
                });
                constructors.extend(named.map(|named| own.constructor(block.fixities, this.word(&named[1..]))));
                constructors.iter().for_each(|constructor| this.env.declare(constructor));
                parts.push(this.declarations_of(
                    if is_record { Sort::Value } else { Sort::Constructor },
                    body,
                    &mut inner,
                ));
                contents = inner.exports;
            }
            this.form(Form::Declaration, tokens, &parts)
        });
        constructors.extend(contents.names.values().flatten().filter(|_| !is_record).cloned());
        constructors.iter().for_each(|constructor| self.publish(block, constructor));
        if body.is_some() {
            self.publish_module(block, name, Arc::new(contents));
        }
        node
    }
}
