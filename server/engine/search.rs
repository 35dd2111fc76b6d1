//! Decides which part each token plays, where operators share words.
//!
//! It is the Pratt parser run for all choices at once, with every state made only once. A state
//! knows the operator that follows it, so a long chain is not closed at each of its operands and
//! costs linear time.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::pratt::Plays;
use super::{Atom, Edge, Operator, Part, Run, ShiftRule, Side, Table};
use crate::limits;

pub enum Found<'a> {
    /// The list is empty, or holds the only derivation, or some of several.
    Derivations(Vec<Derivation<'a>>),
    OverBudget,
}

pub struct Derivation<'a> {
    pub parts: Vec<Plays<'a>>,
    /// Each operand and application, with the tokens that it covers.
    pub nodes: Vec<(Option<&'a Operator>, Range<usize>)>,
}

/// With no table, operators take their operands from left to right and nothing is refused.
pub fn derive<'a>(run: &Run<'_, 'a>, table: Option<Table>) -> Found<'a> {
    let operators = run.tokens.iter().flat_map(|token| token.starts.iter());
    let mut search = Search {
        run,
        table,
        later_words: operators.flat_map(|operator| operator.words().skip(1).chain(operator.separators())).collect(),
        frames: Vec::new(),
        frame_numbers: FxHashMap::default(),
        states: Vec::new(),
        state_numbers: FxHashMap::default(),
        steps: 0,
    };
    let top = search.frame(None, 0);
    let mut next = 0;
    while next < search.states.len() {
        if search.steps > limits::search_steps(run.tokens.len()) {
            return Found::OverBudget;
        }
        search.process(next as u32);
        next += 1;
    }
    let goal = State { frame: top, at: run.tokens.len() as u32, progress: Progress::Operand { follower: None } };
    Found::Derivations(search.state_numbers.get(&goal).map_or_else(Vec::new, |&goal| search.derivations(goal)))
}

/// An operator, compared by identity.
#[derive(Clone, Copy)]
struct Op<'a>(&'a Operator);

impl PartialEq for Op<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Op<'_> {}

impl std::hash::Hash for Op<'_> {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        std::ptr::hash(self.0, hasher);
    }
}

