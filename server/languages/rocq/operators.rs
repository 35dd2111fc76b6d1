//! The entries of the grammar, and a rule as the operator that the features show.

use crate::engine::descent::{GrammarEntry, Hole, HoleLevel, RuleLevel, Symbol};
use crate::engine::{Assoc, Edge, Operator, Part, Scheme, Strength, Table};

pub const TABLE: Table = Table::new(Scheme::Descending);

pub const TERM: GrammarEntry = GrammarEntry::named("term");
pub const PATTERN: GrammarEntry = GrammarEntry::named("pattern");
/// `fun`, `forall`, `let`, `if` and the notations of level 200.
pub const BINDING: GrammarEntry = GrammarEntry::named("binding");

pub const LOOSEST: RuleLevel = 200;
pub const APPLICATION: RuleLevel = 10;

/// The label of a rule that only lets one entry stand in another.
pub const COERCION: u8 = u8::MAX;

/// Where a rule of the entry counts as being. `P /\ forall x, Q` needs no pair.
pub fn result_level(entry: GrammarEntry, level: RuleLevel) -> RuleLevel {
    if entry == BINDING { APPLICATION } else { level }
}

pub struct RuleShape<'o> {
    pub entry: GrammarEntry,
    pub level: RuleLevel,
    pub leans_left: bool,
    pub has_left_operand: bool,
    /// Without the left operand.
    pub symbols: &'o [Symbol],
    /// Its last symbol takes terms, and not names or binders.
    pub has_right_operand: bool,
}

pub fn operator(shape: &RuleShape) -> Operator {
    let strength = |level: RuleLevel, assoc| Strength::new(-f64::from(level), assoc);
    let own_level = result_level(shape.entry, shape.level);
    let guard = Edge::Guarded(strength(own_level, Assoc::None));
    let last_hole = match shape.symbols.last() {
        Some(Symbol::Hole(hole) | Symbol::Repeat { hole, .. }) if shape.has_right_operand => Some(*hole),
        _ => None,
    };
    let is_atom = own_level == 0 && !shape.has_left_operand && last_hole.is_none();
    let left = match shape.has_left_operand {
        true => Edge::Open(strength(shape.level, if shape.leans_left { Assoc::Left } else { Assoc::None })),
        false if is_atom => Edge::Closed,
        false => guard,
    };
    let right = match last_hole {
        Some(Hole { level: HoleLevel::Next, .. }) => Edge::Open(strength(shape.level, Assoc::None)),
        Some(Hole { level: HoleLevel::At(level), .. }) => Edge::Open(strength(level, Assoc::Right)),
        Some(Hole { level: HoleLevel::Any, .. }) => Edge::Open(strength(LOOSEST, Assoc::Right)),
        None if is_atom => Edge::Closed,
        None => guard,
    };
    let mut parts: Vec<_> = shape.symbols.iter().flat_map(parts_of).collect();
    parts.pop_if(|_| last_hole.is_some());
    let is_called_by_words = matches!(parts[..], [Part::Word(_)]);
    Operator { is_called_by_words, ..Operator::new(left, parts, right) }
}

fn parts_of(symbol: &Symbol) -> Vec<Part> {
    match symbol {
        Symbol::Word(word) => vec![Part::Word(Box::from(&**word))],
        Symbol::Repeat { separator, .. } if !separator.is_empty() => {
            let words = || separator.iter().map(|word| Part::Word(Box::from(&**word)));
            [Part::Hole]
                .into_iter()
                .chain(words())
                .chain([Part::Word("..".into())])
                .chain(words())
                .chain([Part::Hole])
                .collect()
        }
        _ => vec![Part::Hole],
    }
}
