//! An item of a Markdown file is a fenced block, or else one line.

use crate::text::{Span, line_end, next_line};

/// The opening line of a block.
struct Fence<'t> {
    marks: &'t str,
    info: &'t str,
}

impl Fence<'_> {
    fn of(line: &str) -> Option<Fence<'_>> {
        let line = line.trim();
        let mark = line.chars().next().filter(|mark| matches!(mark, '`' | '~'))?;
        let info = line.trim_start_matches(mark);
        let marks = &line[..line.len() - info.len()];
        (marks.len() >= 3 && !info.contains('`')).then_some(Fence { marks, info })
    }

    /// The start of the line that closes the block at the start of a text.
    fn closing_line(&self, text: &str) -> Option<usize> {
        let mut start = next_line(text, 0);
        while start < text.len() {
            let other = Fence::of(&text[start..line_end(text, start)]);
            if other.is_some_and(|other| other.info.is_empty() && other.marks.starts_with(self.marks)) {
                return Some(start);
            }
            start = next_line(text, start);
        }
        None
    }
}

pub fn first_item(text: &str) -> usize {
    match Fence::of(&text[..line_end(text, 0)]) {
        Some(fence) => fence.closing_line(text).map_or(text.len(), |last| next_line(text, last)),
        None => next_line(text, 0),
    }
}

pub fn code_of(item: &str, name: &str) -> Option<Span> {
    let fence = Fence::of(&item[..line_end(item, 0)])?;
    if fence.info.split_whitespace().next() != Some(name) {
        return None;
    }
    fence.closing_line(item).map(|end| Span::new(next_line(item, 0), end))
}
