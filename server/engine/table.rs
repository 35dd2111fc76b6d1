//! The one question of grouping: in `x a y`, who takes `a`?

use rustc_hash::FxHashMap;

use super::{Assoc, Edge, Level, LevelName, LevelOrder, Operator, Side, Strength};
use crate::text::{Extent, Site, Timeline};

/// How a language settles two operators of one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// Both must lean the same way.
    Agreeing,
    /// In Prolog, each side says whether it takes a term of its own priority. Levels are negated
    /// priorities.
    Priority,
    /// In `descent`, an operator's right edge has the level of its last hole, which takes all that it
    /// can. Levels are negated here too.
    Descending,
    /// In Lean, a right hole takes every operator of its level, and else the next operator's left hole decides.
    Climbing,
}

#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    pub scheme: Scheme,
    /// What is declared beyond numbered levels, and the place to read them at.
    pub locations: Option<(&'a Locations, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// Which of the two takes the operand. `None` means that parentheses are missing.
    pub taker: Option<Side>,
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Level,
    Associativity,
    /// Both groupings are legal and compilers differ, so a pair that settles it always stays.
    Disputed,
    /// The levels refuse both groupings, and the parser lets this one pass.
    Tolerated,
    /// Levels do not decide, and the right one wins by default.
    Shift,
    Allowed,
    Forbidden,
    Unrelated,
    /// A level is not known. The left one is given the operand so that there is a tree to show.
    Unknown,
}

impl Verdict {
    /// Whether the operator on this side takes the operand beyond doubt.
    pub fn settles_for(self, side: Side) -> bool {
        self.taker == Some(side) && !matches!(self.reason, Reason::Disputed | Reason::Tolerated | Reason::Unknown)
    }
}

impl Table<'_> {
    pub const fn new(scheme: Scheme) -> Self {
        Table { scheme, locations: None }
    }

    /// Who takes the operand between `x`, on its left, and `y`, on its right.
    pub fn meet(&self, x: &Operator, y: &Operator) -> Verdict {
        let by_level = match (x.right.strength(), y.left.strength()) {
            (Some(hole), Some(next)) if self.scheme == Scheme::Descending => descend(x, hole, next),
            (Some(before), Some(after)) => match self.compare(before, after) {
                Verdict { taker: None, reason }
                    if x.shifts && y.shifts && (reason == Reason::Unrelated || after.assoc == Assoc::Follows) =>
                {
                    Verdict { taker: Some(Side::Right), reason: Reason::Shift }
                }
                verdict => verdict,
            },
            _ => Verdict { taker: None, reason: Reason::Unrelated },
        };
        match self.locations.and_then(|(locations, at)| locations.between(&x.name, &y.name, at)) {
            Some(&Rule { allowed: Some(side), .. }) => Verdict { taker: Some(side), reason: Reason::Allowed },
            Some(rule) if by_level.taker.is_some_and(|side| rule.forbidden[side as usize]) => {
                Verdict { taker: None, reason: Reason::Forbidden }
            }
            _ => by_level,
        }
    }

    /// Whether a parser that gave the operand in `x a y` to `taker` went against the levels.
    pub fn is_overruled(&self, [x, y]: [&Operator; 2], taker: Side) -> bool {
        matches!(self.scheme, Scheme::Descending | Scheme::Climbing) && !self.meet(x, y).settles_for(taker)
    }

    /// Whether an infix operator's right operand may be looser than the operator itself.
    pub fn has_wider_hole(&self, operator: &Operator) -> bool {
        let (Edge::Open(own), Edge::Open(hole)) = (operator.left, operator.right) else { return false };
        self.scheme == Scheme::Descending && own.level.is_surely_above(hole.level)
    }

    /// The last `allow` or `forbid` about `x a y`, if such a rule and not the levels decides.
    pub fn deciding_rule(&self, x: &Operator, y: &Operator) -> Option<&Site> {
        let (locations, at) = self.locations?;
        if !matches!(self.meet(x, y).reason, Reason::Allowed | Reason::Forbidden) {
            return None;
        }
        Some(&locations.between(&x.name, &y.name, at)?.site)
    }

    fn compare(&self, x: Strength, y: Strength) -> Verdict {
        let (taker, reason) = match (x.level, y.level) {
            (left, right) if left.is_surely_above(right) => (Some(Side::Left), Reason::Level),
            (left, right) if right.is_surely_above(left) => (Some(Side::Right), Reason::Level),
            (Level::Known(_), Level::Known(_)) => return self.tie(x.assoc, y.assoc),
            (Level::Named(left), Level::Named(right)) if left == right => return self.tie(x.assoc, y.assoc),
            (Level::Named(left), Level::Named(right)) if self.is_above(left, right) => {
                (Some(Side::Left), Reason::Level)
            }
            (Level::Named(left), Level::Named(right)) if self.is_above(right, left) => {
                (Some(Side::Right), Reason::Level)
            }
            (Level::Unknown { .. }, _) | (_, Level::Unknown { .. }) => (Some(Side::Left), Reason::Unknown),
            _ => (None, Reason::Unrelated),
        };
        Verdict { taker, reason }
    }

    fn is_above(&self, high: LevelName, low: LevelName) -> bool {
        self.locations.is_some_and(|(locations, at)| locations.levels.is_above(high, low, at))
    }

    /// How many named levels are looser than this one.
    pub fn height(&self, level: LevelName) -> usize {
        self.locations.map_or(0, |(locations, at)| locations.levels.height(level, at))
    }

    fn tie(&self, x: Assoc, y: Assoc) -> Verdict {
        use Assoc::{Follows, Left, Right};
        let taker = match (self.scheme, x, y) {
            (Scheme::Priority, Right, Left) => return Verdict { taker: Some(Side::Left), reason: Reason::Disputed },
            (Scheme::Climbing, Right, _) => Some(Side::Right),
            (Scheme::Priority | Scheme::Climbing, _, Left) => Some(Side::Left),
            (Scheme::Priority, Right, _) => Some(Side::Right),
            (Scheme::Agreeing, Left, Left | Follows) | (Scheme::Agreeing, Follows, Left) => Some(Side::Left),
            (Scheme::Agreeing, Right, Right | Follows) | (Scheme::Agreeing, Follows, Right) => Some(Side::Right),
            _ => None,
        };
        Verdict { taker, reason: Reason::Associativity }
    }

    /// A level as the language writes it.
    pub fn written_level(&self, level: f64) -> f64 {
        if self.counts_down() { level.abs() } else { level }
    }

    /// Whether a lower number binds tighter.
    pub fn counts_down(&self) -> bool {
        matches!(self.scheme, Scheme::Priority | Scheme::Descending)
    }
}

