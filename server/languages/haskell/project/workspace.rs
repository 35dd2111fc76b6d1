//! The packages that cabal.project or stack.yaml builds together, and what it adds to their builds.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::super::extensions::When;
use super::super::options::{self, Options};
use super::component::Package;
use super::fields::{self, CabalEntry};
use super::package::is_cabal_file;
use super::packages::Packages;
use super::versions::{Bounds, Dependency};
use super::yaml::{self, Yaml};
use super::{globs, text_of, unread};
use crate::doubt::{Doubt, Known};
use crate::files::{Importer, Query};

/// Where the build tools unpack the dependencies that they take from repositories.
const UNPACKED: [&str; 2] = ["dist-newstyle/src/*", ".stack-work/downloaded/*"];

const CABAL_FILES: [&str; 3] = ["cabal.project", "cabal.project.local", "cabal.project.freeze"];
const CABAL_SECTIONS: [&str; 8] = [
    "if",
    "elif",
    "else",
    "package",
    "program-locations",
    "program-options",
    "repository",
    "source-repository-package",
];
const MAX_IMPORTS: usize = 200;

#[derive(Default)]
pub struct Workspace {
    pub folder: PathBuf,
    pub packages: Packages,
    pub unpacked: Packages,
    /// The folders of the packages that could not be read, and why.
    pub unread: Vec<(PathBuf, Doubt)>,
    /// The versions that it asks for, on top of the packages' own bounds.
    pub constraints: Bounds,
    /// The compilers that it names, as in `ghc-9.10.3`.
    pub compilers: Vec<String>,
    /// Stack would fetch a compiler and packages of its own, and has not built here yet.
    pub awaits_stack: bool,
    /// What `allow-newer` and `allow-older` list.
    lifted_bounds: Vec<String>,
    additions: Vec<Addition>,
    patterns: Vec<String>,
}

/// Options for GHC.
struct Addition {
    file: PathBuf,
    /// `None` is every package.
    package: Option<String>,
    flags: String,
}

#[derive(PartialEq, Eq, Hash)]
struct WorkspaceIn(PathBuf);

impl Query for WorkspaceIn {
    type Answer = Known<Option<Arc<Workspace>>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        Some(Workspace::read(importer, &self.0))
    }
}

/// The project that consists of just the package in a folder.
#[derive(PartialEq, Eq, Hash)]
struct LonePackage(PathBuf);

impl Query for LonePackage {
    type Answer = Workspace;

    fn work_out(&self, importer: &Importer) -> Option<Workspace> {
        let LonePackage(folder) = self;
        let mut project = Workspace { folder: folder.clone(), ..Workspace::default() };
        project.packages.add(Package::in_folder(importer, folder).ok()??);
        Some(project)
    }
}

impl Workspace {
    /// The projects in and above a folder, nearest first.
    pub fn around(importer: &Importer, folder: &Path) -> impl Iterator<Item = Known<Arc<Workspace>>> {
        folder.ancestors().filter_map(|folder| {
            let found = importer.ask(WorkspaceIn(folder.to_owned()))?;
            Known::clone(&*found).transpose()
        })
    }

    /// The nearest project that has the package in it, or else the package on its own.
    pub fn of(importer: &Importer, package: &Arc<Package>, file_folder: &Path) -> Known<Arc<Workspace>> {
        for project in Workspace::around(importer, &package.folder).chain(Workspace::around(importer, file_folder)) {
            let project = project?;
            if project.packages.contains(package) || project.unpacked.contains(package) {
                return Ok(project);
            }
        }
        Ok(Workspace::alone(importer, package))
    }

    pub fn alone(importer: &Importer, package: &Package) -> Arc<Workspace> {
        importer.ask(LonePackage(package.folder.clone())).unwrap_or_default()
    }

    /// Another build tool reads another project file, so its options hold only in some builds.
    pub fn add_options(&self, package: &str, options: &mut Options) -> Known<()> {
        let mut additions = self.additions.iter().filter(|it| it.package.as_ref().is_none_or(|name| name == package));
        additions.try_for_each(|addition| {
            let outcome = options.apply_flags(options::flags(&addition.flags), When::Sometimes);
            outcome.map_err(|doubt| unread(&addition.file, doubt.to_string()))
        })
    }

    /// Whether a build may go beyond the bounds on a dependency.
    pub fn lifts_bounds_on(&self, dependency: &str) -> bool {
        let mut targets = self.lifted_bounds.iter().filter_map(|item| item.rsplit([':', '^']).next());
        targets.any(|target| [dependency, "*", "all", "true", "True"].contains(&target))
    }

