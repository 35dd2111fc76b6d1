//! Shows the user that long work is under way.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::state::State;

/// Shorter work would only make the status line flicker.
const LONG: Duration = Duration::from_millis(400);

/// The work counts as done when this is dropped, so also after a panic or a cancellation.
pub struct Reporter(watch::Sender<u32>);

impl Reporter {
    pub fn report(&self, done: usize, total: usize) {
        let percentage = (done.min(total) * 100 / total.max(1)) as u32;
        self.0.send_if_modified(|last| std::mem::replace(last, percentage) != percentage);
    }
}

/// Runs `work`, under the editor's `token` if the request came with one.
pub async fn during<F: Future>(
    state: &Arc<State>,
    token: Option<ProgressToken>,
    title: String,
    work: impl FnOnce(Reporter) -> F,
) -> F::Output {
    let (sender, percentage) = watch::channel(0);
    let is_editors = token.is_some();
    let showing = tokio::spawn(show(state.clone(), token, title, percentage));
    let result = work(Reporter(sender)).await;
    // The editor's token is good only until the reply.
    if is_editors {
        showing.await.ok();
    }
    result
}

async fn show(state: Arc<State>, token: Option<ProgressToken>, title: String, mut percentage: watch::Receiver<u32>) {
    let token = match token {
        Some(token) => Some(token),
        None => token_if_long(&state, percentage.clone()).await,
    };
    let Some(token) = token else { return };
    let send = |step| {
        let params = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(step) };
        state.client.send_notification::<Progress>(params)
    };
    send(WorkDoneProgress::Begin(WorkDoneProgressBegin { title, percentage: Some(0), ..Default::default() })).await;
    while percentage.changed().await.is_ok() {
        let percentage = Some(*percentage.borrow_and_update());
        send(WorkDoneProgress::Report(WorkDoneProgressReport { percentage, ..Default::default() })).await;
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}

async fn token_if_long(state: &State, mut percentage: watch::Receiver<u32>) -> Option<ProgressToken> {
    let end = async { while percentage.changed().await.is_ok() {} };
    if !state.editor.shows_progress || tokio::time::timeout(LONG, end).await.is_ok() {
        return None;
    }
    let token = ProgressToken::String(format!("mixfix/{}", state.client.next_request_id()));
    let params = WorkDoneProgressCreateParams { token: token.clone() };
    state.client.send_request::<WorkDoneProgressCreate>(params).await.ok().map(|()| token)
}
