//! The tokens of a grammar file. C code, comments and type tags are skipped.

use crate::text::{Span, line_end, skip_while, string_end};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Character,
    String,
    Number,
    Directive,
    /// `%%`
    Section,
    /// Code in braces.
    Action,
    Colon,
    Bar,
    Semicolon,
}

pub fn lex(text: &str) -> Vec<(Kind, Span)> {
    let (mut tokens, mut at, mut sections) = (Vec::new(), 0, 0);
    let name_end = |from| skip_while(text, from, |c| c.is_ascii_alphanumeric() || matches!(c, '_' | '.' | '-'));
    let after = |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |found| from + found + end.len());
    // What follows the second `%%` is C.
    while at < text.len() && sections < 2 {
        let (kind, end) = match &text.as_bytes()[at..] {
            [b'/', b'*', ..] => (None, after(at + 2, "*/")),
            [b'/', b'/', ..] => (None, line_end(text, at)),
            [b'%', b'{', ..] => (None, code_end(text, at + 2, true)),
            [b'%', b'%', ..] => (Some(Kind::Section), at + 2),
            [b'%', ..] => (Some(Kind::Directive), name_end(at + 1)),
            [b'{', ..] => (Some(Kind::Action), code_end(text, at + 1, false)),
            [b'<', ..] => (None, tag_end(text, at)),
            [b'[', ..] => (None, after(at, "]")),
            [b'_', b'(', b'"', ..] => (None, at + 2),
            [b'\'', ..] => string_end(text, at).map_or((None, at + 1), |end| (Some(Kind::Character), end)),
            [b'"', ..] => string_end(text, at).map_or((None, at + 1), |end| (Some(Kind::String), end)),
            [b':', ..] => (Some(Kind::Colon), at + 1),
            [b'|', ..] => (Some(Kind::Bar), at + 1),
            [b';', ..] => (Some(Kind::Semicolon), at + 1),
            [b'0'..=b'9', ..] => (Some(Kind::Number), name_end(at)),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.', ..] => (Some(Kind::Name), name_end(at)),
            _ => (None, text.ceil_char_boundary(at + 1)),
        };
        sections += usize::from(kind == Some(Kind::Section));
        tokens.extend(kind.map(|kind| (kind, Span::new(at, end))));
        at = end;
    }
    tokens
}

/// The end of C code: its closing brace, or the `%}` of a prologue.
fn code_end(text: &str, mut at: usize, is_prologue: bool) -> usize {
    let mut depth = 1;
    while at < text.len() {
        at = match &text.as_bytes()[at..] {
            [b'/', b'*', ..] => text[at + 2..].find("*/").map_or(text.len(), |found| at + found + 4),
            [b'/', b'/', ..] => line_end(text, at),
            [b'\'' | b'"', ..] => string_end(text, at).unwrap_or(at + 1),
            [b'%', b'}', ..] if is_prologue => return at + 2,
            [b'}', ..] if !is_prologue && depth == 1 => return at + 1,
            rest => {
                depth += i32::from(rest[0] == b'{') - i32::from(rest[0] == b'}');
                at + 1
            }
        };
    }
    text.len()
}

/// `<std::vector<int>>`
fn tag_end(text: &str, start: usize) -> usize {
    let (mut depth, end) = (0, line_end(text, start));
    let closes = |&at: &usize| {
        let bytes = text.as_bytes();
        depth += i32::from(bytes[at] == b'<') - i32::from(bytes[at] == b'>' && bytes[at - 1] != b'-');
        depth == 0
    };
    (start..end).find(closes).map_or(end, |at| at + 1)
}
