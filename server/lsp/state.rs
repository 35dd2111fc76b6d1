//! All that the server knows once it is initialised.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Mutex;

use tokio::sync::Notify;
use tower_lsp::Client;
use tower_lsp::lsp_types::InitializeParams;

use super::documents::{Documents, file_path};
use super::editor::Editor;
use super::editor_settings::Configuration;
use super::outbox::{Outbox, Patterns};
use super::workers::Workers;
use crate::files::Mistake;
use crate::files::Watching;
use crate::host::Host;
use crate::machine::{self, Machine};
use crate::workspace::Workspace;

/// For each folder that has or had a mixfix.toml, the mistakes that the editor was last told.
type SettingsFiles = BTreeMap<PathBuf, Vec<Mistake>>;

pub struct State {
    pub client: Client,
    pub outbox: Outbox,
    pub editor: Editor,
    pub configuration: Mutex<Configuration>,
    pub documents: Documents,
    /// What the editor was last told.
    pub patterns: Mutex<Option<Patterns>>,
    pub settings_files: Mutex<SettingsFiles>,
    pub earlier_fixities: super::regrouped::EarlierVersions,
    /// Woken when an import or a setting has changed what the editor was told.
    pub outdated: Notify,
    pub workers: Workers,
    pub workspace: Workspace,
}

impl State {
    pub fn new(client: Client, params: &InitializeParams) -> State {
        let workspace = Workspace::new(machine::host(), Watching::DiskAndEditor);
        let documents = Documents::default();
        workspace.set_roots(initial_folders(params, &documents));
        State {
            outbox: Outbox::new(client.clone()),
            client,
            editor: Editor::new(params),
            configuration: Mutex::default(),
            documents,
            settings_files: Mutex::default(),
            patterns: Mutex::default(),
            earlier_fixities: Default::default(),
            outdated: Notify::new(),
            workers: Workers::new(),
            workspace,
        }
    }
}

fn initial_folders(params: &InitializeParams, documents: &Documents) -> Vec<PathBuf> {
    let mut uris: Vec<_> = params.workspace_folders.iter().flatten().map(|folder| &folder.uri).collect();
    uris.retain(|uri| file_path(uri).is_some());
    if uris.is_empty() {
        uris.extend(&params.root_uri);
    }
    uris.iter().for_each(|uri| documents.learn_spelling(uri));
    uris.into_iter().filter_map(file_path).map(|path| Machine.absolute(&path)).collect()
}
