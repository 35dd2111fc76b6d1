//! Remembers a file as it was before its fixities were edited, also once it is saved or closed.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Url;

use super::on_disk;
use crate::edit::{self, Declared};
use crate::files::lock;
use crate::host::{Host, Metadata};
use crate::lsp::documents::OpenFile;
use crate::lsp::state::State;
use crate::machine::Machine;
use crate::text::Source;
use crate::workspace::{Document, Workspace};

/// One version of a file that declares fixities.
pub struct Earlier {
    pub source: Arc<Source>,
    pub declared: Vec<Declared>,
    /// Other files as they were then. Code that is written for the new fixities must not count as regrouped.
    others: Mutex<FxHashMap<PathBuf, Arc<Source>>>,
}

impl Earlier {
    pub fn source_of(&self, path: &Path) -> Option<Arc<Source>> {
        if path == self.source.path() {
            return Some(self.source.clone());
        }
        let remembered = lock(&self.others).get(path).cloned();
        remembered.or_else(|| Machine.read_source(path).ok().map(Arc::new))
    }

    pub fn forget_others(&self) {
        lock(&self.others).clear();
    }

    pub fn remember(&self, path: &Path) {
        let source = self.source_of(path).unwrap_or_else(|| Arc::new(Source::new(path, "")));
        lock(&self.others).insert(path.to_owned(), source);
    }
}

/// The last two versions of an open document that were seen on disk.
#[derive(Default)]
pub struct Seen {
    last: Option<(Option<Metadata>, Arc<Earlier>)>,
    before_last: Option<Arc<Earlier>>,
}

impl Seen {
    /// The file is read once for each save.
    pub fn on_disk(&mut self, workspace: &Workspace, document: &Document) -> Option<Arc<Earlier>> {
        let metadata = on_disk(document.path());
        if self.last.as_ref().is_none_or(|(then, _)| *then != metadata) {
            let saved = workspace.saved(document)?;
            let version =
                Earlier { source: saved.source().clone(), declared: edit::declared(&saved), others: Mutex::default() };
            self.before_last = self.last.replace((metadata, Arc::new(version))).map(|(_, version)| version);
        }
        self.last.as_ref().map(|(_, version)| version.clone())
    }

    /// The new file may have been seen before the editor says that it has saved.
    fn before_save(&mut self, path: &Path) -> Option<Arc<Earlier>> {
        let (metadata, version) = self.last.as_ref()?;
        if *metadata == on_disk(path) { self.before_last.take() } else { Some(version.clone()) }
    }
}

/// For each file whose note may still stand, the version to compare with.
#[derive(Default)]
pub struct EarlierVersions(Mutex<FxHashMap<PathBuf, Arc<Earlier>>>);

impl EarlierVersions {
    pub fn of(&self, path: &Path) -> Option<Arc<Earlier>> {
        lock(&self.0).get(path).cloned()
    }

    pub fn forget(&self, path: &Path) {
        lock(&self.0).remove(path);
    }
}

/// Only a save in this editor keeps the earlier version. After `git checkout` there is nothing to note.
pub fn note_save(state: &State, file: &OpenFile) {
    let before = lock(&file.regrouped).seen.before_save(&file.path);
    if let Some(before) = before.filter(|before| !before.declared.is_empty() || file.has_edited_fixities()) {
        lock(&state.earlier_fixities.0).entry(file.path.clone()).or_insert(before);
    }
}

pub fn dismiss(state: &State, uri: &Url) {
    let Some(file) = state.documents.get(uri) else { return };
    state.earlier_fixities.forget(&file.path);
    file.touch();
    state.outdated.notify_one();
}
