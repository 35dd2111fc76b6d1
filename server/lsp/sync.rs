//! Keeps the workspace in step with the editor and the disk. All of it runs on the handlers' thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::*;

use super::documents::{OpenFile, file_path};
use super::positions::Positions;
use super::state::State;
use super::{diagnostics, log, settings_files};
use crate::host::Host;
use crate::limits;
use crate::machine::Machine;
use crate::syntax::Language;
use crate::text::Source;
use crate::workspace::{Affected, Unclaimed};

/// Not every editor watches files, and none watches libraries outside the project.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// What the transport puts in place of a `didChange` that it cannot read.
pub const UNREADABLE_CHANGE: &str = "$/mixfix/unreadableChange";

pub fn open(state: &Arc<State>, item: TextDocumentItem) {
    close(state, &item.uri);
    let path = file_path(&item.uri).map_or_else(|| item.uri.path().into(), |path| Machine.absolute(&path));
    let by_name = state.workspace.language_of(&path);
    let by_name = by_name.filter(|language| !language.profile().yields_to(&item.language_id, &path));
    let is_named = by_name.is_some();
    let language = match by_name.or_else(|| state.workspace.language_called(&item.language_id)) {
        Some(language) => language,
        None if check_size(item.text.len()).is_ok() => Arc::new(Unclaimed),
        None => return,
    };
    let suffix = if is_named { None } else { language.profile().suffix_of_editor_id(&item.language_id) };
    let root = state.workspace.roots().first().cloned().unwrap_or_else(|| ".".into());
    let file = state.documents.add(item.uri, item.version, &root, suffix);
    if is_pushed_to(state, &file) {
        tokio::spawn(diagnostics::keep_publishing(state.clone(), file.clone()));
    }
    apply_or_give_up(state, &file, || set_text(state, &file, language, item.text));
    log::opened(state, &file.path);
}

/// The diagnostics of a mixfix.toml do not depend on its being open.
fn is_pushed_to(state: &State, file: &OpenFile) -> bool {
    !state.editor.pulls_diagnostics && !settings_files::is_settings_file(&file.path)
}

pub fn change(state: &State, params: DidChangeTextDocumentParams) {
    let Some(file) = state.documents.get(&params.text_document.uri) else { return };
    state.workers.note_edit(&file.path);
    file.version.send_replace(Some(params.text_document.version));
    apply_or_give_up(state, &file, || params.content_changes.into_iter().try_for_each(|each| edit(state, &file, each)));
}

pub fn miss_a_change(state: &State, uri: &Url) {
    let Some(file) = state.documents.get(uri) else { return };
    apply_or_give_up(state, &file, || Err("the editor sent a change that could not be read".to_owned()));
}

pub fn close(state: &State, uri: &Url) {
    let Some(file) = state.documents.remove(uri) else { return };
    file.version.send_replace(None);
    if is_pushed_to(state, &file) {
        state.outbox.publish(&file.uri, Vec::new(), None);
    }
    touch(state, [state.workspace.close(&file.path), with_edited_fixities(state)].concat(), None);
}

/// Looks for changes in all that was read from disk.
pub fn poll(state: &State) {
    follow_disk(state, state.workspace.poll(&FxHashSet::default()));
}

/// A file that a watcher names is read again, even if its size and times are the same.
pub fn follow_watcher(state: &State, changes: &[FileEvent]) {
    let named = changes.iter().filter_map(|change| file_path(&change.uri)).map(|path| Machine.absolute(&path));
    let suspects = named.flat_map(|path| [Machine.real_file(&path), path]).collect();
    follow_disk(state, state.workspace.poll(&suspects));
}

/// Acts on the changes that workers have come across, without a look at the disk.
pub fn catch_up(state: &State) {
    let affected = state.workspace.catch_up();
    if !affected.is_empty() {
        follow_disk(state, affected);
    }
}

fn follow_disk(state: &State, affected: Affected) {
    // Requests must not wait for the next diagnostics to learn that mixfix.toml claims a document.
    for path in affected.iter().filter(|path| state.workspace.get(path).is_some_and(|each| each.is_in_own_language())) {
        state.documents.at(path).inspect(|file| file.set_disowned(false));
    }
    touch(state, affected, None);
    settings_files::update(state);
    for (_, message) in state.workspace.take_refusals() {
        state.outbox.show(MessageType::WARNING, &message);
    }
}

pub async fn keep_polling(state: Arc<State>) {
    loop {
        tokio::time::sleep(POLL_INTERVAL).await;
        poll(&state);
    }
}

/// After a change that failed our text is not the editor's, and edits made from it would do harm.
fn apply_or_give_up(state: &State, file: &OpenFile, change: impl FnOnce() -> Result<(), String>) {
    let outcome = catch_unwind(AssertUnwindSafe(change));
    if let Err(cause) = outcome.unwrap_or_else(|_| Err("reading it caused an internal error".to_owned())) {
        let text = format!("{} is left alone until it is opened again: {cause}", file.path.display());
        state.outbox.show(MessageType::WARNING, &text);
        close(state, &file.uri);
    }
}

fn edit(state: &State, file: &OpenFile, change: TextDocumentContentChangeEvent) -> Result<(), String> {
    let Some(document) = state.workspace.get(&file.path) else { return Ok(()) };
    let Some(range) = change.range else { return set_text(state, file, document.language.clone(), change.text) };
    let span = Positions::of(&document, state.editor.encoding).span(range);
    check_size(document.len() - span.len() + change.text.len())?;
    // While it is held, the edit would have to copy it.
    drop(document);
    touch(state, state.workspace.edit(&file.path, span, &change.text), Some(file));
    Ok(())
}

fn set_text(state: &State, file: &OpenFile, language: Arc<dyn Language>, text: String) -> Result<(), String> {
    check_size(text.len())?;
    let source = Source::new(&file.path, text);
    file.set_disowned(language.disowns(&source).is_some() || state.workspace.is_excluded(&file.path));
    touch(state, state.workspace.open(language, source), Some(file));
    Ok(())
}

fn check_size(bytes: usize) -> Result<(), String> {
    if bytes > limits::FILE_BYTES {
        return Err(format!("it is larger than the limit of {} MiB", limits::FILE_BYTES >> 20));
    }
    Ok(())
}

/// The note of such a document counts expressions in all the others, against what is saved.
fn with_edited_fixities(state: &State) -> Affected {
    state.documents.all().iter().filter(|file| file.has_edited_fixities()).map(|file| file.path.clone()).collect()
}

pub fn save(state: &State, uri: &Url) {
    if let Some(file) = state.documents.get(uri) {
        super::regrouped::note_save(state, &file);
        file.touch();
    }
    poll(state);
    touch(state, with_edited_fixities(state), None);
}

/// The editor asks again about the `edited` document without being told.
pub fn touch(state: &State, mut affected: Affected, edited: Option<&OpenFile>) {
    if edited.is_some() {
        affected.extend(with_edited_fixities(state));
    }
    affected.iter().filter_map(|path| state.documents.at(path)).for_each(|file| file.touch());
    if affected.iter().any(|path| edited.is_none_or(|file| file.path != *path)) {
        state.outdated.notify_one();
    }
}
