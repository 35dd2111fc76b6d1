//! The package that a file belongs to, and where the modules that it imports are.

mod index;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::exports::Exports;
use super::extensions::Extensions;
use crate::files::{Importer, Key, absolute};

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
pub fn find(importer: &Importer, from: &Path, own_module: &str, package: Option<&str>, module: &str) -> Option<Found> {
    let root = implied_root(from.parent()?, own_module);
    let stem = root.join(module.replace('.', std::path::MAIN_SEPARATOR_STR));
    let source = importer.memo(&stem, 0, |importer| {
        let mut files = ["hs", "lhs"].into_iter().map(|suffix| absolute(&stem.with_extension(suffix)));
        Some(files.find(|file| importer.is_file(file)))
    });
    let source = Option::clone(&*source?).filter(|_| package.is_none_or(|name| name == "this")).map(Found::Source);
    source.or_else(|| index::find(module, |name| package.is_none_or(|wanted| wanted == name)).map(Found::Library))
}

/// For `A.B.C` in the folder `root/A/B`, `root`. If the name does not fit, the folder itself.
fn implied_root<'f>(folder: &'f Path, module: &str) -> &'f Path {
    let mut qualifiers = module.rsplit('.').skip(1);
    qualifiers.try_fold(folder, |inner, name| inner.parent().filter(|_| inner.ends_with(name))).unwrap_or(folder)
}

fn is_operator(name: &str) -> bool {
    !name.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// What mixfix.toml declares for a module, which holds over what `find` gives.
pub fn declared(_importer: &Importer, _from: &Path, _module: &str) -> Option<Arc<dyn Exports>> {
    None
}

/// The file that an `#include` in `from` names.
pub fn include(_importer: &Importer, _from: &Path, _name: &str) -> Option<PathBuf> {
    None
}
