//! Where the files of a module are, and what other files declare.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use globset::{Glob, GlobSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{Declared, Statement, Target};
use super::description::{Home, Shared};
use super::expression::RegularExpression;
use super::reading::Reader;
use crate::files::{Importer, Query};
use crate::languages::own::keys::{LanguageTable, Wrong, each_of};
use crate::text::Source;

const MODULE: &str = "$module";

pub struct Modules {
    /// Where mixfix.toml is.
    folder: PathBuf,
    files: GlobSet,
    places: Vec<ModulePlace>,
    harmless: GlobSet,
}

/// An entry of `modules`.
struct ModulePlace {
    /// The folders at its start that need no search. One may be `*`.
    start: Vec<String>,
    /// It matches a whole path, and its first group is the module.
    path: RegularExpression,
}

impl Modules {
    pub fn new(keys: &LanguageTable, home: Home) -> Result<Modules, Wrong> {
        let glob = |text: &String| Glob::new(&text.replace('.', "/")).map_err(|_| format!("`{text}` is no glob"));
        let harmless = GlobSet::new(each_of("harmless-imports", &keys.harmless_imports, glob)?).unwrap_or_default();
        let places = each_of("modules", &keys.modules, |written| ModulePlace::new(written))?;
        Ok(Modules { folder: home.folder, files: home.files, places, harmless })
    }

    pub fn is_harmless(&self, module: &str) -> bool {
        self.harmless.is_match(module)
    }

    /// The module that a file is a part of, by its path.
    pub fn module_of(&self, file: &Path) -> Option<String> {
        let relative = self.relative(file)?;
        self.places.iter().find_map(|place| place.path.first_group(&relative)).map(str::to_owned)
    }

    fn relative(&self, file: &Path) -> Option<String> {
        let steps: Option<Vec<_>> = file.strip_prefix(&self.folder).ok()?.iter().map(|step| step.to_str()).collect();
        Some(steps?.join("/"))
    }
}

impl ModulePlace {
    fn new(written: &str) -> Result<ModulePlace, String> {
        if written.matches(MODULE).count() != 1 || written.starts_with('/') || written.contains("..") {
            return Err(format!("`{written}` must be a path below this folder, with one `{MODULE}` in it"));
        }
        let written = written.trim_start_matches("./");
        let is_plain = |step: &&str| *step == "*" || !step.contains(['*', '$']);
        let start = written.split('/').take_while(is_plain).map(str::to_owned).collect();
        let mut expression = String::new();
        let mut rest = written;
        while let Some(first) = rest.chars().next() {
            let (length, meaning) = match rest {
                _ if rest.starts_with("**/") => (3, "(?:.*/)?".to_owned()),
                _ if rest.starts_with('*') => (1, "[^/]*".to_owned()),
                _ if rest.starts_with("$module/") => (MODULE.len(), "([^/]+)".to_owned()),
                _ if rest.starts_with(MODULE) => (MODULE.len(), "(.+)".to_owned()),
                _ => (first.len_utf8(), format!("\\x{{{:x}}}", u32::from(first))),
            };
            expression.push_str(&meaning);
            rest = &rest[length..];
        }
        Ok(ModulePlace { start, path: RegularExpression::new(&(expression + "$"), false)? })
    }

    /// A search from there also finds the packages that a project ignores, such as those that it has downloaded.
    fn folders_to_search(&self, importer: &Importer, root: &Path) -> Vec<PathBuf> {
        let mut folders = vec![root.to_owned()];
        for step in &self.start {
            let below =
                |folder: &PathBuf| if step == "*" { importer.folders_in(folder) } else { vec![folder.join(step)] };
            folders = folders.iter().flat_map(below).filter(|folder| importer.is_folder(folder)).collect();
        }
        folders
    }
}

/// For each module its files, in order.
#[derive(PartialEq, Eq, Hash)]
struct FilesOfModules(Shared);

