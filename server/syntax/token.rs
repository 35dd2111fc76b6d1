//! What shared code needs to know of a language's tokens, and how brackets pair up.

use smallvec::SmallVec;

use crate::text::Span;

pub trait Token {
    type Kind: TokenKind;

    fn kind(&self) -> Self::Kind;
    fn span(&self) -> Span;
}

pub trait TokenKind: Copy + PartialEq + 'static {
    /// The kinds that open a bracket, each with the kind that closes it.
    const BRACKETS: &'static [(Self, Self)];

    fn opens_bracket(self) -> bool {
        Self::BRACKETS.iter().any(|(opening, _)| *opening == self)
    }

    fn closes_bracket(self) -> bool {
        Self::BRACKETS.iter().any(|(_, closing)| *closing == self)
    }
}

/// A token with nothing more to it.
#[derive(Clone, Copy, Debug)]
pub struct PlainToken<K> {
    pub kind: K,
    pub span: Span,
}

impl<K: TokenKind> Token for PlainToken<K> {
    type Kind = K;

    fn kind(&self) -> K {
        self.kind
    }

    fn span(&self) -> Span {
        self.span
    }
}

/// Counts the brackets that are open, of whatever kind.
#[derive(Clone, Copy, Default)]
pub struct OpenBrackets(usize);

impl OpenBrackets {
    /// Takes the next token, and says whether no bracket is open after it.
    pub fn are_closed_after(&mut self, kind: impl TokenKind) -> bool {
        if kind.opens_bracket() {
            self.0 += 1;
        }
        if kind.closes_bracket() {
            self.0 = self.0.saturating_sub(1);
        }
        self.are_closed()
    }

    pub fn are_closed(self) -> bool {
        self.0 == 0
    }
}

/// The index after the token at `start`, or after its partner if it opens a bracket.
pub fn after_bracket(tokens: &[impl Token], start: usize) -> usize {
    let mut open = OpenBrackets::default();
    let last = tokens[start..].iter().position(|token| open.are_closed_after(token.kind()));
    last.map_or(tokens.len(), |last| start + last + 1)
}

/// For each token the index of its closing bracket, or else its own. Also the first bracket without a partner.
pub fn pair_brackets<T: Token>(tokens: &[T]) -> (Vec<u32>, Option<&T>) {
    let mut partners: Vec<u32> = (0..tokens.len() as u32).collect();
    let mut open = SmallVec::<[usize; 16]>::new();
    let mut stray = None;
    for (index, token) in tokens.iter().enumerate() {
        if token.kind().opens_bracket() {
            open.push(index);
        } else if token.kind().closes_bracket() {
            match open.last().copied() {
                Some(opening) if T::Kind::BRACKETS.contains(&(tokens[opening].kind(), token.kind())) => {
                    partners[opening] = index as u32;
                    open.pop();
                }
                last => stray = stray.or(Some(last.unwrap_or(index))),
            }
        }
    }
    (partners, stray.or(open.last().copied()).map(|index| &tokens[index]))
}
