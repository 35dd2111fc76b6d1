//! Finds the file that a directive names.

use std::env;
use std::ffi::OsString;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use dashmap::DashMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::files::{Importer, Lists, Section, Settings, absolute, find_program};
use crate::syntax::fingerprint;

pub const SETTINGS: Section = Section::of::<PrologSettings>("prolog");

/// Settings for Prolog.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct PrologSettings {
    /// Folders for library(...).
    library: Vec<String>,
    /// Folders for other aliases.
    search_paths: Lists,
}

/// The aliases that SWI-Prolog and its own libraries define, with their folders in its home.
const HOME_ALIASES: [(&str, &str); 5] = [
    ("library", "library"),
    ("library", "library/clp"),
    ("swi", ""),
    ("chr", "library/chr"),
    ("pldoc", "library/pldoc"),
];

/// A file as a directive names it: `alias(path)`, or a path from the directive's own folder.
pub struct FileSpec {
    pub alias: Option<String>,
    pub path: String,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Target {
    File(Arc<Path>),
    /// A row of the built-in table.
    BuiltIn {
        name: &'static str,
        directives: &'static str,
    },
    Missing,
}

/// Paths come from `absolute`, so equal ones have equal bytes, and those are much quicker to hash.
impl Hash for Target {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Target::File(path) => path.as_os_str().hash(state),
            Target::BuiltIn { name, .. } => name.hash(state),
            Target::Missing => {}
        }
    }
}

/// The Prolog files of a workspace.
#[derive(Default)]
pub struct WorkspaceFiles {
    by_stem: FxHashMap<OsString, Vec<Arc<Path>>>,
    /// The answers of `ending_in` so far.
    by_ending: DashMap<Arc<str>, Arc<[Arc<Path>]>, FxBuildHasher>,
}

impl WorkspaceFiles {
    pub fn add(&mut self, file: Arc<Path>) {
        self.by_stem.entry(file.file_stem().unwrap_or_default().to_owned()).or_default().push(file);
    }

    pub fn contains(&self, file: &Path) -> bool {
        self.with_stem_of(file).iter().any(|each| **each == *file)
    }

    /// Those that a path could name from some folder.
    pub fn ending_in(&self, path: &Arc<str>) -> Arc<[Arc<Path>]> {
        let search = || {
            let end = Path::new(path.trim_start_matches(['.', '/']));
            let fits = |file: &&Arc<Path>| file.ends_with(end) || file.with_extension("").ends_with(end);
            self.with_stem_of(end).iter().filter(fits).cloned().collect()
        };
        self.by_ending.entry(path.clone()).or_insert_with(search).clone()
    }

    fn with_stem_of(&self, file: &Path) -> &[Arc<Path>] {
        file.file_stem().and_then(|stem| self.by_stem.get(stem)).map_or(&[], Vec::as_slice)
    }
}

/// For each file of SWI-Prolog's library, directives that have its effect on an importer.
static BUILT_IN: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let rows = include_str!("library.txt").lines().filter(|line| !line.starts_with('%'));
    rows.map(|row| row.split_once(' ').unwrap_or((row, ""))).collect()
});

/// The home of an installed SWI-Prolog. Its program is looked for, and never run.
static HOME: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let is_home = |folder: &PathBuf| folder.join("library/lists.pl").is_file();
    env::var_os("SWI_HOME_DIR").map(PathBuf::from).filter(is_home).or_else(|| {
        let program = find_program("swipl")?;
        let layouts = |above: &Path| ["", "swipl", "lib/swipl", "lib/swi-prolog"].map(|below| above.join(below));
        program.ancestors().skip(1).take(3).flat_map(layouts).find(is_home)
    })
});

pub fn find(importer: &Importer, settings: &Settings, folder: &Path, spec: &FileSpec) -> Target {
    let Some(alias) = spec.alias.as_deref() else {
        return find_in(importer, folder, &spec.path).unwrap_or(Target::Missing);
    };
    let own = settings.section::<PrologSettings>();
    let libraries = own.filter(|_| alias == "library").map(|own| &own.library);
    let configured = libraries
        .into_iter()
        .chain(own.and_then(|own| own.search_paths.get(alias)))
        .flatten()
        .map(|path| settings.resolve(path));
    let in_home = HOME_ALIASES.iter().filter(|(name, _)| *name == alias).map(|(_, below)| *below);
    let installed = in_home.clone().filter_map(|below| Some(HOME.as_ref()?.join(below)));
    let found = configured.chain(installed).find_map(|folder| find_in(importer, &folder, &spec.path));
    found.or_else(|| in_home.clone().find_map(|below| find_built_in(below, &spec.path))).unwrap_or(Target::Missing)
}

/// Remembered, because most files of a project ask for the same few libraries.
fn find_in(importer: &Importer, folder: &Path, path: &str) -> Option<Target> {
    let found = importer.memo(folder, fingerprint(path).into(), |importer| {
        let mut files =
            [".pl", ".prolog", ""].into_iter().map(|suffix| absolute(&folder.join(format!("{path}{suffix}"))));
        Some(files.find(|file| importer.is_file(file)).map(|file| Target::File(file.into())))
    });
    Option::clone(&*found?)
}

fn find_built_in(folder_in_home: &str, path: &str) -> Option<Target> {
    let path = format!("{folder_in_home}/{}", path.strip_suffix(".pl").unwrap_or(path));
    let (name, directives) = BUILT_IN.get_key_value(path.trim_start_matches('/').strip_prefix("library/")?)?;
    Some(Target::BuiltIn { name, directives })
}
