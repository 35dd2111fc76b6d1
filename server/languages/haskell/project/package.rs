//! A package and its components, whether a .cabal file or package.yaml describes them.

use std::path::{Component as Step, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::super::extensions::{Extension, Extensions};
use super::{cabal, fields, globs, hpack};
use crate::files::Importer;

pub struct Package {
    pub folder: PathBuf,
    pub name: String,
    pub components: Vec<Component>,
}

/// A library, program, test suite or benchmark, with what all its conditional branches add.
#[derive(Clone, Default)]
pub struct Component {
    /// For a library, the name by which others depend on it.
    pub library: Option<String>,
    pub source_folders: Vec<PathBuf>,
    pub has_conditional_folders: bool,
    has_own_folders: bool,
    pub include_folders: Vec<PathBuf>,
    pub exposed_modules: FxHashSet<String>,
    pub other_modules: FxHashSet<String>,
    /// hpack lists the modules that it finds in the source folders.
    pub holds_all_sources: bool,
    main_files: Vec<PathBuf>,
    pub dependencies: Vec<String>,
    /// The dependencies whose modules are hidden or renamed.
    pub mixins: Vec<Mixin>,
    flags: Vec<String>,
    conditional_flags: Vec<String>,
}

#[derive(Clone, Hash)]
pub struct Mixin {
    pub package: String,
    is_hiding: bool,
    /// The package's name for each listed module, and the component's.
    modules: Vec<(String, String)>,
}

impl Package {
    /// The package described in a folder. A .cabal file beside package.yaml is generated, and may be stale.
    pub fn in_folder(importer: &Importer, folder: &Path) -> Option<Arc<Package>> {
        let listing = importer.list(folder);
        let yaml = listing.iter().find(|path| path.ends_with("package.yaml"));
        let from_yaml = yaml.and_then(|path| importer.derive(path, 0, |importer, _| hpack::read(importer, path)));
        from_yaml.and_then(|package| Option::clone(&*package)).or_else(|| {
            let mut files = listing.iter().filter(|path| path.extension().is_some_and(|suffix| suffix == "cabal"));
            files.find_map(|path| importer.derive(path, 0, |_, source| cabal::read(folder, source.text())))
        })
    }

    /// The package in or nearest above a folder.
    pub fn around(importer: &Importer, folder: &Path) -> Option<Arc<Package>> {
        let found = importer.memo(folder, 0, |importer| {
            Some(Package::in_folder(importer, folder).or_else(|| Package::around(importer, folder.parent()?)))
        });
        Option::clone(&*found?)
    }

    /// The numbers of the components that a file is in, and whether they list it.
    pub fn components_of(&self, file: &Path) -> (Vec<usize>, bool) {
        let claims: Vec<_> = self.components.iter().map(|component| component.claim(file)).collect();
        let best = claims.iter().flatten().max();
        let numbers = (0..claims.len()).filter(|&number| best.is_some() && claims[number].as_ref() == best);
        (numbers.collect(), best.is_some_and(|claim| claim.is_listed))
    }
}

/// How surely a file is in a component.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    is_listed: bool,
    /// For a file that is not listed, the innermost source folder wins.
    folder_depth: usize,
}

impl Component {
    /// Takes in one field, named as in a .cabal file.
    pub fn add(&mut self, folder: &Path, field: &str, value: &str, is_conditional: bool) {
        let words = fields::words(value);
        let flags = if is_conditional { &mut self.conditional_flags } else { &mut self.flags };
        match field {
            "hs-source-dirs" | "hs-source-dir" => {
                self.has_conditional_folders |= is_conditional;
                self.has_own_folders |= !is_conditional;
                self.source_folders.extend(words.map(|path| globs::resolve(folder, path)));
            }
            "include-dirs" => self.include_folders.extend(words.map(|path| globs::resolve(folder, path))),
            "exposed-modules" => self.exposed_modules.extend(words.map(str::to_owned)),
            "other-modules" | "signatures" | "test-module" => self.other_modules.extend(words.map(str::to_owned)),
            "main-is" => self.main_files.extend(words.map(|path| path.trim_start_matches("./").into())),
            "default-extensions" | "extensions" => flags.extend(words.map(|name| format!("-X{name}"))),
            "ghc-options" => flags.extend(words.map(str::to_owned)),
            "build-depends" => self.dependencies.extend(fields::items(value).flat_map(dependency_names)),
            "mixins" => self.mixins.extend(fields::items(value).filter_map(Mixin::parse)),
            _ => {}
        }
    }

