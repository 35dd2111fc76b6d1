//! Tells the editor to ask again, when answers change for a reason that it cannot see.

use std::sync::Arc;
use std::time::Duration;

use tower_lsp::lsp_types::request::{
    InlayHintRefreshRequest, Request, SemanticTokensRefresh, WorkspaceDiagnosticRefresh,
};

use super::state::State;

/// A refresh covers every document, so typing in an imported file must not cause one for each key.
const GATHERING: Duration = Duration::from_millis(100);

pub async fn keep_refreshing(state: Arc<State>) {
    loop {
        state.outdated.notified().await;
        ask::<WorkspaceDiagnosticRefresh>(&state, state.editor.pulls_diagnostics);
        ask::<InlayHintRefreshRequest>(&state, state.editor.refreshes_hints);
        ask::<SemanticTokensRefresh>(&state, state.editor.refreshes_tokens);
        tokio::time::sleep(GATHERING).await;
    }
}

/// In a task of its own, so that a request left unanswered holds up no other.
fn ask<R: Request<Params = (), Result = ()> + 'static>(state: &State, is_supported: bool) {
    if is_supported {
        let client = state.client.clone();
        tokio::spawn(async move { client.send_request::<R>(()).await.ok() });
    }
}
