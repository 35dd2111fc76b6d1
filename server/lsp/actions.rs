//! Code actions, which mend, write out, remove or move parentheses.

use tower_lsp::lsp_types::*;

use super::locations::{Locations, workspace_edit};
use super::snapshot::Snapshot;
use super::{commands, diagnostics, formatting, keeping, regrouped, reported};
use crate::codes::{Code, Severity};
use crate::edit::{self, Reshaping};
use crate::engine::Side;
use crate::text::{Edit, Span};

/// What a save does.
const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.mixfix");
const REMOVE_ALL: CodeActionKind = CodeActionKind::new("source.removeParentheses.mixfix");
pub const KINDS: [CodeActionKind; 4] =
    [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE, FIX_ALL, REMOVE_ALL];

const REMOVE_ONE_TITLE: &str = "Remove these parentheses";
const REMOVE_ALL_TITLE: &str = "Remove all spare parentheses";

pub fn actions(snapshot: &Snapshot, range: Range, context: &CodeActionContext) -> CodeActionResponse {
    let is_named = |kind| context.only.iter().flatten().any(|asked| includes(asked, &kind));
    let is_wanted = |kind| context.only.is_none() || is_named(kind);
    let span = snapshot.positions.span(range);
    let mut actions = Vec::new();
    if is_wanted(CodeActionKind::QUICKFIX) {
        actions = quick_fixes(snapshot, span);
        actions.extend(regrouped::actions(snapshot, span));
    }
    // Editors ask at every move of the cursor, and removing all takes a pass over the document.
    let is_on_spare_pair = actions.iter().any(|action| action.title == REMOVE_ONE_TITLE);
    // These fit nearly everywhere, so they would keep the light bulb lit.
    let is_asked_by_user = context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
    if is_wanted(CodeActionKind::REFACTOR_REWRITE) && is_asked_by_user {
        actions.extend(rewrites(snapshot, span));
    }
    if is_named(FIX_ALL) {
        actions.extend(as_on_save(snapshot));
    } else if is_named(REMOVE_ALL) {
        actions.extend(remove_all(snapshot, REMOVE_ALL));
    } else if context.only.is_none() && is_on_spare_pair {
        actions.extend(remove_all(snapshot, FIX_ALL));
    }
    let as_taken = |action| {
        if snapshot.state.editor.takes_code_actions {
            CodeActionOrCommand::CodeAction(action)
        } else {
            CodeActionOrCommand::Command(commands::in_place_of(snapshot, action))
        }
    };
    actions.into_iter().map(as_taken).collect()
}

/// Only a save, or a command of the user's, asks for a change of the whole file by name.
pub fn is_asked_on_save(context: &CodeActionContext) -> bool {
    context.only.iter().flatten().any(|asked| includes(asked, &FIX_ALL) || includes(asked, &REMOVE_ALL))
}

fn rewrites(snapshot: &Snapshot, span: Span) -> Vec<CodeAction> {
    let analysis = snapshot.analysis();
    let rewrite = |title: &str, edits| action(snapshot, title, CodeActionKind::REFACTOR_REWRITE, edits);
    let written_out = edit::write_out(&analysis, span);
    let mut actions = Vec::from_iter(rewrite("Write out the parentheses of this expression", written_out));
    for reshaped in edit::reshapings(&analysis, span.start) {
        let verb = match reshaped.how {
            Reshaping::Group(Side::Left) => "Group to the left",
            Reshaping::Group(Side::Right) => "Group to the right",
            Reshaping::Swap => "Swap the operands",
            Reshaping::NegativeArgument => "Pass a negative argument",
        };
        actions.extend(rewrite(&format!("{verb} (changes the meaning): {}", reshaped.result), vec![reshaped.edit]));
    }
    actions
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
    let all = diagnostics::find(snapshot);
    let mut here: Vec<_> = all.iter().filter(|found| found.span.touches(span)).collect();
    // A jump to a line leaves the cursor at its start.
    if here.is_empty() {
        let document = snapshot.analysis().document;
        let line = document.line_of(span.start);
        let is_on_line = |at: Span| (document.line_of(at.start)..=document.line_of(at.end)).contains(&line);
        here = all.iter().filter(|found| found.code.severity() == Severity::Error && is_on_line(found.span)).collect();
    }
    // Of nested spare pairs around the cursor, "this" one is the innermost.
    let spare = here.iter().filter(|found| found.code == Code::RedundantParens).min_by_key(|found| found.span.len());
    let mut fix = |found, title: &str, edits| {
        let diagnostics = Some(reported::in_parts(found, &mut locations));
        action(snapshot, title, CodeActionKind::QUICKFIX, edits).map(|action| CodeAction { diagnostics, ..action })
    };
    for &found in &here {
        for (title, reading) in found.titled_fixes() {
            actions.extend(fix(found, &title, reading.edits.clone()));
        }
    }
    if let Some(&found) = spare {
        let edits = snapshot.for_edits(|analysis| edit::delete_pair(analysis, found.span));
        let removal = fix(found, REMOVE_ONE_TITLE, edits.unwrap_or_default());
        let is_preferred = snapshot.state.editor.takes_preferred_actions.then_some(true);
        actions.extend(removal.map(|action| CodeAction { is_preferred, ..action }));
        actions.extend(keeping::action(snapshot, found.span));
    }
    actions
}

fn as_on_save(snapshot: &Snapshot) -> Option<CodeAction> {
    let edits = formatting::on_save(snapshot)?;
    let adds_a_pair = edits.iter().any(|edit| edit.text.contains('('));
    let title = if adds_a_pair { "Add and remove parentheses as the style says" } else { REMOVE_ALL_TITLE };
    action(snapshot, title, FIX_ALL, edits)
}

/// It holds back wherever formatting does.
fn remove_all(snapshot: &Snapshot, kind: CodeActionKind) -> Option<CodeAction> {
    let options = snapshot.options_for_rewriting()?;
    let edits = snapshot.for_edits(|analysis| edit::delete_spare_pairs(analysis, options.style))?;
    action(snapshot, REMOVE_ALL_TITLE, kind, edits)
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
