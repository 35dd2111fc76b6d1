//! An infix clause of an instance has the fixity of the class's method, whatever else has that name.

use super::Parser;
use super::syntax::SYNTAX;
use crate::doubt::{Doubt, Known};
use crate::engine::{NodeId, Side};
use crate::languages::haskell::exports::Fixity;
use crate::languages::haskell::lexer::token::TokenType;

#[derive(Clone)]
pub enum Class {
    Named {
        qualifier: Box<str>,
        name: Box<str>,
    },
    /// A splice gives it, or it is half typed.
    Unread,
}

impl Parser<'_, '_> {
    /// The class in the head of an instance: `C` in `forall a. Eq a => C (T a)`, and `<:` in `a <: b`.
    pub(super) fn class_of(&self, head: NodeId) -> Class {
        let mut id = self.tree.core(head);
        let mut name = self.tree.span(id);
        while let Some(found) = self.tree.use_at(id) {
            let side = if std::ptr::eq(found.operator, &SYNTAX.application) { Side::Left } else { Side::Right };
            let operand = match self.tree.outer_operand(id, side) {
                Some(operand) if !found.operator.is_declared() => operand,
                _ => {
                    name = found.span;
                    break;
                }
            };
            id = self.tree.core(operand);
            name = self.tree.span(id);
        }
        let tokens = &self.tokens[self.tokens.partition_point(|token| token.span.start < name.start)..];
        match tokens.iter().take(2).find(|token| !matches!(token.kind, TokenType::Open | TokenType::Backtick)) {
            Some(&token) if matches!(token.kind, TokenType::ConId | TokenType::ConSym | TokenType::VarSym) => {
                let (qualifier, name) = token.name(self.text);
                Class::Named { qualifier: qualifier.into(), name: name.into() }
            }
            _ => Class::Unread,
        }
    }

    /// `None` outside the clauses of an instance.
    pub(super) fn method_fixity(&self, name: &str) -> Option<Known<Fixity>> {
        Some(match self.class.as_ref()? {
            Class::Named { qualifier, name: class } => self.globals.method_fixity(qualifier, class, name),
            Class::Unread => Err(Doubt::not_understood("the class of this instance")),
        })
    }
}
