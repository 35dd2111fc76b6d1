//! The options that a Makefile or the like may hand to GHC, for a file that no package lists.
//!
//! Such a file is a program, so its words are only searched, and what is found may or may not hold.

use std::path::Path;
use std::sync::Arc;

use crate::files::Importer;

const NAMES: [&str; 10] = [
    "Makefile",
    "makefile",
    "GNUmakefile",
    "justfile",
    "Justfile",
    "build.sh",
    "BUILD",
    "BUILD.bazel",
    ".ghci",
    "hie.yaml",
];

/// Those of a folder and of the folders above it, as far as the root of its repository.
pub fn flags(importer: &Importer, folder: &Path) -> Arc<Vec<String>> {
    let found = importer.memo(folder, 0, |importer| {
        let listing = importer.list(folder);
        let is_build_file = |path: &Path| {
            NAMES.iter().any(|name| path.ends_with(name)) || path.extension().is_some_and(|suffix| suffix == "mk")
        };
        let mut found = Vec::new();
        for source in listing.iter().filter(|path| is_build_file(path)).filter_map(|path| importer.source(path)) {
            found.extend(flags_in(source.text()).map(str::to_owned));
        }
        if let Some(parent) = folder.parent().filter(|_| !listing.iter().any(|path| path.ends_with(".git"))) {
            found.extend(flags(importer, parent).iter().cloned());
        }
        Some(Flags(Arc::new(found)))
    });
    found.map_or_else(Arc::default, |found| found.0.clone())
}

/// Results are remembered by their type.
struct Flags(Arc<Vec<String>>);

/// The words of a text that are options of GHC and bear on reading, with the arguments of those that take one.
pub fn flags_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| c.is_whitespace() || "\"',=[]".contains(c)).filter(|word| !word.is_empty());
    let mut wants_argument = false;
    words.filter(move |word| {
        let takes_argument = ["-D", "-pgmF", "-pgmL", "-fplugin"].contains(word);
        let is_flag =
            ["-X", "-D", "-optP-D", "-cpp", "-fglasgow-exts", "-pgmF", "-pgmL"].iter().any(|it| word.starts_with(it));
        std::mem::replace(&mut wants_argument, takes_argument) || takes_argument || is_flag
    })
}
