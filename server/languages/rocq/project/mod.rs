//! Reads the files that a file requires.

mod built_in;
mod dune;
mod installation;
mod load_path;
mod options;
mod outline;
mod requiring;

pub use installation::SETTINGS;
pub use load_path::LoadPath;
pub use requiring::walk_document;

/// The names of the standard library. Rocq 9 takes `Coq` for the first that has a file.
pub const STANDARD_ROOTS: [&str; 3] = ["Stdlib", "Corelib", "Coq"];

/// The origin of the notations that every version has at the same levels.
pub const PRELUDE: &str = "the prelude";
