//! Signatures and bindings, and which reader takes every other declaration.

use super::Parser;
use super::syntax::{Form, SYNTAX};
use crate::doubt::Doubt;
use crate::engine::{Kind as Node, NodeId};
use crate::languages::haskell::extensions::Extension;
use crate::languages::haskell::lexer::token::TokenType;
use crate::syntax::{Cursor, Nodes};

impl Parser<'_, '_> {
    pub(super) fn declaration(&mut self) -> NodeId {
        let start = self.at;
        let mut parts = Nodes::new();
        if self.is_word("pattern") && !self.extensions.always_has(Extension::PatternSynonyms) {
            let is_constructor = |index| matches!(self.kind_at(index), Some(TokenType::ConId | TokenType::ConSym));
            if self.extensions.has(Extension::PatternSynonyms) || (start + 1..start + 3).any(is_constructor) {
                self.tree
                    .freeze(self.tokens[start].span, Doubt::not_understood("a pattern synonym without its extension"));
            }
        }
        match self.peek() {
            Some(TokenType::Fixity) => return self.fixity_declaration(),
            Some(TokenType::Import) => {
                parts.push(self.opaque(&[]));
                self.hazards.excuse(&self.tokens[start..self.at]);
            }
            Some(TokenType::Pragma) => {
                let span = self.bump();
                parts.push(self.tree.leaf(span));
                // Rewrite rules hold expressions, which are not read.
                if self.text[span][3..].trim_start().get(..5).is_some_and(|word| word.eq_ignore_ascii_case("RULES")) {
                    self.tree.doubt(parts[0], Doubt::not_understood("rewrite rules"));
                }
            }
            Some(TokenType::Foreign | TokenType::Default) => self.names_and_signature(&mut parts),
            Some(TokenType::Data) => self.data_declaration(&mut parts),
            Some(TokenType::Type) => self.type_declaration(&mut parts),
            Some(TokenType::Class | TokenType::Instance) => self.class_or_instance(&mut parts),
            Some(TokenType::Deriving) => self.standalone_deriving(&mut parts),
            _ if self.extensions.has(Extension::PatternSynonyms) && self.is_word("pattern") => self.synonym(&mut parts),
            _ if self.is_signature() => self.names_and_signature(&mut parts),
            _ => self.binding(&mut parts),
        }
        self.form(Form::Declaration, start, &parts)
    }

    fn is_signature(&self) -> bool {
        let mut pieces = self.pieces_ahead();
        while let Some((index, name)) = pieces.next()
            && let Some((_, next)) = pieces.next()
        {
            let is_symbol = name == TokenType::Open && self.partners[index] as usize == index + 2;
            if name != TokenType::VarId && !is_symbol {
                return false;
            }
            if next != TokenType::Comma {
                return next == TokenType::DoubleColon && !self.has_right_side();
            }
        }
        false
    }

    /// `x :: T = e` is no signature, and binds a pattern.
    fn has_right_side(&self) -> bool {
        [TokenType::Equals, TokenType::Bar]
            .into_iter()
            .any(|sign| self.comes_first(sign, &[TokenType::In, TokenType::Where]))
    }

    fn names_and_signature(&mut self, parts: &mut Nodes) {
        parts.push(self.opaque(&[TokenType::DoubleColon]));
        self.optional_signature(parts);
    }

    /// Reads `::` and a type, if they come next.
    pub(super) fn optional_signature(&mut self, parts: &mut Nodes) {
        if self.eat(TokenType::DoubleColon).is_some() {
            parts.push(self.signature());
        }
    }

    fn synonym(&mut self, parts: &mut Nodes) {
        parts.push(self.opaque(&[TokenType::DoubleColon, TokenType::Equals, TokenType::BackArrow]));
        let mark = self.locals.open.len();
        if self.eat(TokenType::DoubleColon).is_some() {
            parts.push(self.constructor_signature());
        } else if self.peek().is_some() {
            self.bump();
            parts.push(self.pattern());
            self.locals.open.truncate(mark);
        }
        if self.eat(TokenType::Where).is_some() {
            parts.push(self.block(|this| {
                let start = this.at;
                let mut parts = Nodes::new();
                let left = this.pattern();
                this.keep_in_synonym_head(left);
                parts.push(left);
                this.right_side(&mut parts, TokenType::Equals);
                this.locals.close(mark, this.end());
                this.form(Form::Clause, start, &parts)
            }));
        }
    }

    /// The names that it defines stay open.
    fn binding(&mut self, parts: &mut Nodes) {
        if self.depth == 1 && !self.comes_first(TokenType::Equals, &[]) && !self.comes_first(TokenType::Bar, &[]) {
            // A bare expression is a splice.
            if !self.extensions.has(Extension::TemplateHaskellQuotes) && !self.extensions.has(Extension::QuasiQuotes) {
                self.tree.freeze(
                    self.tokens[self.at].span,
                    Doubt::not_understood("an expression in place of a declaration"),
                );
            }
            return parts.push(self.expression());
        }
        let mark = self.locals.open.len();
        let outer = self.defined.take();
        let left = self.pattern();
        let operator = std::mem::replace(&mut self.defined, outer);
        parts.push(left);
        let core = self.tree.core(left);
        let function = if operator.is_some() { None } else { self.function_name(core) };
        let is_function = operator.is_some() || function.is_some();
        self.keep_around_left_side(left, is_function);
        if !is_function {
            self.note_recursive_pattern(left);
        }
        let name = function.and_then(|span| self.locals.take(mark, span));
        self.right_side(parts, TokenType::Equals);
        if is_function {
            self.locals.close(mark, self.end());
        }
        self.locals.open.extend(name);
        if let Some(token) = operator {
            self.locals.bind(self.text, token);
        }
    }

    /// The name of the variable that a left-hand side applies to its parameters.
    fn function_name(&self, mut id: NodeId) -> Option<crate::text::Span> {
        while self.tree.operator(id).is_some_and(|operator| std::ptr::eq(operator, &SYNTAX.application)) {
            id = self.tree.core(self.tree.children(id)[0]);
        }
        if !matches!(self.tree.kind(id), Node::Leaf) {
            return None;
        }
        let span = self.tree.span(id);
        let first = self.tokens.partition_point(|token| token.span.start < span.start);
        let name = self.tokens[first..].iter().take(2).find(|token| token.kind != TokenType::Open)?;
        matches!(name.kind, TokenType::VarId | TokenType::VarSym | TokenType::Minus).then_some(name.span)
    }
}
