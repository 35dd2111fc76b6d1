//! The code actions of the note: one gives every file its earlier meaning back, and one accepts the new one.

use serde_json::json;
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, Command, Diagnostic};

use super::others::Patience;
use super::{Before, EditedFixities, edited_fixities, note_with};
use crate::compare::Versions;
use crate::edit::{self, RestoreOptions};
use crate::lsp::locations::{Places, workspace_edit};
use crate::lsp::snapshot::Snapshot;
use crate::text::Span;

pub const DISMISS: &str = "mixfix.dismissRegrouping";

pub fn actions(snapshot: &Snapshot, span: Span) -> Vec<CodeAction> {
    let edited = if snapshot.file.has_edited_fixities() { edited_fixities(snapshot) } else { None };
    let Some(edited) = edited else { return Vec::new() };
    let own = snapshot.analysis().document;
    let starts_after = |one: Span, other: Span| own.line_of(one.start) > own.line_of(other.end);
    if starts_after(span, edited.span) || starts_after(edited.span, span) {
        return Vec::new();
    }
    let Some(note) = note_with(snapshot, Patience::ForAllFiles) else { return Vec::new() };
    let dismissal = edited.is_saved.then(|| dismissal(snapshot, note.clone()));
    restoration(snapshot, &edited, note).into_iter().chain(dismissal).collect()
}

fn dismissal(snapshot: &Snapshot, note: Diagnostic) -> CodeAction {
    let title = "Dismiss: the new grouping is meant".to_owned();
    CodeAction {
        command: Some(Command::new(title.clone(), DISMISS.to_owned(), Some(vec![json!(snapshot.file.uri)]))),
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![note]),
        ..CodeAction::default()
    }
}

/// It only adds pairs, so that each file is right under both fixities, whichever is saved first.
fn restoration(snapshot: &Snapshot, edited: &EditedFixities, note: Diagnostic) -> Option<CodeAction> {
    let state = &snapshot.state;
    let own = snapshot.analysis().document;
    // What the note remembers may be older than a closed file on disk, which will not do for an edit.
    let before = Before::of(state, &edited.earlier);
    let restore = |versions: Versions| edit::restore(versions, RestoreOptions { word: None, deletes: false });
    let mut changes = Vec::new();
    let mut left = 0;
    for path in state.workspace.related_paths(own) {
        let Some(other) = state.workspace.related_document(own, &path) else { continue };
        let version = state.documents.at(&path).and_then(|file| *file.version.borrow());
        // The version belongs to the text only if no edit has come since the text was taken.
        let is_current = state.workspace.get(&path).is_none_or(|now| now.rope() == other.rope());
        if !is_current || snapshot.is_cancelled() {
            return None;
        }
        let found = before.with_versions(&state.workspace.analyse(&other), restore).unwrap_or_default();
        left += found.doubts.len();
        if !found.edits.is_empty()
            && let Some(places) = Places::of(state, &other)
        {
            changes.push((places.uri.clone(), version, places.edits(found.edits)));
        }
    }
    if changes.is_empty() {
        return None;
    }
    let title = match left {
        0 => "Restore the saved meaning with parentheses".to_owned(),
        _ => format!("Restore the saved meaning with parentheses, but for {left} that must be mended by hand"),
    };
    Some(CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![note]),
        edit: Some(workspace_edit(state, changes)),
        ..CodeAction::default()
    })
}
