//! All that lexing an item finds. It is made when the item is cut, and every later reader takes it from there.

use std::borrow::Cow;

use super::Lexer;
use super::raw_text::RawText;
use super::token::{Token, TokenType};
use crate::languages::haskell::mode::Mode;
use crate::syntax::Item;
use crate::text::Span;

/// Its spans count from the start of the item.
#[derive(Clone)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    /// The lines of the preprocessor.
    pub directives: Vec<Span>,
    /// What is inside each `{-# #-}` before the first token, and whether it is under an `#if`.
    pub header_pragmas: Vec<(Span, bool)>,
    /// How many `#if` branches open in the item.
    pub branch_count: u32,
    pub raw_text: RawText,
}

impl Lexed {
    pub fn of<'t>(item: Item<'t>) -> Cow<'t, Lexed> {
        item.lexed(|| {
            let mut lexer = Lexer::new(item.text, Mode::of(item.state));
            let tokens = lexer.by_ref().collect();
            Lexed::new(tokens, lexer)
        })
    }

    /// `lexer` has given the tokens, and has passed the blanks after them.
    pub fn new(tokens: Vec<Token>, lexer: Lexer) -> Lexed {
        Lexed {
            tokens,
            directives: lexer.blanks.directives,
            header_pragmas: lexer.blanks.header_pragmas,
            branch_count: lexer.blanks.branch_count,
            raw_text: lexer.raw_text,
        }
    }

    /// For an item of a `where` or an instance, whether it may bind a name of the module.
    ///
    /// A `data` instance does, and so may a line that is further left than the block.
    pub fn reaches_out_of_its_block(&self) -> bool {
        let own_column = self.tokens.first().map_or(0, |first| first.column);
        self.tokens.iter().any(|token| token.kind == TokenType::Data || token.starts_line && token.column < own_column)
    }
}
