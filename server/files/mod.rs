//! The files that documents depend on, what was worked out from them, and who must be told when
//! one changes.

#[cfg(unix)]
mod attributes;
mod disk;
mod git;
mod operator_name;
mod programs;
mod project;
mod revision;
mod roots;
mod settings;
mod signals;
mod users;
mod walk;
#[cfg(windows)]
mod windows;
mod writing;

use std::any::{Any, TypeId};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use dashmap::DashMap;
use globset::{Glob, GlobSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub use disk::{
    Stamp, absolute, canonical, has_suffix, implied_root, is_binary, link_target, read_source, real_file, real_folder,
    stamp,
};
pub use operator_name::plain_pattern;
pub use operator_name::unqualified;
pub use programs::{find_program, program_in};
pub(crate) use settings::checked_text;
#[cfg(test)]
pub use settings::schema as settings_schema;
pub use settings::{FILE_NAME as SETTINGS_FILE, Habit, Hints, Lists, Mistake, Section, Settings, Style};

pub use project::Project;
pub use revision::Revision;
pub use signals::HeldSignals;
pub use walk::{Unsearched, from_own_share, repository_round, walk};
pub use writing::{Replacement, replace_file, replace_files};

use crate::limits;
use crate::text::Source;

type PathMap<T> = DashMap<PathBuf, T, FxBuildHasher>;
type Memo = Arc<dyn Any + Send + Sync>;
type Check = fn(&Importer, &Source) -> Result<(), String>;

#[derive(Default)]
pub struct Files {
    /// Texts that stand in for what is on disk: an editor's unsaved buffers.
    overlay: PathMap<Arc<Source>>,
    /// For the file behind a link, the link that has an overlay.
    overlaid_links: PathMap<PathBuf>,
    /// By path, then by the type of the result and a number that tells variants apart.
    memos: PathMap<FxHashMap<(TypeId, u64), Memo>>,
    /// For each path, the files whose results used it. Kept only where files can change.
    users: Option<Mutex<FxHashMap<PathBuf, FxHashSet<PathBuf>>>>,
    stamps: PathMap<disk::Stamp>,
    generation: AtomicU64,
    sections: Vec<Section>,
    /// What an imported file must pass.
    check: Option<Check>,
    /// Why a file that is there could not be used, and whether the user has been told.
    refusals: PathMap<(String, bool)>,
    /// The editor's folders, or those of the command line.
    roots: Mutex<Vec<PathBuf>>,
    source_suffixes: Vec<&'static str>,
    /// The names of the files that make their folder a package.
    package_marks: GlobSet,
    /// Whether a folder has one. Kept only where files cannot change.
    marked: PathMap<bool>,
    /// The repository round a folder, and those that have it as a submodule. Likewise.
    repositories: PathMap<Vec<PathBuf>>,
    /// Each folder with its links followed. Likewise.
    real_folders: PathMap<Option<PathBuf>>,
    /// Files that belong to the workspace although a walk may pass them over.
    pub project: OnceLock<Arc<Project>>,
    /// Stands in for the disk, where it knows a path.
    pub revision: Option<Arc<Revision>>,
}

impl Files {
    /// `sections` are the tables that the languages add to mixfix.toml.
    pub fn new(sections: Vec<Section>, follows_changes: bool) -> Files {
        Files { sections, users: follows_changes.then(Mutex::default), ..Files::default() }
    }

    pub fn checking(self, check: Check) -> Files {
        Files { check: Some(check), ..self }
    }

    pub fn with_source_suffixes(self, source_suffixes: Vec<&'static str>) -> Files {
        Files { source_suffixes, ..self }
    }

    pub fn with_package_marks<'m>(self, globs: impl Iterator<Item = &'m str>) -> Files {
        Files { package_marks: GlobSet::new(globs.flat_map(Glob::new)).unwrap_or_default(), ..self }
    }

    /// The refusals that are new since the last call, in order, each with its message.
    pub fn take_refusals(&self) -> Vec<(PathBuf, String)> {
        let untold = self.refusals.iter_mut().filter_map(|mut entry| {
            let (path, (cause, is_told)) = entry.pair_mut();
            let is_new = !std::mem::replace(is_told, true);
            is_new.then(|| (path.clone(), format!("{} is needed, but is not read: {cause}", path.display())))
        });
        let mut untold: Vec<_> = untold.collect();
        untold.sort();
        untold
    }

    pub fn importer<'f>(&'f self, asker: &'f Path) -> Importer<'f> {
        Importer { files: self, asker, task: None, outer: None, depth: 0 }
    }

    /// Sets or lifts the overlay of a path, and returns the paths whose results are now stale.
    pub fn set_overlay(&self, path: &Path, source: Option<Arc<Source>>) -> FxHashSet<PathBuf> {
        self.overlaid_links.retain(|_, link| link != path);
        let target = link_target(path);
        if let Some(target) = target.clone().filter(|_| source.is_some()) {
            self.overlaid_links.insert(target, path.to_owned());
        }
        match source {
            Some(source) => drop(self.overlay.insert(path.to_owned(), source)),
            None => drop(self.overlay.remove(path)),
        }
        self.invalidate(target.into_iter().chain([path.to_owned()]).collect())
    }

    /// Looks at everything that was read from disk, and returns the paths whose results are now stale.
    pub fn poll(&self) -> FxHashSet<PathBuf> {
        let known: Vec<_> = self.stamps.iter().map(|entry| (entry.key().clone(), *entry.value())).collect();
        let changed = known.into_iter().filter(|(path, stamp)| disk::stamp(path) != *stamp).map(|(path, _)| path);
        self.invalidate(changed.inspect(|path| drop(self.stamps.remove(path))).collect())
    }

    /// What `look` finds about a folder. It looks every time where files can change, and else once.
    fn remembered<T: Clone>(&self, known: &PathMap<T>, folder: &Path, look: impl FnOnce() -> T) -> T {
        match self.users {
            Some(_) => look(),
            None => known.entry(folder.to_owned()).or_insert_with(look).clone(),
        }
    }

    fn invalidate(&self, mut pending: Vec<PathBuf>) -> FxHashSet<PathBuf> {
        let mut stale = FxHashSet::default();
        if pending.is_empty() {
            return stale;
        }
        // Held throughout, so that no reader records a use and then finds a stale result.
        let mut users = self.users.as_ref().map(|users| users.lock().unwrap_or_else(PoisonError::into_inner));
        self.generation.fetch_add(1, Ordering::SeqCst);
        while let Some(path) = pending.pop() {
            if !stale.contains(&path) {
                self.memos.remove(&path);
                self.refusals.remove(&path);
                pending.extend(users.as_mut().and_then(|users| users.remove(&path)).into_iter().flatten());
                stale.insert(path);
            }
        }
        stale
    }
}

