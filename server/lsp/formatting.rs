//! Formatting of a document or a range.

use tower_lsp::lsp_types::{Range, TextEdit};

use super::snapshot::Snapshot;
use crate::features;
use crate::text::Span;

/// `None` under a broken mixfix.toml: the default style might delete pairs that the project keeps.
pub fn edits(snapshot: &Snapshot, range: Option<Range>) -> Option<Vec<TextEdit>> {
    // What the last diagnostics found about the language is not fresh enough to rewrite a file on.
    let options = snapshot.format_options().ok().filter(|_| !snapshot.is_disowned())?;
    let span = range.map_or(Span::EVERYTHING, |range| snapshot.positions.span(range));
    let formatted = snapshot.for_edits(|analysis| features::format(analysis, span, options))?;
    Some(snapshot.positions.edits(formatted.edits))
}
