//! What a module offers to those that import it, wherever that was read from.

use crate::doubt::Known;
use crate::engine::{Assoc, Origin};

/// Values and types are named apart, though one declaration gives both their fixity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Value,
    Type,
}

#[derive(Clone, Debug)]
pub struct Fixity {
    pub level: u8,
    pub assoc: Assoc,
    /// No declaration names it, so it is `infixl 9`.
    pub is_default: bool,
    /// In a source, the name in its declaration, or with the default the name where it is bound.
    pub origin: Origin,
}

impl Fixity {
    pub fn by_default(origin: Origin) -> Fixity {
        Fixity { level: 9, assoc: Assoc::Left, is_default: true, origin }
    }

    /// A fixity written as in `r5`. Nothing stands for the default.
    pub fn of_code(code: &str, origin: Origin) -> Option<Fixity> {
        let (assoc, level) = match *code.as_bytes() {
            [] => return Some(Fixity::by_default(origin)),
            [b'l', level] => (Assoc::Left, level),
            [b'r', level] => (Assoc::Right, level),
            [b'n', level] => (Assoc::None, level),
            _ => return None,
        };
        Some(Fixity { level: level - b'0', assoc, is_default: false, origin })
    }
}

#[derive(Clone, Debug)]
pub struct Export {
    pub name: Box<str>,
    pub space: Space,
    /// The type or class that `T(..)` brings it with.
    pub parent: Option<Box<str>>,
    pub fixity: Known<Fixity>,
    /// Every version that the build may use has it.
    pub is_sure: bool,
}

pub trait Exports: Send + Sync {
    fn find(&self, name: &str, space: Space) -> Option<Export>;

    /// The constructors, fields, methods and bundled synonyms of a type or class.
    fn children(&self, parent: &str) -> Vec<Export>;

    /// The exports that are symbols or have a declared fixity.
    fn operators(&self) -> Vec<Export>;
}
