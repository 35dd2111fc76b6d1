//! Blocks of declarations, signatures, and data and record types.

use std::sync::Arc;

use super::clauses::lone_name;
use super::fixities::Fixities;
use super::{Block, Form, Walker, after_attributes};
use crate::engine::NodeId;
use crate::languages::agda::lexer::AgdaKind;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::names::entity::Sort;
use crate::languages::agda::names::module::Module;
use crate::syntax::Nodes;
use crate::syntax::pieces::Pieces;

/// The names and the type of a signature.
pub fn signature_of(tokens: &Tokens) -> Option<(&Tokens, &Tokens)> {
    use AgdaKind::{Colon, Equals, Rewrite, Where, With};
    let end = tokens.find_piece(|token| matches!(token.kind, Colon | Equals | With | Rewrite | Where))?;
    if tokens[end].kind == Colon { Some((&tokens[..end], &tokens[end + 1..])) } else { None }
}

/// The names on the left of a signature, without attributes such as `@ω` and `@(tactic t)`.
fn names_in<'t>(text: &'t str, names: &'t Tokens) -> impl Iterator<Item = &'t str> {
    let mut rest = names;
    std::iter::from_fn(move || {
        loop {
            let token;
            (token, rest) = after_attributes(rest).split_first()?;
            if token.kind == AgdaKind::Name {
                return Some(&text[token.span]);
            }
        }
    })
}

/// The declarations of a block, with those of a `private`, `instance` or the like in its place.
fn ungrouped(body: &Tokens) -> Vec<&Tokens> {
    let mut found = Vec::new();
    let mut pending = vec![body.separated(AgdaKind::Semicolon)];
    while let Some(block) = pending.last_mut() {
        match block.next() {
            Some(tokens) if matches!(tokens[0].kind, AgdaKind::Private | AgdaKind::Grouping) => {
                pending.push(tokens[1..].inside().separated(AgdaKind::Semicolon));
            }
            Some(tokens) => found.push(tokens),
            None => drop(pending.pop()),
        }
    }
    found
}