/// A file's access to other files. Every use is recorded, also of a file that is not there.
#[derive(Clone, Copy)]
pub struct Importer<'f> {
    files: &'f Files,
    asker: &'f Path,
    task: Option<(TypeId, u64)>,
    outer: Option<&'f Importer<'f>>,
    depth: usize,
}

impl Importer<'_> {
    /// The text of a file, from the editor if it is open there. `path` must come from `absolute`.
    pub fn source(&self, path: &Path) -> Option<Arc<Source>> {
        self.checked(path, self.try_source(path))
    }

    /// The same for a file that nothing imports, so that the user is not told if it cannot be read.
    pub fn source_unasked(&self, path: &Path) -> Option<Arc<Source>> {
        self.checked(path, Ok(self.try_source(path).ok()?))
    }

    fn checked(&self, path: &Path, read: Result<Arc<Source>, String>) -> Option<Arc<Source>> {
        let check =
            |source: Arc<Source>| self.files.check.map_or(Ok(()), |check| check(self, &source)).map(|()| source);
        match read.and_then(check) {
            Ok(source) => return Some(source),
            Err(cause) if path.exists() && !path.is_dir() && self.was_there(path).is_none() => {
                self.files.refusals.entry(path.to_owned()).or_insert((cause, false));
            }
            Err(_) => {}
        }
        None
    }

    /// Whether the file's text comes from the editor.
    pub fn is_open(&self, path: &Path) -> bool {
        self.overlay(path).is_some()
    }

    /// Whether files can be edited while they are in use, as in an editor.
    pub fn follows_changes(&self) -> bool {
        self.files.users.is_some()
    }

    pub fn is_file(&self, path: &Path) -> bool {
        self.record_use(path);
        self.files.overlay.contains_key(path) || self.was_there(path).unwrap_or_else(|| path.is_file())
    }

    /// The first of the paths that is a file, as `absolute` spells it.
    pub fn first_file(&self, paths: impl IntoIterator<Item = PathBuf>) -> Option<PathBuf> {
        let real_folder =
            |folder: &Path| self.files.remembered(&self.files.real_folders, folder, || canonical(folder).ok());
        paths.into_iter().map(|path| disk::absolute_by(&path, real_folder)).find(|file| self.is_file(file))
    }

    /// The entries of a folder, in order.
    pub fn list(&self, folder: &Path) -> Arc<Vec<PathBuf>> {
        let listing = self.memo(folder, 0, |_| {
            let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
            let child = |path: &PathBuf| Some(folder.join(path.strip_prefix(folder).ok()?.iter().next()?));
            let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
            if self.files.revision.is_some() {
                return Some(self.at_revision(folder, paths, child));
            }
            // Within one folder this is the order of paths, and it is much faster.
            paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
            Some(paths)
        });
        listing.unwrap_or_default()
    }

    /// What `work` makes of a file, remembered until the file or anything that `work` used changes.
    ///
    /// `None` if the file cannot be read, or if this very work is already under way: a cycle.
    pub fn derive<T: Any + Send + Sync>(
        &self,
        path: &Path,
        variant: u64,
        work: impl FnOnce(&Importer, &Arc<Source>) -> T,
    ) -> Option<Arc<T>> {
        self.memo(path, variant, |importer| Some(work(importer, &importer.source(path)?)))
    }

    /// Like `derive`, for work that belongs to a path but does not start from its text.
    pub fn memo<T: Any + Send + Sync>(
        &self,
        path: &Path,
        variant: u64,
        work: impl FnOnce(&Importer) -> Option<T>,
    ) -> Option<Arc<T>> {
        self.record_use(path);
        let (files, task) = (self.files, (TypeId::of::<T>(), variant));
        if let Some(known) = files.memos.get(path).and_then(|memos| memos.get(&task).cloned()) {
            return known.downcast().ok();
        }
        let mut chain = std::iter::successors(Some(self), |importer| importer.outer);
        if self.depth >= limits::IMPORT_DEPTH || chain.any(|link| link.task == Some(task) && link.asker == path) {
            return None;
        }
        let generation = files.generation.load(Ordering::SeqCst);
        let inner = Importer { files, asker: path, task: Some(task), outer: Some(self), depth: self.depth + 1 };
        let result = Arc::new(work(&inner)?);
        let mut memos = files.memos.entry(path.to_owned()).or_default();
        if files.generation.load(Ordering::SeqCst) != generation {
            return Some(result);
        }
        memos.entry(task).or_insert(result).clone().downcast().ok()
    }

    /// The settings of the mixfix.toml in or nearest above a folder.
    pub fn settings_for(&self, folder: &Path) -> Arc<Settings> {
        let found: Option<Arc<Arc<Settings>>> = self.memo(folder, 0, |importer| {
            let file = folder.join(settings::FILE_NAME);
            Some(match folder.parent() {
                _ if importer.is_file(&file) => {
                    Arc::new(Settings::load(&file, importer.try_source(&file), &self.files.sections))
                }
                Some(parent) => importer.settings_for(parent),
                None => Arc::default(),
            })
        });
        found.map_or_else(Arc::default, |settings| Arc::clone(&*settings))
    }

    fn try_source(&self, path: &Path) -> Result<Arc<Source>, String> {
        self.record_use(path);
        match self.overlay(path) {
            Some(source) => Ok(source),
            None => match self.files.revision.as_ref().filter(|revision| revision.has(path).is_some()) {
                Some(revision) => revision.source(path).map(Arc::new),
                None => read_source(path).map(Arc::new),
            },
        }
    }

    /// An overlay holds under every name of its file.
    fn overlay(&self, path: &Path) -> Option<Arc<Source>> {
        let at = |path: &Path| self.files.overlay.get(path).map(|source| source.clone());
        if self.files.users.is_none() && self.files.overlay.is_empty() {
            return None;
        }
        at(path).or_else(|| {
            let real = link_target(path).inspect(|target| self.record_use(target)).unwrap_or_else(|| path.to_owned());
            let source = at(&real).or_else(|| at(&self.files.overlaid_links.get(&real)?.clone()))?;
            Some(Arc::new(Source::new(path, source.text())))
        })
    }

    fn was_there(&self, path: &Path) -> Option<bool> {
        self.files.revision.as_ref()?.has(path)
    }

    /// Today's listing of a folder as it was at the revision, in order. `entry` gives what a file adds to it.
    fn at_revision(
        &self,
        folder: &Path,
        mut paths: Vec<PathBuf>,
        entry: impl Fn(&PathBuf) -> Option<PathBuf>,
    ) -> Vec<PathBuf> {
        paths.retain(|path| self.was_there(path) != Some(false));
        paths.extend(self.files.revision.iter().flat_map(|revision| revision.files_under(folder)).filter_map(entry));
        paths.sort();
        paths.dedup();
        paths
    }

    fn record_use(&self, path: &Path) {
        let Some(users) = &self.files.users else { return };
        if !self.files.stamps.contains_key(path) {
            self.files.stamps.insert(path.to_owned(), disk::stamp(path));
        }
        let mut users = users.lock().unwrap_or_else(PoisonError::into_inner);
        if !users.get(path).is_some_and(|users| users.contains(self.asker)) {
            users.entry(path.to_owned()).or_default().insert(self.asker.to_owned());
        }
    }
}
