//! What is known about an identifier, and the table that every file starts with.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::layers::Layers;
use crate::engine::{Assoc, Edge, Level, Operator, Origin, Strength};

#[derive(Clone, Debug)]
pub enum Status {
    Nonfix,
    Infix(Arc<Operator>),
    /// It may be infix, at any level. The text completes "it differs between".
    Unknown(&'static str),
}

impl Status {
    pub fn infix(name: &str, level: u8, assoc: Assoc, origin: Origin) -> Status {
        let edge = Edge::Open(Strength::new(level.into(), assoc));
        let fixity = format!("{} {level}", if assoc == Assoc::Right { "infixr" } else { "infix" });
        Status::Infix(Arc::new(Operator::of_word(edge, name, edge).with_fixity(fixity, origin)))
    }

    /// Whether they agree, and give the same reason if they are unknown.
    pub fn says_the_same_as(&self, other: &Status) -> bool {
        match (self, other) {
            (Status::Unknown(one), Status::Unknown(other)) => one == other,
            _ => self.agrees_with(other),
        }
    }

    pub fn agrees_with(&self, other: &Status) -> bool {
        match (self, other) {
            (Status::Infix(one), Status::Infix(other)) => one.left == other.left,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

pub fn unknown(name: &str) -> Operator {
    let edge = Edge::Open(Strength { level: Level::Unknown { lowest: 0, highest: 9 }, assoc: Assoc::None });
    let origin = Origin::BuiltIn("no `use`, .mlb or .cm file says what this file sees".into());
    Operator::of_word(edge, name, edge).with_fixity("of unknown fixity", origin)
}

static BASIS: LazyLock<FxHashMap<&str, Status>> = LazyLock::new(|| {
    let levels = [(7, "* / div mod"), (6, "+ - ^"), (5, ":: @"), (4, "= <> > >= < <="), (3, ":= o"), (0, "before")];
    let status = |name, level| {
        let assoc = if level == 5 { Assoc::Right } else { Assoc::Left };
        (name, Status::infix(name, level, assoc, Origin::BuiltIn("the Basis".into())))
    };
    levels.into_iter().flat_map(|(level, names)| names.split(' ').map(move |name| status(name, level))).collect()
});

/// Whether the Basis has it otherwise.
pub fn is_unusual(name: &str, status: &Status) -> bool {
    !BASIS.get(name).unwrap_or(&Status::Nonfix).agrees_with(status)
}

/// Fixities that hold over those of the Basis.
#[derive(Clone, Debug, Default)]
pub struct Fixities {
    names: Layers<Status>,
    /// A file that could not be read, as its loader names it, which may make any other identifier infix.
    pub unread: Option<Arc<str>>,
    /// An .mlb or .cm file leaves no way for a fixity to come from outside the workspace.
    pub is_complete: bool,
}

impl Fixities {
    pub fn complete() -> Fixities {
        Fixities { is_complete: true, ..Fixities::default() }
    }

    /// Those of the Basis, declared anew so that they hold over earlier ones.
    pub fn of_basis() -> Fixities {
        let names = BASIS.iter().map(|(name, status)| (Box::from(*name), status.clone()));
        Fixities { names: names.collect(), ..Fixities::default() }
    }

    /// What an .mlb file starts with. MLton has no infix identifier there, but not every compiler is so strict.
    pub fn without_basis() -> Fixities {
        let unknown = Status::Unknown("compilers, since the .mlb file has not loaded the Basis here");
        let names = BASIS.keys().map(|name| (Box::from(*name), unknown.clone()));
        Fixities { names: names.collect(), ..Fixities::complete() }
    }

    /// `None` if nothing declares the name.
    pub fn get(&self, name: &str) -> Option<&Status> {
        self.names.joined().get(name).or_else(|| BASIS.get(name))
    }

    pub fn set(&mut self, name: &str, status: Status) {
        self.names.set(name, status);
    }

    pub fn declared(&self) -> impl Iterator<Item = (&str, &Status)> {
        self.names.joined().iter().map(|(name, status)| (&**name, status))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.declared().map(|(name, _)| name).chain(BASIS.keys().copied())
    }

    /// Lets `later` hold over these.
    pub fn extend(&mut self, later: &Fixities) {
        self.names.extend(&later.names);
        self.unread = self.unread.take().or_else(|| later.unread.clone());
    }

    /// Keeps what holds in both, for a file that is loaded in two ways. Says whether that is less.
    pub fn meet(&mut self, other: &Fixities) -> bool {
        let of = |fixities: &Fixities, name: &str| fixities.get(name).cloned().unwrap_or(Status::Nonfix);
        let differs = |name: &&str| {
            !matches!(of(self, name), Status::Unknown(_)) && !of(self, name).agrees_with(&of(other, name))
        };
        let all = self.declared().chain(other.declared()).map(|(name, _)| name);
        let disputed: Vec<Box<str>> = all.filter(differs).map(Box::from).collect();
        disputed.iter().for_each(|name| self.set(name, Status::Unknown("the ways in which this file is loaded")));
        let is_newly_unread = self.unread.is_none() && other.unread.is_some();
        self.unread = self.unread.take().or_else(|| other.unread.clone());
        let is_newly_open = self.is_complete && !other.is_complete;
        self.is_complete &= other.is_complete;
        is_newly_unread || is_newly_open || !disputed.is_empty()
    }
}
