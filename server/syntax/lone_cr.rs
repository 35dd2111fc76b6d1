//! Finds code that a compiler takes for a comment, because it ends no line at a lone CR.

use super::{Language, State, first_difference, split, tokens};
use crate::text::{Source, Span};

pub const RUNAWAY_COMMENT: &str = "the compiler ends no line at the lone CR before this code, and may take it as part \
                                   of a comment; save the file with LF or CRLF line ends";

/// The first token that an editor shows as code, but the compiler does not read so.
pub fn runaway_comment(language: &dyn Language, text: &str, state: State) -> Option<Span> {
    if language.ends_lines_at_cr() || lone_crs(text).next().is_none() {
        return None;
    }
    let [shown, compiled] = [Source::new("", text), as_compiled(text)].map(|source| tokens(language, &source, state));
    first_difference(&shown, &compiled)
}

/// Refuses a file whose declarations depend on whether a lone CR ends a comment.
///
/// With no LF at all there is only one way to mean it.
pub fn check_declarations(language: &dyn Language, source: &Source, state: State) -> Result<(), String> {
    let text = source.text();
    if !text.contains('\n') || runaway_comment(language, text, state).is_none() {
        return Ok(());
    }
    let compiled = tokens(language, &as_compiled(text), state);
    let declarations = split(language, source, state).into_iter().filter(|item| language.facts(*item).is_some());
    let mut declared =
        declarations.flat_map(|item| language.tokens(item).into_iter().map(move |token| token.shifted(item.anchor)));
    declared
        .find(|token| compiled.binary_search(token).is_err())
        .map_or(Ok(()), |hidden| Err(format!("line {}: {RUNAWAY_COMMENT}", source.line_of(hidden.start) + 1)))
}

pub fn lone_crs(text: &str) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(b'\r', text.as_bytes()).filter(|at| text.as_bytes().get(at + 1) != Some(&b'\n'))
}

fn as_compiled(text: &str) -> Source {
    let mut blanked = text.to_owned();
    lone_crs(text).for_each(|at| blanked.replace_range(at..=at, " "));
    Source::new("", blanked)
}
