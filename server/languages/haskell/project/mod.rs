//! The package that a file belongs to, and where the modules that it imports are.

mod agreement;
mod cabal;
mod databases;
mod declared;
mod fields;
mod globs;
mod hpack;
mod index;
mod installed;
mod interface;
mod package;
mod search;
mod workspace;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::exports::Exports;
use super::extensions::Extensions;
use crate::engine::Origin;
use crate::files::{Importer, Key, KeyKind, absolute};
use search::Search;

pub static KEYS: [Key; 2] = [
    Key { name: "haskell.source-paths", kind: KeyKind::Texts },
    Key {
        name: "haskell.fixities",
        kind: KeyKind::TableOf("fixity declarations such as \"infixr 5 +++, `op`\"", declared::is_declaration),
    },
];
static SOURCE_PATHS: &Key = &KEYS[0];
static FIXITIES: &Key = &KEYS[1];

#[derive(Clone)]
pub enum Found {
    Source(PathBuf),
    Library(Arc<dyn Exports>),
}

/// What the file's package turns on, before the file's own pragmas.
pub fn extensions(importer: &Importer, file: &Path) -> Extensions {
    Search::of(importer, file).map_or_else(Extensions::default, |search| search.extensions())
}

/// The module that `from`, whose own name is `own_module`, imports as `module`.
pub fn find(importer: &Importer, from: &Path, own_module: &str, package: Option<&str>, module: &str) -> Option<Found> {
    Search::of(importer, from)?.find(importer, from, own_module, package, module)
}

/// What mixfix.toml declares for a module, which holds over what `find` gives.
pub fn declared(importer: &Importer, from: &Path, module: &str) -> Option<Arc<dyn Exports>> {
    declared::exports(&importer.settings_for(from.parent()?), module)
}

/// The file that an `#include` in `from` names.
pub fn include(importer: &Importer, from: &Path, name: &str) -> Option<PathBuf> {
    let search = Search::of(importer, from)?;
    let folders = from.parent().into_iter().chain(search.include_folders());
    folders.map(|folder| absolute(&folder.join(name))).find(|file| importer.is_file(file))
}

fn is_operator(name: &str) -> bool {
    !name.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

fn library_origin(package: &str, module: &str) -> Origin {
    Origin::BuiltIn(format!("{module} in {package}").into())
}
