//! The parts that a rule is made of. They stand for Lean's parser combinators.

use std::sync::Arc;

use crate::engine::Origin;
use crate::languages::lean::characters::Literal;

/// A higher one binds tighter.
pub type Level = u32;

pub const MAX: Level = 1024;
pub const ARGUMENT: Level = 1023;
pub const LEAD: Level = 1022;

pub type Name = Arc<str>;

#[derive(Debug)]
pub enum Part {
    Word(Name),
    /// A word that may be a name elsewhere.
    SoftWord(Name),
    Name,
    /// A name, even if it is a keyword.
    AnyName,
    Literal(Literal),
    FieldNumber,
    HexDigits,
    /// Letters and digits in any order, as in Mathlib's `@[stacks 0A1B]`.
    Tag,
    /// Raised or lowered letters, which Mathlib reads as a term.
    Script {
        is_raised: bool,
    },
    Backtick,
    CommentBody,
    /// A string with this part in its braces.
    Interpolated(Arc<Part>),
    Hole {
        category: Name,
        level: Level,
    },
    Check(Check),
    Row(Vec<Arc<Part>>),
    /// The first that fits. Once one has taken a token, no other is tried.
    Either(Vec<Arc<Part>>),
    Optional(Arc<Part>),
    Many {
        item: Arc<Part>,
        may_be_empty: bool,
    },
    List {
        item: Arc<Part>,
        separator: Arc<Part>,
        may_be_empty: bool,
        may_end_in_separator: bool,
    },
    /// If it fails, it counts as having taken no token.
    Atomic(Arc<Part>),
    Before(Arc<Part>),
    NotBefore(Arc<Part>),
    With(Setting, Arc<Part>),
    /// With a level, it is refused in a tighter hole.
    Node {
        kind: Name,
        level: Option<Level>,
        body: Arc<Part>,
    },
    /// A parser that only Lean's code can run. A command that reaches it is not understood.
    Unknown(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// The hole at hand is no tighter than this.
    Level(Level),
    Blank,
    NoBlank,
    LineBreak,
    RightOfColumn,
    NotLeftOfColumn,
    InColumn,
    OnLine,
    AfterName,
}

#[derive(Clone, Debug)]
pub enum Setting {
    /// The place is saved, for the checks of columns.
    Block,
    BlockOnNewLine,
    NoBlock,
    Forbidding(Option<Name>),
    /// The namespaces that were just named are open.
    Opened,
}

#[derive(Debug)]
pub struct Rule {
    /// Lean's name for its nodes, without `Lean.Parser.`.
    pub kind: Name,
    pub category: Name,
    pub priority: u32,
    pub level: Level,
    /// That of its left hole. A rule that has one goes on from a term that is built already.
    pub left_level: Option<Level>,
    pub body: Arc<Part>,
    pub made_by: MadeBy,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MadeBy {
    /// It is written in Lean's own code.
    Lean,
    /// It is declared in a library that comes with Lean.
    Core,
    /// `infix`, `prefix` and the like, which pass their operands to a function.
    Fixity,
    Notation,
    /// `syntax`, `macro` and the like, whose code may look at anything.
    Macro,
}

/// What a rule is filed under.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Start {
    Word(Name),
    Name,
    Literal,
    Anything,
}

impl Part {
    pub fn row(mut parts: Vec<Arc<Part>>) -> Arc<Part> {
        if parts.len() == 1 { parts.remove(0) } else { Arc::new(Part::Row(parts)) }
    }

    /// Adds how the part can start, and says whether it always takes a token.
    pub fn add_starts(&self, starts: &mut Vec<Start>) -> bool {
        let start = match self {
            Part::Word(word) | Part::SoftWord(word) => Start::Word(word.clone()),
            Part::Name => Start::Name,
            Part::Literal(_) => Start::Literal,
            Part::Check(_) | Part::Before(_) | Part::NotBefore(_) => return false,
            Part::Row(parts) => return parts.iter().any(|part| part.add_starts(starts)),
            Part::Either(parts) => return parts.iter().filter(|part| !part.add_starts(starts)).count() == 0,
            Part::Optional(item) => {
                item.add_starts(starts);
                return false;
            }
            Part::Many { item, may_be_empty } | Part::List { item, may_be_empty, .. } => {
                return item.add_starts(starts) && !may_be_empty;
            }
            Part::Atomic(body) | Part::With(_, body) | Part::Node { body, .. } => return body.add_starts(starts),
            _ => Start::Anything,
        };
        if !starts.contains(&start) {
            starts.push(start);
        }
        true
    }
}

impl Rule {
    pub fn starts(&self) -> Vec<Start> {
        let mut starts = Vec::new();
        let takes_a_token = self.body.add_starts(&mut starts);
        if takes_a_token && !starts.contains(&Start::Anything) { starts } else { vec![Start::Anything] }
    }

    /// `→` is a rule of the highest level that checks a lower one inside.
    pub fn binding_level(&self) -> Level {
        let Part::Row(parts) = &*self.body else { return self.level };
        match parts.first().map(|first| &**first) {
            Some(Part::Check(Check::Level(level))) => self.level.min(*level),
            _ => self.level,
        }
    }

    /// The rule as a piece of another.
    pub fn as_part(&self) -> Arc<Part> {
        Arc::new(Part::Node { kind: self.kind.clone(), level: Some(self.level), body: self.body.clone() })
    }
}
