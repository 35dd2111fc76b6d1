//! The one way to the disk, the environment, the clock and threads.
//!
//! A front chooses a host: the real machine, or files in memory. All below the fronts asks it, and nothing else.

mod memory;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub use self::memory::Memory;
use crate::text::{Deadline, SNIFFED, Source, sign_of_binary};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileKind {
    File,
    Folder,
    /// Only an entry of a folder has this kind. Everywhere else, links are followed.
    Link,
    /// A pipe, a device or a socket. Reading one might never end.
    Special,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FolderEntry {
    pub name: OsString,
    pub kind: FileKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metadata {
    pub kind: FileKind,
    pub size: u64,
    pub stamp: Stamp,
}

/// Differs after a file or folder has changed, unless the clock has not ticked since the change before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stamp {
    /// When the content was written. A program can set this time, as `cp -p` does.
    pub written: Duration,
    /// When anything about it last changed. No program can set this time.
    pub changed: Duration,
    /// Tells it from another file that has taken its name.
    pub file_number: u64,
}

/// What a search could not look into.
#[derive(Clone)]
pub struct Unsearched {
    pub path: PathBuf,
    pub cause: String,
}

/// What git tracks or would track. A submodule, or another repository inside, is one path.
#[derive(Default)]
pub struct GitFiles {
    pub paths: Vec<PathBuf>,
    /// A sparse checkout leaves these out.
    pub not_checked_out: Vec<PathBuf>,
    pub unsearched: Vec<Unsearched>,
}

pub trait Host: Send + Sync {
    /// Links are followed.
    fn metadata(&self, path: &Path) -> io::Result<Metadata>;

    /// At most `limit` bytes from the start of a regular file.
    fn read(&self, file: &Path, limit: u64) -> io::Result<Vec<u8>>;

    /// In no particular order.
    fn entries(&self, folder: &Path) -> io::Result<Vec<FolderEntry>>;

    fn is_link(&self, path: &Path) -> bool;

    /// The path from the root, with no link and no `..` in it. `None` if there is no such file or folder.
    fn real_path(&self, path: &Path) -> Option<PathBuf>;

    /// The path from the root, with its links as they are.
    fn rooted(&self, path: &Path) -> PathBuf;

    fn variable(&self, name: &str) -> Option<OsString>;

    /// The folders that a variable lists, as `PATH` does.
    fn folders_in_variable(&self, name: &str) -> Vec<PathBuf>;

    fn home_folder(&self) -> Option<PathBuf>;

    fn temporary_folder(&self) -> Option<PathBuf>;

    /// The file in which the user tells git what to ignore in every repository.
    fn global_gitignore(&self) -> Option<PathBuf>;

    /// The error says why git could not tell.
    fn git_files(&self, repository: &Path) -> Result<GitFiles, String>;

    /// The time since 1970, as in a `Stamp`.
    fn now(&self) -> Duration;

    fn deadline(&self, from_now: Duration) -> Deadline;

    /// Does work that nobody waits for, on another thread if there is one.
    fn in_background(&self, work: Box<dyn FnOnce() + Send>);

    /// `None` if nothing is there. Links are followed.
    fn kind(&self, path: &Path) -> Option<FileKind> {
        self.metadata(path).ok().map(|metadata| metadata.kind)
    }

    /// The one spelling of a path under which a file is known.
    ///
    /// Links are followed in its folder but not in its name, since the name decides the language.
    fn absolute(&self, path: &Path) -> PathBuf {
        self.absolute_by(path, &|folder| self.real_path(folder))
    }

    /// Like `absolute`. `real_path` follows the links in a path, or remembers where they lead.
    fn absolute_by(&self, path: &Path, real_path: &dyn Fn(&Path) -> Option<PathBuf>) -> PathBuf {
        let path = self.rooted(path);
        // On these systems `Ops.hs` may be stored as `ops.hs`, and the stored name is the one that counts.
        if cfg!(any(windows, target_os = "macos"))
            && !self.is_link(&path)
            && let Some(stored) = self.real_path(&path)
        {
            return stored;
        }
        match (path.parent().and_then(real_path), path.file_name()) {
            (Some(folder), Some(name)) => folder.join(name),
            (None, Some(_)) => path,
            (_, None) => real_path(&path).unwrap_or(path),
        }
    }

    /// The spelling of a folder that the paths of its files start with.
    fn real_folder(&self, folder: &Path) -> PathBuf {
        self.real_path(folder).unwrap_or_else(|| self.absolute(folder))
    }

    /// The file that a symbolic link leads to in the end. `None` if `path` is no link.
    fn link_target(&self, path: &Path) -> Option<PathBuf> {
        if self.is_link(path) { self.real_path(path) } else { None }
    }

    /// What all the names of a file have in common. `path` must come from `absolute`.
    fn real_file(&self, path: &Path) -> PathBuf {
        self.link_target(path).unwrap_or_else(|| path.to_owned())
    }

    /// All of a regular file. The error is the cause alone, to follow the file's name.
    fn read_whole(&self, path: &Path) -> Result<Vec<u8>, String> {
        let metadata = self.metadata(path).map_err(|error| error.to_string())?;
        if metadata.kind != FileKind::File {
            return Err("it is not a regular file".to_owned());
        }
        Source::check_size(metadata.size)?;
        self.read(path, u64::MAX).map_err(|error| error.to_string())
    }

    /// The error is the cause alone, to follow the file's name.
    fn read_source(&self, path: &Path) -> Result<Source, String> {
        Source::decode(path, self.read_whole(path)?)
    }

    /// It reads only the start of the file.
    fn is_binary(&self, path: &Path) -> bool {
        self.kind(path) == Some(FileKind::File)
            && self.read(path, SNIFFED as u64).is_ok_and(|start| sign_of_binary(&start).is_some())
    }
}
