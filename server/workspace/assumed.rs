//! A workspace in which one file has a text that is not on disk.

use std::sync::Arc;

use super::Workspace;
use crate::text::Source;

impl Workspace {
    /// It follows no changes. The file need not exist.
    pub fn assuming(source: Source) -> Workspace {
        let workspace = Workspace::new(false);
        let source = Arc::new(source);
        workspace.files.set_overlay(source.path(), Some(source.clone()));
        workspace
    }
}
