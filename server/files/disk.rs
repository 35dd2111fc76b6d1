use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::text::Source;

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
