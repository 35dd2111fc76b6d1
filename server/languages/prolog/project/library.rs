//! Finds the file that a directive names.

use std::ffi::OsString;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use dashmap::DashMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::aliases::{FactsOfWorkspace, FileSpec};
use super::settings::{self, PrologSettings};
use crate::files::{Importer, Query, Settings};
use crate::languages::prolog::dialects::Dialect;

/// The aliases that SWI-Prolog and its own libraries define, with their folders in its home.
const HOME_ALIASES: [(&str, &str); 5] = [
    ("library", "library"),
    ("library", "library/clp"),
    ("swi", ""),
    ("chr", "library/chr"),
    ("pldoc", "library/pldoc"),
];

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
    all: FxHashSet<Target>,
    by_stem: FxHashMap<OsString, Vec<Arc<Path>>>,
    /// The answers of `ending_in` so far.
    by_ending: DashMap<Arc<str>, Arc<[Arc<Path>]>, FxBuildHasher>,
}

impl WorkspaceFiles {
    pub fn add(&mut self, file: Arc<Path>) {
        self.all.insert(Target::File(file.clone()));
        self.by_stem.entry(file.file_stem().unwrap_or_default().to_owned()).or_default().push(file);
    }

    pub fn contains(&self, file: &Target) -> bool {
        self.all.contains(file)
    }

    /// The files that a path could name from some folder.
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

/// How many aliases may lead to one another, so that a circle ends.
const MOST_ALIASES: usize = 8;

/// For each file of a system's library, directives that have its effect on an importer.
static BUILT_IN: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let rows = include_str!("library.txt")
        .lines()
        .chain(include_str!("system_libraries.txt").lines())
        .filter(|line| !line.starts_with('%'));
    rows.map(|row| row.split_once(' ').unwrap_or((row, ""))).collect()
});

/// The home of an installed SWI-Prolog. Its program is looked for, and never run.
#[derive(PartialEq, Eq, Hash)]
struct SwiHome;

impl Query for SwiHome {
    type Answer = Option<PathBuf>;

    fn work_out(&self, importer: &Importer) -> Option<Option<PathBuf>> {
        let is_home = |folder: &PathBuf| importer.is_file(&folder.join("library/lists.pl"));
        Some(importer.path_variable("SWI_HOME_DIR").filter(is_home).or_else(|| {
            let program = importer.find_program("swipl")?;
            let layouts = |above: &Path| ["", "swipl", "lib/swipl", "lib/swi-prolog"].map(|below| above.join(below));
            program.ancestors().skip(1).take(3).flat_map(layouts).find(is_home)
        }))
    }
}

pub fn swi_home(importer: &Importer) -> Arc<Option<PathBuf>> {
    importer.ask(SwiHome).unwrap_or_default()
}

pub fn find(importer: &Importer, settings: &Settings, folder: &Path, spec: &FileSpec) -> Target {
    let found = match &spec.alias {
        Some(alias) => Search { importer, settings, folder }.under_alias(alias, &spec.path, 0),
        None => find_in(importer, folder, &spec.path),
    };
    found.unwrap_or(Target::Missing)
}

/// The search for an import in a file of `folder`.
struct Search<'s> {
    importer: &'s Importer<'s>,
    settings: &'s Settings,
    folder: &'s Path,
}

