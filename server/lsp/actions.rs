//! Code actions: a quick fix for each reading of an expression that lacks parentheses.

use tower_lsp::lsp_types::*;

use super::diagnostics;
use super::locations::Locations;
use super::snapshot::Snapshot;
use crate::text::Edit;

pub fn actions(snapshot: &Snapshot, range: Range, context: &CodeActionContext) -> CodeActionResponse {
    let is_wanted = |kind| context.only.as_ref().is_none_or(|only| only.contains(kind));
    if is_wanted(&CodeActionKind::QUICKFIX) { quick_fixes(snapshot, range) } else { Vec::new() }
}

/// The diagnostics that the editor sends along may be of an older text, so they are found again.
fn quick_fixes(snapshot: &Snapshot, range: Range) -> CodeActionResponse {
    let (span, mut locations, mut actions) = (snapshot.positions.span(range), Locations::new(snapshot), Vec::new());
    for found in diagnostics::find(snapshot).into_iter().filter(|found| found.span.touches(span)) {
        let diagnostic = diagnostics::convert(&found, &mut locations);
        actions.extend(found.fixes.into_iter().map(|fix| {
            CodeActionOrCommand::CodeAction(CodeAction {
                title: format!("Read as {}", fix.result),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostic.clone()]),
                edit: Some(workspace_edit(snapshot, fix.edits)),
                ..CodeAction::default()
            })
        }));
    }
    actions
}

fn workspace_edit(snapshot: &Snapshot, edits: Vec<Edit>) -> WorkspaceEdit {
    let (uri, edits) = (snapshot.file.uri.clone(), snapshot.positions.edits(edits));
    if !snapshot.state.editor.checks_edit_versions {
        return WorkspaceEdit::new([(uri, edits)].into());
    }
    let text_document = OptionalVersionedTextDocumentIdentifier::new(uri, snapshot.version);
    let edit = TextDocumentEdit { text_document, edits: edits.into_iter().map(OneOf::Left).collect() };
    WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(vec![edit])), ..WorkspaceEdit::default() }
}