    fn read(importer: &Importer, folder: &Path) -> Known<Option<Arc<Workspace>>> {
        let mut project = Workspace { folder: folder.to_owned(), ..Workspace::default() };
        let mut seen = Vec::new();
        let stack_file = folder.join("stack.yaml");
        for file in CABAL_FILES.map(|name| folder.join(name)).iter().filter(|file| importer.is_file(file)) {
            project.read_cabal_file(importer, file, &mut seen)?;
        }
        if importer.is_file(&stack_file) {
            project.read_stack_file(importer, &stack_file)?;
        } else if seen.is_empty() {
            return Ok(None);
        }
        let mut patterns = std::mem::take(&mut project.patterns);
        if patterns.is_empty() {
            patterns.push(".".to_owned());
        }
        project.packages = project.packages_at(importer, &patterns);
        // A repository holds one package, or several in folders of their own.
        let unpacked = UNPACKED.map(|pattern| [pattern.to_owned(), format!("{pattern}/*")]).concat();
        project.unpacked = project.packages_at(importer, &unpacked);
        Ok(Some(Arc::new(project)))
    }

    fn read_cabal_file(&mut self, importer: &Importer, file: &Path, seen: &mut Vec<PathBuf>) -> Known<()> {
        if seen.iter().any(|earlier| earlier == file) {
            return Ok(());
        } else if seen.len() >= MAX_IMPORTS {
            return Err(unread(file, "it imports too much"));
        }
        seen.push(file.to_owned());
        let source = text_of(importer, file)?;
        let entries = fields::parse(source.text()).map_err(|cause| unread(file, cause))?;
        let mut imports = Vec::new();
        self.add_entries(file, &entries, None, &mut imports)?;
        for import in imports {
            // A Stackage snapshot names only versions and a compiler.
            if import.contains("://") && import.contains("stackage.org/") {
                self.compilers.push(import);
            } else if import.contains("://") {
                return Err(unread(file, format!("it imports {import}")));
            } else {
                self.read_cabal_file(importer, &importer.absolute(&file.with_file_name(import)), seen)?;
            }
        }
        Ok(())
    }

    fn add_entries(
        &mut self,
        file: &Path,
        entries: &[CabalEntry],
        package: Option<&str>,
        imports: &mut Vec<String>,
    ) -> Known<()> {
        for entry in entries {
            match entry {
                CabalEntry::Section { keyword, .. } if !CABAL_SECTIONS.contains(&&**keyword) => {
                    return Err(unread(file, format!("{keyword} is no known section")));
                }
                CabalEntry::Section { keyword, argument, entries } => {
                    let named = Some(*argument).filter(|name| keyword == "package" && *name != "*");
                    self.add_entries(file, entries, named.or(package), imports)?;
                }
                CabalEntry::Field { name, value } => match &**name {
                    "packages" | "optional-packages" => self.patterns.extend(fields::words(value).map(str::to_owned)),
                    "import" => imports.push(value.trim().to_owned()),
                    "with-compiler" => self.compilers.push(value.trim().to_owned()),
                    "allow-newer" | "allow-older" => self.lifted_bounds.extend(fields::words(value).map(str::to_owned)),
                    "constraints" => {
                        // The others set flags, or ask for what is installed.
                        let items = fields::items(value).map(|item| item.trim_start_matches("any."));
                        for dependency in items.filter_map(Dependency::parse) {
                            self.constraints.narrow(dependency.package, &dependency.range);
                        }
                    }
                    "ghc-options" | "ghc-option" | "ghcjs-options" => self.add_flags(file, package, value),
                    _ => {}
                },
            }
        }
        Ok(())
    }

    fn read_stack_file(&mut self, importer: &Importer, file: &Path) -> Known<()> {
        let stack = yaml::read(importer, file)?;
        let listed = stack.list_at("packages").iter().chain(stack.list_at("extra-deps"));
        self.patterns.extend(listed.filter_map(Yaml::text).map(str::to_owned));
        if stack.get("packages").is_none() {
            self.patterns.push(".".to_owned());
        }
        self.lifted_bounds.extend(stack.get("allow-newer").and_then(Yaml::text).map(str::to_owned));
        self.awaits_stack = importer.list(&self.folder.join(".stack-work/install")).is_empty();
        for (target, flags) in stack.get("ghc-options").map_or(&[][..], Yaml::entries) {
            let package = Some(&**target).filter(|name| !name.starts_with(['$', '*']));
            for line in flags.list().iter().filter_map(Yaml::text) {
                self.add_flags(file, package, line);
            }
        }
        Ok(())
    }

    fn add_flags(&mut self, file: &Path, package: Option<&str>, flags: &str) {
        self.additions.push(Addition {
            file: file.to_owned(),
            package: package.map(str::to_owned),
            flags: flags.into(),
        });
    }

    fn packages_at(&mut self, importer: &Importer, patterns: &[String]) -> Packages {
        let paths = patterns.iter().flat_map(|pattern| globs::expand(importer, &self.folder, pattern));
        let folders =
            paths.filter_map(|path| Some(if is_cabal_file(&path) { path.parent()?.to_owned() } else { path }));
        let mut folders: Vec<_> = folders.map(|folder| globs::resolve(importer, &folder, ".")).collect();
        folders.sort();
        folders.dedup();
        let mut packages = Packages::default();
        for folder in folders {
            match Package::in_folder(importer, &folder) {
                Ok(Some(package)) => packages.add(package),
                Ok(None) => {}
                Err(doubt) => self.unread.push((folder, doubt)),
            }
        }
        packages
    }
}
