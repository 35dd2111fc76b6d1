//! Goes through the files of a project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Document, Workspace};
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
            Found::BadSettings(self.settings_problem(&path)?)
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

    /// The files that may see what a document declares: the open ones and those under the roots, in order.
    pub fn related_paths(&self, like: &Document) -> Vec<PathBuf> {
        let host = self.files.host();
        let mut roots = self.roots();
        if host.kind(like.path()).is_some() {
            roots.extend(Some(self.root_of(like.path())).filter(|root| !roots.contains(root)));
        }
        let mut paths: Vec<_> = self.open.iter().map(|entry| entry.key().clone()).collect();
        paths.push(like.path().to_owned());
        for root in &roots {
            for found in self.search(&host.real_folder(root)) {
                if let Found::Source { path, .. } = found
                    && self.language_of(&path).is_some_and(|language| like.may_be_imported_by(&*language))
                {
                    paths.push(path);
                }
            }
        }
        paths.sort();
        paths.dedup();
        paths
    }

    /// One of `related_paths`, from the editor or else from disk. `None` if it is in another language after all, or
    /// cannot be read.
    pub fn related_document(&self, like: &Document, path: &Path) -> Option<Arc<Document>> {
        let document = self.get(path).or_else(|| self.closed_document(path))?;
        like.may_be_imported_by(&*document.language).then_some(document)
    }

    fn closed_document(&self, path: &Path) -> Option<Arc<Document>> {
        let language = self.language_of(path)?;
        let source = self.files.importer().try_source(path).ok().filter(|source| language.disowns(source).is_none())?;
        let document = self.document(language, source);
        document.check_encoding().ok()?;
        Some(Arc::new(document))
    }
}
