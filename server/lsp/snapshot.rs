//! An open document at one moment, for a worker to read while edits go on.

use std::sync::{Arc, Weak};

use tower_lsp::lsp_types::Position;

use super::documents::OpenFile;
use super::positions::Positions;
use super::preferences::Preferences;
use super::state::State;
use super::workers::Urgency;
use crate::edit::FormatOptions;
use crate::features::default_hints;
use crate::files::Hints;
use crate::files::lock;
use crate::syntax::Profile;
use crate::text::{Source, Span};
use crate::workspace::{Analysis, Document};

#[derive(Clone)]
pub struct Snapshot {
    pub state: Arc<State>,
    pub file: Arc<OpenFile>,
    pub version: i32,
    pub positions: Positions,
    pub preferences: Preferences,
    document: Arc<Document>,
    /// Alive while someone waits for the worker.
    waiter: Weak<()>,
}

impl Snapshot {
    /// Must be called on the handlers' thread, so that the text and the version belong together.
    pub fn take(state: &Arc<State>, file: Arc<OpenFile>) -> Option<Snapshot> {
        let version = (*file.version.borrow())?;
        let document = state.workspace.get(&file.path)?;
        let positions = Positions::of(&document, state.editor.encoding);
        let preferences = lock(&state.configuration).for_file(&file.path);
        Some(Snapshot { state: state.clone(), file, version, positions, preferences, document, waiter: Weak::new() })
    }

    /// `None` if `work` panics. The document is let go first, so the next edit need not copy it.
    pub async fn on_worker<T: Send + 'static>(
        mut self,
        urgency: Urgency,
        work: impl FnOnce(&Snapshot) -> T + Send + 'static,
    ) -> Option<T> {
        let waiter = Arc::new(());
        self.waiter = Arc::downgrade(&waiter);
        let workers = self.state.workers.clone();
        let file = self.file.clone();
        workers.run(&file.path, urgency, move || (!self.is_cancelled()).then(|| work(&self))).await.ok()?
    }

    /// tower-lsp cancels a request by dropping its future, which alone would not stop the worker.
    pub fn is_cancelled(&self) -> bool {
        self.waiter.strong_count() == 0
    }

    /// Whether a place can be answered for by parsing one short item, with no import to read.
    pub fn is_quick_at(&self, position: Position) -> bool {
        const SHORT: usize = 2_000;
        let item = self.document.items_in(Span::empty_at(self.positions.offset(position))).end.checked_sub(1);
        let is_short =
            item.and_then(|item| self.document.item_id_and_span(item)).is_some_and(|(_, span)| span.len() < SHORT);
        is_short && self.document.has_scope() && self.is_served()
    }

    pub fn is_served(&self) -> bool {
        self.preferences.is_enabled && !self.file.is_disowned()
    }

    /// Empty if it is in none.
    pub fn language_name(&self) -> &'static str {
        self.profile().name
    }

    pub fn profile(&self) -> &Profile {
        self.document.language.profile()
    }

    pub fn is_in_host_language(&self) -> bool {
        self.document.is_in_host_language()
    }

    /// `None` in a host language, whose colours, symbols and completions are its main server's job.
    pub fn native_analysis(&self) -> Option<Analysis<'_>> {
        (!self.is_in_host_language()).then(|| self.analysis())
    }

    pub fn is_unclaimed(&self) -> bool {
        self.document.is_unclaimed()
    }

    pub fn hints(&self) -> Hints {
        let chosen = self.preferences.hints.or_else(|| self.state.workspace.settings(&self.file.path).hints());
        chosen.unwrap_or_else(|| default_hints(&self.analysis()))
    }

    pub fn analysis(&self) -> Analysis<'_> {
        self.state.workspace.analyse(&self.document)
    }

    /// Lends an analysis that is good for reading the item at an offset.
    pub fn analysis_at<T>(&self, offset: u32, read: impl FnOnce(&Analysis) -> T) -> T {
        self.state.workspace.analyse_at(&self.document, offset, read)
    }

    /// Lends an analysis whose edits hold whether or not the open imports get saved. `None` if that
    /// cannot be had.
    pub fn with_saved_imports<T>(&self, read: impl FnOnce(&Analysis) -> T) -> Option<T> {
        let analysis = self.analysis();
        let other_scopes = &lock(&self.file.other_scopes).of(&analysis)?;
        Some(read(&Analysis { other_scopes, ..analysis }))
    }

    /// The same, and under every name of the file too. The first call searches the project for links.
    pub fn for_edits<T>(&self, edit: impl FnOnce(&Analysis) -> T) -> Option<T> {
        let workspace = &self.state.workspace;
        let linked = workspace.scopes_under(&self.document, &workspace.other_names(&self.file.path))?;
        self.with_saved_imports(|own| edit(&Analysis { other_scopes: &[own.other_scopes, &linked].concat(), ..*own }))
    }

    /// The error says what is wrong with mixfix.toml.
    pub fn format_options(&self) -> Result<FormatOptions, String> {
        let settings = self.state.workspace.settings(&self.file.path);
        let problem = self.state.workspace.settings_problem(&self.file.path);
        problem.map_or_else(|| Ok(FormatOptions::new(&settings, self.preferences.style)), Err)
    }

    /// `None` under a broken mixfix.toml, since the default style might delete pairs that the project keeps.
    pub fn options_for_rewriting(&self) -> Option<FormatOptions> {
        // What the last diagnostics found about the language is not fresh enough to rewrite a file on.
        if self.is_disowned() { None } else { self.format_options().ok() }
    }

    pub fn is_disowned(&self) -> bool {
        self.why_disowned().is_some()
    }

    /// It is excluded, or the language takes the present text for another's. This costs a pass over the text.
    pub fn why_disowned(&self) -> Option<&'static str> {
        if self.is_unclaimed() {
            Some("it is in no language that mixfix reads")
        } else if self.state.workspace.is_excluded(&self.file.path) {
            Some("`exclude` in mixfix.toml lists it")
        } else {
            self.document.language.disowns(&Source::new(&self.file.path, self.document.text()))
        }
    }
}
