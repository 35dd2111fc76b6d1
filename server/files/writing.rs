//! Gives files new content all at once or not at all. Each keeps its attributes and symbolic links.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

#[cfg(windows)]
use super::windows::persist;
use super::{HeldSignals, canonical};

/// New content, complete on disk beside the file that it is for.
struct Draft {
    target: PathBuf,
    path: TempPath,
}

impl Draft {
    fn new(path: &Path, content: &[u8]) -> io::Result<Draft> {
        let target = canonical(path)?;
        let metadata = fs::metadata(&target)?;
        if metadata.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        // A rename asks only the folder, and would replace a file that this user may not write.
        fs::OpenOptions::new().write(true).open(&target)?;
        let draft = tempfile::Builder::new().prefix(".mixfix-").tempfile_in(target.parent().unwrap_or(&target));
        let draft =
            draft.map_err(|error| io::Error::other(format!("its folder takes no new file: {}", error.kind())))?;
        draft.as_file().write_all(content)?;
        #[cfg(unix)]
        super::attributes::copy(&fs::File::open(&target)?, draft.as_file())?;
        draft.as_file().set_permissions(metadata.permissions())?;
        draft.as_file().sync_data()?;
        Ok(Draft { target, path: draft.into_temp_path() })
    }

    fn put_in_place(self) -> io::Result<()> {
        persist(self.path, &self.target).map_err(|failure| failure.error)
    }
}

#[cfg(not(windows))]
fn persist(draft: TempPath, target: &Path) -> Result<(), tempfile::PathPersistError> {
    draft.persist(target)
}

pub fn replace_file(path: &Path, content: &[u8]) -> io::Result<()> {
    let _held = HeldSignals::new()?;
    Draft::new(path, content)?.put_in_place()
}

pub struct Replacement {
    pub path: PathBuf,
    /// What the file must still hold.
    pub old: Vec<u8>,
    pub new: Vec<u8>,
}

/// Every new content, and a copy of every old one, is on disk before the first file changes. After
/// that only renames are left, which need no space, and a failed one undoes those before it.
///
/// A signal stops the work while there are only drafts, and waits once the renames have begun.
pub fn replace_files(replacements: &[Replacement], signals: &HeldSignals) -> Result<(), String> {
    commit(prepare(replacements, signals)?)
}

fn prepare(replacements: &[Replacement], signals: &HeldSignals) -> Result<Vec<[Draft; 2]>, String> {
    let both = |Replacement { path, old, new }: &Replacement| {
        signals.check()?;
        if fs::read(path)? != *old {
            return Err(io::Error::other("it has changed since it was read"));
        }
        Ok([Draft::new(path, new)?, Draft::new(path, old)?])
    };
    let failure = |each: &Replacement, error| format!("{}: {error}; no file was changed", each.path.display());
    replacements.iter().map(|each| both(each).map_err(|error| failure(each, error))).collect()
}

fn commit(drafts: Vec<[Draft; 2]>) -> Result<(), String> {
    let mut copies = Vec::<Draft>::new();
    for [new, old] in drafts {
        if let Err(error) = new.put_in_place() {
            let undo = |Draft { target, path }: Draft| {
                let kept = persist(path, &target).err()?.path.keep().ok()?;
                Some(format!("{} could not be put back; its old content is in {}", target.display(), kept.display()))
            };
            let stuck: Vec<_> = copies.into_iter().filter_map(undo).collect();
            let outcome = if stuck.is_empty() { "no file was changed".to_owned() } else { stuck.join("; ") };
            return Err(format!("{}: {error}; {outcome}", old.target.display()));
        }
        copies.push(old);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn three_files(folder: &Path) -> Vec<Replacement> {
        let file = |name| {
            fs::write(folder.join(name), "old").unwrap();
            Replacement { path: folder.join(name), old: "old".into(), new: "new".into() }
        };
        ["a", "b", "c"].map(file).into()
    }

    #[test]
    fn a_failed_rename_undoes_those_before_it() {
        let folder = tempfile::tempdir().unwrap();
        let files = three_files(folder.path());
        let drafts = prepare(&files, &HeldSignals::new().unwrap()).unwrap();
        fs::remove_file(&drafts[2][0].path).unwrap();
        assert!(commit(drafts).unwrap_err().ends_with("no file was changed"));
        files.iter().for_each(|file| assert_eq!(fs::read(&file.path).unwrap(), b"old"));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    }

    #[test]
    fn a_file_that_changed_meanwhile_stops_them_all() {
        let folder = tempfile::tempdir().unwrap();
        let files = three_files(folder.path());
        fs::write(&files[1].path, "theirs").unwrap();
        let signals = HeldSignals::new().unwrap();
        assert!(replace_files(&files, &signals).unwrap_err().contains("has changed since it was read"));
        assert_eq!(fs::read(&files[0].path).unwrap(), b"old");
    }
}
