//! Finds the lines that have left one file and turned up in another.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::text::{Source, filled_lines};

/// A line that more files have lost than this, such as `where`, does not tell where it came from.
const COMMON: usize = 8;

/// A file today, and at the revision if it was there.
#[derive(Clone)]
pub struct Change {
    pub old: Option<Arc<Source>>,
    pub new: Arc<Source>,
}

pub struct MovedLines<'s> {
    old_files: Vec<&'s Arc<Source>>,
    /// For each line without its indent, the numbers of the old files that have lost it.
    lost: FxHashMap<&'s str, Vec<usize>>,
}

fn lines_of(source: Option<&Arc<Source>>) -> FxHashSet<&str> {
    source.into_iter().flat_map(|source| filled_lines(source.text())).map(str::trim).collect()
}

impl<'s> MovedLines<'s> {
    pub fn new(changes: &'s [Change], deleted: &'s [Arc<Source>]) -> MovedLines<'s> {
        let changed = changes.iter().filter_map(|change| Some((change.old.as_ref()?, Some(&change.new))));
        let is_renamed =
            |old: &Arc<Source>| changes.iter().flat_map(|change| &change.old).any(|it| Arc::ptr_eq(it, old));
        let gone = deleted.iter().filter(|old| !is_renamed(old)).map(|old| (old, None));
        let mut moved = MovedLines { old_files: Vec::new(), lost: FxHashMap::default() };
        for (number, (old, new)) in changed.chain(gone).enumerate() {
            moved.old_files.push(old);
            for line in lines_of(Some(old)).difference(&lines_of(new)).filter(|line| !line.is_empty()) {
                moved.lost.entry(line).or_default().push(number);
            }
        }
        moved
    }

    /// The old files that one has taken lines from, each with where those lines are now, counted from 0.
    pub fn origins(&self, change: &Change) -> Vec<(&'s Arc<Source>, FxHashSet<usize>)> {
        let had = lines_of(change.old.as_ref());
        let lines = (0..).map_while(|number| Some((number, change.new.text()[change.new.line(number)?].trim())));
        let mut origins = BTreeMap::<usize, FxHashSet<usize>>::new();
        for (number, line) in lines.filter(|(_, line)| !had.contains(line)) {
            for &file in self.lost.get(line).filter(|files| files.len() <= COMMON).into_iter().flatten() {
                origins.entry(file).or_default().insert(number);
            }
        }
        origins.into_iter().map(|(file, lines)| (self.old_files[file], lines)).collect()
    }
}
