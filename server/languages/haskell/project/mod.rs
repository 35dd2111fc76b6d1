//! The package that a file belongs to, and where the modules that it imports are.

mod agreement;
mod build_files;
mod builds;
mod cabal;
mod changes;
mod component;
mod databases;
mod declared;
mod fields;
mod globs;
mod hpack;
mod index;
mod installed;
mod interface;
mod package;
mod script;
mod search;
mod tool_folders;
mod versions;
mod workspace;
mod yaml;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::exports::Exports;
use crate::doubt::{Doubt, Known};
use crate::engine::Origin;
use crate::files::{Importer, Key, KeyKind};
use crate::text::Source;
pub use script::Header as ScriptHeader;
pub use search::Search;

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

/// What mixfix.toml declares for a module, which holds over what `find` gives.
pub fn declared(importer: &Importer, from: &Path, module: &str) -> Option<Arc<dyn Exports>> {
    declared::exports(&importer.settings_for(from.parent()?), module)
}

fn unread(file: &Path, cause: impl Into<Cow<'static, str>>) -> Doubt {
    Doubt::UnreadProject { file: file.to_owned(), cause: cause.into() }
}

/// A file that the build depends on.
fn text_of(importer: &Importer, file: &Path) -> Known<Arc<Source>> {
    importer.source(file).ok_or_else(|| unread(file, "it is missing or cannot be opened"))
}

fn is_operator(name: &str) -> bool {
    !name.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

fn library_origin(package: &str, module: &str) -> Origin {
    Origin::BuiltIn(format!("{module} in {package}").into())
}
