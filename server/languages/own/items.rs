//! Where an item of a project's own language ends.

use crate::languages::native::lexer::number_end;
use crate::languages::native::syntax::{ItemEnd, Syntax};
use crate::text::{line_end, next_line, skip_while, string_end};

/// An item takes in the blanks and comments after it, up to the line where the next one starts.
pub fn length(text: &str, syntax: &Syntax) -> usize {
    let mut at = 0;
    let mut depth = 0usize;
    let mut has_code = false;
    let mut is_ended = false;
    // The start of the line, while it has had no token.
    let mut fresh_line = None;
    while let Some(first) = text[at..].chars().next() {
        if matches!(first, '\n' | '\r') {
            at = next_line(text, at);
            fresh_line = Some(at);
        } else if first.is_whitespace() {
            at += first.len_utf8();
        } else if let Some((_, end)) = syntax.block_comment(text, at) {
            at = end.unwrap_or(text.len());
        } else if syntax.opens_line_comment(&text[at..]) {
            at = line_end(text, at);
        } else {
            let line = fresh_line.take();
            if is_ended || has_code && line.is_some_and(|line| starts_item(&text[line..], first, depth, syntax)) {
                return line.unwrap_or(at);
            }
            match first {
                '(' => depth += 1,
                ')' => depth = depth.saturating_sub(1),
                _ => {}
            }
            let terminator = syntax.terminator(&text[at..]);
            has_code = true;
            is_ended = terminator.is_some();
            at = match terminator {
                Some(length) => at + length,
                None if syntax.quotes.contains(&first) => string_end(text, at).unwrap_or_else(|| line_end(text, at)),
                None if first.is_ascii_digit() => number_end(text, at),
                None if unicode_ident::is_xid_continue(first) => {
                    skip_while(text, at, |c| syntax.continues_identifier(c))
                }
                None => at + first.len_utf8(),
            };
        }
    }
    text.len()
}

/// A line in column 1 starts an item even after an open parenthesis, so one slip spoils one item.
fn starts_item(line: &str, first: char, depth: usize, syntax: &Syntax) -> bool {
    let continues = line.starts_with(char::is_whitespace) || depth > 0 && first == ')';
    match syntax.item_end {
        ItemEnd::Newline => depth == 0 || !continues,
        ItemEnd::Indent => !continues,
        ItemEnd::Token(_) => false,
    }
}
