//! Where one file's imports are looked for, in order.

use std::hash::{Hash, Hasher};
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};
use std::sync::Arc;

use super::super::options::Options;
use super::builds::{Builds, Membership, Neighbours};
use super::component::{Component, Package, Reexport};
use super::installed::{self, Candidate, Wishes};
use super::packages::Packages;
use super::script::Header;
use super::versions::Bounds;
use super::workspace::Workspace;
use super::{Found, HaskellSettings, agreement, build_files, generated, globs, index, namesakes};
use crate::doubt::{Doubt, Known};
use crate::files::{Importer, Query, implied_root};

use crate::text::Source;

/// The longest chain of libraries that hand one module on, so that a circle ends.
const MOST_REEXPORTS: usize = 6;

/// The files of a folder that are in the same components share one search.
pub struct Search {
    pub options: Known<Options>,
    folder: PathBuf,
    /// A script describes its own build, so no other file searches as it does.
    is_script: bool,
    is_listed: bool,
    workspace: Option<(Arc<Package>, Arc<Workspace>)>,
    components: Vec<Arc<Component>>,
    bounds: Arc<Bounds>,
    is_stack_script: bool,
    configured_roots: Vec<PathBuf>,
}

/// What one place has to say of a module.
enum Sighting {
    Found(Found),
    /// It is here but cannot be read, or is here twice. A namesake elsewhere must not stand in for it.
    Unknown,
}

#[derive(PartialEq, Eq, Hash)]
struct SearchIn {
    folder: PathBuf,
    membership: Membership,
}

impl Query for SearchIn {
    type Answer = Search;

    fn work_out(&self, importer: &Importer) -> Option<Search> {
        Some(Search::new(importer, &self.folder, &self.membership, None))
    }
}

/// Where an import leads.
#[derive(PartialEq, Eq, Hash)]
struct ImportedModule {
    search: SearchedPlaces,
    /// For a file that no package lists, the root that its module's name implies.
    implied_root: Option<PathBuf>,
    package: Option<String>,
    module: String,
}

impl Query for ImportedModule {
    type Answer = Option<Found>;

    fn work_out(&self, importer: &Importer) -> Option<Option<Found>> {
        let SearchedPlaces(search) = &self.search;
        let answer = search.look_up(importer, self.implied_root.as_deref(), self.package.as_deref(), &self.module);
        Some(answer.and_then(Sighting::found))
    }
}

/// Two searches are equal here if they look in the same places, so that the folders of a package share what is found.
///
/// A package or project that is read again has a new address, and so makes new queries.
struct SearchedPlaces(Arc<Search>);

impl PartialEq for SearchedPlaces {
    fn eq(&self, other: &SearchedPlaces) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.has_the_places_of(&other.0)
    }
}

impl Eq for SearchedPlaces {}

impl Hash for SearchedPlaces {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.workspace_addresses().hash(hasher);
    }
}

impl Sighting {
    fn found(self) -> Option<Found> {
        match self {
            Sighting::Found(found) => Some(found),
            Sighting::Unknown => None,
        }
    }
}

impl Search {
    pub fn of(importer: &Importer, source: &Source) -> Arc<Search> {
        let file = if source.path().has_root() { source.path() } else { &importer.absolute(source.path()) };
        let folder = file.parent().unwrap_or(file);
        let membership = Neighbours::of(importer, folder).membership(file);
        if let Some(header) = Header::of(&source.text()[source.content_start()..]) {
            let search = Search::new(importer, folder, &membership, Some(header.component(importer, file)));
            return Arc::new(Search { is_script: true, is_stack_script: header.is_for_stack(), ..search });
        }
        let shared = importer.ask(SearchIn { folder: folder.to_owned(), membership: membership.clone() });
        shared.unwrap_or_else(|| Arc::new(Search::new(importer, folder, &membership, None)))
    }

    fn new(importer: &Importer, folder: &Path, membership: &Membership, script: Option<Known<Component>>) -> Search {
        let settings = importer.settings_for(folder);
        let configured = settings
            .section::<HaskellSettings>()
            .into_iter()
            .flat_map(|own| &own.source_paths)
            .map(|path| globs::resolve(importer, &settings.resolve(path), "."));
        let Builds { workspace, components, options, bounds, import_folders } =
            Builds::new(importer, folder, membership, script);
        let configured_roots: Vec<_> = import_folders.into_iter().chain(configured).collect();
        Search {
            options,
            folder: folder.to_owned(),
            is_script: false,
            is_listed: membership.is_listed,
            workspace,
            components,
            bounds,
            is_stack_script: false,
            configured_roots,
        }
    }