impl Walker<'_, '_> {
    /// Declarations with fixities of their own. What they declare stays in scope.
    pub fn own_block(&mut self, tokens: &Tokens, is_let: bool) -> (NodeId, Module) {
        let mut fixities = Fixities::default();
        self.gather_fixities(tokens, &mut fixities);
        let fixities = Arc::new(fixities);
        let mut block = Block { is_let, ..Block::new(&fixities, Some(self.env.signature_mark())) };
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
            let nodes: Nodes =
                tokens.separated(AgdaKind::Semicolon).map(|each| this.declaration(sort, each, block)).collect();
            this.form(Form::Block, tokens, &nodes)
        })
    }

    fn declaration(&mut self, sort: Sort, tokens: &Tokens, block: &mut Block) -> NodeId {
        self.reach(tokens, block);
        let body = tokens[1..].inside();
        let node = match tokens[0].kind {
            AgdaKind::Fixity | AgdaKind::Syntax => self.verbatim(tokens),
            AgdaKind::Module => self.module(tokens, block, false),
            AgdaKind::Open | AgdaKind::Import => self.open_or_import(tokens, block),
            AgdaKind::Data | AgdaKind::Record => self.type_declaration(tokens, block),
            AgdaKind::Field => self.declarations_of(Sort::Field, body, block),
            AgdaKind::Grouping => {
                if self.word(tokens) == "mutual" {
                    self.declare_ahead(body, block);
                }
                let was_postulating = block.is_postulating;
                block.is_postulating |= matches!(self.word(tokens), "postulate" | "primitive" | "variable");
                let was_abstract = block.is_abstract;
                block.is_abstract |= self.word(tokens) == "abstract";
                let node = self.declarations_of(sort, body, block);
                block.is_postulating = was_postulating;
                block.is_abstract = was_abstract;
                node
            }
            AgdaKind::Private => {
                let was_private = std::mem::replace(&mut block.is_private, true);
                let node = self.declarations_of(sort, body, block);
                block.is_private = was_private;
                node
            }
            AgdaKind::Constructor if tokens.len() == 2 => self.verbatim(tokens),
            AgdaKind::Pattern if tokens.len() > 1 => self.pattern_synonym(tokens, block),
            AgdaKind::Pattern => self.verbatim(tokens),
            AgdaKind::Pragma | AgdaKind::Builtin if tokens.len() > 1 => {
                self.not_understood(tokens, "a declaration that goes on after a pragma")
            }
            AgdaKind::Pragma => self.verbatim(tokens),
            AgdaKind::Builtin => self.builtin(tokens, block),
            AgdaKind::Unquote => {
                let (names, rest) = tokens.until(&[AgdaKind::Equals]);
                let (names, constructors) = names.until(&[AgdaKind::Constructor]);
                if self.word(tokens) == "unquoteDecl" {
                    self.declare_all(names, sort, block);
                    self.declare_all(constructors, Sort::Constructor, block);
                }
                self.expression(rest.get(1..).unwrap_or_default())
            }
            _ => match (self.word(tokens), signature_of(tokens)) {
                ("interleaved", None) => {
                    let body = tokens.until(&[AgdaKind::Block]).1.inside();
                    self.declare_constructors_ahead(body, block);
                    self.declarations_of(sort, body, block)
                }
                ("inductive" | "coinductive" | "eta-equality" | "no-eta-equality", None) => self.verbatim(tokens),
                ("unfolding", None) if tokens.cut(AgdaKind::Equals).is_none() => self.verbatim(tokens),
                (_, Some((names, written_type))) => self.signature(names, written_type, sort, block),
                (_, None) => self.clause(tokens, block),
            },
        };
        self.form(Form::Declaration, tokens, &[node])
    }

    fn builtin(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        let mut words = self.word(tokens)["{-#".len()..].split_whitespace().skip(1);
        if let (Some(kind), Some(name)) = (words.next(), words.next())
            && !name.contains('.')
            && self.env.named(name).next().is_none()
        {
            if let Some(imported) = Module::within(self.env.unread(), name) {
                self.exports_rest_on(&imported);
            }
            let is_universe = matches!(kind.trim_end_matches("OMEGA"), "TYPE" | "SET" | "PROP" | "STRICTSET");
            self.declare(block, name, if is_universe { Sort::Universe } else { Sort::Value });
        }
        self.verbatim(tokens)
    }

    /// In a `mutual` block, each body sees every function and type, and all that is opened.
    fn declare_ahead(&mut self, body: &Tokens, block: &Block) {
        for tokens in ungrouped(body) {
            let names = match tokens[0].kind {
                AgdaKind::Data | AgdaKind::Record => after_attributes(&tokens[1..]).split_piece().0,
                AgdaKind::Open | AgdaKind::Import => {
                    self.open_ahead(tokens);
                    continue;
                }
                AgdaKind::Module => continue,
                _ => {
                    let unsigned = || lone_name(tokens.cut(AgdaKind::Equals)?.0);
                    signature_of(tokens).map(|(names, _)| names).or_else(unsigned).unwrap_or_default()
                }
            };
            for name in names_in(self.text, names) {
                self.env.declare(&block.fixities.entity(name, Sort::Value));
            }
        }
    }

    /// In an `interleaved mutual` block, all the constructors of a type come with its first ones.
    fn declare_constructors_ahead(&mut self, body: &Tokens, block: &Block) {
        for data in ungrouped(body).into_iter().filter(|tokens| tokens[0].kind == AgdaKind::Data) {
            let constructors = data.until(&[AgdaKind::Where]).1.get(1..).unwrap_or_default().inside();
            for (names, _) in ungrouped(constructors).into_iter().filter_map(signature_of) {
                for name in names_in(self.text, names) {
                    self.env.declare(&block.fixities.entity(name, Sort::Constructor));
                }
            }
        }
    }

    fn signature(&mut self, names: &Tokens, written_type: &Tokens, sort: Sort, block: &mut Block) -> NodeId {
        // Since 2.6.3 a signature may go on with its definition.
        if let Some((own_type, value)) = written_type.cut(AgdaKind::Equals) {
            let parts = [self.expression(own_type), self.expression(value)];
            self.declare_all(names, sort, block);
            return self.form(Form::Clause, written_type, &parts);
        }
        let node = self.expression(written_type);
        let awaits_clauses = sort == Sort::Value && !block.is_postulating;
        for name in names_in(self.text, names) {
            let entity = block.fixities.entity(name, sort);
            // In a `let`, the name comes into scope after its clause.
            if !(awaits_clauses && block.is_let) {
                self.publish(block, &entity);
            }
            if awaits_clauses {
                self.env.note_signature(entity);
            }
        }
        node
    }

    fn declare_all(&mut self, names: &Tokens, sort: Sort, block: &mut Block) {
        for name in names_in(self.text, names) {
            self.declare(block, name, sort);
        }
    }

    fn pattern_synonym(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        let node = match tokens.cut(AgdaKind::Equals) {
            Some(_) if self.outlining.is_some() => self.verbatim(tokens),
            Some((_, pattern)) => self.nested(tokens, true, |this| this.pattern(pattern)),
            None => self.not_understood(tokens, "a pattern synonym with no `=`"),
        };
        self.declare(block, self.word(&tokens[1..]), Sort::Constructor);
        node
    }

    fn type_declaration(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        let (head, body) = after_attributes(&tokens[1..]).until(&[AgdaKind::Where]);
        let name = self.word(head);
        let (parameters, indices) = head.split_piece().1.until(&[AgdaKind::Colon]);
        let body = body.get(1..).map(|block| block.inside());
        let is_record = tokens[0].kind == AgdaKind::Record;
        self.declare(block, name, Sort::Value);
        let mut inner_module = Module::default();
        let mut constructors = Vec::new();
        let node = self.nested(tokens, true, |this| {
            let mut parts = vec![this.binders(parameters)];
            parts.extend(indices.get(1..).map(|indices| this.expression(indices)));
            if let Some(body) = body {
                let mut own = Fixities::default();
                if is_record {
                    this.gather_fixities(body, &mut own);
                }
                let own = Arc::new(own);
                let mut inner =
                    Block::new(if is_record { &own } else { block.fixities }, Some(this.env.signature_mark()));
                let named = ungrouped(body).into_iter().find(|each| is_record && each[0].kind == AgdaKind::Constructor);
                // A record's constructor belongs to the block around the record. It has its fixity
                // from there, and comes into scope only after the record.
                if let Some(named) = named {
                    constructors.push(block.fixities.entity(this.word(&named[1..]), Sort::Constructor));
                }
                parts.push(this.declarations_of(
                    if is_record { Sort::Value } else { Sort::Constructor },
                    body,
                    &mut inner,
                ));
                inner_module = inner.exports;
            }
            this.form(Form::Declaration, tokens, &parts)
        });
        if !is_record {
            constructors.extend(inner_module.contents().names.values().flatten().cloned());
        }
        for constructor in &constructors {
            // Those of an abstract type are private.
            if block.is_abstract {
                self.env.declare(constructor);
            } else {
                self.publish(block, constructor);
            }
        }
        if block.is_abstract && !is_record {
            inner_module = Module::default();
        }
        if body.is_some() {
            self.publish_module(block, name, Arc::new(inner_module));
        }
        node
    }
}
