//! Edits that the user asks for at one place.

use super::off_regions::OffRegions;
use super::proof::{Patience, Proof};
use super::rewrite::{Change, Rewriter};
use super::style::is_explicit_operand;
use crate::describe::{expression_root, focus_at};
use crate::engine::{NodeId, Role, Tree};
use crate::files::Style;
use crate::text::{Edit, Span};
use crate::workspace::{Analysis, Piece};

/// Writes out the parentheses of the expression at an offset.
pub fn write_out(analysis: &Analysis, offset: u32) -> Vec<Edit> {
    let Some(piece) = analysis.document.piece_at(offset) else { return Vec::new() };
    let edits = analysis.with_tree(piece.item(), |tree| {
        let focus = focus_at(tree, &piece.text, offset.checked_sub(piece.start)?)?;
        let top = top_of_expression(tree, focus);
        let is_bare = |id| !tree.has_pair(id) && !tree.is_in_doubt(id);
        let inner =
            tree.descend(Some(top), |_| true).skip(1).filter(|&id| is_explicit_operand(tree, id) && is_bare(id));
        let changes: Vec<_> = inner.map(Change::Wrap).collect();
        let proof = Proof::about(analysis, &piece, tree, Patience::WhileTyping);
        Some(Rewriter::new(&proof, &OffRegions::default(), Span::EVERYTHING).proved(&changes))
    });
    edits.unwrap_or_default()
}

/// A goal of a clause is an expression of its own, unless the focus is on the clause's punctuation.
fn top_of_expression(tree: &Tree, focus: NodeId) -> NodeId {
    let root = expression_root(tree, focus);
    let crosses_punctuation = tree.has_role(focus, Role::Punctuation);
    let is_in_expression = |&id: &NodeId| id <= root && (crosses_punctuation || !tree.has_role(id, Role::Punctuation));
    tree.ancestors(focus).take_while(is_in_expression).last().unwrap_or(focus)
}

/// Deletes one pair, if the tree stays the same.
pub fn delete_pair(analysis: &Analysis, pair: Span) -> Vec<Edit> {
    let Some(piece) = analysis.document.piece_at(pair.start) else { return Vec::new() };
    analysis.with_tree(piece.item(), |tree| {
        let found = tree.preorder().find(|&id| tree.is_pair(id) && tree.span(id).shifted(piece.start) == pair);
        let changes = Vec::from_iter(found.map(Change::Delete));
        let proof = Proof::about(analysis, &piece, tree, Patience::WhileTyping);
        Rewriter::new(&proof, &OffRegions::default(), Span::EVERYTHING).proved(&changes)
    })
}

/// Deletes the pairs that a style would, and changes nothing else.
pub fn delete_spare_pairs(analysis: &Analysis, style: Style) -> Vec<Edit> {
    let off_regions = OffRegions::of(analysis);
    let of_piece = |piece: Piece| {
        analysis.with_tree(piece.item(), |tree| {
            let proof = Proof::about(analysis, &piece, tree, Patience::OnRequest);
            Rewriter::new(&proof, &off_regions, Span::EVERYTHING).without_spare_pairs(style)
        })
    };
    analysis.document.pieces_in(Span::EVERYTHING).flat_map(of_piece).collect()
}
