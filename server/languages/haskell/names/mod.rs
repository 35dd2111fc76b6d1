//! The names that hold in a whole module, and their fixities.

use std::sync::Arc;

use super::exports::{Fixity, Space};
use crate::files::Importer;
use crate::languages::{Item, Notice};
use crate::text::Source;

pub fn declares(_item: Item) -> u64 {
    0
}

pub struct Globals {}

impl Globals {
    pub fn new(_importer: &Importer, _source: &Arc<Source>, _items: &[Item]) -> Globals {
        Globals {}
    }

    /// `None` is unknown. The qualifier may be empty.
    pub fn fixity(&self, _qualifier: &str, _name: &str, _space: Space) -> Option<Fixity> {
        None
    }

    /// Whether `Constructor {..}` binds a name. `None` if that cannot be told.
    pub fn has_field(&self, _qualifier: &str, _constructor: &str, _name: &str) -> Option<bool> {
        None
    }

    /// The symbols and the names with a declared fixity, each as it is written here.
    pub fn operators(&self) -> Vec<(String, Fixity)> {
        Vec::new()
    }

    /// Whether the preprocessor replaces the name.
    pub fn is_macro(&self, _name: &str) -> bool {
        false
    }

    pub fn notices(&self) -> &[Notice] {
        &[]
    }
}
