//! What the editor can do.

use tower_lsp::lsp_types::*;

use super::positions::Encoding;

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
    pub takes_preferred_actions: bool,
    pub takes_diagnostic_versions: bool,
    /// Whether a hover may colour single characters.
    pub draws_html: bool,
    /// Neovim leaves room for a link's hidden address, and counts and lists a faded parenthesis like any other mark.
    pub is_in_a_terminal: bool,
}

impl Editor {
    pub fn new(params: &InitializeParams) -> Editor {
        let client = &params.capabilities;
        let markdown = client.general.as_ref().and_then(|general| general.markdown.as_ref());
        let tags = markdown.and_then(|markdown| markdown.allowed_tags.as_deref()).unwrap_or_default();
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
            takes_preferred_actions: has(&|| text?.code_action.as_ref()?.is_preferred_support),
            takes_diagnostic_versions: has(&|| published?.version_support),
            draws_html: ["code", "span", "strong"].iter().all(|needed| tags.iter().any(|tag| tag == needed)),
            is_in_a_terminal: params.client_info.as_ref().is_some_and(|info| info.name == "Neovim"),
        }
    }
}