    fn has_the_places_of(&self, other: &Search) -> bool {
        self.workspace_addresses() == other.workspace_addresses()
            && self.components.iter().map(Arc::as_ptr).eq(other.components.iter().map(Arc::as_ptr))
            && self.is_listed == other.is_listed
            && self.configured_roots == other.configured_roots
            && self.bounds == other.bounds
    }

    fn workspace_addresses(&self) -> Option<(*const Package, *const Workspace)> {
        self.workspace.as_ref().map(|(package, project)| (Arc::as_ptr(package), Arc::as_ptr(project)))
    }

    /// Whether a package file names the file, so that its build is known.
    pub fn is_listed(&self) -> bool {
        self.is_listed
    }

    /// The file that an `#include` in `from` names.
    pub fn include(&self, importer: &Importer, from: &Path, name: &str) -> Option<PathBuf> {
        let given = self.components().flat_map(|component| &component.include_folders).chain(&self.configured_roots);
        let folders = from.parent().into_iter().chain([&*self.folder]).chain(given.map(PathBuf::as_path));
        importer.first_file(folders.map(|folder| folder.join(name)))
    }

    fn components(&self) -> impl Iterator<Item = &Component> {
        self.components.iter().map(|component| &**component)
    }

    /// The module that a file, whose own name is `own_module`, imports as `module`.
    pub fn find(
        self: &Arc<Self>,
        importer: &Importer,
        own_module: &str,
        package: Option<&str>,
        module: &str,
    ) -> Option<Found> {
        if module.split('.').any(str::is_empty) || module.contains(std::path::is_separator) {
            return None;
        }
        let implied = if self.is_listed { None } else { Some(implied_root(&self.folder, own_module)) };
        if self.is_script {
            return self.look_up(importer, implied, package, module)?.found();
        }
        let found = importer.ask(ImportedModule {
            search: SearchedPlaces(self.clone()),
            implied_root: implied.map(Path::to_owned),
            package: package.map(str::to_owned),
            module: module.to_owned(),
        })?;
        Option::clone(&found)
    }

    fn look_up(
        &self,
        importer: &Importer,
        implied: Option<&Path>,
        package: Option<&str>,
        module: &str,
    ) -> Option<Sighting> {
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
            if candidates.is_empty() {
                candidates.push((package, module));
            }
        }
        let mut in_libraries = self.in_libraries(importer, Some(&candidates), module, 0);
        if in_libraries.is_none() && !is_closed {
            in_libraries = self.in_libraries(importer, None, module, 0);
        }
        match implied {
            Some(root) if package.is_none() => beside_unseen_folders(importer, root, module, in_libraries),
            _ => in_libraries,
        }
    }

    fn in_own_sources(&self, importer: &Importer, implied: Option<&Path>, module: &str) -> Option<Sighting> {
        let found = implied
            .and_then(|root| in_root(importer, root, module))
            .or_else(|| agreed(self.components().filter_map(|own| in_component(importer, own, module))))
            .or_else(|| self.configured_roots.iter().find_map(|root| in_root(importer, root, module)));
        // A module that is listed and has no source is made by the build.
        if found.is_none() && self.components().any(|own| own.lists(module)) {
            return Some(Sighting::Unknown);
        }
        found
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
        // A package of the project that was not read is still not the installed one of its name.
        let unread = self.workspace.iter().flat_map(|(_, project)| &project.unread);
        candidates.retain(|(name, _)| !unread.clone().any(|(folder, doubt)| is_named(folder, doubt, name)));
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    /// With no candidates given, any library will do.
    fn in_libraries(
        &self,
        importer: &Importer,
        candidates: Option<&[Candidate]>,
        module: &str,
        reexports: usize,
    ) -> Option<Sighting> {
        let workspace = self.workspace.as_ref().map(|(_, workspace)| workspace);
        let in_packages = |packages| self.in_packages(importer, packages, candidates, module, reexports);
        let in_sources = workspace.and_then(|all| in_packages(&all.packages).or_else(|| in_packages(&all.unpacked)));
        if in_sources.is_some() {
            return in_sources;
        }
        let wishes =
            Wishes { bounds: &self.bounds, project: workspace.map(|it| &**it), is_stack_script: self.is_stack_script };
        let mut modules = installed::find(importer, &wishes, candidates, module);
        if modules.is_empty() {
            let in_index = |&(name, module): &Candidate| index::find(name, module, &self.bounds);
            modules = match candidates {
                Some(all) => all.iter().filter_map(in_index).map(Some).collect(),
                None => index::find_anywhere(module, &self.bounds).into_iter().map(Some).collect(),
            };
        }
        match modules.into_iter().collect() {
            Some(modules) => agreement::of(modules).map(|exports| Sighting::Found(Found::Library(exports))),
            None => Some(Sighting::Found(Found::UnreadInterface)),
        }
    }

    fn in_packages(
        &self,
        importer: &Importer,
        packages: &Packages,
        candidates: Option<&[Candidate]>,
        module: &str,
        reexports: usize,
    ) -> Option<Sighting> {
        let libraries = match candidates {
            Some(all) => packages.libraries_named(all.iter().map(|&(name, _)| name)),
            None => packages.libraries(),
        };
        agreed(libraries.into_iter().filter_map(|library| {
            let module = match candidates {
                Some(all) => all.iter().find(|&&(name, _)| Some(name) == library.library.as_deref())?.1,
                None => module,
            };
            match library.reexports.iter().find(|each| each.name == module) {
                Some(reexport) => {
                    self.reexported(importer, library, reexport, reexports + 1).or(Some(Sighting::Unknown))
                }
                None => in_library(importer, library, module),
            }
        }))
    }

    fn reexported(
        &self,
        importer: &Importer,
        library: &Component,
        reexport: &Reexport,
        count: usize,
    ) -> Option<Sighting> {
        let Reexport { package, original, .. } = reexport;
        let is_own = package.is_none() || *package == library.library;
        if is_own && let Some(answer) = in_component(importer, library, original) {
            return Some(answer);
        }
        if count > MOST_REEXPORTS || !library.mixins.is_empty() {
            return None;
        }
        let named = library.dependencies.iter().filter(|name| package.as_ref().is_none_or(|only| only == *name));
        let candidates: Vec<_> = named.map(|name| (name.as_str(), original.as_str())).collect();
        self.in_libraries(importer, Some(&candidates), original, count)
    }
}

