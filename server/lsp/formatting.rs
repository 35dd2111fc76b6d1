//! Formatting of a document or a range.

use std::path::Path;

use tower_lsp::lsp_types::{Range, TextEdit};

use super::snapshot::Snapshot;
use crate::edit;
use crate::host::Host;
use crate::machine::{Machine, committed_text};
use crate::text::{Edit, Span};

pub fn of_document(snapshot: &Snapshot, ends_last_line: bool) -> Option<Vec<TextEdit>> {
    let mut edits = on_save(snapshot)?;
    if ends_last_line {
        edits.extend(edit::final_line_break(&snapshot.analysis()));
    }
    Some(snapshot.positions.edits(edits))
}

pub fn of_range(snapshot: &Snapshot, range: Range) -> Option<Vec<TextEdit>> {
    let options = snapshot.options_for_rewriting()?;
    let span = snapshot.positions.span(range);
    Some(snapshot.positions.edits(snapshot.for_edits(|analysis| edit::format(analysis, span, options).edits)?))
}

/// What `mixfix fmt` gives, or else `mixfix fmt --changed`.
pub fn on_save(snapshot: &Snapshot) -> Option<Vec<Edit>> {
    let options = snapshot.options_for_rewriting()?;
    snapshot.for_edits(|analysis| {
        let edits = edit::format(analysis, Span::EVERYTHING, options).edits;
        if edits.is_empty() || !snapshot.preferences.formats_only_changes {
            return edits;
        }
        edit::format_changes(analysis, &earlier_text(&snapshot.file.path), options).edits
    })
}

/// Outside a repository, the last save stands in for the last commit.
fn earlier_text(path: &Path) -> String {
    let saved = || Machine.read_source(path).map(|source| source.text().to_owned()).unwrap_or_default();
    committed_text(path, "HEAD").unwrap_or_else(|_| saved())
}