impl Query for FilesOfModules {
    type Answer = FxHashMap<String, Vec<PathBuf>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        let modules = &self.0.0.modules;
        let mut found = Self::Answer::default();
        for place in &modules.places {
            for folder in place.folders_to_search(importer, &modules.folder) {
                for file in importer.files_under(&folder).iter() {
                    if let Some(module) =
                        modules.relative(file).as_deref().and_then(|path| place.path.first_group(path))
                    {
                        found.entry(module.to_owned()).or_default().push(file.clone());
                    }
                }
            }
        }
        for files in found.values_mut() {
            files.sort();
            files.dedup();
        }
        Some(found)
    }

    fn is_same(old: &Self::Answer, new: &Self::Answer) -> bool {
        old == new
    }
}

/// The statements of one file, each with the start of its item.
pub struct FileStatements {
    pub source: Arc<Source>,
    pub statements: Vec<(u32, Statement)>,
}

#[derive(PartialEq, Eq, Hash)]
struct StatementsOf(Shared, PathBuf);

impl Query for StatementsOf {
    type Answer = FileStatements;

    fn work_out(&self, importer: &Importer) -> Option<FileStatements> {
        let source = importer.source(&self.1)?;
        let statements = Reader::of_whole_files(&self.0.0).statements_of_import(importer, &source)?;
        Some(FileStatements { source, statements })
    }
}

/// Some files that are taken in together.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Unit {
    File(PathBuf),
    Module(String),
    /// The files of the language that are in no module.
    Loose,
}

impl Unit {
    /// `None` for an import that was not understood.
    pub fn of(importer: &Importer, target: &Target, importing: &Source) -> Option<Unit> {
        match target {
            Target::Module(name) => Some(Unit::Module(name.clone())),
            Target::File(path) => Some(Unit::File(importer.absolute(&importing.folder().join(path)))),
            Target::Unread(_) => None,
        }
    }
}

#[derive(Default)]
pub struct Contents {
    /// Only those that declare something, or pass an import on.
    pub files: Vec<Arc<FileStatements>>,
    pub is_found: bool,
    pub unread_files: Vec<PathBuf>,
}

impl Contents {
    /// The asking file is read as it is typed, so it never counts as unread.
    pub fn has_unread_file_beside(&self, own: &FileStatements) -> bool {
        self.unread_files.iter().any(|path| path != own.source.path())
    }
}

#[derive(PartialEq, Eq, Hash)]
pub struct ContentsOf(pub Shared, pub Unit);

impl Query for ContentsOf {
    type Answer = Contents;

    fn work_out(&self, importer: &Importer) -> Option<Contents> {
        let ContentsOf(description, unit) = self;
        let paths = match unit {
            Unit::File(path) => vec![path.clone()],
            Unit::Module(name) => {
                importer.ask(FilesOfModules(description.clone()))?.get(name).cloned().unwrap_or_default()
            }
            Unit::Loose => loose_files(importer, description),
        };
        let mut contents = Contents { is_found: !paths.is_empty(), ..Contents::default() };
        for path in paths {
            let bears_on_others = |(_, statement): &(u32, Statement)| {
                !matches!(statement.declared, Declared::Import { is_passed_on: false, .. })
            };
            match importer.ask(StatementsOf(description.clone(), path.clone())) {
                Some(file) if file.statements.iter().any(bears_on_others) => contents.files.push(file),
                Some(_) => {}
                None => contents.unread_files.push(path),
            }
        }
        Some(contents)
    }
}

fn loose_files(importer: &Importer, description: &Shared) -> Vec<PathBuf> {
    let modules = &description.0.modules;
    let by_module = importer.ask(FilesOfModules(description.clone())).unwrap_or_default();
    let in_modules: FxHashSet<_> = by_module.values().flatten().collect();
    let is_loose = |file: &&PathBuf| {
        !in_modules.contains(file) && file.strip_prefix(&modules.folder).is_ok_and(|path| modules.files.is_match(path))
    };
    importer.files_under(&modules.folder).iter().filter(is_loose).cloned().collect()
}
