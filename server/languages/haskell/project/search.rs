//! Where one file's imports are looked for, in order.

use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};
use std::sync::Arc;

use super::super::options::Options;
use super::builds::{Builds, Membership, Neighbours};
use super::component::{Component, Package, Reexport};
use super::installed::{self, Candidate, Wishes};
use super::script::Header;
use super::versions::Bounds;
use super::workspace::Workspace;
use super::{Found, HaskellSettings, agreement, build_files, generated, globs, index, namesakes};
use crate::doubt::{Doubt, Known};
use crate::files::{Importer, implied_root};
use crate::syntax::{Fingerprint, fingerprint};
use crate::text::Source;

/// The longest chain of libraries that hand one module on, so that a circle ends.
const MOST_REEXPORTS: usize = 6;

/// Shared by the files of a folder that are in the same components.
pub struct Search {
    pub options: Known<Options>,
    folder: PathBuf,
    /// Equal for folders that search alike, so that they share what was found. A script shares nothing.
    fingerprint: Option<Fingerprint>,
    membership: Membership,
    workspace: Option<(Arc<Package>, Arc<Workspace>)>,
    components: Vec<Arc<Component>>,
    bounds: Arc<Bounds>,
    is_stack_script: bool,
    configured_roots: Vec<PathBuf>,
}

/// What one place has to say of a module.
enum Answer {
    Found(Found),
    /// It is here but cannot be read, or is here twice. A namesake elsewhere must not stand in for it.
    Unknown,
}

impl Search {
    pub fn of(importer: &Importer, source: &Source) -> Arc<Search> {
        let file = if source.path().is_relative() { &importer.absolute(source.path()) } else { source.path() };
        let folder = file.parent().unwrap_or(file);
        let membership = importer.memo(file, 0, |importer| Some(Neighbours::of(importer, folder).membership(file)));
        let membership = membership.unwrap_or_default();
        match Header::of(&source.text()[source.content_start()..]) {
            Some(header) => {
                let search = Search::new(importer, folder, &membership, Some(header.component(importer, file)));
                Arc::new(Search { fingerprint: None, is_stack_script: header.is_for_stack(), ..search })
            }
            None => Search::shared(importer, folder, &membership),
        }
    }

    fn shared(importer: &Importer, folder: &Path, membership: &Membership) -> Arc<Search> {
        let new = |importer: &Importer| Search::new(importer, folder, membership, None);
        let known = importer.memo(folder, fingerprint(membership).into(), |importer| Some(new(importer)));
        known.unwrap_or_else(|| Arc::new(new(importer)))
    }

    fn new(importer: &Importer, folder: &Path, membership: &Membership, script: Option<Known<Component>>) -> Search {
        let settings = importer.settings_for(folder);
        let configured = settings
            .section::<HaskellSettings>()
            .into_iter()
            .flat_map(|own| &own.source_paths)
            .map(|path| globs::resolve(importer, &settings.resolve(path), "."));
        let configured_roots: Vec<_> = configured.collect();
        let Builds { workspace, components, options, bounds } = Builds::new(importer, folder, membership, script);
        let folders = workspace.as_ref().map(|(package, project)| (&package.folder, &project.folder));
        let identities: Vec<_> = components.iter().map(Arc::as_ptr).collect();
        Search {
            options,
            folder: folder.to_owned(),
            fingerprint: Some(fingerprint((folders, identities, membership.is_listed, &configured_roots))),
            membership: membership.clone(),
            workspace,
            components,
            bounds,
            is_stack_script: false,
            configured_roots,
        }
    }

