//! After a fixity declaration is edited: a note on what now groups differently from the saved
//! version, and the edit that restores it.

use std::path::Path;

use tower_lsp::lsp_types::*;

use super::locations::Places;
use super::regrouped_memory::Others;
use super::snapshot::Snapshot;
use crate::codes::Code;
use crate::compare::{self, Versions};
use crate::describe;
use crate::edit::{self, Declared, RestoreOptions};
use crate::files::Watching;
use crate::files::lock;
use crate::host::{Host, Metadata};
use crate::machine::Machine;
use crate::text::{Correspondence, Span};
use crate::workspace::{Analysis, Workspace};

/// The most places that a note lists.
const PLACES: usize = 200;

fn stamp(path: &Path) -> Option<Metadata> {
    Machine.metadata(path).ok()
}

/// The declaration to put the note on, if the document's fixities differ from those on disk.
fn edited_declaration(snapshot: &Snapshot) -> Option<(Span, Vec<Declared>, Vec<Declared>)> {
    let Analysis { workspace, document, .. } = snapshot.analysis();
    document.language.redeclare()?;
    let (now, stamp, mut memory) = (edit::declared(document), stamp(document.path()), lock(&snapshot.file.regrouped));
    if memory.saved.as_ref().is_none_or(|(known, _)| *known != stamp) {
        memory.saved = Some((stamp, edit::declared(&workspace.saved(document)?)));
    }
    let saved = &memory.saved.as_ref()?.1;
    let is_same = |a: &Declared, b: &Declared| (&a.name, &a.fixity) == (&b.name, &b.fixity);
    let first = (0..now.len().max(saved.len()))
        .find(|&at| !now.get(at).zip(saved.get(at)).is_some_and(|(a, b)| is_same(a, b)))?;
    let new = now[first.min(now.len())..].iter().find(|each| !saved.iter().any(|old| is_same(each, old)));
    let span = new.or(now.get(first)).or(now.last()).map_or(Span::default(), |declared| declared.span);
    Some((span, now, saved.to_vec()))
}

/// Lends a file's saved and present versions to `read`.
fn with_versions<T>(saved: &Workspace, after: &Analysis, read: impl FnOnce(Versions) -> T) -> Option<T> {
    let document = saved.saved(after.document)?;
    let unchanged = &Correspondence::between(document.source().text(), &after.document.text());
    Some(read(Versions { before: &saved.analyse(&document), after, unchanged }))
}

fn places(snapshot: &Snapshot, saved: &Workspace, after: &Analysis) -> Vec<DiagnosticRelatedInformation> {
    let found = with_versions(saved, after, compare::regroups).unwrap_or_default();
    let places = (!found.is_empty()).then(|| Places::of(&snapshot.state, after.document)).flatten();
    let related = |places: Places| {
        found
            .iter()
            .map(|each| DiagnosticRelatedInformation { location: places.location(each.span), message: each.change() })
            .collect()
    };
    places.map_or_else(Vec::new, related)
}

pub fn note(snapshot: &Snapshot) -> Option<Diagnostic> {
    let (state, own) = (&snapshot.state, snapshot.analysis());
    let edited = edited_declaration(snapshot);
    snapshot.file.set_has_edited_fixities(edited.is_some());
    let memory = &mut lock(&snapshot.file.regrouped).others;
    let Some((span, now, saved)) = edited else {
        *memory = None;
        return None;
    };
    let others = state.documents.all().into_iter().filter(|other| other.path != snapshot.file.path);
    let mut versions: Vec<_> =
        others.map(|other| (other.path.clone(), *other.version.borrow(), stamp(&other.path))).collect();
    versions.sort_by(|a, b| a.0.cmp(&b.0));
    let made_for = (now.into_iter().chain(saved).map(|each| (each.name, each.fixity)).collect(), versions);
    if memory.as_ref().is_none_or(|memory| memory.made_for != made_for) {
        let (saved, mut found, mut is_whole) = (state.workspace.on_disk(Watching::Nothing), Vec::new(), true);
        state.workspace.for_each_related(own.document, &mut |other, _, _| {
            if other.document.path() != own.document.path() {
                found.extend(places(snapshot, &saved, other));
            }
            is_whole = !snapshot.is_cancelled() && *snapshot.file.version.borrow() == Some(snapshot.version);
            is_whole
        });
        *memory = is_whole.then_some(Others { made_for, saved, places: found });
    }
    let memory = memory.as_ref()?;
    let mut all = places(snapshot, &memory.saved, &own);
    all.extend(memory.places.iter().cloned());
    let message = match all.len() {
        0 => return None,
        1 => "1 expression now groups differently from the saved version".to_owned(),
        count => format!("{count} expressions now group differently from the saved version"),
    };
    all.truncate(PLACES);
    let plain = describe::Diagnostic::plain(Code::FixityChanged, span, message);
    let note = super::reported::convert(&plain, &mut super::locations::Locations::new(snapshot));
    Some(Diagnostic { related_information: Some(all), ..note })
}

/// It only adds pairs, so that each file is right under both fixities, whichever is saved first.
pub fn restoring_action(snapshot: &Snapshot, span: Span) -> Option<CodeAction> {
    let (state, own) = (&snapshot.state, snapshot.analysis());
    let (declaration, ..) = snapshot.file.has_edited_fixities().then(|| edited_declaration(snapshot))??;
    let lines = |span: Span| own.document.line_of(span.start)..=own.document.line_of(span.end);
    let (asked, noted) = (lines(span), lines(declaration));
    let note = (asked.start() <= noted.end() && noted.start() <= asked.end()).then(|| note(snapshot))??;
    // What the note remembers may be older than a closed file on disk, which will not do for an edit.
    let saved = state.workspace.on_disk(Watching::Nothing);
    let (mut changes, mut left) = (Vec::new(), 0);
    state.workspace.for_each_related(own.document, &mut |other, _, _| {
        // The version belongs to the text only if no edit has come since the text was taken.
        let version = state.documents.at(other.document.path()).and_then(|file| *file.version.borrow());
        let is_current =
            state.workspace.get(other.document.path()).is_none_or(|now| std::ptr::eq(&*now, other.document));
        let restore = |versions: Versions| edit::restore(versions, RestoreOptions { word: None, deletes: false });
        let found = with_versions(&saved, other, restore).unwrap_or_default();
        left += found.doubts.len();
        let places = (!found.edits.is_empty()).then(|| Places::of(state, other.document)).flatten();
        changes.extend(places.map(|places| (places.uri.clone(), version, places.edits(found.edits))));
        if !is_current {
            changes.clear();
        }
        is_current && !snapshot.is_cancelled()
    });
    let title = match left {
        0 => "Restore the saved meaning with parentheses".to_owned(),
        _ => format!("Restore the saved meaning with parentheses, but for {left} that must be mended by hand"),
    };
    (!changes.is_empty() && !snapshot.is_cancelled()).then(|| CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![note]),
        edit: Some(super::locations::workspace_edit(state, changes)),
        ..CodeAction::default()
    })
}
