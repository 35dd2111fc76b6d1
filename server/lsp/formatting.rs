//! Formatting of a document or a range.

use tower_lsp::lsp_types::{Range, TextEdit};

use super::snapshot::Snapshot;
use crate::edit;
use crate::text::{Edit, Span};

pub fn of_document(snapshot: &Snapshot, ends_last_line: bool) -> Option<Vec<TextEdit>> {
    let mut edits = edits(snapshot, Span::EVERYTHING)?;
    if ends_last_line {
        edits.extend(edit::final_line_break(&snapshot.analysis()));
    }
    Some(snapshot.positions.edits(edits))
}

pub fn of_range(snapshot: &Snapshot, range: Range) -> Option<Vec<TextEdit>> {
    Some(snapshot.positions.edits(edits(snapshot, snapshot.positions.span(range))?))
}

fn edits(snapshot: &Snapshot, span: Span) -> Option<Vec<Edit>> {
    let options = snapshot.options_for_rewriting()?;
    snapshot.for_edits(|analysis| edit::format(analysis, span, options).edits)
}
