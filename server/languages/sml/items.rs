//! Where one item ends and the next begins.
//!
//! A file is often one structure, so an item is a declaration at any depth of `struct` and `local`,
//! or the `in` or `end` between two. Only `let`, `sig` and brackets are never cut.

use super::lexer::{Dialect, Kind, tokens};
use crate::syntax::TokenKind;

pub fn item_length(text: &str, dialect: Dialect) -> usize {
    let mut tokens = tokens(text, dialect);
    let Some(first) = tokens.next() else { return text.len() };
    // Only the argument of a functor has declarations straight inside parentheses.
    let may_apply_functor = matches!(first.kind, Kind::Module | Kind::End);
    let (mut open, mut last) = (Vec::new(), first.kind);
    for token in tokens {
        match last {
            Kind::End => while open.pop().is_some_and(Kind::opens_bracket) {},
            _ if last.closes_bracket() => drop(open.pop_if(|kind| kind.opens_bracket())),
            Kind::Let | Kind::Sig => open.push(last),
            _ if last.opens_bracket() || last.opens_block() && !open.is_empty() => open.push(last),
            _ => {}
        }
        let is_boundary = token.kind.starts_declaration() || matches!(token.kind, Kind::In | Kind::End);
        let is_unclosed = || !may_apply_functor && open.iter().rev().all(|kind| kind.opens_bracket());
        let is_next = match last {
            Kind::Semicolon if open.is_empty() => true,
            // `datatype t = datatype u`, `where type` and `sharing type` begin nothing.
            Kind::Equals | Kind::Reserved | Kind::And if matches!(token.kind, Kind::Datatype | Kind::Type) => false,
            _ => is_boundary && (open.is_empty() || is_unclosed()),
        };
        if is_next {
            return token.span.start as usize;
        }
        last = token.kind;
    }
    text.len()
}
