//! What a new fixity changes besides the trees of a file. No parentheses in the code can keep it, so the user is warned.

use crate::edit::operator_named;
use crate::features::mentions;
use crate::syntax::Item;
use crate::syntax::redeclare::Change;
use crate::text::Span;
use crate::workspace::{Analysis, Piece};

/// The places in the file as it is `before`, in order, each with what happens there.
pub fn side_effects(change: &Change, before: &Analysis, after: &Analysis, is_declaring: bool) -> Vec<(Span, String)> {
    let Some(language) = before.document.language.redeclare() else { return Vec::new() };
    let pieces: Vec<_> = before.document.pieces_in(Span::EVERYTHING).collect();
    let items = items_of(&pieces);
    let mut found = language.side_effects(change, &items, is_declaring);

    let text = before.document.source().text();
    let mut uses = Vec::new();
    for &item in items.iter().filter(|item| item.text.contains(change.word)) {
        for example in language.examples(item) {
            let example = example.shifted(item.anchor);
            uses.extend(mentions(&text[example], change.word).map(|span| span.shifted(example.start)));
        }
    }
    if !uses.is_empty() && sees_a_namesake(before, after, change.word) {
        // Only a qualified name can then be this operator.
        uses.retain(|span| text[..span.start as usize].ends_with('.'));
    }
    found.extend(uses.into_iter().map(|span| (span, "this doctest may regroup, and is not changed".to_owned())));
    found.sort();
    found
}

/// Each has its place in the file as its anchor.
pub fn items_of<'p>(pieces: &'p [Piece]) -> Vec<Item<'p>> {
    pieces.iter().map(|piece| Item::new(&piece.text, piece.item().state, piece.start)).collect()
}

/// Whether the word means an operator in this file whose fixity does not change.
fn sees_a_namesake(before: &Analysis, after: &Analysis, word: &str) -> bool {
    match (operator_named(before, word), operator_named(after, word)) {
        (Some(old), Some(new)) => old.fixity == new.fixity,
        _ => false,
    }
}
