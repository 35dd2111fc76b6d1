//! Hands each message to the file that does its job. No handler awaits before it has made its
//! change or taken its snapshot.

use std::sync::{Arc, OnceLock};

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::editing_requests::{self, Applied};
use super::snapshot::Snapshot;
use super::state::State;
use super::workers::Urgency;
use super::{
    actions, capabilities, commands, completion, configuration, diagnostics, editor_process, folders, formatting,
    hints, hover, log, navigation, progress, questions, refresh, settings_files, status, symbols, sync, tokens, tree,
};

pub struct Backend {
    client: Client,
    state: OnceLock<Arc<State>>,
}

impl Backend {
    pub fn new(client: Client) -> Backend {
        Backend { client, state: OnceLock::new() }
    }

    pub async fn tree(&self, params: TextDocumentPositionParams) -> Result<Option<tree::Tree>> {
        self.answer(&params.text_document, move |snapshot| tree::tree(snapshot, params.position)).await
    }

    pub async fn reveal(&self, params: hints::RevealParams) -> Result<Option<Vec<hints::Mark>>> {
        self.answer(&params.text_document.clone(), move |snapshot| Some(hints::reveal(snapshot, &params))).await
    }

    pub async fn operands(&self, params: questions::OperandsParams) -> Result<Option<questions::Operands>> {
        let at = params.at.clone();
        self.answer_quickly(&at, move |snapshot| questions::operands(snapshot, &params)).await
    }

    pub async fn explain(&self, params: questions::ExplainParams) -> Result<Option<questions::Explanation>> {
        self.answer(&params.text_document.clone(), move |snapshot| Some(questions::explain(snapshot, &params))).await
    }

    pub async fn export(&self, params: questions::ExportParams) -> Result<Option<String>> {
        self.answer(&params.at.text_document.clone(), move |snapshot| questions::export(snapshot, &params)).await
    }

    pub async fn operators(&self, at: TextDocumentPositionParams) -> Result<Option<Vec<questions::Operator>>> {
        self.answer(&at.text_document, move |snapshot| questions::operators(snapshot, at.position)).await
    }

    pub async fn fixity(&self, at: TextDocumentPositionParams) -> Result<Option<questions::Operator>> {
        self.answer(&at.text_document, move |snapshot| questions::fixity(snapshot, at.position)).await
    }

    /// Also of a document that is left alone, to say why.
    pub async fn status(&self, params: status::Params) -> Result<Option<status::Status>> {
        match self.snapshot(&params.text_document) {
            Some(snapshot) => {
                snapshot.on_worker(Urgency::Request, status::status).await.map(Some).ok_or_else(Error::internal_error)
            }
            None => Ok(None),
        }
    }

    pub async fn unreadable_change(&self, document: TextDocumentIdentifier) {
        self.change(|state| sync::miss_a_change(state, &document.uri));
    }

    /// Lets a test see a real process outlive a panic. Release builds lack it.
    #[cfg(debug_assertions)]
    pub async fn panic(&self, document: TextDocumentIdentifier) -> Result<Option<()>> {
        self.answer(&document, |snapshot| {
            let _poisoned = snapshot.file.diagnostic_cache.lock();
            panic!("on request")
        })
        .await
    }

    fn snapshot(&self, document: &TextDocumentIdentifier) -> Option<Snapshot> {
        self.state.get().and_then(|state| Snapshot::take(state, state.documents.get(&document.uri)?))
    }

    fn change(&self, make: impl FnOnce(&Arc<State>)) {
        if let Some(state) = self.state.get() {
            make(state);
        }
    }

