//! Priorities and types as the engine's operators, and the standard table.

use std::sync::{Arc, LazyLock};

use crate::doubt::Doubt;
use crate::engine::{Assoc, Edge, Level, Operator, Origin, Part, Role, Strength};

pub const MAX_PRIORITY: u16 = 1200;

/// A name has one operator of each class at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Position {
    Prefix,
    Infix,
    Postfix,
}

impl Position {
    pub const ALL: [Position; 3] = [Position::Prefix, Position::Infix, Position::Postfix];
}

/// One of the seven types, such as `xfy`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(&'static str);

impl Type {
    pub fn named(name: &str) -> Option<Type> {
        ["xfx", "xfy", "yfx", "fy", "fx", "xf", "yf"].into_iter().find(|each| *each == name).map(Type)
    }

    pub fn position(self) -> Position {
        match self.0.as_bytes() {
            [b'f', _] => Position::Prefix,
            [_, b'f'] => Position::Postfix,
            _ => Position::Infix,
        }
    }
}

/// The operators of one name.
#[derive(Clone, Debug, Default)]
pub struct NameOperators {
    pub operators: [Option<Arc<Operator>>; 3],
    /// Why they may be others.
    pub doubt: Option<Doubt>,
    /// The doubt leaves the infix and the postfix operator certain.
    pub doubts_only_prefix: bool,
}

impl NameOperators {
    pub fn get(&self, position: Position) -> Option<&Operator> {
        self.operators[position as usize].as_deref()
    }

    pub fn all(&self) -> impl Iterator<Item = &Operator> {
        self.operators.iter().filter_map(Option::as_deref)
    }
}

pub fn operator(priority: u16, kind: Type, name: &str, origin: Origin) -> Operator {
    let edge = |letter: Option<char>, lean| {
        let strength = Strength::new(-f64::from(priority), if letter == Some('y') { lean } else { Assoc::None });
        if letter == Some('f') { Edge::Guarded(strength) } else { Edge::Open(strength) }
    };
    let left = edge(kind.0.chars().next(), Assoc::Left);
    let right = edge(kind.0.chars().last(), Assoc::Right);
    let operator = match name {
        "[]" | "{}" => {
            Operator::new(left, [Part::Word(name[..1].into()), Part::Hole, Part::Word(name[1..].into())], right)
        }
        _ => Operator::of_word(left, name, right),
    };
    let role = if matches!(name, ":-" | "?-" | "-->" | "=>" | ",") { Role::Punctuation } else { Role::Declared };
    operator.with_role(role).with_fixity(format!("{priority} {}", kind.0), origin)
}

pub fn priority(operator: &Operator) -> u16 {
    match operator.left.strength() {
        Some(Strength { level: Level::Known(level), .. }) => -level as u16,
        _ => 0,
    }
}

/// The highest priority that the left operand may have.
pub fn left_limit(operator: &Operator) -> u16 {
    let takes_own = operator.left.strength().is_some_and(|strength| strength.assoc == Assoc::Left);
    if takes_own { priority(operator) } else { priority(operator).saturating_sub(1) }
}

/// The comma, which no declaration can change.
pub static COMMA: LazyLock<NameOperators> = LazyLock::new(|| {
    let comma = operator(1000, Type("xfy"), ",", Origin::BuiltIn("built in".into()));
    NameOperators { operators: [None, Some(Arc::new(comma)), None], ..NameOperators::default() }
});

/// What stands on each side of an argument: only a priority up to 999 wins against it.
pub static ARGUMENT_FENCE: LazyLock<Operator> =
    LazyLock::new(|| operator(1000, Type("xfx"), ",", Origin::BuiltIn("built in".into())).with_role(Role::Syntax));
