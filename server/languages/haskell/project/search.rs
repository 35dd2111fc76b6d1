//! Where one file's imports are looked for, in order.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};
use std::sync::Arc;

use super::super::extensions::Extensions;
use super::package::{self, Component, Package};
use super::workspace::Workspace;
use super::{Found, SOURCE_PATHS, agreement, globs, index, installed};
use crate::files::{Importer, absolute};

/// Shared by the files of a folder that are in the same components.
pub struct Search {
    /// Equal for folders that search alike, so that they share what was found.
    fingerprint: u64,
    workspace: Option<(Arc<Package>, Arc<Workspace>)>,
    component_numbers: Vec<usize>,
    /// The components name the file, so it can import only what they offer.
    is_listed: bool,
    configured_roots: Vec<PathBuf>,
    extensions: Extensions,
}

/// Something that a component depends on, and the name there of the module that is looked for.
pub type Candidate<'c> = (&'c str, &'c str);

/// What one place has to say of a module.
enum Answer {
    Found(Found),
    /// It is here but cannot be read, or is here twice. A namesake elsewhere must not stand in for it.
    Unknown,
}

impl Search {
    pub fn of(importer: &Importer, file: &Path) -> Option<Arc<Search>> {
        if file.is_relative() {
            return Search::of(importer, Some(&absolute(file)).filter(|file| file.is_absolute())?);
        }
        let folder = file.parent()?;
        let search: Arc<Arc<Search>> = importer.memo(file, 0, |importer| {
            let place = Package::around(importer, folder).map(|package| package.components_of(file));
            let (numbers, is_listed) = place.unwrap_or_default();
            Search::shared(importer, folder, &numbers, is_listed)
        })?;
        Some(Arc::clone(&*search))
    }

    fn shared(importer: &Importer, folder: &Path, numbers: &[usize], is_listed: bool) -> Option<Arc<Search>> {
        let variant = hash_of((numbers, is_listed));
        importer.memo(folder, variant, |importer| Some(Search::new(importer, folder, numbers.to_vec(), is_listed)))
    }

    fn new(importer: &Importer, folder: &Path, component_numbers: Vec<usize>, is_listed: bool) -> Search {
        let settings = importer.settings_for(folder);
        let configured = settings.texts(SOURCE_PATHS).map(|path| globs::resolve(&settings.resolve(path), "."));
        let configured_roots: Vec<_> = configured.collect();
        let package = Package::around(importer, folder);
        let package_folder = package.as_ref().map(|package| &package.folder);
        let mut search = Search {
            fingerprint: hash_of((package_folder, &component_numbers, is_listed, &configured_roots)),
            workspace: package.map(|package| (package.clone(), Workspace::of(importer, &package))),
            component_numbers,
            is_listed,
            configured_roots,
            extensions: Extensions::default(),
        };
        search.extensions = package::extensions(&search.components().collect::<Vec<_>>());
        search
    }

    pub fn extensions(&self) -> Extensions {
        self.extensions
    }

    pub fn include_folders(&self) -> impl Iterator<Item = &Path> {
        let own = self.components().flat_map(|component| &component.include_folders);
        own.chain(&self.configured_roots).map(PathBuf::as_path)
    }

    fn components(&self) -> impl Iterator<Item = &Component> {
        let all = self.workspace.as_ref().map_or(&[][..], |(package, _)| &package.components);
        self.component_numbers.iter().filter_map(|&number| all.get(number))
    }

    pub fn find(
        &self,
        importer: &Importer,
        from: &Path,
        own_module: &str,
        package: Option<&str>,
        module: &str,
    ) -> Option<Found> {
        if module.split('.').any(str::is_empty) || module.contains(std::path::is_separator) {
            return None;
        }
        let folder = from.parent()?;
        let implied = (!self.is_listed).then(|| implied_root(folder, own_module));
        let base = implied.or(self.workspace.as_ref().map(|(package, _)| &*package.folder))?;
        // Kept under the module's name, so that a change to its file concerns only its importers.
        let key = base.join(format!("{module}.import"));
        let found = importer.memo(&key, hash_of((self.fingerprint, package)), |importer| {
            // Asked for again, so that this result goes stale when the project's files change.
            let search = Search::shared(importer, folder, &self.component_numbers, self.is_listed)?;
            Some(match search.look_up(importer, implied, package, module) {
                Some(Answer::Found(found)) => Some(found),
                Some(Answer::Unknown) | None => None,
            })
        });
        Option::clone(&*found?)
    }

