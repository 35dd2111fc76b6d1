//! The places where formatting changes nothing because it is not sure, each with its reason.

use crate::edit::{OffRegions, doubted_neighbour};
use crate::engine::{Doubted, NodeId, Operator, Tree};
use crate::syntax::DefinedBy;
use crate::text::Span;
use crate::workspace::{Analysis, Piece};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LeftAlone {
    pub span: Span,
    pub reason: String,
}

/// The places are in order. One with no parenthesis is not listed, since nothing would change there anyway.
pub fn left_alone(analysis: &Analysis) -> Vec<LeftAlone> {
    if let Some(reason) = analysis.doubt() {
        return vec![LeftAlone { span: Span::default(), reason: reason.to_string() }];
    }
    let no_runs = analysis.document.pieces_in(Span::EVERYTHING).flat_map(|piece| no_runs_in(analysis, &piece));
    if let Some(misread) = analysis.misread() {
        let whole_file = LeftAlone { span: misread.span, reason: format!("the whole file, since {}", misread.cause) };
        return std::iter::once(whole_file).chain(no_runs.filter(|each| each.span != misread.span)).collect();
    }
    let switched_off = OffRegions::of(analysis).into_spans();
    let mut found: Vec<_> = switched_off
        .into_iter()
        .map(|span| LeftAlone { span, reason: "formatting is turned off here".to_owned() })
        .collect();
    for piece in analysis.document.pieces_in(Span::EVERYTHING) {
        let has_parenthesis =
            || analysis.document.language.tokens(piece.item()).iter().any(|&token| piece.text[token].starts_with('('));
        if piece.text.contains('(') && has_parenthesis() {
            let places = analysis.with_tree(piece.item(), in_item).into_iter();
            found.extend(places.map(|place| LeftAlone { span: place.span.shifted(piece.start), ..place }));
        }
    }
    found.extend(no_runs);
    found.sort();
    found.dedup();
    found
}

/// The author of a description needs each of these, with or without a parenthesis, to see what to add.
fn no_runs_in(analysis: &Analysis, piece: &Piece) -> Vec<LeftAlone> {
    if analysis.document.language.profile().defined_by != DefinedBy::Description {
        return Vec::new();
    }
    let place =
        |doubted: &Doubted| LeftAlone { span: doubted.span.shifted(piece.start), reason: doubted.reason.to_string() };
    analysis.with_tree(piece.item(), |tree| tree.doubts().map(place).collect())
}

fn in_item(tree: &Tree) -> Vec<LeftAlone> {
    if let Some(frozen) = tree.frozen_by() {
        return vec![LeftAlone { span: frozen.span, reason: frozen.reason.to_string() }];
    }
    if let Some(error) = tree.errors().next() {
        return vec![LeftAlone { span: error.span, reason: error.message.clone() }];
    }
    let in_doubt = |pair| {
        let reason = match doubted_neighbour(tree, pair) {
            Some(id) => tree.doubt_about(id)?.to_string(),
            None => {
                format!("the fixity of `{}` is unknown", unknown_rival(tree, pair)?.words().next()?.trim_matches('`'))
            }
        };
        Some(LeftAlone { span: tree.span(pair), reason })
    };
    tree.preorder().filter(|&id| tree.is_pair(id)).filter_map(in_doubt).collect()
}

/// Of the two operators that a pair keeps apart, one whose level is not known.
fn unknown_rival<'a>(tree: &Tree<'a>, pair: NodeId) -> Option<&'a Operator> {
    let rivals = [tree.operator(tree.children(pair)[0])?, tree.operator(tree.holder(pair)?)?];
    let is_contest = rivals.iter().all(|operator| operator.is_declared());
    rivals.into_iter().find(|operator| is_contest && operator.has_unknown_level())
}
