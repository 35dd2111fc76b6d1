//! Tokens that know their text and where their bracket closes, so that a slice of them stands alone.

use smallvec::SmallVec;

use super::blocks::LaidOut;
use crate::languages::haskell::lexer::token::{Token, TokenType, is_upper};
use crate::syntax::pieces::{Pieces, Wide};
use crate::syntax::{self, TokenKind};
use crate::text::Span;

#[derive(Clone, Copy)]
pub struct Word<'t> {
    pub kind: TokenType,
    pub qualifier: &'t str,
    /// The spelling, without the qualifier.
    pub text: &'t str,
    pub span: Span,
    pub column: u32,
    pub starts_line: bool,
    pub branch: u32,
    /// The words up to and with its closing bracket, or 1 if it opens none.
    extent: u32,
}

/// The spans of the tokens count from the start of `text`.
pub fn of_tokens<'t>(tokens: &[Token], text: &'t str) -> Vec<Word<'t>> {
    let mut words = Vec::<Word>::with_capacity(tokens.len());
    let mut open_brackets = SmallVec::<[usize; 8]>::new();
    for token in tokens {
        let Token { kind, span, column, starts_line, branch, .. } = *token;
        let mut extent = 1;
        if kind.opens_bracket() {
            open_brackets.push(words.len());
            extent = u32::MAX;
        } else if kind.closes_bracket()
            && let Some(start) = open_brackets.pop()
        {
            words[start].extent = (words.len() + 1 - start) as u32;
        }
        let is_name = matches!(kind, TokenType::VarId | TokenType::ConId | TokenType::VarSym | TokenType::ConSym);
        let (qualifier, name) = if is_name { token.name(text) } else { ("", &text[span]) };
        words.push(Word { kind, qualifier, text: name, span, column, starts_line, branch, extent });
    }
    words
}

impl LaidOut for Word<'_> {
    fn column(&self) -> u32 {
        self.column
    }

    fn starts_line(&self) -> bool {
        self.starts_line
    }
}

impl syntax::Token for Word<'_> {
    type Kind = TokenType;

    fn kind(&self) -> TokenType {
        self.kind
    }

    fn span(&self) -> Span {
        self.span
    }
}

impl Wide for Word<'_> {
    fn width(&self) -> usize {
        self.extent as usize
    }
}

impl Word<'_> {
    pub fn is(&self, name: &str) -> bool {
        self.kind == TokenType::VarId && self.text == name && self.qualifier.is_empty()
    }

    pub fn is_symbol(&self) -> bool {
        matches!(self.kind, TokenType::VarSym | TokenType::ConSym | TokenType::Minus)
    }

    pub fn is_constructor(&self) -> bool {
        matches!(self.kind, TokenType::ConId | TokenType::ConSym)
    }
}

pub fn is_constructor(name: &str) -> bool {
    name.starts_with(|c| c == ':' || is_upper(c))
}

/// What is inside the bracket that the words start with, and what follows it.
pub fn group<'w, 't>(words: &'w [Word<'t>]) -> (&'w [Word<'t>], &'w [Word<'t>]) {
    match words.first().map(|first| first.extent as usize) {
        Some(extent) if (2..=words.len()).contains(&extent) => (&words[1..extent - 1], &words[extent..]),
        _ => (words.get(1..).unwrap_or_default(), &[]),
    }
}

/// A leading `name` or `(+)`, and what follows it.
pub fn prefix_name<'w, 't>(words: &'w [Word<'t>]) -> Option<(&'w Word<'t>, &'w [Word<'t>])> {
    match words {
        [name, rest @ ..] if matches!(name.kind, TokenType::VarId | TokenType::ConId) => Some((name, rest)),
        [open, name, close, rest @ ..]
            if open.kind == TokenType::Open && name.is_symbol() && close.kind == TokenType::Close =>
        {
            Some((name, rest))
        }
        _ => None,
    }
}

/// The symbols and the names in backticks that are in no bracket.
pub fn infix_names<'w, 't>(words: &'w [Word<'t>]) -> impl Iterator<Item = &'w Word<'t>> {
    let mut is_in_backticks = false;
    words.piece_starts().filter_map(move |at| {
        if words[at].kind == TokenType::Backtick {
            is_in_backticks = !is_in_backticks;
        }
        let is_quoted = is_in_backticks && matches!(words[at].kind, TokenType::VarId | TokenType::ConId);
        (is_quoted || words[at].is_symbol()).then_some(&words[at])
    })
}

/// The names of a leading `a, (+), b`.
pub fn listed_names<'w, 't>(mut words: &'w [Word<'t>]) -> impl Iterator<Item = &'w Word<'t>> {
    std::iter::from_fn(move || {
        let (name, rest) = prefix_name(words)?;
        words = if rest.begins_with(TokenType::Comma) { &rest[1..] } else { &[] };
        Some(name)
    })
}