    /// Fills in what holds where no field says otherwise.
    pub fn finished(mut self, folder: &Path) -> Component {
        if !self.has_own_folders {
            self.source_folders.push(folder.to_owned());
        }
        self.include_folders.push(folder.to_owned());
        self
    }

    fn claim(&self, file: &Path) -> Option<Claim> {
        let claims = self.source_folders.iter().filter_map(|folder| {
            let inner = file.strip_prefix(folder).ok()?;
            let module = inner.with_extension("").to_string_lossy().replace(std::path::is_separator, ".");
            if self.lists(&module) || self.main_files.iter().any(|main| main == inner) {
                return Some(Claim { is_listed: true, folder_depth: 0 });
            }
            // Setup.hs and scripts/Release.hs lie under the source folder `.`, but are no modules of it.
            let is_capitalised = |step: Step| step.as_os_str().to_string_lossy().starts_with(char::is_uppercase);
            let could_be_module = module != "Setup" && inner.parent()?.components().all(is_capitalised);
            could_be_module.then(|| match self.holds_all_sources {
                true => Claim { is_listed: true, folder_depth: 0 },
                false => Claim { is_listed: false, folder_depth: folder.components().count() },
            })
        });
        claims.max()
    }

    pub fn lists(&self, module: &str) -> bool {
        self.exposed_modules.contains(module) || self.other_modules.contains(module)
    }

    /// The extensions with no condition met, and then with each conditional flag.
    fn possible_extensions(&self) -> impl Iterator<Item = Extensions> {
        let with = |mut extensions: Extensions, flag: &String| {
            extensions.apply_flag(flag);
            extensions
        };
        let sure = self.flags.iter().fold(Extensions::default(), with);
        std::iter::once(sure).chain(self.conditional_flags.iter().map(move |flag| with(sure, flag)))
    }
}

/// The extensions under which a file can be read safely in all of these components.
pub fn extensions(components: &[&Component]) -> Extensions {
    // Each of these lets a pair go, or gives names a fixity, so it must hold in every build.
    const ONLY_IF_SURE: [(Extension, &str); 4] = [
        (Extension::BlockArguments, "NoBlockArguments"),
        (Extension::NegativeLiterals, "NoNegativeLiterals"),
        (Extension::LexicalNegation, "NoLexicalNegation"),
        (Extension::ImplicitPrelude, "NoImplicitPrelude"),
    ];
    let possible: Vec<_> = components.iter().flat_map(|component| component.possible_extensions()).collect();
    let union = possible.iter().copied().reduce(|one, other| Extensions::of(one.mode() | other.mode()));
    let mut extensions = union.unwrap_or_default();
    for (extension, off) in ONLY_IF_SURE {
        if possible.iter().any(|each| !each.has(extension)) {
            extensions.apply(off);
        }
    }
    extensions
}

fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(text.len()))
}

/// `base >= 4` names `base`. `shop:{core, web} ^>= 1` names `shop`, `core` and `web`.
fn dependency_names(dependency: &str) -> Vec<String> {
    let (package, rest) = split_name(dependency);
    let libraries = rest.strip_prefix(':').map_or("", |rest| match rest.trim_start().strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap_or(list),
        None => split_name(rest).0,
    });
    std::iter::once(package).chain(fields::words(libraries)).map(str::to_owned).collect()
}

impl Mixin {
    /// As in `base hiding (Prelude)` or `relude (Relude as Prelude)`.
    fn parse(text: &str) -> Option<Mixin> {
        let package = split_name(text).0.to_owned();
        let provided = text.split(" requires").next()?;
        let Some((before, list)) = provided.split_once('(') else {
            return Some(Mixin { package, is_hiding: true, modules: Vec::new() });
        };
        let names = |item: &str| {
            let mut words = item.split_whitespace();
            let old = words.next()?;
            Some((old.to_owned(), words.nth(1).unwrap_or(old).to_owned()))
        };
        let modules = list.split(')').next()?.split(',').filter_map(names).collect();
        Some(Mixin { package, is_hiding: before.trim_end().ends_with(" hiding"), modules })
    }

    /// The package's name for what the component imports as `module`.
    pub fn original<'m>(&'m self, module: &'m str) -> Option<&'m str> {
        let listed = self.modules.iter().find(|(_, new)| new == module).map(|(old, _)| old.as_str());
        if self.is_hiding { listed.is_none().then_some(module) } else { listed }
    }
}
