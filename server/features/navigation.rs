//! Moving along the tree, and between an operator's declaration and its uses.

use super::symbols::symbols;
use crate::describe::Declaration;
use crate::engine::{NodeId, Tree};
use crate::text::Span;
use crate::workspace::{Analysis, Piece};

/// The nodes around an offset, from the inside out.
pub fn enclosing_spans(analysis: &Analysis, offset: u32) -> Vec<Span> {
    let Some(piece) = analysis.document.piece_at(offset) else { return Vec::new() };
    let local = offset.saturating_sub(piece.start);
    let mut spans: Vec<_> = analysis.with_tree(piece.item(), |tree| {
        let node = tree.node_at(local).or_else(|| tree.node_at(local.checked_sub(1)?));
        let chain = node.into_iter().flat_map(|id| std::iter::once(id).chain(tree.ancestors(id)));
        chain.map(|id| tree.span(id).shifted(piece.start)).collect()
    });
    spans.dedup();
    spans
}

/// Reads the application that has a word at, or just before, an offset.
fn with_word_at<T>(
    analysis: &Analysis,
    offset: u32,
    read: impl FnOnce(&Piece, &Tree, NodeId) -> Option<T>,
) -> Option<T> {
    let piece = analysis.document.piece_at(offset)?;
    let local = offset.checked_sub(piece.start)?;
    analysis.with_tree(piece.item(), |tree| {
        let on_word = |at| tree.node_at(at).filter(|&id| tree.words(id).iter().any(|word| word.contains(at)));
        let id = on_word(local).or_else(|| on_word(local.checked_sub(1)?))?;
        if tree.applies_declared(id) { read(&piece, tree, id) } else { None }
    })
}

/// Every word of the application that has one at an offset.
pub fn words_at(analysis: &Analysis, offset: u32) -> Vec<Span> {
    let words =
        |piece: &Piece, tree: &Tree, id| Some(tree.words(id).iter().map(|word| word.shifted(piece.start)).collect());
    with_word_at(analysis, offset, words).unwrap_or_default()
}

/// The operator that is used or declared at an offset.
pub fn declaration_at(analysis: &Analysis, offset: u32) -> Option<Declaration> {
    let used = with_word_at(analysis, offset, |piece, tree, id| {
        Some(Declaration::of(analysis, piece.start, tree.operator(id)?))
    });
    used.or_else(|| {
        symbols(analysis).into_iter().find(|(span, _)| span.touches(Span::empty_at(offset))).map(|(_, found)| found)
    })
}

/// The first word of each use of an operator in a document.
pub fn uses(analysis: &Analysis, wanted: &Declaration) -> Vec<Span> {
    // A renamed operator has another name, but the same declaration.
    let is_wanted =
        |found: &Declaration| if wanted.place.is_some() { found.place == wanted.place } else { found == wanted };
    let mut spans = Vec::new();
    for piece in analysis.document.pieces_in(Span::EVERYTHING) {
        analysis.with_tree(piece.item(), |tree| {
            let all =
                tree.preorder().filter_map(|id| tree.use_at(id)).filter(|each| *each.operator.fixity == wanted.fixity);
            let own = all.filter(|each| is_wanted(&Declaration::of(analysis, piece.start, each.operator)));
            spans.extend(own.map(|each| each.span.shifted(piece.start)));
        });
    }
    spans.sort();
    spans
}
