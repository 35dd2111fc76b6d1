//! Takes the commands of a file, once those of the files that it requires have been taken.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::outline::{Outline, RequiredName};
use super::{LoadPath, built_in};
use crate::engine::Origin;
use crate::files::{Importer, Query};
use crate::languages::rocq::names::in_force::Purpose;
use crate::languages::rocq::names::modules::{FullName, Library};
use crate::languages::rocq::names::walk::{Finding, Surroundings, Walk};
use crate::languages::rocq::version::RENAMED;
use crate::syntax::Item;
use crate::syntax::closure::imports_first;
use crate::text::{Source, Span};

/// Takes the items of a file that is shown or edited in order, and lends the outcome to `read`.
pub fn walk_document(
    importer: &Importer,
    load_path: &Arc<LoadPath>,
    source: &Arc<Source>,
    items: &[Item],
    read: impl FnOnce(Walk),
) {
    let document = Linked::new(importer, load_path, Outline::new(source, items));
    // From the bottom up, no file has to wait for another, so a chain may have any length.
    for file in imports_first(document.files.clone(), RequiredFile::clone, |file| file.still_needs(importer)) {
        importer.ask(LibraryOf(file));
    }
    document.walk(importer, Purpose::Document, read);
}

/// A file, with the load path under which it is compiled.
#[derive(Clone, PartialEq, Eq, Hash)]
struct RequiredFile {
    path: Arc<PathBuf>,
    load_path: Arc<LoadPath>,
}

impl RequiredFile {
    /// The files that it requires. There are none to go through if its library is ready.
    fn still_needs(&self, importer: &Importer) -> Vec<RequiredFile> {
        if importer.has_answer(LibraryOf(self.clone())) {
            return Vec::new();
        }
        importer.ask(LinksOf(self.clone())).map(|linked| linked.files.clone()).unwrap_or_default()
    }
}

#[derive(PartialEq, Eq, Hash)]
struct LinksOf(RequiredFile);

impl Query for LinksOf {
    type Answer = Linked;

    fn work_out(&self, importer: &Importer) -> Option<Linked> {
        Some(Linked::new(importer, &self.0.load_path, Outline::of(importer, &self.0.path)?))
    }
}

#[derive(PartialEq, Eq, Hash)]
struct LibraryOf(RequiredFile);

impl Query for LibraryOf {
    type Answer = Library;

    fn work_out(&self, importer: &Importer) -> Option<Library> {
        let linked = importer.ask(LinksOf(self.0.clone()))?;
        Some(linked.walk(importer, Purpose::Import, |walk| walk.into_library()))
    }
}

/// The outline of a file, with what each of its `Require`s leads to. No other source is read for it.
struct Linked {
    outline: Outline,
    load_path: Arc<LoadPath>,
    name: FullName,
    prelude: Option<RequiredName>,
    /// What the compiler's options import after the prelude.
    preloaded: Vec<RequiredName>,
    targets: FxHashMap<RequiredName, Target>,
    /// The files among the targets, in order.
    files: Vec<RequiredFile>,
}

enum Target {
    File(RequiredFile),
    /// No Rocq is installed, so the built-in table may have it.
    BuiltIn,
    Unknown,
}

impl Linked {
    fn new(importer: &Importer, load_path: &Arc<LoadPath>, outline: Outline) -> Linked {
        let path = outline.source.path();
        let name = load_path.name_of(path).unwrap_or_else(|| bare_name(path));
        let options = load_path.options.of_file(path);
        let has_prelude = !is_in_prelude(&name) && !options.has_no_prelude;
        let prelude = has_prelude.then(|| prelude_of(load_path));
        let preloaded: Vec<_> =
            options.preloaded.iter().map(|(from, name)| RequiredName::new(from.as_deref(), name)).collect();
        let mut targets = FxHashMap::default();
        let mut files = Vec::new();
        for required in prelude.iter().chain(&preloaded).cloned().chain(outline.required_names()) {
            let target = find(importer, load_path, path, &required);
            if let Target::File(file) = &target {
                files.push(file.clone());
            }
            targets.insert(required, target);
        }
        Linked { outline, load_path: load_path.clone(), name, prelude, preloaded, targets, files }
    }

    fn walk<T>(&self, importer: &Importer, purpose: Purpose, read: impl FnOnce(Walk) -> T) -> T {
        let surroundings = Surroundings {
            name: self.name.clone(),
            version: self.load_path.version,
            require: &|from, name| self.library(importer, from, name),
            origin: &|span| Origin::Declared(self.outline.source.site(span)),
        };
        let mut walk = self.take_commands(Walk::new(&surroundings, purpose), self.prelude.as_ref());
        // An installed file has been compiled. If it clashes with the prelude, it was given `-noinit`.
        let has_clash = walk.findings.iter().any(|(_, finding)| matches!(finding, Finding::Clash(_)));
        if self.load_path.is_installed && has_clash {
            walk = self.take_commands(Walk::new(&surroundings, purpose), None);
        }
        read(walk)
    }

    fn take_commands<'w>(&self, mut walk: Walk<'w>, prelude: Option<&RequiredName>) -> Walk<'w> {
        let start = Span::empty_at(self.outline.source.content_start() as u32);
        for RequiredName { from, name } in prelude.into_iter().chain(&self.preloaded) {
            walk.preload(from.as_deref(), name, start);
        }
        self.outline.sentences().for_each(|tokens| walk.take(&tokens));
        walk
    }

    fn library(&self, importer: &Importer, from: Option<&str>, name: &str) -> Option<Arc<Library>> {
        match self.targets.get(&RequiredName::new(from, name))? {
            Target::File(file) => importer.ask(LibraryOf(file.clone())),
            Target::BuiltIn => built_in::library(importer, from, name),
            Target::Unknown => None,
        }
    }
}

fn find(importer: &Importer, load_path: &Arc<LoadPath>, asker: &Path, required: &RequiredName) -> Target {
    let Some(path) = load_path.find(importer, asker, required.from.as_deref(), &required.name) else {
        return if load_path.installation.is_none() { Target::BuiltIn } else { Target::Unknown };
    };
    let Some(folder) = path.parent() else { return Target::Unknown };
    // A folder that only the asker's project names is built with that project's options.
    let own = LoadPath::of(importer, folder);
    let load_path = if own.takes_in(&path) { own } else { load_path.clone() };
    if load_path.doubt.is_some() {
        return Target::Unknown;
    }
    Target::File(RequiredFile { path: Arc::new(path), load_path })
}

fn bare_name(file: &Path) -> FullName {
    file.file_stem().map(|stem| Box::from(stem.to_string_lossy())).into_iter().collect()
}

fn is_in_prelude(name: &FullName) -> bool {
    matches!(&name[..], [root, folder, _] if matches!(&**root, "Coq" | "Corelib") && &**folder == "Init")
}

fn prelude_of(load_path: &LoadPath) -> RequiredName {
    let is_renamed = load_path.version.has(RENAMED) == Some(true);
    RequiredName::new(None, if is_renamed { "Corelib.Init.Prelude" } else { "Coq.Init.Prelude" })
}
