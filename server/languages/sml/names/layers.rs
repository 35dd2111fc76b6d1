//! A map from names that lies over others. It is joined only when it is looked into, so the links of a chain of files
//! that load one another copy nothing.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

/// A map of up to this size is rather copied than given a layer.
const MOST_TO_COPY: usize = 64;

type Map<T> = FxHashMap<Box<str>, T>;

#[derive(Clone, Debug)]
pub struct Layers<T>(Arc<Layer<T>>);

#[derive(Debug)]
struct Layer<T> {
    /// Each holds over those before it, and `own` holds over all.
    beneath: Vec<Arc<Layer<T>>>,
    own: Map<T>,
    joined: OnceLock<Map<T>>,
}

impl<T> Default for Layers<T> {
    fn default() -> Self {
        Layers::new(Vec::new(), Map::default())
    }
}

impl<T> FromIterator<(Box<str>, T)> for Layers<T> {
    fn from_iter<I: IntoIterator<Item = (Box<str>, T)>>(entries: I) -> Self {
        Layers::new(Vec::new(), entries.into_iter().collect())
    }
}

impl<T> Layers<T> {
    fn new(beneath: Vec<Arc<Layer<T>>>, own: Map<T>) -> Self {
        Layers(Arc::new(Layer { beneath, own, joined: OnceLock::new() }))
    }

    fn is_small(&self) -> bool {
        self.0.beneath.is_empty() && self.0.own.len() <= MOST_TO_COPY
    }
}

impl<T: Clone> Layers<T> {
    pub fn joined(&self) -> &Map<T> {
        if self.0.beneath.is_empty() { &self.0.own } else { self.0.joined.get_or_init(|| self.join()) }
    }

    pub fn set(&mut self, name: &str, value: T) {
        if let Some(unshared) = Arc::get_mut(&mut self.0) {
            if let Some(joined) = unshared.joined.get_mut() {
                joined.insert(name.into(), value.clone());
            }
            unshared.own.insert(name.into(), value);
            return;
        }
        *self = if self.is_small() {
            Layers::new(Vec::new(), self.0.own.clone())
        } else {
            Layers::new(vec![self.0.clone()], Map::default())
        };
        self.set(name, value);
    }

    /// Lets `later` hold over these.
    pub fn extend(&mut self, later: &Layers<T>) {
        if later.is_small() {
            later.0.own.iter().for_each(|(name, value)| self.set(name, value.clone()));
        } else {
            *self = Layers::new(vec![self.0.clone(), later.0.clone()], Map::default());
        }
    }

    /// Goes from the top layer down, so the first value of a name is the one that holds.
    fn join(&self) -> Map<T> {
        let mut all = Map::default();
        let mut visited = FxHashSet::default();
        let mut pending = vec![&self.0];
        while let Some(layer) = pending.pop() {
            if !visited.insert(Arc::as_ptr(layer)) {
                continue;
            }
            let entries = layer.joined.get().unwrap_or_else(|| {
                pending.extend(&layer.beneath);
                &layer.own
            });
            for (name, value) in entries {
                if !all.contains_key(name) {
                    all.insert(name.clone(), value.clone());
                }
            }
        }
        all
    }
}
