//! Where two tokens need a space between them once a parenthesis is gone.

use super::extensions::{Extension, Extensions};
use super::lexer::token::{is_name_part, is_name_start, is_symbol, is_upper};
use super::lexer::{ends_operand, starts_operand};
use crate::text::skip_while;

pub fn joins(before: &str, after: &str, extensions: Extensions) -> bool {
    let Some(last) = before.chars().next_back() else { return false };
    let Some(first) = after.chars().next() else { return false };
    let earlier = &before[..before.len() - last.len_utf8()];
    let is_lone = !earlier.ends_with(is_symbol);
    match (last, first) {
        ('{', '-') | ('-', '}') => true,
        ('"', '"') => extensions.has(Extension::MultilineStrings),
        ('(', '#') | ('#', ')') => extensions.has(Extension::UnboxedTuples),
        ('[', '|') | ('|', ']') => extensions.has(Extension::TemplateHaskellQuotes),
        ('[', _) if is_name_start(first) => opens_quote(after, extensions),
        _ if is_symbol(last) && is_symbol(first) => true,
        (_, '#') => extensions.has(Extension::MagicHash) && (is_name_part(last) || last == '"'),
        (_, '|') => {
            let name = before.trim_end_matches(|c| is_name_part(c) || c == '.').len();
            before[..name].ends_with('[') && opens_quote(&format!("{}|", &before[name..]), extensions)
        }
        (_, '.') => {
            last_name(before).starts_with(is_upper)
                || last.is_ascii_digit() && after[1..].starts_with(|c: char| c.is_ascii_digit())
        }
        ('.', _) if is_name_part(first) => {
            last_name(earlier).starts_with(is_upper)
                || first.is_ascii_digit() && earlier.ends_with(|c: char| c.is_ascii_digit())
        }
        ('-', '0'..='9') => is_lone && extensions.has(Extension::NegativeLiterals) && !ends_operand(earlier),
        ('?', _) => is_lone && extensions.has(Extension::ImplicitParams) && is_name_start(first),
        ('#', _) => {
            is_name_part(first) && (extensions.has(Extension::OverloadedLabels) || extensions.has(Extension::MagicHash))
        }
        _ => is_name_part(last) && is_name_part(first),
    }
}

/// `f(!a)` must become `f !a`: touching an operand would make an infix operator of the prefix.
pub fn needs_room(before: &str, after: &str, extensions: Extensions) -> bool {
    let (symbol, rest) = after.split_at(skip_while(after, 0, is_symbol));
    let is_prefix = match symbol {
        "!" | "~" | "@" => true,
        "$" | "$$" => extensions.has(Extension::TemplateHaskellQuotes),
        "-" => extensions.has(Extension::LexicalNegation) || extensions.has(Extension::NegativeLiterals),
        _ => false,
    };
    is_prefix && ends_operand(before) && starts_operand(rest)
}

fn last_name(text: &str) -> &str {
    &text[text.trim_end_matches(is_name_part).len()..]
}

/// Whether the text after a `[` makes it the opening of a quotation.
fn opens_quote(text: &str, extensions: Extensions) -> bool {
    let (name, rest) = text.split_at(skip_while(text, 0, |c| is_name_part(c) || c == '.'));
    rest.starts_with('|')
        && (extensions.has(Extension::QuasiQuotes) && last_name(name).starts_with(|c| is_name_start(c) && !is_upper(c))
            || extensions.has(Extension::TemplateHaskellQuotes) && matches!(name, "e" | "d" | "t" | "p"))
}
