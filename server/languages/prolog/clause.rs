//! A clause with its tokens, which are lexed once and then serve every reader.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::is_clause;
use super::lexer::{Lexer, TokenKind, unquoted};
use crate::syntax::Item;
use crate::text::Span;

pub type Tokens = Box<[(TokenKind, Span)]>;

pub struct Clause<'t> {
    pub text: &'t str,
    tokens: Cow<'t, Tokens>,
}

/// The tokens up to the first full stop, or to the end of the text if there is none, and where they end.
pub fn lex_first(text: &str) -> (Tokens, usize) {
    let mut lexer = Lexer::new(text);
    let mut tokens = SmallVec::<[_; 256]>::new();
    loop {
        let (kind, span) = lexer.token();
        if kind != TokenKind::EndOfText {
            tokens.push((kind, span));
        }
        if matches!(kind, TokenKind::FullStop | TokenKind::EndOfText) {
            return (Box::from(&tokens[..]), span.end as usize);
        }
    }
}

fn lex_all(text: &str) -> Tokens {
    let mut lexer = Lexer::new(text);
    std::iter::repeat_with(|| lexer.token()).take_while(|(kind, _)| *kind != TokenKind::EndOfText).collect()
}

impl<'t> Clause<'t> {
    /// An item that is no clause, such as a `#!` line, has no tokens.
    pub fn of(item: Item<'t>) -> Clause<'t> {
        let lex = || if is_clause(item.text, item.state) { lex_all(item.text) } else { Tokens::default() };
        Clause { text: item.text, tokens: item.lexed(lex) }
    }

    pub fn lex(text: &'t str) -> Clause<'t> {
        Clause { text, tokens: Cow::Owned(lex_all(text)) }
    }

    pub fn tokens(&self) -> &[(TokenKind, Span)] {
        &self.tokens
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor { text: self.text, rest: &self.tokens, end: 0 }
    }

    /// The atom that a token spells, if it is a name.
    #[inline]
    pub fn name_of(&self, (kind, span): (TokenKind, Span)) -> Option<Cow<'t, str>> {
        match kind {
            TokenKind::Name => Some(Cow::Borrowed(&self.text[span])),
            TokenKind::QuotedName => Some(unquoted(&self.text[span])),
            _ => None,
        }
    }

    pub fn is_directive(&self) -> bool {
        let first = self.tokens.iter().find(|(kind, _)| *kind != TokenKind::Open(b'('));
        first.is_some_and(|&(_, span)| matches!(self.text[span].trim_matches('\''), ":-" | "?-"))
    }
}

/// Hands out the tokens of a clause one by one, and then `EndOfText` for ever.
#[derive(Clone, Copy)]
pub struct Cursor<'c> {
    text: &'c str,
    rest: &'c [(TokenKind, Span)],
    end: u32,
}

impl Cursor<'_> {
    #[inline]
    pub fn token(&mut self) -> (TokenKind, Span) {
        let Some((&token, rest)) = self.rest.split_first() else {
            self.end = self.text.len() as u32;
            return (TokenKind::EndOfText, Span::empty_at(self.end));
        };
        self.rest = rest;
        self.end = token.1.end;
        token
    }

    /// The byte that touches the last token, or 0 at the end.
    #[inline]
    pub fn touching(&self) -> u8 {
        self.text.as_bytes().get(self.end as usize).copied().unwrap_or(0)
    }
}
