//! Takes the commands of a file, once those of the files that it requires have been taken.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::build::Build;
use super::built_in::BuiltInFile;
use super::made_files::{self, MadeFile};
use super::options::Preloaded;
use super::outline::{Outline, RequiredName};
use super::search::{self, Place, Search};
use super::{LoadPath, PRELUDE};
use crate::engine::Origin;
use crate::files::{Importer, Query};
use crate::languages::rocq::names::alternatives::one_of;
use crate::languages::rocq::names::in_force::Purpose;
use crate::languages::rocq::names::modules::{FullName, Library};
use crate::languages::rocq::names::walk::{Finding, Surroundings, Walk};
use crate::languages::rocq::version::{RENAMED, Version};
use crate::syntax::closure::imports_first;
use crate::text::{Source, Span};

/// Takes the sentences of a file that is shown or edited in order, and lends the outcome to `read`.
pub fn walk_document(
    importer: &Importer,
    load_path: &Arc<LoadPath>,
    build: &Arc<Build>,
    outline: Outline,
    read: impl FnOnce(Walk),
) {
    let source = outline.source.clone();
    let document = Linked::new(importer, load_path, build, outline, source.path());
    // From the bottom up, no file has to wait for another, so a chain may have any length.
    for file in imports_first(document.files.clone(), RequiredFile::clone, |file| file.still_needs(importer)) {
        importer.ask(LibraryOf(file));
    }
    document.walk(importer, Purpose::Document, read);
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct RequiredFile {
    place: Place,
    build: Arc<Build>,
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
        let RequiredFile { place, build } = &self.0;
        let (outline, load_path) = match place {
            Place::BuiltIn(file) => {
                let find =
                    |required: &RequiredName| Vec::from_iter(search::from_table(importer, build, file, required));
                return Some(Linked::of_built_in(build, file, find));
            }
            Place::AddOn(file, load_path) => {
                let search = Search { importer, build, asker: Path::new(""), load_path };
                return Some(Linked::of_built_in(build, file, |required| search.find(required)));
            }
            Place::File(path, load_path) => (Outline::of(importer, path)?, load_path),
            Place::Made(made, load_path) => match &**made {
                MadeFile::StandIn(path) => (Outline::of(importer, path)?, load_path),
                MadeFile::Summary { path, root } => {
                    (Outline::of_text(made_files::summary(importer, path, root)?), load_path)
                }
            },
        };
        if made_files::is_filled_with_commands(&outline.source) {
            return None;
        }
        let path = made_files::place_among_sources(outline.source.path());
        Some(Linked::new(importer, load_path, build, outline, &path))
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

/// The outline of a file, with what each of its `Require`s leads to. No other source is read for it, unless it is loaded.
struct Linked {
    outline: Outline,
    build: Arc<Build>,
    name: FullName,
    kind: FileKind,
    prelude: Option<RequiredName>,
    /// What the compiler's options bring in after the prelude.
    preloaded: Vec<Preloaded>,
    /// The files that each name may mean.
    targets: FxHashMap<RequiredName, Vec<RequiredFile>>,
    /// The files among the targets, in order.
    files: Vec<RequiredFile>,
    /// The files that `Load` reads, by their written names.
    loaded: FxHashMap<String, Outline>,
}

#[derive(PartialEq, Eq)]
enum FileKind {
    Source,
    Installed,
    BuiltIn(BuiltInFile),
}

impl Linked {
    fn new(
        importer: &Importer,
        load_path: &Arc<LoadPath>,
        build: &Arc<Build>,
        outline: Outline,
        path: &Path,
    ) -> Linked {
        let name = load_path.name_of(path).unwrap_or_else(|| bare_name(path));
        let kind = if load_path.is_installed { FileKind::Installed } else { FileKind::Source };
        let options = load_path.options.of_file(path);
        let mut linked = Linked::unlinked(outline, build, name, kind);
        if options.has_no_prelude {
            linked.prelude = None;
        }
        linked.preloaded.clone_from(&options.preloaded);
        let search = Search { importer, build, asker: path, load_path };
        let mut pending = linked.outline.loaded_names();
        pending.extend(linked.preloaded.iter().filter_map(Preloaded::loaded_name));
        while let Some(name) = pending.pop() {
            if !linked.loaded.contains_key(&name)
                && let Some(outline) = search.loaded_file(&name).and_then(|file| Outline::of(importer, &file))
            {
                pending.extend(outline.loaded_names());
                linked.loaded.insert(name, outline);
            }
        }
        linked.link(|required| search.find(required));
        linked
    }

    fn of_built_in(build: &Arc<Build>, file: &BuiltInFile, find: impl Fn(&RequiredName) -> Vec<Place>) -> Linked {
        let outline = Outline::of_text(Source::new(file.name, file.text));
        let name = file.name.split('.').map(Box::from).collect();
        let mut linked = Linked::unlinked(outline, build, name, FileKind::BuiltIn(*file));
        linked.link(find);
        linked
    }

    fn unlinked(outline: Outline, build: &Arc<Build>, name: FullName, kind: FileKind) -> Linked {
        let prelude = (!is_in_prelude(&name)).then(|| prelude_of(build));
        let build = build.clone();
        let targets = FxHashMap::default();
        let loaded = FxHashMap::default();
        Linked { outline, build, name, kind, prelude, preloaded: Vec::new(), targets, files: Vec::new(), loaded }
    }

    fn link(&mut self, find: impl Fn(&RequiredName) -> Vec<Place>) {
        let mut names = Vec::from_iter(self.prelude.clone());
        names.extend(self.preloaded.iter().filter_map(Preloaded::required_name));
        names.extend([&self.outline].into_iter().chain(self.loaded.values()).flat_map(Outline::required_names));
        for required in names {
            let places = find(&required).into_iter();
            let files: Vec<_> = places.map(|place| RequiredFile { place, build: self.build.clone() }).collect();
            self.files.extend_from_slice(&files);
            self.targets.insert(required, files);
        }
    }

    fn walk<T>(&self, importer: &Importer, purpose: Purpose, read: impl FnOnce(Walk) -> T) -> T {
        let surroundings = Surroundings {
            name: self.name.clone(),
            version: match self.kind {
                FileKind::BuiltIn(file) => Version::exactly(file.release),
                _ => self.build.version,
            },
            harmless_plugins: &self.build.harmless_plugins,
            require: &|from, name| self.library(importer, from, name),
            loaded: &self.loaded,
            origin: &|span| self.origin(span),
        };
        let mut walk = self.take_commands(Walk::new(&surroundings, purpose), self.prelude.as_ref());
        // An installed file has been compiled. If it clashes with the prelude, it was given `-noinit`.
        let has_clash = walk.findings.iter().any(|(_, finding)| matches!(finding, Finding::Clash(_)));
        if self.kind != FileKind::Source && has_clash {
            walk = self.take_commands(Walk::new(&surroundings, purpose), None);
        }
        read(walk)
    }

    fn origin(&self, span: Span) -> Origin {
        match self.kind {
            FileKind::BuiltIn(_) if is_in_prelude(&self.name) => Origin::BuiltIn(PRELUDE.into()),
            FileKind::BuiltIn(file) => Origin::BuiltIn(file.name.into()),
            _ => Origin::Declared(self.outline.source.site(span)),
        }
    }

    fn take_commands<'w>(&self, mut walk: Walk<'w>, prelude: Option<&RequiredName>) -> Walk<'w> {
        let start = Span::empty_at(self.outline.source.content_start() as u32);
        if let Some(RequiredName { from, name }) = prelude {
            walk.preload(from.as_deref(), name, true, start);
        }
        for preloaded in &self.preloaded {
            match preloaded {
                Preloaded::Library { required, is_imported } => {
                    walk.preload(required.from.as_deref(), &required.name, *is_imported, start);
                }
                Preloaded::Text(name) => walk.load(name, start),
            }
        }
        self.outline.sentences().for_each(|tokens| walk.take(&tokens));
        walk
    }

    fn library(&self, importer: &Importer, from: Option<&str>, name: &str) -> Option<Arc<Library>> {
        let files = self.targets.get(&RequiredName::new(from, name))?;
        one_of(files.iter().map(|file| importer.ask(LibraryOf(file.clone()))).collect::<Option<_>>()?, name)
    }
}

fn bare_name(file: &Path) -> FullName {
    file.file_stem().map(|stem| Box::from(stem.to_string_lossy())).into_iter().collect()
}

fn is_in_prelude(name: &FullName) -> bool {
    matches!(&name[..], [root, folder, _] if matches!(&**root, "Coq" | "Corelib") && &**folder == "Init")
}

fn prelude_of(build: &Build) -> RequiredName {
    let is_renamed = build.version.has(RENAMED) == Some(true);
    RequiredName::new(None, if is_renamed { "Corelib.Init.Prelude" } else { "Coq.Init.Prelude" })
}
