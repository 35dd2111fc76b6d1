use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::text::{SNIFFED, Source, sign_of_binary};

/// What changes when a file or folder does. `None` if it is not there.
pub type Stamp = Option<(Option<SystemTime>, u64)>;

pub fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

/// The one spelling of a path under which a file is known.
///
/// Links are followed in its folder but not in its name, since the name decides the language.
pub fn absolute(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match (path.parent().and_then(|folder| fs::canonicalize(folder).ok()), path.file_name()) {
        (Some(folder), Some(name)) => folder.join(name),
        _ => fs::canonicalize(&path).unwrap_or(path),
    }
}

/// The spelling of a folder that the paths of its files start with.
pub fn real_folder(folder: &Path) -> PathBuf {
    fs::canonicalize(folder).unwrap_or_else(|_| absolute(folder))
}

/// The file that a symbolic link leads to in the end. `None` if `path` is no link.
pub fn link_target(path: &Path) -> Option<PathBuf> {
    path.is_symlink().then(|| fs::canonicalize(path).ok()).flatten()
}

/// What all the names of a file have in common. `path` must come from `absolute`.
pub fn real_file(path: &Path) -> PathBuf {
    link_target(path).unwrap_or_else(|| path.to_owned())
}

/// Whether the name ends in the suffix, as it is given or in capitals: `.pl` or `.PL`.
pub fn has_suffix(path: &Path, suffix: &str) -> bool {
    let name = path.as_os_str().as_encoded_bytes();
    let end = &name[name.len().saturating_sub(suffix.len())..];
    end == suffix.as_bytes() || end.iter().copied().eq(suffix.bytes().map(|byte| byte.to_ascii_uppercase()))
}

/// It reads only the start of the file.
pub fn is_binary(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = |file: fs::File| file.take(SNIFFED as u64).read_to_end(&mut start);
    path.is_file() && fs::File::open(path).and_then(read).is_ok() && sign_of_binary(&start).is_some()
}

/// The error is the cause alone, to follow the file's name.
pub fn read_source(path: &Path) -> Result<Source, String> {
    let metadata = fs::metadata(path).map_err(|error| error.to_string())?;
    // Reading a pipe or a device might never end.
    if !metadata.is_file() {
        return Err("it is not a regular file".to_owned());
    }
    Source::check_size(metadata.len())?;
    Source::decode(path, fs::read(path).map_err(|error| error.to_string())?)
}
