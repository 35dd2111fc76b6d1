//! Goes through the files of a project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Analysis, Document, Workspace};
use crate::files::{Project, SETTINGS_FILE, Walk};
use crate::host::{FileKind, Unsearched};

/// What a search of a folder meets.
pub enum Found {
    /// A file in some language, or a link to one.
    Source {
        path: PathBuf,
        is_link: bool,
    },
    /// What is wrong with a mixfix.toml. The files of its languages cannot be found.
    BadSettings(String),
    Unsearched(Unsearched),
}

impl Workspace {
    /// In order, with .gitignore and `exclude` honoured. `root` has no link in it, so each path is
    /// the one that `absolute` gives.
    pub fn search(&self, root: &Path) -> impl Iterator<Item = Found> {
        let walked = self.disk().walk(root, Walk::USUAL);
        let unsearched = walked.unsearched.into_iter().filter(|closed| !self.is_folder_excluded(&closed.path));
        let found = walked.found.into_iter().filter_map(|(path, kind)| self.found_at(path, kind));
        unsearched.map(Found::Unsearched).chain(found)
    }

    fn found_at(&self, path: PathBuf, kind: FileKind) -> Option<Found> {
        let is_link = kind == FileKind::Link;
        let is_file = kind == FileKind::File || is_link && self.disk().is_file(&path);
        if !is_file {
            return None;
        }
        let found = if path.ends_with(SETTINGS_FILE) {
            Found::BadSettings(self.settings(&path).problem.clone()?)
        } else {
            self.language_of(&path)?;
            Found::Source { path: path.clone(), is_link }
        };
        let is_excluded = if is_link { self.is_excluded(&path) } else { self.is_listed_in_exclude(&path, false) };
        (!is_excluded).then_some(found)
    }

    /// Whether `exclude` lists a file, or the one that it is a link to.
    pub fn is_excluded(&self, path: &Path) -> bool {
        self.is_listed_in_exclude(path, false)
            || self.disk().link_target(path).is_some_and(|target| self.is_listed_in_exclude(&target, false))
    }

    pub fn is_folder_excluded(&self, folder: &Path) -> bool {
        self.is_listed_in_exclude(folder, true)
    }

    /// Every mixfix.toml above has a say, since a vendored project may bring its own.
    fn is_listed_in_exclude(&self, path: &Path, is_folder: bool) -> bool {
        let importer = self.files.importer();
        let mut all = std::iter::successors(Some(self.settings(path)), |inner| {
            Some(importer.settings_for(inner.folder().parent()?))
        });
        all.any(|settings| settings.excludes(path, is_folder))
    }

    /// Every file that may use what one of `files` declares, and every file of the projects around `folders`.
    pub fn project_around(&self, files: &[PathBuf], folders: &[PathBuf]) -> Project {
        let mut project = Project::default();
        let folders: Vec<_> =
            files.iter().filter_map(|file| file.parent()).chain(folders.iter().map(|each| &**each)).collect();
        let disk = self.disk();
        folders.iter().for_each(|folder| project.add_folder(&disk, &disk.project_around(folder)));
        folders.iter().for_each(|folder| project.add_ignored_around(&disk, folder));
        files.iter().for_each(|file| project.add_ignored_beside(&disk, file));
        project
    }

    /// Makes a project's folders the roots, and all its files count. It must come before any source is read.
    pub fn set_project(&self, project: &Arc<Project>) {
        self.set_roots(project.folders.clone());
        self.files.project.get_or_init(|| project.clone());
    }

    /// Visits the open documents, and the readable files under the roots, that are in the language
    /// of `like`. `visit` is told how many of how many are done, and says whether to go on.
    pub fn for_each_related(&self, like: &Document, visit: &mut dyn FnMut(&Analysis, usize, usize) -> bool) {
        let mut paths: Vec<_> = self.open.iter().map(|entry| entry.key().clone()).collect();
        let mut roots = self.roots();
        if self.files.host().kind(like.path()).is_some() {
            roots.extend(Some(self.root_of(like.path())).filter(|root| !roots.contains(root)));
        }
        for root in roots.iter().map(|root| self.files.host().real_folder(root)) {
            paths.extend(self.search(&root).filter_map(|found| match found {
                Found::Source { path, .. } => Some(path),
                _ => None,
            }));
        }
        paths.push(like.path().to_owned());
        paths.sort();
        paths.dedup();
        let is_related = |language: &Arc<dyn super::Language>| like.may_be_imported_by(&**language);
        for (done, path) in paths.iter().enumerate() {
            let from_disk = || {
                let language = self.language_of(path).filter(is_related)?;
                let source =
                    self.files.importer().try_source(path).ok().filter(|source| language.disowns(source).is_none())?;
                Some(Arc::new(self.document(language, source))).filter(|each| each.check_encoding().is_ok())
            };
            let document = self.get(path).or_else(from_disk).filter(|document| is_related(&document.language));
            if document.is_some_and(|document| !visit(&self.analyse(&document), done, paths.len())) {
                return;
            }
        }
    }
}
