//! Finds out whether another file reads this one with `Load`. Its notations then hold in this one too.

use std::path::{Path, PathBuf};

use memchr::memmem::Finder;
use rustc_hash::FxHashMap;

use super::LoadPath;
use super::outline::Outline;
use super::root::sources_under;
use crate::doubt::Doubt;
use crate::files::{Importer, Query};

/// The whole project is searched once. With no project file, only the file's own folder is.
pub fn doubt_if_loaded(importer: &Importer, load_path: &LoadPath, file: &Path) -> Option<Doubt> {
    let search = match &load_path.project_folder {
        Some(project) => Loaders::Under(project.clone()),
        None => Loaders::In(file.parent()?.to_owned()),
    };
    let loaders = importer.ask(search)?;
    let loader = loaders.get(file.file_stem()?.to_str()?)?.file_name()?.display().to_string();
    Some(Doubt::NotUnderstood(format!("which notations hold where {loader} loads this file").into()))
}

#[derive(PartialEq, Eq, Hash)]
enum Loaders {
    In(PathBuf),
    Under(PathBuf),
}

impl Query for Loaders {
    /// For the name of each loaded file, without its folder and suffix, a file that loads it.
    type Answer = FxHashMap<String, PathBuf>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        let mut files = match self {
            Loaders::In(folder) => importer.list_named(folder, &["*.v"]).to_vec(),
            Loaders::Under(folder) => sources_under(importer, folder).values().flatten().cloned().collect(),
        };
        let load = Finder::new("Load");
        files.retain(|file| importer.source_unasked(file).is_some_and(|it| load.find(it.text().as_bytes()).is_some()));
        files.sort();
        let mut loaders = Self::Answer::default();
        for file in files {
            for name in Outline::of(importer, &file).iter().flat_map(Outline::loaded_names) {
                let stem = name.trim_end_matches(".v").rsplit('/').next().unwrap_or_default();
                loaders.insert(stem.to_owned(), file.clone());
            }
        }
        Some(loaders)
    }
}
