use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::text::{SNIFFED, Source, sign_of_binary};

/// What changes when a file or folder does. `None` if it is not there.
pub type Stamp = Option<(Option<SystemTime>, u64)>;

pub fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

/// Like `fs::canonicalize`, but on Windows spelled as people and editors do: `C:\a`, not `\\?\C:\a`.
pub fn canonical(path: &Path) -> io::Result<PathBuf> {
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

/// The one spelling of a path under which a file is known.
///
/// Links are followed in its folder but not in its name, since the name decides the language.
pub fn absolute(path: &Path) -> PathBuf {
    absolute_by(path, |folder| canonical(folder).ok())
}

/// `real_folder` follows the links in a folder's path, or remembers where they lead.
pub(super) fn absolute_by(path: &Path, real_folder: impl Fn(&Path) -> Option<PathBuf>) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    // On these systems `Ops.hs` may be stored as `ops.hs`, and the stored name is the one that counts.
    if cfg!(any(windows, target_os = "macos"))
        && !path.is_symlink()
        && let Ok(stored) = canonical(&path)
    {
        return stored;
    }
    match (path.parent().and_then(real_folder), path.file_name()) {
        (Some(folder), Some(name)) => folder.join(name),
        _ => canonical(&path).unwrap_or(path),
    }
}

/// The spelling of a folder that the paths of its files start with.
pub fn real_folder(folder: &Path) -> PathBuf {
    canonical(folder).unwrap_or_else(|_| absolute(folder))
}

/// The file that a symbolic link leads to in the end. `None` if `path` is no link.
pub fn link_target(path: &Path) -> Option<PathBuf> {
    path.is_symlink().then(|| canonical(path).ok()).flatten()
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
    let mut start = Vec::with_capacity(SNIFFED);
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

/// For `A.B.C` in the folder `root/A/B`, `root`. If the name does not fit, the folder itself.
pub fn implied_root<'f>(folder: &'f Path, module: &str) -> &'f Path {
    let mut qualifiers = module.rsplit('.').skip(1);
    qualifiers.try_fold(folder, |inner, name| inner.parent().filter(|_| inner.ends_with(name))).unwrap_or(folder)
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

    #[test]
    fn a_name_implies_a_root_only_where_it_fits() {
        assert_eq!(implied_root(Path::new("/r/A/B"), "A.B.C"), Path::new("/r"));
        assert_eq!(implied_root(Path::new("/r/A/B"), "X.B.C"), Path::new("/r/A/B"));
        assert_eq!(implied_root(Path::new("/r/A/B"), "C"), Path::new("/r/A/B"));
    }
}
