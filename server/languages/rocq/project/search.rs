//! Decides what a `Require` leads to: a file of the project, an installed one, a built-in one, or a neighbour's.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::LoadPath;
use super::build::Build;
use super::built_in::BuiltInFile;
use super::made_files::{self, MadeFile};
use super::neighbours::RootsNear;
use super::outline::RequiredName;
use super::root::{Root, sources_under};
use crate::files::Importer;

/// Where the text of a file is, and how that file finds others.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Place {
    File(Arc<PathBuf>, Arc<LoadPath>),
    Made(Arc<MadeFile>, Arc<LoadPath>),
    BuiltIn(BuiltInFile),
    /// A file of the table that rests on a library which the project has to find.
    AddOn(BuiltInFile, Arc<LoadPath>),
}

pub struct Search<'s> {
    pub importer: &'s Importer<'s>,
    pub build: &'s Build,
    pub asker: &'s Path,
    pub load_path: &'s Arc<LoadPath>,
}

impl Search<'_> {
    /// There are several if it is not known which one a build takes, and none if the file is unknown.
    pub fn find(&self, required: &RequiredName) -> Vec<Place> {
        let from: Vec<_> = required.from.iter().flat_map(|root| root.split('.')).collect();
        let name: Vec<_> = required.name.split('.').collect();
        let in_table = || BuiltInFile::find(self.build.table, required, None);
        let built_in = || in_table().filter(|file| !file.is_add_on()).map(Place::BuiltIn);
        if self.load_path.options.roots.iter().any(|root| root.is_optional) {
            let found = self.in_roots(&self.load_path.options.roots, &from, &name);
            if let Some((_, own)) = found.iter().find(|(root, _)| self.asker.starts_with(&root.folder)) {
                return Vec::from_iter(self.place_of(own));
            }
            if !found.is_empty() {
                // Without its optional folders, the build would take a standard file of that name.
                let standard = if found.iter().all(|(root, _)| root.is_optional) { built_in() } else { None };
                let own: Option<Vec<_>> = found.iter().map(|(_, file)| self.place_of(file)).collect();
                return own.map(|own| own.into_iter().chain(standard).collect()).unwrap_or_default();
            }
        }
        if let Some(file) = self.load_path.find(self.importer, self.asker, required.from.as_deref(), &required.name) {
            return Vec::from_iter(self.place_of(&file));
        }
        if self.load_path.is_installed && from.is_empty() && self.load_path.installation.is_some() {
            return Vec::new();
        }
        if self.has_namesake_in_project(&from, &name) {
            return Vec::new();
        }
        if let Some(place) = built_in().or_else(|| self.made(&from, &name)) {
            return vec![place];
        }
        match self.of_neighbours(&from, &name) {
            Some(places) if places.is_empty() => {
                Vec::from_iter(in_table().map(|add_on| Place::AddOn(add_on, self.load_path.clone())))
            }
            places => places.unwrap_or_default(),
        }
    }

    /// The search of the load path gives up where two files may be meant. The table must not then decide.
    fn has_namesake_in_project(&self, from: &[&str], name: &[&str]) -> bool {
        !self.in_roots(&self.load_path.options.roots, from, name).is_empty()
            || self.load_path.options.roots.iter().filter(|root| root.takes_endings && from.is_empty()).any(|root| {
                let sources = sources_under(self.importer, &root.folder);
                let mut namesakes = name.last().and_then(|last| sources.get(*last)).into_iter().flatten();
                namesakes.any(|file| file != self.asker && root.gives_name(file, from, name))
            })
    }

    fn in_roots<'r>(&self, roots: &'r [Root], from: &[&str], name: &[&str]) -> Vec<(&'r Root, PathBuf)> {
        roots.iter().filter_map(|root| Some((root, root.find(self.importer, self.asker, from, name)?))).collect()
    }

    fn made(&self, from: &[&str], name: &[&str]) -> Option<Place> {
        let whole = [from, name].concat();
        let own_name = self.load_path.name_of(self.asker).unwrap_or_default();
        let own_folder = own_name.split_last().map_or(&[][..], |(_, folder)| folder);
        let beside_asker: Vec<_> = own_folder.iter().map(|part| &**part).chain(name.iter().copied()).collect();
        let made = self.load_path.options.roots.iter().rev().find_map(|root| {
            let beside = || made_files::find(self.importer, root, &beside_asker);
            made_files::find(self.importer, root, &whole)
                .or_else(|| if root.takes_endings && from.is_empty() { beside() } else { None })
        })?;
        Some(Place::Made(Arc::new(made), self.load_path.clone()))
    }

    /// `None` if a file may be there, and cannot be read.
    fn of_neighbours(&self, from: &[&str], name: &[&str]) -> Option<Vec<Place>> {
        let Some(project) = &self.load_path.project_folder else { return Some(Vec::new()) };
        // A bare name says too little about its library.
        if from.len() + name.len() < 2 {
            return Some(Vec::new());
        }
        let roots = self.importer.ask(RootsNear(project.clone()))?;
        // A full name counts before an ending.
        let whole = [from, name].concat();
        let mut found: Vec<_> =
            roots.iter().filter_map(|root| root.exactly(self.importer, self.asker, &whole)).collect();
        if found.is_empty() {
            found.extend(roots.iter().filter_map(|root| root.by_ending(self.importer, self.asker, from, name)));
        }
        let mut files: Vec<_> = found.into_iter().filter_map(|file| self.importer.first_file([file])).collect();
        files.sort();
        files.dedup();
        files.iter().map(|file| self.place_of(file)).collect()
    }

    /// `None` if it is not known how the file is compiled.
    fn place_of(&self, file: &Path) -> Option<Place> {
        let own = LoadPath::of(self.importer, file.parent()?);
        // Rocq would refuse a file that was compiled under another name, so such a project file is stale.
        let is_stale = self.load_path.options.takes_in(file)
            && !own.is_installed
            && self.load_path.name_of(file).is_some_and(|name| own.name_of(file) != Some(name));
        // A folder that only the asker's project names is built with that project's options.
        let load_path = if own.takes_in(file) && !is_stale { own } else { self.load_path.clone() };
        load_path.doubt.is_none().then(|| Place::File(Arc::new(file.to_owned()), load_path))
    }

    /// The file that `Load` reads. Rocq looks in every folder of the load path, so it must be the only one.
    pub fn loaded_file(&self, written: &str) -> Option<PathBuf> {
        let stem = written.strip_suffix(".v").unwrap_or(written);
        let relative = format!("{stem}.v");
        let options = &self.load_path.options;
        let working_folder = options.working_folder.as_deref().or(self.asker.parent())?;
        let mut candidates = vec![working_folder.join(&relative)];
        if !stem.starts_with(['.', '/']) {
            for root in options.roots.iter().filter(|root| root.takes_subfolders) {
                let sources = sources_under(self.importer, &root.folder);
                let namesakes = sources.get(stem.rsplit('/').next()?).into_iter().flatten();
                candidates.extend(namesakes.filter(|file| file.ends_with(&relative)).cloned());
            }
        }
        let mut files: Vec<_> = candidates.into_iter().filter_map(|file| self.importer.first_file([file])).collect();
        files.sort();
        files.dedup();
        if files.len() == 1 { files.pop() } else { None }
    }
}

/// What a file of the table requires. An installed library wins there too.
pub fn from_table(importer: &Importer, build: &Build, asker: &BuiltInFile, required: &RequiredName) -> Option<Place> {
    let file = BuiltInFile::find(build.table, required, Some(asker))?;
    let Some(load_path) = &build.installed else { return Some(Place::BuiltIn(file)) };
    let search = Search { importer, build, asker: Path::new(""), load_path };
    search.find(&RequiredName::new(None, file.name)).pop().or(Some(Place::BuiltIn(file)))
}
