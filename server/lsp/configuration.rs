//! The editor's settings, which override mixfix.toml. Each workspace folder may have its own.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;
use tower_lsp::lsp_types::{ConfigurationItem, MessageType};

use super::preferences::{Preferences, SECTION};
use super::state::{State, lock};
use crate::files::real_folder;

#[derive(Clone, Default)]
pub struct Configuration {
    /// The `initializationOptions`. They hold for each key that `live` lacks.
    initial: Value,
    live: Value,
    /// Empty unless some folder's settings differ from `live`.
    by_folder: Vec<(PathBuf, Value)>,
}

impl Configuration {
    pub fn for_file(&self, path: &Path) -> Preferences {
        let round_it = self.by_folder.iter().filter(|(folder, _)| path.starts_with(folder));
        let innermost = round_it.max_by_key(|(folder, _)| folder.as_os_str().len());
        self.read(innermost.map(|(_, section)| section)).0
    }

    fn read(&self, of_folder: Option<&Value>) -> (Preferences, Vec<String>) {
        let layers = [of_folder, Some(&self.live), Some(&self.initial)];
        Preferences::read(|key| layers.into_iter().flatten().find_map(|section| section.get(key)))
    }

    fn problems(&self) -> BTreeSet<String> {
        let sections = self.by_folder.iter().map(|(_, section)| Some(section)).chain([None]);
        sections.flat_map(|section| self.read(section).1).collect()
    }
}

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
        let folders: Vec<_> = state.workspace.roots().iter().map(|root| real_folder(root)).collect();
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
