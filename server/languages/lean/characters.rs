//! The tokens whose form no declaration can change: blanks, comments, names and literals.

use crate::text::{line_end, nested_comment_end, skip_while};

pub const LINE_BREAKS: [char; 2] = ['\n', '\r'];

/// `λ`, `Π` and `Σ` are no letters.
fn is_letter_like(c: char) -> bool {
    let is_excepted = matches!(c, 'λ' | 'Π' | 'Σ' | '×' | '÷');
    !is_excepted
        && matches!(c, 'α'..='ω' | 'Α'..='Ω' | '\u{3ca}'..='\u{3fb}' | '\u{1f00}'..='\u{1ffe}' | '\u{2100}'..='\u{214f}'
            | '\u{1d49c}'..='\u{1d59f}' | '\u{c0}'..='\u{17f}')
}

pub fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_' || !c.is_ascii() && is_letter_like(c)
}

pub fn continues_name(c: char) -> bool {
    let is_subscript = || matches!(c, '₀'..='₉' | '\u{2090}'..='\u{209c}' | '\u{1d62}'..='\u{1d6a}' | '\u{2c7c}');
    c.is_ascii_alphanumeric()
        || matches!(c, '_' | '\'' | '!' | '?')
        || !c.is_ascii() && (is_letter_like(c) || is_subscript())
}

/// `/--` and `/-!` are tokens, and not comments. A comment that is never closed runs to the end.
pub fn skip_blanks(text: &str, mut at: usize) -> usize {
    loop {
        at = match &text.as_bytes()[at..] {
            [b' ' | b'\t' | b'\n' | b'\r', ..] => at + 1,
            [b'-', b'-', ..] => line_end(text, at),
            [b'/', b'-', b'-' | b'!', ..] => return at,
            [b'/', b'-', ..] => comment_end(text, at + 2),
            _ => return at,
        };
    }
}

/// The end of a comment whose opening mark ends at `inside`.
pub fn comment_end(text: &str, inside: usize) -> usize {
    nested_comment_end(text, inside - "/-".len(), "/-", "-/").unwrap_or(text.len())
}

/// The end of a name with all its dotted parts.
pub fn name_end(text: &str, start: usize) -> Option<usize> {
    let part_end = |at: usize| match text[at..].chars().next()? {
        '«' => text[at..].find('»').map(|length| at + length + '»'.len_utf8()),
        first if starts_name(first) => Some(skip_while(text, at, continues_name)),
        _ => None,
    };
    let mut end = part_end(start)?;
    while text[end..].starts_with('.')
        && let Some(further) = part_end(end + 1)
    {
        end = further;
    }
    Some(end)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Number,
    Decimal,
    String,
    Character,
    QuotedName,
    /// All of `` `(…) ``. What it holds is data, so its grammar does not matter.
    Quotation,
}

/// The literal that starts at an offset, and its end.
pub fn literal_at(text: &str, start: usize) -> Option<(Literal, usize)> {
    match &text.as_bytes()[start..] {
        [b'"', ..] => Some((Literal::String, string_end(text, start + 1))),
        [b'r', b'"' | b'#', ..] => raw_string_end(text, start).map(|end| (Literal::String, end)),
        [b'\'', ..] => character_end(text, start).map(|end| (Literal::Character, end)),
        [b'0'..=b'9', ..] => Some(number_at(text, start)),
        [b'`', b'(', ..] => Some((Literal::Quotation, quotation_end(text, start + 2))),
        [b'`', b'`', b'(', ..] => Some((Literal::Quotation, quotation_end(text, start + 3))),
        [b'`', ..] => name_end(text, start + 1).map(|end| (Literal::QuotedName, end)),
        _ => None,
    }
}

/// The place of the first of `ends` that no backslash escapes, or else the end of the text.
pub fn unescaped(text: &str, mut at: usize, ends: &[u8]) -> usize {
    while let Some(byte) = text.as_bytes().get(at) {
        if ends.contains(byte) {
            return at;
        }
        at += if *byte == b'\\' { 2 } else { 1 };
    }
    text.len()
}

fn string_end(text: &str, inside: usize) -> usize {
    text.len().min(unescaped(text, inside, b"\"") + 1)
}

fn raw_string_end(text: &str, start: usize) -> Option<usize> {
    let quote = skip_while(text, start + 1, |c| c == '#');
    let closing = format!("\"{}", &text[start + 1..quote]);
    let inside = text[quote..].strip_prefix('"')?;
    Some(inside.find(&closing).map_or(text.len(), |length| quote + 1 + length + closing.len()))
}

fn character_end(text: &str, start: usize) -> Option<usize> {
    let mut inside = text[start + 1..].chars();
    let length = match (inside.next()?, inside.next()?) {
        ('\'', _) => return None,
        ('\\', 'x') => 4,
        ('\\', 'u') => 6,
        ('\\', escaped) => 1 + escaped.len_utf8(),
        (only, _) => only.len_utf8(),
    };
    let closing = start + 1 + length;
    (text.as_bytes().get(closing) == Some(&b'\'')).then_some(closing + 1)
}

fn number_at(text: &str, start: usize) -> (Literal, usize) {
    let digits = |at| skip_while(text, at, |c| c.is_ascii_digit() || c == '_');
    if let [b'0', b'x' | b'X' | b'b' | b'B' | b'o' | b'O', ..] = text.as_bytes()[start..] {
        return (Literal::Number, skip_while(text, start + 2, |c| c.is_ascii_hexdigit() || c == '_'));
    }
    let whole = digits(start);
    let has_point = text[whole..].starts_with('.') && !text[whole..].starts_with("..");
    let fraction = if has_point { digits(whole + 1) } else { whole };
    let end = match text.as_bytes()[fraction..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(fraction + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(fraction + 2),
        _ => fraction,
    };
    (if end == whole { Literal::Number } else { Literal::Decimal }, end)
}

/// One that is never closed takes the rest of the text, as a comment does. It may hold whole commands, so no earlier
/// end could be trusted: a `)` that is typed far below would move it.
fn quotation_end(text: &str, mut at: usize) -> usize {
    let mut depth = 1;
    while depth > 0 {
        at = skip_blanks(text, at);
        at = match &text.as_bytes()[at..] {
            [] => break,
            [b'/', b'-', ..] => comment_end(text, at + 3),
            [b'`', ..] => at + 1,
            [byte @ (b'(' | b')'), ..] => {
                depth += if *byte == b'(' { 1 } else { -1 };
                at + 1
            }
            _ => match (literal_at(text, at), name_end(text, at)) {
                (Some((_, end)), _) | (_, Some(end)) => end,
                _ => text.ceil_char_boundary(at + 1),
            },
        };
    }
    at
}
