//! The workspace folders, and the watching of files in them.

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::json;
use tower_lsp::lsp_types::notification::{DidChangeWatchedFiles, Notification};
use tower_lsp::lsp_types::{Registration, Url, WorkspaceFoldersChangeEvent};

use super::documents::file_path;
use super::state::State;
use crate::host::Host;
use crate::machine::Machine;

pub fn change(state: &State, event: &WorkspaceFoldersChangeEvent) {
    let mut folders = state.workspace.roots();
    for removed in event.removed.iter().filter_map(|folder| path(&folder.uri)) {
        folders.retain(|folder| *folder != removed);
    }
    event.added.iter().for_each(|folder| state.documents.learn_spelling(&folder.uri));
    for added in event.added.iter().filter_map(|folder| path(&folder.uri)) {
        if !folders.contains(&added) {
            folders.push(added);
        }
    }
    super::sync::touch(state, state.workspace.set_roots(folders), None);
}

/// Polling finds the same changes, but up to a second later.
pub fn watch(state: &Arc<State>) {
    if !state.editor.watches_files {
        return;
    }
    let sources = state.workspace.suffixes().into_iter().map(|suffix| format!("**/*{suffix}"));
    let patterns = sources.chain(["**/mixfix.toml".to_owned()]);
    let watchers: Vec<_> = patterns.map(|pattern| json!({ "globPattern": pattern })).collect();
    let registration = Registration {
        id: "mixfix/files".to_owned(),
        method: DidChangeWatchedFiles::METHOD.to_owned(),
        register_options: Some(json!({ "watchers": watchers })),
    };
    let client = state.client.clone();
    tokio::spawn(async move { client.register_capability(vec![registration]).await.ok() });
}

fn path(uri: &Url) -> Option<PathBuf> {
    file_path(uri).map(|path| Machine.absolute(&path))
}
