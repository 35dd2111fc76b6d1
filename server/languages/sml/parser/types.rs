//! Types. They have no declared operators, but their pairs can be spare too.

use smallvec::SmallVec;

use super::Parser;
use super::syntax::{Form, SYNTAX};
use crate::engine::NodeId;
use crate::languages::sml::lexer::SmlKind;
use crate::syntax::{Cursor, Nodes};
use crate::text::Span;

impl Parser<'_, '_> {
    pub(super) fn whole_type(&mut self) -> NodeId {
        let start = self.at;
        let id = self.function_type();
        self.form(Form::Type, start, &[id])
    }

    fn function_type(&mut self) -> NodeId {
        let mut arguments = SmallVec::<[(NodeId, Span); 4]>::new();
        let mut result = self.product();
        while let Some(arrow) = self.eat(SmlKind::Arrow) {
            arguments.push((std::mem::replace(&mut result, self.product()), arrow));
        }
        arguments
            .into_iter()
            .rfold(result, |result, (argument, arrow)| self.tree.apply(&SYNTAX.arrow, &[arrow], &[argument, result]))
    }

    fn is_star(&self) -> bool {
        self.tokens.get(self.at).is_some_and(|token| &self.text[token.span] == "*")
    }

    fn product(&mut self) -> NodeId {
        let first = self.applied_type();
        if !self.is_star() {
            return first;
        }
        let mut parts = Nodes::from_elem(first, 1);
        let mut stars = SmallVec::<[Span; 4]>::new();
        while self.is_star() {
            stars.push(self.bump());
            let part = self.applied_type();
            parts.push(self.tree.fence(&SYNTAX.product, part));
        }
        self.tree.apply(&SYNTAX.product, &stars, &parts)
    }

    /// A type takes every identifier after it, symbolic ones too.
    fn applied_type(&mut self) -> NodeId {
        let mut id = self.nested(Self::type_atom);
        while matches!(self.peek(), Some(SmlKind::Name | SmlKind::LongName)) && !self.is_star() {
            let name = self.bump();
            id = self.tree.apply(&SYNTAX.type_application, &[name], &[id]);
        }
        id
    }

    fn type_atom(&mut self) -> NodeId {
        let start = self.at;
        let mut parts = Nodes::new();
        let closing = match self.peek() {
            Some(SmlKind::Name | SmlKind::LongName | SmlKind::Atom) => {
                let span = self.bump();
                return self.tree.leaf(span);
            }
            Some(SmlKind::Open) => SmlKind::Close,
            Some(SmlKind::OpenBrace) => SmlKind::CloseBrace,
            _ => {
                self.give_up();
                return self.tree.missing(self.end());
            }
        };
        self.bump();
        while self.peek() != Some(closing) && (parts.is_empty() || self.eat(SmlKind::Comma).is_some()) {
            if closing == SmlKind::CloseBrace && self.kind_at(self.at + 1) == Some(SmlKind::Colon) {
                self.at += 2;
            }
            parts.push(self.function_type());
        }
        let is_closed = self.close(start, closing);
        let is_pair = is_closed && closing == SmlKind::Close && parts.len() == 1;
        if !is_pair {
            return self.form(Form::Record, start, &parts);
        }
        let content = parts[0];
        let id = self.tree.pair(self.span_from(start), content);
        self.keep_around_type(id, content);
        id
    }
}