/// The task of reading an operand that starts at one token, after one operator or none.
struct Frame<'a> {
    after: Option<Op<'a>>,
    start: u32,
    /// The applications that asked for it, and the operands found so far.
    askers: SmallVec<[u32; 2]>,
    operands: SmallVec<[u32; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State<'a> {
    frame: u32,
    at: u32,
    progress: Progress<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Progress<'a> {
    /// A whole operand, whose right edge wins against the follower. It has no follower before a later word or at the end.
    Operand { follower: Option<Op<'a>> },
    /// An application that has been read up to one of its parts.
    Inside { operator: Op<'a>, part: u32 },
    /// The same, just after a separator in a hole that repeats.
    Again { operator: Op<'a>, part: u32 },
}

/// How a state was reached: from which earlier one, and over which operand.
#[derive(Clone, Copy)]
struct Way {
    from: Option<u32>,
    over: Option<u32>,
}

struct Reached<'a> {
    state: State<'a>,
    way: Way,
    other_way: Option<Way>,
}

struct Search<'s, 'a> {
    run: &'s Run<'s, 'a>,
    table: Option<Table<'s>>,
    later_words: FxHashSet<&'a str>,
    frames: Vec<Frame<'a>>,
    frame_numbers: FxHashMap<(Option<Op<'a>>, u32), u32>,
    states: Vec<Reached<'a>>,
    state_numbers: FxHashMap<State<'a>, u32>,
    steps: usize,
}

impl<'a> Search<'_, 'a> {
    fn frame(&mut self, after: Option<Op<'a>>, start: u32) -> u32 {
        let frame = self.frames.len() as u32;
        match self.frame_numbers.entry((after, start)) {
            Entry::Occupied(known) => return *known.get(),
            Entry::Vacant(place) => place.insert(frame),
        };
        self.frames.push(Frame { after, start, askers: SmallVec::new(), operands: SmallVec::new() });
        if let Some(token) = self.run.tokens.get(start as usize) {
            let way = Way { from: None, over: None };
            if token.atom != Atom::No {
                self.end_operand(frame, start + 1, None, way);
            }
            for &operator in token.starts.iter().filter(|operator| !operator.left.is_open()) {
                if self.passes_guard(operator.left, after, Some(Op(operator)), Side::Right) {
                    self.reach(frame, start + 1, Progress::Inside { operator: Op(operator), part: 1 }, way);
                }
            }
        }
        frame
    }

    fn process(&mut self, number: u32) {
        let State { frame, at, progress } = self.states[number as usize].state;
        let way = Way { from: Some(number), over: None };
        match progress {
            Progress::Operand { follower } => {
                let after = self.frames[frame as usize].after;
                if let Some(operator) = follower
                    && self.takes(after, follower, Side::Right)
                {
                    // Juxtaposition has no first word to step over.
                    let part = if operator.0.parts.is_empty() { 0 } else { 1 };
                    self.reach(frame, at + part, Progress::Inside { operator, part }, way);
                }
                if follower.is_none() || after.is_some() && self.takes(after, follower, Side::Left) {
                    self.frames[frame as usize].operands.push(number);
                    for asker in self.frames[frame as usize].askers.clone() {
                        self.fill(asker, number);
                    }
                }
            }
            Progress::Again { .. } => self.ask(number, None, at),
            Progress::Inside { operator, part } => match operator.0.parts.get(part as usize) {
                Some(Part::Word(word)) if self.run.word(at as usize) == Some(word) => {
                    self.reach(frame, at + 1, Progress::Inside { operator, part: part + 1 }, way);
                }
                Some(Part::Hole) => {
                    if operator.0.separator_of(part as usize).is_some() {
                        // The list may be empty.
                        self.reach(frame, at, Progress::Inside { operator, part: part + 1 }, way);
                    }
                    let after = operator.0.shift_rules.iter().find_map(|rule| match rule {
                        ShiftRule::HoleAfter { part: own, rule } if *own == part as usize => Some(Op(rule)),
                        _ => None,
                    });
                    self.ask(number, if self.table.is_some() { after } else { None }, at);
                }
                None if operator.0.right.is_open() => self.ask(number, Some(operator), at),
                None if self.may_end_before(operator, at) => self.end_operand(frame, at, Some(operator), way),
                Some(Part::Word(_)) | None => {}
            },
        }
    }

    fn ask(&mut self, asker: u32, after: Option<Op<'a>>, at: u32) {
        let frame = self.frame(after, at) as usize;
        self.frames[frame].askers.push(asker);
        for operand in self.frames[frame].operands.clone() {
            self.fill(asker, operand);
        }
    }

    fn fill(&mut self, asker: u32, operand: u32) {
        let outer = self.states[asker as usize].state;
        let inner = self.states[operand as usize].state;
        let (Progress::Inside { operator, part } | Progress::Again { operator, part }) = outer.progress else { return };
        let (progress, fits) = if (part as usize) < operator.0.parts.len() {
            let is_too_wide = inner.at != outer.at + 1 && operator.0.narrow_holes.contains(&(part as usize));
            let is_whole = inner.progress == Progress::Operand { follower: None };
            (Progress::Inside { operator, part: part + 1 }, is_whole && !is_too_wide)
        } else {
            (inner.progress, self.may_end_before(operator, inner.at))
        };
        if !fits {
            self.steps += 1;
            return;
        }
        let way = Way { from: Some(asker), over: Some(operand) };
        let separator = operator.0.separator_of(part as usize);
        if separator.is_some() && separator == self.run.word(inner.at as usize) {
            self.reach(outer.frame, inner.at + 1, Progress::Again { operator, part }, way);
        } else {
            self.reach(outer.frame, inner.at, progress, way);
        }
    }

    fn may_end_before(&self, operator: Op, at: u32) -> bool {
        if self.table.is_none() {
            return true;
        }
        let next = self.run.word(at as usize);
        let forbids = |rule: &ShiftRule| matches!(rule, ShiftRule::NeverBefore(word) if next == Some(word));
        !operator.0.shift_rules.iter().any(forbids)
    }

    /// Ends an operand with a token or a closing word, once for each thing that may follow.
    fn end_operand(&mut self, frame: u32, at: u32, closed: Option<Op<'a>>, way: Way) {
        let next = self.run.tokens.get(at as usize);
        if next.is_none() || self.run.word(at as usize).is_some_and(|word| self.later_words.contains(word)) {
            self.reach(frame, at, Progress::Operand { follower: None }, way);
        }
        let Some(next) = next else { return };
        let juxtaposition = match self.run.juxtaposition {
            Some(operator) if next.can_begin_operand() => Some(operator),
            _ => None,
        };
        for operator in next.starts.iter().copied().filter(|each| each.left.is_open()).chain(juxtaposition) {
            let follower = Some(Op(operator));
            if closed.is_none_or(|last| self.passes_guard(last.0.right, closed, follower, Side::Left)) {
                self.reach(frame, at, Progress::Operand { follower }, way);
            }
        }
    }

    fn passes_guard(&self, edge: Edge, x: Option<Op>, y: Option<Op>, side: Side) -> bool {
        edge == Edge::Closed || self.table.is_none() || self.takes(x, y, side)
    }

    fn takes(&self, x: Option<Op>, y: Option<Op>, side: Side) -> bool {
        match (x, y, self.table) {
            (Some(x), Some(y), Some(table)) => table.meet(x.0, y.0).taker == Some(side),
            (Some(_), Some(_), None) => side == Side::Left,
            _ => true,
        }
    }

    fn reach(&mut self, frame: u32, at: u32, progress: Progress<'a>, way: Way) {
        self.steps += 1;
        let state = State { frame, at, progress };
        match self.state_numbers.entry(state) {
            Entry::Occupied(known) => self.states[*known.get() as usize].other_way = Some(way),
            Entry::Vacant(place) => {
                place.insert(self.states.len() as u32);
                self.states.push(Reached { state, way, other_way: None });
            }
        }
    }

    /// The first derivation, and those that leave it at one or more of its forks.
    fn derivations(&self, goal: u32) -> Vec<Derivation<'a>> {
        let mut routes: Vec<Vec<u32>> = vec![Vec::new()];
        let mut found = Vec::new();
        while let Some(route) = routes.get(found.len()).cloned() {
            let (derivation, forks) = self.walk(goal, &route);
            found.push(derivation);
            // Turning only at forks after the last one taken lists each route once.
            let later = route.last().and_then(|last| forks.iter().position(|fork| fork == last)).map_or(0, |at| at + 1);
            let room = limits::READINGS - routes.len();
            routes.extend(forks[later..].iter().take(room).map(|&fork| [&route[..], &[fork]].concat()));
        }
        found
    }

    fn walk(&self, goal: u32, turns: &[u32]) -> (Derivation<'a>, Vec<u32>) {
        let mut derivation = Derivation { parts: vec![Plays::LaterWord; self.run.tokens.len()], nodes: Vec::new() };
        let mut forks = Vec::new();
        let mut pending = vec![goal];
        while let Some(number) = pending.pop() {
            let Reached { state, mut way, other_way } = self.states[number as usize];
            if let Some(other_way) = other_way {
                forks.push(number);
                if turns.contains(&number) {
                    way = other_way;
                }
            }
            let start = self.frames[state.frame as usize].start as usize;
            let end = state.at as usize;
            match (state.progress, way.from.map(|from| self.states[from as usize].state.progress)) {
                (Progress::Operand { .. }, Some(Progress::Inside { operator, .. })) => {
                    derivation.nodes.push((Some(operator.0), start..end));
                }
                (Progress::Operand { .. }, _) => {
                    derivation.parts[start] = Plays::Operand;
                    derivation.nodes.push((None, start..end));
                }
                (Progress::Inside { operator, part: 1 }, _) => derivation.parts[end - 1] = Plays::FirstWord(operator.0),
                (Progress::Inside { .. } | Progress::Again { .. }, _) => {}
            }
            pending.extend(way.from.into_iter().chain(way.over));
        }
        (derivation, forks)
    }
}
