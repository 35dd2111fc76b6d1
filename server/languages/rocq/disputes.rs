//! The sentences that the versions of one view read differently, which are then unknown.

use super::items::head;
use super::names::declaring::dispute_about;
use super::names::notation::Notation;
use crate::doubt::Doubt;
use crate::engine::descent::{Class, Lexeme};
use crate::text::Span;

/// Finds a name that is a keyword since 9.3, at a place where that version would read it as one.
pub fn about_new_keywords(tokens: &[Lexeme]) -> Option<(Span, Doubt)> {
    let command = tokens.get(head(tokens).command)?.text;
    let has_constructors =
        matches!(command, "Inductive" | "CoInductive" | "Variant" | "Record" | "Structure" | "Class");
    let mut open_conditions = 0_usize;
    for token in tokens {
        let is_disputed = match token.text {
            "is" => open_conditions > 0,
            "of" => has_constructors,
            _ => false,
        };
        if is_disputed && token.class == Class::Name {
            return Some((token.span, dispute_about(token.text)));
        }
        match token.text {
            "if" => open_conditions += 1,
            "then" => open_conditions = open_conditions.saturating_sub(1),
            _ => {}
        }
    }
    None
}

/// A sentence may use a disputed notation if it has all its words, in their order.
pub fn about_notation(notation: &Notation, tokens: &[Lexeme]) -> Option<(Span, Doubt)> {
    // The words of a list are absent if it has one item.
    let is_list = notation.operator.words().any(|word| word == "..");
    let mut words = notation.operator.words();
    let first_word = words.next()?;
    let mut rest = tokens.iter();
    let first = rest.find(|token| token.text == first_word)?;
    let has_all = is_list || words.all(|word| rest.any(|token| token.text == word));
    has_all.then(|| (first.span, dispute_about(&notation.operator.spelling())))
}
