//! Edits that the user asks for at one place.

use super::familiar::Familiarity;
use super::off_regions::OffRegions;
use super::proof::{Patience, Proof};
use super::rewrite::{Change, Rewriter};
use super::style::is_explicit_operand;
use crate::describe::{expression_root, focus_at};
use crate::engine::{NodeId, Role, Tree};
use crate::files::{Style, plain_pattern};
use crate::text::{Edit, Span};
use crate::workspace::{Analysis, Piece};

/// Writes out the parentheses of the operators in a selection, or else of the expression at the cursor.
pub fn write_out(analysis: &Analysis, selection: Span) -> Vec<Edit> {
    let Some(piece) = analysis.document.piece_at(selection.start) else { return Vec::new() };
    let edits = analysis.with_tree(piece.item(), |tree| {
        let local = selection.relative_to(piece.start);
        let operands: Vec<_> = if selection.is_empty() {
            let focus = focus_at(tree, &piece.text, local.start)?;
            let is_on_word = tree.words(focus).iter().any(|word| word.touches(local));
            if tree.has_role(focus, Role::Punctuation) && !is_on_word {
                return None;
            }
            let top = top_of_expression(tree, focus);
            tree.descend(Some(top), |_| true).skip(1).collect()
        } else {
            tree.preorder().filter(|&id| local.covers(tree.span(id))).collect()
        };
        let is_bare = |id| !tree.has_pair(id) && !tree.is_in_doubt(id);
        let mut wanted: Vec<_> =
            operands.into_iter().filter(|&id| is_explicit_operand(tree, id) && is_bare(id)).collect();
        // The next save would delete the others again.
        let familiarity = Familiarity::of(analysis);
        let lasts = |&id: &NodeId| tree.meeting_at(id).is_some_and(|it| familiarity.is_familiar(it) == Some(false));
        if selection.is_empty() && wanted.iter().any(lasts) {
            wanted.retain(lasts);
        }
        let changes: Vec<_> = wanted.into_iter().map(Change::Wrap).collect();
        let proof = Proof::about(analysis, &piece, tree, Patience::WhileTyping);
        Some(Rewriter::new(&proof, &OffRegions::default(), Span::EVERYTHING).proved(&changes))
    });
    edits.unwrap_or_default()
}

/// The patterns of the outer and the inner operator that meet at a pair, unless the project has a rule for them.
pub fn meeting_of_pair(analysis: &Analysis, pair: Span) -> Option<[String; 2]> {
    let piece = analysis.document.piece_at(pair.start)?;
    analysis.with_tree(piece.item(), |tree| {
        let found = tree.preorder().find(|&id| tree.is_pair(id) && tree.span(id).shifted(piece.start) == pair)?;
        let meeting = tree.meeting_at(tree.core(found))?;
        let has_rule = analysis.settings().habit(&meeting.outer.name, &meeting.inner.name).is_some();
        (!has_rule).then(|| [meeting.outer, meeting.inner].map(|operator| plain_pattern(&operator.name)))
    })
}

/// A goal of a clause is an expression of its own.
fn top_of_expression(tree: &Tree, focus: NodeId) -> NodeId {
    let root = expression_root(tree, focus);
    let is_in_expression = |&id: &NodeId| id <= root && !tree.has_role(id, Role::Punctuation);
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
