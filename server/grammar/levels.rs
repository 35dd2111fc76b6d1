//! Aasa's algorithm M, for tables whose operators stand in one order from tight to loose.

use rustc_hash::FxHashMap;

use super::productions::{Budget, Grammar, Meetings, Production};
use crate::engine::{Edge, Side};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// The side says which of two in a row takes the operand between them.
    Infix(Option<Side>),
    Prefix,
    Postfix,
}

pub struct Rung {
    pub shape: Shape,
    pub operators: Vec<usize>,
}

/// The grammar before simplification, or `None` if no order of levels gives the table's answers.
pub fn algorithm_m(meetings: &Meetings) -> Option<Result<Grammar, String>> {
    let is_closed = |&at: &usize| !meetings.operators[at].is_open();
    let (closed, open): (Vec<_>, Vec<_>) = (0..meetings.operators.len()).partition(is_closed);
    Some(productions(&ladder(meetings, &open)?, &closed))
}

/// The tightest rung comes first. A level that mixes shapes becomes several rungs.
pub fn ladder(meetings: &Meetings, open: &[usize]) -> Option<Vec<Rung>> {
    let operators = meetings.operators;
    if operators.iter().flat_map(|each| [each.left, each.right]).any(|edge| matches!(edge, Edge::Guarded(_))) {
        return None;
    }
    let mut rest: Vec<Rung> = Vec::new();
    for &at in open {
        let shape = match (operators[at].left.is_open(), operators[at].right.is_open()) {
            (true, true) => Shape::Infix(meetings.taker(at, at)),
            (true, false) => Shape::Postfix,
            (false, _) => Shape::Prefix,
        };
        match rest.iter_mut().find(|rung| meetings.are_alike(rung.operators[0], at)) {
            Some(rung) => rung.operators.push(at),
            None => rest.push(Rung { shape, operators: vec![at] }),
        }
    }
    let gives = |x: usize, y: usize, side| {
        !(operators[x].right.is_open() && operators[y].left.is_open()) || meetings.taker(x, y) == Some(side)
    };
    let beats = |a: usize, b: usize| a == b || (gives(a, b, Side::Left) && gives(b, a, Side::Right));
    let mut ladder = Vec::new();
    while !rest.is_empty() {
        let tightest = rest.iter().position(|a| rest.iter().all(|b| beats(a.operators[0], b.operators[0])))?;
        ladder.push(rest.remove(tightest));
    }
    Some(ladder)
}

/// The paper's five rules. `E(n, p, q)` holds the rungs up to `n`, and at its edges the next `p`
/// prefix and `q` postfix rungs.
fn productions(ladder: &[Rung], closed: &[usize]) -> Result<Grammar, String> {
    let levels = |shape| (1..=ladder.len()).filter(|n| ladder[n - 1].shape == shape).collect::<Vec<_>>();
    let prefixes = levels(Shape::Prefix);
    let postfixes = levels(Shape::Postfix);
    let mut indices = Vec::new();
    let mut budget = Budget::default();
    for n in (0..=ladder.len()).rev() {
        let [ps, qs] = [&prefixes, &postfixes].map(|levels| levels.iter().filter(|&&level| level > n).count());
        budget.spend((ps + 1) * (qs + 1))?;
        indices.extend((0..=ps).flat_map(|p| (0..=qs).map(move |q| (n, p, q))));
    }
    let numbers: FxHashMap<_, _> = indices.iter().copied().zip(0..).collect();
    let e = |n: usize, p: usize, q: usize| numbers[&(n, p, q)];
    let mut rules = Vec::new();
    for &(n, p, q) in &indices {
        let mut rule = Vec::new();
        let mut apply = |left, operators: &[usize], right| {
            rule.extend(operators.iter().map(|&operator| Production::Apply(left, operator, right)));
        };
        let last = match n.checked_sub(1).map(|below| ladder[below].shape) {
            Some(Shape::Infix(taker)) => {
                let level = |side| if taker == Some(side) { n } else { n - 1 };
                apply(Some(e(level(Side::Left), 0, q)), &ladder[n - 1].operators, Some(e(level(Side::Right), p, 0)));
                Production::Single(e(n - 1, p, q))
            }
            Some(Shape::Prefix) => Production::Single(e(n - 1, p + 1, q)),
            Some(Shape::Postfix) => Production::Single(e(n - 1, p, q + 1)),
            None => {
                for (i, &level) in (1..=p).zip(&prefixes) {
                    apply(None, &ladder[level - 1].operators, Some(e(level, p - i, 0)));
                }
                for (j, &level) in (1..=q).zip(&postfixes) {
                    apply(Some(e(level, 0, q - j)), &ladder[level - 1].operators, None);
                }
                apply(None, closed, None);
                Production::Atom
            }
        };
        budget.spend(rule.len())?;
        rule.push(last);
        rules.push(rule);
    }
    Ok(Grammar { rules })
}
