//! Every file of a project, for the commands that must miss none.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::ignoring::IgnoreFiles;
use super::{Importer, Walk};
use crate::host::{FileKind, Unsearched};

const WITHOUT_IGNORED: Walk = Walk { enters_repositories: false, ..Walk::WIDE };
const WITH_IGNORED: Walk = Walk { ignore_files: IgnoreFiles::None, ..WITHOUT_IGNORED };

/// What git tracks or would track, also behind links and in submodules.
#[derive(Clone, Default)]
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
    pub fn add_folder(&mut self, disk: &Importer, folder: &Path) {
        if !self.folders.iter().any(|known| folder.starts_with(known)) {
            self.folders.push(folder.to_owned());
        }
        if self.visited.insert(folder.to_owned()) {
            if disk.is_repository(folder) {
                self.add_repository(disk, folder);
            } else {
                self.add_walk(disk, folder, WITHOUT_IGNORED);
            }
        }
    }

    /// If git ignores a folder, adds the ignored part of the project that it lies in. That part ends
    /// at a package, such as one of many that a build tool has unpacked.
    pub fn add_ignored_around(&mut self, disk: &Importer, folder: &Path) {
        let is_inside = |each: &&Path| self.folders.iter().any(|known| each.starts_with(known));
        let unseen: Vec<_> = folder.ancestors().filter(is_inside).take_while(|each| self.lacks(each)).collect();
        let Some(&top) = unseen.iter().rfind(|each| disk.is_marked(each)).or(unseen.last()) else { return };
        for walk in [WITHOUT_IGNORED, WITH_IGNORED] {
            if self.lacks(folder) {
                self.add_walk(disk, top, walk);
            }
        }
    }

    /// If git ignores a file, adds it and the files beside it.
    pub fn add_ignored_beside(&mut self, disk: &Importer, file: &Path) {
        if !self.files.contains(file)
            && let Some(folder) = file.parent()
        {
            self.add_walk(disk, folder, Walk { enters_folders: false, ..WITH_IGNORED });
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

    fn add_repository(&mut self, disk: &Importer, folder: &Path) {
        match disk.host().git_files(folder) {
            Ok(tracked) => {
                self.unsearched.extend(tracked.unsearched);
                self.not_checked_out.extend(tracked.not_checked_out);
                self.add_paths(disk, tracked.paths);
            }
            Err(cause) => {
                let name = folder.display();
                self.warnings
                    .push(format!("what git tracks in {name} is not known, so ignored files count too: {cause}"));
                self.add_walk(disk, folder, WITH_IGNORED);
            }
        }
    }

    fn add_walk(&mut self, disk: &Importer, folder: &Path, walk: Walk) {
        let walked = disk.walk(folder, walk);
        self.unsearched.extend(walked.unsearched);
        self.add_paths(disk, walked.found.into_iter().map(|(path, _)| path).collect());
    }

    /// Each is a file, a repository or a link.
    pub fn add_paths(&mut self, disk: &Importer, paths: Vec<PathBuf>) {
        let mut folders = Vec::new();
        for path in paths {
            let target = disk.host().real_file(&path);
            match disk.host().metadata(&path).map(|metadata| metadata.kind) {
                Ok(FileKind::File) => self.files.extend([path, target]),
                Ok(FileKind::Folder) => folders.push(target),
                // Reading it will say what is wrong.
                Err(error) if error.kind() == ErrorKind::PermissionDenied => drop(self.files.insert(path)),
                _ => {}
            }
        }
        for folder in folders {
            // A link that leads up would bring in the whole disk.
            let leads_up = self.folders.iter().any(|known| known.starts_with(&folder));
            if !leads_up && (disk.is_repository(&folder) || self.lacks(&folder)) {
                self.add_folder(disk, &folder);
            }
        }
    }
}
