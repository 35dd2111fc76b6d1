//! One file as it is in a commit.

use std::path::{Path, PathBuf};

use super::Machine;
use super::git::{GitError, git, path_of, run};
use super::revision::commit_called;
use crate::host::Host;
use crate::text::Source;

/// A file that the revision lacks has an empty text, so all its lines count as changed.
/// The error says why git cannot tell.
pub fn committed_text(file: &Path, revision: &str) -> Result<String, String> {
    let file = Machine.real_file(file);
    let folder = file.ancestors().skip(1).find(|folder| folder.is_dir()).unwrap_or(Path::new("."));
    let root = run(git(folder, &["rev-parse", "--show-toplevel"])).map_err(|error| match error {
        GitError::NotRun(message) => message,
        GitError::Refused(cause) => format!("it is not in a git repository that can be read: {cause}"),
    })?;
    let root = Machine.real_folder(&path_of(root.stdout.trim_ascii_end()));
    let commit = match commit_called(&root, revision) {
        // Nothing is committed yet.
        Err(_) if revision == "HEAD" => return Ok(String::new()),
        commit => commit?,
    };
    let name = file.strip_prefix(&root).map_err(|_| "it is outside the work tree of its repository")?;
    let mut object = object_at(&root, &commit, name)?;
    if object.is_none()
        && let Some(former) = former_name(&root, &commit, name)
    {
        object = object_at(&root, &commit, &former)?;
    }
    let Some(object) = object else { return Ok(String::new()) };
    let bytes = run(git(&root, &["cat-file", "blob", &object])).map_err(GitError::into_message)?.stdout;
    Source::decode(&file, bytes).map(|source| source.text().to_owned())
}

fn object_at(root: &Path, commit: &str, name: &Path) -> Result<Option<String>, String> {
    let mut command = git(root, &["--literal-pathspecs", "ls-tree", "-z", commit, "--"]);
    command.arg(name);
    let listing = run(command).map_err(GitError::into_message)?.stdout;
    Ok(match String::from_utf8_lossy(&listing).split_whitespace().collect::<Vec<_>>()[..] {
        [_, "blob", object, ..] => Some(object.to_owned()),
        _ => None,
    })
}

/// What the file was called before `git mv`.
fn former_name(root: &Path, commit: &str, name: &Path) -> Option<PathBuf> {
    let arguments = ["diff-index", "--cached", "-M", "--diff-filter=R", "--name-status", "-z", commit];
    let listing = run(git(root, &arguments)).ok()?.stdout;
    let fields: Vec<_> = listing.split(|&byte| byte == 0).collect();
    fields.chunks_exact(3).find(|rename| path_of(rename[2]) == name).map(|rename| path_of(rename[1]))
}
