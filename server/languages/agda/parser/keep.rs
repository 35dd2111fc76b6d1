//! The pairs that stay although the table does not need them: in every style, or by convention.

use super::Walker;
use super::patterns::Place;
use crate::engine::{Edge, Flag, NodeId, Role, Side};
use crate::languages::agda::lexer::AgdaKind;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::names::entity::Sort;
use crate::syntax::pieces::Pieces;

impl Walker<'_, '_> {
    /// The pairs that the standard library writes although they are not needed.
    pub(super) fn keep_conventions(&mut self, id: NodeId) {
        let Some(outer) = self.tree.operator(id) else { return };
        for operand in [Side::Left, Side::Right].map(|side| self.tree.outer_operand(id, side)).into_iter().flatten() {
            if !self.tree.is_pair(operand) {
                continue;
            }
            let Some(inner) = self.tree.operator(self.tree.core(operand)) else { continue };
            // `(x + y) + z ≡ x + (y + z)` is about its parentheses.
            let is_chain = outer.is_declared()
                && inner.left.is_open()
                && inner.right.is_open()
                && inner.left.strength() == outer.left.strength();
            let is_under_prefix = !outer.left.is_open() && inner.left.is_open() && inner.right.is_open();
            let is_signed = outer.is_declared() && !inner.left.is_open() && inner.right.is_open();
            if inner.greedy || is_chain || is_under_prefix || is_signed {
                self.tree.flag_pair(operand, Flag::Conventional);
            }
        }
    }

    pub(super) fn keep_around_atom(&mut self, pair: NodeId, atom: &Tokens, place: Place) {
        let content = self.tree.children(pair)[0];
        // Without its pair, `(.f)` would be a projection and `({x})` a hidden argument.
        if matches!(
            atom.inside().first_kind(),
            Some(AgdaKind::Dot | AgdaKind::Brace | AgdaKind::Instance | AgdaKind::At)
        ) && self.tree.operator(content).is_none()
        {
            self.tree.set(pair, Flag::Pinned);
        }
        // Beside other patterns, a word of a constructor or field cannot be a variable.
        if let [name] = atom.inside()
            && place.is_pattern()
        {
            let name = &self.text[name.span];
            if self.env.with_word(name).any(|entity| entity.sort.overloads())
                && !self.env.is_of_sort(name, Sort::Constructor)
            {
                self.tree.set(pair, Flag::Pinned);
            }
        }
        if self.tree.operator(content).is_some_and(|operator| &*operator.name == "_,_") {
            self.tree.set(pair, Flag::Conventional);
        }
    }

    /// With --hidden-argument-puns, the patterns `{x}` and `{(x)}` differ.
    pub(super) fn keep_in_hidden_pattern(&mut self, node: NodeId) {
        if self.tree.operator(self.tree.core(node)).is_none() {
            self.tree.flag_pair(node, Flag::Pinned);
        }
    }

    pub(super) fn keep_after_dot_or_at(&mut self, node: NodeId) {
        let core = self.tree.core(node);
        let name = &self.text[self.tree.span(core)];
        // `.(f)` is a dot pattern where `.f` may be a projection.
        let may_project = || self.env.named(name).any(|entity| entity.sort == Sort::Field) || name.contains('.');
        if self.tree.is_pair(node) && (self.tree.operator(core).is_some() || may_project()) {
            self.tree.flag_pair(node, Flag::Pinned);
        }
    }

    /// Idiom brackets lift the outermost application as it is written: `⦇ (h a) u ⦈` lifts `h a`.
    pub(super) fn keep_lifted_head(&mut self, node: NodeId) {
        let is_application =
            |id: &NodeId| self.tree.operator(*id).is_some_and(|operator| operator.role == Role::Application);
        let spine = std::iter::successors(Some(node), |id| is_application(id).then(|| self.tree.children(*id)[0]));
        if let Some(head) = spine.last().filter(|&head| self.tree.operator(self.tree.core(head)).is_some()) {
            self.tree.flag_pair(head, Flag::Pinned);
        }
    }

    /// `record (f r) { … }` takes one atom.
    pub(super) fn keep_around_updated_record(&mut self, node: NodeId) {
        if self.tree.operator(self.tree.core(node)).is_some() {
            self.tree.flag_pair(node, Flag::Pinned);
        }
    }

    pub(super) fn keep_around_result(&mut self, result: NodeId) {
        // `(A → B) → (F A → F B)` says how the function is meant to be used.
        if self.tree.operator(self.tree.core(result)).is_some_and(|inner| inner.greedy) {
            self.tree.flag_pair(result, Flag::Conventional);
        }
    }

    pub(super) fn keep_around_bound_value(&mut self, value: NodeId) {
        // After `←` comes a run: an arrow there would take in the pattern.
        let is_arrow = self
            .tree
            .operator(self.tree.core(value))
            .is_some_and(|operator| operator.left != Edge::Closed && operator.greedy);
        if is_arrow {
            self.tree.flag_pair(value, Flag::Pinned);
        }
    }

    /// Before Agda 2.6.3, `x = …` with no signature declares a name and `(x) = …` does not.
    pub(super) fn keep_around_new_name(&mut self, left: NodeId) {
        self.tree.flag_pair(left, Flag::Pinned);
    }

    /// `(x ∷ xs) ++ ys = …` shows which operator is defined.
    pub(super) fn keep_around_defined_operands(&mut self, head: NodeId) {
        for operand in [Side::Left, Side::Right].map(|side| self.tree.outer_operand(head, side)).into_iter().flatten() {
            if self.tree.operator(self.tree.core(operand)).is_some() {
                self.tree.flag_pair(operand, Flag::Conventional);
            }
        }
    }

    /// The binder of a notation is one atom.
    pub(super) fn keep_around_binder(&mut self, node: NodeId) {
        self.tree.flag_pair(node, Flag::Pinned);
    }
}
