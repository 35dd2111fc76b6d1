//! The places where an operator may be used, but that no tree accounts for.

use crate::engine::{Kind, Tree};
use crate::text::Span;
use crate::workspace::{Analysis, Piece};

/// Where the word stands in any text as what could be an operator, in a comment or not.
pub fn mentions(text: &str, word: &str) -> impl Iterator<Item = Span> {
    let stands_alone = move |span: &Span| {
        let before = &text[..span.start as usize];
        let after = &text[span.end as usize..];
        let is_qualified = before.strip_suffix('.').is_some_and(|module| module.ends_with(is_letter));
        let is_operand = before.ends_with('(') && after.starts_with(')');
        (is_qualified || !joins(word.chars().next(), before.chars().next_back()))
            && !joins(word.chars().next_back(), after.chars().next())
            && !is_operand
    };
    text.match_indices(word).map(|(at, _)| Span::new(at, at + word.len())).filter(stands_alone)
}

/// Whether two characters belong to one token. `None` is the end of the text.
fn joins(own: Option<char>, other: Option<char>) -> bool {
    own.zip(other).is_some_and(|(a, b)| is_symbol(a) && is_symbol(b) || is_letter(a) && is_letter(b))
}

/// `#` is left out, since preprocessors put it next to anything.
fn is_symbol(c: char) -> bool {
    "!$%&*+-./:<=>?@\\^|~".contains(c)
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The mentions of an operator's word in code that was not read or not understood, each with the reason.
pub fn unread_uses(analysis: &Analysis, word: &str) -> Vec<(Span, String)> {
    let mut found = Vec::new();
    for piece in analysis.document.pieces_in(Span::EVERYTHING).filter(|piece| piece.text.contains(word)) {
        let own = analysis.with_tree(piece.item(), |tree| in_item(analysis, &piece, tree, word));
        found.extend(own.into_iter().map(|(span, why)| (span.shifted(piece.start), why)));
    }
    found
}

fn in_item(analysis: &Analysis, piece: &Piece, tree: &Tree, word: &str) -> Vec<(Span, String)> {
    let language = &analysis.document.language;
    let item = piece.item();
    let unread = language.redeclare().map(|language| language.unread_code(item)).unwrap_or_default();
    let reason = analysis.doubt().or(tree.frozen_by().map(|frozen| &frozen.reason));
    if unread.is_empty() && reason.is_none() {
        return Vec::new();
    }
    let declarations = language.redeclare().map(|language| language.statements(item)).unwrap_or_default();
    let tokens = language.tokens(item);
    let mut found = Vec::new();
    for span in mentions(item.text, word) {
        if unread.iter().any(|code| code.covers(span)) {
            found.push((span, "it may be this operator, in code that mixfix does not read".to_owned()));
            continue;
        }
        let Some(reason) = reason else { continue };
        let is_declaration = declarations.iter().any(|declaration| declaration.span.covers(span));
        // A frozen item may still have a tree, and comparing the trees then covers its nodes.
        let is_compared = analysis.doubt().is_none() && is_in_tree(tree, span);
        if is_code(item.text, &tokens, span) && !is_declaration && !is_compared {
            found.push((span, format!("it may be this operator, but {reason}")));
        }
    }
    found
}

/// Whether a span starts in a token that is not a string.
fn is_code(text: &str, tokens: &[Span], span: Span) -> bool {
    let token = tokens[..tokens.partition_point(|token| token.start <= span.start)].last();
    token.is_some_and(|&token| token.contains(span.start) && !text[token].starts_with('"'))
}

/// Whether a span is a word or a whole operand of some application.
fn is_in_tree(tree: &Tree, span: Span) -> bool {
    let Some(id) = tree.node_at(span.start) else { return false };
    match tree.kind(id) {
        Kind::Leaf => tree.span(id) == span && tree.parent(id).is_some_and(|id| tree.operator(id).is_some()),
        _ => tree.words(id).iter().any(|word| word.covers(span)),
    }
}
