//! Inlay hints that draw the implicit parentheses.

use tower_lsp::lsp_types::{InlayHint, InlayHintLabel, InlayHintTooltip, Range};

use super::snapshot::Snapshot;
use crate::features;
use crate::files::Hints;

pub fn hints(snapshot: &Snapshot, range: Range) -> Vec<InlayHint> {
    let positions = &snapshot.positions;
    let span = snapshot.positions.span(range);
    let setting = snapshot.hints();
    let pairs = features::implicit_pairs(&snapshot.analysis(), span, setting);
    // Corners of a box are in every monospaced font, and in no program's expressions.
    let [open, close] = if setting == Hints::Unfamiliar { ["└", "┘"] } else { ["(", ")"] };
    // Editors draw the hints of one position in the order given, so inner pairs must close first.
    let closing = pairs.iter().rev().map(|pair| (pair.span.end, close, pair));
    let mut ends: Vec<_> = closing.chain(pairs.iter().map(|pair| (pair.span.start, open, pair))).collect();
    ends.retain(|(offset, ..)| (span.start..=span.end).contains(offset));
    ends.sort_by_key(|(offset, ..)| *offset);
    let hints = ends.into_iter().map(|(offset, label, pair)| InlayHint {
        position: positions.position(offset),
        label: InlayHintLabel::String(label.to_owned()),
        kind: None,
        text_edits: Some(positions.edits(pair.edits.clone())).filter(|edits| !edits.is_empty()),
        tooltip: Some(InlayHintTooltip::String(pair.reason.clone())),
        padding_left: None,
        padding_right: None,
        data: None,
    });
    hints.collect()
}
