//! A package, whether a .cabal file or package.yaml describes it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::cabal;
use super::component::Package;
use super::hpack::{self, Failure};
use crate::doubt::Known;
use crate::files::{Importer, Query};

#[derive(PartialEq, Eq, Hash)]
struct PackageIn(PathBuf);

impl Query for PackageIn {
    type Answer = Known<Option<Arc<Package>>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        Some(Package::read(importer, &self.0))
    }
}

impl Package {
    /// The package described in a folder. Stack builds from package.yaml and cabal from the .cabal file
    /// beside it, which may be stale, so the components of both count.
    pub fn in_folder(importer: &Importer, folder: &Path) -> Known<Option<Arc<Package>>> {
        let found = importer.ask(PackageIn(folder.to_owned()));
        found.map_or(Ok(None), |found| Known::clone(&*found))
    }

    /// The package in or nearest above a folder.
    pub fn around(importer: &Importer, folder: &Path) -> Known<Option<Arc<Package>>> {
        folder.ancestors().find_map(|folder| Package::in_folder(importer, folder).transpose()).transpose()
    }

    fn read(importer: &Importer, folder: &Path) -> Known<Option<Arc<Package>>> {
        let listing = importer.list_named(folder, &["*.cabal", "package.yaml"]);
        let cabal_files = listing.iter().filter(|path| is_cabal_file(path) && importer.is_file(path));
        let mut descriptions = cabal_files.map(|file| cabal::read(importer, file)).collect::<Known<Vec<_>>>()?;
        if let Some(file) = listing.iter().find(|path| path.ends_with("package.yaml")) {
            match hpack::read(importer, file) {
                Ok(description) => descriptions.insert(0, description),
                // hpack has fetched those defaults, and has written them into the .cabal file.
                Err(Failure::RemoteDefaults { .. }) if !descriptions.is_empty() => {}
                Err(failure) => return Err(failure.into_doubt()),
            }
        }
        let merged = descriptions.into_iter().reduce(|mut package, other| {
            package.components.extend(other.components);
            package
        });
        Ok(merged.map(Arc::new))
    }
}

pub fn is_cabal_file(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| suffix == "cabal")
}
