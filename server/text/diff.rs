//! Cuts two texts into words or lines, and finds which of those are the same.

use std::ops::Range;

use similar::{Algorithm, DiffTag};

use super::{BYTE_ORDER_MARK, Deadline, Span, line_end, next_line, skip_while};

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
pub fn diff(old: (&str, &[Span]), new: (&str, &[Span]), deadline: Deadline) -> Vec<(bool, Range<usize>, Range<usize>)> {
    let [old, new] = [old, new].map(|(text, spans)| spans.iter().map(|&span| &text[span]).collect::<Vec<_>>());
    let hunks = similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline.0);
    hunks.iter().map(|hunk| (hunk.tag() == DiffTag::Equal, hunk.old_range(), hunk.new_range())).collect()
}

/// The stretches of whole lines in `new` that `old` lacks, without their last line break. Line ends do not count.
pub fn changed_lines(old: &str, new: &str, deadline: Deadline) -> Vec<Span> {
    let [old_lines, new_lines] = [old, new].map(|text| {
        let start = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let lines = cut(text, Span::new(start, text.len()), next_line).into_iter();
        lines.map(|line| Span { end: line_end(text, line.start as usize) as u32, ..line }).collect::<Vec<_>>()
    });
    let hunks = diff((old, &old_lines), (new, &new_lines), deadline).into_iter();
    let changed = hunks.filter(|(is_same, _, lines)| !is_same && !lines.is_empty());
    changed.map(|(_, _, lines)| extent(&new_lines[lines])).collect()
}
