//! The request `mixfix/tree`: the tree under the cursor, for an editor to draw.

use tower_lsp::lsp_types::{Position, Range};

use super::snapshot::Snapshot;
use crate::features::{self, TreeMessage};

pub const METHOD: &str = "mixfix/tree";

pub type Tree = TreeMessage<Range>;

pub fn tree(snapshot: &Snapshot, position: Position) -> Option<Tree> {
    let picture = features::picture(&snapshot.analysis(), snapshot.positions.offset(position))?;
    Some(Tree::of(picture, |span| snapshot.positions.range(span)))
}
