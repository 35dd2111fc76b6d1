//! A map whose entries change along a file.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// For each name, its values in the order in which they were set.
pub struct History<T> {
    entries: FxHashMap<Box<str>, SmallVec<[(u32, T); 1]>>,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        History { entries: FxHashMap::default() }
    }
}

impl<T> History<T> {
    /// Gives `name` a value at every offset from `from` on. `from` never decreases between calls.
    pub fn set(&mut self, name: &str, from: u32, value: T) {
        self.entries.entry(name.into()).or_default().push((from, value));
    }

    pub fn get(&self, name: &str, at: u32) -> Option<&T> {
        value_at(self.entries.get(name)?, at)
    }

    /// Every name that has a value at an offset, in no particular order.
    pub fn all(&self, at: u32) -> impl Iterator<Item = (&str, &T)> {
        self.entries.iter().filter_map(move |(name, values)| Some((&**name, value_at(values, at)?)))
    }
}

fn value_at<T>(values: &[(u32, T)], at: u32) -> Option<&T> {
    values[..values.partition_point(|(from, _)| *from <= at)].last().map(|(_, value)| value)
}
