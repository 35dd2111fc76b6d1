//! After a fixity declaration is edited: a note on what now groups differently from the saved
//! version, and the edit that restores it.

mod others;
mod restoring;

use std::path::Path;

use tower_lsp::lsp_types::{Diagnostic, DiagnosticRelatedInformation};

use self::others::{Others, Patience};
pub use self::restoring::restoring_action;
use super::locations::{Locations, Places};
use super::snapshot::Snapshot;
use super::state::State;
use crate::codes::Code;
use crate::compare::{self, Versions};
use crate::describe;
use crate::edit::{self, Declared};
use crate::files::lock;
use crate::host::{Host, Metadata};
use crate::machine::Machine;
use crate::text::Span;
use crate::workspace::{Analysis, Workspace};

/// The most places that a note lists.
const PLACES: usize = 200;

/// What one document remembers from one note to the next.
#[derive(Default)]
pub struct Memory {
    /// The declarations on disk, read once for each save.
    saved: Option<(Option<Metadata>, Vec<Declared>)>,
    others: Others,
}

/// A document's fixities, where they differ from those on disk.
struct EditedFixities {
    /// The declaration to put the note on.
    span: Span,
    now: Vec<Declared>,
    saved: Vec<Declared>,
}

fn on_disk(path: &Path) -> Option<Metadata> {
    Machine.metadata(path).ok()
}

fn edited_fixities(snapshot: &Snapshot) -> Option<EditedFixities> {
    let Analysis { workspace, document, .. } = snapshot.analysis();
    document.language.redeclare()?;
    let now = edit::declared(document);
    let metadata = on_disk(document.path());
    let mut memory = lock(&snapshot.file.regrouped);
    if memory.saved.as_ref().is_none_or(|(then, _)| *then != metadata) {
        memory.saved = Some((metadata, edit::declared(&workspace.saved(document)?)));
    }
    let (_, saved) = memory.saved.as_ref()?;
    let is_same = |a: &Declared, b: &Declared| a.name == b.name && a.fixity == b.fixity;
    let unchanged = now.iter().zip(saved).take_while(|(a, b)| is_same(a, b)).count();
    if unchanged == now.len().max(saved.len()) {
        return None;
    }
    let new = now[unchanged..].iter().find(|each| !saved.iter().any(|old| is_same(each, old)));
    let span = new.or(now.get(unchanged)).or(now.last()).map_or(Span::default(), |declared| declared.span);
    Some(EditedFixities { span, now, saved: saved.clone() })
}

/// Lends a file's saved and present versions to `read`.
fn with_versions<T>(saved: &Workspace, after: &Analysis, read: impl FnOnce(Versions) -> T) -> Option<T> {
    let document = saved.saved(after.document)?;
    let unchanged = &saved.correspondence(document.source().text(), &after.document.text());
    Some(read(Versions { before: &saved.analyse(&document), after, unchanged }))
}

/// Where one file groups otherwise than it does in the saved workspace.
fn places(state: &State, saved: &Workspace, after: &Analysis) -> Vec<DiagnosticRelatedInformation> {
    let found = with_versions(saved, after, compare::regroups).unwrap_or_default();
    if found.is_empty() {
        return Vec::new();
    }
    let Some(places) = Places::of(state, after.document) else { return Vec::new() };
    let related = |each: &compare::Regrouping| DiagnosticRelatedInformation {
        location: places.location(each.span),
        message: each.change(),
    };
    found.iter().map(related).collect()
}

/// In a large project the note is left out at first. The editor is told when it is ready.
pub fn note(snapshot: &Snapshot) -> Option<Diagnostic> {
    note_with(snapshot, Patience::ForFewFiles)
}

fn note_with(snapshot: &Snapshot, patience: Patience) -> Option<Diagnostic> {
    let edited = edited_fixities(snapshot);
    snapshot.file.set_has_edited_fixities(edited.is_some());
    let Some(edited) = edited else {
        lock(&snapshot.file.regrouped).others = Others::default();
        return None;
    };
    let others = others::find(snapshot, &edited, patience)?;
    let mut all = places(&snapshot.state, &others.saved, &snapshot.analysis());
    all.extend(others.places.iter().cloned());
    let message = match all.len() {
        0 => return None,
        1 => "1 expression now groups differently from the saved version".to_owned(),
        count => format!("{count} expressions now group differently from the saved version"),
    };
    all.truncate(PLACES);
    let plain = describe::Diagnostic::plain(Code::FixityChanged, edited.span, message);
    let note = super::reported::convert(&plain, &mut Locations::new(snapshot));
    Some(Diagnostic { related_information: Some(all), ..note })
}
