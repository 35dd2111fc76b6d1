//! The tokens of a grammar file. C code, comments and type tags are skipped.

use crate::text::{Span, line_end, skip_while, string_end};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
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
    /// A character that bison has no use for here.
    Stray,
    /// Code or a comment that runs to the end of the file.
    Unclosed,
}

pub fn lex(text: &str) -> Vec<(TokenClass, Span)> {
    let mut tokens = Vec::new();
    let mut at = 0;
    let mut sections = 0;
    let name_end = |from| skip_while(text, from, |c| c.is_ascii_alphanumeric() || matches!(c, '_' | '.' | '-'));
    let closed = |kind, end: Option<usize>| end.map_or((Some(TokenClass::Unclosed), text.len()), |end| (kind, end));
    // What follows the second `%%` is C.
    while at < text.len() && sections < 2 {
        let or_stray = |kind, end: Option<usize>| end.map_or((Some(TokenClass::Stray), at + 1), |end| (kind, end));
        let (kind, end) = match &text.as_bytes()[at..] {
            [b'/', b'*', ..] => closed(None, comment_end(text, at)),
            [b'/', b'/', ..] => (None, line_end(text, at)),
            [b'%', b'{', ..] => closed(None, code_end(text, at + 2, true)),
            [b'%', b'?', ..] => (None, at + 2),
            [b'#', ..] if is_line_mark(&text[at + 1..]) => (None, line_end(text, at)),
            [b'%', b'%', ..] => (Some(TokenClass::Section), at + 2),
            [b'%', ..] => (Some(TokenClass::Directive), name_end(at + 1)),
            [b'{', ..] => closed(Some(TokenClass::Action), code_end(text, at + 1, false)),
            [b'<', ..] => or_stray(None, tag_end(text, at)),
            [b'[', ..] => or_stray(None, label_end(text, at)),
            [b'_', b'(', b'"', ..] => (None, at + 2),
            // It ends an alias that is to be translated, as in `_("number")`.
            [b')', ..] if text[..at].trim_end().ends_with('"') => (None, at + 1),
            [b'\'', ..] => or_stray(Some(TokenClass::Character), string_end(text, at)),
            [b'"', ..] => or_stray(Some(TokenClass::String), string_end(text, at)),
            [b':', ..] => (Some(TokenClass::Colon), at + 1),
            [b'|', ..] => (Some(TokenClass::Bar), at + 1),
            [b';', ..] => (Some(TokenClass::Semicolon), at + 1),
            [b'0'..=b'9', ..] => (Some(TokenClass::Number), name_end(at)),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.', ..] => (Some(TokenClass::Name), name_end(at)),
            // Old grammars have commas between tokens, and `=` before an action.
            [b',', ..] => (None, at + 1),
            [b'=', ..] if text[at + 1..].trim_start().starts_with('{') => (None, at + 1),
            _ if text[at..].starts_with(|c: char| c.is_whitespace() || c == '\u{feff}') => {
                (None, text.ceil_char_boundary(at + 1))
            }
            _ => (Some(TokenClass::Stray), text.ceil_char_boundary(at + 1)),
        };
        if kind == Some(TokenClass::Section) {
            sections += 1;
        }
        tokens.extend(kind.map(|kind| (kind, Span::new(at, end))));
        at = end;
    }
    tokens
}

fn comment_end(text: &str, start: usize) -> Option<usize> {
    text[start + 2..].find("*/").map(|found| start + found + 4)
}

/// Whether what follows a `#` only says where the text came from.
fn is_line_mark(rest: &str) -> bool {
    rest.strip_prefix("line").unwrap_or(rest).trim_start_matches(' ').starts_with(|c: char| c.is_ascii_digit())
}

/// The end of the name that an action may use for a symbol, as in `expr[left]`.
fn label_end(text: &str, start: usize) -> Option<usize> {
    let end = skip_while(text, start + 1, |c| c.is_ascii_alphanumeric() || " \t_.-".contains(c));
    text[end..].starts_with(']').then_some(end + 1)
}

/// The end of C code: its closing brace, or the `%}` of a prologue.
pub fn code_end(text: &str, mut at: usize, is_prologue: bool) -> Option<usize> {
    let mut depth = 1;
    while at < text.len() {
        at = match &text.as_bytes()[at..] {
            [b'/', b'*', ..] => comment_end(text, at)?,
            [b'/', b'/', ..] => line_end(text, at),
            [b'\'' | b'"', ..] => string_end(text, at).unwrap_or(at + 1),
            [b'%', b'}', ..] if is_prologue => return Some(at + 2),
            [b'}', ..] if !is_prologue && depth == 1 => return Some(at + 1),
            rest => {
                depth += i32::from(rest[0] == b'{') - i32::from(rest[0] == b'}');
                at + 1
            }
        };
    }
    None
}

/// `<std::vector<int>>`
pub fn tag_end(text: &str, start: usize) -> Option<usize> {
    let mut depth = 0;
    let end = line_end(text, start);
    let closes = |&at: &usize| {
        let bytes = text.as_bytes();
        depth += i32::from(bytes[at] == b'<') - i32::from(bytes[at] == b'>' && bytes[at - 1] != b'-');
        depth == 0
    };
    (start..end).find(closes).map(|at| at + 1)
}
