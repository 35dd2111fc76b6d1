//! The `.v` files that only a build makes.

use std::path::{Path, PathBuf};

use super::dune;
use super::root::{Root, sources_under};
use crate::files::Importer;
use crate::text::Source;

/// `configure` fills in names in the first, and CompCert's preprocessor rewrites functions in the second.
pub const TEMPLATE_SUFFIXES: [&str; 2] = [".v.in", ".vp"];

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum MadeFile {
    /// The copy that dune has made, or a template with the same declarations.
    StandIn(PathBuf),
    /// A script would write a `Require Export` for each other file of its folder into this one.
    Summary { path: PathBuf, root: Root },
}

pub fn find(importer: &Importer, root: &Root, whole: &[&str]) -> Option<MadeFile> {
    let path = root.path_of(whole)?;
    let built = path.ancestors().filter_map(|top| Some(top.join("_build/default").join(path.strip_prefix(top).ok()?)));
    let templates = TEMPLATE_SUFFIXES.iter().map(|suffix| path.with_extension(&suffix[1..]));
    if let Some(stand_in) = importer.first_file(built.skip(1).chain(templates)) {
        return Some(MadeFile::StandIn(stand_in));
    }
    let writes_exports = |script: PathBuf| {
        importer.source_unasked(&importer.absolute(&script)).is_some_and(|it| it.text().contains("\"Require Export "))
    };
    let is_summary = dune::script_over_folder(importer, &path).is_some_and(writes_exports);
    is_summary.then(|| MadeFile::Summary { path, root: root.clone() })
}

/// A line that starts with a placeholder may become any command.
pub fn is_filled_with_commands(source: &Source) -> bool {
    let is_template = source.path().extension().is_some_and(|suffix| suffix == "in");
    is_template && source.text().lines().any(|line| line.starts_with(['@', '%', '$']))
}

pub fn summary(importer: &Importer, path: &Path, root: &Root) -> Option<Source> {
    let sources = sources_under(importer, path.parent()?);
    let names = sources.values().flatten().filter_map(|file| root.name_of(file));
    let mut lines: Vec<_> = names.map(|name| format!("Require Export {}.\n", name.join("."))).collect();
    lines.sort();
    Some(Source::new(path, lines.concat()))
}

/// Where a file under `_build/default` would be if it were a source. Any other file stays where it is.
pub fn place_among_sources(path: &Path) -> PathBuf {
    let build = path.ancestors().find(|above| above.ends_with("_build/default"));
    let moved = build.and_then(|build| Some(build.parent()?.parent()?.join(path.strip_prefix(build).ok()?)));
    moved.unwrap_or_else(|| path.to_owned())
}
