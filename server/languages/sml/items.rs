//! Where one item ends and the next begins.
//!
//! A file is often one structure, so an item is a declaration at any depth of `struct` and `local`,
//! or the `in` or `end` between two. Only `let`, `sig` and brackets are never cut.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::dialect_in;
use super::lexer::{SmlKind, Token, lex, tokens};
use crate::syntax::{Cut, Item, State, TokenKind};

#[expect(clippy::owned_cow, reason = "an item keeps its tokens as the type that the lexer gave")]
pub fn tokens_of(item: Item<'_>) -> Cow<'_, Vec<Token>> {
    item.lexed(|| lex(item.text, dialect_in(item.state)))
}

/// The tokens of some items, at offsets of their file.
pub fn tokens_of_all(items: &[Item]) -> Vec<Token> {
    let mut all = Vec::new();
    for item in items {
        all.extend(tokens_of(*item).iter().map(|token| Token { span: token.span.shifted(item.anchor), ..*token }));
    }
    all
}

pub fn first_item(text: &str, state: State) -> Cut {
    let mut own = SmallVec::<[Token; 64]>::new();
    let next = first_of_next_item(tokens(text, dialect_in(state)).inspect(|token| own.push(*token)));
    if next.is_some() {
        own.pop();
    }
    let length = next.map_or(text.len(), |token| token.span.start as usize);
    Cut::new(length, state).with_tokens(own.into_vec())
}

fn first_of_next_item(mut tokens: impl Iterator<Item = Token>) -> Option<Token> {
    let first = tokens.next()?;
    // Only the argument of a functor has declarations straight inside parentheses.
    let may_apply_functor = matches!(first.kind, SmlKind::Module | SmlKind::End);
    let mut open = SmallVec::<[SmlKind; 16]>::new();
    let mut last = first.kind;
    for token in tokens {
        match last {
            SmlKind::End => while open.pop().is_some_and(SmlKind::opens_bracket) {},
            _ if last.closes_bracket() && open.last().is_some_and(|kind| kind.opens_bracket()) => {
                open.pop();
            }
            SmlKind::Let | SmlKind::Sig => open.push(last),
            _ if last.opens_bracket() || last.opens_block() && !open.is_empty() => open.push(last),
            _ => {}
        }
        let is_boundary = token.kind.starts_declaration() || matches!(token.kind, SmlKind::In | SmlKind::End);
        let is_unclosed = || !may_apply_functor && open.iter().rev().all(|kind| kind.opens_bracket());
        let is_next = match last {
            SmlKind::Semicolon if open.is_empty() => true,
            // `datatype t = datatype u`, `where type` and `sharing type` begin nothing.
            SmlKind::Equals | SmlKind::Reserved | SmlKind::And
                if matches!(token.kind, SmlKind::Datatype | SmlKind::Type) =>
            {
                false
            }
            _ => is_boundary && (open.is_empty() || is_unclosed()),
        };
        if is_next {
            return Some(token);
        }
        last = token.kind;
    }
    None
}
