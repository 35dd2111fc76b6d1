//! The editor's settings, which override mixfix.toml.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::lsp_types::{ConfigurationItem, MessageType};

use super::state::{State, lock};
use crate::files::{Hints, Style};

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

    pub fn hints(&self) -> Option<Hints> {
        Hints::from_name(self.value("inlayHints").as_str()?)
    }

    fn value(&self, key: &str) -> &Value {
        self.live.get(key).unwrap_or(&self.initial[key])
    }

    fn problems(&self) -> Vec<String> {
        let problem = |key, is_understood: bool, names: &[&str]| {
            let (written, names) = (self.value(key), names.join("\", \""));
            let is_wrong = !written.is_null() && !is_understood;
            is_wrong.then(|| format!("the setting `{SECTION}.{key}` must be null or one of \"{names}\", not {written}"))
        };
        let style = problem("style", self.style().is_some(), &Style::NAMES);
        style.into_iter().chain(problem("inlayHints", self.hints().is_some(), &Hints::NAMES)).collect()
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
    let (style, hints, problems) = (configuration.style(), configuration.hints(), configuration.problems());
    change(&mut configuration);
    for new_problem in configuration.problems().iter().filter(|new| !problems.contains(new)) {
        state.outbox.show(MessageType::WARNING, new_problem);
    }
    if (configuration.style(), configuration.hints()) != (style, hints) {
        for file in state.documents.all() {
            file.touch();
            state.outdated.notify_one();
        }
    }
}
