//! The same workspace at another moment: as saved, at a revision, or with one file changed.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Document, Workspace};
use crate::files::{Revision, read_source};
use crate::text::Source;

impl Workspace {
    pub fn at(revision: Arc<Revision>) -> Workspace {
        let mut workspace = Workspace::new(false);
        workspace.files.revision = Some(revision);
        workspace
    }

    /// Without the editor's unsaved changes.
    pub fn on_disk(&self) -> Workspace {
        let workspace = Workspace::new(false);
        workspace.set_roots(self.roots());
        workspace
    }

    pub fn with_source(&self, source: Arc<Source>) -> Workspace {
        let workspace = self.on_disk();
        workspace.files.set_overlay(source.path(), Some(source.clone()));
        workspace
    }

    /// The version of an open document that is on disk.
    pub fn saved(&self, document: &Document) -> Option<Document> {
        let source = Arc::new(read_source(document.path()).ok()?).with_line_ends_of(&document.text());
        Some(self.document(document.language.clone(), source))
    }

    /// The folder whose files may see what a file declares.
    pub fn root_of(&self, file: &Path) -> PathBuf {
        self.files.importer(file).workspace_of(file)
    }
}
