//! A rule: a row of words and holes, in which each hole has a level of its own.

use std::sync::Arc;

use crate::engine::Operator;
use crate::text::Span;

/// A smaller level binds tighter.
pub type RuleLevel = u16;

/// A kind of phrase, such as a term or a pattern. Each has its own rules and levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GrammarEntry(u64);

impl GrammarEntry {
    /// A hash of the name, so that rules from any file agree on an entry.
    pub const fn named(name: &str) -> GrammarEntry {
        let mut hash = 0xcbf2_9ce4_8422_2325_u64;
        let mut at = 0;
        while at < name.len() {
            hash = (hash ^ name.as_bytes()[at] as u64).wrapping_mul(0x100_0000_01b3);
            at += 1;
        }
        GrammarEntry(hash)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'t> {
    pub text: &'t str,
    /// Empty for a token that is only supposed, to mend a text.
    pub span: Span,
    pub class: Class,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Name,
    QualifiedName,
    /// A name that stands for a part which is left open.
    Placeholder,
    Number,
    Text,
    /// No rule takes it.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hole {
    pub entry: GrammarEntry,
    pub level: HoleLevel,
}

/// The loosest phrase that a hole takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HoleLevel {
    Any,
    At(RuleLevel),
    /// Only what is tighter than the rule that has the hole.
    Next,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol {
    Word(Arc<str>),
    Class(Class),
    Hole(Hole),
    Repeat { hole: Hole, separator: Arc<[Arc<str>]>, may_be_empty: bool },
    Stretch(Stretch),
}

impl Symbol {
    pub fn is_token(&self) -> bool {
        matches!(self, Symbol::Word(_) | Symbol::Class(_))
    }
}

/// Tokens that no rule describes. With a length of 0 it only looks ahead.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub name: &'static str,
    pub length: fn(&[Lexeme]) -> Option<usize>,
}

impl PartialEq for Stretch {
    fn eq(&self, other: &Stretch) -> bool {
        self.name == other.name
    }
}

impl Eq for Stretch {}

#[derive(Clone, Debug)]
pub struct Rule {
    pub entry: GrammarEntry,
    /// The holes in which it may start, or go on.
    pub level: RuleLevel,
    /// The level of what it has read. A phrase that reaches as far right as it can fits tighter holes too.
    pub result_level: RuleLevel,
    /// It goes on from a phrase of its own entry, which `symbols` leaves out.
    pub has_left_operand: bool,
    pub symbols: Vec<Symbol>,
    pub builds: Builds,
}

/// The node that a rule adds to the tree.
#[derive(Clone, Debug)]
pub enum Builds {
    Application(Arc<Operator>),
    /// One application for each argument.
    Call(Arc<Operator>),
    Pair,
    /// A `Kind::Form` with this label.
    Form(u8),
    /// The same, but a lone child stands for itself, and with no child there is a leaf.
    FormIfNeeded(u8),
    /// Nothing in it is shown or edited.
    Leaf,
}
