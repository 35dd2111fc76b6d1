//! The editor's settings, which override mixfix.toml.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::lsp_types::{ConfigurationItem, MessageType};

use super::state::{State, lock};
use crate::files::Style;

const SECTION: &str = "mixfix";

#[derive(Default)]
pub struct Configuration {
    /// The `initializationOptions`. They hold for each key that `live` lacks.
    initial: Value,
    live: Value,
}

impl Configuration {
    /// `None` leaves the choice to mixfix.toml.
    pub fn style(&self) -> Option<Style> {
        Style::from_name(self.value("style").as_str()?)
    }

    fn value(&self, key: &str) -> &Value {
        self.live.get(key).unwrap_or(&self.initial[key])
    }

    fn problem(&self) -> Option<String> {
        let (written, names) = (self.value("style"), Style::NAMES.join("\", \""));
        let is_wrong = !written.is_null() && self.style().is_none();
        is_wrong.then(|| format!("the setting `{SECTION}.style` must be null or one of \"{names}\", not {written}"))
    }
}

/// The options may be the section itself, or hold it.
pub fn initialize(state: &State, options: Value) {
    update(state, |configuration| configuration.initial = options.get(SECTION).cloned().unwrap_or(options));
}

/// Some editors send the new settings, and others only say that there are some.
pub fn change(state: &Arc<State>, settings: &Value) {
    match settings.get(SECTION) {
        Some(section) => update(state, |configuration| configuration.live = section.clone()),
        None => pull(state),
    }
}

pub fn pull(state: &Arc<State>) {
    if !state.editor.gives_configuration {
        return;
    }
    let state = state.clone();
    tokio::spawn(async move {
        let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.to_owned()) };
        if let Some(section) = state.client.configuration(vec![item]).await.ok().and_then(|mut all| all.pop()) {
            update(&state, |configuration| configuration.live = section);
        }
    });
}

fn update(state: &State, change: impl FnOnce(&mut Configuration)) {
    let mut configuration = lock(&state.configuration);
    let (style, problem) = (configuration.style(), configuration.problem());
    change(&mut configuration);
    if let Some(new_problem) = configuration.problem().filter(|new| problem.as_ref() != Some(new)) {
        state.outbox.show(MessageType::WARNING, &new_problem);
    }
    if configuration.style() != style {
        state.documents.all().iter().for_each(|file| file.touch());
    }
}
