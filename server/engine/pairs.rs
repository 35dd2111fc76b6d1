//! Decides which nodes of a tree need parentheses.
//!
//! An operand is safe when every operator along its facing edge wins against the neighbour. Each
//! node lies on one left edge and one right edge, so the whole tree takes linear time.

use super::{Edge, Kind, NodeId, Operator, Part, ShiftRule, Side, Tree, Use};

/// Whether a node can be in parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Offer {
    /// It has no pair and cannot get one.
    None,
    /// It has no pair, and gets one as a last resort.
    New,
    /// It has a pair that goes unless it is needed.
    Spare,
    /// It has a pair that stays.
    Kept,
}

/// The `Spare` and `New` nodes that need their pair, as few as can be. If either of two pairs would do,
/// as in `(a * (not b)) + c`, the inner one is chosen.
///
/// `offer` is asked about applications only.
pub fn place_pairs(tree: &Tree, offer: impl Fn(NodeId) -> Offer) -> Vec<NodeId> {
    let mut offers = vec![Offer::None; tree.size()];
    let order: Vec<_> = tree.preorder().collect();
    for &id in order.iter().filter(|&&id| tree.operator(id).is_some()) {
        offers[id.index()] = offer(id);
    }
    // An outer pair is marked here when it also settles a second contest, which the inner one could not.
    let mut shields_twice = vec![false; tree.size()];
    let mut placed = Vec::new();
    for &id in order.iter().rev() {
        for_each_contest(tree, id, |contest| {
            let Some(path) = contest.path_to_loser(tree) else { return };
            if let Some(shield) = path.iter().find(|id| offers[id.index()] == Offer::Kept) {
                shields_twice[shield.index()] = true;
                return;
            }
            for wanted in [Offer::Spare, Offer::New] {
                let mut usable = path.iter().copied().filter(|id| offers[id.index()] == wanted);
                // The outer pair covers more, so it may save another one further up.
                if let Some(outer) = usable.next() {
                    placed.push((outer, usable.next_back().unwrap_or(outer)));
                    offers[outer.index()] = Offer::Kept;
                    break;
                }
            }
        });
    }
    placed.into_iter().rev().map(|(outer, inner)| if shields_twice[outer.index()] { outer } else { inner }).collect()
}

/// The first two operators in the text that need a pair between them and have none.
pub(super) fn first_conflict<'a>(tree: &Tree<'a>) -> Option<[Use<'a>; 2]> {
    let mut conflicts = Vec::new();
    for id in tree.preorder() {
        for_each_contest(tree, id, |contest| {
            let path = contest.path_to_loser(tree).unwrap_or_default();
            if !path.iter().any(|&id| tree.has_pair(id))
                && let Some(x) = tree.use_at(id)
                && let Some(y) = path.last().and_then(|&loser| tree.use_at(loser))
            {
                conflicts.push(if x.span <= y.span { [x, y] } else { [y, x] });
            }
        });
    }
    conflicts.into_iter().min_by_key(|[x, y]| (y.span, std::cmp::Reverse(x.span)))
}

/// An operand, and what stands on one side of it.
struct Contest<'a> {
    operand: NodeId,
    /// The side of the operand that faces the neighbour.
    facing: Side,
    /// This is `None` where a later word of the operator that holds the operand stands there.
    neighbour: Option<&'a Operator>,
}

fn for_each_contest<'a>(tree: &Tree<'a>, id: NodeId, mut visit: impl FnMut(Contest<'a>)) {
    let children = tree.children(id);
    match tree.kind(id) {
        Kind::Apply(operator) => {
            for (index, &operand) in children.iter().enumerate() {
                let (facing, neighbour) = match index {
                    0 if operator.left.is_open() => (Side::Right, Some(operator)),
                    _ if operator.right.is_open() && index + 1 == children.len() => (Side::Left, Some(operator)),
                    _ => (Side::Right, None),
                };
                visit(Contest { operand, facing, neighbour });
            }
            for shift_rule in &operator.shift_rules {
                if let ShiftRule::HoleAfter { part, rule } = shift_rule {
                    let holes_before = operator.parts[..*part].iter().filter(|part| **part == Part::Hole).count();
                    let operand = children[if operator.left.is_open() { holes_before + 1 } else { holes_before }];
                    visit(Contest { operand, facing: Side::Left, neighbour: Some(rule) });
                }
            }
        }
        Kind::Fence(operator) => {
            for facing in [Side::Left, Side::Right] {
                if operator.edge(facing.opposite()).is_open() {
                    visit(Contest { operand: children[0], facing, neighbour: Some(operator) });
                }
            }
        }
        _ => {}
    }
}

impl Contest<'_> {
    /// The nodes down the facing edge as far as the first that would lose to the neighbour.
    fn path_to_loser(&self, tree: &Tree) -> Option<Vec<NodeId>> {
        let below = |&id: &NodeId| tree.outer_operand(id, self.facing).map(|operand| tree.core(operand));
        let edge = || std::iter::successors(Some(tree.core(self.operand)), below);
        let depth = edge().position(|id| tree.operator(id).is_some_and(|operator| self.defeats(tree, operator)))?;
        Some(edge().take(depth + 1).collect())
    }

    fn defeats(&self, tree: &Tree, operator: &Operator) -> bool {
        match (self.neighbour, self.facing) {
            _ if operator.edge(self.facing) == Edge::Closed => false,
            (None, _) => operator.greedy,
            (Some(next), Side::Right) => !tree.table.meet(operator, next).settles_for(Side::Left),
            (Some(before), Side::Left) => !tree.table.meet(before, operator).settles_for(Side::Right),
        }
    }
}
