//! The ways in which a file may be built, where no installed Rocq settles that.

use std::sync::Arc;

use super::LoadPath;
use super::built_in::TABLES;
use crate::files::Importer;
use crate::languages::rocq::version::{Release, Version};

/// What holds for a file and for all that it requires.
#[derive(PartialEq, Eq, Hash)]
pub struct Build {
    pub version: Version,
    /// The release whose built-in table stands in for a library that is not installed.
    pub table: Release,
    /// The load path of the installed standard library.
    pub installed: Option<Arc<LoadPath>>,
    pub harmless_plugins: Vec<String>,
}

impl Build {
    /// The newest comes first. A version between two tables is read with both.
    pub fn candidates(importer: &Importer, load_path: &LoadPath) -> Vec<Arc<Build>> {
        let Version { oldest, newest } = load_path.version;
        let installed = load_path.installation.as_ref().map(|folder| LoadPath::of(importer, &folder.join("theories")));
        let first = TABLES.iter().rposition(|table| table.oldest <= oldest).unwrap_or(0);
        let last = match installed {
            Some(_) => first,
            None => TABLES.iter().position(|table| table.oldest >= newest).unwrap_or(TABLES.len() - 1),
        };
        let build = |table: &Version| {
            let nearest =
                Version { oldest: table.oldest.clamp(oldest, newest), newest: table.newest.clamp(oldest, newest) };
            Arc::new(Build {
                version: if installed.is_some() { load_path.version } else { nearest },
                table: table.oldest,
                installed: installed.clone(),
                harmless_plugins: load_path.harmless_plugins.clone(),
            })
        };
        TABLES[first..=last].iter().rev().map(build).collect()
    }
}
