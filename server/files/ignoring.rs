//! The rules of `.gitignore` and its like, for one folder of a walk.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::Importer;

/// Which files have a say in what a walk passes over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum IgnoreFiles {
    None,
    /// Each `.gitignore` at or below the folder where the walk starts.
    GitignoreBelow,
    /// Also those above it, `.ignore`, and the lists of the repository and of the user.
    All,
}

/// Each list has the innermost file last.
#[derive(Clone, Default)]
pub(super) struct IgnoreRules {
    of_dot_ignore: Vec<Rc<Gitignore>>,
    of_git: Vec<Rc<Gitignore>>,
    of_user: Option<Rc<Gitignore>>,
}

impl IgnoreRules {
    /// Those that hold above the folder where a walk starts.
    pub fn above(importer: &Importer, root: &Path, files: IgnoreFiles) -> IgnoreRules {
        let mut rules = IgnoreRules::default();
        if files != IgnoreFiles::All {
            return rules;
        }
        let top = importer.repository_around(root).unwrap_or(root);
        rules.of_user = importer.host().global_gitignore().and_then(|file| read(importer, top, &file));
        let folders: Vec<_> = root.ancestors().skip(1).collect();
        for folder in folders.into_iter().rev() {
            rules.enter(importer, folder, files, |name| importer.kind(&folder.join(name)).is_some());
        }
        rules
    }

    /// Adds those of a folder. `has` says whether the folder has an entry of some name.
    pub fn enter(&mut self, importer: &Importer, folder: &Path, files: IgnoreFiles, has: impl Fn(&str) -> bool) {
        if files == IgnoreFiles::All && has(".ignore") {
            self.of_dot_ignore.extend(read(importer, folder, &folder.join(".ignore")));
        }
        if files == IgnoreFiles::All && has(".git") {
            // As in git, a `.gitignore` above a repository has no say in it.
            self.of_git.clear();
            self.of_git.extend(read(importer, folder, &git_folder(importer, folder).join("info/exclude")));
        }
        if files != IgnoreFiles::None && has(".gitignore") {
            self.of_git.extend(read(importer, folder, &folder.join(".gitignore")));
        }
    }

    /// Whether the path is ignored, or is asked for with `!`. `None` if no rule is about it.
    pub fn ignores(&self, path: &Path, is_folder: bool) -> Option<bool> {
        let mut by_rank = self.of_dot_ignore.iter().rev().chain(self.of_git.iter().rev()).chain(&self.of_user);
        by_rank.find_map(|file| match file.matched(path, is_folder) {
            Match::None => None,
            Match::Ignore(_) => Some(true),
            Match::Whitelist(_) => Some(false),
        })
    }
}

/// A line that is no pattern is passed over, as git does.
fn read(importer: &Importer, folder: &Path, file: &Path) -> Option<Rc<Gitignore>> {
    let source = importer.try_source(file).ok()?;
    let mut builder = GitignoreBuilder::new(folder);
    for line in source.text()[source.content_start()..].lines() {
        builder.add_line(None, line).ok();
    }
    builder.build().ok().map(Rc::new)
}

/// In a linked work tree `.git` is a file. It names a folder, which in turn names the one that all work trees share.
fn git_folder(importer: &Importer, repository: &Path) -> PathBuf {
    let named_in = |file: PathBuf, label: &str| {
        let source = importer.try_source(&file).ok()?;
        Some(file.with_file_name("").join(source.text().strip_prefix(label)?.trim()))
    };
    let own = repository.join(".git");
    if !importer.is_file(&own) {
        return own;
    }
    let linked = named_in(own.clone(), "gitdir:").unwrap_or(own);
    named_in(linked.join("commondir"), "").unwrap_or(linked)
}
