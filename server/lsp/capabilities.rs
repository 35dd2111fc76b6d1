//! What the editor can do, and what the server offers it.

use tower_lsp::lsp_types::*;

use super::positions::Encoding;

pub struct Editor {
    pub encoding: Encoding,
    pub reads_markdown: bool,
    pub gives_configuration: bool,
    pub checks_edit_versions: bool,
}

impl Editor {
    pub fn new(client: &ClientCapabilities) -> Editor {
        let encodings = client.general.as_ref().and_then(|general| general.position_encodings.as_ref());
        let counts_bytes = encodings.is_some_and(|encodings| encodings.contains(&PositionEncodingKind::UTF8));
        let hover_formats = client.text_document.as_ref().and_then(|text| text.hover.as_ref()?.content_format.as_ref());
        let workspace = client.workspace.as_ref();
        let versioned_edits = workspace.and_then(|workspace| workspace.workspace_edit.as_ref()?.document_changes);
        Editor {
            encoding: if counts_bytes { Encoding::Utf8 } else { Encoding::Utf16 },
            // The formats come in the editor's order of preference.
            reads_markdown: hover_formats.and_then(|formats| formats.first()) == Some(&MarkupKind::Markdown),
            gives_configuration: workspace.and_then(|workspace| workspace.configuration).unwrap_or(false),
            checks_edit_versions: versioned_edits.unwrap_or(false),
        }
    }

    pub fn offer(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let actions =
            CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]), ..Default::default() };
        ServerCapabilities {
            position_encoding: Some(match self.encoding {
                Encoding::Utf8 => PositionEncodingKind::UTF8,
                Encoding::Utf16 => PositionEncodingKind::UTF16,
            }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            code_action_provider: Some(actions.into()),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_range_formatting_provider: Some(OneOf::Left(true)),
            ..Default::default()
        }
    }
}
