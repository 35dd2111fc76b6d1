use std::borrow::Cow;

use super::LevelName;
use crate::doubt::Doubt;
use crate::text::{Site, Span};

/// A pattern of words and holes, with how hard each end holds an operand.
#[derive(Clone, Debug)]
pub struct Operator {
    /// The pattern with `_` for each hole, such as `if_then_else_`.
    pub name: Box<str>,
    /// Whether its language calls it `+`, and not `_+_`.
    pub is_called_by_words: bool,
    /// The pattern from its first word to its last. Juxtaposition has no parts.
    pub parts: Box<[Part]>,
    pub left: Edge,
    pub right: Edge,
    pub role: Role,
    /// Its last operand would also take in a word that follows, as the body of Agda's `λ` does.
    pub greedy: bool,
    /// The places in `parts` of the holes that take a single token, as a binder does.
    pub narrow_holes: Box<[usize]>,
    pub repeats: Box<[Repeat]>,
    /// Where levels do not decide between two such operators, the right one wins, as yacc shifts.
    pub shifts: bool,
    pub shift_rules: Vec<ShiftRule>,
    /// The fixity in the language's own words, such as `infixl 6` or `700 xfx`.
    pub fixity: Box<str>,
    /// Whether users know its level by a number. Fixed syntax has levels that only this program gives it.
    pub has_written_level: bool,
    pub origin: Origin,
    /// No declaration was found, so it has the level that its language gives by default.
    pub has_default_level: bool,
    /// Why its level is unknown.
    pub doubt: Option<Box<Doubt>>,
}

/// An inner hole that takes any number of expressions, as that of `[a, b, c]` does.
#[derive(Clone, Debug)]
pub struct Repeat {
    /// Its place in `parts`.
    pub part: usize,
    pub separator: Box<str>,
}