/// `hole` is the right edge of `x`, and `next` the left edge of the operator after it.
fn descend(x: &Operator, hole: Strength, next: Strength) -> Verdict {
    let own = x.left.strength().unwrap_or(hole).level;
    let fits_hole = next.level.is_surely_above(hole.level) || next.level == hole.level && hole.assoc == Assoc::Right;
    let (taker, reason) = match fits_hole {
        true if own == next.level && own == hole.level => (Side::Right, Reason::Associativity),
        true => (Side::Right, Reason::Level),
        false if own.is_surely_above(next.level) => (Side::Left, Reason::Level),
        false if own == next.level && next.assoc == Assoc::Left => (Side::Left, Reason::Associativity),
        false => (Side::Left, Reason::Tolerated),
    };
    Verdict { taker: Some(taker), reason }
}

/// Groupings that are allowed or forbidden by name, and the order of named levels, each from some offset on.
#[derive(Clone, Debug, Default)]
pub struct Locations {
    rules: FxHashMap<Box<str>, FxHashMap<Box<str>, Timeline<Rule>>>,
    pub levels: LevelOrder,
}

/// All that has been said so far of one operator before another.
#[derive(Clone, Debug)]
struct Rule {
    site: Site,
    allowed: Option<Side>,
    forbidden: [bool; 2],
}

impl Locations {
    /// Lets `taker` have the operand in `x a y`. Refuses if the other grouping is allowed.
    pub fn allow(&mut self, x: &str, y: &str, taker: Side, from: u32, site: Site) -> bool {
        let mut rule = self.rule_so_far(x, y, from, site);
        let is_free = rule.allowed != Some(taker.opposite());
        if is_free {
            // The opposite grouping stays withdrawn even if this one is forbidden later.
            rule.forbidden[taker.opposite() as usize] = true;
            rule.allowed = Some(taker);
        }
        self.set(x, y, from, rule);
        is_free
    }

    pub fn forbid(&mut self, x: &str, y: &str, taker: Side, from: u32, site: Site) {
        let mut rule = self.rule_so_far(x, y, from, site);
        rule.forbidden[taker as usize] = true;
        rule.allowed = rule.allowed.filter(|&side| side != taker);
        self.set(x, y, from, rule);
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.levels.is_empty()
    }

    fn rule_so_far(&self, x: &str, y: &str, at: u32, site: Site) -> Rule {
        match self.between(x, y, at) {
            Some(last) => Rule { site, allowed: last.allowed, forbidden: last.forbidden },
            None => Rule { site, allowed: None, forbidden: [false; 2] },
        }
    }

    fn set(&mut self, x: &str, y: &str, from: u32, rule: Rule) {
        self.rules.entry(x.into()).or_default().entry(y.into()).or_default().add(Extent::from(from), rule);
    }

    fn between(&self, x: &str, y: &str, at: u32) -> Option<&Rule> {
        self.rules.get(x)?.get(y)?.at(at)
    }
}
