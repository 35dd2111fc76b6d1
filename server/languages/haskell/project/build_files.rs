//! The options that a Makefile or the like may hand to GHC, for a file that no package lists.
//!
//! Such a file is a program, so its words are only searched, and what is found may or may not hold.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::globs;
use crate::files::{Importer, NamePatterns, Query};

const NAMES: NamePatterns = &[
    "*.mk",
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

/// What the build files of a folder and of the folders above it say, as far as the root of its repository.
#[derive(Default)]
struct Hints {
    flags: Vec<String>,
    import_folders: Vec<PathBuf>,
}

pub fn flags(importer: &Importer, folder: &Path) -> Vec<String> {
    hints(importer, folder).flags.clone()
}

/// The folders that `-i` options name.
pub fn import_folders(importer: &Importer, folder: &Path) -> Vec<PathBuf> {
    hints(importer, folder).import_folders.clone()
}

fn hints(importer: &Importer, folder: &Path) -> Arc<Hints> {
    importer.ask(HintsFor(folder.to_owned())).unwrap_or_default()
}

#[derive(PartialEq, Eq, Hash)]
struct HintsFor(PathBuf);

impl Query for HintsFor {
    type Answer = Hints;

    fn work_out(&self, importer: &Importer) -> Option<Hints> {
        let HintsFor(folder) = self;
        let listing = importer.list_named(folder, NAMES);
        let mut found = Hints::default();
        for source in listing.iter().filter_map(|path| importer.source(path)) {
            found.flags.extend(flags_in(source.text()).map(str::to_owned));
            for path in import_folders_in(source.text()) {
                found.import_folders.push(globs::resolve(importer, folder, path));
            }
        }
        if !importer.is_repository(folder)
            && let Some(parent) = folder.parent()
        {
            let above = hints(importer, parent);
            found.flags.extend_from_slice(&above.flags);
            found.import_folders.extend_from_slice(&above.import_folders);
        }
        Some(found)
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || "\"',=[]".contains(c)).filter(|word| !word.is_empty())
}

/// `lib` and `src`, for `-ilib:src`. An option of another program, such as `sed -i.bak`, names no folder that exists.
fn import_folders_in(text: &str) -> impl Iterator<Item = &str> {
    let lists = words(text).filter_map(|word| word.strip_prefix("-i"));
    lists.flat_map(|list| list.split(':')).filter(|path| !path.is_empty())
}

/// The words of a text that are options of GHC and bear on reading, with the arguments of those that take one.
pub fn flags_in(text: &str) -> impl Iterator<Item = &str> {
    let mut wants_argument = false;
    words(text).filter(move |word| {
        let takes_argument = ["-D", "-pgmF", "-pgmL", "-fplugin"].contains(word);
        let is_flag =
            ["-X", "-D", "-optP-D", "-cpp", "-fglasgow-exts", "-pgmF", "-pgmL"].iter().any(|it| word.starts_with(it));
        std::mem::replace(&mut wants_argument, takes_argument) || takes_argument || is_flag
    })
}
