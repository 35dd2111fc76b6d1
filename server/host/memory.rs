//! A host that is nothing but some files and variables in memory. It has no link, no git and no second thread.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::{FileKind, FolderEntry, GitFiles, Host, Metadata, Stamp};
use crate::text::Deadline;

/// A folder is there if a file is in it. Relative paths start at the root.
#[derive(Default)]
pub struct Memory(Mutex<Contents>);

#[derive(Default)]
struct Contents {
    files: BTreeMap<PathBuf, Vec<u8>>,
    variables: BTreeMap<String, OsString>,
    /// It stands for the time of every file's last change.
    writes: u64,
}

impl Memory {
    pub fn write(&self, path: &Path, content: impl Into<Vec<u8>>) {
        let mut contents = self.contents();
        contents.files.insert(normal(path), content.into());
        contents.writes += 1;
    }

    #[cfg(test)]
    pub fn set_variable(&self, name: &str, value: &str) {
        self.contents().variables.insert(name.to_owned(), value.into());
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Contents {
    /// The paths of the files in a folder and below it, from that folder.
    fn below<'c>(&'c self, folder: &'c Path) -> impl Iterator<Item = &'c Path> {
        let from_it = self.files.range(folder.to_owned()..).map_while(move |(path, _)| path.strip_prefix(folder).ok());
        from_it.filter(|rest| !rest.as_os_str().is_empty())
    }
}

fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::from(std::path::MAIN_SEPARATOR_STR);
    for step in path.components() {
        match step {
            Component::Normal(name) => normal.push(name),
            Component::ParentDir => drop(normal.pop()),
            Component::Prefix(_) | Component::RootDir | Component::CurDir => {}
        }
    }
    normal
}

impl Host for Memory {
    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        let path = normal(path);
        let contents = self.contents();
        let stamp = Stamp { file_number: contents.writes, ..Stamp::default() };
        if let Some(bytes) = contents.files.get(&path) {
            Ok(Metadata { kind: FileKind::File, size: bytes.len() as u64, stamp })
        } else if path.parent().is_none() || contents.below(&path).next().is_some() {
            Ok(Metadata { kind: FileKind::Folder, size: 0, stamp })
        } else {
            Err(ErrorKind::NotFound.into())
        }
    }

    fn read(&self, file: &Path, limit: u64) -> io::Result<Vec<u8>> {
        let contents = self.contents();
        let bytes = contents.files.get(&normal(file)).ok_or(ErrorKind::NotFound)?;
        Ok(bytes[..limit.min(bytes.len() as u64) as usize].to_vec())
    }

    fn entries(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        if self.metadata(folder)?.kind != FileKind::Folder {
            return Err(ErrorKind::NotADirectory.into());
        }
        let entry_for = |file: &Path| {
            let kind = if file.iter().count() == 1 { FileKind::File } else { FileKind::Folder };
            Some(FolderEntry { name: file.iter().next()?.to_owned(), kind })
        };
        let mut entries: Vec<_> = self.contents().below(&normal(folder)).filter_map(entry_for).collect();
        entries.dedup();
        Ok(entries)
    }

    fn is_link(&self, _: &Path) -> bool {
        false
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        self.kind(path).map(|_| normal(path))
    }

    fn rooted(&self, path: &Path) -> PathBuf {
        normal(path)
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        self.contents().variables.get(name).cloned()
    }

    fn folders_in_variable(&self, name: &str) -> Vec<PathBuf> {
        let list = self.variable(name).unwrap_or_default();
        list.to_string_lossy().split_terminator(':').map(PathBuf::from).collect()
    }

    fn home_folder(&self) -> Option<PathBuf> {
        self.variable("HOME").map(PathBuf::from)
    }

    fn temporary_folder(&self) -> Option<PathBuf> {
        None
    }

    fn global_gitignore(&self) -> Option<PathBuf> {
        None
    }

    fn git_files(&self, _: &Path) -> Result<GitFiles, String> {
        Err("there is no git here".to_owned())
    }

    /// The clock stands still, long after every change.
    fn now(&self) -> Duration {
        Duration::MAX
    }

    fn deadline(&self, _: Duration) -> Deadline {
        Deadline::NEVER
    }

    fn in_background(&self, work: Box<dyn FnOnce() + Send>) {
        work();
    }
}