    /// Whether a package file names the file, so that its build is known.
    pub fn is_listed(&self) -> bool {
        self.membership.is_listed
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
    pub fn find(&self, importer: &Importer, own_module: &str, package: Option<&str>, module: &str) -> Option<Found> {
        if module.split('.').any(str::is_empty) || module.contains(std::path::is_separator) {
            return None;
        }
        let implied = (!self.membership.is_listed).then(|| implied_root(&self.folder, own_module));
        let look_up = |search: &Search, importer: &Importer| match search.look_up(importer, implied, package, module) {
            Some(Answer::Found(found)) => Some(found),
            Some(Answer::Unknown) | None => None,
        };
        let Some(own_fingerprint) = self.fingerprint else { return look_up(self, importer) };
        let base = implied.or(self.workspace.as_ref().map(|(package, _)| &*package.folder))?;
        // Kept under the module's name, so that a change to its file concerns only its importers.
        let key = base.join(format!("{module}.import"));
        let found = importer.memo(&key, fingerprint((own_fingerprint, package)).into(), |importer| {
            // Asked for again, so that this result goes stale when the project's files change.
            Some(look_up(&Search::shared(importer, &self.folder, &self.membership), importer))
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
            package.is_some() || self.membership.is_listed && self.components().any(|own| !own.dependencies.is_empty());
        if let Some(package) = package {
            candidates.retain(|(name, _)| *name == package);
            candidates.extend(candidates.is_empty().then_some((package, module)));
        }
        let among_dependencies = self.in_libraries(importer, Some(&candidates), module, 0);
        let in_libraries =
            among_dependencies.or_else(|| (!is_closed).then(|| self.in_libraries(importer, None, module, 0))?);
        match implied {
            Some(root) if package.is_none() => beside_unseen_folders(importer, root, module, in_libraries),
            _ => in_libraries,
        }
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
    ) -> Option<Answer> {
        let workspace = self.workspace.as_ref().map(|(_, workspace)| workspace);
        let in_packages = |packages: &[Arc<Package>]| {
            let components = packages.iter().flat_map(|package| &package.components);
            agreed(components.filter_map(|component| {
                let name = component.library.as_ref()?;
                let original = |all: &[Candidate<'_>]| all.iter().position(|(each, _)| each == name);
                let module = candidates.map_or(Some(module), |all| Some(all[original(all)?].1))?;
                match component.reexports.iter().find(|each| each.name == module) {
                    Some(reexport) => {
                        self.reexported(importer, component, reexport, reexports + 1).or(Some(Answer::Unknown))
                    }
                    None => in_library(importer, component, module),
                }
            }))
        };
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
            Some(modules) => agreement::of(modules).map(|exports| Answer::Found(Found::Library(exports))),
            None => Some(Answer::Found(Found::UnreadInterface)),
        }
    }

    fn reexported(
        &self,
        importer: &Importer,
        library: &Component,
        reexport: &Reexport,
        count: usize,
    ) -> Option<Answer> {
        let Reexport { package, original, .. } = reexport;
        let is_own = package.is_none() || *package == library.library;
        let in_dependencies = || {
            let named = library.dependencies.iter().filter(|name| package.as_ref().is_none_or(|only| only == *name));
            let candidates: Vec<_> = named.map(|name| (name.as_str(), original.as_str())).collect();
            let is_followed = count <= MOST_REEXPORTS && library.mixins.is_empty();
            is_followed.then(|| self.in_libraries(importer, Some(&candidates), original, count))?
        };
        is_own.then(|| in_component(importer, library, original)).flatten().or_else(in_dependencies)
    }
}

/// The build of a file that no package lists may search any folder, and a source there hides a library's module.
fn beside_unseen_folders(
    importer: &Importer,
    root: &Path,
    module: &str,
    in_libraries: Option<Answer>,
) -> Option<Answer> {
    let folders = build_files::import_folders(importer, root);
    let in_folders = folders.iter().filter_map(|folder| in_root(importer, folder, module));
    match agreed(in_folders.chain(in_libraries))? {
        Answer::Found(Found::Library(_)) if namesakes::exists(importer, root, module) => Some(Answer::Unknown),
        answer => Some(answer),
    }
}

/// Whether a package that could not be read seems to have this name, by its folder or its file.
fn is_named(folder: &Path, doubt: &Doubt, name: &str) -> bool {
    folder.ends_with(name)
        || matches!(doubt, Doubt::UnreadProject { file, .. } if file.file_stem() == Some(name.as_ref()))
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
    if importer.is_file(&stem.with_extension("chs")) {
        return Some(Answer::Unknown);
    }
    // Cabal builds from the input of a generator, even where a stale output lies beside it.
    let files = generated::SUFFIXES.into_iter().chain(["hs", "lhs"]).map(|suffix| stem.with_extension(suffix));
    importer.first_file(files.filter(|file| importer.is_file(file))).map(|file| Answer::Found(Found::Source(file)))
}

fn agreed(answers: impl Iterator<Item = Answer>) -> Option<Answer> {
    answers.reduce(|one, other| match (&one, &other) {
        (Answer::Found(Found::Source(first)), Answer::Found(Found::Source(second))) if first == second => one,
        (Answer::Found(Found::Library(first)), Answer::Found(Found::Library(second))) => {
            agreement::of(vec![first.clone(), second.clone()])
                .map_or(Answer::Unknown, |both| Answer::Found(Found::Library(both)))
        }
        _ => Answer::Unknown,
    })
}
