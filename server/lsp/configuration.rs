//! Takes in the editor's settings, and each change to them.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::lsp_types::{ConfigurationItem, MessageType};

use super::editor_settings::Configuration;
use super::preferences::SECTION;
use super::state::State;
use crate::files::lock;
use crate::host::Host;
use crate::machine::Machine;

/// The options may be the section itself, or hold it.
pub fn initialize(state: &State, options: Value) {
    update(state, |configuration| configuration.initial = options.get(SECTION).cloned().unwrap_or(options));
}

/// Some editors send the new settings, and others only say that there are some.
pub fn change(state: &Arc<State>, settings: &Value) {
    let Some(section) = settings.get(SECTION) else { return pull(state) };
    update(state, |configuration| configuration.live = section.clone());
    if !lock(&state.configuration).by_folder.is_empty() {
        pull(state);
    }
}

pub fn pull(state: &Arc<State>) {
    if !state.editor.gives_configuration {
        return;
    }
    let state = state.clone();
    tokio::spawn(async move {
        let folders: Vec<_> = state.workspace.roots().iter().map(|root| Machine.real_folder(root)).collect();
        let scopes = std::iter::once(None).chain(folders.iter().map(|folder| state.documents.uri_of(folder)));
        let items = scopes.map(|scope_uri| ConfigurationItem { scope_uri, section: Some(SECTION.to_owned()) });
        let mut sections = state.client.configuration(items.collect()).await.unwrap_or_default().into_iter();
        let Some(live) = sections.next() else { return };
        let mut by_folder: Vec<_> = folders.into_iter().zip(sections).collect();
        if by_folder.iter().all(|(_, section)| *section == live) {
            by_folder.clear();
        }
        update(&state, |configuration| {
            configuration.live = live;
            configuration.by_folder = by_folder;
        });
    });
}

fn update(state: &State, change: impl FnOnce(&mut Configuration)) {
    let mut configuration = lock(&state.configuration);
    let before = configuration.clone();
    change(&mut configuration);
    for new_problem in configuration.problems().difference(&before.problems()) {
        state.outbox.show(MessageType::WARNING, new_problem);
    }
    for file in state.documents.all() {
        if configuration.for_file(&file.path) != before.for_file(&file.path) {
            file.touch();
            state.outdated.notify_one();
        }
    }
}
