//! Finds the file of a module.

mod libraries;
mod standard_library;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use schemars::JsonSchema;
use serde::Deserialize;

use libraries::{SearchPath, SearchPaths};
pub use standard_library::StandardModule;

use crate::doubt::Doubt;
use crate::files::{Importer, Query, Section, implied_root};

pub const SETTINGS: Section = Section::of::<AgdaSettings>("agda");

/// Settings for Agda.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct AgdaSettings {
    /// More folders that hold modules.
    include: Vec<String>,
}

pub const SUFFIXES: &[&str] =
    &[".agda", ".lagda", ".lagda.md", ".lagda.tex", ".lagda.rst", ".lagda.org", ".lagda.typ", ".lagda.tree"];

/// Where the text of a module is.
#[derive(PartialEq, Eq, Hash)]
pub enum Found {
    File(PathBuf),
    /// One of Agda's own modules, whose declarations come with mixfix.
    BuiltIn {
        name: &'static str,
        text: &'static str,
    },
    Standard(StandardModule),
}

static BUILT_IN: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let name = |text: &'static str| text.strip_prefix("module ")?.split(' ').next();
    include_str!("builtin.txt").split("\n\n").filter_map(|text| Some((name(text)?, text))).collect()
});

/// The folder of an installed Agda's own modules.
#[derive(PartialEq, Eq, Hash)]
struct InstalledModules;

impl Query for InstalledModules {
    type Answer = Option<PathBuf>;

    fn work_out(&self, importer: &Importer) -> Option<Option<PathBuf>> {
        let Some(program) = importer.find_program("agda") else { return Some(None) };
        let packaged = program.ancestors().nth(2).map(|prefix| prefix.join("share/libghc-agda-dev"));
        let data = importer.path_variable("Agda_datadir").into_iter().chain(packaged);
        Some(
            data.map(|folder| folder.join("lib/prim")).find(|prim| importer.is_file(&prim.join("Agda/Primitive.agda"))),
        )
    }
}

/// Where one file's imports are looked for. The default finds only Agda's own modules.
#[derive(Default)]
pub struct Finder {
    /// The folders in order, for each version of Agda that has its own libraries.
    searches: Vec<Vec<PathBuf>>,
    /// The versions of the built-in standard library that count.
    standard_versions: Vec<standard_library::Version>,
    /// A library that is wanted, and was not found.
    pub missing_library: Option<String>,
    /// Why the folders are not known.
    pub doubt: Option<Doubt>,
}

impl Finder {
    /// `own_module` is the name in the header of a file in `folder`.
    pub fn new(importer: &Importer, folder: &Path, own_module: Option<&str>) -> Finder {
        let paths = importer.ask(SearchPaths(folder.to_owned()));
        let settings = importer.settings_for(folder);
        let included = settings.section::<AgdaSettings>().into_iter().flat_map(|own| &own.include);
        let configured: Vec<_> = included.map(|path| settings.resolve(path)).collect();
        let roots = |search: &SearchPath| {
            let mut roots = Vec::new();
            if !search.covers_folder {
                roots.push(implied_root(folder, own_module.unwrap_or_default()).to_owned());
            }
            roots.extend(search.own.iter().chain(&configured).chain(&search.dependencies).cloned());
            roots
        };
        match paths.as_deref() {
            Some(Ok(paths)) => {
                // An installed standard library wins, whichever version of Agda has it.
                let first = paths.iter().min_by_key(|path| (path.standard_versions.len(), path.missing.len()));
                Finder {
                    searches: paths.iter().map(roots).collect(),
                    standard_versions: first.map(|path| path.standard_versions.clone()).unwrap_or_default(),
                    missing_library: first.and_then(|path| path.missing.first().cloned()),
                    doubt: None,
                }
            }
            unknown => Finder {
                searches: vec![roots(&SearchPath::default())],
                doubt: unknown.and_then(|paths| paths.as_ref().err().cloned()),
                ..Finder::default()
            },
        }
    }

    pub fn within(module: StandardModule) -> Finder {
        Finder { standard_versions: vec![module.version], ..Finder::default() }
    }

    /// Leaves out the versions of the standard library under which a file with these imports cannot compile.
    pub fn narrow_by<'n>(&mut self, imports: impl Iterator<Item = &'n str>) {
        standard_library::keep_those_with(&mut self.standard_versions, imports);
    }

    /// Each file that some version of Agda would read. A version that finds none cannot be the one in use.
    pub fn find(&self, importer: &Importer, module: &str) -> Vec<Found> {
        if module.starts_with("Agda.") {
            // The project may be written for another Agda than the one on `PATH`.
            let installed = importer.ask(InstalledModules).and_then(|prim| find_in(importer, prim.as_deref()?, module));
            let built_in = BUILT_IN.get_key_value(module).map(|(name, text)| Found::BuiltIn { name, text });
            let own: Vec<_> = installed.into_iter().chain(built_in).collect();
            if !own.is_empty() {
                return own;
            }
        }
        let mut files = Vec::new();
        for roots in &self.searches {
            let found = roots.iter().find_map(|root| find_in(importer, root, module));
            files.extend(found.filter(|found| !files.contains(found)));
        }
        if files.is_empty() {
            let standard = self.standard_versions.iter().filter_map(|&version| StandardModule::find(module, version));
            files.extend(standard.map(Found::Standard));
        }
        files
    }
}

fn find_in(importer: &Importer, root: &Path, module: &str) -> Option<Found> {
    // A name may hold a slash, which must not lead out of the root.
    if module.split('.').any(str::is_empty) || module.contains(std::path::is_separator) {
        return None;
    }
    let stem = root.join(module.replace('.', std::path::MAIN_SEPARATOR_STR));
    Option::clone(&*importer.ask(ModuleFile { stem })?).map(Found::File)
}

/// The file that has a path but for its suffix. A new file there concerns only the importers of that module.
#[derive(PartialEq, Eq, Hash)]
struct ModuleFile {
    stem: PathBuf,
}

impl Query for ModuleFile {
    type Answer = Option<PathBuf>;

    fn work_out(&self, importer: &Importer) -> Option<Option<PathBuf>> {
        Some(importer.first_file(SUFFIXES.iter().map(|suffix| self.stem.with_extension(&suffix[1..]))))
    }

    fn is_same(old: &Option<PathBuf>, new: &Option<PathBuf>) -> bool {
        old == new
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_cut_into_modules() {
        assert!(BUILT_IN["Agda.Builtin.Nat"].contains("infixl 6 _+_ _-_"));
        assert!(!BUILT_IN["Agda.Primitive"].contains("_+_"));
    }
}
