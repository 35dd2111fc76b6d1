//! Places in any file, open or not, as the editor names them.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::*;

use super::editor::Editor;
use super::positions::Positions;
use super::snapshot::Snapshot;
use super::state::State;
use crate::host::Host;
use crate::machine::Machine;
use crate::text::{Edit, Source, Span};
use crate::workspace::Document;

/// Reads each file once.
pub struct Locations<'s> {
    snapshot: &'s Snapshot,
    /// Each with the length of its byte order mark, which an editor does not count as a column.
    others: FxHashMap<PathBuf, Option<(Positions, u32)>>,
}

impl<'s> Locations<'s> {
    pub fn new(snapshot: &'s Snapshot) -> Locations<'s> {
        Locations { snapshot, others: FxHashMap::default() }
    }

    pub fn editor(&self) -> &'s Editor {
        &self.snapshot.state.editor
    }

    pub fn here(&self, span: Span) -> Location {
        Location::new(self.snapshot.file.uri.clone(), self.snapshot.positions.range(span))
    }

    pub fn of(&mut self, path: &Path, span: Span) -> Option<Location> {
        if path == self.snapshot.file.path {
            return Some(self.here(span));
        }
        let state = &self.snapshot.state;
        let read = || match state.workspace.get(path) {
            Some(document) => Some((Positions::of(&document, state.editor.encoding), 0)),
            None => Machine.read_source(path).ok().map(|source| on_disk(state, &source)),
        };
        let (positions, mark) = self.others.entry(path.to_owned()).or_insert_with(read).as_ref()?;
        Some(Location::new(state.documents.uri_of(path)?, positions.range(span.relative_to(*mark))))
    }
}

/// Names spans of the very `document` that they were found in, which may have been edited since.
pub struct Places {
    pub uri: Url,
    positions: Positions,
    mark: u32,
}

impl Places {
    pub fn of(state: &State, document: &Document) -> Option<Places> {
        let (positions, mark) = match document.rope() {
            Some(_) => (Positions::of(document, state.editor.encoding), 0),
            None => on_disk(state, document.source()),
        };
        Some(Places { uri: state.documents.uri_of(document.path())?, positions, mark })
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.positions.range(span.relative_to(self.mark)))
    }

    pub fn edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.location(edit.span).range, edit.text)).collect()
    }
}

pub fn all_in(state: &State, document: &Document, spans: Vec<Span>) -> Vec<Location> {
    let places = (!spans.is_empty()).then(|| Places::of(state, document)).flatten();
    places.map_or_else(Vec::new, |places| spans.into_iter().map(|span| places.location(span)).collect())
}

fn on_disk(state: &State, source: &Source) -> (Positions, u32) {
    let mark = source.content_start();
    (Positions::new(&source.text()[mark..], state.editor.encoding), mark as u32)
}

/// Each document with its version, if it is open.
pub fn workspace_edit(state: &State, changes: Vec<(Url, Option<i32>, Vec<TextEdit>)>) -> WorkspaceEdit {
    if !state.editor.checks_edit_versions {
        return WorkspaceEdit::new(changes.into_iter().map(|(uri, _, edits)| (uri, edits)).collect());
    }
    let of_document = |(uri, version, edits): (Url, _, Vec<TextEdit>)| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    };
    let document_changes = Some(DocumentChanges::Edits(changes.into_iter().map(of_document).collect()));
    WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
}
