//! After a fixity declaration is edited: a note on what now groups differently from the version
//! before, and the edit that restores it. The note stays after a save, until it is fixed or dismissed.

mod earlier;
mod others;
mod restoring;

use std::path::Path;
use std::sync::Arc;

use tower_lsp::lsp_types::{Diagnostic, DiagnosticRelatedInformation};

use self::earlier::{Earlier, Seen};
pub use self::earlier::{EarlierVersions, dismiss, note_save};
use self::others::{Others, Patience};
pub use self::restoring::{DISMISS, actions};
use super::locations::{Locations, Places};
use super::snapshot::Snapshot;
use super::state::State;
use crate::codes::Code;
use crate::compare::{self, Versions};
use crate::describe;
use crate::edit::{self, Declared};
use crate::files::{Watching, lock};
use crate::host::{Host, Metadata};
use crate::machine::Machine;
use crate::text::Span;
use crate::workspace::{Analysis, Workspace};

/// The most places that a note lists.
const PLACES: usize = 200;

/// What one document remembers from one note to the next.
#[derive(Default)]
pub struct Memory {
    seen: Seen,
    others: Others,
}

/// A document's fixities, where they differ from the earlier ones.
struct EditedFixities {
    /// The declaration to put the note on.
    span: Span,
    now: Vec<Declared>,
    earlier: Arc<Earlier>,
    /// Whether the file on disk has the new fixities.
    is_saved: bool,
}

/// The project before the fixities were edited.
struct Before {
    workspace: Workspace,
    earlier: Arc<Earlier>,
}

impl Before {
    fn of(state: &State, earlier: &Arc<Earlier>) -> Before {
        // Until the fixities are saved, the disk has every file as it was.
        if state.earlier_fixities.of(earlier.source.path()).is_none() {
            earlier.forget_others();
        }
        let workspace = state.workspace.with_source(earlier.source.clone(), Watching::Nothing);
        Before { workspace, earlier: earlier.clone() }
    }

    /// Lends a file's earlier and present versions to `read`.
    fn with_versions<T>(&self, after: &Analysis, read: impl FnOnce(Versions) -> T) -> Option<T> {
        let now = after.document;
        let source = self.earlier.source_of(now.path())?.with_line_ends_of(&now.text());
        let document = self.workspace.document(now.language.clone(), source);
        let unchanged = &self.workspace.correspondence(document.source().text(), &now.text());
        Some(read(Versions { before: &self.workspace.analyse(&document), after, unchanged }))
    }
}

fn on_disk(path: &Path) -> Option<Metadata> {
    Machine.metadata(path).ok()
}

fn is_same(one: &Declared, other: &Declared) -> bool {
    one.name == other.name && one.fixity == other.fixity
}

fn are_the_same(some: &[Declared], others: &[Declared]) -> bool {
    some.len() == others.len() && some.iter().zip(others).all(|(one, other)| is_same(one, other))
}

fn edited_fixities(snapshot: &Snapshot) -> Option<EditedFixities> {
    let Analysis { workspace, document, .. } = snapshot.analysis();
    document.language.redeclare()?;
    let now = edit::declared(document);
    let saved = lock(&snapshot.file.regrouped).seen.on_disk(workspace, document)?;
    let is_saved = are_the_same(&now, &saved.declared);
    let kept = &snapshot.state.earlier_fixities;
    let earlier = kept.of(document.path()).unwrap_or(saved);
    if are_the_same(&now, &earlier.declared) {
        if is_saved {
            kept.forget(document.path());
            earlier.forget_others();
        }
        return None;
    }
    let unchanged = now.iter().zip(&earlier.declared).take_while(|(a, b)| is_same(a, b)).count();
    let new = now[unchanged..].iter().find(|each| !earlier.declared.iter().any(|old| is_same(each, old)));
    let span = new.or(now.get(unchanged)).or(now.last()).map_or(Span::default(), |declared| declared.span);
    Some(EditedFixities { span, now, earlier, is_saved })
}

/// Where one file groups otherwise than it did.
fn places(state: &State, before: &Before, after: &Analysis) -> Vec<DiagnosticRelatedInformation> {
    let found = before.with_versions(after, compare::regroups).unwrap_or_default();
    if !found.is_empty() || after.document.rope().is_some() {
        before.earlier.remember(after.document.path());
    }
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
    let analysis = snapshot.analysis();
    let mut all = places(&snapshot.state, &others.before, &analysis);
    all.extend(others.places.iter().cloned());
    let version = if edited.is_saved { "the version before this fixity was edited" } else { "the saved version" };
    let message = match all.len() {
        0 => {
            // With auto-save, a declaration that is half typed gets saved too.
            let is_whole = edited.now.len() >= edited.earlier.declared.len()
                && !analysis.scope.notices().iter().any(|notice| notice.code == Code::BadDeclaration);
            if edited.is_saved && is_whole && others.is_for_saved_files(snapshot) {
                snapshot.state.earlier_fixities.forget(&snapshot.file.path);
            }
            return None;
        }
        1 => format!("1 expression now groups differently from {version}"),
        count => format!("{count} expressions now group differently from {version}"),
    };
    all.truncate(PLACES);
    let plain = describe::Diagnostic::plain(Code::FixityChanged, edited.span, message);
    let note = super::reported::convert(&plain, &mut Locations::new(snapshot));
    Some(Diagnostic { related_information: Some(all), ..note })
}
