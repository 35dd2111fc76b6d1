//! The examples in comments that doctest runs.

use super::Haskell;
use crate::syntax::{Item, Language};
use crate::text::{Span, line_end, next_line};

/// The code after each `>>>` or `prop>`, and the lines between a `:{` there and its `:}`.
pub fn doctests(item: Item) -> Vec<Span> {
    let mut found = Vec::new();
    let mut gap_start = 0;
    for token in Haskell.tokens(item).into_iter().chain([Span::empty_at(item.text.len() as u32)]) {
        let gap = &item.text[gap_start as usize..token.start as usize];
        found.extend(in_comments(gap).into_iter().map(|code| code.shifted(gap_start)));
        gap_start = token.end;
    }
    found
}

fn in_comments(text: &str) -> Vec<Span> {
    let mut found = Vec::new();
    let mut is_in_block = false;
    let mut start = 0;
    while start < text.len() {
        let end = line_end(text, start);
        let line = without_comment_marks(&text[start..end]);
        let code = if is_in_block { Some(line) } else { line.strip_prefix(">>>").or(line.strip_prefix("prop>")) };
        if let Some(code) = code {
            found.push(Span::new(end - code.len(), end));
            is_in_block = if is_in_block { code.trim() != ":}" } else { code.trim_start().starts_with(":{") };
        }
        start = next_line(text, start);
    }
    found
}

fn without_comment_marks(line: &str) -> &str {
    // A line of a literate file starts with a `>` of its own.
    let line = line.strip_prefix("> ").unwrap_or(line).trim_start();
    match line.strip_prefix("--").or(line.strip_prefix("{-")) {
        Some(comment) => comment.trim_start_matches('-').trim_start().trim_start_matches(['|', '^']).trim_start(),
        None => line,
    }
}
