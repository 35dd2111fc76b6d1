//! What an editor needs where no other server knows the language: colours, symbols and completion.

use typed_arena::Arena;

use super::describe::Declaration;
use super::with_tree;
use crate::engine::{Kind, Operator, Part};
use crate::languages::Item;
use crate::text::{Span, line_start};
use crate::workspace::Analysis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Keyword,
    Operator,
    Number,
    String,
    Variable,
}

pub struct Completion {
    pub declaration: Declaration,
    pub first_word: String,
    /// From the first word on: each word, and `None` for each hole.
    pub pieces: Vec<Option<String>>,
}

/// In order.
pub fn coloured(analysis: &Analysis) -> Vec<(Span, Colour)> {
    let mut tokens = Vec::new();
    for piece in analysis.document.pieces_in(Span::EVERYTHING) {
        let is_declaration = analysis.document.language.declares(piece.item()) != 0;
        with_tree(analysis, piece.item(), |tree| {
            let leaves = tree.preorder().filter(|&id| matches!(tree.kind(id), Kind::Leaf)).map(|id| tree.span(id));
            for (index, span) in leaves.enumerate() {
                let text = &piece.text[span.range()];
                let colour = match text.trim_start_matches('-').chars().next() {
                    Some('"') => Colour::String,
                    Some('0'..='9') => Colour::Number,
                    _ if !is_declaration => Colour::Variable,
                    _ if index == 0 || matches!(text, "in" | "left" | "right") => Colour::Keyword,
                    _ => Colour::Operator,
                };
                tokens.push((span.shifted(piece.start), colour));
            }
            tokens.extend(
                tree.preorder().flat_map(|id| tree.words(id)).map(|word| (word.shifted(piece.start), Colour::Operator)),
            );
        });
    }
    tokens.sort_by_key(|(span, _)| *span);
    tokens
}

/// Lends the operators that hold at an offset, or else at the end of the document.
pub(super) fn with_operators<T>(
    analysis: &Analysis,
    offset: Option<u32>,
    read: impl FnOnce(crate::engine::Table, Vec<&Operator>) -> T,
) -> T {
    let (arena, piece) = (Arena::new(), offset.and_then(|offset| analysis.document.piece_at(offset)));
    let item = piece.as_ref().map_or(Item { text: "", mode: 0, born: u32::MAX }, |piece| piece.item());
    let (table, mut operators) = analysis.scope.operators(item, &arena);
    operators.sort_by(|a, b| (&a.name, &a.fixity).cmp(&(&b.name, &b.fixity)));
    read(table, operators)
}

/// The declarations of this document that hold at its end, in order.
pub fn symbols(analysis: &Analysis) -> Vec<(Span, Declaration)> {
    let own = |operator: &Operator| {
        let declaration = Declaration::of(analysis, 0, operator);
        let place = declaration.place.as_ref().filter(|place| place.path == analysis.document.path())?;
        Some((place.span, declaration))
    };
    let mut symbols: Vec<_> = with_operators(analysis, None, |_, all| all.into_iter().filter_map(own).collect());
    symbols.sort_by_key(|(span, _)| *span);
    symbols
}

/// The part of a word that is typed before an offset, and every operator that holds there.
pub fn completions(analysis: &Analysis, offset: u32) -> (Span, Vec<Completion>) {
    let start = analysis.document.piece_at(offset).map_or(offset, |piece| piece.start.min(offset));
    let before = analysis.document.slice(Span { start, end: offset });
    let line = &before[line_start(&before, before.len())..];
    let is_letter = line.ends_with(char::is_alphanumeric);
    let is_typed = |c: char| c.is_alphanumeric() == is_letter && !c.is_whitespace() && !"()\"".contains(c);
    let typed = line.len() - line.trim_end_matches(is_typed).len();
    let complete = |operator: &Operator| {
        let piece = |part: &Part| if let Part::Word(word) = part { Some(word.to_string()) } else { None };
        let pieces = operator.parts.iter().map(piece).chain(operator.right.is_open().then_some(None)).collect();
        let first_word = operator.words().next()?.to_owned();
        Some(Completion { declaration: Declaration::of(analysis, start, operator), first_word, pieces })
    };
    // After a declaration's last line, that declaration holds too.
    let at = Some(offset)
        .filter(|_| analysis.document.piece_at(offset).is_some_and(|piece| piece.span().end > offset || typed > 0));
    let all = with_operators(analysis, at, |_, all| all.into_iter().filter_map(complete).collect());
    (Span { start: offset - typed as u32, end: offset }, all)
}
