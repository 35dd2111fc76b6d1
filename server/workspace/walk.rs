//! Goes through the files of a project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Analysis, Document, Workspace};
use crate::files::{read_source, real_folder, walk};

impl Workspace {
    /// The files under a folder that are in some language, in order, with .gitignore honoured.
    /// A broken mixfix.toml is an error, since the files of its languages cannot be found.
    ///
    /// `root` has no link in it, so each path is the one that `absolute` gives. It comes with
    /// whether the file itself is a link.
    pub fn files_under(&self, root: &Path) -> impl Iterator<Item = Result<(PathBuf, bool), String>> + use<'_> {
        walk(root).filter_map(|entry| {
            let entry = match entry {
                Ok(entry) => entry,
                Err(cause) => return Some(Err(cause.to_string())),
            };
            let (path, is_link) = (entry.path(), entry.path_is_symlink());
            match entry.file_type().is_some_and(|kind| kind.is_file()) || is_link && path.is_file() {
                true if path.ends_with("mixfix.toml") => self.settings(path).problem.clone().map(Err),
                true => self.language_of(path).map(|_| Ok((entry.into_path(), is_link))),
                false => None,
            }
        })
    }

    /// Visits the open documents, and the readable files under the roots, that are in the language
    /// of `like`. `visit` is told how many of how many are done, and says whether to go on.
    pub fn for_each_related(&self, like: &Document, visit: &mut dyn FnMut(&Analysis, usize, usize) -> bool) {
        let mut paths: Vec<_> = self.open.iter().map(|entry| entry.key().clone()).collect();
        let mut roots = self.roots();
        roots.extend(like.path().exists().then(|| self.root_of(like.path())).filter(|root| !roots.contains(root)));
        paths
            .extend(roots.iter().flat_map(|root| self.files_under(&real_folder(root))).flatten().map(|(path, _)| path));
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
