//! The real machine: the host of both fronts, and what only they may do, such as writing files.

#[cfg(unix)]
mod attributes;
mod committed;
mod git;
mod lock;
mod revision;
mod signals;
pub mod threads;
#[cfg(windows)]
mod windows;
mod writing;

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};
use std::{env, fs};

pub use committed::committed_text;
pub use lock::FolderLock;
pub use revision::Revision;
pub use signals::HeldSignals;
pub use writing::{Replacement, Unwritten, create_or_replace, replace_file, replace_files};

use crate::host::{FileKind, FolderEntry, GitFiles, Host, Metadata, Stamp};
use crate::text::Deadline;

pub struct Machine;

pub fn host() -> Arc<dyn Host> {
    Arc::new(Machine)
}

impl Host for Machine {
    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        let metadata = fs::metadata(path)?;
        Ok(Metadata { kind: kind_of(metadata.file_type()), size: metadata.len(), stamp: stamp_of(&metadata) })
    }

    fn read(&self, file: &Path, limit: u64) -> io::Result<Vec<u8>> {
        if limit == u64::MAX {
            return fs::read(file);
        }
        let mut start = Vec::with_capacity(limit as usize);
        fs::File::open(file)?.take(limit).read_to_end(&mut start)?;
        Ok(start)
    }

    /// Our own drafts come and go while files are written, and are no part of any project.
    fn entries(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let name = entry.file_name();
            if !name.as_encoded_bytes().starts_with(writing::DRAFT_PREFIX.as_bytes()) {
                entries.push(FolderEntry { name, kind: entry.file_type().map_or(FileKind::Special, kind_of) });
            }
        }
        Ok(entries)
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        canonical(path).ok()
    }

    fn rooted(&self, path: &Path) -> PathBuf {
        std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        env::var_os(name)
    }

    fn folders_in_variable(&self, name: &str) -> Vec<PathBuf> {
        env::var_os(name).map(|list| env::split_paths(&list).collect()).unwrap_or_default()
    }

    fn home_folder(&self) -> Option<PathBuf> {
        env::home_dir()
    }

    fn temporary_folder(&self) -> Option<PathBuf> {
        Some(env::temp_dir())
    }

    fn global_gitignore(&self) -> Option<PathBuf> {
        ignore::gitignore::gitconfig_excludes_path()
    }

    fn git_files(&self, repository: &Path) -> Result<GitFiles, String> {
        git::tracked(repository).map_err(git::GitError::into_message)
    }

    fn now(&self) -> Duration {
        since_1970(SystemTime::now())
    }

    fn deadline(&self, from_now: Duration) -> Deadline {
        Deadline::at(Instant::now() + from_now)
    }

    /// If no thread can start, the work is dropped.
    fn in_background(&self, work: Box<dyn FnOnce() + Send>) {
        threads::builder().spawn(work).ok();
    }
}

fn kind_of(file_type: fs::FileType) -> FileKind {
    if file_type.is_file() {
        FileKind::File
    } else if file_type.is_dir() {
        FileKind::Folder
    } else if file_type.is_symlink() {
        FileKind::Link
    } else {
        FileKind::Special
    }
}

fn since_1970(time: SystemTime) -> Duration {
    time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default()
}

#[cfg(unix)]
fn stamp_of(metadata: &fs::Metadata) -> Stamp {
    use std::os::unix::fs::MetadataExt;
    let written = metadata.modified().map(since_1970).unwrap_or_default();
    let changed = Duration::new(metadata.ctime().max(0) as u64, metadata.ctime_nsec() as u32);
    Stamp { written, changed, file_number: metadata.ino() }
}

/// Here the time of creation is all that tells a file from another of the same name.
#[cfg(not(unix))]
fn stamp_of(metadata: &fs::Metadata) -> Stamp {
    let written = metadata.modified().map(since_1970).unwrap_or_default();
    let created = metadata.created().map(since_1970).unwrap_or_default();
    Stamp { written, changed: written.max(created), file_number: created.as_nanos() as u64 }
}

/// Like `fs::canonicalize`, but on Windows spelled as people and editors do: `C:\a`, not `\\?\C:\a`.
fn canonical(path: &Path) -> io::Result<PathBuf> {
    let real = fs::canonicalize(path)?;
    Ok(real.to_str().and_then(without_verbatim_prefix).map_or(real, PathBuf::from))
}

/// A long path loses it too, so that it still starts with its folder. `std::fs` puts it back where it is needed.
fn without_verbatim_prefix(path: &str) -> Option<String> {
    let rest = path.strip_prefix(r"\\?\")?;
    match rest.strip_prefix(r"UNC\") {
        Some(share) => Some(format!(r"\\{share}")),
        None => (rest.get(1..3) == Some(r":\")).then(|| rest.to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drive_and_a_share_lose_the_verbatim_prefix() {
        assert_eq!(without_verbatim_prefix(r"\\?\C:\a\b.hs").unwrap(), r"C:\a\b.hs");
        assert_eq!(without_verbatim_prefix(r"\\?\UNC\host\share\b.hs").unwrap(), r"\\host\share\b.hs");
        assert_eq!(without_verbatim_prefix(r"\\?\Volume{1}\b.hs"), None);
        assert_eq!(without_verbatim_prefix("/a/b.hs"), None);
    }
}
