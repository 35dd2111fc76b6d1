//! Code actions, which write parentheses out or remove them.

use tower_lsp::lsp_types::*;

use super::locations::{Locations, workspace_edit};
use super::snapshot::Snapshot;
use super::{commands, diagnostics, reported};
use crate::codes::Code;
use crate::edit;
use crate::text::{Edit, Span};

const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.mixfix");
pub const KINDS: [CodeActionKind; 3] = [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE, FIX_ALL];

pub fn actions(snapshot: &Snapshot, range: Range, context: &CodeActionContext) -> CodeActionResponse {
    let is_wanted = |kind| context.only.as_ref().is_none_or(|only| only.iter().any(|asked| includes(asked, &kind)));
    let span = snapshot.positions.span(range);
    let mut actions = Vec::new();
    if is_wanted(CodeActionKind::QUICKFIX) {
        actions = quick_fixes(snapshot, span);
        actions.extend(super::regrouped::restoring_action(snapshot, span));
    }
    // Editors ask at every move of the cursor, and removing all takes a pass over the document.
    let is_on_spare_pair = actions.iter().any(|action| action.is_preferred == Some(true));
    if is_wanted(CodeActionKind::REFACTOR_REWRITE) {
        let edits = edit::write_out(&snapshot.analysis(), span.start);
        let title = "Write out the parentheses of this expression";
        actions.extend(action(snapshot, title, CodeActionKind::REFACTOR_REWRITE, edits));
    }
    if is_wanted(FIX_ALL) && (context.only.is_some() || is_on_spare_pair) {
        actions.extend(remove_all(snapshot));
    }
    let as_taken = |action| match snapshot.state.editor.takes_code_actions {
        true => CodeActionOrCommand::CodeAction(action),
        false => CodeActionOrCommand::Command(commands::in_place_of(snapshot, action)),
    };
    actions.into_iter().map(as_taken).collect()
}

/// Only a save, or a command of the user's, asks for the removal of all spare pairs by name.
pub fn is_asked_on_save(context: &CodeActionContext) -> bool {
    context.only.iter().flatten().any(|asked| includes(asked, &FIX_ALL))
}

/// Kinds form a hierarchy, with dots between its steps.
fn includes(asked: &CodeActionKind, kind: &CodeActionKind) -> bool {
    let rest = kind.as_str().strip_prefix(asked.as_str());
    *asked == CodeActionKind::EMPTY || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// The diagnostics that the editor sends along may be of an older text, so they are found again.
fn quick_fixes(snapshot: &Snapshot, span: Span) -> Vec<CodeAction> {
    let mut locations = Locations::new(snapshot);
    let mut actions = Vec::new();
    let here: Vec<_> = diagnostics::find(snapshot).into_iter().filter(|found| found.span.touches(span)).collect();
    // Of nested spare pairs around the cursor, "this" one is the innermost.
    let spare = here.iter().filter(|found| found.code == Code::RedundantParens).min_by_key(|found| found.span.len());
    let mut fix = |found, title: &str, edits| {
        let diagnostics = Some(reported::in_parts(found, &mut locations));
        action(snapshot, title, CodeActionKind::QUICKFIX, edits).map(|action| CodeAction { diagnostics, ..action })
    };
    for found in &here {
        for (index, reading) in found.fixes.iter().enumerate() {
            let verb = match (found.code, index) {
                (Code::MisleadingSpacing, 0) => "Keep the meaning:",
                (Code::MisleadingSpacing, _) => "Change the meaning:",
                _ => "Read as",
            };
            actions.extend(fix(found, &format!("{verb} {}", reading.result), reading.edits.clone()));
        }
    }
    if let Some(found) = spare {
        let edits = snapshot.for_edits(|analysis| edit::delete_pair(analysis, found.span));
        let removal = fix(found, "Remove these parentheses", edits.unwrap_or_default());
        actions.extend(removal.map(|action| CodeAction { is_preferred: Some(true), ..action }));
    }
    actions
}

/// It runs on save, so it holds back wherever formatting does.
fn remove_all(snapshot: &Snapshot) -> Option<CodeAction> {
    let options = snapshot.options_for_rewriting()?;
    let edits = snapshot.for_edits(|analysis| edit::delete_spare_pairs(analysis, options.style))?;
    action(snapshot, "Remove all spare parentheses", FIX_ALL, edits)
}

/// `None` if it would change nothing.
fn action(snapshot: &Snapshot, title: &str, kind: CodeActionKind, edits: Vec<Edit>) -> Option<CodeAction> {
    (!edits.is_empty()).then(|| CodeAction {
        title: title.to_owned(),
        kind: Some(kind),
        edit: Some(workspace_edit(
            &snapshot.state,
            vec![(snapshot.file.uri.clone(), Some(snapshot.version), snapshot.positions.edits(edits))],
        )),
        ..CodeAction::default()
    })
}
