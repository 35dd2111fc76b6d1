//! Reads the files that a file requires.

mod build;
mod built_in;
mod dune;
mod installation;
mod load_path;
mod loaders;
mod made_files;
mod makefile;
mod named_version;
mod neighbours;
mod options;
mod outline;
mod project_file;
mod requiring;
mod root;
mod search;
mod settings;

pub use build::Build;
pub use load_path::LoadPath;
pub use loaders::doubt_if_loaded;
pub use outline::Outline;
pub use requiring::walk_document;
pub use settings::SETTINGS;

/// The names of the standard library. Rocq 9 takes `Coq` for the first that has a file.
pub const STANDARD_ROOTS: [&str; 3] = ["Stdlib", "Corelib", "Coq"];

/// The origin of the notations that every version has at the same levels.
pub const PRELUDE: &str = "the prelude";
