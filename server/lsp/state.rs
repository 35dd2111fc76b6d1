//! All that the server knows once it is initialised.

use std::sync::{Mutex, MutexGuard, PoisonError};

use tokio::sync::Notify;
use tower_lsp::Client;
use tower_lsp::lsp_types::InitializeParams;

use super::capabilities::Editor;
use super::configuration::Configuration;
use super::documents::Documents;
use super::folders;
use super::outbox::Outbox;
use super::patterns::Patterns;
use super::settings_files::SettingsFiles;
use crate::workspace::Workspace;

pub struct State {
    pub client: Client,
    pub outbox: Outbox,
    pub editor: Editor,
    pub configuration: Mutex<Configuration>,
    pub documents: Documents,
    /// What the editor was last told.
    pub patterns: Mutex<Option<Patterns>>,
    pub settings_files: Mutex<SettingsFiles>,
    /// Woken when an import or a setting has changed what the editor was told.
    pub outdated: Notify,
    pub workspace: Workspace,
}

impl State {
    pub fn new(client: Client, params: &InitializeParams) -> State {
        let workspace = Workspace::new(true);
        let documents = Documents::default();
        workspace.set_roots(folders::initial(params, &documents));
        State {
            outbox: Outbox::new(client.clone()),
            client,
            editor: Editor::new(&params.capabilities),
            configuration: Mutex::default(),
            documents,
            settings_files: Mutex::default(),
            patterns: Mutex::default(),
            outdated: Notify::new(),
            workspace,
        }
    }
}

/// A panic in one handler must not lock the others out.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
