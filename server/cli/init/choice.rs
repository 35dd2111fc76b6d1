//! Chooses the meetings that a project writes otherwise than the built-in rule expects.

use std::collections::{BTreeMap, BTreeSet};

use crate::edit::settings_draft::{Inner, Line, Name};
use crate::features::{Counts, Uses};
use crate::files::Habit;

/// Fewer pairs than this may be slips.
const ENOUGH_PAIRS: usize = 3;
const ENOUGH_USES: usize = 10;
/// A bare meeting is listed only if it is one in so many of all, which keeps a large project's file short.
const RAREST_LISTED: usize = 1000;

pub fn lines(counts: &Counts) -> Vec<Line> {
    let patterns: BTreeSet<_> = counts.open.keys().flat_map(|each| [&*each.outer, &*each.inner]).collect();
    let enough_uses = ENOUGH_USES.max(counts.total / RAREST_LISTED);
    let mut lines = BTreeMap::new();
    for (meeting, &sides) in &counts.open {
        let Some((habit, uses)) = habit_of(sides, enough_uses) else { continue };
        let agreeing = if habit == Habit::Bare { uses.bare } else { uses.paired };
        let line = || Line { habit, outer: name(&meeting.outer, &patterns), inners: Vec::new() };
        let inner = Inner { name: name(&meeting.inner, &patterns), agreeing, uses: uses.all() };
        lines.entry((habit.key(), &meeting.outer)).or_insert_with(line).inners.push(inner);
    }
    lines.into_values().collect()
}

/// With the uses that show it. Sides count apart, since `(a + b) + c` may be a habit where `a + (b + c)` is not.
fn habit_of(sides: [Uses; 2], enough_uses: usize) -> Option<(Habit, Uses)> {
    let is_often_paired = |uses: &Uses| uses.paired * 10 > uses.all();
    let paired_sides = || sides.into_iter().filter(|uses| uses.paired >= ENOUGH_PAIRS && is_often_paired(uses));
    if paired_sides().next().is_some() {
        let at_risk = paired_sides().filter(|uses| uses.deleted > 0).max_by_key(|uses| uses.paired);
        return at_risk.map(|uses| (Habit::Keep, uses));
    }
    let [mut both, right] = sides;
    both += right;
    (both.unfamiliar >= enough_uses && !is_often_paired(&both)).then_some((Habit::Bare, both))
}

/// `-` would name both `_-_` and `-_`.
fn name(pattern: &str, all: &BTreeSet<&str>) -> Name {
    let is_alone = |word: &&str| {
        let others = [format!("_{word}"), format!("{word}_")];
        !word.is_empty() && !word.contains('_') && !others.iter().any(|other| all.contains(&**other))
    };
    let word = pattern.strip_prefix('_').and_then(|rest| rest.strip_suffix('_')).filter(is_alone);
    Name { pattern: pattern.to_owned(), short: word.unwrap_or(pattern).to_owned() }
}
