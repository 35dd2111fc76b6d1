//! The parentheses that are implied but not written.

use super::fences::Fences;
use super::proof::{Patience, Proof};
use super::rewrite::{Change, Rewriter, is_explicit_operand};
use super::with_tree;
use crate::engine::{NodeId, Role, Tree};
use crate::files::Hints;
use crate::text::{Edit, Span};
use crate::workspace::Analysis;

pub struct ImplicitPair {
    pub span: Span,
    /// Writes the pair. Empty where that would change the parse.
    pub edits: Vec<Edit>,
}

/// Outer pairs come first.
pub fn implicit_pairs(analysis: &Analysis, range: Span, hints: Hints) -> Vec<ImplicitPair> {
    let (mut found, unfenced) = (Vec::new(), Fences::default());
    for piece in analysis.document.pieces_in(range).filter(|_| hints != Hints::None) {
        with_tree(analysis, piece.item(), |tree| {
            let proof = Proof::about(analysis, &piece, tree, Patience::WhileTyping);
            let rewriter = Rewriter::new(&proof, &unfenced, Span::EVERYTHING);
            // In a tree with an error, the grouping is only one of several.
            for id in tree.preorder().filter(|&id| tree.is_sound() && is_hinted(tree, id, hints)) {
                let span = tree.span(id).shifted(piece.start);
                if span.touches(range) {
                    found.push(ImplicitPair { span, edits: rewriter.proved(&[Change::Wrap(id)]) });
                }
            }
        });
    }
    found
}

fn is_hinted(tree: &Tree, id: NodeId, hints: Hints) -> bool {
    let Some((parent, inner)) = tree.parent(id).zip(tree.operator(id)) else { return false };
    let Some(outer) = tree.operator(parent) else { return false };
    is_explicit_operand(tree, id)
        && (inner.left.is_open() || inner.right.is_open())
        && [inner, outer].iter().all(|operator| operator.role != Role::Punctuation)
        && [id, parent].iter().all(|&id| !tree.is_in_doubt(id))
        && (hints == Hints::All || inner.name != outer.name)
}
