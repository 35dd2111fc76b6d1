//! Two operators of which one holds the other as an outer operand.

use super::{NodeId, Operator, Role, Side, Tree};

/// In `a + b * c`, `*` is the inner operator, on the right side of `+`.
#[derive(Clone, Copy, Debug)]
pub struct Meeting<'a> {
    pub outer: &'a Operator,
    pub side: Side,
    pub inner: &'a Operator,
}

impl Meeting<'_> {
    /// Whether users think of both as operators, and not as parts of the fixed grammar.
    pub fn is_declared(&self) -> bool {
        self.outer.is_declared() && self.inner.is_declared()
    }

    /// Whether one operator meets itself, as in `a - b - c`.
    pub fn is_chain(&self) -> bool {
        self.outer.name == self.inner.name
    }
}

impl<'a> Tree<'a> {
    /// The application that has a node, inside any pairs, as an outer operand, and on which side.
    pub fn operand_of(&self, id: NodeId) -> Option<(NodeId, Side)> {
        let holder = self.holder(id)?;
        let holds =
            |side| self.outer_operand(holder, side).is_some_and(|operand| self.span(operand).covers(self.span(id)));
        [Side::Left, Side::Right].into_iter().find(|&side| holds(side)).map(|side| (holder, side))
    }

    /// The meeting in which a node is the inner application. A call, and an operator that is closed
    /// on both sides, meet nothing.
    pub fn meeting_at(&self, id: NodeId) -> Option<Meeting<'a>> {
        let competes = |operator: &&Operator| operator.role != Role::Application && operator.is_open();
        let inner = self.operator(id).filter(competes)?;
        let (holder, side) = self.operand_of(id)?;
        Some(Meeting { outer: self.operator(holder).filter(competes)?, side, inner })
    }
}
