//! Reads unfinished code in a hole, such as Agda's `{! m + n !}`, as if the hole were a pair of parentheses.

use crate::text::Span;
use crate::workspace::{Analysis, Piece};

/// The item at an offset. No edit may be made from it, since its text may not be the document's.
pub fn piece_for_reading<'d>(analysis: &Analysis<'d>, offset: u32) -> Option<Piece<'d>> {
    let piece = analysis.document.piece_at(offset)?;
    Some(with_holes_opened(analysis, piece, Span::empty_at(offset)))
}

/// Opens the holes that touch a range of the document. Every offset stays as it is.
pub fn with_holes_opened<'d>(analysis: &Analysis, piece: Piece<'d>, range: Span) -> Piece<'d> {
    let Some([open, close]) = analysis.document.language.profile().hole_marks else { return piece };
    if !piece.text.contains(open) {
        return piece;
    }
    let mut text = piece.text.to_string();
    for token in analysis.tokens(piece.item()) {
        let content = piece.text[token].strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
        if let Some(content) = content
            && !content.trim().is_empty()
            && token.shifted(piece.start).touches(range)
        {
            text.replace_range(token.range(), &format!("{:<2$}{content}{:>3$}", "(", ")", open.len(), close.len()));
        }
    }
    piece.into_text(text)
}
