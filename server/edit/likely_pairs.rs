//! Puts the ways to mend a fault in the order in which its author may have meant them.
//!
//! The tree of a faulty run is only one of its readings, so the run is taken as the flat row that
//! the author sees.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use crate::engine::{Fault, NodeId, Operator, Pivot, Role, Side, Tree};
use crate::limits;
use crate::text::Span;

// What speaks against a pair. Each operand or operator that it holds costs 1.
const EACH_PAIR: u32 = 4;
/// `(a = b) + c`, where `+` binds tighter than `=`.
const PARTS_AN_OPERAND: u32 = 6;
/// `(a = b)=c`, and not `a = (b=c)`.
const AGAINST_SPACING: u32 = 3;
/// It goes on to another line, and stops before the indentation falls back.
const AGAINST_LINES: u32 = 5;
/// It goes on to another line, and starts in the middle of one.
const STARTS_MID_LINE: u32 = 1;
/// `(p :- a) :- b`, and not `p :- (a :- b)`.
const TAKES_THE_HEAD: u32 = 30;
/// `(\x -> f) x`, and not `(\x -> f x)`.
const STRANDS_A_NAME: u32 = 30;
/// `(a = b) + c`, although `(d + e)` stands in the same item.
const UNLIKE_SIBLINGS: u32 = 2;

/// The most bytes that are shown on each side of a pair in a long expression.
const CONTEXT: usize = 20;

pub struct Candidate {
    /// What to put in parentheses.
    pub spans: Vec<Span>,
    /// Whether the fault lists it. The other candidates may well not mend the run.
    pub is_listed: bool,
    /// Its pairs, with what stands next to them.
    pub surroundings: Span,
}

/// The readings that settle the dispute, the likeliest first. Then those that regroup more, if something points to them.
pub fn candidates(tree: &Tree, text: &str, fault: &Fault) -> Vec<Candidate> {
    let row = Row::around(tree, text, fault);
    let mut small: Vec<_> = fault.pivots.iter().flat_map(|pivot| row.stretches_around(pivot)).collect();
    small.retain(|span| !fault.readings.iter().any(|reading| reading[..] == [*span]));
    let listed = fault.readings.iter().map(|reading| (reading.clone(), true));
    let judged = |(spans, is_listed): (Vec<Span>, bool)| {
        let surroundings = spans.iter().map(|&span| row.surroundings(span)).reduce(Span::to).unwrap_or(fault.span);
        let look = spans.iter().map(|&span| row.look_of(span)).fold(Look::default(), Look::with);
        (look, Candidate { spans, is_listed, surroundings })
    };
    let all = listed.chain(small.into_iter().map(|span| (vec![span], false))).map(judged);
    let (mut settling, mut others): (Vec<_>, Vec<_>) =
        all.partition(|(look, each)| each.is_listed || !look.parts_an_operand);
    let best_layout = settling.iter().map(|(look, _)| look.against_layout).min().unwrap_or(0);
    others.retain(|(look, _)| look.against_layout < best_layout || look.has_a_sign);
    settling.sort_by_key(|(look, _)| look.cost);
    others.sort_by_key(|(look, _)| look.cost);
    settling.into_iter().chain(others).map(|(_, candidate)| candidate).collect()
}

/// What speaks for and against some new pairs.
#[derive(Clone, Copy, Default)]
struct Look {
    cost: u32,
    /// The share of the cost that is due to blanks and line breaks.
    against_layout: u32,
    /// It takes apart what the levels hold together, and nobody disputes.
    parts_an_operand: bool,
    /// It is written as one thing, or like a pair that stands beside it.
    has_a_sign: bool,
}

impl Look {
    fn with(self, other: Look) -> Look {
        Look {
            cost: self.cost + other.cost,
            against_layout: self.against_layout + other.against_layout,
            parts_an_operand: self.parts_an_operand || other.parts_an_operand,
            has_a_sign: self.has_a_sign || other.has_a_sign,
        }
    }
}

/// An operand, or an operator from its first word to its last.
struct Unit<'a> {
    span: Span,
    operator: Option<&'a Operator>,
}

impl Unit<'_> {
    fn is_open(&self, side: Side) -> bool {
        self.operator.is_some_and(|operator| operator.edge(side).is_open())
    }

    fn infix_operator(&self) -> Option<&Operator> {
        if self.is_open(Side::Left) && self.is_open(Side::Right) { self.operator } else { None }
    }
}

