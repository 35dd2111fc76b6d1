//! Documents, and everything that a feature needs to know about one.

mod analysis;
mod assumed;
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
use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxHashSet;

pub use analysis::{Analysis, Place};
use document::Change;
pub use document::{Document, Piece, ScopeVersion};
pub use unclaimed::Unclaimed;
pub use unsaved::OtherScopes;
pub use walk::Found;

use crate::doubt::Doubt;
use crate::engine::Tree;
use crate::files::{Files, Settings, absolute};
use crate::languages::{self};
use crate::syntax::Language;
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
        let sections = languages.iter().filter_map(|language| language.profile().settings).collect();
        let suffixes = languages.iter().flat_map(|language| language.profile().suffixes).copied();
        let marks = languages.iter().flat_map(|language| language.profile().package_marks).copied();
        let files = Files::new(sections, follows_changes).checking(languages::check_import);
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

    /// Lends an analysis that is good only for reading the item at an offset. Just after a
    /// declaration has changed, it is far quicker to make than the whole one.
    pub fn analyse_at<T>(&self, document: &Document, offset: u32, read: impl FnOnce(&Analysis) -> T) -> T {
        if let Some(sketch) = document.sketch(&self.files.importer(document.path()), offset) {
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
        let changed = self.open.get_mut(path).and_then(|mut shared| {
            let document = Arc::make_mut(&mut shared);
            Some((document.edit(span, replacement)?, document.source().clone()))
        });
        let Some((change, source)) = changed else { return Vec::new() };
        self.refresh_after(self.files.set_overlay(path, Some(source)), Some((path, change)))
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
        self.refresh_after(stale, None)
    }

    /// `edited` is the document whose edit has made the paths stale, if that is why they are.
    fn refresh_after(&self, stale: FxHashSet<PathBuf>, edited: Option<(&Path, Change)>) -> Affected {
        let mut affected = Affected::new();
        let mut cut_again = Vec::new();
        for path in stale {
            let Some(mut shared) = self.open.get_mut(&path) else { continue };
            let document = Arc::make_mut(&mut shared);
            let change = match &edited {
                Some((edited, change)) if *edited == path || !document.language.profile().renames_imports => change,
                _ => &Change::Everything,
            };
            let had_declarations = document.source().declarations().is_some();
            if document.refresh(&self.files.importer(&path), change) && had_declarations {
                cut_again.push(document.source().clone());
            }
            affected.push(path);
        }
        // The list of declarations that others have read was made under the old cut.
        for source in cut_again {
            affected.extend(self.refresh(self.files.set_overlay(source.path(), Some(source.clone()))));
        }
        // Reading the settings makes their next change reach these documents.
        affected.iter().for_each(|path| drop(self.settings(path)));
        affected
    }
}
