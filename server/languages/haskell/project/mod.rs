//! The package that a file belongs to, and where the modules that it imports are.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::exports::Exports;
use super::extensions::Extensions;
use crate::files::{Importer, Key};

pub static KEYS: [Key; 0] = [];

pub enum Found {
    Source(PathBuf),
    Library(Arc<dyn Exports>),
}

/// What the file's package turns on, before the file's own pragmas.
pub fn extensions(_importer: &Importer, _file: &Path) -> Extensions {
    Extensions::default()
}

/// The module that `from`, whose own name is `own_module`, imports as `module`.
pub fn find(
    _importer: &Importer,
    _from: &Path,
    _own_module: &str,
    _package: Option<&str>,
    _module: &str,
) -> Option<Found> {
    None
}

/// What mixfix.toml declares for a module, which holds over what `find` gives.
pub fn declared(_importer: &Importer, _from: &Path, _module: &str) -> Option<Arc<dyn Exports>> {
    None
}

/// The file that an `#include` in `from` names.
pub fn include(_importer: &Importer, _from: &Path, _name: &str) -> Option<PathBuf> {
    None
}
