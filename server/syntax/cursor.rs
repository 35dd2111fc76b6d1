//! The steps of a parser that reads an item's tokens by recursive descent.

use smallvec::SmallVec;

use super::Token;
use crate::engine::{NodeId, Tree};
use crate::limits;
use crate::text::Span;

pub type Nodes = SmallVec<[NodeId; 6]>;

/// What the steps change in a parser.
pub struct Progress<'s, 'a> {
    /// The index of the next token.
    pub at: &'s mut usize,
    pub depth: &'s mut usize,
    pub tree: &'s mut Tree<'a>,
}

type KindOf<T> = <T as Token>::Kind;

pub trait Cursor<'a>: Sized {
    type Token: Token;

    /// All the tokens, and the index of the next one.
    fn place(&self) -> (&[Self::Token], usize);

    fn progress(&mut self) -> Progress<'_, 'a>;

    /// Keeps every edit from the item, because the next token is not what the grammar has there.
    fn give_up(&mut self);

    /// A language with layout hides the tokens that are offside.
    fn kind_at(&self, index: usize) -> Option<KindOf<Self::Token>> {
        self.place().0.get(index).map(Token::kind)
    }

    fn peek(&self) -> Option<KindOf<Self::Token>> {
        self.kind_at(self.place().1)
    }

    /// Takes the next token, which must be there.
    fn bump(&mut self) -> Span {
        let (tokens, at) = self.place();
        let span = tokens[at].span();
        *self.progress().at += 1;
        span
    }

    fn eat(&mut self, kind: KindOf<Self::Token>) -> Option<Span> {
        (self.peek() == Some(kind)).then(|| self.bump())
    }

    /// Goes on as if the token were there, but then nothing may be edited.
    fn expect(&mut self, kind: KindOf<Self::Token>) -> Span {
        self.eat(kind).unwrap_or_else(|| {
            self.give_up();
            Span::empty_at(self.end())
        })
    }

    /// The end of the last token taken.
    fn end(&self) -> u32 {
        let (tokens, at) = self.place();
        tokens[..at].last().map_or(0, |token| token.span().end)
    }

    fn span_from(&self, start: usize) -> Span {
        let (tokens, at) = self.place();
        let end = Span::empty_at(self.end());
        if start < at { tokens[start].span().to(end) } else { end }
    }

    fn leaf_from(&mut self, start: usize) -> NodeId {
        let span = self.span_from(start);
        self.progress().tree.leaf(span)
    }

    /// Guards every recursion. Past the limit, the rest of the item is not read.
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        if *self.progress().depth >= limits::NESTING {
            let (tokens, start) = self.place();
            let next = tokens.get(start).map_or(Span::default(), Token::span);
            let count = tokens.len();
            self.progress().tree.report_too_deep(next);
            *self.progress().at = count;
            return self.leaf_from(start);
        }
        *self.progress().depth += 1;
        let id = read(self);
        *self.progress().depth -= 1;
        id
    }
}
