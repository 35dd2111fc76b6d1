//! The pairs that stay although the levels do not need them.

use crate::engine::{Flag, Kind, NodeId, Role, Side, Tree};
use crate::languages::rocq::lexer::is_number;
use crate::languages::rocq::operators::COERCION;

pub fn flag_pairs(tree: &mut Tree, text: &str) {
    for pair in tree.bottom_up() {
        if tree.is_pair(pair) && !tree.is_pair(tree.children(pair)[0]) && is_more_than_grouping(tree, text, pair) {
            tree.set(pair, Flag::Pinned);
        }
    }
}

fn is_more_than_grouping(tree: &Tree, text: &str, pair: NodeId) -> bool {
    let Some(holder) = tree.holder(pair) else { return false };
    let content = tree.core(pair);
    let written = &text[tree.span(content)];
    let is_call = |id| tree.operator(id).is_some_and(|operator| operator.role == Role::Application);
    let is_head = is_call(holder) && tree.operand_of(content) == Some((holder, Side::Left));
    // `(f a) b` and `(@f) a`: the pair decides where implicit arguments go.
    is_head && (is_call(content) || written.starts_with('@'))
        // `- 1` is a literal, and `- (1)` applies the notation.
        || is_number(written) && tree.operator(holder).is_some_and(|outer| &*outer.name == "-_")
        // Without it, the words of a term would be those of the custom entry around it.
        || matches!(tree.kind(holder), Kind::Form(COERCION))
}
