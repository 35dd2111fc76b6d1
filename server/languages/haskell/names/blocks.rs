//! Cuts a block into its declarations, by layout, braces and semicolons.

use smallvec::SmallVec;

use crate::languages::haskell::lexer::token::{Token, TokenType};
use crate::syntax::{self, TokenKind};

/// What the layout rule must know of a token.
pub trait LaidOut: syntax::Token<Kind = TokenType> {
    fn column(&self) -> u32;
    fn starts_line(&self) -> bool;
}

impl LaidOut for Token {
    fn column(&self) -> u32 {
        self.column
    }

    fn starts_line(&self) -> bool {
        self.starts_line
    }
}

pub struct Declarations<'t, T> {
    /// None of them is empty.
    pub list: SmallVec<[&'t [T]; 2]>,
    /// A brace that is never closed may have swallowed some.
    pub is_torn: bool,
}

pub fn declarations<T: LaidOut>(block: &[T]) -> Declarations<'_, T> {
    let (tokens, margin) = match block.first() {
        Some(first) if first.kind() == TokenType::OpenBrace => (inside_brace(block), 0),
        first => (block, first.map_or(0, T::column)),
    };
    let mut found = Declarations { list: SmallVec::new(), is_torn: false };
    let mut nests = Nests::default();
    let mut start = 0;
    for (at, token) in tokens.iter().enumerate() {
        if token.starts_line() && token.column() <= margin && nests.lets_declaration_start(token.kind()) {
            found.list.push(&tokens[start..at]);
            found.is_torn |= nests.braces > 0;
            nests = Nests::default();
            start = at;
        }
        nests.take(token, &tokens[start..at]);
        if token.kind() == TokenType::Semicolon && nests.open.is_empty() {
            found.list.push(&tokens[start..at]);
            start = at + 1;
        }
    }
    found.list.push(&tokens[start..]);
    found.list.retain(|declaration| !declaration.is_empty());
    found.is_torn |= nests.braces > 0;
    found
}

/// What follows the first token, up to the bracket that closes it.
fn inside_brace<T: LaidOut>(tokens: &[T]) -> &[T] {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate() {
        if token.kind().opens_bracket() {
            depth += 1;
        } else if token.kind().closes_bracket() {
            depth -= 1;
        }
        if depth == 0 {
            return &tokens[1..at];
        }
    }
    &tokens[1..]
}

#[derive(Clone, Copy)]
enum Nest {
    Bracket,
    Brace,
    Layout { column: u32, is_let: bool },
}

/// The brackets and blocks that are open in a declaration. A semicolon in one of them does not end it.
#[derive(Default)]
struct Nests {
    open: Vec<Nest>,
    braces: usize,
}

impl Nests {
    fn lets_declaration_start(&self, first: TokenType) -> bool {
        let is_keyword = matches!(
            first,
            TokenType::Data | TokenType::Class | TokenType::Instance | TokenType::Import | TokenType::Fixity
        );
        first.can_start_entry() && first != TokenType::Minus && (self.braces == 0 || is_keyword)
    }

    /// `before` are the earlier tokens of the declaration.
    fn take<T: LaidOut>(&mut self, token: &T, before: &[T]) {
        let mut has_left_let = false;
        while token.starts_line()
            && let Some(&Nest::Layout { column, is_let }) = self.open.last()
            && token.column() < column
        {
            has_left_let |= is_let;
            self.open.pop();
        }
        if let Some(keyword) = layout_keyword(before)
            && token.kind() != TokenType::OpenBrace
        {
            self.open.push(Nest::Layout { column: token.column(), is_let: keyword == TokenType::Let });
        }
        match token.kind() {
            TokenType::In => {
                while !has_left_let && let Some(&Nest::Layout { is_let, .. }) = self.open.last() {
                    has_left_let = is_let;
                    self.open.pop();
                }
            }
            TokenType::OpenBrace => {
                self.braces += 1;
                self.open.push(Nest::Brace);
            }
            kind if kind.opens_bracket() => self.open.push(Nest::Bracket),
            kind if kind.closes_bracket() => self.close_bracket(),
            _ => {}
        }
    }

    fn close_bracket(&mut self) {
        while let Some(Nest::Layout { .. }) = self.open.last() {
            self.open.pop();
        }
        if let Some(Nest::Brace) = self.open.pop() {
            self.braces -= 1;
        }
    }
}

/// The last of the tokens, if it opens a block.
fn layout_keyword<T: LaidOut>(tokens: &[T]) -> Option<TokenType> {
    let (last, earlier) = tokens.split_last()?;
    match last.kind() {
        keyword @ (TokenType::Where | TokenType::Let | TokenType::Do | TokenType::Of) => Some(keyword),
        TokenType::Case if earlier.last()?.kind() == TokenType::Lambda => Some(TokenType::Case),
        _ => None,
    }
}
