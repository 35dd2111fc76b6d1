//! What stays safe if a build has other extensions than we believe, since GHC's command line is not in the source.

use super::extensions::{Extension, Extensions};
use super::lexer::{Lexer, ends_operand, lex, starts_operand};
use super::mode::Mode;
use super::spacing::joins;
use super::token::{Token, is_name_part, is_name_start, is_symbol, is_upper};
use crate::doubt::Doubt;
use crate::text::Span;

pub const DISPUTED: Doubt = Doubt::not_understood("syntax that depends on an extension which only some builds turn on");

/// Those that give a meaning of their own to text that is otherwise an operator or a name. The two that
/// change negation are not here: `a + -b` is a common mistake, and they are rare.
const STEALING: [Extension; 13] = [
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
    let fewest = Some(mode.extensions.without_disputed()).filter(|fewest| *fewest != mode.extensions)?;
    first_difference(text, Mode { extensions: fewest, ..mode }, tokens)
}

/// For an item with errors: a token that some more extensions read otherwise, if it then `has_no_errors`.
pub fn excuse(text: &str, mode: Mode, has_no_errors: impl Fn(Mode) -> bool) -> Option<Span> {
    let tokens = lex(text, mode);
    let with = |more: &[Extension]| Mode { extensions: mode.extensions.with(more), ..mode };
    first_difference(text, with(&STEALING), &tokens)?;
    let mut modes = STEALING.into_iter().map(|extension| with(&[extension])).chain([with(&STEALING)]);
    modes.find_map(|other| first_difference(text, other, &tokens).filter(|_| has_no_errors(other)))
}

fn first_difference(text: &str, other: Mode, tokens: &[Token]) -> Option<Span> {
    let mut others = Lexer::new(text, other);
    let differs =
        |token: &&Token| others.next().is_none_or(|other| (other.kind, other.span) != (token.kind, token.span));
    tokens.iter().find(differs).map(|token| token.span)
}

/// Signs of text that is no Haskell, and that we read as Haskell. Its lines can look like declarations,
/// so the doubt is about the whole file.
#[derive(Clone, Copy, Default, Hash, PartialEq)]
pub struct RawText {
    opens_quote: bool,
    closes_quote: bool,
    pub has_triple_quote: bool,
    pub has_c_comment: bool,
}

impl RawText {
    /// Takes what follows a `[name|` that opens no quasi-quote: `[x|x <- xs]` is a comprehension, and `[r|text|]` is not.
    pub fn note_bracket(&mut self, rest: &str) {
        let line = &rest[..rest.floor_char_boundary(200)];
        let line = line.split(['\n', '\r']).next().unwrap_or(line);
        let inside = line.split(']').next().unwrap_or(line);
        self.opens_quote |= inside.ends_with('|') || !inside.contains("<-");
    }

    pub fn with_ends_in(self, text: &str) -> RawText {
        RawText { closes_quote: text.contains("|]"), ..self }
    }

    pub fn doubt(self) -> Option<Doubt> {
        Some(Doubt::not_understood(match self {
            RawText { opens_quote: true, closes_quote: true, .. } => {
                "a quasi-quote that is obsolete or lacks its extension"
            }
            RawText { has_triple_quote: true, .. } => "three quotes in a row without MultilineStrings",
            RawText { has_c_comment: true, .. } => "a comment of the C preprocessor",
            _ => return None,
        }))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Atom,
    Call,
    Operator,
}

/// A pair, with the text on each side of it.
pub struct Pair<'t> {
    pub before: &'t str,
    pub content: &'t str,
    pub after: &'t str,
    pub holds: Holds,
}

impl Pair<'_> {
    /// Whether it would be needed under an extension that is believed to be off.
    pub fn matters(&self, extensions: Extensions) -> bool {
        let lacks = |extension| !extensions.always_has(extension);
        let Pair { before, content, after, holds } = *self;
        let starts_with_word =
            |word| content.strip_prefix(word).is_some_and(|rest: &str| !rest.starts_with(is_name_part));
        // `\(cases) -> a` has a parameter, and `\cases -> a` has none.
        starts_with_word("cases") && before.trim_end().ends_with('\\')
            // `(static f) x`
            || holds != Holds::Atom && starts_with_word("static")
            // `(f x).name`, but not `(f x) . name`.
            || holds != Holds::Atom
                && lacks(Extension::OverloadedRecordDot)
                && after.strip_prefix('.').is_some_and(|name| name.starts_with(|c| is_name_start(c) && !is_upper(c)))
            // In `I# (f x)` the `#` is no operator.
            || holds != Holds::Atom && lacks(Extension::MagicHash) && ends_in_hashed_name(before.trim_end())
            // Under NoStarIsType, the `*` of the type `(a * b) ^ c` is an operator.
            || holds == Holds::Call && content.split(['(', '[', '{', '"']).next().is_some_and(|it| it.contains(" * "))
            // `(- 1)` is a section.
            || lacks(Extension::LexicalNegation) && content.starts_with("- ")
            || self.follows_prefix(extensions)
            || self.precedes_prefix(extensions)
            || self.would_join(extensions)
    }

    /// `f $(g x)`, `a %(M b) -> c` and `-(2 ^ a)`, but not `f $ (g x)` or `f$(g x)`.
    fn follows_prefix(&self, extensions: Extensions) -> bool {
        let earlier = self.before.trim_end_matches(is_symbol);
        let extension = match &self.before[earlier.len()..] {
            "$" | "$$" => Extension::TemplateHaskellQuotes,
            "%" => Extension::LinearTypes,
            "-" if self.content.starts_with(|c: char| c.is_ascii_digit())
                && !extensions.has(Extension::LexicalNegation) =>
            {
                Extension::NegativeLiterals
            }
            _ => return false,
        };
        !extensions.always_has(extension) && !ends_operand(earlier)
    }

    /// In `(f . g) $x` the `$x` may be an argument, and so may `?x`, `-x` and `#x`, but not `#endif`.
    fn precedes_prefix(&self, extensions: Extensions) -> bool {
        let next = self.after.trim_start();
        let operand = next.trim_start_matches(is_symbol);
        let extension = match &next[..next.len() - operand.len()] {
            "$" | "$$" => Extension::TemplateHaskellQuotes,
            "#" if !self.after[..self.after.len() - next.len()].ends_with('\n') => Extension::OverloadedLabels,
            "?" => Extension::ImplicitParams,
            "-" => Extension::LexicalNegation,
            _ => return false,
        };
        self.holds == Holds::Operator
            && next.len() < self.after.len()
            && starts_operand(operand)
            && !extensions.always_has(extension)
    }

    /// `(a)#b` and `[(x)|x <- xs]`, where deleting it would leave no space that an extension needs.
    fn would_join(&self, extensions: Extensions) -> bool {
        let is_tight = |c: Option<char>| c.is_some_and(|c| matches!(c, '#' | '?' | '|' | '"'));
        if !is_tight(self.before.chars().next_back()) && !is_tight(self.after.chars().next()) {
            return false;
        }
        // The pairs at the ends of the content may go too.
        let content = self.content.trim_start_matches(['(', ' ']).trim_end_matches([')', ' ']);
        let only_with_more =
            |before, after| joins(before, after, extensions.with(&STEALING)) && !joins(before, after, extensions);
        let bracketed = if self.before.ends_with('[') { &format!("[{content}") } else { content };
        only_with_more(self.before, content) || only_with_more(bracketed, self.after)
    }
}

fn ends_in_hashed_name(text: &str) -> bool {
    text.ends_with('#') && text.trim_end_matches('#').ends_with(is_name_part)
}
