//! The request `mixfix/tree`: the tree under the cursor, for an editor to draw. All its text is plain.

use serde::Serialize;
use tower_lsp::lsp_types::{Position, Range};

use super::snapshot::Snapshot;
use crate::features;

pub const METHOD: &str = "mixfix/tree";

#[derive(Serialize)]
pub struct Tree {
    expression: String,
    explanation: String,
    nodes: Vec<Node>,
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
}

pub fn tree(snapshot: &Snapshot, position: Position) -> Option<Tree> {
    let picture = features::picture(&snapshot.analysis(), snapshot.positions.offset(position))?;
    let nodes = picture.nodes.into_iter().map(|node| Node {
        label: node.label,
        range: snapshot.positions.range(node.span),
        parent: node.parent,
        is_focus: node.is_focus,
        is_operator: node.is_operator,
    });
    Some(Tree { expression: picture.expression, explanation: picture.explanation, nodes: nodes.collect() })
}
