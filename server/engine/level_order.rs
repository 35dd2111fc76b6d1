//! Levels that have names, and an order that may leave two of them unrelated.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::limits;

/// Stands for the name of a level. It is the same in every file, so that two versions of a table can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LevelName(u64);

impl LevelName {
    pub fn of(name: &str) -> LevelName {
        LevelName(FxBuildHasher.hash_one(name))
    }
}

#[derive(Clone, Debug, Default)]
pub struct LevelOrder {
    /// For each level, all that are looser, each with the offset from which that holds.
    below: FxHashMap<LevelName, FxHashMap<LevelName, u32>>,
    /// The levels that are tighter than all others, each with the offset from which that holds.
    tops: Vec<(LevelName, u32)>,
}

impl LevelOrder {
    pub fn is_empty(&self) -> bool {
        self.below.is_empty()
    }

    pub fn has(&self, level: LevelName) -> bool {
        self.below.contains_key(&level)
    }

    /// False if there are too many levels already.
    pub fn add(&mut self, level: LevelName) -> bool {
        let has_room = self.has(level) || self.below.len() < limits::NAMED_LEVELS;
        if has_room {
            self.below.entry(level).or_default();
        }
        has_room
    }

    /// Makes `high` the tighter one. False if the opposite holds already.
    pub fn put_above(&mut self, high: LevelName, low: LevelName, from: u32) -> bool {
        if high == low || self.is_declared_above(low, high, u32::MAX) {
            return false;
        }
        if self.is_declared_above(high, low, from) {
            return true;
        }
        let mut looser = vec![low];
        looser.extend(self.below.get(&low).into_iter().flat_map(FxHashMap::keys));
        for (level, below) in &mut self.below {
            if *level == high || below.contains_key(&high) {
                for each in &looser {
                    below.entry(*each).or_insert(from);
                }
            }
        }
        true
    }

    pub fn put_above_all(&mut self, high: LevelName, from: u32) {
        if !self.tops.iter().any(|(top, _)| *top == high) {
            self.tops.push((high, from));
        }
    }

    pub fn is_above(&self, high: LevelName, low: LevelName, at: u32) -> bool {
        self.is_declared_above(high, low, at) || self.is_at_the_top(high, at) && !self.is_at_the_top(low, at)
    }

    /// How many levels are looser.
    pub fn height(&self, level: LevelName, at: u32) -> usize {
        self.below.keys().filter(|&&other| self.is_above(level, other, at)).count()
    }

    fn is_declared_above(&self, high: LevelName, low: LevelName, at: u32) -> bool {
        self.below.get(&high).and_then(|below| below.get(&low)).is_some_and(|&from| from <= at)
    }

    fn is_at_the_top(&self, level: LevelName, at: u32) -> bool {
        self.tops.iter().any(|&(top, from)| from <= at && (top == level || self.is_declared_above(level, top, at)))
    }
}