/// Settles the dangling `else`, where one operator is the start of another.
#[derive(Clone, Debug)]
pub enum ShiftRule {
    /// `if_then_` does not end just before an `else`.
    NeverBefore(Box<str>),
    /// The hole of `if_then_else_` after `then` holds only what `if_then_` would take.
    HoleAfter { part: usize, rule: Box<Operator> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    Word(Box<str>),
    /// A hole between two words, which takes any expression.
    Hole,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    /// An outer hole.
    Open(Strength),
    /// A word that must still win against its neighbour. In Prolog `a = \+ b` is refused, while
    /// yacc takes `a * not b`.
    Guarded(Strength),
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strength {
    pub level: Level,
    pub assoc: Assoc,
}

/// A larger level binds tighter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    Known(f64),
    /// The table's `LevelOrder` says how it stands to other such levels.
    Named(LevelName),
    /// The operator is declared to have no level.
    Unrelated,
    /// Some level in a range, but which is not known.
    Unknown {
        lowest: u8,
        highest: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Assoc {
    Left,
    Right,
    None,
    /// The operator goes along with whichever operator it meets on its level.
    Follows,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declared,
    /// It is declared, but people read it as punctuation, like Prolog's neck and comma.
    Punctuation,
    /// Function application by juxtaposition, where the fixed grammar has it.
    Application,
    /// Part of the fixed grammar that competes for operands all the same, like a lambda.
    Syntax,
    /// The grouping pair itself, in a language where other operators have parentheses as words.
    Group,
}

#[derive(Clone, Debug)]
pub enum Origin {
    /// It comes with the language or from a built-in table; the text says which.
    BuiltIn(Box<str>),
    Declared(Site),
    /// It is declared in the item that uses it.
    InItem(Span),
}

impl Side {
    pub fn opposite(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }
}

impl Assoc {
    pub fn of_infix_keyword(keyword: &str) -> Assoc {
        match keyword {
            "infixl" => Assoc::Left,
            "infixr" => Assoc::Right,
            _ => Assoc::None,
        }
    }

    pub fn infix_keyword(self) -> &'static str {
        match self {
            Assoc::Left => "infixl",
            Assoc::Right => "infixr",
            Assoc::None | Assoc::Follows => "infix",
        }
    }
}

impl Level {
    /// Whether it binds tighter than the other, whatever an unknown one of them turns out to be.
    pub fn is_surely_above(self, other: Level) -> bool {
        match (self, other) {
            (Level::Known(own), Level::Known(other)) => own > other,
            (Level::Known(own), Level::Unknown { highest, .. }) => own > highest.into(),
            (Level::Unknown { lowest, .. }, Level::Known(other)) => other < lowest.into(),
            _ => false,
        }
    }
}

impl Strength {
    pub const fn new(level: f64, assoc: Assoc) -> Strength {
        Strength { level: Level::Known(level), assoc }
    }
}

impl Edge {
    pub fn is_open(self) -> bool {
        matches!(self, Edge::Open(_))
    }

    pub fn strength(self) -> Option<Strength> {
        match self {
            Edge::Open(strength) | Edge::Guarded(strength) => Some(strength),
            Edge::Closed => None,
        }
    }
}

impl Operator {
    pub fn new(left: Edge, parts: impl Into<Box<[Part]>>, right: Edge) -> Operator {
        Operator::with_repeats(left, parts, right, Vec::new())
    }

    pub fn with_repeats(left: Edge, parts: impl Into<Box<[Part]>>, right: Edge, repeats: Vec<Repeat>) -> Operator {
        let parts = parts.into();
        let mut name = String::from(if left.is_open() { "_" } else { "" });
        for (index, part) in parts.iter().enumerate() {
            match part {
                Part::Hole => match repeats.iter().find(|repeat| repeat.part == index) {
                    Some(repeat) => name.extend(["_", &repeat.separator, "__"]),
                    None => name.push('_'),
                },
                Part::Word(word) => {
                    if index > 0 && parts[index - 1] != Part::Hole {
                        name.push(' ');
                    }
                    name.push_str(word);
                }
            }
        }
        name.push_str(if right.is_open() { "_" } else { "" });
        Operator {
            name: name.into(),
            is_called_by_words: false,
            parts,
            left,
            right,
            role: Role::Declared,
            greedy: false,
            shifts: false,
            shift_rules: Vec::new(),
            narrow_holes: Box::default(),
            repeats: repeats.into(),
            fixity: Box::default(),
            has_written_level: false,
            origin: Origin::BuiltIn("built in".into()),
            has_default_level: false,
            doubt: None,
        }
    }

    pub fn of_word(left: Edge, word: &str, right: Edge) -> Operator {
        Operator { is_called_by_words: true, ..Operator::new(left, [Part::Word(word.into())], right) }
    }

    /// A part of the fixed grammar, with a hole between each two words.
    pub fn of_syntax(left: Edge, words: &[&str], right: Edge) -> Operator {
        let parts = words.iter().flat_map(|&word| [Part::Hole, Part::Word(word.into())]).skip(1);
        let operator = Operator::new(left, parts.collect::<Vec<_>>(), right).with_role(Role::Syntax);
        Operator { fixity: "part of the syntax".into(), is_called_by_words: true, ..operator }
    }

    /// Function application, which binds tighter than every level.
    pub fn application() -> Operator {
        let edge = Edge::Open(Strength::new(f64::INFINITY, Assoc::Left));
        Operator { name: "function application".into(), ..Operator::new(edge, [], edge).with_role(Role::Application) }
    }

    /// A neighbour for `Tree::fence` that stands on both sides.
    pub fn fence(strength: Strength) -> Operator {
        Operator::new(Edge::Open(strength), [], Edge::Open(strength)).with_role(Role::Syntax)
    }

    pub fn with_role(self, role: Role) -> Operator {
        Operator { role, ..self }
    }

    /// Gives it a fixity as users write one, such as `infixl 6`.
    pub fn with_fixity(self, fixity: impl Into<Box<str>>, origin: Origin) -> Operator {
        let mut strengths = [self.left, self.right].into_iter().filter_map(Edge::strength);
        let has_written_level = strengths.any(|strength| matches!(strength.level, Level::Known(_)));
        Operator { fixity: fixity.into(), has_written_level, origin, ..self }
    }

    /// Gives it a fixity that its language has no number for, such as "looser than andalso".
    pub fn with_fixity_in_words(self, fixity: &str, origin: Origin) -> Operator {
        Operator { fixity: fixity.into(), has_written_level: false, origin, ..self }
    }

    pub fn edge(&self, side: Side) -> Edge {
        match side {
            Side::Left => self.left,
            Side::Right => self.right,
        }
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().filter_map(|part| match part {
            Part::Word(word) => Some(&**word),
            Part::Hole => None,
        })
    }

    /// The word between the expressions of the hole at a place in `parts`, if that hole repeats.
    pub fn separator_of(&self, part: usize) -> Option<&str> {
        self.repeats.iter().find(|repeat| repeat.part == part).map(|repeat| &*repeat.separator)
    }

    pub fn separators(&self) -> impl Iterator<Item = &str> {
        self.repeats.iter().map(|repeat| &*repeat.separator)
    }

    /// Its name as people write it in its language.
    pub fn spelling(&self) -> Cow<'_, str> {
        if self.is_called_by_words {
            let written = self.parts.iter().map(|part| if let Part::Word(word) = part { word } else { "…" });
            written.collect::<Vec<_>>().join(" ").into()
        } else {
            (*self.name).into()
        }
    }

    /// Whether it has an operand at one end or at both.
    pub fn is_open(&self) -> bool {
        self.left.is_open() || self.right.is_open()
    }

    pub fn is_infix(&self) -> bool {
        self.left.is_open() && self.right.is_open()
    }

    /// The level is `None` if the operator has none, or if it is not known.
    pub fn level(&self) -> Option<f64> {
        match self.left.strength().or(self.right.strength())?.level {
            Level::Known(level) => Some(level),
            Level::Named(_) | Level::Unrelated | Level::Unknown { .. } => None,
        }
    }

    pub fn has_unknown_level(&self) -> bool {
        [self.left, self.right]
            .iter()
            .any(|edge| edge.strength().is_some_and(|own| matches!(own.level, Level::Unknown { .. })))
    }

    /// Whether it is a part of the fixed grammar that is infix, or takes all that follows it.
    pub fn is_keyword(&self) -> bool {
        self.role == Role::Syntax && self.is_infix() || self.is_binder()
    }

    /// The level of the body of a binder that a library declares. It is Rocq's loosest, where levels count down.
    pub const BODY_LEVEL: f64 = -200.0;

    /// Whether it is like a lambda, whose last part is looser than every level that users write.
    pub fn is_binder(&self) -> bool {
        let Edge::Open(Strength { level: Level::Known(level), .. }) = self.right else { return false };
        let has_body = match self.role {
            Role::Syntax => level < 0.0,
            _ => level == Operator::BODY_LEVEL && self.words().count() > 1,
        };
        !self.left.is_open() && has_body
    }

    /// Whether users think of it as an operator, and not as part of the fixed grammar.
    pub fn is_declared(&self) -> bool {
        matches!(self.role, Role::Declared | Role::Punctuation)
    }
}
