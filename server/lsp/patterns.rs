//! `mixfix/patterns`: tells the editor which files are in a project's own languages.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::outbox::{Pattern, Patterns};
use super::state::State;
use crate::files::lock;
use crate::host::Host;
use crate::machine::Machine;

/// Says nothing that the editor was told last.
pub fn announce(state: &State) {
    let patterns = current(state);
    if lock(&state.patterns).replace(patterns.clone()).as_ref() != Some(&patterns) {
        state.outbox.patterns(patterns);
    }
}

/// Nothing is sent before the first announcement, which waits for `initialized`.
pub fn update(state: &State) {
    if lock(&state.patterns).is_some() {
        announce(state);
    }
}

fn current(state: &State) -> Patterns {
    let folders: Vec<_> = lock(&state.settings_files).keys().cloned().collect();
    let roots: Vec<_> = state.workspace.roots().iter().map(|root| Machine.real_folder(root)).collect();
    let matters = |folder: &&PathBuf| roots.iter().any(|root| root.starts_with(folder) || folder.starts_with(root));
    let all: BTreeSet<_> = folders.iter().filter(matters).flat_map(|folder| state.workspace.patterns(folder)).collect();
    let patterns =
        all.into_iter().filter_map(|(base, glob)| Some(Pattern { base: state.documents.uri_of(&base)?, glob }));
    Patterns { patterns: patterns.collect() }
}
