//! Whether numbered levels and associativities can say all that a table says.
//!
//! Whoever takes an operand is at least as tight as its rival, and two that need parentheses share
//! a level. So a cycle forces one level, and only there can associativities contradict the table.

use std::collections::VecDeque;

use super::{Assoc, Edge, Operator, Scheme, Side, Strength, Table};

/// Every pair is asked, so the work grows with the square of this.
const MOST_OPERATORS: usize = 1_000;

pub enum Numbering {
    /// Each operator has a strength, with levels from 1 up. One that is closed on both sides has none.
    Found(Vec<Option<Strength>>),
    /// Meetings `x a y`, as indices, that no numbering answers as the table does.
    Impossible(Vec<[usize; 2]>),
    /// There are more operators than this.
    TooLarge(usize),
}

pub fn numbering(table: &Table, operators: &[&Operator]) -> Numbering {
    let count = operators.len();
    if count > MOST_OPERATORS {
        return Numbering::TooLarge(MOST_OPERATORS);
    }
    let meetings = Meetings::new(table, operators);
    let heights = meetings.heights();
    let is_open = |index: usize| operators[index].is_open();
    let mut steps: Vec<_> = (0..count).filter(|&index| is_open(index)).map(|index| heights[index]).collect();
    steps.sort_unstable();
    steps.dedup();
    let strength = |index: usize| {
        let assoc = match meetings.takers[index][index] {
            Some(Some(Side::Left)) => Assoc::Left,
            Some(Some(Side::Right)) => Assoc::Right,
            Some(None) => Assoc::None,
            None => Assoc::Follows,
        };
        Strength::new(steps.partition_point(|&step| step <= heights[index]) as f64, assoc)
    };
    let numbered: Vec<_> =
        (0..count).map(|index| Edge::Open(strength(index))).map(|edge| Operator::new(edge, [], edge)).collect();
    let plain = Table::new(Scheme::Agreeing);
    let differs = |&[x, y]: &[usize; 2]| {
        heights[x] == heights[y]
            && meetings.takers[x][y].is_some_and(|taker| taker != plain.meet(&numbered[x], &numbered[y]).taker)
    };
    // Two operators that force each other onto one level make the shortest witness.
    let faults = (0..count).flat_map(|x| (0..count).map(move |y| [x, y])).filter(differs);
    match faults.min_by_key(|&[x, y]| meetings.holds_up(x, y).is_none() || meetings.holds_up(y, x).is_none()) {
        Some(fault) => Numbering::Impossible(meetings.witness(fault)),
        None => Numbering::Found((0..count).map(|index| is_open(index).then(|| strength(index))).collect()),
    }
}

struct Meetings {
    /// The table's answer to each `x a y`, or `None` where the two cannot compete.
    takers: Vec<Vec<Option<Option<Side>>>>,
}

impl Meetings {
    fn new(table: &Table, operators: &[&Operator]) -> Meetings {
        let meet = |x: &Operator, y: &Operator| (x.right.is_open() && y.left.is_open()).then(|| table.meet(x, y).taker);
        Meetings { takers: operators.iter().map(|x| operators.iter().map(|y| meet(x, y)).collect()).collect() }
    }

    /// A meeting that makes `high` at least as tight as `low`.
    fn holds_up(&self, high: usize, low: usize) -> Option<[usize; 2]> {
        match (self.takers[high][low], self.takers[low][high]) {
            (Some(Some(Side::Left) | None), _) => Some([high, low]),
            (_, Some(Some(Side::Right) | None)) => Some([low, high]),
            _ => None,
        }
    }

    /// How many operators each is at least as tight as. Two of one height share a cycle or never meet.
    fn heights(&self) -> Vec<u32> {
        let count = self.takers.len();
        let mut below = vec![vec![0u128; count.div_ceil(128)]; count];
        for (high, row) in below.iter_mut().enumerate() {
            for low in (0..count).filter(|&low| low == high || self.holds_up(high, low).is_some()) {
                row[low / 128] |= 1 << (low % 128);
            }
        }
        for middle in 0..count {
            let further = below[middle].clone();
            for row in below.iter_mut().filter(|row| row[middle / 128] >> (middle % 128) & 1 == 1) {
                row.iter_mut().zip(&further).for_each(|(bits, more)| *bits |= more);
            }
        }
        below.iter().map(|row| row.iter().map(|bits| bits.count_ones()).sum()).collect()
    }

    /// The fewest meetings that make `high` at least as tight as `low`.
    fn chain(&self, high: usize, low: usize) -> Vec<[usize; 2]> {
        let mut came_from = vec![None; self.takers.len()];
        let mut queue = VecDeque::from([high]);
        while let Some(from) = queue.pop_front() {
            for (to, step) in came_from.iter_mut().enumerate().filter(|(to, step)| *to != high && step.is_none()) {
                *step = self.holds_up(from, to).map(|meeting| (from, meeting));
                queue.extend(step.map(|_| to));
            }
        }
        std::iter::successors(came_from[low], |&(from, _)| came_from[from]).map(|(_, meeting)| meeting).collect()
    }

    /// The meeting, what puts its operators on one level, and what fixes their associativities.
    fn witness(&self, [x, y]: [usize; 2]) -> Vec<[usize; 2]> {
        let mut all = [self.chain(x, y), self.chain(y, x), vec![[x, y], [x, x], [y, y]]].concat();
        all.retain(|&[x, y]| self.takers[x][y].is_some());
        all.sort_unstable();
        all.dedup();
        all
    }
}