    /// Answers on a worker. A document that is not open, not ours or turned off gets `null`.
    async fn answer<T: Send + 'static>(
        &self,
        document: &TextDocumentIdentifier,
        work: impl FnOnce(&Snapshot) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        match self.snapshot(document).filter(Snapshot::is_served) {
            Some(snapshot) => snapshot.on_worker(Urgency::Request, work).await.ok_or_else(Error::internal_error),
            None => Ok(None),
        }
    }

    /// Like `answer`, but on the spot if going to a worker and back would take longer than the work.
    async fn answer_quickly<T: Send + 'static>(
        &self,
        at: &TextDocumentPositionParams,
        work: impl FnOnce(&Snapshot) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        if let Some(snapshot) = self.snapshot(&at.text_document).filter(|snapshot| snapshot.is_quick_at(at.position)) {
            return Ok(work(&snapshot));
        }
        self.answer(&at.text_document, work).await
    }

    /// Like `answer`, with a look at the disk if `has_edits` says that the answer needs one.
    async fn answer_with_edits<T: Send + 'static>(
        &self,
        document: &TextDocumentIdentifier,
        applied: Applied,
        work: impl Fn(&Snapshot) -> Option<Vec<T>> + Clone + Send + 'static,
        has_edits: impl Fn(&T) -> bool,
    ) -> Result<Option<Vec<T>>> {
        let Some(state) = self.state.get() else { return Ok(None) };
        editing_requests::answer(state, document, applied, work, |answer| answer.iter().any(&has_edits)).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let state = self.state.get_or_init(|| Arc::new(State::new(self.client.clone(), &params)));
        log::connect(state.outbox.clone());
        configuration::initialize(state, params.initialization_options.unwrap_or_default());
        editor_process::watch(params.process_id);
        tokio::spawn(sync::keep_polling(state.clone()));
        tokio::spawn(refresh::keep_refreshing(state.clone()));
        let name = env!("CARGO_PKG_NAME").to_owned();
        let server_info = Some(ServerInfo { name, version: Some(env!("CARGO_PKG_VERSION").to_owned()) });
        Ok(InitializeResult { capabilities: capabilities::offer(&state.editor), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.change(|state| {
            log::started(state);
            configuration::pull(state);
            folders::watch(state);
            tokio::spawn(settings_files::search(state.clone()));
        });
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.change(|state| sync::open(state, params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.change(|state| sync::change(state, params));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.change(|state| sync::close(state, &params.text_document.uri));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.change(|state| sync::save(state, &params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.change(|state| {
            sync::follow_watcher(state, &params.changes);
            settings_files::add_changed(state, &params.changes);
            settings_files::update(state);
        });
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.change(|state| configuration::change(state, &params.settings));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.change(|state| {
            folders::change(state, &params.event);
            configuration::pull(state);
            tokio::spawn(settings_files::search(state.clone()));
        });
    }

    async fn diagnostic(&self, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
        diagnostics::pull(self.snapshot(&params.text_document)).await.ok_or_else(Error::internal_error)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let at = params.text_document_position_params;
        let position = at.position;
        self.answer_quickly(&at, move |snapshot| hover::hover(snapshot, position)).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let work = move |snapshot: &Snapshot| Some(hints::hints(snapshot, params.range));
        self.answer_with_edits(&params.text_document, Applied::IfPicked, work, |hint| hint.text_edits.is_some()).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        let SelectionRangeParams { text_document, positions, .. } = params;
        self.answer(&text_document, move |snapshot| Some(navigation::selections(snapshot, &positions))).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        self.answer(&text_document, move |snapshot| navigation::definition(snapshot, position)).await
    }

    async fn goto_declaration(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        self.answer(&text_document, move |snapshot| navigation::declaration(snapshot, position)).await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        self.answer(&text_document, move |snapshot| navigation::highlights(snapshot, position)).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let Some(state) = self.state.get() else { return Ok(None) };
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let token = params.work_done_progress_params.work_done_token;
        let context = params.context;
        let search = |reporter| {
            self.answer(&text_document, move |snapshot| navigation::references(snapshot, position, context, &reporter))
        };
        progress::during(state, token, "Finding uses".to_owned(), search).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.answer(&params.text_document, tokens::tokens).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.answer(&params.text_document, symbols::symbols).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        self.answer(&text_document, move |snapshot| completion::completions(snapshot, position)).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let CodeActionParams { text_document, range, context, .. } = params;
        let applied = if actions::is_asked_on_save(&context) { Applied::AtOnce } else { Applied::IfPicked };
        let work = move |snapshot: &Snapshot| Some(actions::actions(snapshot, range, &context));
        self.answer_with_edits(&text_document, applied, work, |_| true).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let Some(state) = self.state.get() else { return Ok(None) };
        commands::execute(state, params).await.map(|()| None)
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let ends_last_line = params.options.insert_final_newline == Some(true);
        let work = move |snapshot: &Snapshot| formatting::of_document(snapshot, ends_last_line);
        self.answer_with_edits(&params.text_document, Applied::AtOnce, work, |_| true).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let work = move |snapshot: &Snapshot| formatting::of_range(snapshot, params.range);
        self.answer_with_edits(&params.text_document, Applied::AtOnce, work, |_| true).await
    }
}
