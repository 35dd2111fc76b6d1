//! What a document would see if only some of the open files that it depends on get saved.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Analysis, Document};
use crate::files::{Stamp, read_source, stamp};
use crate::limits;
use crate::syntax::{Fingerprint, Scope, fingerprint};
use crate::text::Source;

type Scopes = Arc<[Arc<dyn Scope>]>;

/// Remembers one document's answer, since finding it reads all its imports again.
#[derive(Default)]
pub struct OtherScopes {
    made_for: Option<(u64, Vec<OpenImport>)>,
    scopes: Option<Scopes>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct OpenImport {
    path: PathBuf,
    on_disk: Stamp,
    /// Of a file in no language, such as a package file. Edits of any other make a new scope.
    text: Option<Fingerprint>,
}

impl OtherScopes {
    /// A scope for each mix of saved and unsaved texts, but the analysis's own. `None` if there are
    /// too many, or if the document is not even lexed alike in all.
    pub fn of(&mut self, analysis: &Analysis) -> Option<Scopes> {
        let imports = open_imports(analysis);
        let state_of = |import: &Arc<Document>| OpenImport {
            path: import.path().to_owned(),
            on_disk: stamp(import.path()),
            text: import.is_unclaimed().then(|| fingerprint(import.text())),
        };
        let mut states: Vec<_> = imports.iter().map(state_of).collect();
        states.sort();
        let made_for = Some((analysis.document.scope_id(), states));
        if self.made_for != made_for {
            let unsaved: Vec<_> = imports.into_iter().filter(|import| is_unsaved(import)).collect();
            *self = OtherScopes { made_for, scopes: mixes(analysis, &unsaved) };
        }
        self.scopes.clone()
    }
}

fn open_imports(analysis: &Analysis) -> Vec<Arc<Document>> {
    let (workspace, own) = (analysis.workspace, analysis.document.path());
    let mut open: Vec<_> = workspace.open.iter().map(|entry| entry.value().clone()).collect();
    open.retain(|other| other.path() != own);
    let used = open.iter().filter(|other| workspace.files.is_used_by(other.path(), own)).cloned().collect();
    // A change since the analysis began has cleared the record of what it used.
    let is_current = workspace.get(own).is_some_and(|now| now.scope_id() == analysis.document.scope_id());
    if is_current { used } else { open }
}

/// Whether it differs from the file on disk in a way that others can see.
fn is_unsaved(document: &Document) -> bool {
    let Ok(saved) = read_source(document.path()) else { return true };
    let text = document.text();
    let saved = Arc::new(saved).with_line_ends_of(&text);
    saved.text() != text && (document.is_unclaimed() || !document.declares_the_same_as(&saved))
}

fn mixes(analysis: &Analysis, unsaved: &[Arc<Document>]) -> Option<Scopes> {
    if unsaved.len() > limits::UNSAVED_IMPORTS {
        return None;
    }
    // Each bit of a mix says whether one of the files gets saved.
    let saved_in = |mix: usize| unsaved.iter().enumerate().filter(move |(bit, _)| mix >> bit & 1 == 1);
    let own_mix: usize = saved_in(usize::MAX).filter(|(_, each)| !each.is_unclaimed()).map(|(bit, _)| 1 << bit).sum();
    let document = analysis.document;
    let scope_of = |mix| {
        let workspace = analysis.workspace.with_source(document.source().clone());
        for (_, import) in saved_in(mix) {
            workspace.files.set_overlay(import.path(), Some(Arc::new(Source::new(import.path(), import.text()))));
        }
        document.scope_as(&*document.language, document.source(), &workspace.files.importer(document.path()))
    };
    (0..1 << unsaved.len()).filter(|&mix| mix != own_mix).map(scope_of).collect()
}
