//! The commands that an editor asks the server to run. One that takes no code actions is sent their edits this way.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeAction, Command, ExecuteCommandParams, Url, WorkspaceEdit};

use super::editor::Editor;
use super::snapshot::Snapshot;
use super::state::State;
use super::{keeping, regrouped};
use crate::files::DiskChanges;

const APPLY_EDIT: &str = "mixfix.applyEdit";

pub fn names(editor: &Editor) -> Vec<String> {
    let for_edits = (!editor.takes_code_actions).then_some(APPLY_EDIT);
    for_edits.into_iter().chain([keeping::COMMAND, regrouped::DISMISS]).map(str::to_owned).collect()
}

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
    if let Some(command) = action.command {
        return command;
    }
    let edit = action.edit.unwrap_or_default();
    let disk_changes = Some(snapshot.state.workspace.disk_changes());
    let argument = Argument { uri: snapshot.file.uri.clone(), version: snapshot.version, disk_changes, edit };
    Command::new(action.title, APPLY_EDIT.to_owned(), Some(vec![json!(argument)]))
}

pub async fn execute(state: &State, params: ExecuteCommandParams) -> Result<()> {
    match params.command.as_str() {
        APPLY_EDIT => apply_edit(state, argument(params)?).await,
        keeping::COMMAND => {
            keeping::keep(state, &argument(params)?);
            Ok(())
        }
        regrouped::DISMISS => {
            regrouped::dismiss(state, &argument(params)?);
            Ok(())
        }
        _ => Err(not_offered(&params.command)),
    }
}

fn not_offered(command: &str) -> Error {
    Error::invalid_params(format!("`{command}` is not a command that mixfix offered"))
}

fn argument<T: DeserializeOwned>(params: ExecuteCommandParams) -> Result<T> {
    let first = params.arguments.into_iter().next();
    first.and_then(|argument| serde_json::from_value(argument).ok()).ok_or_else(|| not_offered(&params.command))
}

async fn apply_edit(state: &State, Argument { uri, version, disk_changes, edit }: Argument) -> Result<()> {
    super::sync::poll(state);
    let has_disk_changed =
        disk_changes.is_some_and(|then| !state.workspace.disk_changes().are_only_in_listings_since(then));
    if has_disk_changed || state.documents.get(&uri).is_none_or(|file| *file.version.borrow() != Some(version)) {
        return Err(Error::content_modified());
    }
    state.client.apply_edit(edit).await.map(drop)
}
