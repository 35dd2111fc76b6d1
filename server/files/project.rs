//! Every file of a project, for the commands that must miss none.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::git;
use super::walk::{Ignored, Unsearched, is_repository, walk_widely};

/// What git tracks or would track, also behind links and in submodules.
#[derive(Default)]
pub struct Project {
    /// The folders that were searched, none of them inside an earlier one.
    pub folders: Vec<PathBuf>,
    /// A link is here under its own name, and so is the file that it leads to.
    pub files: BTreeSet<PathBuf>,
    /// The files that a sparse checkout leaves out.
    pub not_checked_out: Vec<PathBuf>,
    pub unsearched: Vec<Unsearched>,
    pub warnings: Vec<String>,
    visited: BTreeSet<PathBuf>,
}

impl Project {
    /// `folder` has no link in it.
    pub fn add_folder(&mut self, folder: &Path) {
        if !self.folders.iter().any(|known| folder.starts_with(known)) {
            self.folders.push(folder.to_owned());
        }
        if self.visited.insert(folder.to_owned()) {
            if is_repository(folder) {
                self.add_repository(folder)
            } else {
                self.add_walk(folder, Ignored::Skipped, None)
            }
        }
    }

    /// If git ignores a folder, adds the ignored part of the project that it lies in. That part ends
    /// at a package, such as one of many that a build tool has unpacked.
    pub fn add_ignored_round(&mut self, folder: &Path, is_package: impl Fn(&Path) -> bool) {
        let is_inside = |each: &&Path| self.folders.iter().any(|known| each.starts_with(known));
        let unseen: Vec<_> = folder.ancestors().filter(is_inside).take_while(|each| self.lacks(each)).collect();
        let Some(&top) = unseen.iter().rfind(|each| is_package(each)).or(unseen.last()) else { return };
        for ignored in [Ignored::Skipped, Ignored::Taken] {
            if self.lacks(folder) {
                self.add_walk(top, ignored, None);
            }
        }
    }

    /// If git ignores a file, adds it and the files beside it.
    pub fn add_ignored_beside(&mut self, file: &Path) {
        if let Some(folder) = file.parent().filter(|_| !self.files.contains(file)) {
            self.add_walk(folder, Ignored::Taken, Some(1));
        }
    }

    pub fn has_folder(&self, folder: &Path) -> bool {
        self.folders.iter().any(|known| known == folder)
    }

    pub fn files_under(&self, folder: &Path) -> impl Iterator<Item = &PathBuf> {
        self.files.range(folder.to_owned()..).take_while(move |path| path.starts_with(folder))
    }

    /// A `.gitignore` may be all that git tracks of a folder.
    fn lacks(&self, folder: &Path) -> bool {
        self.files_under(folder)
            .all(|file| file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")))
    }

    fn add_repository(&mut self, folder: &Path) {
        match git::tracked(folder) {
            Ok(tracked) => {
                self.unsearched.extend(tracked.unsearched);
                self.not_checked_out.extend(tracked.not_checked_out);
                self.add_paths(tracked.paths);
            }
            Err(error) => {
                let (name, cause) = (folder.display(), error.into_message());
                self.warnings
                    .push(format!("what git tracks in {name} is not known, so ignored files count too: {cause}"));
                self.add_walk(folder, Ignored::Taken, None);
            }
        }
    }

    fn add_walk(&mut self, folder: &Path, ignored: Ignored, depth: Option<usize>) {
        let (mut paths, mut repository) = (Vec::new(), None::<PathBuf>);
        for entry in walk_widely(folder, ignored).max_depth(depth).build() {
            match entry {
                Err(error) => self.unsearched.push(Unsearched::new(folder, &error)),
                Ok(entry) if repository.as_ref().is_some_and(|top| entry.path().starts_with(top)) => {}
                Ok(entry) if !entry.file_type().is_some_and(|kind| kind.is_dir()) => paths.push(entry.into_path()),
                Ok(entry) if entry.depth() > 0 && is_repository(entry.path()) => {
                    repository = Some(entry.path().to_owned());
                    paths.push(entry.into_path());
                }
                Ok(_) => {}
            }
        }
        self.add_paths(paths);
    }

    /// Each is a file, a repository or a link.
    pub fn add_paths(&mut self, paths: Vec<PathBuf>) {
        let mut folders = Vec::new();
        for path in paths {
            let target = super::real_file(&path);
            match fs::metadata(&path) {
                Ok(metadata) if metadata.is_file() => self.files.extend([path, target]),
                Ok(metadata) if metadata.is_dir() => folders.push(target),
                // Reading it will say what is wrong.
                Err(error) if error.kind() == ErrorKind::PermissionDenied => drop(self.files.insert(path)),
                _ => {}
            }
        }
        for folder in folders {
            // A link that leads up would bring in the whole disk.
            let leads_up = self.folders.iter().any(|known| known.starts_with(&folder));
            if !leads_up && (is_repository(&folder) || self.lacks(&folder)) {
                self.add_folder(&folder);
            }
        }
    }
}
