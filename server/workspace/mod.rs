//! Documents, and everything that a feature needs to know about one.

mod analysis;
mod bare;
mod changes;
mod document;
mod generated;
mod links;
mod misread;
mod own;
mod unclaimed;
mod unsaved;
mod versions;
mod walk;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use dashmap::DashMap;

pub use analysis::{Analysis, Place};
pub use changes::Affected;
pub use document::{Document, Piece, ScopeVersion};
pub use unclaimed::Unclaimed;
pub use unsaved::OtherScopes;
pub use walk::Found;

use self::unsaved::Mixes;
use crate::doubt::Doubt;
use crate::engine::Tree;
use crate::files::{DiskChanges, Files, Importer, Settings, Watching};
use crate::host::Host;
use crate::languages;
pub use crate::languages::shipped;
use crate::syntax::Language;
use crate::text::Source;

/// Paths are those that `Host::absolute` gives. Changes are made by one thread; any may read.
pub struct Workspace {
    files: Files,
    languages: Vec<Arc<dyn Language>>,
    open: DashMap<PathBuf, Arc<Document>>,
    mixes: Mixes,
    /// How many changes on disk the open documents have been brought up to date with.
    disk_changes_followed: Mutex<DiskChanges>,
}

impl Workspace {
    /// Only a workspace that watches the editor can have open documents.
    pub fn new(host: Arc<dyn Host>, watching: Watching) -> Workspace {
        let files = Files::new(host, Arc::new(languages::file_rules()), watching);
        if watching != Watching::DiskAndEditor {
            files.set_roots(vec![files.host().absolute(Path::new("."))]);
        }
        Workspace::over(files, languages::all())
    }

    #[cfg(test)]
    pub fn with_language(mut self, language: Arc<dyn Language>) -> Workspace {
        self.languages.push(language);
        self
    }

    fn over(files: Files, languages: Vec<Arc<dyn Language>>) -> Workspace {
        let disk_changes_followed = Mutex::new(files.disk_changes());
        Workspace { files, languages, open: DashMap::new(), mixes: Mixes::default(), disk_changes_followed }
    }

    /// For a look at the disk whose result is not kept.
    pub fn disk(&self) -> Importer<'_> {
        self.files.passer_by()
    }

    pub fn disk_changes(&self) -> DiskChanges {
        self.files.disk_changes()
    }

    /// Whether looking at the disk once more would cost more than it tells. In a small project it never does.
    pub fn has_looked_recently(&self) -> bool {
        self.files.has_looked_recently()
    }

    /// Looks at all that was read from disk, in a workspace with no open document.
    pub fn look_again(&self) {
        self.files.look_again();
    }

    /// Says that this program is about to give a file another content with the same meaning.
    pub fn expect_rewrite(&self, old: &[u8], new: &[u8]) {
        self.files.expect_rewrite(old, new);
    }

    /// The folders that it is made of. On the command line, at first, the present one.
    pub fn roots(&self) -> Vec<PathBuf> {
        self.files.roots()
    }

    /// The language that the nearest mixfix.toml, or else its name, says a file is in.
    pub fn language_of(&self, path: &Path) -> Option<Arc<dyn Language>> {
        let claims = |language: &&Arc<dyn Language>| language.profile().claims(path);
        self.own_language_of(path).or_else(|| self.languages.iter().find(claims).cloned())
    }

    pub fn language_called(&self, editor_id: &str) -> Option<Arc<dyn Language>> {
        self.languages.iter().find(|language| language.profile().is_called(editor_id)).cloned()
    }

    pub fn suffixes(&self) -> Vec<&'static str> {
        self.languages.iter().flat_map(|language| language.profile().suffixes).copied().collect()
    }

    /// A document that will not be edited.
    pub fn document(&self, language: Arc<dyn Language>, source: Arc<Source>) -> Document {
        Document::new(language, source, &self.files)
    }

    /// Says which files a run will work through. Each is then read once, however many of the others import it.
    pub fn expect_to_check<'p>(&self, paths: impl Iterator<Item = &'p Path>) {
        self.files.expect_to_check(paths);
    }

    pub fn finish_checking(&self, path: &Path) {
        self.files.finish_checking(path);
    }

    /// The imports and project files that were there but could not be used, each once, with a message.
    pub fn take_refusals(&self) -> Vec<(PathBuf, String)> {
        self.files.take_refusals()
    }

    /// Makes the scope if need be, which reads the document's imports.
    pub fn analyse<'w>(&'w self, document: &'w Document) -> Analysis<'w> {
        let scope = document.scope(&self.files);
        Analysis { workspace: self, document, scope, other_scopes: &[] }
    }

    /// Lends an analysis that is good only for reading the item at an offset. Just after a
    /// declaration has changed, it is far quicker to make than the whole one.
    pub fn analyse_at<T>(&self, document: &Document, offset: u32, read: impl FnOnce(&Analysis) -> T) -> T {
        if let Some(sketch) = document.sketch(&self.files.importer(), offset) {
            let analysis = Analysis { workspace: self, document, scope: &*sketch, other_scopes: &[] };
            // The name may be bound by an item that the sketch lacks.
            let lacks_name = |tree: &Tree| tree.doubts().any(|each| matches!(each.reason, Doubt::Unresolved { .. }));
            if document.piece_at(offset).is_some_and(|piece| !analysis.with_tree(piece.item(), lacks_name)) {
                return read(&analysis);
            }
        }
        read(&self.analyse(document))
    }

    pub fn settings(&self, path: &Path) -> Arc<Settings> {
        self.files.importer().settings_for(path.parent().unwrap_or(path))
    }

    /// An open document as it is now. While the result is held, an edit must copy the item list.
    pub fn get(&self, path: &Path) -> Option<Arc<Document>> {
        self.open.get(path).map(|document| document.clone())
    }

    fn open_documents(&self) -> Vec<Arc<Document>> {
        self.open.iter().map(|entry| entry.value().clone()).collect()
    }
}
