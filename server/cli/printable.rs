//! Keeps users' text and file names from steering a terminal or a CI log.

use std::borrow::Cow;

/// The text without the control characters that a terminal would obey.
pub fn printable(text: &str) -> Cow<'_, str> {
    replacing(text, |c| is_obeyed(c) && !matches!(c, '\n' | '\t'))
}

/// Like `printable`, for what must stay on one line. A line of its own could be a command to a CI runner.
pub fn printable_line(text: &str) -> Cow<'_, str> {
    replacing(text, |c| is_obeyed(c) && c != '\t')
}

/// Besides control characters, these are the marks that reorder the text around them.
fn is_obeyed(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn replacing(text: &str, is_replaced: fn(char) -> bool) -> Cow<'_, str> {
    if text.contains(is_replaced) { text.replace(is_replaced, "\u{fffd}").into() } else { text.into() }
}
