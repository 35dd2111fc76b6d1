//! Reads the files that a file requires.

mod dune;
mod installation;
mod load_path;
mod options;
mod outline;

use std::path::Path;
use std::sync::{Arc, LazyLock};

pub use installation::SETTINGS;
pub use load_path::LoadPath;

use self::outline::Outline;
use super::Rocq;
use super::names::modules::{FullName, Library};
use super::names::walk::{Finding, Surroundings, Walk};
use super::version::{OF_BUILT_IN_TABLE, RENAMED};
use crate::engine::Origin;
use crate::files::Importer;
use crate::syntax::{Item, State, split};
use crate::text::{Source, Span};

/// The names of the standard library. Rocq 9 takes `Coq` for the first that has a file.
pub const STANDARD_ROOTS: [&str; 3] = ["Stdlib", "Corelib", "Coq"];

/// The origin of the notations that every version has at the same levels.
pub const PRELUDE: &str = "the prelude";

/// For the prelude and ssreflect, each file's name and its declarations. They stand in for an installed Rocq.
static BUILT_IN: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    let files = include_str!("builtin.txt").split("\n\n");
    files.filter_map(|file| file.strip_prefix("(* Coq.")?.split_once(" *)")).collect()
});

/// Takes the items of a file that is shown or edited in order, and lends the outcome to `read`.
pub fn walk_document(
    importer: &Importer,
    load_path: &LoadPath,
    source: &Arc<Source>,
    items: &[Item],
    read: impl FnOnce(Walk),
) {
    let outline = Outline::new(source, items);
    walk(importer, load_path, &outline, Purpose::Document, read);
}

/// What a file is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Document,
    Import,
}

fn walk<T>(
    importer: &Importer,
    load_path: &LoadPath,
    outline: &Outline,
    purpose: Purpose,
    read: impl FnOnce(Walk) -> T,
) -> T {
    let source = &outline.source;
    let stem = || source.path().file_stem().map(|stem| Box::from(stem.to_string_lossy())).into_iter().collect();
    let name = load_path.name_of(source.path()).unwrap_or_else(stem);
    let is_prelude =
        matches!(&name[..], [root, folder, _] if matches!(&**root, "Coq" | "Corelib") && &**folder == "Init");
    let surroundings = Surroundings {
        name,
        version: load_path.version,
        require: &|from, name| require(importer, load_path, source.path(), from, name),
        origin: &|span| Origin::Declared(source.site(span)),
    };
    let options = load_path.options.of_file(source.path());
    let walk_with = |has_prelude: bool| {
        let (mut walk, start) = (Walk::new(&surroundings), Span::empty_at(source.content_start() as u32));
        if purpose == Purpose::Import {
            walk.in_force.want_only(outline.quoted_words());
        }
        if has_prelude {
            walk.preload(None, prelude_of(load_path), start);
        }
        options.preloaded.iter().for_each(|(from, name)| walk.preload(from.as_deref(), name, start));
        outline.sentences().for_each(|tokens| walk.take(&tokens));
        walk
    };
    let walk = walk_with(!is_prelude && !options.has_no_prelude);
    // An installed file has been compiled. If it clashes with the prelude, it was given `-noinit`.
    let has_clash = walk.findings.iter().any(|(_, finding)| matches!(finding, Finding::Clash(_)));
    read(if load_path.is_installed && has_clash { walk_with(false) } else { walk })
}

fn prelude_of(load_path: &LoadPath) -> &'static str {
    if load_path.version.has(RENAMED) == Some(true) { "Corelib.Init.Prelude" } else { "Coq.Init.Prelude" }
}

fn require(
    importer: &Importer,
    load_path: &LoadPath,
    asker: &Path,
    from: Option<&str>,
    name: &str,
) -> Option<Arc<Library>> {
    let Some(file) = load_path.find(importer, asker, from, name) else {
        return built_in(importer, from, name).filter(|_| load_path.installation.is_none());
    };
    library(importer, load_path, &file)
}

/// `load_path` is that of the file that requires it.
fn library(importer: &Importer, load_path: &LoadPath, file: &Path) -> Option<Arc<Library>> {
    // A folder that only the asker's project names is built with that project's options.
    let own = LoadPath::of(importer, file.parent()?);
    let used = if own.takes_in(file) { &*own } else { load_path };
    used.doubt.is_none().then_some(())?;
    importer.memo(file, used.fingerprint.into(), |importer| {
        let outline = Outline::of(importer, file)?;
        // Asked for again, so that this result goes stale when the project's files change.
        let load_path = LoadPath::of(importer, &used.folder);
        Some(walk(importer, &load_path, &outline, Purpose::Import, |walk| walk.into_library()))
    })
}

fn built_in(importer: &Importer, from: Option<&str>, name: &str) -> Option<Arc<Library>> {
    let (from, name): (Vec<_>, Vec<_>) =
        (from.iter().flat_map(|root| root.split('.')).collect(), name.split('.').collect());
    let fits = |(own, _): &&(&str, &str)| {
        let mut wholes =
            STANDARD_ROOTS.iter().map(|root| [*root].into_iter().chain(own.split('.')).collect::<Vec<_>>());
        wholes.any(|whole| whole.strip_prefix(&from[..]).is_some_and(|rest| rest.ends_with(&name)))
    };
    let &(own, text) = BUILT_IN.iter().find(fits)?;
    importer.memo(Path::new(own), 0, |importer| {
        let is_prelude = own.starts_with("Init.");
        let surroundings = Surroundings {
            name: ["Coq"].into_iter().chain(own.split('.')).map(Box::from).collect::<FullName>(),
            version: OF_BUILT_IN_TABLE,
            require: &|from, name| built_in(importer, from, name),
            origin: &|_| Origin::BuiltIn(if is_prelude { PRELUDE.into() } else { format!("Coq.{own}").into() }),
        };
        let mut walk = Walk::new(&surroundings);
        if !is_prelude {
            walk.preload(None, "Coq.Init.Prelude", Span::default());
        }
        let source = Arc::new(Source::new(own, text));
        Outline::new(&source, &split(&Rocq, &source, State::default()))
            .sentences()
            .for_each(|tokens| walk.take(&tokens));
        Some(walk.into_library())
    })
}
