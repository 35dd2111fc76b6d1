//! The places where Haskell code may stand that is not parsed.

use super::Haskell;
use crate::syntax::{Item, Language};
use crate::text::{Span, line_end, next_line};

/// The quasi-quotes, and the `#define`s with the lines that continue them.
pub fn unread_code(item: Item) -> Vec<Span> {
    let text = item.text;
    let mut found = Haskell.tokens(item);
    found.retain(|&token| text[token].starts_with('[') && text[token].ends_with("|]"));
    let mut start = 0;
    let mut is_continued = false;
    while start < text.len() {
        let line = Span::new(start, line_end(text, start));
        let is_definition = text[line].strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with("define"));
        let is_macro = is_definition || is_continued;
        if is_macro {
            found.push(line);
        }
        is_continued = is_macro && text[line].trim_end().ends_with('\\');
        start = next_line(text, start);
    }
    found
}
