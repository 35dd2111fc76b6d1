//! Types.

use super::Parser;
use super::syntax::{Form, SYNTAX};
use crate::engine::{NodeId, Use};
use crate::languages::haskell::exports::Space;
use crate::languages::haskell::extensions::Extension;
use crate::languages::haskell::lexer::token::TokenType;
use crate::languages::haskell::unseen;
use crate::syntax::{Cursor, Nodes};

impl Parser<'_, '_> {
    /// A whole type.
    pub(super) fn signature(&mut self) -> NodeId {
        let id = self.type_run();
        self.keep_around_forall(id);
        id
    }

    /// The type of a constructor or a pattern synonym.
    pub(super) fn constructor_signature(&mut self) -> NodeId {
        let whole = self.type_run();
        self.keep_on_spine(whole);
        whole
    }

    fn type_run(&mut self) -> NodeId {
        self.type_until(None)
    }

    pub(super) fn type_until(&mut self, stop: Option<TokenType>) -> NodeId {
        let mut run = self.open_run();
        while let Some(kind) = self.peek().filter(|&kind| Some(kind) != stop) {
            let start = self.at;
            if self.extensions.disputes(Extension::StarIsType) && (self.is_word("*") || self.is_word("★")) {
                self.tree.freeze(self.tokens[start].span, unseen::DISPUTED);
            }
            let operator = match kind {
                TokenType::Arrow => &SYNTAX.arrow,
                TokenType::FatArrow => &SYNTAX.context,
                TokenType::Percent => {
                    self.bump();
                    self.skip_piece();
                    if self.peek() != Some(TokenType::Arrow) {
                        break;
                    }
                    &SYNTAX.arrow
                }
                _ if self.skip_forall() => {
                    run.push_word(Use { operator: &SYNTAX.forall, span: self.span_from(start) });
                    continue;
                }
                _ if self.starts_type_atom() => {
                    let id = self.type_atom();
                    self.push_operand(&mut run, id);
                    continue;
                }
                _ => match self.type_operator() {
                    Some(found) => {
                        run.push_word(found);
                        continue;
                    }
                    None => break,
                },
            };
            self.bump();
            run.push_word(Use { operator, span: self.span_from(start) });
        }
        self.group(&run)
    }

    /// Steps over `forall`, its variables and its dot, if they come next.
    pub(super) fn skip_forall(&mut self) -> bool {
        if !self.is_word("forall") && !self.is_word("∀") {
            return false;
        }
        while matches!(
            self.peek(),
            Some(TokenType::VarId | TokenType::Open | TokenType::OpenBrace | TokenType::Wildcard)
        ) {
            self.skip_piece();
        }
        if self.is_word(".") || self.peek() == Some(TokenType::Arrow) {
            self.bump();
        } else {
            self.give_up();
        }
        true
    }

    pub(super) fn starts_type_atom(&self) -> bool {
        use TokenType::*;
        match self.peek() {
            Some(
                VarId | ConId | Literal | Wildcard | Open | OpenBracket | OpenQuote | OpenBrace | Bang | TypeAt
                | Splice,
            ) => true,
            Some(Tick) => !matches!(self.kind_at(self.at + 1), Some(VarSym | ConSym | Backtick) | None),
            Some(VarSym) => self.extensions.has(Extension::StarIsType) && (self.is_word("*") || self.is_word("★")),
            _ => false,
        }
    }

    pub(super) fn type_atom(&mut self) -> NodeId {
        let start = self.at;
        let mut parts = Nodes::new();
        let form = match self.peek() {
            _ if !self.starts_type_atom() => {
                self.give_up();
                return self.leaf_from(start);
            }
            Some(TokenType::Splice) => return self.in_mode(false, Self::splice),
            Some(TokenType::Open) => return self.nested(Self::parenthesised_type),
            Some(TokenType::Bang | TokenType::TypeAt | TokenType::Tick) => {
                self.bump();
                let inner = self.nested(Self::type_atom);
                parts.push(self.tree.fence(&SYNTAX.atom, inner));
                Form::Prefixed
            }
            Some(TokenType::OpenBrace) => {
                self.braced(&mut parts, |this| this.nested(Self::field_declaration));
                Form::Record
            }
            Some(kind @ (TokenType::OpenBracket | TokenType::OpenQuote)) => {
                self.bump();
                self.type_elements(&mut parts);
                self.expect(if kind == TokenType::OpenBracket {
                    TokenType::CloseBracket
                } else {
                    TokenType::CloseQuote
                });
                Form::List
            }
            _ => {
                self.bump();
                return self.leaf_from(start);
            }
        };
        self.form(form, start, &parts)
    }

    fn field_declaration(&mut self) -> NodeId {
        let start = self.at;
        let names = self.opaque(&[TokenType::DoubleColon]);
        self.expect(TokenType::DoubleColon);
        let field = self.signature();
        self.form(Form::Field, start, &[names, field])
    }

    fn parenthesised_type(&mut self) -> NodeId {
        let start = self.at;
        let mut parts = Nodes::new();
        self.bump();
        let is_name =
            matches!(self.peek(), Some(TokenType::VarSym | TokenType::ConSym | TokenType::Minus | TokenType::Arrow));
        if is_name && self.kind_at(start + 2) == Some(TokenType::Close) {
            self.at = start + 3;
            return self.leaf_from(start);
        }
        let is_plain = self.type_elements(&mut parts);
        match (self.expect(TokenType::Close).is_empty(), &parts[..]) {
            (false, &[content]) if is_plain => {
                let pair = self.pair(start, content);
                self.guard_against_star_as_operator(start, pair);
                pair
            }
            _ => self.form(Form::Tuple, start, &parts),
        }
    }

    /// Returns whether there was no comma and no kind signature, either of which owns its parentheses.
    fn type_elements(&mut self, parts: &mut Nodes) -> bool {
        let mut is_plain = true;
        loop {
            match self.peek() {
                Some(TokenType::Close | TokenType::CloseBracket | TokenType::CloseQuote) | None => return is_plain,
                Some(TokenType::Comma | TokenType::Bar | TokenType::DoubleColon) => {
                    self.at += 1;
                    is_plain = false;
                }
                _ => {
                    parts.push(self.nested(Self::type_run));
                    if !matches!(self.peek(), Some(TokenType::Comma | TokenType::Bar | TokenType::DoubleColon)) {
                        return is_plain;
                    }
                }
            }
        }
    }
}

impl<'a> Parser<'_, 'a> {
    fn type_operator(&mut self) -> Option<Use<'a>> {
        let start = self.at;
        let tick = self.eat(TokenType::Tick);
        let Some(width) = self.operator_width() else {
            self.at = start;
            return None;
        };
        let space = if tick.is_some() { Space::Value } else { Space::Type };
        Some(Use {
            operator: self.in_mode(false, |this| this.operator(width, space)).operator,
            span: self.span_from(start),
        })
    }
}
