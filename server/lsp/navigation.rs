//! Getting about: selection along the tree, an operator's words, its declaration and its uses.

use tower_lsp::lsp_types::*;

use super::locations::{self, Locations};
use super::progress::Reporter;
use super::snapshot::Snapshot;
use crate::features;

/// A chain is nested JSON, and writing or reading that recurses.
const SELECTION_STEPS: usize = 100;

pub fn selections(snapshot: &Snapshot, cursors: &[Position]) -> Vec<SelectionRange> {
    let analysis = snapshot.analysis();
    let positions = &snapshot.positions;
    let chain = |cursor: &Position| {
        let mut spans = features::enclosing_spans(&analysis, positions.offset(*cursor));
        if spans.len() > SELECTION_STEPS {
            spans.drain(SELECTION_STEPS - 1..spans.len() - 1);
        }
        let innermost = spans.into_iter().rev().fold(None, |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: positions.range(span), parent: parent.map(Box::new) })
        });
        // The protocol wants an answer for each cursor.
        innermost.unwrap_or(SelectionRange { range: Range::new(*cursor, *cursor), parent: None })
    };
    cursors.iter().map(chain).collect()
}

/// `None` rather than an empty list, so that the editor asks the language's main server.
pub fn highlights(snapshot: &Snapshot, position: Position) -> Option<Vec<DocumentHighlight>> {
    if is_left_to_main_server(snapshot) {
        return None;
    }
    let words = features::words_at(&snapshot.analysis(), snapshot.positions.offset(position));
    let highlight = |word| DocumentHighlight { range: snapshot.positions.range(word), kind: None };
    (!words.is_empty()).then(|| words.into_iter().map(highlight).collect())
}

/// An editor joins the answers of all servers, and with two places it no longer jumps.
fn is_left_to_main_server(snapshot: &Snapshot) -> bool {
    snapshot.is_in_host_language() && !snapshot.preferences.navigates_in_hosts
}

pub fn definition(snapshot: &Snapshot, position: Position) -> Option<GotoDefinitionResponse> {
    if is_left_to_main_server(snapshot) { None } else { declaration(snapshot, position) }
}

pub fn declaration(snapshot: &Snapshot, position: Position) -> Option<GotoDefinitionResponse> {
    let place = features::declaration_at(&snapshot.analysis(), snapshot.positions.offset(position))?.place?;
    Locations::new(snapshot).of(&place.path, place.span).map(GotoDefinitionResponse::Scalar)
}

pub fn references(
    snapshot: &Snapshot,
    position: Position,
    context: ReferenceContext,
    progress: &Reporter,
) -> Option<Vec<Location>> {
    if is_left_to_main_server(snapshot) {
        return None;
    }
    let state = &snapshot.state;
    let analysis = snapshot.analysis();
    let declaration = features::declaration_at(&analysis, snapshot.positions.offset(position))?;
    let mut found = Vec::new();
    if context.include_declaration
        && let Some(place) = &declaration.place
    {
        found.extend(Locations::new(snapshot).of(&place.path, place.span));
    }
    let paths = state.workspace.related_paths(analysis.document);
    for (done, path) in paths.iter().enumerate().take_while(|_| !snapshot.is_cancelled()) {
        if let Some(other) = state.workspace.related_document(analysis.document, path) {
            let uses = features::uses(&state.workspace.analyse(&other), &declaration);
            found.extend(locations::all_in(state, &other, uses));
            progress.report(done, paths.len());
        }
    }
    found.sort_by(|a, b| (&a.uri, a.range.start).cmp(&(&b.uri, b.range.start)));
    found.dedup();
    Some(found)
}
