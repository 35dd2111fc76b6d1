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

/// `None` under a broken mixfix.toml: the default style might delete pairs that the project keeps.
fn edits(snapshot: &Snapshot, span: Span) -> Option<Vec<Edit>> {
    // What the last diagnostics found about the language is not fresh enough to rewrite a file on.
    let options = snapshot.format_options().ok().filter(|_| !snapshot.is_disowned())?;
    snapshot.for_edits(|analysis| edit::format(analysis, span, options).edits)
}
