//! An item starts in column 1, and takes in the indented lines, blanks and comments below it.

use crate::text::{line_end, nested_comment_end, skip_while, string_end};

pub fn length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut at = 0;
    let mut has_code = false;
    while let Some(&byte) = bytes.get(at) {
        if at > 0 && matches!(bytes[at - 1], b'\n' | b'\r') && starts_item(text, at) {
            return at;
        }
        at = match byte {
            b'{' if bytes.get(at + 1) == Some(&b'-') => block_comment_end(text, at),
            b'-' if bytes.get(at + 1) == Some(&b'-') && !may_be_word(text, at, has_code) => line_end(text, at),
            b'"' => string_end(text, at).unwrap_or(at + 1),
            _ => at + 1,
        };
        has_code |= !byte.is_ascii_whitespace();
    }
    text.len()
}

pub fn block_comment_end(text: &str, at: usize) -> usize {
    nested_comment_end(text, at, "{-", "-}").unwrap_or(text.len())
}

/// Whether the line at `at` has code in column 1, or code after a block comment there.
fn starts_item(text: &str, mut at: usize) -> bool {
    while text[at..].starts_with("{-") {
        at = skip_while(text, block_comment_end(text, at), |c| c == ' ' || c == '\t');
    }
    text[at..].starts_with(|c: char| !c.is_whitespace())
        && (!text[at..].starts_with("--") || may_be_word(text, at, false))
}

/// Whether the `--` at `at` could belong to an operator. Only the scope knows for sure.
fn may_be_word(text: &str, at: usize, has_code: bool) -> bool {
    let touches_before = has_code && text[..at].ends_with(|c: char| !c.is_whitespace());
    let after = skip_while(text, at, super::lexer::is_symbol);
    touches_before || text[after..].starts_with(super::lexer::begins_operand)
}
