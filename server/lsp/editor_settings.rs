//! The editor's settings, which override mixfix.toml. Each workspace folder may have its own.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::preferences::Preferences;

#[derive(Clone, Default)]
pub struct Configuration {
    /// The `initializationOptions`. They hold for each key that `live` lacks.
    pub initial: Value,
    pub live: Value,
    /// Empty unless some folder's settings differ from `live`.
    pub by_folder: Vec<(PathBuf, Value)>,
}

impl Configuration {
    pub fn for_file(&self, path: &Path) -> Preferences {
        let round_it = self.by_folder.iter().filter(|(folder, _)| path.starts_with(folder));
        let innermost = round_it.max_by_key(|(folder, _)| folder.as_os_str().len());
        self.read(innermost.map(|(_, section)| section)).0
    }

    fn read(&self, of_folder: Option<&Value>) -> (Preferences, Vec<String>) {
        let layers = [of_folder, Some(&self.live), Some(&self.initial)];
        Preferences::read(|key| layers.into_iter().flatten().find_map(|section| section.get(key)))
    }

    pub fn problems(&self) -> BTreeSet<String> {
        let sections = self.by_folder.iter().map(|(_, section)| Some(section)).chain([None]);
        sections.flat_map(|section| self.read(section).1).collect()
    }
}
