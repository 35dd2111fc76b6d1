//! Goes through a folder, in order.

use std::error::Error;
use std::path::{Path, PathBuf};

use ignore::{Walk, WalkBuilder};

/// Where version control keeps its own copies.
const STORES: [&str; 6] = [".git", ".hg", ".jj", ".pijul", ".svn", "_darcs"];

/// Whether a walk passes over what `.gitignore` lists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ignored {
    Skipped,
    Taken,
}

/// What a search could not look into.
pub struct Unsearched {
    pub path: PathBuf,
    pub cause: String,
}

impl Unsearched {
    pub fn new(root: &Path, mut error: &ignore::Error) -> Unsearched {
        let mut path = root;
        while let ignore::Error::WithPath { err, .. } | ignore::Error::WithDepth { err, .. } = error {
            if let ignore::Error::WithPath { path: inner, .. } = error {
                path = inner;
            }
            error = err;
        }
        // The outer error would name the path again.
        let cause = error.io_error().and_then(Error::source).map_or_else(|| error.to_string(), ToString::to_string);
        Unsearched { path: path.to_owned(), cause }
    }
}

pub(super) fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

/// The nearest folder that has a `.git`.
pub fn repository_round(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| is_repository(folder))
}

/// Without hidden files, and with `.gitignore` and `.ignore` honoured.
pub fn walk(root: &Path) -> Walk {
    // Only when git is required does a `.gitignore` above the repository lose its say, as in git.
    WalkBuilder::new(root).require_git(repository_round(root).is_some()).sort_by_file_name(Ord::cmp).build()
}

/// With hidden files. No rule from above `root` has a say.
pub(super) fn walk_widely(root: &Path, ignored: Ignored) -> WalkBuilder {
    let mut builder = WalkBuilder::new(root);
    builder.standard_filters(false).require_git(false).git_ignore(ignored == Ignored::Skipped);
    builder.filter_entry(|entry| !STORES.iter().any(|store| entry.file_name() == *store)).sort_by_file_name(Ord::cmp);
    builder
}

/// The paths from a place that depends on the job. Where every job needs all of them read, each then starts with others.
pub fn from_own_share(paths: &[PathBuf]) -> impl Iterator<Item = &PathBuf> {
    let start = rayon::current_thread_index().map_or(0, |job| paths.len() * job / rayon::current_num_threads());
    paths[start..].iter().chain(&paths[..start])
}
