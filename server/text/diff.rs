//! Cuts two texts into words or lines, and finds which of those are the same.

use std::ops::Range;
use std::time::Instant;

use similar::{Algorithm, DiffTag};

use super::{Span, skip_while};

pub fn word_end(text: &str, at: usize) -> usize {
    skip_while(text, at, char::is_alphanumeric).max(text.ceil_char_boundary(at + 1))
}

pub fn cut(text: &str, span: Span, end_of: impl Fn(&str, usize) -> usize) -> Vec<Span> {
    let next = |at: u32| (at < span.end).then(|| Span::new(at as usize, end_of(text, at as usize)));
    std::iter::successors(next(span.start), |last| next(last.end)).collect()
}

pub fn extent(spans: &[Span]) -> Span {
    spans.first().zip(spans.last()).map_or(Span::default(), |(first, last)| first.to(*last))
}

/// Each hunk: whether it is the same in both, and its pieces in each.
pub fn diff(old: (&str, &[Span]), new: (&str, &[Span]), deadline: Instant) -> Vec<(bool, Range<usize>, Range<usize>)> {
    let [old, new] = [old, new].map(|(text, spans)| spans.iter().map(|&span| &text[span]).collect::<Vec<_>>());
    let hunks = similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(deadline));
    hunks.iter().map(|hunk| (hunk.tag() == DiffTag::Equal, hunk.old_range(), hunk.new_range())).collect()
}
