//! A library, program, test suite, benchmark or script, with what all its conditional branches add.

use std::path::{Component as Step, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::super::extensions::When;
use super::super::options::{self, Options};
use super::versions::{Bounds, Dependency};
use super::{fields, globs, unread};
use crate::doubt::Known;
use crate::files::Importer;

/// The fields that `Component::add` takes in.
const READ_FIELDS: &str = "build-depends cpp-options default-extensions default-language exposed-modules extensions \
    ghc-options ghc-prof-options ghc-prof-shared-options ghc-shared-options ghcjs-options ghcjs-prof-options \
    ghcjs-shared-options hs-source-dir hs-source-dirs include-dirs main-is mixins other-modules reexported-modules \
    signatures test-module";

/// The fields that have no bearing on how a Haskell source is read. Any field in neither list may have.
const HARMLESS_FIELDS: &str = "asm-options asm-sources autogen-includes autogen-modules build-tool-depends build-tools \
    buildable c-sources cc-options cmm-options cmm-sources code-generators cxx-options cxx-sources exposed \
    extra-bundled-libraries extra-dynamic-library-flavours extra-framework-dirs extra-frameworks-dirs \
    extra-ghci-libraries extra-lib-dirs extra-lib-dirs-static extra-libraries extra-libraries-static \
    extra-library-flavours frameworks ghc-prof-auto hsc2hs-options hugs-options includes install-includes jhc-options \
    js-sources jspp-options ld-options lib-version-info lib-version-linux mod-def-file nhc98-options options \
    other-extensions other-languages pkg-config-dependencies pkgconfig-depends scope type \
    virtual-modules visibility";

#[derive(Default)]
pub struct Component {
    /// The file that describes it.
    pub file: PathBuf,
    /// For a library, the name by which others depend on it.
    pub library: Option<String>,
    pub source_folders: Vec<PathBuf>,
    pub has_conditional_folders: bool,
    has_own_folders: bool,
    pub include_folders: Vec<PathBuf>,
    pub exposed_modules: FxHashSet<String>,
    pub other_modules: FxHashSet<String>,
    pub reexports: Vec<Reexport>,
    /// hpack lists the modules that it finds in the source folders.
    pub holds_all_sources: bool,
    main_files: Vec<PathBuf>,
    pub dependencies: Vec<String>,
    /// The bounds that hold in every build.
    pub bounds: Bounds,
    /// The dependencies whose modules are hidden or renamed.
    pub mixins: Vec<Mixin>,
    /// Cabal hands GHC the language, then the extensions, then the other options, wherever they are written.
    languages: Vec<(String, When)>,
    extensions: Vec<(String, When)>,
    flags: Vec<(String, When)>,
    /// What is wrong with the first field that was not understood.
    fault: Option<String>,
}

#[derive(Clone, Hash)]
pub struct Mixin {
    pub package: String,
    is_hiding: bool,
    /// The package's name for each listed module, and the component's.
    modules: Vec<(String, String)>,
}

/// As in `containers:Data.Map as Map`.
pub struct Reexport {
    pub package: Option<String>,
    pub original: String,
    pub name: String,
}

impl Reexport {
    fn parse(text: &str) -> Option<Reexport> {
        let (package, rest) = text.split_once(':').map_or((None, text), |(package, rest)| (Some(package.trim()), rest));
        let mut words = rest.split_whitespace().map(str::to_owned);
        let original = words.next()?;
        let name = words.nth(1).unwrap_or_else(|| original.clone());
        Some(Reexport { package: package.map(str::to_owned), original, name })
    }
}

/// How surely a file is in a component.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Claim {
    pub is_listed: bool,
    /// For a file that is not listed, the innermost source folder wins.
    folder_depth: usize,
}

/// Whether a field, named as in a .cabal file, says something about how sources are read.
pub fn reads(field: &str) -> bool {
    READ_FIELDS.split(' ').any(|each| each == field)
}

impl Component {
    pub fn new(file: &Path) -> Component {
        Component { file: file.to_owned(), ..Component::default() }
    }

