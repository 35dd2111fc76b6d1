//! Finds what an edited fixity regroups in the other files. Typing in the document's own expressions does not change that.

use std::path::PathBuf;
use std::sync::Arc;

use tower_lsp::lsp_types::DiagnosticRelatedInformation;

use super::earlier::Earlier;
use super::{Before, EditedFixities, on_disk, places};
use crate::files::lock;
use crate::host::Metadata;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::workers::Urgency;

/// Up to this many files are read before the document's diagnostics are sent.
const FEW_FILES: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// More are searched in the background.
    ForFewFiles,
    ForAllFiles,
}

#[derive(Default)]
pub struct Others {
    found: Option<Arc<Found>>,
    /// What the latest search is for. An earlier one stops when it sees that this has changed.
    sought: Option<Arc<Situation>>,
}

pub struct Found {
    situation: Arc<Situation>,
    pub(super) before: Before,
    pub places: Vec<DiagnosticRelatedInformation>,
}

impl Found {
    /// Whether it is up to date, and rests on no mend that could still be thrown away.
    pub fn is_for_saved_files(&self, snapshot: &Snapshot) -> bool {
        let state = &snapshot.state;
        let is_saved = |path: &PathBuf| {
            let open = state.workspace.get(path);
            open.is_none_or(|open| state.workspace.saved(&open).is_some_and(|saved| saved.text() == open.text()))
        };
        lock(&snapshot.file.regrouped).others.sought.is_none()
            && state.documents.all().iter().all(|file| is_saved(&file.path))
    }
}

#[derive(PartialEq)]
struct Situation {
    /// Each name with its fixity: first as they are now, then as they were.
    fixities: Vec<(String, String)>,
    /// Each other open document, with its version in the editor and on disk.
    open: Vec<(PathBuf, Option<i32>, Option<Metadata>)>,
}

impl Situation {
    fn of(snapshot: &Snapshot, edited: &EditedFixities) -> Situation {
        let declarations = edited.now.iter().chain(&edited.earlier.declared);
        let others = snapshot.state.documents.all().into_iter().filter(|other| other.path != snapshot.file.path);
        let mut open: Vec<_> =
            others.map(|other| (other.path.clone(), *other.version.borrow(), on_disk(&other.path))).collect();
        open.sort_by(|a, b| a.0.cmp(&b.0));
        Situation { fixities: declarations.map(|each| (each.name.clone(), each.fixity.clone())).collect(), open }
    }
}

/// `None` while the first search for these fixities is under way.
pub(super) fn find(snapshot: &Snapshot, edited: &EditedFixities, patience: Patience) -> Option<Arc<Found>> {
    let mut situation = Arc::new(Situation::of(snapshot, edited));
    let mut memory = lock(&snapshot.file.regrouped);
    let earlier = memory.others.found.clone().filter(|found| found.situation.fixities == situation.fixities);
    if earlier.as_ref().is_some_and(|found| found.situation == situation) {
        return earlier;
    }
    let under_way = memory.others.sought.clone().filter(|sought| *sought == situation);
    let is_under_way = under_way.is_some();
    situation = under_way.unwrap_or(situation);
    memory.others.sought = Some(situation.clone());
    drop(memory);

    let paths = snapshot.state.workspace.related_paths(snapshot.analysis().document);
    if patience == Patience::ForAllFiles || paths.len() <= FEW_FILES {
        return search(snapshot, situation, &edited.earlier, &paths);
    }
    if !is_under_way {
        let later = snapshot.clone();
        let version = edited.earlier.clone();
        drop(snapshot.state.workers.run(&snapshot.file.path, Urgency::Search, move || {
            if search(&later, situation, &version, &paths).is_some() {
                later.file.touch();
                later.state.outdated.notify_one();
            }
        }));
    }
    earlier
}

/// `None` if something else is sought by now.
fn search(
    snapshot: &Snapshot,
    situation: Arc<Situation>,
    earlier: &Arc<Earlier>,
    paths: &[PathBuf],
) -> Option<Arc<Found>> {
    let state = &snapshot.state;
    let own = snapshot.analysis().document;
    let is_sought = |others: &Others| {
        let is_open = snapshot.file.version.borrow().is_some();
        is_open && others.sought.as_ref().is_some_and(|sought| Arc::ptr_eq(sought, &situation))
    };
    let before = Before::of(state, earlier);
    let mut found = Vec::new();
    for path in paths.iter().filter(|path| *path != own.path()) {
        if !is_sought(&lock(&snapshot.file.regrouped).others) {
            break;
        }
        if let Some(other) = state.workspace.related_document(own, path) {
            found.extend(places(state, &before, &state.workspace.analyse(&other)));
        }
    }
    let others = &mut lock(&snapshot.file.regrouped).others;
    if !is_sought(others) {
        return others.found.clone().filter(|found| found.situation == situation);
    }
    others.sought = None;
    others.found = Some(Arc::new(Found { situation, before, places: found }));
    others.found.clone()
}