impl Search<'_> {
    fn under_alias(&self, alias: &str, path: &str, depth: usize) -> Option<Target> {
        let own = self.settings.section::<PrologSettings>();
        let is_library = alias == "library";
        let libraries = if is_library { own.map(|own| &own.library) } else { None };
        let configured = libraries.into_iter().chain(own.and_then(|own| own.search_paths.get(alias))).flatten();
        let pack = if is_library { own_pack(self.importer, self.folder) } else { None };
        self.among(configured.map(|folder| self.settings.resolve(folder)).chain(pack), path)
            .or_else(|| self.in_system(alias, path))
            .or_else(|| self.by_facts(alias, path, depth))
    }

    fn among(&self, mut folders: impl Iterator<Item = PathBuf>, path: &str) -> Option<Target> {
        folders.find_map(|folder| find_in(self.importer, &folder, path))
    }

    fn in_system(&self, alias: &str, path: &str) -> Option<Target> {
        let row = |system| if alias == "library" { built_in(&format!("{system}:{path}")) } else { None };
        match settings::dialect(self.importer, self.settings, self.folder) {
            Dialect::Swi => {}
            Dialect::Scryer => return row("scryer"),
            Dialect::Trealla => return row("trealla"),
            Dialect::Iso | Dialect::Gnu | Dialect::Sicstus => return None,
        }
        let mut in_home = HOME_ALIASES.iter().filter(|(name, _)| *name == alias).map(|(_, below)| *below);
        let packs = || if alias == "library" { installed_packs(self.importer) } else { Vec::new() };
        let home = swi_home(self.importer);
        self.among(in_home.clone().filter_map(|below| Some(home.as_deref()?.join(below))), path)
            .or_else(|| in_home.find_map(|below| find_built_in(below, path)))
            .or_else(|| self.among(packs().into_iter(), path))
    }

    /// The order of the project's `file_search_path/2` facts is not known, so they must lead to one file.
    fn by_facts(&self, alias: &str, path: &str, depth: usize) -> Option<Target> {
        if depth >= MOST_ALIASES {
            return None;
        }
        let root = self.importer.workspace_of(&self.folder.join("*"));
        let facts = self.importer.ask(FactsOfWorkspace(root.clone()))?;
        let mut found = facts.iter().filter(|fact| fact.alias == alias).flat_map(|fact| {
            let path = format!("{}/{path}", fact.meaning.path);
            match &fact.meaning.alias {
                Some(other) if other == alias => Vec::from_iter(self.in_system(other, &path)),
                Some(other) => Vec::from_iter(self.under_alias(other, &path, depth + 1)),
                // It counts from where the program is started, which is one of the two.
                None => [&fact.folder, &root].into_iter().filter_map(|it| find_in(self.importer, it, &path)).collect(),
            }
        });
        found.next().filter(|first| found.all(|other| other == *first))
    }
}

fn own_pack(importer: &Importer, folder: &Path) -> Option<PathBuf> {
    Option::clone(&*importer.ask(PackLibraryAround(folder.to_owned()))?)
}

/// The library of the pack that a folder is in.
#[derive(PartialEq, Eq, Hash)]
struct PackLibraryAround(PathBuf);

impl Query for PackLibraryAround {
    type Answer = Option<PathBuf>;

    fn work_out(&self, importer: &Importer) -> Option<Option<PathBuf>> {
        let pack = self.0.ancestors().find(|folder| importer.is_file(&folder.join("pack.pl")));
        Some(pack.map(|pack| pack.join("prolog")))
    }
}

/// The libraries of the packs that the user has installed.
fn installed_packs(importer: &Importer) -> Vec<PathBuf> {
    let packs = importer.data_folder().map(|data| importer.list(&data.join("swi-prolog").join("pack")));
    packs.iter().flat_map(|packs| packs.iter()).map(|pack| pack.join("prolog")).collect()
}

fn find_in(importer: &Importer, folder: &Path, path: &str) -> Option<Target> {
    Option::clone(&*importer.ask(FileNamed(folder.join(path).into_os_string()))?)
}

/// The file at a path whose suffix may be left out. Most files of a project ask for the same few libraries.
#[derive(PartialEq, Eq, Hash)]
struct FileNamed(OsString);

impl Query for FileNamed {
    type Answer = Option<Target>;

    fn work_out(&self, importer: &Importer) -> Option<Option<Target>> {
        let files = [".pl", ".prolog", ".chr", ""].map(|suffix| {
            let mut file = self.0.clone();
            file.push(suffix);
            PathBuf::from(file)
        });
        Some(importer.first_file(files).map(|file| Target::File(file.into())))
    }
}

fn find_built_in(folder_in_home: &str, path: &str) -> Option<Target> {
    let path = format!("{folder_in_home}/{}", path.strip_suffix(".pl").unwrap_or(path));
    built_in(path.trim_start_matches('/').strip_prefix("library/")?)
}

pub fn built_in(row: &str) -> Option<Target> {
    let (name, directives) = BUILT_IN.get_key_value(row)?;
    Some(Target::BuiltIn { name, directives })
}
