//! What a document would see if only some of the open files that it depends on get saved.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashSet;

use super::{Analysis, Document, Workspace};
use crate::files::{DiskChanges, Files, Tracked, Watching, lock};
use crate::limits;
use crate::syntax::{Fingerprint, Scope, fingerprint};
use crate::text::Source;

type Scopes = Arc<[Arc<dyn Scope>]>;

/// Remembers one document's answer.
#[derive(Default)]
pub struct OtherScopes {
    /// The files that the document's scope has read, with that scope's id.
    files_read: Option<(u64, FxHashSet<PathBuf>)>,
    made_for: Option<Situation>,
    scopes: Option<Scopes>,
}

#[derive(PartialEq, Eq)]
struct Situation {
    scope_id: u64,
    disk_changes: DiskChanges,
    /// An edit of a file in no language, such as a package file, makes no new scope. So its text counts here.
    unsaved: Vec<(PathBuf, Option<Fingerprint>)>,
}

impl OtherScopes {
    /// A scope for each mix of saved and unsaved texts, but the analysis's own. `None` if there are
    /// too many, or if the document is not even lexed alike in all.
    pub fn of(&mut self, analysis: &Analysis) -> Option<Scopes> {
        let unsaved = self.unsaved_imports(analysis);
        if unsaved.is_empty() {
            *self = OtherScopes::default();
            return Some(Scopes::default());
        }
        let state_of = |import: &Arc<Document>| {
            (import.path().to_owned(), import.is_unclaimed().then(|| fingerprint(import.text())))
        };
        let situation = Situation {
            scope_id: analysis.document.scope_id(),
            disk_changes: analysis.workspace.disk_changes(),
            unsaved: unsaved.iter().map(state_of).collect(),
        };
        if self.made_for.as_ref() != Some(&situation) {
            self.scopes = scopes_of_mixes(analysis, &unsaved);
            self.made_for = Some(situation);
        }
        self.scopes.clone()
    }

    /// In the order of their paths.
    fn unsaved_imports(&mut self, analysis: &Analysis) -> Vec<Arc<Document>> {
        let Analysis { workspace, document, .. } = analysis;
        let mut unsaved = workspace.open_documents();
        unsaved.retain(|other| other.path() != document.path() && workspace.is_unsaved(other));
        if unsaved.is_empty() {
            return unsaved;
        }
        if self.files_read.as_ref().is_none_or(|(scope_id, _)| *scope_id != document.scope_id()) {
            self.files_read = document.files_read(&workspace.files).map(|read| (document.scope_id(), read));
        }
        // Without a record of what was read, any of them may have been.
        if let Some((_, read)) = &self.files_read {
            let host = workspace.files.host();
            unsaved.retain(|other| read.contains(other.path()) || read.contains(&host.real_file(other.path())));
        }
        unsaved.sort_by(|a, b| a.path().cmp(b.path()));
        unsaved
    }
}

fn scopes_of_mixes(analysis: &Analysis, unsaved: &[Arc<Document>]) -> Option<Scopes> {
    if unsaved.len() > limits::UNSAVED_IMPORTS {
        return None;
    }
    let Analysis { workspace, document, .. } = analysis;
    let mut scopes = Vec::new();
    for mix in 0..1_usize << unsaved.len() {
        // Each bit of a mix says whether one of the files gets saved.
        let gets_saved = |index: usize| mix >> index & 1 == 1;
        let is_own_mix = unsaved.iter().enumerate().all(|(index, each)| gets_saved(index) != each.is_unclaimed());
        if is_own_mix {
            continue;
        }
        let saved = unsaved.iter().enumerate().filter(|(index, _)| gets_saved(*index));
        let mut texts: Vec<_> = saved.map(|(_, import)| text_to_save(import)).collect();
        if workspace.is_unsaved(document) {
            texts.push(document.source().clone());
        }
        let files = workspace.mixes.with_texts(&workspace.files, texts);
        scopes.push(document.scope_as(&*document.language, document.source(), &files.importer())?);
    }
    Some(scopes.into())
}

fn text_to_save(document: &Document) -> Arc<Source> {
    if document.is_unclaimed() {
        Arc::new(Source::new(document.path(), document.text()))
    } else {
        document.source().clone()
    }
}

/// The project on disk with some unsaved texts laid over it. All importers of those texts share what is read there.
#[derive(Default)]
pub(super) struct Mixes(Mutex<Vec<Mix>>);

struct Mix {
    texts: Vec<(PathBuf, Fingerprint)>,
    files: Arc<Files>,
}

impl Mixes {
    /// Enough for every mix of one document's imports.
    const KEPT: usize = 1 << limits::UNSAVED_IMPORTS;

    fn with_texts(&self, editors: &Files, texts: Vec<Arc<Source>>) -> Arc<Files> {
        let wanted: Vec<_> = texts.iter().map(|text| (text.path().to_owned(), fingerprint(text.text()))).collect();
        let mut mixes = lock(&self.0);
        if let Some(known) = mixes.iter().find(|mix| mix.texts == wanted) {
            return known.files.clone();
        }
        // Older texts of the same files are not asked for again.
        let has_same_files = |mix: &Mix| mix.texts.iter().map(|(path, _)| path).eq(wanted.iter().map(|(path, _)| path));
        mixes.retain(|mix| !has_same_files(mix));
        if mixes.len() == Mixes::KEPT {
            mixes.remove(0);
        }
        let files = Arc::new(editors.sibling(Watching::DiskAndEditor));
        for text in texts {
            files.set_overlay(text.path(), Some(text.clone()));
        }
        mixes.push(Mix { texts: wanted, files: files.clone() });
        files
    }

    pub fn all(&self) -> Vec<Arc<Files>> {
        lock(&self.0).iter().map(|mix| mix.files.clone()).collect()
    }

    pub fn clear(&self) {
        lock(&self.0).clear();
    }
}

/// Whether a document differs from the file on disk, once that has been looked at.
#[derive(Clone, Default)]
pub(super) struct SavedState(Arc<Mutex<Option<Tracked<bool>>>>);

impl SavedState {
    /// Whether the file has changed on disk since the two were compared.
    pub fn is_outdated(&self, files: &Files) -> bool {
        lock(&self.0).as_ref().is_some_and(|is_unsaved| !files.inspection().still_holds(is_unsaved))
    }

    pub fn is_known_to_be_unsaved(&self) -> bool {
        lock(&self.0).as_ref().is_some_and(|is_unsaved| is_unsaved.value)
    }
}

impl Workspace {
    /// Whether a document differs from the file on disk in a way that others can see.
    fn is_unsaved(&self, document: &Document) -> bool {
        if let Some(known) = &*lock(&document.saved_state.0)
            && self.files.inspection().still_holds(known)
        {
            return known.value;
        }
        let is_unsaved = self.files.track(|importer| {
            let saved = importer.saved_bytes(document.path()).and_then(|bytes| Source::decode(document.path(), bytes));
            let Ok(saved) = saved else { return true };
            let text = document.text();
            let saved = Arc::new(saved).with_line_ends_of(&text);
            saved.text() != text && (document.is_unclaimed() || !document.declares_the_same_as(&saved))
        });
        lock(&document.saved_state.0).insert(is_unsaved).value
    }
}
