//! Inlay hints that draw the implicit parentheses.

use tower_lsp::lsp_types::{InlayHint, InlayHintLabel, Range};

use super::snapshot::Snapshot;
use crate::features;

pub fn hints(snapshot: &Snapshot, range: Range) -> Vec<InlayHint> {
    let (positions, span) = (&snapshot.positions, snapshot.positions.span(range));
    let pairs = features::implicit_pairs(&snapshot.analysis(), span, snapshot.hints());
    // Editors draw the hints of one position in the order given, so inner pairs must close first.
    let closing = pairs.iter().rev().map(|pair| (pair.span.end, ")", pair));
    let mut ends: Vec<_> = closing.chain(pairs.iter().map(|pair| (pair.span.start, "(", pair))).collect();
    ends.retain(|(offset, ..)| (span.start..=span.end).contains(offset));
    ends.sort_by_key(|(offset, ..)| *offset);
    let hints = ends.into_iter().map(|(offset, label, pair)| InlayHint {
        position: positions.position(offset),
        label: InlayHintLabel::String(label.to_owned()),
        kind: None,
        text_edits: Some(positions.edits(pair.edits.clone())).filter(|edits| !edits.is_empty()),
        tooltip: None,
        padding_left: None,
        padding_right: None,
        data: None,
    });
    hints.collect()
}
