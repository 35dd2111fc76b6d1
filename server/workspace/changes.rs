//! Opening, editing and closing documents, and following the disk. Each tells which open documents it affects.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Workspace;
use super::document::Change;
use crate::files::lock;
use crate::syntax::{DefinedBy, Language};
use crate::text::{Source, Span};

/// The open documents whose answers a change may have altered.
pub type Affected = Vec<PathBuf>;

impl Workspace {
    pub fn set_roots(&self, roots: Vec<PathBuf>) -> Affected {
        self.mixes.clear();
        self.refresh_after(|| self.files.set_roots(roots), None)
    }

    pub fn open(&self, language: Arc<dyn Language>, source: Source) -> Affected {
        let source = Arc::new(source);
        let path = source.path();
        // The edits of a file in no language are not followed, and a half-typed mixfix.toml must not take effect.
        let overlay = if language.profile().defined_by == DefinedBy::Nobody { None } else { Some(source.clone()) };
        self.open.remove(path);
        let mut affected = self.refresh_after(|| self.files.set_overlay(path, overlay), None);
        self.open.insert(path.to_owned(), Arc::new(self.document(language, source.clone()).editable()));
        affected.push(path.to_owned());
        affected
    }

    /// Replaces a span of an open document. Its ends must lie between characters.
    pub fn edit(&self, path: &Path, span: Span, replacement: &str) -> Affected {
        let changed = self.open.get_mut(path).and_then(|mut shared| {
            let document = Arc::make_mut(&mut shared);
            Some((document.edit(span, replacement)?, document.source().clone()))
        });
        let Some((change, source)) = changed else { return Vec::new() };
        self.refresh_after(|| self.files.set_overlay(path, Some(source)), Some((path, change)))
    }

    pub fn close(&self, path: &Path) -> Affected {
        self.open.remove(path);
        self.refresh_after(|| self.files.set_overlay(path, None), None)
    }

    /// Looks at all that was read from disk. The `suspects` are read again even if they seem to be the same.
    pub fn poll(&self, suspects: &FxHashSet<PathBuf>) -> Affected {
        self.files.look_again_distrusting(suspects);
        for mix in self.mixes.all() {
            mix.look_again_distrusting(suspects);
        }
        self.catch_up()
    }

    /// Acts on the changes on disk that have been noticed, by a poll or by a worker that came across one.
    pub fn catch_up(&self) -> Affected {
        let noticed = self.disk_changes();
        if std::mem::replace(&mut *lock(&self.disk_changes_followed), noticed) == noticed {
            return Affected::new();
        }
        let mut affected = self.refresh(None);
        affected.iter().for_each(|path| self.follow_settings(path));
        let open = self.open_documents();
        let is_save = open.iter().any(|document| document.saved_state.is_outdated(&self.files));
        let has_unsaved = open.iter().any(|document| document.saved_state.is_known_to_be_unsaved());
        // Which parentheses are spare also depends on what the unsaved files would be without their edits.
        if is_save || has_unsaved {
            affected = open.iter().map(|document| document.path().to_owned()).collect();
        }
        if is_save {
            self.mixes.clear();
        }
        affected
    }

    /// `edited` is the document whose edit `change` passes on, if that is what it does.
    fn refresh_after(&self, change: impl FnOnce(), edited: Option<(&Path, Change)>) -> Affected {
        // Every other change is dealt with first, so that an edit answers only for itself.
        let mut affected = self.catch_up();
        let before = self.files.now();
        change();
        if edited.is_some() || self.files.now() != before {
            affected.extend(self.refresh(edited));
        }
        affected
    }

    /// Drops the scope of each open document that rests on something that has changed.
    fn refresh(&self, edited: Option<(&Path, Change)>) -> Affected {
        let mut inspection = self.files.inspection();
        let mut affected = Affected::new();
        let mut cut_again = Vec::new();
        for mut entry in self.open.iter_mut() {
            let (path, shared) = entry.pair_mut();
            let is_edited = edited.as_ref().is_some_and(|(edited, _)| edited == path);
            let is_cut_alike = shared.cut_holds(&mut inspection);
            if !is_edited && is_cut_alike && shared.scope_holds(&mut inspection) {
                continue;
            }
            // If nobody has asked about it since its last change, nobody needs to be told of this one.
            let is_in_use = shared.is_scope_wanted() || Arc::strong_count(shared) > 1;
            if is_edited || is_in_use || !is_cut_alike {
                affected.push(path.clone());
            }
            let document = Arc::make_mut(shared);
            let change = match &edited {
                Some((_, change)) if is_edited || !document.language.profile().renames_imports => change,
                _ => &Change::Everything,
            };
            document.drop_scope(self.files.host(), change);
            let had_declarations = document.source().declarations().is_some();
            if (is_edited || !is_cut_alike) && document.cut_again(&self.files) && had_declarations {
                cut_again.push(document.source().clone());
            }
        }
        // The list of declarations that others have read was made under the old cut.
        for source in cut_again {
            self.files.set_overlay(source.path(), Some(source.clone()));
            affected.extend(self.refresh(None));
        }
        affected
    }
}
