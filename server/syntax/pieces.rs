//! Tokens in which each bracket knows its partner, so that a parser can step over what is nested.

use crate::text::Span;

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<K> {
    pub kind: K,
    pub span: Span,
    /// How many tokens its piece has: 1, or for an opening bracket all up to the closing one.
    pub width: u32,
}

pub type Halves<'t, K> = (&'t [Lexeme<K>], &'t [Lexeme<K>]);

/// A sequence of pieces, each a single token or a whole bracket.
pub trait Lexemes<K: Copy + PartialEq + 'static> {
    fn tokens(&self) -> &[Lexeme<K>];

    fn first_kind(&self) -> Option<K> {
        self.tokens().first().map(|token| token.kind)
    }

    /// The empty span at 0 if there are no tokens.
    fn extent(&self) -> Span {
        self.tokens()
            .first()
            .zip(self.tokens().last())
            .map_or(Span::default(), |(first, last)| first.span.to(last.span))
    }

    /// The first piece, and the rest.
    fn split_piece(&self) -> Halves<'_, K> {
        let tokens = self.tokens();
        tokens.split_at(tokens.first().map_or(0, |first| (first.width as usize).min(tokens.len())))
    }

    fn pieces(&self) -> impl Iterator<Item = &[Lexeme<K>]> + Clone {
        let mut rest = self.tokens();
        std::iter::from_fn(move || {
            let piece;
            (piece, rest) = rest.split_piece();
            (!piece.is_empty()).then_some(piece)
        })
    }

    /// What is between the brackets of the first piece.
    fn inside(&self) -> &[Lexeme<K>] {
        let piece = self.split_piece().0;
        piece.get(1..piece.len().saturating_sub(1)).unwrap_or_default()
    }

    /// The index of the first piece whose first token passes the test.
    fn find_piece(&self, mut test: impl FnMut(&Lexeme<K>) -> bool) -> Option<usize> {
        let (tokens, mut at) = (self.tokens(), 0);
        while !test(tokens.get(at)?) {
            at += tokens[at].width as usize;
        }
        Some(at)
    }

    /// What is before the first piece of one of the kinds, and the rest from that piece on.
    fn until(&self, kinds: &[K]) -> Halves<'_, K> {
        self.tokens().split_at(self.find_piece(|token| kinds.contains(&token.kind)).unwrap_or(self.tokens().len()))
    }

    /// What is before and after the first token of a kind that is not nested.
    fn cut(&self, kind: K) -> Option<Halves<'_, K>> {
        let (before, rest) = self.until(&[kind]);
        Some((before, rest.get(1..)?))
    }

    /// The stretches between separators that are not nested, without the empty ones.
    fn separated(&self, separator: K) -> impl Iterator<Item = &[Lexeme<K>]> + Clone {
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

impl<K: Copy + PartialEq + 'static> Lexemes<K> for [Lexeme<K>] {
    fn tokens(&self) -> &[Lexeme<K>] {
        self
    }
}

/// Collects tokens, and pairs their brackets.
pub struct Nesting<K> {
    pub tokens: Vec<Lexeme<K>>,
}

impl<K> Nesting<K> {
    pub fn for_bytes(bytes: usize) -> Self {
        Nesting { tokens: Vec::with_capacity(bytes / 2) }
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