    fn look_up(
        &self,
        importer: &Importer,
        implied: Option<&Path>,
        package: Option<&str>,
        module: &str,
    ) -> Option<Answer> {
        let is_own = |name: &str| name == "this" || self.workspace.as_ref().is_some_and(|(own, _)| own.name == name);
        if package.is_none_or(is_own)
            && let Some(answer) = self.in_own_sources(importer, implied, module)
        {
            return Some(answer);
        }
        let mut candidates = self.candidates(module);
        let is_closed =
            package.is_some() || self.is_listed && self.components().any(|own| !own.dependencies.is_empty());
        if let Some(package) = package {
            candidates.retain(|(name, _)| *name == package);
            candidates.extend(candidates.is_empty().then_some((package, module)));
        }
        let among_dependencies = self.in_libraries(importer, Some(&candidates), module);
        among_dependencies.or_else(|| (!is_closed).then(|| self.in_libraries(importer, None, module))?)
    }

    fn in_own_sources(&self, importer: &Importer, implied: Option<&Path>, module: &str) -> Option<Answer> {
        let in_components = || agreed(self.components().filter_map(|own| in_component(importer, own, module)));
        let configured = || self.configured_roots.iter().find_map(|root| in_root(importer, root, module));
        let is_generated = || self.components().any(|own| own.lists(module));
        let found = implied.and_then(|root| in_root(importer, root, module)).or_else(in_components);
        found.or_else(configured).or_else(|| is_generated().then_some(Answer::Unknown))
    }

    fn candidates<'s>(&'s self, module: &'s str) -> Vec<Candidate<'s>> {
        let mut candidates = Vec::new();
        for component in self.components() {
            let is_mixed_in = |name: &&String| component.mixins.iter().any(|mixin| mixin.package == **name);
            let plain = component.dependencies.iter().filter(|name| !is_mixed_in(name));
            candidates.extend(plain.map(|name| (name.as_str(), module)));
            candidates
                .extend(component.mixins.iter().filter_map(|each| Some((&*each.package, each.original(module)?))));
        }
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    /// With no candidates given, any library will do.
    fn in_libraries(&self, importer: &Importer, candidates: Option<&[Candidate]>, module: &str) -> Option<Answer> {
        let workspace = self.workspace.as_ref().map(|(_, workspace)| workspace);
        let in_packages = |packages: &[Arc<Package>]| {
            let components = packages.iter().flat_map(|package| &package.components);
            agreed(components.filter_map(|component| {
                let name = component.library.as_ref()?;
                let original = |all: &[Candidate<'_>]| all.iter().position(|(each, _)| each == name);
                let module = candidates.map_or(Some(module), |all| Some(all[original(all)?].1))?;
                in_library(importer, component, module)
            }))
        };
        let in_sources = workspace.and_then(|all| in_packages(&all.packages).or_else(|| in_packages(&all.unpacked)));
        if in_sources.is_some() {
            return in_sources;
        }
        let mut modules = installed::find(importer, workspace.map(|all| &*all.folder), candidates, module);
        if modules.is_empty() {
            modules = match candidates {
                Some(all) => all.iter().filter_map(|(name, module)| index::find(name, module)).map(Some).collect(),
                None => index::find_anywhere(module).map(Some).collect(),
            };
        }
        match modules.into_iter().collect() {
            Some(modules) => agreement::of(modules).map(|exports| Answer::Found(Found::Library(exports))),
            None => Some(Answer::Unknown),
        }
    }
}

fn in_library(importer: &Importer, library: &Component, module: &str) -> Option<Answer> {
    if library.exposed_modules.contains(module) {
        return in_component(importer, library, module).or(Some(Answer::Unknown));
    }
    let exposes_the_rest = library.holds_all_sources && library.exposed_modules.is_empty();
    (exposes_the_rest && !library.lists(module)).then(|| in_component(importer, library, module))?
}

fn in_component(importer: &Importer, component: &Component, module: &str) -> Option<Answer> {
    let mut answers = component.source_folders.iter().filter_map(|root| in_root(importer, root, module));
    // Which of two folders counts may depend on the system that builds it.
    if component.has_conditional_folders { agreed(answers) } else { answers.next() }
}

fn in_root(importer: &Importer, root: &Path, module: &str) -> Option<Answer> {
    let stem = root.join(module.replace('.', MAIN_SEPARATOR_STR));
    let file = ["hs", "lhs"].into_iter().map(|suffix| stem.with_extension(suffix)).find(|file| importer.is_file(file));
    let source = file.map(|file| Answer::Found(Found::Source(absolute(&file))));
    source.or_else(|| importer.is_file(&stem.with_extension("hsc")).then_some(Answer::Unknown))
}

fn agreed(answers: impl Iterator<Item = Answer>) -> Option<Answer> {
    answers.reduce(|one, other| match (&one, &other) {
        (Answer::Found(Found::Source(first)), Answer::Found(Found::Source(second))) if first == second => one,
        _ => Answer::Unknown,
    })
}

/// For `A.B.C` in the folder `root/A/B`, `root`. If the name does not fit, the folder itself.
fn implied_root<'f>(folder: &'f Path, module: &str) -> &'f Path {
    let mut qualifiers = module.rsplit('.').skip(1);
    qualifiers.try_fold(folder, |inner, name| inner.parent().filter(|_| inner.ends_with(name))).unwrap_or(folder)
}

fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
