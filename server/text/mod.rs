//! Text, places in it and changes to it.

mod binary;
mod blocks;
mod correspondence;
mod deadline;
mod diff;
mod edit;
mod encoding;
mod source;
mod span;
mod stable;
mod timeline;

pub use binary::{SNIFFED, sign_of_binary};
pub use correspondence::{Correspondence, Stretch};
pub use deadline::Deadline;
pub use diff::changed_lines;
pub use edit::{Edit, apply_edits, edits_between};
pub use source::{Site, Source};
pub use span::Span;
pub use stable::StableOffsets;
pub use timeline::{Extent, Timeline};

pub const BYTE_ORDER_MARK: &str = "\u{feff}";

pub fn is_line_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

pub fn spans_lines(text: &str) -> bool {
    memchr::memchr2(b'\n', b'\r', text.as_bytes()).is_some()
}

/// The offset of the first byte of the line that holds `offset`.
pub fn line_start(text: &str, offset: usize) -> usize {
    memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..offset]).map_or(0, |at| at + 1)
}

/// The offset of the break that ends the line holding `offset`, or the end of the text.
pub fn line_end(text: &str, offset: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[offset..]).map_or(text.len(), |at| offset + at)
}

/// The offset at which the line after the one holding `offset` starts, or the end of the text.
pub fn next_line(text: &str, offset: usize) -> usize {
    let end = line_end(text, offset);
    let width = if text[end..].starts_with("\r\n") { 2 } else { 1 };
    (end + width).min(text.len())
}

/// The lines that are not empty, without their breaks. Unlike `str::lines`, it also cuts at a lone CR.
pub fn filled_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r']).filter(|line| !line.is_empty())
}

/// The line break that the text uses first.
pub fn line_break_of(text: &str) -> &str {
    match line_end(text, 0) {
        end if end == text.len() => "\n",
        end => &text[end..next_line(text, end)],
    }
}

/// The offset of the first character from `from` on that fails the test, or the end of the text.
pub fn skip_while(text: &str, from: usize, test: impl Fn(char) -> bool) -> usize {
    text[from..].find(|c| !test(c)).map_or(text.len(), |at| from + at)
}

/// The end of a comment that opens at `from` and may nest, or `None` if it never closes.
pub fn nested_comment_end(text: &str, from: usize, open: &str, close: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let open = open.as_bytes();
    let close = close.as_bytes();
    let mut at = from + open.len();
    let mut depth = 1usize;
    while depth > 0 {
        at += memchr::memchr2(open[0], close[0], &bytes[at..])?;
        if bytes[at..].starts_with(close) {
            (at, depth) = (at + close.len(), depth - 1);
        } else if bytes[at..].starts_with(open) {
            (at, depth) = (at + open.len(), depth + 1);
        } else {
            at += 1;
        }
    }
    Some(at)
}

/// The end of a one-line string with backslash escapes, whose opening quote is at `from`.
pub fn string_end(text: &str, from: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = from + 1;
    loop {
        match *bytes.get(at)? {
            byte if byte == bytes[from] => return Some(at + 1),
            b'\n' | b'\r' => return None,
            b'\\' if !is_line_break(*bytes.get(at + 1)?) => at += 2,
            _ => at += 1,
        }
    }
}

/// The text on one line, with its middle left out if it has more than `width` characters.
pub fn abbreviate(text: &str, width: usize) -> String {
    fn squeeze(characters: impl Iterator<Item = char>, count: usize) -> Vec<char> {
        let mut kept = Vec::new();
        for c in characters.map(|c| if c.is_whitespace() || c.is_control() { ' ' } else { c }) {
            if kept.len() == count {
                break;
            }
            if c != ' ' || kept.last().is_some_and(|&last| last != ' ') {
                kept.push(c);
            }
        }
        kept
    }
    let text = text.trim_end();
    let head = squeeze(text.chars(), width + 1);
    if head.len() <= width {
        return head.into_iter().collect();
    }
    let tail = squeeze(text.chars().rev(), width / 3);
    let head = &head[..width - tail.len() - 1];
    head.iter().chain(&['…']).chain(tail.iter().rev()).collect()
}
