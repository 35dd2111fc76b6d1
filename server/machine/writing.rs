//! Gives files new content all at once or not at all. Each keeps its attributes and symbolic links.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use tempfile::TempPath;

#[cfg(windows)]
use super::windows::persist;
use super::{HeldSignals, Machine, canonical};
use crate::host::Host;

pub(super) const DRAFT_PREFIX: &str = ".mixfix-";

pub struct Replacement {
    pub path: PathBuf,
    /// What the file must still hold.
    pub old: Vec<u8>,
    pub new: Vec<u8>,
}

/// Why a file keeps its content.
#[derive(Debug)]
pub enum Unwritten {
    /// Somebody has saved it since it was read.
    Changed,
    /// Its new content rests on another file, which has changed.
    Outdated,
    Failed(io::Error),
}

impl From<io::Error> for Unwritten {
    fn from(error: io::Error) -> Unwritten {
        Unwritten::Failed(error)
    }
}

impl fmt::Display for Unwritten {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Unwritten::Changed => write!(out, "it has changed since it was read"),
            Unwritten::Outdated => write!(out, "a file that it depends on has changed since it was read"),
            Unwritten::Failed(error) => error.fmt(out),
        }
    }
}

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
        let draft = tempfile::Builder::new().prefix(DRAFT_PREFIX).tempfile_in(target.parent().unwrap_or(&target));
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

    /// Puts it in place if the file still holds `old`.
    fn take_the_place_of(self, old: &[u8]) -> Result<(), Unwritten> {
        let target = self.target.clone();
        // On Unix a file that is held open can still be read once it has been replaced.
        let replaced = if cfg!(unix) { Some(fs::File::open(&target)?) } else { None };
        if !holds(&target, old) {
            return Err(Unwritten::Changed);
        }
        self.put_in_place()?;
        let mut last_content = Vec::new();
        if replaced.is_some_and(|mut file| file.read_to_end(&mut last_content).is_ok()) && last_content != old {
            // It was saved between the look and the rename.
            Draft::new(&target, &last_content)?.put_in_place()?;
            return Err(Unwritten::Changed);
        }
        Ok(())
    }
}

#[cfg(not(windows))]
fn persist(draft: TempPath, target: &Path) -> Result<(), tempfile::PathPersistError> {
    draft.persist(target)
}

fn holds(path: &Path, content: &[u8]) -> bool {
    Machine.read_whole(path).is_ok_and(|now| now == content)
}

impl Replacement {
    fn check_unchanged(&self) -> Result<(), Unwritten> {
        if holds(&self.path, &self.old) { Ok(()) } else { Err(Unwritten::Changed) }
    }

    fn failure(&self, cause: Unwritten, outcome: &str) -> String {
        format!("{}: {cause}; {outcome}", self.path.display())
    }
}

/// `is_up_to_date` says whether the other files that the new content rests on are as they were read.
///
/// Writing the draft takes time, so the disk is looked at after that, just before the rename.
pub fn replace_file(replacement: &Replacement, is_up_to_date: impl FnOnce() -> bool) -> Result<(), Unwritten> {
    let _held = HeldSignals::new()?;
    let draft = Draft::new(&replacement.path, &replacement.new)?;
    if !is_up_to_date() {
        replacement.check_unchanged()?;
        return Err(Unwritten::Outdated);
    }
    draft.take_the_place_of(&replacement.old)
}

/// `old` is what the file must still hold, or `None` if it must not exist yet.
pub fn create_or_replace(path: &Path, old: Option<&[u8]>, content: &[u8]) -> Result<(), Unwritten> {
    let replacement =
        Replacement { path: path.to_owned(), old: old.unwrap_or_default().to_vec(), new: content.to_vec() };
    if old.is_some() {
        return replace_file(&replacement, || true);
    }
    fs::File::create_new(path)?;
    let written = replace_file(&replacement, || true);
    if let Err(Unwritten::Failed(_)) = written {
        fs::remove_file(path).ok();
    }
    written
}

