//! Where two tokens need a space between them.

use super::characters::{Class, class_of, is_symbol, is_word};
use super::names::View;
use super::operators::Position;

pub fn joins(view: View, before: &str, after: &str) -> bool {
    let (Some(last), Some(first)) = (before.chars().next_back(), after.chars().next()) else { return false };
    match first {
        // Touching would make a compound or a dict of the operator.
        '(' | '{' => may_end_in_prefix_operator(view, before),
        '\'' if last.is_ascii_digit() => true,
        _ if class_of(first) == Class::Quote => last == first,
        _ => is_word(last) && is_word(first) || is_symbol(last) && is_symbol(first),
    }
}

fn may_end_in_prefix_operator(view: View, text: &str) -> bool {
    let (rest, name) = split_last_name(text);
    let Some(entry) = view.entry(name) else { return text.ends_with('\'') };
    let follows_operand = || {
        rest.ends_with(|c| is_word(c) || matches!(c, ')' | ']' | '}') || class_of(c) == Class::Quote)
            && !view.is_operator(split_last_name(rest).1)
    };
    entry.get(Position::Prefix).is_some() && !(entry.get(Position::Infix).is_some() && follows_operand())
}

fn split_last_name(text: &str) -> (&str, &str) {
    let rest = text.trim_end_matches(if text.ends_with(is_word) { is_word } else { is_symbol });
    text.split_at(rest.len())
}
