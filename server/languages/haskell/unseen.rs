//! What stays safe if a build has other extensions than we believe, since GHC's command line is not in the source.

use super::extensions::Extension;
use super::lexer::Lexer;
use super::lexer::token::Token;
use super::mode::Mode;
use crate::doubt::Doubt;
use crate::text::Span;

pub const DISPUTED: Doubt = Doubt::not_understood("syntax that depends on an extension which only some builds turn on");

/// These extensions give a meaning of their own to text that is otherwise an operator or a name. The two that
/// change negation are not here: `a + -b` is a common mistake, and they are rare.
pub const STEALING: [Extension; 13] = [
    Extension::Arrows,
    Extension::ImplicitParams,
    Extension::LambdaCase,
    Extension::LinearTypes,
    Extension::MagicHash,
    Extension::MultilineStrings,
    Extension::OverloadedLabels,
    Extension::OverloadedRecordDot,
    Extension::QuasiQuotes,
    Extension::RecursiveDo,
    Extension::TemplateHaskellQuotes,
    Extension::UnboxedTuples,
    Extension::UnicodeSyntax,
];

/// The first token that another of the file's builds reads otherwise.
pub fn disputed_token(text: &str, mode: Mode, tokens: &[Token]) -> Option<Span> {
    let fewest = mode.extensions.without_disputed();
    if fewest == mode.extensions {
        return None;
    }
    first_difference(text, Mode { extensions: fewest, ..mode }, tokens)
}

/// In an item with errors, finds a token that other extensions read otherwise, so that it `has_no_errors`.
pub fn excuse(text: &str, mode: Mode, tokens: &[Token], has_no_errors: impl Fn(Mode) -> bool) -> Option<Span> {
    // In a type, `*` may be an operator that keeps two others apart.
    if let Some(star) = tokens.iter().find(|token| &text[token.span] == "*")
        && has_no_errors(Mode { extensions: mode.extensions.without(Extension::StarIsType), ..mode })
    {
        return Some(star.span);
    }
    let with = |more: &[Extension]| Mode { extensions: mode.extensions.with(more), ..mode };
    first_difference(text, with(&STEALING), tokens)?;
    let mut modes = STEALING.into_iter().map(|extension| with(&[extension])).chain([with(&STEALING)]);
    modes.find_map(|other| {
        let span = first_difference(text, other, tokens)?;
        has_no_errors(other).then_some(span)
    })
}

fn first_difference(text: &str, other: Mode, tokens: &[Token]) -> Option<Span> {
    let mut others = Lexer::new(text, other);
    let differs =
        |token: &&Token| others.next().is_none_or(|other| (other.kind, other.span) != (token.kind, token.span));
    tokens.iter().find(differs).map(|token| token.span)
}
