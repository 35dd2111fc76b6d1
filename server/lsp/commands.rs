//! Code actions for an editor that takes only commands. It asks the server to run one, and is sent the edit.

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeAction, Command, ExecuteCommandParams, Url, WorkspaceEdit};

use super::snapshot::Snapshot;
use super::state::State;
use crate::files::DiskChanges;

pub const APPLY_EDIT: &str = "mixfix.applyEdit";

#[derive(Serialize, Deserialize)]
struct Argument {
    /// The document that the action was offered for, and its version then.
    uri: Url,
    version: i32,
    /// How many changes on disk had been noticed by then.
    #[serde(default)]
    disk_changes: Option<DiskChanges>,
    edit: WorkspaceEdit,
}

pub fn in_place_of(snapshot: &Snapshot, action: CodeAction) -> Command {
    let edit = action.edit.unwrap_or_default();
    let disk_changes = Some(snapshot.state.workspace.disk_changes());
    let argument = Argument { uri: snapshot.file.uri.clone(), version: snapshot.version, disk_changes, edit };
    Command::new(action.title, APPLY_EDIT.to_owned(), Some(vec![json!(argument)]))
}

pub async fn execute(state: &State, params: ExecuteCommandParams) -> Result<()> {
    let argument = if params.command == APPLY_EDIT { params.arguments.into_iter().next() } else { None };
    let Argument { uri, version, disk_changes, edit } = argument
        .and_then(|argument| serde_json::from_value(argument).ok())
        .ok_or_else(|| Error::invalid_params(format!("`{}` is not a command that mixfix offered", params.command)))?;
    super::sync::poll(state);
    let has_disk_changed =
        disk_changes.is_some_and(|then| !state.workspace.disk_changes().are_only_in_listings_since(then));
    if has_disk_changed || state.documents.get(&uri).is_none_or(|file| *file.version.borrow() != Some(version)) {
        return Err(Error::content_modified());
    }
    state.client.apply_edit(edit).await.map(drop)
}
