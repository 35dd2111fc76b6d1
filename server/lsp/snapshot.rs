//! An open document at one moment, for a worker to read while edits go on.

use std::sync::Arc;

use super::documents::OpenFile;
use super::positions::Positions;
use super::state::{State, lock};
use crate::features::FormatOptions;
use crate::files::Style;
use crate::text::Source;
use crate::workspace::{Analysis, Document};

pub struct Snapshot {
    pub state: Arc<State>,
    pub file: Arc<OpenFile>,
    pub version: i32,
    pub positions: Positions,
    document: Arc<Document>,
    editor_style: Option<Style>,
}

impl Snapshot {
    /// Must be called on the handlers' thread, so that the text and the version belong together.
    pub fn take(state: &Arc<State>, file: Arc<OpenFile>) -> Option<Snapshot> {
        let version = (*file.version.borrow())?;
        let document = state.workspace.get(&file.path)?;
        let positions = Positions::of(&document, state.editor.encoding);
        let editor_style = lock(&state.configuration).style();
        Some(Snapshot { state: state.clone(), file, version, positions, document, editor_style })
    }

    /// `None` if `work` panics. The document is let go first, so the next edit need not copy it.
    pub async fn on_worker<T: Send + 'static>(self, work: impl FnOnce(&Snapshot) -> T + Send + 'static) -> Option<T> {
        tokio::task::spawn_blocking(move || work(&self)).await.ok()
    }

    pub fn analysis(&self) -> Analysis<'_> {
        self.state.workspace.analyse(&self.document)
    }

    /// The error says what is wrong with mixfix.toml.
    pub fn format_options(&self) -> Result<FormatOptions, String> {
        let settings = self.state.workspace.settings(&self.file.path);
        settings.problem.clone().map_or_else(|| Ok(FormatOptions::new(&settings, self.editor_style)), Err)
    }

    /// Whether the language takes the present text for another's. It costs a pass over the text.
    pub fn is_disowned(&self) -> bool {
        self.document.language.disowns(&Source::new(&self.file.path, self.document.text())).is_some()
    }
}
