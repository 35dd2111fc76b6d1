//! Declarations of types, classes and instances. What a head declares is not an expression, and
//! is left as it is.

use super::Parser;
use super::syntax::{Form, SYNTAX};
use crate::engine::NodeId;
use crate::languages::haskell::lexer::token::TokenType;
use crate::syntax::{Cursor, Nodes};

impl Parser<'_, '_> {
    pub(super) fn data_declaration(&mut self, parts: &mut Nodes) {
        parts.push(self.opaque(&[TokenType::Equals, TokenType::Where, TokenType::Deriving, TokenType::DoubleColon]));
        self.optional_signature(parts);
        while self.eat(TokenType::Equals).or_else(|| self.eat(TokenType::Bar)).is_some() {
            let start = self.at;
            let mut own = Nodes::new();
            self.skip_forall();
            self.context(&mut own, &[TokenType::Bar, TokenType::Deriving]);
            self.head(&mut own);
            parts.push(self.form(Form::Constructor, start, &own));
        }
        if self.eat(TokenType::Where).is_some() {
            parts.push(self.block(Self::constructor_in_signature_style));
        }
        while self.peek() == Some(TokenType::Deriving) {
            self.deriving(parts);
        }
    }

    fn constructor_in_signature_style(&mut self) -> NodeId {
        let start = self.at;
        let mut parts = Nodes::new();
        while self.peek() == Some(TokenType::Deriving) {
            self.deriving(&mut parts);
        }
        if parts.is_empty() {
            parts.push(self.opaque(&[TokenType::DoubleColon]));
            self.expect(TokenType::DoubleColon);
            parts.push(self.constructor_signature());
        }
        self.form(Form::Constructor, start, &parts)
    }

    fn deriving(&mut self, parts: &mut Nodes) {
        self.bump();
        if self.peek() == Some(TokenType::Data) || self.is_word("stock") || self.is_word("anyclass") {
            self.bump();
        }
        let classes = self.type_atom();
        self.keep_around_clause_part(classes);
        parts.push(self.tree.fence(&SYNTAX.atom, classes));
        self.via(parts);
    }

    fn via(&mut self, parts: &mut Nodes) {
        if self.is_word("via") {
            self.bump();
            let through = self.signature();
            self.keep_around_clause_part(through);
            parts.push(through);
        }
    }

    pub(super) fn standalone_deriving(&mut self, parts: &mut Nodes) {
        self.bump();
        self.via(parts);
        parts.push(self.opaque(&[TokenType::Instance]));
        self.expect(TokenType::Instance);
        parts.push(self.signature());
    }

    pub(super) fn class_or_instance(&mut self, parts: &mut Nodes) {
        let mut class = None;
        if self.eat(TokenType::Instance).is_some() {
            let head = self.signature();
            parts.push(head);
            class = Some(self.class_of(head));
        } else {
            self.bump();
            self.context(parts, &[TokenType::Where, TokenType::Bar]);
            parts.push(self.opaque(&[TokenType::Where]));
        }
        let outer = std::mem::replace(&mut self.class, class);
        if self.eat(TokenType::Where).is_some() {
            parts.push(self.members());
        }
        self.last_class = std::mem::replace(&mut self.class, outer);
    }

    pub(super) fn type_declaration(&mut self, parts: &mut Nodes) {
        self.bump();
        if self.peek() == Some(TokenType::Data) {
            return self.data_declaration(parts);
        }
        // In a class or an instance, `type F [a] = a` is an equation without the word `instance`.
        let is_member = self.depth > 1
            && self.comes_first(TokenType::Equals, &[TokenType::DoubleColon])
            && !self.comes_first(TokenType::Bar, &[]);
        if self.eat(TokenType::Instance).is_some() || is_member {
            return parts.push(self.equation());
        }
        let is_family = self.is_word("family") || self.depth > 1;
        parts.push(self.opaque(&[TokenType::Equals, TokenType::DoubleColon, TokenType::Where]));
        self.optional_signature(parts);
        if self.eat(TokenType::Equals).is_some() {
            parts.push(if is_family { self.opaque(&[TokenType::Where]) } else { self.signature() });
        }
        self.optional_signature(parts);
        if self.eat(TokenType::Where).is_some() {
            parts.push(self.block(Self::equation));
        }
    }

    fn equation(&mut self) -> NodeId {
        let start = self.at;
        let mut parts = Nodes::new();
        self.skip_forall();
        self.head(&mut parts);
        self.expect(TokenType::Equals);
        parts.push(self.signature());
        self.optional_signature(&mut parts);
        self.form(Form::Clause, start, &parts)
    }

    fn context(&mut self, parts: &mut Nodes, ends: &[TokenType]) {
        if self.comes_first(TokenType::FatArrow, ends) {
            let context = self.type_until(Some(TokenType::FatArrow));
            self.keep_around_clause_part(context);
            parts.push(self.tree.fence(&SYNTAX.context, context));
            self.expect(TokenType::FatArrow);
        }
    }

    /// A constructor or a family with its arguments. If it is infix, no fixity applies to it, so
    /// each of its operands keeps the pair around another operator.
    fn head(&mut self, parts: &mut Nodes) {
        let is_infix = [TokenType::ConSym, TokenType::VarSym, TokenType::Backtick]
            .into_iter()
            .any(|kind| self.comes_first(kind, &[TokenType::Bar, TokenType::Equals, TokenType::Deriving]));
        loop {
            let mut run = self.open_run();
            while self.starts_type_atom() {
                let id = self.type_atom();
                if run.tokens.is_empty() && !is_infix {
                    self.keep_around_declared_name(id);
                }
                self.push_operand(&mut run, id);
            }
            let operand = self.group(&run);
            parts.push(self.tree.fence(&SYNTAX.operand, operand));
            match self.operator_width() {
                Some(width) => self.at += width,
                None => return,
            }
        }
    }
}
