//! Whether a token is an operand or an infix identifier, as far as that is known.

use super::Parser;
use crate::doubt::Doubt;
use crate::engine::{NodeId, Operator};
use crate::languages::sml::lexer::{Kind, is_symbol};
use crate::languages::sml::names::bindings::Bindings;
use crate::languages::sml::names::fixity::Status;
use crate::syntax::Cursor;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Expression,
    Pattern,
}

#[derive(Clone, Copy)]
pub enum Reading<'a> {
    Operand,
    Infix(&'a Operator),
    /// Some file declares it infix, and may or may not be seen here.
    Unknown,
    /// Nothing in sight declares or binds it.
    Unresolved,
}

impl<'p, 'a> Parser<'p, 'a> {
    /// `None` if the token cannot be in a run.
    pub(super) fn reading_at(&self, index: usize) -> Option<Reading<'a>> {
        let kind = self.kind_at(index)?;
        if !matches!(kind, Kind::Name | Kind::Equals) {
            return kind.starts_atom().then_some(Reading::Operand);
        }
        let (name, at) = (self.word_at(index), self.place_of(index));
        Some(match self.scope.status(name, at) {
            Some(Status::Infix(operator)) => Reading::Infix(operator),
            Some(Status::Unknown(_)) => Reading::Unknown,
            None if !self.never_infix.contains(name) && !self.scope.is_nonfix(name, at) => Reading::Unresolved,
            _ => Reading::Operand,
        })
    }

    pub(super) fn next_in_run(&self, index: usize, sort: Sort) -> Option<Reading<'a>> {
        self.reading_at(index).filter(|_| sort == Sort::Expression || self.kind_at(index) != Some(Kind::Equals))
    }

    pub(super) fn word_at(&self, index: usize) -> &'p str {
        &self.text[self.tokens[index].span]
    }

    fn place_of(&self, index: usize) -> u32 {
        self.scope.place(self.anchor, self.events.partition_point(|event| event.token < index))
    }

    pub(super) fn doubt_at(&self, index: usize) -> Doubt {
        self.scope.doubt_about(self.word_at(index), self.place_of(index))
    }

    /// Whether the item declares the name, as a constructor or a later function of a `let`.
    pub(super) fn is_local(&self, index: usize) -> bool {
        self.local_names.get_or_init(|| Bindings::local_names(self.text, self.tokens)).contains(self.word_at(index))
    }

    /// For a name that is unresolved, but stands where an infix one cannot.
    pub(super) fn note_nonfix(&mut self, index: usize) {
        let is_alone = self.kind_at(index + 1) == Some(Kind::Close)
            && self.tokens[..index].last().is_some_and(|before| before.kind == Kind::Open);
        if !(is_alone && self.word_at(index).starts_with(is_symbol)) {
            self.never_infix.insert(self.word_at(index));
        }
    }

    /// Poly/ML takes `(++)` for `op ++`, so the pair of an unresolved name may be more than grouping.
    /// `atom` was read from the token at `start` on.
    pub(super) fn doubt_lone_name(&mut self, start: usize, atom: NodeId, is_argument: bool) {
        let pairs = self.tokens[start..self.at].iter().take_while(|token| token.kind == Kind::Open).count();
        let name = start + pairs;
        if pairs > 0
            && self.at == name + pairs + 1
            && (is_argument || self.word_at(name).starts_with(is_symbol))
            && matches!(self.reading_at(name), Some(Reading::Unresolved))
            && !self.is_local(name)
        {
            self.tree.doubt(self.tree.core(atom), self.doubt_at(name));
        }
    }
}
