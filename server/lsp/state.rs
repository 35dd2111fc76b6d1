//! All that the server knows once it is initialised.

use std::sync::{Mutex, MutexGuard, PoisonError};

use tower_lsp::Client;
use tower_lsp::lsp_types::InitializeParams;

use super::capabilities::Editor;
use super::configuration::Configuration;
use super::documents::{Documents, file_path};
use super::outbox::Outbox;
use crate::workspace::Workspace;

pub struct State {
    pub client: Client,
    pub outbox: Outbox,
    pub editor: Editor,
    pub configuration: Mutex<Configuration>,
    pub documents: Documents,
    pub workspace: Workspace,
}

impl State {
    pub fn new(client: Client, params: &InitializeParams) -> State {
        let folders = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
        let root = folders.chain(&params.root_uri).find_map(file_path);
        State {
            outbox: Outbox::new(client.clone()),
            client,
            editor: Editor::new(&params.capabilities),
            configuration: Mutex::default(),
            documents: Documents::new(root.unwrap_or_else(|| ".".into())),
            workspace: Workspace::new(true),
        }
    }
}

/// A panic in one handler must not lock the others out.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
