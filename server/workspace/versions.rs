//! The same workspace at another moment: as saved, or with one file changed.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Document, Workspace};
use crate::files::Watching;
use crate::limits;
use crate::text::{Correspondence, Source, Span, changed_lines};

impl Workspace {
    /// Without the editor's unsaved changes.
    pub fn on_disk(&self, watching: Watching) -> Workspace {
        Workspace::over(self.files.sibling(watching), self.languages.clone())
    }

    /// As on disk, but for one file. That file need not exist.
    pub fn with_source(&self, source: Arc<Source>, watching: Watching) -> Workspace {
        let workspace = self.on_disk(watching);
        workspace.files.set_overlay(source.path(), Some(source.clone()));
        workspace
    }

    /// The version of an open document that is on disk.
    pub fn saved(&self, document: &Document) -> Option<Document> {
        let source = Arc::new(self.files.host().read_source(document.path()).ok()?);
        Some(self.document(document.language.clone(), source.with_line_ends_of(&document.text())))
    }

    /// Which text is the same in two versions of a file.
    pub fn correspondence(&self, old: &str, new: &str) -> Correspondence {
        Correspondence::between(old, new, self.files.host().deadline(limits::COMPARING_TEXTS))
    }

    pub fn changed_lines(&self, old: &str, new: &str) -> Vec<Span> {
        changed_lines(old, new, self.files.host().deadline(limits::COMPARING_TEXTS))
    }

    /// The folder whose files may see what a file declares.
    pub fn root_of(&self, file: &Path) -> PathBuf {
        self.files.importer().workspace_of(file)
    }
}
