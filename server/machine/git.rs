//! Runs git. Only commands that read are run, and they start no filter or hook of the repository.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use crate::host::{GitFiles, Unsearched};

pub(super) enum GitError {
    /// A whole sentence.
    NotRun(String),
    /// Git's own message, which may be empty.
    Refused(String),
}

impl GitError {
    pub(super) fn not_run(error: std::io::Error) -> GitError {
        GitError::NotRun(match error.kind() {
            ErrorKind::NotFound => "git was not found; install it, or put it on PATH".to_owned(),
            _ => format!("git cannot be run: {error}"),
        })
    }

    pub(super) fn into_message(self) -> String {
        let (GitError::NotRun(message) | GitError::Refused(message)) = self;
        message
    }
}

pub(super) fn git(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new("git");
    // A repository can name a program to watch its files.
    command.current_dir(folder).args(["-c", "core.fsmonitor="]).args(arguments).stdin(Stdio::null());
    // A partial clone would otherwise go to the network for what it lacks.
    command.env("GIT_NO_LAZY_FETCH", "1").env("LC_ALL", "C");
    command
}

pub(super) fn run(mut command: Command) -> Result<Output, GitError> {
    let done = command.output().map_err(GitError::not_run)?;
    if done.status.success() {
        return Ok(done);
    }
    let said = String::from_utf8_lossy(&done.stderr);
    Err(GitError::Refused(said.lines().next().unwrap_or_default().trim_start_matches("fatal: ").to_owned()))
}

pub(super) fn path_of(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

pub(super) fn tracked(repository: &Path) -> Result<GitFiles, GitError> {
    let mut command = git(repository, &["ls-files", "-z", "-t", "--cached", "--others", "--exclude-standard"]);
    // Inside a hook these name one repository, which need not be this one.
    for name in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
        command.env_remove(name);
    }
    let done = run(command)?;
    let mut found = GitFiles::default();
    for entry in done.stdout.split(|&byte| byte == 0) {
        let [tag, b' ', name @ ..] = entry else { continue };
        let path = repository.join(path_of(name.strip_suffix(b"/").unwrap_or(name)));
        let is_left_out = *tag == b'S' && !path.exists();
        if is_left_out {
            found.not_checked_out.push(path);
        } else {
            found.paths.push(path);
        }
    }
    for line in String::from_utf8_lossy(&done.stderr).lines() {
        let closed = line.strip_prefix("warning: could not open directory '").and_then(|rest| rest.rsplit_once("': "));
        found
            .unsearched
            .extend(closed.map(|(name, cause)| Unsearched { path: repository.join(name), cause: cause.into() }));
    }
    Ok(found)
}