/// How far apart two units are written. Further is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Blanks,
    /// The number is the indentation of the next line. Less of it makes the units further apart.
    LineBreak(Reverse<usize>),
}

struct Row<'r> {
    tree: &'r Tree<'r>,
    text: &'r str,
    fault: &'r Fault<'r>,
    units: Vec<Unit<'r>>,
    /// The gap after each unit but the last.
    gaps: Vec<Gap>,
    /// The names of the operators that are outermost in some pair of the item.
    in_pairs: FxHashSet<&'r str>,
    /// The names of the outer and the inner operator at each pair of the item.
    meetings_in_pairs: FxHashSet<(&'r str, &'r str)>,
    /// The last unit that repeats a name from between a pivot's words, such as a lambda's parameter.
    last_bound_use: Option<usize>,
}

impl<'r> Row<'r> {
    fn around(tree: &'r Tree<'r>, text: &'r str, fault: &'r Fault<'r>) -> Row<'r> {
        let pivot = fault.pivots.first().and_then(|pivot| tree.node_at(pivot.word.start));
        let units = pivot.map_or_else(Vec::new, |pivot| units_around(tree, pivot));
        let gap = |pair: &[Unit]| gap(text.get(pair[0].span.end as usize..pair[1].span.start as usize).unwrap_or(""));
        let gaps = evened_out(&units, units.windows(2).map(gap).collect());
        let contents = tree.bottom_up().filter(|&id| tree.is_pair(id)).filter_map(|id| tree.operator(tree.core(id)));
        let in_pairs = contents.map(|operator| &*operator.name).collect();
        let paired = tree.bottom_up().filter(|&id| tree.is_pair(id)).filter_map(|id| tree.meeting_at(tree.core(id)));
        let meetings_in_pairs = paired.map(|meeting| (&*meeting.outer.name, &*meeting.inner.name)).collect();
        let bound: FxHashSet<_> = match pivot.map(|pivot| tree.words(pivot)) {
            Some([first, second]) => names(&text[first.end as usize..second.start as usize]).collect(),
            _ => FxHashSet::default(),
        };
        // A later lambda may well bind the same names again.
        let keyword = fault.pivots.first().map_or("", |pivot| &text[pivot.word]);
        let uses_one = |written: &str| !written.contains(keyword) && names(written).any(|name| bound.contains(name));
        let last_bound_use = units.iter().rposition(|unit| !bound.is_empty() && uses_one(&text[unit.span]));
        Row { tree, text, fault, units, gaps, in_pairs, meetings_in_pairs, last_bound_use }
    }

    /// A pair starts with a prefix operator that is its pivot, and ends with a postfix one.
    fn stretches_around(&self, pivot: &Pivot) -> Vec<Span> {
        let Some(at) = self.units.iter().position(|unit| unit.span.covers(pivot.word)) else { return Vec::new() };
        let ends = |side: Side, units: &mut dyn Iterator<Item = &Unit>| -> Vec<Span> {
            let reach = if self.units[at].is_open(side) { limits::SMALL_PAIR_REACH } else { 1 };
            let near = units.take(reach).take_while(|unit| pivot.within.covers(unit.span));
            near.filter(|unit| !unit.is_open(side)).map(|unit| unit.span).collect()
        };
        let firsts = ends(Side::Left, &mut self.units[..=at].iter().rev());
        let lasts = ends(Side::Right, &mut self.units[at..].iter());
        firsts.iter().flat_map(|first| lasts.iter().map(|&last| first.to(last))).collect()
    }

    /// The places of the units in a span, if there are any.
    fn units_in(&self, span: Span) -> Option<RangeInclusive<usize>> {
        let first = self.units.partition_point(|unit| unit.span.start < span.start);
        let last = self.units.partition_point(|unit| unit.span.end <= span.end).checked_sub(1)?;
        (first <= last).then_some(first..=last)
    }

    fn surroundings(&self, span: Span) -> Span {
        let Some(held) = self.units_in(span) else { return span.to(self.fault.span) };
        let before = self.units[..*held.start()].iter().rev().take(2).find(|unit| !unit.is_open(Side::Left));
        let after = self.units[held.end() + 1..].iter().take(2).find(|unit| !unit.is_open(Side::Right));
        let neighbours = before.into_iter().chain(after).map(|unit| unit.span);
        neighbours.filter(|&each| span.to(each).len() <= span.len() + CONTEXT).fold(span, Span::to)
    }

    fn look_of(&self, span: Span) -> Look {
        let Some(held) = self.units_in(span) else { return Look { cost: EACH_PAIR, ..Look::default() } };
        let first = *held.start();
        let last = *held.end();
        let pivot = self.fault.pivots.iter().find(|pivot| span.covers(pivot.word));
        let own_unit =
            pivot.and_then(|pivot| self.units[held.clone()].iter().find(|unit| unit.span.covers(pivot.word)));
        let own = own_unit.and_then(|unit| unit.operator);
        let widest = self.gaps[first..last].iter().copied().max().unwrap_or(Gap::None);
        let before = first.checked_sub(1).map(|at| self.look_of_end(Side::Left, at, own, widest));
        let after = (last + 1 < self.units.len()).then(|| self.look_of_end(Side::Right, last + 1, own, widest));
        let has_sibling = own.is_some_and(|own| self.in_pairs.contains(&*own.name));
        let starts_item = self.tree.root.is_some_and(|root| self.tree.span(root).start == span.start);
        let takes_head = starts_item && self.units[held.clone()].iter().any(|unit| is_punctuation(unit.operator));
        let cost = EACH_PAIR
            + if takes_head { TAKES_THE_HEAD } else { 0 }
            + held.clone().count() as u32
            + if self.last_bound_use.is_some_and(|at| at > last) { STRANDS_A_NAME } else { 0 }
            + if has_sibling { 0 } else { UNLIKE_SIBLINGS };
        let has_a_sign = self.is_set_apart(&held, widest) || self.is_like_a_sibling(&held, own);
        // In `p :- a = b = c, d` nobody disputes where the goals end.
        let is_about_goals =
            self.fault.between.is_none_or(|uses| uses.iter().any(|it| is_punctuation(Some(it.operator))));
        let holds_a_goal = !is_about_goals && self.units[held.clone()].iter().any(|unit| is_punctuation(unit.operator));
        let parts_an_operand = holds_a_goal || own_unit.is_some_and(|own| self.holds_a_looser_operator(&held, own));
        let has_a_sign = has_a_sign && !takes_head;
        before.into_iter().chain(after).fold(Look { cost, has_a_sign, parts_an_operand, against_layout: 0 }, Look::with)
    }

    /// As in `a < (b == c && d)`, where nobody disputes that `&&` comes last.
    fn holds_a_looser_operator(&self, held: &RangeInclusive<usize>, own: &Unit) -> bool {
        let Some(disputed) = own.infix_operator() else { return false };
        let is_looser = |unit: &Unit| match unit.infix_operator() {
            Some(other) if unit.span < own.span => self.tree.table.meet(other, disputed).taker == Some(Side::Right),
            Some(other) => self.tree.table.meet(disputed, other).taker == Some(Side::Left),
            None => false,
        };
        let mut others =
            self.units[held.clone()].iter().filter(|unit| unit.span != own.span && !self.is_at_fault(unit));
        self.fault.between.is_some() && others.any(is_looser)
    }

    /// Whether wider gaps stand at both ends than any inside, as around a proof step on a line of its own.
    fn is_set_apart(&self, held: &RangeInclusive<usize>, widest_inside: Gap) -> bool {
        let is_wider = |gaps: &[Gap]| gaps.is_empty() || gaps.iter().any(|&gap| gap > widest_inside);
        let before = &self.gaps[held.start().saturating_sub(2)..*held.start()];
        let after = &self.gaps[*held.end()..self.gaps.len().min(held.end() + 2)];
        is_wider(before) && is_wider(after)
    }

    /// Whether it is one operator between two others of one kind, as a tuple is in a list, and the item has such a pair.
    fn is_like_a_sibling(&self, held: &RangeInclusive<usize>, own: Option<&Operator>) -> bool {
        let Some(own) = own else { return false };
        let neighbours = [held.start().checked_sub(1), Some(held.end() + 1)];
        let mut outer = neighbours.into_iter().flatten().filter_map(|at| self.units.get(at)?.operator);
        let is_alone = self.units[held.clone()].iter().filter(|unit| unit.is_open(Side::Left)).count() <= 1;
        is_alone && outer.any(|outer| self.meetings_in_pairs.contains(&(&*outer.name, &*own.name)))
    }

    /// How it looks to end a pair around the operator `own` next to the unit at `neighbour`, which is on `side` of it.
    fn look_of_end(&self, side: Side, neighbour: usize, own: Option<&Operator>, widest_inside: Gap) -> Look {
        let unit = &self.units[neighbour];
        let joint = if unit.is_open(side.opposite()) { unit.operator } else { None };
        let near = self.gaps[if side == Side::Left { neighbour } else { neighbour - 1 }];
        let far = if side == Side::Left { neighbour.checked_sub(1) } else { Some(neighbour) };
        // A comma has its blank on one side only, and so has an operator that ends a line.
        let outside = match far.and_then(|at| self.gaps.get(at)) {
            Some(&far) if joint.is_some() => near.max(far),
            _ => near,
        };
        let spacing = match widest_inside {
            Gap::LineBreak(_) if side == Side::Right && widest_inside >= outside => AGAINST_LINES,
            _ if widest_inside <= outside => 0,
            Gap::LineBreak(_) => STARTS_MID_LINE,
            _ => AGAINST_SPACING,
        };
        let parts_an_operand = match (joint, own) {
            (None, _) => !self.is_about_an_argument(),
            // A clause or a conjunction in a pair is most often an operand, as in `X = (a :- b)`.
            _ if is_punctuation(joint) || is_punctuation(own) || self.is_at_fault(unit) => false,
            // `map (\x -> f) $ x` is rare beside `map (\x -> f $ x) xs`.
            _ if self.fault.between.is_none() => true,
            (Some(joint), Some(own)) if side == Side::Left => self.tree.table.meet(joint, own).taker == Some(side),
            (Some(joint), Some(own)) => self.tree.table.meet(own, joint).taker == Some(side),
            (Some(_), None) => false,
        };
        let cost = spacing + if parts_an_operand { PARTS_AN_OPERAND } else { 0 };
        // How far a lambda reaches is the very dispute.
        let parts_an_operand = parts_an_operand && self.fault.between.is_some();
        Look { cost, against_layout: spacing, parts_an_operand, has_a_sign: false }
    }

    fn is_at_fault(&self, unit: &Unit) -> bool {
        self.fault.between.iter().flatten().any(|each| !each.span.is_empty() && unit.span.covers(each.span))
    }

    /// Whether the fault is like that of `f ¬ x y`, where the pair can be expected to end between two operands.
    fn is_about_an_argument(&self) -> bool {
        self.fault.between.is_none_or(|uses| uses.iter().any(|each| self.text[each.span].is_empty()))
    }
}

/// The units of all the applications that are joined to one by their outer operands.
fn units_around<'a>(tree: &Tree<'a>, inner: NodeId) -> Vec<Unit<'a>> {
    let holder = |&id: &NodeId| tree.parent(id).filter(|&parent| tree.outer_operands(parent).any(|each| each == id));
    let mut pending = Vec::from_iter(std::iter::successors(Some(inner), holder).last());
    let mut units = Vec::new();
    while let Some(id) = pending.pop() {
        pending.extend(tree.outer_operands(id));
        let operator = tree.operator(id);
        // What is closed on a side may reach beyond its words, as `do` does with its block.
        let end = |side, word: Option<&Span>| match tree.outer_operand(id, side) {
            Some(_) => word.copied(),
            None => Some(tree.span(id)),
        };
        let first = end(Side::Left, tree.words(id).first());
        let last = end(Side::Right, tree.words(id).last());
        units.extend(first.zip(last).map(|(first, last)| Unit { span: Span { end: last.end, ..first }, operator }));
    }
    units.sort_by_key(|unit| unit.span);
    units
}

/// A blank on one side of an operator alone says nothing: it may be where a parenthesis was deleted.
fn evened_out(units: &[Unit], mut gaps: Vec<Gap>) -> Vec<Gap> {
    for (after, unit) in units.iter().enumerate().take(gaps.len()).skip(1) {
        let before = after - 1;
        if !unit.is_open(Side::Left) || !unit.is_open(Side::Right) {
            continue;
        }
        match (gaps[before], gaps[after]) {
            (Gap::Blanks, Gap::None) => gaps[before] = Gap::None,
            (Gap::None, Gap::Blanks) if !is_punctuation(unit.operator) => gaps[after] = Gap::None,
            _ => {}
        }
    }
    gaps
}

fn is_punctuation(operator: Option<&Operator>) -> bool {
    operator.is_some_and(|operator| operator.role == Role::Punctuation)
}

fn gap(between: &str) -> Gap {
    match between.rsplit_once('\n') {
        Some((_, indentation)) => Gap::LineBreak(Reverse(indentation.len())),
        None if between.is_empty() => Gap::None,
        None => Gap::Blanks,
    }
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '\''))
        .filter(|name| name.starts_with(char::is_lowercase))
}
