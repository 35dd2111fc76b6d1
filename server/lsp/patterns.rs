//! `mixfix/patterns`: tells the editor which files are in a project's own languages.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

use super::state::{State, lock};

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Patterns {
    patterns: Vec<Pattern>,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Pattern {
    base: Url,
    glob: String,
}

impl Notification for Patterns {
    type Params = Patterns;
    const METHOD: &'static str = "mixfix/patterns";
}

pub fn announce(state: &State) {
    let patterns = current(state);
    *lock(&state.patterns) = Some(patterns.clone());
    state.outbox.patterns(patterns);
}

/// Nothing is sent before the first announcement, which waits for `initialized`.
pub fn update(state: &State) {
    let told = lock(&state.patterns).clone();
    if told.is_some_and(|told| told != current(state)) {
        announce(state);
    }
}

fn current(state: &State) -> Patterns {
    let folders = state.workspace.roots();
    let all = folders.iter().flat_map(|folder| state.workspace.patterns(folder));
    let patterns = all.filter_map(|(base, glob)| Some(Pattern { base: Url::from_file_path(base).ok()?, glob }));
    Patterns { patterns: patterns.collect() }
}
