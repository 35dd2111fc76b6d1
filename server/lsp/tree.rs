//! The request `mixfix/tree`: the tree under the cursor, for an editor to draw. All its text is plain.

use serde::Serialize;
use tower_lsp::lsp_types::{Position, Range};

use super::snapshot::Snapshot;
use crate::describe::Phrase;
use crate::features::{self, Picture};
use crate::text::Span;

pub const METHOD: &str = "mixfix/tree";

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Tree {
    expression: String,
    /// The expression again, with the parentheses that are only implied set apart.
    expression_parts: Vec<Part>,
    explanation: String,
    /// The explanation again, with its code set apart.
    phrases: Vec<Stretch>,
    nodes: Vec<Node>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Part {
    text: String,
    is_added: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Stretch {
    text: String,
    is_code: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Node {
    label: String,
    range: Range,
    /// An index into `nodes`.
    parent: Option<usize>,
    is_focus: bool,
    is_operator: bool,
    is_folded: bool,
    note: Option<String>,
}

pub fn tree(snapshot: &Snapshot, position: Position) -> Option<Tree> {
    let picture = features::picture(&snapshot.analysis(), snapshot.positions.offset(position))?;
    Some(of_picture(picture, |span| snapshot.positions.range(span)))
}

pub fn of_picture(picture: Picture, range_of: impl Fn(Span) -> Range) -> Tree {
    let nodes = picture.nodes.into_iter().map(|node| Node {
        label: node.label,
        range: range_of(node.span),
        parent: node.parent,
        is_focus: node.is_focus,
        is_operator: node.is_operator,
        is_folded: node.is_folded,
        note: node.note,
    });
    let stretch =
        |phrase: &Phrase| Stretch { text: phrase.text().to_owned(), is_code: matches!(phrase, Phrase::Code(_)) };
    let phrases: Vec<_> = picture.explanation.iter().map(stretch).collect();
    let explanation = picture.explanation.iter().map(Phrase::text).collect();
    let part = |(text, is_added): (&str, bool)| Part { text: text.to_owned(), is_added };
    let expression_parts = picture.expression.parts().into_iter().map(part).collect();
    Tree { expression: picture.expression.text, expression_parts, explanation, phrases, nodes: nodes.collect() }
}