/// The build of a file that no package lists may search any folder, and a source there hides a library's module.
fn beside_unseen_folders(
    importer: &Importer,
    root: &Path,
    module: &str,
    in_libraries: Option<Sighting>,
) -> Option<Sighting> {
    let folders = build_files::import_folders(importer, root);
    let in_folders = folders.iter().filter_map(|folder| in_root(importer, folder, module));
    match agreed(in_folders.chain(in_libraries))? {
        Sighting::Found(Found::Library(_)) if namesakes::exists(importer, root, module) => Some(Sighting::Unknown),
        answer => Some(answer),
    }
}

/// Whether a package that could not be read seems to have this name, by its folder or its file.
fn is_named(folder: &Path, doubt: &Doubt, name: &str) -> bool {
    folder.ends_with(name)
        || matches!(doubt, Doubt::UnreadProject { file, .. } if file.file_stem() == Some(name.as_ref()))
}

fn in_library(importer: &Importer, library: &Component, module: &str) -> Option<Sighting> {
    if library.exposed_modules.contains(module) {
        return in_component(importer, library, module).or(Some(Sighting::Unknown));
    }
    let exposes_the_rest = library.holds_all_sources && library.exposed_modules.is_empty();
    if exposes_the_rest && !library.lists(module) { in_component(importer, library, module) } else { None }
}

fn in_component(importer: &Importer, component: &Component, module: &str) -> Option<Sighting> {
    let mut answers = component.source_folders.iter().filter_map(|root| in_root(importer, root, module));
    // Which of two folders counts may depend on the system that builds it.
    if component.has_conditional_folders { agreed(answers) } else { answers.next() }
}

fn in_root(importer: &Importer, root: &Path, module: &str) -> Option<Sighting> {
    let stem = root.join(module.replace('.', MAIN_SEPARATOR_STR));
    let mut suffixes = Vec::new();
    // Few folders have an input of a generator, and one listing saves four tries for each module.
    if !importer.list_named(stem.parent()?, generated::INPUTS).is_empty() {
        if importer.is_file(&stem.with_extension("chs")) {
            return Some(Sighting::Unknown);
        }
        // Cabal builds from such an input, even where a stale output lies beside it.
        suffixes.extend(generated::SUFFIXES);
    }
    suffixes.extend(["hs", "lhs"]);
    let file = suffixes.into_iter().map(|suffix| stem.with_extension(suffix)).find(|file| importer.is_file(file))?;
    Some(Sighting::Found(Found::Source(importer.absolute(&file))))
}

fn agreed(answers: impl Iterator<Item = Sighting>) -> Option<Sighting> {
    answers.reduce(|one, other| match (&one, &other) {
        (Sighting::Found(Found::Source(first)), Sighting::Found(Found::Source(second))) if first == second => one,
        (Sighting::Found(Found::Library(first)), Sighting::Found(Found::Library(second))) => {
            agreement::of(vec![first.clone(), second.clone()])
                .map_or(Sighting::Unknown, |both| Sighting::Found(Found::Library(both)))
        }
        _ => Sighting::Unknown,
    })
}
