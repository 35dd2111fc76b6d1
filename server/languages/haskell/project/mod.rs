//! The package that a file belongs to, and where the modules that it imports are.

mod agreement;
mod archive;
mod build_files;
mod builds;
mod cabal;
mod changes;
mod component;
mod databases;
mod declared;
mod fields;
mod generated;
mod globs;
mod hpack;
mod index;
mod installed;
mod interface;
mod namesakes;
mod package;
mod packages;
mod plan;
mod script;
mod search;
mod tool_folders;
mod versions;
mod workspace;
mod yaml;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::exports::Exports;
use crate::doubt::{Doubt, Known};
use crate::engine::Origin;
use crate::files::{Importer, Lists, Section, checked_text};
use crate::text::Source;
pub use declared::exports as declared;
pub use generated::{haskell_part, is_generator_input};
pub use interface::READ_VERSIONS;
pub use script::Header as ScriptHeader;
pub use search::Search;

pub const SETTINGS: Section = Section::of::<HaskellSettings>("haskell");

/// Settings for Haskell.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct HaskellSettings {
    /// More folders that hold modules.
    source_paths: Vec<String>,
    /// For each folder, the options that GHC gets for the files there that no package lists, such as "-XCPP -DN=4 -isrc".
    options: Lists,
    /// The modules of GHC plugins that leave expressions as they are written.
    harmless_plugins: Vec<String>,
    /// For each module, declarations such as "infixr 5 +++, `op`". They hold over those found in any other way.
    #[schemars(extend("errorMessage" = "fixity declarations such as \"infixr 5 +++, `op`\""))]
    fixities: Lists<Declaration>,
}

checked_text!(Declaration, declared::is_declaration, r"^\s*infix[lr]?\s+\S");

#[derive(Clone)]
pub enum Found {
    Source(PathBuf),
    Library(Arc<dyn Exports>),
    /// It is installed, in a format that is not known.
    UnreadInterface,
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
