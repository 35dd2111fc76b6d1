//! Which files make up a workspace.

use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError};

use rustc_hash::FxHashSet;

use super::{Files, Importer, settings};

/// Stands for the list of roots among the paths that a result has used.
const ROOTS: &str = "";

/// Everything under a folder, in order, with .gitignore honoured.
pub fn walk(root: &Path) -> ignore::Walk {
    ignore::WalkBuilder::new(root).require_git(false).sort_by_file_name(Ord::cmp).build()
}

struct Listing(Vec<PathBuf>);

impl Files {
    pub fn roots(&self) -> Vec<PathBuf> {
        self.roots.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Returns the paths whose results are now stale.
    pub fn set_roots(&self, roots: Vec<PathBuf>) -> FxHashSet<PathBuf> {
        *self.roots.lock().unwrap_or_else(PoisonError::into_inner) = roots;
        self.invalidate(vec![ROOTS.into()])
    }
}

impl Importer<'_> {
    /// The outermost folder that takes in the file, among the roots, the nearest folder with a
    /// repository or a mixfix.toml, and the file's own.
    pub fn workspace_of(&self, file: &Path) -> PathBuf {
        self.record_use(Path::new(ROOTS));
        let (own, roots, home) = (file.parent().unwrap_or(file), self.files.roots(), std::env::home_dir());
        let marked =
            own.ancestors().find(|folder| [".git", settings::FILE_NAME].iter().any(|name| folder.join(name).exists()));
        // These hold many projects, and would take long to search.
        let is_too_wide = |folder: &Path| folder.parent().is_none() || home.as_deref() == Some(folder);
        let mut folders: Vec<_> = own
            .ancestors()
            .filter(|&folder| marked == Some(folder) || roots.iter().any(|root| root == folder))
            .collect();
        folders.retain(|folder| !is_too_wide(folder));
        let takes_it_in = |folder: &&Path| {
            !file.exists() || self.listing(folder).0.binary_search_by(|each| each.as_path().cmp(file)).is_ok()
        };
        folders.into_iter().rfind(takes_it_in).unwrap_or(own).to_owned()
    }

    /// The files under a folder, in order, with .gitignore honoured.
    pub fn files_under(&self, root: &Path) -> Vec<PathBuf> {
        self.listing(root).0.clone()
    }

    fn listing(&self, root: &Path) -> Arc<Listing> {
        let listing = self.memo(root, 0, |importer| {
            let entries = walk(root).take(crate::limits::WORKSPACE_ENTRIES).flatten();
            let (folders, files): (Vec<_>, Vec<_>) =
                entries.partition(|entry| entry.file_type().is_some_and(|kind| kind.is_dir()));
            folders.iter().for_each(|folder| importer.record_use(folder.path()));
            let files = files.into_iter().map(ignore::DirEntry::into_path).collect();
            Some(Listing(importer.at_revision(root, files, |path| Some(path.clone()))))
        });
        listing.unwrap_or_else(|| Arc::new(Listing(Vec::new())))
    }
}
