//! The files as they were at a git revision.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Machine;
use super::git::{GitError, git, path_of, run};
use crate::host::{FileKind, FolderEntry, GitFiles, Host, Metadata, Stamp};
use crate::text::Deadline;

/// The longest chain of symbolic links that is followed, as on Linux.
const LINKS: usize = 40;

/// A path that it says nothing about, such as an ignored file or a submodule, is as it is today.
pub struct Revision {
    pub root: PathBuf,
    name: String,
    /// Each file, and each link to one.
    contents: BTreeMap<PathBuf, Content>,
    /// The submodules, and the links to folders.
    others: FxHashSet<PathBuf>,
    added: FxHashSet<PathBuf>,
    /// The files that were asked for, and that a partial clone does not have.
    lacking: Mutex<BTreeSet<PathBuf>>,
    reader: Mutex<(Child, BufReader<ChildStdout>)>,
}

#[derive(Clone)]
enum Content {
    Blob {
        object: String,
        size: u64,
    },
    /// A partial clone has not fetched it.
    Lacking,
    /// A link led to this file, which git does not track.
    OnDisk(PathBuf),
}

impl Revision {
    /// `folder` is anywhere in the repository.
    pub fn open(folder: &Path, name: &str) -> Result<Revision, String> {
        let root = run(git(folder, &["rev-parse", "--show-toplevel"])).map_err(|error| match error {
            GitError::NotRun(message) => message,
            GitError::Refused(cause) => {
                format!("{} is not in a git repository that can be read: {cause}", Machine.absolute(folder).display())
            }
        })?;
        let root = Machine.absolute(&path_of(root.stdout.strip_suffix(b"\n").unwrap_or(&root.stdout)).join("."));
        let commit = commit_called(&root, name)?;
        let listing = run(git(&root, &["ls-tree", "-r", "-z", "-l", &commit])).map_err(|error| {
            format!("the files of `{name}` cannot be listed: {}; {}", error.into_message(), how_to_fetch(name))
        })?;
        let mut reader = git(&root, &["cat-file", "--batch"]);
        let reader = reader.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut reader = reader.map_err(|error| GitError::not_run(error).into_message())?;
        let answers = BufReader::new(reader.stdout.take().ok_or("git gives no output")?);
        let mut revision = Revision {
            root,
            name: name.to_owned(),
            contents: BTreeMap::new(),
            others: FxHashSet::default(),
            added: FxHashSet::default(),
            lacking: Mutex::default(),
            reader: Mutex::new((reader, answers)),
        };
        revision.read_listing(&listing.stdout);
        Ok(revision)
    }

    fn read_listing(&mut self, listing: &[u8]) {
        let mut links = FxHashMap::default();
        for entry in listing.split(|&byte| byte == 0) {
            let Some(tab) = entry.iter().position(|&byte| byte == b'\t') else { continue };
            let facts = String::from_utf8_lossy(&entry[..tab]);
            let path = self.root.join(path_of(&entry[tab + 1..]));
            let [mode, "blob", object, size] = facts.split_whitespace().collect::<Vec<_>>()[..] else {
                self.others.insert(path);
                continue;
            };
            match size.parse::<u64>() {
                Ok(size) if mode == "120000" => {
                    let written = path_of(&self.blob(object, size as usize).unwrap_or_default());
                    links.insert(path.clone(), Machine.absolute(&path.with_file_name("").join(written)));
                }
                Ok(size) => drop(self.contents.insert(path, Content::Blob { object: object.to_owned(), size })),
                Err(_) => drop(self.contents.insert(path, Content::Lacking)),
            }
        }
        for link in links.keys() {
            let target = std::iter::successors(Some(link), |&path| links.get(path)).take(LINKS).last().unwrap_or(link);
            let on_disk = || target.is_file().then(|| Content::OnDisk(target.clone()));
            match self.contents.get(target).cloned().or_else(on_disk) {
                Some(content) => drop(self.contents.insert(link.clone(), content)),
                None => drop(self.others.insert(link.clone())),
            }
        }
    }

    /// Of the files of the work tree, those that the revision does not have count as added from now on.
    pub fn compare_with<'p>(&mut self, today: impl Iterator<Item = &'p PathBuf>) {
        let is_new = |path: &&PathBuf| {
            !self.contents.contains_key(*path) && !path.ancestors().any(|above| self.others.contains(above))
        };
        self.added = today.filter(is_new).cloned().collect();
    }

    /// Whether the file was there. `None` if git does not track it, so that it counts as it is today.
    pub fn has(&self, path: &Path) -> Option<bool> {
        if self.added.contains(path) { Some(false) } else { self.content(path).map(|_| true) }
    }

    /// A link that git does not track is as it is today, but what it leads to is not.
    fn content(&self, path: &Path) -> Option<&Content> {
        self.contents.get(path).or_else(|| self.contents.get(&Machine.link_target(path)?))
    }

    pub fn files_under(&self, folder: &Path) -> impl Iterator<Item = &PathBuf> {
        self.contents.range(folder.to_owned()..).map(|(path, _)| path).take_while(move |path| path.starts_with(folder))
    }

    /// The files that were needed and that a partial clone does not have, each with the cause.
    pub fn lacking(&self) -> Vec<(PathBuf, String)> {
        let lacking = self.lacking.lock().unwrap_or_else(PoisonError::into_inner);
        lacking.iter().map(|path| (path.clone(), self.why_lacking())).collect()
    }

    fn why_lacking(&self) -> String {
        format!("this clone lacks its content; {}", how_to_fetch(&self.name))
    }

    fn blob(&self, object: &str, size: usize) -> Option<Vec<u8>> {
        let (child, answers) = &mut *self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        writeln!(child.stdin.as_mut()?, "{object}").ok()?;
        let mut header = String::new();
        answers.read_line(&mut header).ok()?;
        if !header.trim_end().ends_with(&format!(" blob {size}")) {
            return None;
        }
        let mut bytes = vec![0; size + 1];
        answers.read_exact(&mut bytes).ok()?;
        bytes.pop();
        Some(bytes)
    }
}

