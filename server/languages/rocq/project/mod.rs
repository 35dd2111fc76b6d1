//! Reads the files that a file requires.

mod built_in;
mod dune;
mod installation;
mod load_path;
mod options;
mod outline;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use installation::SETTINGS;
pub use load_path::LoadPath;

use self::outline::Outline;
use super::names::modules::Library;
use super::names::walk::{Finding, Surroundings, Walk};
use super::version::RENAMED;
use crate::engine::Origin;
use crate::files::{Importer, Query};
use crate::syntax::Item;
use crate::text::{Source, Span};

/// The names of the standard library. Rocq 9 takes `Coq` for the first that has a file.
pub const STANDARD_ROOTS: [&str; 3] = ["Stdlib", "Corelib", "Coq"];

/// The origin of the notations that every version has at the same levels.
pub const PRELUDE: &str = "the prelude";

/// Takes the items of a file that is shown or edited in order, and lends the outcome to `read`.
pub fn walk_document(
    importer: &Importer,
    load_path: &Arc<LoadPath>,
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
    load_path: &Arc<LoadPath>,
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
    load_path: &Arc<LoadPath>,
    asker: &Path,
    from: Option<&str>,
    name: &str,
) -> Option<Arc<Library>> {
    let Some(file) = load_path.find(importer, asker, from, name) else {
        return if load_path.installation.is_none() { built_in::library(importer, from, name) } else { None };
    };
    // A folder that only the asker's project names is built with that project's options.
    let own = LoadPath::of(importer, file.parent()?);
    let load_path = if own.takes_in(&file) { own } else { load_path.clone() };
    if load_path.doubt.is_some() {
        return None;
    }
    importer.ask(LibraryOf { file, load_path })
}

#[derive(PartialEq, Eq, Hash)]
struct LibraryOf {
    file: PathBuf,
    load_path: Arc<LoadPath>,
}

impl Query for LibraryOf {
    type Answer = Library;

    fn work_out(&self, importer: &Importer) -> Option<Library> {
        let outline = Outline::of(importer, &self.file)?;
        Some(walk(importer, &self.load_path, &outline, Purpose::Import, |walk| walk.into_library()))
    }
}
