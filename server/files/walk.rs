//! Goes through a folder and all below it, in order. It follows no link, and opens no pipe or device.

use std::path::{Path, PathBuf};

use super::Importer;
use super::ignoring::{IgnoreFiles, IgnoreRules};
use super::importer::ANY_NAME;
use crate::host::{FileKind, FolderEntry, Unsearched};

/// Where version control keeps its own copies.
const STORES: [&str; 6] = [".git", ".hg", ".jj", ".pijul", ".svn", "_darcs"];

/// What a walk takes and what it passes over.
#[derive(Clone, Copy)]
pub struct Walk {
    pub(super) ignore_files: IgnoreFiles,
    pub(super) takes_hidden: bool,
    pub(super) enters_folders: bool,
    /// If not, a repository below the start is reported as a folder, and left at that.
    pub(super) enters_repositories: bool,
    pub(super) most_entries: usize,
}

impl Walk {
    /// Without hidden files, and with `.gitignore` and `.ignore` honoured.
    pub const USUAL: Walk = Walk {
        ignore_files: IgnoreFiles::All,
        takes_hidden: false,
        enters_folders: true,
        enters_repositories: true,
        most_entries: usize::MAX,
    };

    /// With hidden files. No rule from above the start has a say.
    pub(super) const WIDE: Walk = Walk { ignore_files: IgnoreFiles::GitignoreBelow, takes_hidden: true, ..Walk::USUAL };

    pub fn of_at_most(self, most_entries: usize) -> Walk {
        Walk { most_entries, ..self }
    }
}

#[derive(Default)]
pub struct Walked {
    /// Everything but the folders that were entered, each with its kind.
    pub found: Vec<(PathBuf, FileKind)>,
    pub unsearched: Vec<Unsearched>,
    /// It has stopped at its limit, with more to see.
    pub is_cut_short: bool,
    entries_seen: usize,
}

impl Importer<'_> {
    pub fn walk(&self, root: &Path, walk: Walk) -> Walked {
        let mut walked = Walked::default();
        self.walk_into(root, walk, IgnoreRules::above(self, root, walk.ignore_files), &mut walked);
        walked
    }

    fn walk_into(&self, folder: &Path, walk: Walk, mut rules: IgnoreRules, walked: &mut Walked) {
        let entries = match self.entries(folder, ANY_NAME) {
            Ok(entries) => entries,
            Err(error) => return walked.unsearched.push(Unsearched { path: folder.into(), cause: error.to_string() }),
        };
        rules.enter(self, folder, walk.ignore_files, |name| entries.iter().any(|entry| entry.name == name));
        for FolderEntry { name, kind } in entries {
            let path = folder.join(&name);
            let is_hidden = name.as_encoded_bytes().starts_with(b".");
            let is_ignored = rules.ignores(&path, kind == FileKind::Folder).unwrap_or(is_hidden && !walk.takes_hidden);
            let is_store = walk.takes_hidden && STORES.iter().any(|store| name == *store);
            if is_ignored || is_store {
                continue;
            }
            if walked.entries_seen == walk.most_entries {
                walked.is_cut_short = true;
                return;
            }
            walked.entries_seen += 1;
            if kind != FileKind::Folder {
                walked.found.push((path, kind));
            } else if !walk.enters_repositories && self.is_repository(&path) {
                walked.found.push((path, FileKind::Folder));
            } else if walk.enters_folders {
                self.walk_into(&path, walk, rules.clone(), walked);
            }
        }
    }

    pub fn is_repository(&self, folder: &Path) -> bool {
        self.kind(&folder.join(".git")).is_some()
    }

    /// The nearest folder that has a `.git`.
    pub fn repository_around<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        path.ancestors().find(|folder| self.is_repository(folder))
    }
}
