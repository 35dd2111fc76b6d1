//! The sentences that versions of Rocq read differently. With no installed Rocq, they are unknown.

use super::items::head;
use super::names::declaring::dispute_about;
use super::names::notation::Notation;
use crate::doubt::Doubt;
use crate::engine::descent::{Class, Lexeme};
use crate::engine::{Edge, Level, NodeId, Origin, Side, Tree};
use crate::text::Span;

/// Finds a name that is a keyword since 9.3, at a place where that version would read it as one.
pub fn about_new_keywords(tokens: &[Lexeme]) -> Option<(Span, Doubt)> {
    let command = tokens.get(head(tokens).command)?.text;
    let has_constructors =
        matches!(command, "Inductive" | "CoInductive" | "Variant" | "Record" | "Structure" | "Class");
    let mut open_conditions = 0_usize;
    for token in tokens {
        let is_disputed = match token.text {
            "is" => open_conditions > 0,
            "of" => has_constructors,
            _ => false,
        };
        if is_disputed && token.class == Class::Name {
            return Some((token.span, dispute_about(token.text)));
        }
        match token.text {
            "if" => open_conditions += 1,
            "then" => open_conditions = open_conditions.saturating_sub(1),
            _ => {}
        }
    }
    None
}

/// A sentence may use a disputed notation if it has all its words, in their order.
pub fn about_notation(notation: &Notation, tokens: &[Lexeme]) -> Option<(Span, Doubt)> {
    // The words of a list are absent if it has one item.
    let is_list = notation.operator.words().any(|word| word == "..");
    let mut words = notation.operator.words();
    let first_word = words.next()?;
    let mut rest = tokens.iter();
    let first = rest.find(|token| token.text == first_word)?;
    let has_all = is_list || words.all(|word| rest.any(|token| token.text == word));
    has_all.then(|| (first.span, dispute_about(&notation.operator.spelling())))
}

/// ssreflect's `x.1` and `x.2` moved from level 2 to 1 in 8.20. That matters only beside a notation as tight.
pub fn about_projections(tree: &Tree) -> Option<(Span, Doubt)> {
    let projection = tree.bottom_up().filter(|&id| is_built_in_projection(tree, id)).find(|&id| {
        let operand = tree.outer_operand(id, Side::Left).map(|operand| tree.core(operand));
        let rivals = [(operand, Side::Right), (tree.holder(id), Side::Left), (tree.holder(id), Side::Right)];
        rivals.into_iter().any(|(rival, side)| rival.is_some_and(|rival| has_tight_end(tree, rival, side)))
    })?;
    Some((tree.span(projection), dispute_about(&tree.operator(projection)?.spelling())))
}

fn is_built_in_projection(tree: &Tree, id: NodeId) -> bool {
    tree.operator(id).is_some_and(|it| matches!(it.origin, Origin::BuiltIn(_)) && matches!(&*it.name, "_.1" | "_.2"))
}

/// Whether an operator other than the two projections has an operand of level 1 or 2 on that side.
fn has_tight_end(tree: &Tree, id: NodeId, side: Side) -> bool {
    let Some(Edge::Open(end)) = tree.operator(id).map(|operator| operator.edge(side)) else { return false };
    !is_built_in_projection(tree, id) && [Level::Known(-1.0), Level::Known(-2.0)].contains(&end.level)
}
