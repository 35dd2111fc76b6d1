//! Steps through the tokens of a command that declares.

use crate::engine::descent::{Class, Lexeme, RuleLevel};
use crate::languages::rocq::items::opened_in;

#[derive(Clone, Copy)]
pub struct Tokens<'t>(pub &'t [Lexeme<'t>]);

impl<'t> Tokens<'t> {
    /// Empty at the end.
    pub fn peek(&self) -> &'t str {
        self.0.first().map_or("", |token| token.text)
    }

    pub fn bump(&mut self) -> Option<Lexeme<'t>> {
        self.0.split_off_first().copied()
    }

    /// Takes these words, which have blanks between them, if all of them come next.
    pub fn eat(&mut self, words: &str) -> bool {
        let mut ahead = *self;
        let fits = words.starts_with(self.peek())
            && words.split(' ').all(|word| ahead.bump().is_some_and(|token| token.text == word));
        if fits {
            *self = ahead;
        }
        fits
    }

    pub fn expect(&mut self, words: &str) -> Option<()> {
        self.eat(words).then_some(())
    }

    pub fn take(&mut self, class: Class) -> Option<Lexeme<'t>> {
        self.0.first().filter(|token| token.class == class)?;
        self.bump()
    }

    /// With or without a qualifier.
    pub fn name(&mut self) -> Option<Lexeme<'t>> {
        self.take(Class::Name).or_else(|| self.take(Class::QualifiedName))
    }

    pub fn level(&mut self) -> Option<RuleLevel> {
        self.take(Class::Number)?.text.parse().ok()
    }

    /// The tokens up to the `)` that closes a pair whose `(` was just taken.
    pub fn rest_of_pair(&mut self) -> Option<&'t [Lexeme<'t>]> {
        let length = length_to_closing(self.0)?;
        let (inside, rest) = self.0.split_at(length);
        self.0 = rest;
        Some(&inside[..length - 1])
    }
}

/// How many more pairs are open after a token. A keyword such as `.(` opens one too.
pub fn pairs_opened_by(token: &Lexeme) -> isize {
    if token.class == Class::Keyword { opened_in(token.text.as_bytes()) } else { 0 }
}

/// Up to and with the `)` of a pair that is open.
pub fn length_to_closing(tokens: &[Lexeme]) -> Option<usize> {
    let mut open = 1;
    let closes = |token: &Lexeme| {
        open += pairs_opened_by(token);
        open <= 0
    };
    Some(tokens.iter().position(closes)? + 1)
}
