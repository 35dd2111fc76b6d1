//! The code action that gives every file its saved meaning back.

use tower_lsp::lsp_types::{CodeAction, CodeActionKind};

use super::others::Patience;
use super::{edited_fixities, note_with, with_versions};
use crate::compare::Versions;
use crate::edit::{self, RestoreOptions};
use crate::files::Watching;
use crate::lsp::locations::{Places, workspace_edit};
use crate::lsp::snapshot::Snapshot;
use crate::text::Span;

/// It only adds pairs, so that each file is right under both fixities, whichever is saved first.
pub fn restoring_action(snapshot: &Snapshot, span: Span) -> Option<CodeAction> {
    if !snapshot.file.has_edited_fixities() {
        return None;
    }
    let state = &snapshot.state;
    let own = snapshot.analysis().document;
    let declaration = edited_fixities(snapshot)?.span;
    let starts_after = |one: Span, other: Span| own.line_of(one.start) > own.line_of(other.end);
    if starts_after(span, declaration) || starts_after(declaration, span) {
        return None;
    }
    let note = note_with(snapshot, Patience::ForAllFiles)?;
    // What the note remembers may be older than a closed file on disk, which will not do for an edit.
    let saved = state.workspace.on_disk(Watching::Nothing);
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
        let found = with_versions(&saved, &state.workspace.analyse(&other), restore).unwrap_or_default();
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
