//! Whether a token is an operand or an infix identifier, as far as that is known.

use super::Parser;
use crate::doubt::Doubt;
use crate::engine::{NodeId, Operator};
use crate::languages::sml::lexer::{SmlKind, is_symbol};
use crate::languages::sml::names::bindings::Bindings;
use crate::languages::sml::names::fixity::Status;
use crate::syntax::Cursor;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Expression,
    Pattern,
}

#[derive(Clone, Copy)]
pub enum Standing<'a> {
    Operand,
    Infix(&'a Operator),
    /// Some file declares it infix, and may or may not be seen here.
    Unknown,
    /// Nothing in sight declares or binds it.
    Unresolved,
}

impl<'p, 'a> Parser<'p, 'a> {
    /// `None` if the token cannot be in a run.
    pub(super) fn standing_at(&self, index: usize) -> Option<Standing<'a>> {
        let kind = self.kind_at(index)?;
        if !matches!(kind, SmlKind::Name | SmlKind::Equals) {
            return kind.starts_atom().then_some(Standing::Operand);
        }
        let name = self.word_at(index);
        let at = self.place_of(index);
        Some(match self.scope.status(name, at) {
            Some(Status::Infix(operator)) => Standing::Infix(operator),
            Some(Status::Unknown(_)) => Standing::Unknown,
            None if !self.never_infix.contains(name) && !self.scope.is_nonfix(name, at) => Standing::Unresolved,
            _ => Standing::Operand,
        })
    }

    pub(super) fn next_in_run(&self, index: usize, sort: Sort) -> Option<Standing<'a>> {
        let ends_pattern = sort == Sort::Pattern && self.kind_at(index) == Some(SmlKind::Equals);
        if ends_pattern { None } else { self.standing_at(index) }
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

    /// Notes a name that is unresolved, but stands where an infix one cannot.
    pub(super) fn note_nonfix(&mut self, index: usize) {
        let is_alone = self.kind_at(index + 1) == Some(SmlKind::Close)
            && self.tokens[..index].last().is_some_and(|before| before.kind == SmlKind::Open);
        if !(is_alone && self.word_at(index).starts_with(is_symbol)) {
            self.never_infix.insert(self.word_at(index));
        }
    }

    /// Poly/ML takes `(++)` for `op ++`, so the pair of an unresolved name may be more than grouping.
    /// `atom` was read from the token at `start` on.
    pub(super) fn doubt_lone_name(&mut self, start: usize, atom: NodeId, is_argument: bool) {
        let pairs = self.tokens[start..self.at].iter().take_while(|token| token.kind == SmlKind::Open).count();
        let name = start + pairs;
        if pairs > 0
            && self.at == name + pairs + 1
            && (is_argument || self.word_at(name).starts_with(is_symbol))
            && matches!(self.standing_at(name), Some(Standing::Unresolved))
            && !self.is_local(name)
        {
            self.tree.doubt(self.tree.core(atom), self.doubt_at(name));
        }
    }
}
