//! What is remembered between two notes on what groups differently from the saved version.

use std::path::PathBuf;

use tower_lsp::lsp_types::DiagnosticRelatedInformation;

use crate::edit::Declared;
use crate::host::Metadata;
use crate::workspace::Workspace;

#[derive(Default)]
pub struct Memory {
    /// The declarations on disk, read once for each save.
    pub saved: Option<(Option<Metadata>, Vec<Declared>)>,
    pub others: Option<Others>,
}

/// An open document, as it is in the editor and on disk.
type OpenVersion = (PathBuf, Option<i32>, Option<Metadata>);

/// What one document has found in the others, which typing in its own expressions does not change.
pub struct Others {
    pub made_for: (Vec<(String, String)>, Vec<OpenVersion>),
    pub saved: Workspace,
    pub places: Vec<DiagnosticRelatedInformation>,
}
