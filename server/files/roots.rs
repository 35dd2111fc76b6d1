//! Which folder is a file's workspace, and what is in it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::walk::{Ignored, is_repository, repository_round, walk, walk_widely};
use super::{Files, Importer, has_suffix, is_binary, real_folder, settings};
use crate::limits::WORKSPACE_ENTRIES;

/// Stands for the list of roots among the paths that a result has used.
const ROOTS: &str = "";

/// Joined to a folder, it stands for the links in it. What else was derived from the folder then outlasts a new file.
const LINKS: &str = "<links>";

struct Listing(Vec<PathBuf>);

/// For each file, the symbolic links that lead to it.
struct Links(FxHashMap<PathBuf, Vec<PathBuf>>);

impl Files {
    pub fn roots(&self) -> Vec<PathBuf> {
        self.roots.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Returns the paths whose results are now stale.
    pub fn set_roots(&self, roots: Vec<PathBuf>) -> FxHashSet<PathBuf> {
        *self.roots.lock().unwrap_or_else(PoisonError::into_inner) = roots;
        self.invalidate(vec![ROOTS.into()])
    }

    /// Whether the folder has a mixfix.toml or a package file.
    pub fn is_marked(&self, folder: &Path) -> bool {
        let has_package_file = || {
            let mut entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
            entries.any(|entry| self.package_marks.is_match(entry.file_name()) && entry.path().is_file())
        };
        let look = || folder.join(settings::FILE_NAME).exists() || !is_shared(folder) && has_package_file();
        self.remembered(&self.marked, folder, look)
    }

    /// The outermost folder whose files may use those of `folder`.
    pub fn project_round(&self, folder: &Path) -> PathBuf {
        let all = self.folders_round(folder);
        let outermost = all.iter().rfind(|each| !is_shared(each) || is_repository(each));
        outermost.or(all.first()).map_or(folder, |each| each).to_owned()
    }

    /// The roots, repositories and marked folders at and above a folder, innermost first.
    fn folders_round<'p>(&self, folder: &'p Path) -> Vec<&'p Path> {
        let tops = [self.roots(), self.repositories_round(folder)].concat();
        let counts = |each: &&Path| tops.iter().any(|top| top == each) || self.is_marked(each);
        folder.ancestors().filter(|each| each.parent().is_some()).filter(counts).collect()
    }

    fn repositories_round(&self, folder: &Path) -> Vec<PathBuf> {
        let look = || {
            std::iter::successors(repository_round(folder), |inner| superproject(inner)).map(Path::to_owned).collect()
        };
        self.remembered(&self.repositories, folder, look)
    }
}

/// Such a folder holds many projects, and would take long to search.
fn is_shared(folder: &Path) -> bool {
    static SHARED: std::sync::LazyLock<Vec<PathBuf>> = std::sync::LazyLock::new(|| {
        std::env::home_dir().into_iter().chain([std::env::temp_dir()]).map(|each| real_folder(&each)).collect()
    });
    folder.parent().is_none() || SHARED.iter().any(|shared| shared == folder)
}

/// The repository that has this one as a submodule.
fn superproject(repository: &Path) -> Option<&Path> {
    let outer = repository_round(repository.parent()?)?;
    let modules = super::read_source(&outer.join(".gitmodules")).ok()?;
    let mut settings = modules.text().lines().filter_map(|line| line.split_once('='));
    let is_it =
        |(key, value): (&str, &str)| key.trim() == "path" && outer.join(value.trim().trim_matches('"')) == repository;
    settings.any(is_it).then_some(outer)
}

impl Importer<'_> {
    /// The outermost folder that takes in the file, among the roots, its repository, the folders
    /// with a mixfix.toml or a package file, and the file's own.
    pub fn workspace_of(&self, file: &Path) -> PathBuf {
        self.record_use(Path::new(ROOTS));
        let own = file.parent().unwrap_or(file);
        let is_searched = |folder: &Path| self.files.project.get().is_some_and(|project| project.has_folder(folder));
        let takes_it_in = |folder: &&Path| {
            !file.exists() || self.listing(folder).0.binary_search_by(|each| each.as_path().cmp(file)).is_ok()
        };
        let folders = self.files.folders_round(own).into_iter();
        folders.filter(|folder| !is_shared(folder) || is_searched(folder)).rfind(takes_it_in).unwrap_or(own).to_owned()
    }

    /// The files under a folder, in order, with .gitignore honoured. A binary file with the suffix of a source is left out.
    pub fn files_under(&self, root: &Path) -> Vec<PathBuf> {
        self.listing(root).0.clone()
    }

    fn listing(&self, root: &Path) -> Arc<Listing> {
        let listing = self.memo(root, 0, |importer| {
            let mut files: Vec<_> = importer.files_of(walk(root)).map(ignore::DirEntry::into_path).collect();
            let project = importer.files.project.get();
            files.extend(project.into_iter().flat_map(|project| project.files_under(root)).cloned());
            let seems_source = |path: &Path| importer.files.source_suffixes.iter().any(|end| has_suffix(path, end));
            files.retain(|path| !(seems_source(path) && is_binary(path)));
            Some(Listing(importer.at_revision(root, files, |path| Some(path.clone()))))
        });
        listing.unwrap_or_else(|| Arc::new(Listing(Vec::new())))
    }

    /// What a walk finds, but for the folders, which count as used.
    fn files_of(&self, walk: ignore::Walk) -> impl Iterator<Item = ignore::DirEntry> {
        walk.take(WORKSPACE_ENTRIES).flatten().filter(|entry| {
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            if is_folder {
                self.record_use(entry.path());
            }
            !is_folder
        })
    }
}

impl Files {
    /// The symbolic links to a file, from the project round a folder.
    pub fn links_to(&self, file: &Path, folder: &Path) -> Vec<PathBuf> {
        // The outermost is not enough, since it may ignore one of the others.
        let mut roots = self.folders_round(folder);
        roots.retain(|root| !is_shared(root));
        roots.extend(roots.is_empty().then_some(folder));
        roots.into_iter().filter_map(|root| self.links_under(root)?.0.get(file).cloned()).flatten().collect()
    }

    fn links_under(&self, root: &Path) -> Option<Arc<Links>> {
        let key = root.join(LINKS);
        self.importer(&key).memo(&key, 0, |importer| {
            let walk = walk_widely(root, Ignored::Skipped).max_depth(is_shared(root).then_some(1)).build();
            let mut links = FxHashMap::<_, Vec<_>>::default();
            for link in importer.files_of(walk).filter(ignore::DirEntry::path_is_symlink) {
                if let Some(target) = super::link_target(link.path()) {
                    links.entry(target).or_default().push(link.into_path());
                }
            }
            Some(Links(links))
        })
    }
}
