//! A pattern that lacks its pair: in `f x ∷ xs = …` the constructor is outermost, and so nothing is defined.

use super::Walker;
use super::patterns::Place;
use crate::engine::{Fault, NodeId, Role, Side};
use crate::languages::agda::names::entity::Sort;
use crate::text::Span;

impl<'a> Walker<'_, 'a> {
    /// The fault of a left-hand side that was grouped as `root`. A lambda's clause has an empty `head` for its function.
    pub fn bare_pattern(&self, root: NodeId, head: Option<Span>, place: Place) -> Option<Fault<'a>> {
        let tree = &self.tree;
        let outer = tree.operator(root).filter(|outer| outer.role == Role::Declared)?;
        let call = self.operand_at_end(root, Side::Left).filter(|&call| self.is_application(call))?;
        let function = tree.span(self.applied(call));
        let subject = match place.defined() {
            Some(defined) if place.defines(&self.text[function]) => format!("defines `{}`", defined.name),
            None if head == Some(function) => "lists the arguments of a `λ`".to_owned(),
            _ => return None,
        };
        let is_copattern = self.env.is_of_sort(&outer.name, Sort::Field);
        if is_copattern || self.may_head_clause(root, place) || tree.is_in_doubt(root) || !tree.faults.is_empty() {
            return None;
        }
        let message = format!("this clause {subject}, but `{}` is its outermost operator", outer.name);
        Some(Fault::missing_pair(self.widest_pattern(root, call), tree.words(root).first().copied(), message))
    }

    /// The first or the last operand that is not itself a declared operator with its operands.
    fn operand_at_end(&self, root: NodeId, side: Side) -> Option<NodeId> {
        let is_declared = |id: &NodeId| self.tree.operator(*id).is_some_and(|operator| operator.role == Role::Declared);
        std::iter::successors(Some(root), |&id| self.tree.outer_operand(id, side)).find(|id| !is_declared(id))
    }

    /// The most that the missing pair may hold. Only a constructor takes arguments, so it is
    /// `x ∷ xs` in `f a x ∷ xs b`, and `suc x ∷ xs` in `f a suc x ∷ xs`.
    fn widest_pattern(&self, root: NodeId, call: NodeId) -> Span {
        let tree = &self.tree;
        let is_constructor = |id: &NodeId| self.env.is_of_sort(&self.text[tree.span(*id)], Sort::Constructor);
        let calls = std::iter::successors(Some(call), |&id| tree.outer_operand(id, Side::Left));
        let arguments = calls.filter_map(|id| tree.outer_operand(id, Side::Right));
        let first = arguments.filter(is_constructor).last().unwrap_or(tree.children(call)[1]);
        let spine = std::iter::successors(self.operand_at_end(root, Side::Right), |&id| {
            if self.is_application(id) { tree.outer_operand(id, Side::Left) } else { None }
        });
        let last = spine.last().filter(|id| !is_constructor(id)).unwrap_or(root);
        tree.span(first).to(tree.span(last))
    }
}
