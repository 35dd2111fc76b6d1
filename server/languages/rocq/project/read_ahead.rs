//! Shares the first wait between two cores. The first file of a process may need a hundred others.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use rustc_hash::FxHashSet;

use super::outline::Outline;
use super::{LoadPath, library, prelude_of, require};
use crate::files::Importer;
use crate::limits;

/// Leaves the imports of a file remembered. This thread reads them from the last. Another outlines
/// them ahead of it, and then reads them from the first.
pub fn read_ahead(importer: &Importer, load_path: &LoadPath, first: &Outline) {
    static IS_FIRST_FILE: AtomicBool = AtomicBool::new(true);
    let is_one_of_several_jobs = rayon::current_thread_index().is_some();
    if !IS_FIRST_FILE.swap(false, Ordering::Relaxed) || is_one_of_several_jobs {
        return;
    }
    let read = |file: &PathBuf| drop(library(importer, load_path, file));
    let from_the_first = || {
        let imports = first.required_files(importer);
        outline_all(importer, imports.clone());
        imports.iter().for_each(read);
    };
    thread::scope(|scope| {
        // If it cannot start, this thread does it all.
        drop(thread::Builder::new().stack_size(limits::STACK_BYTES).spawn_scoped(scope, from_the_first));
        require(importer, load_path, first.source.path(), None, prelude_of(load_path));
        first.required_files(importer).iter().rev().for_each(read);
    });
}

/// With all that they require, the last first.
fn outline_all(importer: &Importer, mut pending: Vec<PathBuf>) {
    let mut seen = FxHashSet::default();
    while let Some(next) = pending.pop() {
        if let Some(outline) = seen.insert(next.clone()).then(|| Outline::of(importer, &next)).flatten() {
            pending.extend(outline.required_files(importer));
        }
    }
}
