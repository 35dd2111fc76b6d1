//! Goes through the files of a project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Analysis, Document, Workspace};
use crate::files::{Project, Unsearched, read_source, real_file, real_folder, walk};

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
        walk(root).filter_map(move |entry| {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    let unsearched = Unsearched::new(root, &error);
                    return (!self.is_folder_excluded(&unsearched.path)).then_some(Found::Unsearched(unsearched));
                }
            };
            let (path, is_link) = (entry.path(), entry.path_is_symlink());
            let is_file = entry.file_type().is_some_and(|kind| kind.is_file()) || is_link && path.is_file();
            let found = match is_file {
                true if path.ends_with("mixfix.toml") => Found::BadSettings(self.settings(path).problem.clone()?),
                true => self.language_of(path).map(|_| Found::Source { path: path.to_owned(), is_link })?,
                false => return None,
            };
            let is_excluded = if is_link { self.is_excluded(path) } else { self.is_listed_in_exclude(path, false) };
            (!is_excluded).then_some(found)
        })
    }

    /// Whether `exclude` lists a file, or the one that it is a link to.
    pub fn is_excluded(&self, path: &Path) -> bool {
        self.is_listed_in_exclude(path, false)
            || path.is_symlink() && self.is_listed_in_exclude(&real_file(path), false)
    }

    pub fn is_folder_excluded(&self, folder: &Path) -> bool {
        self.is_listed_in_exclude(folder, true)
    }

    /// Every mixfix.toml above has a say, since a vendored project may bring its own.
    fn is_listed_in_exclude(&self, path: &Path, is_folder: bool) -> bool {
        let importer = self.files.importer(path);
        let mut all = std::iter::successors(Some(self.settings(path)), |inner| {
            Some(importer.settings_for(inner.folder().parent()?))
        });
        all.any(|settings| settings.excludes(path, is_folder))
    }

    /// Every file that may use what one of `files` declares, and every file of the projects round `folders`.
    pub fn project_round(&self, files: &[PathBuf], folders: &[PathBuf]) -> Project {
        let mut project = Project::default();
        let folders: Vec<_> =
            files.iter().filter_map(|file| file.parent()).chain(folders.iter().map(|each| &**each)).collect();
        folders.iter().for_each(|folder| project.add_folder(&self.files.project_round(folder)));
        folders.iter().for_each(|folder| project.add_ignored_round(folder, |each| self.files.is_marked(each)));
        files.iter().for_each(|file| project.add_ignored_beside(file));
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
        roots.extend(like.path().exists().then(|| self.root_of(like.path())).filter(|root| !roots.contains(root)));
        for root in roots.iter().map(|root| real_folder(root)) {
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
                let source = read_source(path).ok().filter(|source| language.disowns(source).is_none())?;
                Some(Arc::new(self.document(language, Arc::new(source)))).filter(|each| each.check_encoding().is_ok())
            };
            let document = self.get(path).or_else(from_disk).filter(|document| is_related(&document.language));
            if document.is_some_and(|document| !visit(&self.analyse(&document), done, paths.len())) {
                return;
            }
        }
    }
}