/// The machine, with the files of the revision in place of today's.
impl Host for Revision {
    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        let of = |kind, size| Ok(Metadata { kind, size, stamp: Stamp::default() });
        if self.added.contains(path) {
            return Err(io::Error::new(io::ErrorKind::NotFound, "it was not there at that revision"));
        }
        match self.content(path) {
            Some(Content::Blob { size, .. }) => of(FileKind::File, *size),
            Some(Content::Lacking) => of(FileKind::File, 0),
            Some(Content::OnDisk(target)) => Machine.metadata(target),
            None if self.files_under(path).next().is_some() => of(FileKind::Folder, 0),
            None => Machine.metadata(path),
        }
    }

    fn read(&self, file: &Path, limit: u64) -> io::Result<Vec<u8>> {
        match self.content(file) {
            Some(Content::Blob { object, size }) => {
                let mut bytes =
                    self.blob(object, *size as usize).ok_or(io::Error::other("git cannot give its content"))?;
                bytes.truncate(limit.min(*size) as usize);
                Ok(bytes)
            }
            Some(Content::Lacking) => {
                self.lacking.lock().unwrap_or_else(PoisonError::into_inner).insert(file.to_owned());
                Err(io::Error::other(self.why_lacking()))
            }
            Some(Content::OnDisk(target)) => Machine.read(target, limit),
            None => Machine.read(file, limit),
        }
    }

    /// Asking git for every file would be slow, and a partial clone may not have them.
    fn is_binary(&self, path: &Path) -> bool {
        Machine.is_binary(path)
    }

    fn entries(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        let mut kinds = BTreeMap::new();
        for file in self.files_under(folder) {
            let mut below = file.iter().skip(folder.iter().count());
            let Some(name) = below.next() else { continue };
            kinds.insert(name.to_owned(), if below.next().is_some() { FileKind::Folder } else { FileKind::File });
        }
        let today = match Machine.entries(folder) {
            Err(error) if kinds.is_empty() => return Err(error),
            today => today.unwrap_or_default(),
        };
        for entry in today.into_iter().filter(|entry| !self.added.contains(&folder.join(&entry.name))) {
            kinds.entry(entry.name).or_insert(entry.kind);
        }
        Ok(kinds.into_iter().map(|(name, kind)| FolderEntry { name, kind }).collect())
    }

    fn is_link(&self, path: &Path) -> bool {
        Machine.is_link(path)
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        Machine.real_path(path)
    }

    fn rooted(&self, path: &Path) -> PathBuf {
        Machine.rooted(path)
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        Machine.variable(name)
    }

    fn folders_in_variable(&self, name: &str) -> Vec<PathBuf> {
        Machine.folders_in_variable(name)
    }

    fn home_folder(&self) -> Option<PathBuf> {
        Machine.home_folder()
    }

    fn temporary_folder(&self) -> Option<PathBuf> {
        Machine.temporary_folder()
    }

    fn global_gitignore(&self) -> Option<PathBuf> {
        Machine.global_gitignore()
    }

    fn git_files(&self, repository: &Path) -> Result<GitFiles, String> {
        Machine.git_files(repository)
    }

    fn now(&self) -> Duration {
        Machine.now()
    }

    fn deadline(&self, from_now: Duration) -> Deadline {
        Machine.deadline(from_now)
    }

    fn in_background(&self, work: Box<dyn FnOnce() + Send>) {
        Machine.in_background(work);
    }
}

fn how_to_fetch(name: &str) -> String {
    format!("in a partial clone, `git diff --stat {name}` fetches what is needed")
}

pub(super) fn commit_called(root: &Path, name: &str) -> Result<String, String> {
    let ask = |arguments: &[&str]| {
        let done = run(git(root, &[&["rev-parse"], arguments].concat())).ok()?;
        Some(String::from_utf8_lossy(&done.stdout).trim().to_owned())
    };
    let verified = |name: &str| ask(&["--verify", "--quiet", "--end-of-options", name]);
    // `HEAD:folder` names a tree too, but its paths do not start at the root. `^HEAD` is a range.
    let object = verified(name).filter(|object| !object.starts_with('^'));
    object.and_then(|object| verified(&format!("{object}^{{commit}}"))).ok_or_else(|| {
        let is_shallow = ask(&["--is-shallow-repository"]).is_some_and(|answer| answer == "true");
        let hint =
            if is_shallow { ", which is a shallow clone; fetch more, as with `git fetch --deepen=1`" } else { "" };
        format!("`{name}` is not a revision of the repository in {}{hint}", root.display())
    })
}

impl Drop for Revision {
    /// Waiting closes its input, at which git ends.
    fn drop(&mut self) {
        self.reader.get_mut().unwrap_or_else(PoisonError::into_inner).0.wait().ok();
    }
}
