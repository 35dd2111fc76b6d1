//! Declarations of types, classes and instances. What a head declares is not an expression, and
//! is left as it is.

use super::Parser;
use super::syntax::{Form, SYNTAX};
use crate::engine::NodeId;
use crate::languages::haskell::lexer::token::Kind;
use crate::syntax::{Cursor, Nodes};

impl Parser<'_, '_> {
    pub(super) fn data_declaration(&mut self, parts: &mut Nodes) {
        parts.push(self.opaque(&[Kind::Equals, Kind::Where, Kind::Deriving, Kind::DoubleColon]));
        parts.extend(self.eat(Kind::DoubleColon).map(|_| self.signature()));
        while self.eat(Kind::Equals).or_else(|| self.eat(Kind::Bar)).is_some() {
            let (start, mut own) = (self.at, Nodes::new());
            self.skip_forall();
            self.context(&mut own, &[Kind::Bar, Kind::Deriving]);
            self.head(&mut own);
            parts.push(self.form(Form::Constructor, start, &own));
        }
        if self.eat(Kind::Where).is_some() {
            parts.push(self.block(false, Self::constructor_in_signature_style));
        }
        while self.peek() == Some(Kind::Deriving) {
            self.deriving(parts);
        }
    }

    fn constructor_in_signature_style(&mut self) -> NodeId {
        let (start, mut parts) = (self.at, Nodes::new());
        while self.peek() == Some(Kind::Deriving) {
            self.deriving(&mut parts);
        }
        if parts.is_empty() {
            parts.push(self.opaque(&[Kind::DoubleColon]));
            self.expect(Kind::DoubleColon);
            parts.push(self.constructor_signature());
        }
        self.form(Form::Constructor, start, &parts)
    }

    fn deriving(&mut self, parts: &mut Nodes) {
        self.bump();
        if self.peek() == Some(Kind::Data) || self.is_word("stock") || self.is_word("anyclass") {
            self.bump();
        }
        let classes = self.type_atom();
        self.keep_round_clause_part(classes);
        parts.push(self.tree.fence(&SYNTAX.atom, classes));
        self.via(parts);
    }

    fn via(&mut self, parts: &mut Nodes) {
        if self.is_word("via") {
            self.bump();
            let through = self.signature();
            self.keep_round_clause_part(through);
            parts.push(through);
        }
    }

    pub(super) fn standalone_deriving(&mut self, parts: &mut Nodes) {
        self.bump();
        self.via(parts);
        parts.push(self.opaque(&[Kind::Instance]));
        self.expect(Kind::Instance);
        parts.push(self.signature());
    }

    pub(super) fn class_or_instance(&mut self, parts: &mut Nodes) {
        let mut class = None;
        if self.eat(Kind::Instance).is_some() {
            let head = self.signature();
            parts.push(head);
            class = Some(self.class_of(head));
        } else {
            self.bump();
            self.context(parts, &[Kind::Where, Kind::Bar]);
            parts.push(self.opaque(&[Kind::Where]));
        }
        let outer = std::mem::replace(&mut self.class, class);
        parts.extend(self.eat(Kind::Where).map(|_| self.members()));
        self.last_class = std::mem::replace(&mut self.class, outer);
    }

    pub(super) fn type_declaration(&mut self, parts: &mut Nodes) {
        self.bump();
        if self.peek() == Some(Kind::Data) {
            return self.data_declaration(parts);
        }
        // In a class or an instance, `type F [a] = a` is an equation without the word `instance`.
        let is_member =
            self.depth > 1 && self.comes_first(Kind::Equals, &[Kind::DoubleColon]) && !self.comes_first(Kind::Bar, &[]);
        if self.eat(Kind::Instance).is_some() || is_member {
            return parts.push(self.equation());
        }
        let is_family = self.is_word("family") || self.depth > 1;
        parts.push(self.opaque(&[Kind::Equals, Kind::DoubleColon, Kind::Where]));
        parts.extend(self.eat(Kind::DoubleColon).map(|_| self.signature()));
        if self.eat(Kind::Equals).is_some() {
            parts.push(if is_family { self.opaque(&[Kind::Where]) } else { self.signature() });
        }
        parts.extend(self.eat(Kind::DoubleColon).map(|_| self.signature()));
        parts.extend(self.eat(Kind::Where).map(|_| self.block(false, Self::equation)));
    }

    fn equation(&mut self) -> NodeId {
        let (start, mut parts) = (self.at, Nodes::new());
        self.skip_forall();
        self.head(&mut parts);
        self.expect(Kind::Equals);
        parts.push(self.signature());
        parts.extend(self.eat(Kind::DoubleColon).map(|_| self.signature()));
        self.form(Form::Clause, start, &parts)
    }

    fn context(&mut self, parts: &mut Nodes, ends: &[Kind]) {
        if self.comes_first(Kind::FatArrow, ends) {
            let context = self.type_until(Some(Kind::FatArrow));
            self.keep_round_clause_part(context);
            parts.push(self.tree.fence(&SYNTAX.context, context));
            self.expect(Kind::FatArrow);
        }
    }

    /// A constructor or a family with its arguments. If it is infix, no fixity applies to it, so
    /// each of its operands keeps the pair round another operator.
    fn head(&mut self, parts: &mut Nodes) {
        let is_infix = [Kind::ConSym, Kind::VarSym, Kind::Backtick]
            .into_iter()
            .any(|kind| self.comes_first(kind, &[Kind::Bar, Kind::Equals, Kind::Deriving]));
        loop {
            let mut run = self.open_run();
            while self.starts_type_atom() {
                let id = self.type_atom();
                if run.tokens.is_empty() && !is_infix {
                    self.keep_round_declared_name(id);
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
