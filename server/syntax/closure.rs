//! Joins the closure of a file's imports: each file once, in the order of the imports.
//!
//! The time is linear in the size of the closure. Nothing recurses, so a chain may have any length, and a cycle ends
//! where it meets a file for the second time.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// Gives the steps of a file in order. The caller enters each import that it meets, whose steps then come next.
pub struct Join<Key, Steps> {
    entered: FxHashSet<Key>,
    /// The files that are under way, the innermost last.
    open: Vec<Steps>,
}

impl<Key, Steps> Default for Join<Key, Steps> {
    fn default() -> Self {
        Join { entered: FxHashSet::default(), open: Vec::new() }
    }
}

impl<Key: Hash + Eq, Steps: Iterator> Join<Key, Steps> {
    /// Does nothing if the file was entered before. `read` gives `None` for a file with no steps to take.
    pub fn enter(&mut self, file: Key, read: impl FnOnce() -> Option<Steps>) {
        if self.entered.insert(file) {
            self.open.extend(read());
        }
    }

    pub fn next_step(&mut self) -> Option<Steps::Item> {
        loop {
            if let Some(step) = self.open.last_mut()?.next() {
                return Some(step);
            }
            self.open.pop();
        }
    }
}

/// The roots and all that they import. Each file comes after its imports, except for one that closes a cycle.
///
/// A query about a file may ask the same of its imports. Asked in this order, it finds their answers ready.
pub fn imports_first<File, Key: Hash + Eq>(
    roots: Vec<File>,
    key_of: impl Fn(&File) -> Key,
    mut imports_of: impl FnMut(&File) -> Vec<File>,
) -> Vec<File> {
    enum Step<File> {
        Import(File),
        Finish(File),
    }
    let mut order = Vec::new();
    let mut join = Join::default();
    let mut roots = roots.into_iter();
    while let Some(step) = join.next_step().or_else(|| roots.next().map(Step::Import)) {
        match step {
            Step::Import(file) => join.enter(key_of(&file), || {
                Some(imports_of(&file).into_iter().map(Step::Import).chain([Step::Finish(file)]))
            }),
            Step::Finish(file) => order.push(file),
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_comes_once_and_after_its_imports() {
        let imports = [vec![1, 2], vec![3], vec![3, 0], vec![]];
        assert_eq!(imports_first(vec![0, 2], |&file| file, |&file: &usize| imports[file].clone()), [3, 1, 2, 0]);
    }

    #[test]
    fn a_long_chain_needs_no_stack() {
        let order = imports_first(vec![200_000_u32], |&file| file, |file| Vec::from_iter(file.checked_sub(1)));
        assert!(order.into_iter().eq(0..=200_000));
    }
}
