//! The files as they were at a git revision.
//!
//! Only git's plumbing is run, which writes nothing and starts no filter or hook of the repository.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::{absolute, walk};
use crate::text::Source;

/// A path that it says nothing about, such as an ignored file or a submodule, is as it is today.
pub struct Revision {
    pub root: PathBuf,
    /// The object name and size of each regular file.
    blobs: BTreeMap<PathBuf, (String, u64)>,
    added: FxHashSet<PathBuf>,
    reader: Mutex<(Child, BufReader<ChildStdout>)>,
}

fn git(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new("git");
    // A partial clone would otherwise go to the network for what it lacks.
    command.current_dir(folder).args(arguments).env("GIT_NO_LAZY_FETCH", "1").stdin(Stdio::null());
    command
}

/// The error is git's own message, which may be empty.
fn output(mut command: Command) -> Result<Vec<u8>, String> {
    let done = command.output().map_err(|error| format!("git cannot be run: {error}"))?;
    let said = || {
        String::from_utf8_lossy(&done.stderr)
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("fatal: ")
            .to_owned()
    };
    if done.status.success() { Ok(done.stdout) } else { Err(said()) }
}

fn path_of(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

impl Revision {
    /// `folder` is anywhere in the repository.
    pub fn open(folder: &Path, name: &str) -> Result<Revision, String> {
        let root = output(git(folder, &["rev-parse", "--show-toplevel"])).map_err(|cause| {
            format!("{} is not in a git repository that can be read: {cause}", absolute(folder).display())
        })?;
        let root = absolute(&path_of(root.strip_suffix(b"\n").unwrap_or(&root)).join("."));
        let unknown = |_| format!("`{name}` is not a revision of the repository in {}", root.display());
        let object =
            output(git(&root, &["rev-parse", "--verify", "--quiet", "--end-of-options", name])).map_err(unknown)?;
        // `HEAD:folder` names a tree too, but its paths do not start at the root.
        let commit = format!("{}^{{commit}}", String::from_utf8_lossy(&object).trim());
        let listing = output(git(&root, &["ls-tree", "-r", "-z", "-l", &commit])).map_err(unknown)?;
        let (mut blobs, mut others) = (BTreeMap::new(), FxHashSet::default());
        for entry in listing.split(|&byte| byte == 0) {
            let Some(tab) = entry.iter().position(|&byte| byte == b'\t') else { continue };
            let (facts, path) = (String::from_utf8_lossy(&entry[..tab]), root.join(path_of(&entry[tab + 1..])));
            match facts.split_whitespace().collect::<Vec<_>>()[..] {
                [mode, _, object, size] if mode.starts_with("100") => {
                    drop(blobs.insert(path, (object.to_owned(), size.parse().unwrap_or(u64::MAX))))
                }
                _ => drop(others.insert(path)),
            }
        }
        let today = walk(&root)
            .flatten()
            .filter(|entry| entry.file_type().is_some_and(|kind| kind.is_file()))
            .map(ignore::DirEntry::into_path);
        let added = today
            .filter(|path| !blobs.contains_key(path) && !path.ancestors().any(|above| others.contains(above)))
            .collect();
        let mut reader = git(&root, &["cat-file", "--batch"]);
        let reader = reader.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut reader = reader.map_err(|error| format!("git cannot be run: {error}"))?;
        let answers = BufReader::new(reader.stdout.take().ok_or("git gives no output")?);
        Ok(Revision { root, blobs, added, reader: Mutex::new((reader, answers)) })
    }

    /// Whether the file was there. `None` is as today.
    pub fn has(&self, path: &Path) -> Option<bool> {
        self.blobs.contains_key(path).then_some(true).or_else(|| self.added.contains(path).then_some(false))
    }

    pub fn files_under(&self, folder: &Path) -> impl Iterator<Item = &PathBuf> {
        self.blobs.range(folder.to_owned()..).map(|(path, _)| path).take_while(move |path| path.starts_with(folder))
    }

    pub fn source(&self, path: &Path) -> Result<Source, String> {
        let (object, size) = self.blobs.get(path).ok_or("it was not there at that revision")?;
        Source::check_size(*size)?;
        let bytes = self.blob(object, *size as usize).ok_or("git cannot give its content at that revision")?;
        Source::decode(path, bytes)
    }

    fn blob(&self, object: &str, size: usize) -> Option<Vec<u8>> {
        let (child, answers) = &mut *self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        writeln!(child.stdin.as_mut()?, "{object}").ok()?;
        let mut header = String::new();
        answers.read_line(&mut header).ok().filter(|_| header.trim_end().ends_with(&format!(" blob {size}")))?;
        let mut bytes = vec![0; size + 1];
        answers.read_exact(&mut bytes).ok()?;
        bytes.pop();
        Some(bytes)
    }
}

impl Drop for Revision {
    /// Waiting closes its input, at which git ends.
    fn drop(&mut self) {
        self.reader.get_mut().unwrap_or_else(PoisonError::into_inner).0.wait().ok();
    }
}
