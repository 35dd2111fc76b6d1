//! Cuts a block into its declarations, by layout, braces and semicolons.

use super::words::{self, Word};
use crate::languages::haskell::lexer::token::Kind;
use crate::syntax::TokenKind;
use crate::syntax::pieces::Pieces;

#[derive(Clone, Copy)]
enum Nest {
    Bracket,
    Brace,
    Layout { column: u32, is_let: bool },
}

/// The declarations, and whether a brace that is never closed may have swallowed some.
pub fn declarations<'w, 't>(words: &'w [Word<'t>]) -> (Vec<&'w [Word<'t>]>, bool) {
    let is_explicit = words.begins_with(Kind::OpenBrace);
    let words = if is_explicit { words::group(words).0 } else { words };
    let margin = words.first().filter(|_| !is_explicit).map_or(0, |first| first.column);
    let (mut found, mut start, mut nests, mut braces, mut is_torn) = (Vec::new(), 0, Vec::new(), 0, false);
    for (at, word) in words.iter().enumerate() {
        let is_keyword = matches!(word.kind, Kind::Data | Kind::Class | Kind::Instance | Kind::Import | Kind::Fixity);
        if word.starts_line
            && word.column <= margin
            && word.kind.can_start_entry()
            && word.kind != Kind::Minus
            && (braces == 0 || is_keyword)
        {
            found.push(&words[start..at]);
            is_torn |= braces > 0;
            (start, braces) = (at, 0);
            nests.clear();
        }
        let mut has_left_let = false;
        while let Some(&Nest::Layout { column, is_let }) = nests.last()
            && word.starts_line
            && word.column < column
        {
            has_left_let |= is_let;
            nests.pop();
        }
        let before = words[start..at].last().map(|before| before.kind);
        if matches!(before, Some(Kind::Where | Kind::Let | Kind::Do | Kind::Of | Kind::Case))
            && (before != Some(Kind::Case) || at >= 2 && words[at - 2].kind == Kind::Lambda)
            && word.kind != Kind::OpenBrace
        {
            nests.push(Nest::Layout { column: word.column, is_let: before == Some(Kind::Let) });
        }
        match word.kind {
            Kind::Semicolon if nests.is_empty() => {
                found.push(&words[start..at]);
                start = at + 1;
            }
            Kind::In => {
                while !has_left_let && let Some(&Nest::Layout { is_let, .. }) = nests.last() {
                    has_left_let = is_let;
                    nests.pop();
                }
            }
            Kind::OpenBrace => {
                braces += 1;
                nests.push(Nest::Brace);
            }
            kind if kind.opens_bracket() => nests.push(Nest::Bracket),
            kind if kind.closes_bracket() => {
                let closed = std::iter::from_fn(|| nests.pop()).find(|nest| !matches!(nest, Nest::Layout { .. }));
                braces -= usize::from(matches!(closed, Some(Nest::Brace)));
            }
            _ => {}
        }
    }
    found.push(&words[start..]);
    found.retain(|declaration| !declaration.is_empty());
    (found, is_torn || braces > 0)
}
