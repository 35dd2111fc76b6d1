//! Draws the implied parentheses: some as inlay hints, and all on the request `mixfix/reveal`.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{InlayHint, InlayHintLabel, InlayHintTooltip, Position, Range, TextDocumentIdentifier};

use super::snapshot::Snapshot;
use crate::features::{self, CLOSING_MARK, OPENING_MARK};
use crate::text::Span;

pub const REVEAL: &str = "mixfix/reveal";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RevealParams {
    pub text_document: TextDocumentIdentifier,
    range: Range,
    /// The editor shows the hints already, so their pairs are left out.
    #[serde(default)]
    shows_hints: bool,
}

#[derive(Serialize)]
pub struct Mark {
    position: Position,
    label: String,
}

/// The marks of every implied pair in a range, one for each position.
pub fn reveal(snapshot: &Snapshot, params: &RevealParams) -> Vec<Mark> {
    let analysis = snapshot.analysis();
    let range = snapshot.positions.span(params.range);
    let mut pairs = features::all_implied_pairs(&analysis, range);
    if params.shows_hints {
        let hinted = features::implicit_pairs(&analysis, range, snapshot.hints());
        let hinted: FxHashSet<Span> = hinted.iter().map(|pair| pair.span).collect();
        pairs.retain(|pair| !hinted.contains(pair));
    }
    features::marks_of(pairs)
        .into_iter()
        .map(|(offset, label)| Mark { position: snapshot.positions.position(offset), label })
        .collect()
}

pub fn hints(snapshot: &Snapshot, range: Range) -> Vec<InlayHint> {
    let positions = &snapshot.positions;
    let span = snapshot.positions.span(range);
    let setting = snapshot.hints();
    let pairs = features::implicit_pairs(&snapshot.analysis(), span, setting);
    // Editors draw the hints of one position in the order given, so inner pairs must close first.
    let closing = pairs.iter().rev().map(|pair| (pair.span.end, CLOSING_MARK, pair));
    let mut ends: Vec<_> = closing.chain(pairs.iter().map(|pair| (pair.span.start, OPENING_MARK, pair))).collect();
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
