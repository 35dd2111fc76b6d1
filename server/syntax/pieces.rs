//! Tokens in which each bracket knows its partner, so that a parser can step over what is nested.

use super::{Token, TokenKind};
use crate::text::Span;

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<K> {
    pub kind: K,
    pub span: Span,
    /// How many tokens its piece has: 1, or for an opening bracket all up to the closing one.
    pub width: u32,
}

/// A token that knows how many tokens its piece has.
pub trait Wide: Token {
    fn width(&self) -> usize;
}

impl<K: TokenKind> Token for Lexeme<K> {
    type Kind = K;

    fn kind(&self) -> K {
        self.kind
    }

    fn span(&self) -> Span {
        self.span
    }
}

impl<K: TokenKind> Wide for Lexeme<K> {
    fn width(&self) -> usize {
        self.width as usize
    }
}

pub type Halves<'t, T> = (&'t [T], &'t [T]);

/// A sequence of pieces, each a single token or a whole bracket.
pub trait Pieces<T: Wide> {
    fn tokens(&self) -> &[T];

    fn first_kind(&self) -> Option<T::Kind> {
        self.tokens().first().map(Token::kind)
    }

    fn begins_with(&self, kind: T::Kind) -> bool {
        self.first_kind() == Some(kind)
    }

    /// The places of the tokens that are in no bracket.
    fn piece_starts(&self) -> impl Iterator<Item = usize> {
        let next = |&at: &usize| Some(at.saturating_add(self.tokens().get(at)?.width()));
        std::iter::successors(Some(0), next).take_while(|&at| at < self.tokens().len())
    }

    /// The empty span at 0 if there are no tokens.
    fn extent(&self) -> Span {
        self.tokens()
            .first()
            .zip(self.tokens().last())
            .map_or(Span::default(), |(first, last)| first.span().to(last.span()))
    }

    /// The first piece, and the rest.
    fn split_piece(&self) -> Halves<'_, T> {
        let tokens = self.tokens();
        tokens.split_at(tokens.first().map_or(0, |first| first.width().min(tokens.len())))
    }

    fn pieces<'t>(&'t self) -> impl Iterator<Item = &'t [T]> + Clone
    where
        T: 't,
    {
        let mut rest = self.tokens();
        std::iter::from_fn(move || {
            let piece;
            (piece, rest) = rest.split_piece();
            (!piece.is_empty()).then_some(piece)
        })
    }

    /// What is between the brackets of the first piece.
    fn inside(&self) -> &[T] {
        let piece = self.split_piece().0;
        piece.get(1..piece.len().saturating_sub(1)).unwrap_or_default()
    }

    /// The index of the first piece whose first token passes the test.
    fn find_piece(&self, mut test: impl FnMut(&T) -> bool) -> Option<usize> {
        let tokens = self.tokens();
        let mut at = 0;
        while !test(tokens.get(at)?) {
            at += tokens[at].width();
        }
        Some(at)
    }

    /// What is before the first piece of one of the kinds, and the rest from that piece on.
    fn until(&self, kinds: &[T::Kind]) -> Halves<'_, T> {
        self.tokens().split_at(self.find_piece(|token| kinds.contains(&token.kind())).unwrap_or(self.tokens().len()))
    }

    /// What is before and after the first token of a kind that is not nested.
    fn cut(&self, kind: T::Kind) -> Option<Halves<'_, T>> {
        let at = self.find_piece(|token| token.kind() == kind)?;
        Some((&self.tokens()[..at], &self.tokens()[at + 1..]))
    }

    /// The stretches between separators that are not nested, without the empty ones.
    fn separated<'t>(&'t self, separator: T::Kind) -> impl Iterator<Item = &'t [T]> + Clone
    where
        T: 't,
    {
        let mut rest = Some(self.tokens());
        let all = std::iter::from_fn(move || {
            let tokens = rest?;
            let cut = tokens.cut(separator);
            rest = cut.map(|(_, after)| after);
            Some(cut.map_or(tokens, |(before, _)| before))
        });
        all.filter(|stretch| !stretch.is_empty())
    }
}

impl<T: Wide> Pieces<T> for [T] {
    fn tokens(&self) -> &[T] {
        self
    }
}

/// Collects tokens, and pairs their brackets.
pub struct Nesting<K> {
    pub tokens: Vec<Lexeme<K>>,
}

impl<K> Nesting<K> {
    pub fn with_capacity(tokens: usize) -> Self {
        Nesting { tokens: Vec::with_capacity(tokens) }
    }

    /// Returns the token's index.
    pub fn push(&mut self, kind: K, span: Span) -> usize {
        self.tokens.push(Lexeme { kind, span, width: 1 });
        self.tokens.len() - 1
    }

    /// An empty span after the last token, for one that is not written.
    pub fn here(&self) -> Span {
        Span::empty_at(self.tokens.last().map_or(0, |last| last.span.end))
    }

    /// Ends the bracket whose opening token has this index.
    pub fn close(&mut self, opening: usize, kind: K, span: Span) {
        self.tokens[opening].width = (self.push(kind, span) + 1 - opening) as u32;
    }
}
