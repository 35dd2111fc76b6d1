//! The packages of a project. A project may have thousands, so none is found by going through them all.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::component::{Component, Package};

#[derive(Default)]
pub struct Packages {
    all: Vec<Arc<Package>>,
    folders: FxHashSet<PathBuf>,
    /// The numbers are places in `all`.
    by_source_folder: FxHashMap<PathBuf, Vec<usize>>,
    libraries: Vec<Arc<Component>>,
    /// The numbers are places in `libraries`.
    by_library_name: FxHashMap<String, Vec<usize>>,
}

impl Packages {
    pub fn add(&mut self, package: Arc<Package>) {
        for component in &package.components {
            for folder in &component.source_folders {
                self.by_source_folder.entry(folder.clone()).or_default().push(self.all.len());
            }
            if let Some(name) = &component.library {
                self.by_library_name.entry(name.clone()).or_default().push(self.libraries.len());
                self.libraries.push(component.clone());
            }
        }
        self.folders.insert(package.folder.clone());
        self.all.push(package);
    }

    pub fn contains(&self, package: &Package) -> bool {
        self.folders.contains(&package.folder)
    }

    /// The packages that have a source folder at or above `folder`, in the order in which they were added.
    pub fn with_sources_around(&self, folder: &Path) -> impl Iterator<Item = &Arc<Package>> {
        let lists = folder.ancestors().filter_map(|above| self.by_source_folder.get(above));
        merged(lists).into_iter().map(|number| &self.all[number])
    }

    pub fn libraries(&self) -> Vec<&Component> {
        self.libraries.iter().map(Arc::as_ref).collect()
    }

    /// The libraries with one of the names, in the order in which they were added.
    pub fn libraries_named<'n>(&self, names: impl Iterator<Item = &'n str>) -> Vec<&Component> {
        let lists = names.filter_map(|name| self.by_library_name.get(name));
        merged(lists).into_iter().map(|number| &*self.libraries[number]).collect()
    }
}

fn merged<'l>(lists: impl Iterator<Item = &'l Vec<usize>>) -> Vec<usize> {
    let mut numbers: Vec<_> = lists.flatten().copied().collect();
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}
