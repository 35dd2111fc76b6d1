//! The tokens of an item. Their brackets always pair, since the lexer supplies those that the item lacks.

use std::borrow::Cow;

use super::lexicon::{Lexicon, PARENTHESES, StatementEnd};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Name,
    Number,
    /// A string with no hole, or the text between two holes.
    String,
    Symbol,
    /// The token of `item-end`.
    End,
    Open(Bracket),
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    /// Its place in the lexicon.
    Marks(u8),
    /// A string that has holes.
    String,
    Hole,
    /// The indented lines after a word of `layout`. It has no text of its own.
    Block,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub class: Class,
    pub span: Span,
    /// How many brackets are around it. A bracket is not inside itself.
    pub depth: u32,
    /// The place of the next token that is not inside this one.
    pub after: u32,
    /// It opens a bracket of which a part is in another item, or that is never closed.
    pub is_cut: bool,
    /// It starts a line, in a place where that may end a statement.
    pub follows_break: bool,
    /// The statement before it has surely ended.
    pub starts_statement: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    /// The first text that does not lex or pair, and why.
    pub flaw: Option<(Span, String)>,
    /// A comment or a string runs to the end of the file.
    pub hides_text: bool,
}

/// The tokens with their text.
#[derive(Clone, Copy)]
pub struct Row<'r> {
    pub lexicon: &'r Lexicon,
    pub text: &'r str,
    pub tokens: &'r [Token],
}

impl<'r> Row<'r> {
    pub fn written(&self, at: usize) -> &'r str {
        &self.text[self.tokens[at].span]
    }

    /// What the token is looked up by. The text of a string is no word.
    pub fn word(&self, at: usize) -> Cow<'r, str> {
        match self.tokens[at].class {
            Class::String | Class::Open(Bracket::String) => "".into(),
            _ => self.lexicon.folded(self.written(at)),
        }
    }

    pub fn after(&self, at: usize) -> usize {
        self.tokens[at].after as usize
    }

    /// The places in a range that are in no bracket of it.
    pub fn outermost(&self, range: std::ops::Range<usize>) -> impl Iterator<Item = usize> + use<'r> {
        let row = *self;
        let first = Some(range.start).filter(|&at| at < range.end);
        std::iter::successors(first, move |&at| Some(row.after(at)).filter(|&next| next < range.end))
    }

    pub fn span_of(&self, range: std::ops::Range<usize>) -> Span {
        self.tokens[range.start].span.to(self.tokens[range.end - 1].span)
    }

    pub fn opens_parentheses(&self, at: usize) -> bool {
        self.tokens[at].class == Class::Open(Bracket::Marks(PARENTHESES)) && !self.tokens[at].is_cut
    }

    /// Whether a statement that has started before this place cannot go on here.
    pub fn is_statement_end(&self, at: usize) -> bool {
        self.tokens
            .get(at)
            .is_none_or(|token| token.starts_statement || matches!(token.class, Class::End | Class::Close))
    }

    pub fn ends_statements_at_lines(&self) -> bool {
        self.lexicon.statement_end == StatementEnd::Newline
    }

    /// Whether there is a blank before the token, and after it. A bracket or a separator counts as one.
    pub fn blanks_beside(&self, at: usize) -> [bool; 2] {
        let own = self.tokens[at].span;
        let is_separator = |other| matches!(self.written(other), "," | ";" | ":");
        let before = at.checked_sub(1).is_none_or(|last| {
            let token = self.tokens[last];
            token.span.end < own.start || matches!(token.class, Class::Open(_)) || is_separator(last)
        });
        let after = self
            .tokens
            .get(at + 1)
            .is_none_or(|token| own.end < token.span.start || token.class == Class::Close || is_separator(at + 1));
        [before, after]
    }
}
