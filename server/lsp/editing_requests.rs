//! Makes sure that an answer with edits in it rests on what is on disk now.
//!
//! The poll and the editor's watcher both come too late for a save just after `git checkout`.

use std::sync::Arc;

use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::TextDocumentIdentifier;

use super::snapshot::Snapshot;
use super::state::State;
use super::sync;
use super::workers::Urgency;

/// If the disk changes under so many answers in a row, there is none.
const ATTEMPTS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Applied {
    /// The editor makes the edits without asking, as on save.
    AtOnce,
    /// The editor asks at every move of the cursor, and the user may pick an edit later.
    IfPicked,
}

/// Answers on a worker. A document that is not open, not ours or turned off gets `None`.
pub async fn answer<T: Send + 'static>(
    state: &Arc<State>,
    document: &TextDocumentIdentifier,
    applied: Applied,
    work: impl Fn(&Snapshot) -> Option<T> + Clone + Send + 'static,
    has_edits: impl Fn(&T) -> bool,
) -> Result<Option<T>> {
    if applied == Applied::AtOnce {
        sync::poll(state);
    }
    let mut version_asked_about = None;
    for attempt in 0..ATTEMPTS {
        let disk_changes = state.workspace.disk_changes();
        sync::catch_up(state);
        let snapshot = state.documents.get(&document.uri).and_then(|file| Snapshot::take(state, file));
        let Some(snapshot) = snapshot.filter(Snapshot::is_served) else { break };
        if *version_asked_about.get_or_insert(snapshot.version) != snapshot.version {
            break;
        }
        let answer = snapshot.on_worker(Urgency::Request, work.clone()).await.ok_or_else(Error::internal_error)?;
        if !answer.as_ref().is_some_and(&has_edits) {
            return Ok(answer);
        }
        if applied == Applied::AtOnce || !state.workspace.has_looked_recently() {
            sync::poll(state);
        }
        let now = state.workspace.disk_changes();
        if now == disk_changes || attempt > 0 && now.are_only_in_listings_since(disk_changes) {
            return Ok(answer);
        }
    }
    Ok(None)
}