    /// Takes in one field, named as in a .cabal file.
    pub fn add(&mut self, importer: &Importer, field: &str, value: &str, when: When) {
        let words = fields::words(value);
        let folder = self.file.parent().unwrap_or(&self.file);
        match field {
            "hs-source-dirs" | "hs-source-dir" => {
                self.has_conditional_folders |= when == When::Sometimes;
                self.has_own_folders |= when == When::Always;
                self.source_folders.extend(words.map(|path| globs::resolve(importer, folder, path)));
            }
            "include-dirs" => self.include_folders.extend(words.map(|path| globs::resolve(importer, folder, path))),
            "exposed-modules" => self.exposed_modules.extend(words.map(str::to_owned)),
            "other-modules" | "signatures" | "test-module" => self.other_modules.extend(words.map(str::to_owned)),
            "main-is" => self.main_files.extend(words.map(|path| path.trim_start_matches("./").into())),
            "default-language" => self.languages.extend(words.map(|name| (format!("-X{name}"), when))),
            "default-extensions" | "extensions" => {
                self.extensions.extend(words.map(|name| (format!("-X{name}"), when)));
            }
            "build-depends" => {
                for item in fields::items(value) {
                    self.add_dependency(item, when);
                }
            }
            "reexported-modules" => self.reexports.extend(fields::items(value).filter_map(Reexport::parse)),
            "mixins" => self.mixins.extend(fields::items(value).filter_map(Mixin::parse)),
            _ if reads(field) => {
                // The rest are options, some for one kind of build only.
                let when = if matches!(field, "ghc-options" | "cpp-options") { when } else { When::Sometimes };
                self.flags.extend(options::flags(value).map(|flag| (flag.to_owned(), when)));
                let includes = options::flags(value).filter_map(|flag| flag.strip_prefix("-I"));
                self.include_folders.extend(includes.map(|path| globs::resolve(importer, folder, path)));
            }
            _ if field.starts_with("x-") || HARMLESS_FIELDS.split(' ').any(|each| each == field) => {}
            _ => drop(self.fault.get_or_insert_with(|| format!("{field} is no known field"))),
        }
    }

    fn add_dependency(&mut self, written: &str, when: When) {
        let Some(Dependency { package, libraries, range }) = Dependency::parse(written) else {
            self.fault.get_or_insert_with(|| format!("the dependency {written} is malformed"));
            return;
        };
        self.dependencies.extend(std::iter::once(package).chain(libraries).map(str::to_owned));
        if when == When::Always {
            self.bounds.narrow(package, &range);
        }
    }

    /// Fills in what holds where no field says otherwise.
    pub fn finished(mut self) -> Component {
        let folder = self.file.parent().unwrap_or(&self.file);
        if !self.has_own_folders {
            self.source_folders.push(folder.to_owned());
        }
        self.include_folders.push(folder.to_owned());
        self
    }

    /// `start` holds what mixfix.toml says for every build.
    pub fn options(&self, start: &Options) -> Known<Options> {
        if let Some(fault) = &self.fault {
            return Err(unread(&self.file, fault.clone()));
        }
        let mut options = start.clone();
        for flags in [&self.languages, &self.extensions, &self.flags] {
            for when in [When::Always, When::Sometimes] {
                let given = flags.iter().filter(|flag| flag.1 == when).map(|flag| &*flag.0);
                options.apply_flags(given, when).map_err(|doubt| unread(&self.file, doubt.to_string()))?;
            }
        }
        Ok(options)
    }

    pub fn claim(&self, file: &Path) -> Option<Claim> {
        let claims = self.source_folders.iter().filter_map(|folder| {
            let inner = file.strip_prefix(folder).ok()?;
            let module = inner.with_extension("").to_string_lossy().replace(std::path::is_separator, ".");
            if self.lists(&module) || self.main_files.iter().any(|main| main == inner) {
                return Some(Claim { is_listed: true, folder_depth: 0 });
            }
            // Setup.hs and scripts/Release.hs lie under the source folder `.`, but are no modules of it.
            let is_capitalised = |step: Step| step.as_os_str().to_string_lossy().starts_with(char::is_uppercase);
            let could_be_module = module != "Setup" && inner.parent()?.components().all(is_capitalised);
            if !could_be_module {
                None
            } else if self.holds_all_sources {
                Some(Claim { is_listed: true, folder_depth: 0 })
            } else {
                Some(Claim { is_listed: false, folder_depth: folder.components().count() })
            }
        });
        claims.max()
    }

    pub fn lists(&self, module: &str) -> bool {
        self.exposed_modules.contains(module) || self.other_modules.contains(module)
    }
}

impl Mixin {
    /// As in `base hiding (Prelude)` or `relude (Relude as Prelude)`.
    fn parse(text: &str) -> Option<Mixin> {
        let package = fields::split_name(text).0.to_owned();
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

pub struct Package {
    pub folder: PathBuf,
    pub name: String,
    pub components: Vec<Arc<Component>>,
}

impl Package {
    pub fn new(file: &Path, name: String, components: Vec<Component>) -> Package {
        let folder = file.parent().unwrap_or(file).to_owned();
        Package { folder, name, components: components.into_iter().map(Arc::new).collect() }
    }
}
