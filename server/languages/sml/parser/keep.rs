//! The pairs that stay although the table does not need them: in every style, or by convention.

use super::Parser;
use super::readings::{Sort, Standing};
use super::syntax::SYNTAX;
use crate::engine::{Flag, Mark, NodeId};
use crate::languages::sml::lexer::SmlKind;
use crate::syntax::Nodes;

impl Parser<'_, '_> {
    pub(super) fn keep_pair_of_match(&mut self, id: NodeId) {
        if [&SYNTAX.case, &SYNTAX.function, &SYNTAX.handle].into_iter().any(|form| self.tree.is_of(id, form)) {
            self.tree.flag_pair(id, Flag::Conventional);
        }
    }

    pub(super) fn keep_in_chain_of_logic(&mut self, mark: Mark) {
        // Some compilers nest a chain to the left and some to the right, so a pair in one stays.
        for id in self.tree.built_since(mark) {
            let Some(operator) = self.tree.operator(id) else { continue };
            for operand in Nodes::from_slice(self.tree.children(id)) {
                if self.tree.is_of(operand, operator) {
                    self.tree.flag_pair(operand, Flag::Pinned);
                }
            }
        }
    }

    /// The standard has only a name there, so compilers differ on `(x : t) as p`.
    pub(super) fn keep_before_as(&mut self, name: NodeId) {
        self.tree.flag_pair(name, Flag::Pinned);
    }

    /// `(a b) c` is no pattern, while `a b c` would be one, with `b` infix. `id` has just been read.
    pub(super) fn keep_around_applied_pattern(&mut self, id: NodeId) {
        if self.next_in_run(self.at, Sort::Pattern).is_some_and(|next| !matches!(next, Standing::Infix(_))) {
            self.tree.flag_pair(id, Flag::Pinned);
        }
    }

    pub(super) fn keep_around_infix_head(&mut self, id: NodeId) {
        // Even with no more arguments, Poly/ML's tree is another without the pair.
        self.tree.set(id, Flag::Pinned);
    }

    /// `(x : int)` and `(op +)`, where the pair opened at `start` and has just closed.
    pub(super) fn keep_around_atom(&mut self, id: NodeId, start: usize, sort: Sort) {
        let content = self.tree.children(id)[0];
        let is_annotated_pattern = sort == Sort::Pattern && self.tree.is_of(content, &SYNTAX.annotation);
        if is_annotated_pattern || self.tokens[start + 1].kind == SmlKind::Op && start + 4 == self.at {
            self.tree.set(id, Flag::Conventional);
        }
    }

    pub(super) fn keep_around_type(&mut self, id: NodeId, content: NodeId) {
        if self.tree.is_of(content, &SYNTAX.product) || self.tree.is_of(content, &SYNTAX.arrow) {
            self.tree.set(id, Flag::Conventional);
        }
    }
}
