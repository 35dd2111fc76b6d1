//! Paths as project files write them.

use std::path::{Path, PathBuf};

use globset::Glob;

use crate::files::Importer;

/// The one spelling of a folder, so that the paths of its files start with it.
pub fn resolve(importer: &Importer, base: &Path, written: &str) -> PathBuf {
    let path = base.join(written);
    importer.real_path(&path).unwrap_or_else(|| path.components().collect())
}

/// The paths that a pattern names. Those that end in plain steps need not exist.
pub fn expand(importer: &Importer, base: &Path, pattern: &str) -> Vec<PathBuf> {
    Path::new(pattern).iter().fold(vec![base.to_owned()], |folders, step| {
        let glob = step.to_str().filter(|step| step.contains(['*', '{'])).and_then(|step| Glob::new(step).ok());
        let Some(glob) = glob else { return folders.iter().map(|folder| folder.join(step)).collect() };
        let entries: Vec<_> = folders.iter().flat_map(|folder| importer.list(folder).to_vec()).collect();
        if entries.is_empty() || step == "*" {
            return entries;
        }
        let matcher = glob.compile_matcher();
        entries.into_iter().filter(|path| path.file_name().is_some_and(|name| matcher.is_match(name))).collect()
    })
}
