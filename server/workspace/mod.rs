//! Documents, and everything that a feature needs to know about one.

mod analysis;
mod assumed;
mod document;
mod generated;
mod items;
mod links;
mod own;
mod unclaimed;
mod unsaved;
mod versions;
mod walk;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxHashSet;

pub use analysis::{Analysis, Place};
pub use document::{Document, Piece};
pub use unclaimed::Unclaimed;
pub use unsaved::OtherScopes;
pub use walk::Found;

use crate::files::{Files, Settings, absolute};
use crate::languages::{self, Language};
use crate::text::{Source, Span};

/// Paths are those that `files::absolute` gives. Changes are made by one thread; any may read.
pub struct Workspace {
    files: Files,
    languages: Vec<Arc<dyn Language>>,
    open: DashMap<PathBuf, Arc<Document>>,
}

/// The open documents whose scope a change has dropped.
pub type Affected = Vec<PathBuf>;

impl Workspace {
    /// Only a workspace that follows changes can have open documents.
    pub fn new(follows_changes: bool) -> Workspace {
        let languages = languages::all();
        let keys = languages.iter().flat_map(|language| language.profile().keys).collect();
        let suffixes = languages.iter().flat_map(|language| language.profile().suffixes).copied();
        let marks = languages.iter().flat_map(|language| language.profile().package_marks).copied();
        let files = Files::new(keys, follows_changes).checking(languages::check_import);
        let files = files.with_package_marks(marks).with_source_suffixes(suffixes.collect());
        files.set_roots(Vec::from_iter((!follows_changes).then(|| absolute(Path::new(".")))));
        Workspace { files, languages, open: DashMap::new() }
    }

    /// The folders that it is made of. On the command line, at first, the present one.
    pub fn roots(&self) -> Vec<PathBuf> {
        self.files.roots()
    }

    pub fn set_roots(&self, roots: Vec<PathBuf>) -> Affected {
        self.refresh(self.files.set_roots(roots))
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
        Document::new(language, source.clone(), &self.files.importer(source.path()))
    }

    /// The imports and project files that were there but could not be used, each once, with a message.
    pub fn take_refusals(&self) -> Vec<(PathBuf, String)> {
        self.files.take_refusals()
    }

    /// Makes the scope if need be, which reads the document's imports.
    pub fn analyse<'w>(&'w self, document: &'w Document) -> Analysis<'w> {
        let scope = document.scope(&self.files.importer(document.path()));
        Analysis { workspace: self, document, scope, other_scopes: &[] }
    }

    pub fn settings(&self, path: &Path) -> Arc<Settings> {
        self.files.importer(path).settings_for(path.parent().unwrap_or(path))
    }

    pub fn open(&self, language: Arc<dyn Language>, source: Source) -> Affected {
        let source = Arc::new(source);
        let document = self.document(language, source.clone()).editable();
        // Its edits are not followed, and a half-typed mixfix.toml must not take effect.
        let overlay = (!document.is_unclaimed()).then(|| source.clone());
        self.open.insert(source.path().to_owned(), Arc::new(document));
        self.refresh(self.files.set_overlay(source.path(), overlay))
    }

    /// An open document as it is now. While the result is held, an edit must copy the item list.
    pub fn get(&self, path: &Path) -> Option<Arc<Document>> {
        self.open.get(path).map(|document| document.clone())
    }

    /// Replaces a span of an open document. Its ends must lie between characters.
    pub fn edit(&self, path: &Path, span: Span, replacement: &str) -> Affected {
        let new_source = self.open.get_mut(path).and_then(|mut shared| {
            let document = Arc::make_mut(&mut shared);
            document.edit(span, replacement).then(|| document.source().clone())
        });
        new_source.map_or_else(Vec::new, |source| self.refresh(self.files.set_overlay(path, Some(source))))
    }

    pub fn close(&self, path: &Path) -> Affected {
        self.open.remove(path);
        self.refresh(self.files.set_overlay(path, None))
    }

    /// Takes notice of imports and settings that have changed on disk.
    pub fn poll(&self) -> Affected {
        let stale = self.files.poll();
        stale.iter().for_each(|path| self.follow_settings(path));
        self.refresh(stale)
    }

    fn refresh(&self, stale: FxHashSet<PathBuf>) -> Affected {
        let refresh = |path: &PathBuf| {
            let document = self.open.get_mut(path);
            document.map(|mut document| Arc::make_mut(&mut document).refresh(&self.files.importer(path))).is_some()
        };
        let affected: Affected = stale.into_iter().filter(refresh).collect();
        // Reading the settings makes their next change reach these documents.
        affected.iter().for_each(|path| drop(self.settings(path)));
        affected
    }
}
