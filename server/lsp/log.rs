//! What the editor's log is told, so that a user can see what runs and how a file is read.

use std::path::Path;

use super::state::State;

pub fn started(state: &State) {
    let program = std::env::current_exe().unwrap_or_default();
    state.outbox.log(format!("mixfix {} runs from {}", env!("CARGO_PKG_VERSION"), program.display()));
    for root in state.workspace.roots() {
        state.outbox.log(format!("The workspace has the folder {}", root.display()));
    }
}

/// A document in no language is not worth a line: some editors send every file.
pub fn opened(state: &State, path: &Path) {
    let Some(document) = state.workspace.get(path).filter(|document| !document.is_unclaimed()) else { return };
    let settings = match state.workspace.settings(path).path() {
        Some(file) => format!("the settings of {}", file.display()),
        None => "no mixfix.toml".to_owned(),
    };
    let language = document.language.profile().name;
    state.outbox.log(match state.documents.at(path).is_some_and(|file| file.is_disowned()) {
        true => format!("{} is left alone, as excluded or not {language}; it has {settings}", path.display()),
        false => format!("{} is read as {language}, with {settings}", path.display()),
    });
}
