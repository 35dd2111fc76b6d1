//! The files that documents depend on, and what is worked out from them.

mod claims;
mod ignoring;
mod importer;
mod looking;
mod observations;
mod operator_name;
mod paths;
mod programs;
mod project;
mod queries;
mod refusals;
mod roots;
mod settings;
mod shelf;
mod tracked;
mod walk;

use std::path::PathBuf;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

pub use importer::Importer;
pub use observations::DiskChanges;
pub use operator_name::{plain_pattern, unqualified};
pub use paths::{NamePatterns, has_suffix, implied_root};
pub use project::Project;
pub use queries::Query;
pub(crate) use settings::checked_text;
#[cfg(test)]
pub use settings::schema as settings_schema;
pub use settings::{FILE_NAME as SETTINGS_FILE, Habit, Hints, Lists, Mistake, Section, Settings, Step, Style};
pub use tracked::{Inspection, Tracked};
pub use walk::Walk;

use self::looking::Overlay;
use self::observations::Observations;
use self::queries::Queries;
use self::refusals::Refusals;
use self::shelf::Shelf;
use crate::host::Host;
use crate::text::Source;

/// Which changes must be noticed while the files are in use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Watching {
    /// For a run that only reports. It keeps no record of what it has used.
    Nothing,
    /// For a run that writes, and must know that what it has read still holds.
    Disk,
    DiskAndEditor,
}

/// What the languages tell this layer.
pub struct FileRules {
    /// The tables that they add to mixfix.toml.
    pub sections: Vec<Section>,
    pub source_suffixes: Vec<&'static str>,
    /// The names of the files that make their folder a package.
    pub package_marks: Vec<NamePatterns>,
    /// Says why an imported file may not declare what it seems to.
    pub check_import: fn(&Importer, &Source) -> Result<(), String>,
}

pub struct Files {
    host: Arc<dyn Host>,
    rules: Arc<FileRules>,
    watching: Watching,
    /// Texts that stand in for what is on disk, such as an editor's buffers.
    overlays: DashMap<PathBuf, Overlay, FxBuildHasher>,
    /// For the file behind a link, the link that has an overlay.
    overlaid_links: DashMap<PathBuf, PathBuf, FxBuildHasher>,
    edited_texts: AtomicU64,
    observations: Observations,
    /// When the disk was last looked at for changes.
    last_look: Mutex<Duration>,
    queries: Queries,
    refusals: Refusals,
    shelf: Shelf,
    /// The editor's folders, or those of the command line.
    roots: Mutex<Vec<PathBuf>>,
    /// Files that belong to the workspace although a walk may pass them over.
    pub project: OnceLock<Arc<Project>>,
}

impl Files {
    pub fn new(host: Arc<dyn Host>, rules: Arc<FileRules>, watching: Watching) -> Files {
        Files {
            host,
            rules,
            watching,
            overlays: DashMap::default(),
            overlaid_links: DashMap::default(),
            edited_texts: AtomicU64::default(),
            observations: Observations::default(),
            last_look: Mutex::default(),
            queries: Queries::default(),
            refusals: Refusals::default(),
            shelf: Shelf::default(),
            roots: Mutex::default(),
            project: OnceLock::new(),
        }
    }

    /// The same folders as they are on disk, with nothing read yet. Its changes on disk count as ours too.
    pub fn sibling(&self, watching: Watching) -> Files {
        let mut sibling = Files::new(self.host.clone(), self.rules.clone(), watching);
        sibling.observations = self.observations.sibling();
        sibling.set_roots(self.roots());
        sibling
    }

    pub fn host(&self) -> &dyn Host {
        &*self.host
    }

    /// The files that could not be used, if they are new since the last call: in order, each with its message.
    pub fn take_refusals(&self) -> Vec<(PathBuf, String)> {
        self.refusals.take_untold()
    }
}

/// A panic in one request must not stop the next, and nothing here is left half changed by one.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
