//! A map for what a file passes on, which shares its memory with the maps of the file's imports.
//!
//! A file that re-exports a library passes on nearly what its imports do. A copy costs nothing here, and to merge two
//! maps costs only as much as they differ. So each file of a chain can look into its whole closure without joining it.

use std::sync::Arc;

use super::Fingerprint;

/// Says what a key stands for when two maps both have it.
pub trait Merge: Sized {
    /// `None` if the later value adds nothing to this one.
    fn merged_with(&self, later: &Self) -> Option<Self>;
}

/// Each level of the tree is chosen by this many bits of the key.
const BITS: u32 = 3;
const WIDTH: usize = 1 << BITS;

pub struct SharedMap<Value>(Node<Value>);

enum Node<Value> {
    Empty,
    Leaf(Arc<(u64, Value)>),
    Branch(Arc<[Node<Value>; WIDTH]>),
}

impl<Value: Merge> SharedMap<Value> {
    pub fn get(&self, key: Fingerprint) -> Option<&Value> {
        let key = u64::from(key);
        let mut node = &self.0;
        let mut depth = 0;
        while let Node::Branch(children) = node {
            node = &children[place_of(key, depth)];
            depth += 1;
        }
        match node {
            Node::Leaf(leaf) if leaf.0 == key => Some(&leaf.1),
            _ => None,
        }
    }

    pub fn add(&mut self, key: Fingerprint, value: Value) {
        let key = u64::from(key);
        let mut node = &mut self.0;
        let mut depth = 0;
        loop {
            // A leaf with another key moves one level down, until the two keys part.
            if let Node::Leaf(other) = node
                && other.0 != key
            {
                let mut children = [const { Node::Empty }; WIDTH];
                children[place_of(other.0, depth)] = Node::Leaf(other.clone());
                *node = Node::Branch(Arc::new(children));
            }
            let Node::Branch(children) = node else { break };
            node = &mut Arc::make_mut(children)[place_of(key, depth)];
            depth += 1;
        }
        *node = node.merged(&Node::Leaf(Arc::new((key, value))), depth);
    }

    pub fn add_all(&mut self, later: &SharedMap<Value>) {
        self.0 = self.0.merged(&later.0, 0);
    }
}

fn place_of(key: u64, depth: u32) -> usize {
    (key >> (depth * BITS)) as usize % WIDTH
}

impl<Value: Merge> Node<Value> {
    /// It gives one of the two nodes themselves where it can, so that later merges can skip it.
    fn merged(&self, later: &Self, depth: u32) -> Self {
        match (self, later) {
            _ if self.is_shared_with(later) => self.clone(),
            (only, Node::Empty) | (Node::Empty, only) => only.clone(),
            (Node::Leaf(old), Node::Leaf(new)) if old.0 == new.0 => match old.1.merged_with(&new.1) {
                Some(value) => Node::Leaf(Arc::new((old.0, value))),
                None => self.clone(),
            },
            _ => {
                let children: [Self; WIDTH] =
                    std::array::from_fn(|place| self.child(place, depth).merged(later.child(place, depth), depth + 1));
                let unchanged = [self, later].into_iter().find(|node| node.has_children(&children));
                unchanged.cloned().unwrap_or_else(|| Node::Branch(Arc::new(children)))
            }
        }
    }

    /// A leaf counts as a branch that has it for its only child.
    fn child(&self, place: usize, depth: u32) -> &Self {
        match self {
            Node::Branch(children) => &children[place],
            Node::Leaf(leaf) if place_of(leaf.0, depth) == place => self,
            _ => &Node::Empty,
        }
    }

    fn has_children(&self, others: &[Self; WIDTH]) -> bool {
        let Node::Branch(children) = self else { return false };
        children.iter().zip(others).all(|(child, other)| child.is_shared_with(other))
    }

    fn is_shared_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Node::Empty, Node::Empty) => true,
            (Node::Leaf(one), Node::Leaf(other)) => Arc::ptr_eq(one, other),
            (Node::Branch(one), Node::Branch(other)) => Arc::ptr_eq(one, other),
            _ => false,
        }
    }
}

impl<Value> Default for SharedMap<Value> {
    fn default() -> Self {
        SharedMap(Node::Empty)
    }
}

impl<Value> Clone for SharedMap<Value> {
    fn clone(&self) -> Self {
        SharedMap(self.0.clone())
    }
}

impl<Value> Clone for Node<Value> {
    fn clone(&self) -> Self {
        match self {
            Node::Empty => Node::Empty,
            Node::Leaf(leaf) => Node::Leaf(leaf.clone()),
            Node::Branch(children) => Node::Branch(children.clone()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::fingerprint;

    #[derive(Debug, PartialEq)]
    struct Largest(u32);

    impl Merge for Largest {
        fn merged_with(&self, later: &Largest) -> Option<Largest> {
            (later.0 > self.0).then_some(Largest(later.0))
        }
    }

    fn map_of(keys: std::ops::Range<u32>, value: u32) -> SharedMap<Largest> {
        let mut map = SharedMap::default();
        keys.for_each(|key| map.add(fingerprint(key), Largest(value)));
        map
    }

    #[test]
    fn a_merge_has_the_keys_of_both_and_changes_neither() {
        let first = map_of(0..600, 1);
        let mut both = first.clone();
        both.add_all(&map_of(400..1_000, 2));
        for key in 0..1_000 {
            assert_eq!(both.get(fingerprint(key)), Some(&Largest(if key < 400_u32 { 1 } else { 2 })));
            assert_eq!(first.get(fingerprint(key)), (key < 600).then_some(&Largest(1)));
        }
    }

    #[test]
    fn a_merge_with_a_grown_copy_is_that_copy() {
        let mut first = map_of(0..600, 1);
        let mut grown = first.clone();
        grown.add(fingerprint(600_u32), Largest(1));
        assert_eq!(first.get(fingerprint(600_u32)), None);
        first.add_all(&grown);
        assert!(first.0.is_shared_with(&grown.0));
    }
}