/// A replacement with both its contents on disk, so that it can be undone with no more space.
struct Prepared<'r> {
    replacement: &'r Replacement,
    new: Draft,
    old: Draft,
}

const NONE_CHANGED: &str = "no file was changed";

/// Every new content, and a copy of every old one, is on disk before the first file changes. After
/// that only renames are left, which need no space, and a failed one undoes those before it.
///
/// A signal stops the work while there are only drafts, and waits once the renames have begun.
pub fn replace_files(
    replacements: &[Replacement],
    signals: &HeldSignals,
    is_up_to_date: impl FnOnce() -> bool,
) -> Result<(), String> {
    let prepared = prepare(replacements, signals)?;
    let is_up_to_date = is_up_to_date();
    for each in replacements {
        each.check_unchanged().map_err(|cause| each.failure(cause, NONE_CHANGED))?;
    }
    if !is_up_to_date {
        return Err(format!("a file of the project has changed since it was read; {NONE_CHANGED}"));
    }
    commit(prepared)
}

fn prepare<'r>(replacements: &'r [Replacement], signals: &HeldSignals) -> Result<Vec<Prepared<'r>>, String> {
    let prepare_one = |replacement: &'r Replacement| -> Result<Prepared<'r>, Unwritten> {
        signals.check()?;
        let new = Draft::new(&replacement.path, &replacement.new)?;
        let old = Draft::new(&replacement.path, &replacement.old)?;
        Ok(Prepared { replacement, new, old })
    };
    replacements.iter().map(|each| prepare_one(each).map_err(|cause| each.failure(cause, NONE_CHANGED))).collect()
}

fn commit(prepared: Vec<Prepared>) -> Result<(), String> {
    let mut done = Vec::new();
    for Prepared { replacement, new, old } in prepared {
        if let Err(cause) = new.take_the_place_of(&replacement.old) {
            let stuck: Vec<_> =
                done.into_iter().filter_map(|(replacement, old)| undo(replacement, old).err()).collect();
            let outcome = if stuck.is_empty() { NONE_CHANGED.to_owned() } else { stuck.join("; ") };
            return Err(replacement.failure(cause, &outcome));
        }
        done.push((replacement, old));
    }
    Ok(())
}

/// A file that has been saved again meanwhile is not put back, as that would lose the save.
fn undo(replacement: &Replacement, Draft { target, path: mut copy }: Draft) -> Result<(), String> {
    if holds(&target, &replacement.new) {
        match persist(copy, &target) {
            Ok(()) => return Ok(()),
            Err(failure) => copy = failure.path,
        }
    }
    copy.disable_cleanup(true);
    Err(format!("{} could not be put back; its old content is in {}", target.display(), copy.display()))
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
        fs::remove_file(&drafts[2].new.path).unwrap();
        assert!(commit(drafts).unwrap_err().ends_with("no file was changed"));
        files.iter().for_each(|file| assert_eq!(fs::read(&file.path).unwrap(), b"old"));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    }

    #[test]
    fn a_save_between_two_renames_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let files = three_files(folder.path());
        let drafts = prepare(&files, &HeldSignals::new().unwrap()).unwrap();
        fs::write(&files[2].path, "theirs").unwrap();
        assert!(commit(drafts).unwrap_err().ends_with("it has changed since it was read; no file was changed"));
        assert_eq!(fs::read(&files[0].path).unwrap(), b"old");
        assert_eq!(fs::read(&files[2].path).unwrap(), b"theirs");
    }

    #[test]
    fn a_file_that_changed_meanwhile_stops_them_all() {
        let folder = tempfile::tempdir().unwrap();
        let files = three_files(folder.path());
        fs::write(&files[1].path, "theirs").unwrap();
        let signals = HeldSignals::new().unwrap();
        assert!(replace_files(&files, &signals, || true).unwrap_err().contains("has changed since it was read"));
        assert_eq!(fs::read(&files[0].path).unwrap(), b"old");
    }
}
