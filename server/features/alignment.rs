//! Keeps text in its column when pairs before it go, if it was lined up with a neighbouring line.

use rustc_hash::FxHashSet;

use crate::engine::Tree;
use crate::text::{Edit, Span, line_end, line_start, next_line, spans_lines};
use crate::workspace::{Document, Piece};

/// A stretch of a line without blanks.
struct Word<'t> {
    text: &'t str,
    /// In bytes from the start of the line.
    offset: usize,
    column: usize,
    /// The spaces just before it.
    gap: usize,
}

/// The insertions of spaces that go with `edits`, which are in order and at offsets of the piece.
pub fn padding(document: &Document, piece: &Piece, tree: &Tree, edits: &[Edit]) -> Vec<Edit> {
    let (text, boundaries, mut pads) = (&*piece.text, token_boundaries(tree), Vec::new());
    let before = piece.start.checked_sub(1).and_then(|offset| document.piece_at(offset));
    let after = document.piece_at(piece.span().end).filter(|next| next.start > piece.start);
    let on_one_line = |a: &Edit, b: &Edit| !spans_lines(&text[a.span.end as usize..b.span.start as usize]);
    for group in edits.chunk_by(on_one_line) {
        if group.iter().any(|edit| spans_lines(&text[edit.span])) {
            continue;
        }
        let start = line_start(text, group[0].span.start as usize);
        let above = if start > 0 { &text[..start] } else { before.as_ref().map_or("", |piece| &piece.text) };
        let below = match &text[next_line(text, start)..] {
            "" => after.as_ref().map_or("", |piece| &piece.text),
            rest => rest,
        };
        let neighbours = [words(last_line(above)), words(first_line(below))];
        let (mut pending, mut lost) = (group.iter().peekable(), 0);
        for word in words(first_line(&text[start..])) {
            let at = start + word.offset;
            while let Some(edit) = pending.next_if(|edit| (edit.span.start as usize) < at) {
                lost += text[edit.span].chars().count() as isize - edit.text.chars().count() as isize;
            }
            // A gap that touches a token is in no string or comment.
            let is_free = word.gap > 0 && [at - word.gap, at].iter().any(|end| boundaries.contains(end));
            let last_begun = group[..group.len() - pending.len()].last();
            let is_cut = last_begun.is_some_and(|edit| edit.span.end as usize > at - word.gap);
            if lost > 0 && is_free && !is_cut && neighbours.iter().any(|line| lines_up(&word, line)) {
                pads.push(Edit { span: Span::empty_at(at as u32), text: " ".repeat(lost as usize) });
                lost = 0;
            }
        }
    }
    pads
}

fn token_boundaries(tree: &Tree) -> FxHashSet<usize> {
    let spans = tree.preorder().flat_map(|id| tree.words(id).iter().copied().chain([tree.span(id)]));
    spans.flat_map(|span| [span.start as usize, span.end as usize]).collect()
}

/// Whether a word shares its column with one of `line` on purpose. Equal names often do by chance.
fn lines_up(word: &Word, line: &[Word]) -> bool {
    line.binary_search_by_key(&word.column, |other| other.column).is_ok_and(|index| {
        let other = &line[index];
        word.gap > 1 || other.gap > 1 || other.text == word.text && !word.text.contains(char::is_alphanumeric)
    })
}

fn words(line: &str) -> Vec<Word<'_>> {
    let (mut words, mut offset, mut column, mut gap) = (Vec::new(), 0, 0, 0);
    for text in line.split(' ') {
        if !text.is_empty() {
            words.push(Word { text, offset, column, gap });
            gap = 0;
        }
        (offset, column, gap) = (offset + text.len() + 1, column + text.chars().count() + 1, gap + 1);
    }
    words
}

fn first_line(text: &str) -> &str {
    text[..line_end(text, 0)].trim_end()
}

fn last_line(text: &str) -> &str {
    let text = text.strip_suffix('\n').unwrap_or(text);
    let text = text.strip_suffix('\r').unwrap_or(text);
    &text[line_start(text, text.len())..]
}
