//! A map whose entries change along a file.

use rustc_hash::FxHashMap;

use crate::text::{Extent, Timeline};

/// A timeline for each name.
pub struct History<T> {
    timelines: FxHashMap<Box<str>, Timeline<T>>,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        History { timelines: FxHashMap::default() }
    }
}

impl<T> History<T> {
    /// Gives `name` a value at every offset from `from` on.
    pub fn set(&mut self, name: &str, from: u32, value: T) {
        self.timelines.entry(name.into()).or_default().add(Extent::from(from), value);
    }

    pub fn get(&self, name: &str, at: u32) -> Option<&T> {
        self.timelines.get(name)?.at(at)
    }

    /// Every name that has a value at an offset, in no particular order.
    pub fn all(&self, at: u32) -> impl Iterator<Item = (&str, &T)> {
        self.timelines.iter().filter_map(move |(name, timeline)| Some((&**name, timeline.at(at)?)))
    }
}
