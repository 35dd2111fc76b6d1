//! What makes a run a pattern: only a constructor takes arguments, and the other names are bound.

use std::sync::Arc;

use super::Walker;
use crate::engine::{self, Mark, NodeId, Role};
use crate::languages::agda::lexer::AgdaKind;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::names::entity::{Entity, Sort};
use crate::syntax::pieces::Pieces;
use crate::text::Span;

#[derive(Clone, Copy)]
pub enum Place<'p> {
    Expression,
    /// With the function that the clause defines, if that may be applied here.
    Pattern(Option<&'p Arc<Entity>>),
}

pub const PATTERN: Place = Place::Pattern(None);

impl<'p> Place<'p> {
    pub fn is_pattern(self) -> bool {
        matches!(self, Place::Pattern(_))
    }

    pub fn argument(self) -> Self {
        if self.is_pattern() { PATTERN } else { self }
    }

    pub fn defined(self) -> Option<&'p Arc<Entity>> {
        match self {
            Place::Pattern(defined) => defined,
            Place::Expression => None,
        }
    }

    pub fn defines(self, name: &str) -> bool {
        self.defined().is_some_and(|defined| *defined.name == *name)
    }
}

impl Walker<'_, '_> {
    /// Its variables stay in scope.
    pub fn pattern(&mut self, tokens: &Tokens) -> NodeId {
        self.bind_pattern(tokens, PATTERN)
    }

    /// The patterns of a lambda's clause, which are the arguments of a function with no name.
    pub fn arguments(&mut self, tokens: &Tokens) -> NodeId {
        self.looking_ahead(tokens, |this| this.run_after(Span::empty_at(tokens.extent().start), tokens, PATTERN))
    }

    pub fn bind_pattern(&mut self, tokens: &Tokens, place: Place) -> NodeId {
        self.looking_ahead(tokens, |this| this.run(tokens, place))
    }

    /// `.(f x)` and `(i = i0)` see the variables beside them, so a first pass binds those.
    pub fn looking_ahead<T>(&mut self, tokens: &Tokens, walk: impl Fn(&mut Self) -> T) -> T {
        let holds_expression = |three: &Tokens| {
            matches!(
                [three[0].kind, three[1].kind, three[2].kind],
                [AgdaKind::Dot, AgdaKind::Paren, _] | [AgdaKind::Paren, _, AgdaKind::Equals]
            )
        };
        if tokens.windows(3).any(holds_expression) && !self.is_looking_ahead {
            let mark = self.tree.mark();
            self.is_looking_ahead = true;
            walk(self);
            self.is_looking_ahead = false;
            self.tree.rewind(mark);
        }
        walk(self)
    }

    /// What is applied to arguments in a node, or else the node itself, without pairs.
    pub fn applied(&self, id: NodeId) -> NodeId {
        let mut head = self.tree.core(id);
        while self.is_application(head) {
            head = self.tree.core(self.tree.children(head)[0]);
        }
        head
    }

    pub fn is_application(&self, id: NodeId) -> bool {
        self.tree.operator(id).is_some_and(|operator| operator.role == Role::Application)
    }

    /// Whether a variable takes arguments in the pattern that was built since `mark`.
    pub fn applies_variable(&self, mark: Mark, place: Place) -> bool {
        self.tree.built_since(mark).filter(|&id| self.is_application(id)).any(|id| {
            let head = self.tree.core(self.tree.children(id)[0]);
            let name = &self.text[self.tree.span(head)];
            matches!(self.tree.kind(head), engine::Kind::Leaf)
                && !matches!(name, "" | "quote" | "..." | "…")
                && !self.may_head_clause(head, place)
                && !self.env.is_of_sort(name, Sort::Constructor)
        })
    }

    /// Whether a name or an operator is the defined function, or a field as in a copattern.
    pub fn may_head_clause(&self, id: NodeId, place: Place) -> bool {
        let Some(defined) = place.defined() else { return false };
        let operator = self.tree.operator(id);
        let name = operator.map_or(&self.text[self.tree.span(id)], |operator| &operator.name);
        *defined.name == *name
            || operator.is_some_and(|operator| defined.is_written_as(operator))
            || self.env.is_of_sort(name, Sort::Field)
    }

    /// Binds the variables of the pattern that was built since `mark`.
    pub fn bind_variables(&mut self, mark: Mark, place: Place, sort: Sort) {
        for id in self.tree.built_since(mark) {
            let name = &self.text[self.tree.span(id)];
            let is_applied = |parent| self.is_application(parent) && self.tree.children(parent)[0] == id;
            let is_variable = matches!(self.tree.kind(id), engine::Kind::Leaf)
                && !name.is_empty()
                && !name.contains('.')
                && !place.defines(name)
                && !self.env.is_of_sort(name, Sort::Constructor);
            // In doubt, the `x` of `x ∷ xs` may only seem to be applied.
            if is_variable && (sort == Sort::Doubtful || !self.tree.parent(id).is_some_and(is_applied)) {
                self.bind(name, sort);
            }
        }
    }
}
