//! Every mixfix.toml of the workspace: where they are, and a diagnostic in each that has a mistake.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity, FileEvent, NumberOrString};

use super::documents::file_path;
use super::patterns;
use super::positions::Positions;
use super::state::State;
use super::workers::Urgency;
use crate::codes::Code;
use crate::files::lock;
use crate::files::{Mistake, SETTINGS_FILE, Walk};
use crate::host::Host;
use crate::limits;
use crate::machine::Machine;
use crate::text::Span;

/// Most searches are over by then, and the editor is told the patterns only once.
const SHORT_SEARCH: Duration = Duration::from_millis(250);

pub fn is_settings_file(path: &Path) -> bool {
    path.ends_with(SETTINGS_FILE)
}

/// Looks through the workspace folders, on a worker.
pub async fn search(state: Arc<State>) {
    let roots: Vec<_> = state.workspace.roots().iter().map(|root| Machine.real_folder(root)).collect();
    roots.iter().for_each(|root| add_governing(&state, &root.join(SETTINGS_FILE)));
    let searcher = state.clone();
    let mut search = state.workers.run(Path::new(SETTINGS_FILE), Urgency::Request, move || {
        let walk = Walk::USUAL.of_at_most(limits::SEARCH_FOR_SETTINGS);
        for (path, _) in roots.iter().flat_map(|root| searcher.workspace.disk().walk(root, walk).found) {
            if is_settings_file(&path) && !searcher.workspace.is_excluded(&path) {
                add_governing(&searcher, &path);
            }
        }
    });
    let is_done = tokio::time::timeout(SHORT_SEARCH, &mut search).await.is_ok();
    patterns::announce(&state);
    if !is_done {
        search.await.ok();
    }
    update(&state);
}

/// Takes note of the mixfix.toml that governs a file.
pub fn add_governing(state: &State, path: &Path) {
    let settings = state.workspace.settings(path);
    if let Some(folder) = settings.path().as_deref().and_then(Path::parent) {
        lock(&state.settings_files).entry(folder.to_owned()).or_default();
    }
}

pub fn add_changed(state: &State, changes: &[FileEvent]) {
    let paths = changes.iter().filter_map(|change| file_path(&change.uri));
    paths.filter(|path| is_settings_file(path)).for_each(|path| add_governing(state, &Machine.absolute(&path)));
}

/// Tells the editor what has changed: mistakes, and the files of own languages.
pub fn update(state: &State) {
    // One may have been created since, where no file is watched.
    state
        .workspace
        .roots()
        .iter()
        .for_each(|root| add_governing(state, &Machine.real_folder(root).join(SETTINGS_FILE)));
    state.documents.all().iter().for_each(|file| add_governing(state, &file.path));
    for (folder, told) in lock(&state.settings_files).iter_mut() {
        let mistakes = state.workspace.settings_mistakes(folder);
        if *told != mistakes
            && let Some(uri) = state.documents.uri_of(&folder.join(SETTINGS_FILE))
        {
            state.outbox.publish(&uri, mistakes.iter().map(|mistake| diagnostic(state, mistake)).collect(), None);
            *told = mistakes;
        }
    }
    patterns::update(state);
}

fn diagnostic(state: &State, mistake: &Mistake) -> Diagnostic {
    let rest_of_line = Span::new(mistake.offset_in_line, mistake.line_text.len());
    let mut range = Positions::new(&mistake.line_text, state.editor.encoding).range(rest_of_line);
    range.start.line = mistake.line;
    range.end.line = mistake.line;
    Diagnostic {
        range,
        severity: Some(DiagnosticSeverity::ERROR),
        code: Some(NumberOrString::String(Code::BadSettings.name().to_owned())),
        source: Some(env!("CARGO_PKG_NAME").to_owned()),
        message: mistake.cause.clone(),
        ..Diagnostic::default()
    }
}
