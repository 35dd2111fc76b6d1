//! The packages that cabal.project or stack.yaml builds together.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::fields::{self, Entry};
use super::package::Package;
use super::{globs, hpack};
use crate::files::Importer;

/// Where the build tools unpack the dependencies that they take from repositories.
const UNPACKED: [&str; 2] = ["dist-newstyle/src/*", ".stack-work/downloaded/*"];

pub struct Workspace {
    pub folder: PathBuf,
    pub packages: Vec<Arc<Package>>,
    pub unpacked: Vec<Arc<Package>>,
}

impl Workspace {
    /// The nearest project that has the package in it, or else the package on its own.
    pub fn of(importer: &Importer, package: &Arc<Package>) -> Arc<Workspace> {
        let mut projects = package.folder.ancestors().filter_map(|folder| {
            Option::clone(&*importer.memo(folder, 0, |importer| Some(Workspace::read(importer, folder)))?)
        });
        let has_package = |project: &Arc<Workspace>| {
            project.packages.iter().chain(&project.unpacked).any(|each| each.folder == package.folder)
        };
        projects.find(has_package).unwrap_or_else(|| {
            Arc::new(Workspace { folder: package.folder.clone(), packages: vec![package.clone()], unpacked: vec![] })
        })
    }

    fn read(importer: &Importer, folder: &Path) -> Option<Arc<Workspace>> {
        let mut patterns = Vec::new();
        for name in ["cabal.project", "cabal.project.local"] {
            if let Some(source) = importer.source(&folder.join(name)) {
                add_cabal_patterns(&mut patterns, &fields::parse(source.text()));
            }
        }
        if let Some(stack) = importer.source(&folder.join("stack.yaml")).and_then(|file| hpack::parse(file.text())) {
            let listed = hpack::list(&stack["packages"]).iter().chain(hpack::list(&stack["extra-deps"]));
            patterns.extend(listed.filter_map(|each| each.as_str()).map(str::to_owned));
            patterns.extend(stack["packages"].is_badvalue().then(|| ".".to_owned()));
        }
        if patterns.is_empty() {
            return None;
        }
        let packages = packages_at(importer, folder, &patterns);
        // A repository holds one package, or several in folders of their own.
        let unpacked = UNPACKED.map(|pattern| [pattern.to_owned(), format!("{pattern}/*")]).concat();
        let unpacked = packages_at(importer, folder, &unpacked);
        Some(Arc::new(Workspace { folder: folder.to_owned(), packages, unpacked }))
    }
}

fn add_cabal_patterns(patterns: &mut Vec<String>, entries: &[Entry]) {
    for entry in entries {
        match entry {
            Entry::Field { name, value } if name == "packages" || name == "optional-packages" => {
                patterns.extend(fields::words(value).map(str::to_owned));
            }
            Entry::Section { entries, .. } => add_cabal_patterns(patterns, entries),
            Entry::Field { .. } => {}
        }
    }
}

fn packages_at(importer: &Importer, base: &Path, patterns: &[String]) -> Vec<Arc<Package>> {
    let paths = patterns.iter().flat_map(|pattern| globs::expand(importer, base, pattern));
    let is_cabal_file = |path: &Path| path.extension().is_some_and(|suffix| suffix == "cabal");
    let folders = paths.filter_map(|path| Some(if is_cabal_file(&path) { path.parent()?.to_owned() } else { path }));
    let mut folders: Vec<_> = folders.map(|folder| globs::resolve(&folder, ".")).collect();
    folders.sort();
    folders.dedup();
    folders.iter().filter_map(|folder| Package::in_folder(importer, folder)).collect()
}
