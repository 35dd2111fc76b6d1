//! What the editor can do, and what the server offers it.

use tower_lsp::lsp_types::*;

use super::positions::Encoding;
use super::{actions, commands, tokens};

pub struct Editor {
    pub encoding: Encoding,
    pub reads_markdown: bool,
    pub gives_configuration: bool,
    pub checks_edit_versions: bool,
    /// Only if it can be told to pull again. Otherwise a change to an import would go unseen.
    pub pulls_diagnostics: bool,
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
    pub watches_files: bool,
    pub shows_progress: bool,
    pub takes_snippets: bool,
    pub nests_symbols: bool,
    /// Without this it takes only commands.
    pub takes_code_actions: bool,
    /// An editor that lists the kinds that it knows also puts up with others.
    pub takes_any_symbol_kind: bool,
    pub takes_any_completion_kind: bool,
    pub fades_text: bool,
    pub shows_related_places: bool,
}

impl Editor {
    pub fn new(client: &ClientCapabilities) -> Editor {
        let encodings = client.general.as_ref().and_then(|general| general.position_encodings.as_ref());
        let counts_bytes = encodings.is_some_and(|encodings| encodings.contains(&PositionEncodingKind::UTF8));
        let hover_formats = client.text_document.as_ref().and_then(|text| text.hover.as_ref()?.content_format.as_ref());
        let workspace = client.workspace.as_ref();
        let versioned_edits = workspace.and_then(|workspace| workspace.workspace_edit.as_ref()?.document_changes);
        let text = client.text_document.as_ref();
        let published = text.and_then(|text| text.publish_diagnostics.as_ref());
        let has = |capability: &dyn Fn() -> Option<bool>| capability().unwrap_or(false);
        Editor {
            encoding: if counts_bytes { Encoding::Utf8 } else { Encoding::Utf16 },
            // The formats come in the editor's order of preference.
            reads_markdown: hover_formats.and_then(|formats| formats.first()) == Some(&MarkupKind::Markdown),
            gives_configuration: workspace.and_then(|workspace| workspace.configuration).unwrap_or(false),
            checks_edit_versions: versioned_edits.unwrap_or(false),
            pulls_diagnostics: has(&|| text?.diagnostic.as_ref().and(workspace?.diagnostic.as_ref())?.refresh_support),
            refreshes_hints: has(&|| workspace?.inlay_hint.as_ref()?.refresh_support),
            refreshes_tokens: has(&|| workspace?.semantic_tokens.as_ref()?.refresh_support),
            watches_files: has(&|| workspace?.did_change_watched_files.as_ref()?.dynamic_registration),
            shows_progress: has(&|| client.window.as_ref()?.work_done_progress),
            takes_snippets: has(&|| text?.completion.as_ref()?.completion_item.as_ref()?.snippet_support),
            nests_symbols: has(&|| text?.document_symbol.as_ref()?.hierarchical_document_symbol_support),
            takes_code_actions: has(&|| Some(text?.code_action.as_ref()?.code_action_literal_support.is_some())),
            takes_any_symbol_kind: has(&|| {
                Some(text?.document_symbol.as_ref()?.symbol_kind.as_ref()?.value_set.is_some())
            }),
            takes_any_completion_kind: has(&|| {
                Some(text?.completion.as_ref()?.completion_item_kind.as_ref()?.value_set.is_some())
            }),
            fades_text: has(&|| Some(published?.tag_support.is_some())),
            shows_related_places: has(&|| published?.related_information),
        }
    }

    pub fn offer(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let actions = CodeActionOptions { code_action_kinds: Some(actions::KINDS.into()), ..Default::default() };
        let commands = ExecuteCommandOptions { commands: vec![commands::APPLY_EDIT.to_owned()], ..Default::default() };
        let diagnostics = DiagnosticOptions {
            identifier: Some(env!("CARGO_PKG_NAME").to_owned()),
            inter_file_dependencies: true,
            ..Default::default()
        };
        let tokens = SemanticTokensOptions {
            legend: SemanticTokensLegend { token_types: tokens::TYPES.into(), token_modifiers: Vec::new() },
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let work_done_progress_options = WorkDoneProgressOptions { work_done_progress: Some(true) };
        let folders =
            WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
        ServerCapabilities {
            position_encoding: Some(match self.encoding {
                Encoding::Utf8 => PositionEncodingKind::UTF8,
                Encoding::Utf16 => PositionEncodingKind::UTF16,
            }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            code_action_provider: Some(if self.takes_code_actions { actions.into() } else { true.into() }),
            execute_command_provider: (!self.takes_code_actions).then_some(commands),
            inlay_hint_provider: Some(OneOf::Left(true)),
            selection_range_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            declaration_provider: Some(DeclarationCapability::Simple(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Right(ReferencesOptions { work_done_progress_options })),
            semantic_tokens_provider: Some(tokens.into()),
            document_symbol_provider: Some(OneOf::Left(true)),
            completion_provider: Some(CompletionOptions::default()),
            diagnostic_provider: self.pulls_diagnostics.then_some(DiagnosticServerCapabilities::Options(diagnostics)),
            workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_range_formatting_provider: Some(OneOf::Left(true)),
            ..Default::default()
        }
    }
}
