//! Diagnostics: pulled by the editor, or else pushed by one task for each open document.

use std::sync::Arc;
use std::time::Duration;

use tower_lsp::lsp_types::*;

use super::documents::OpenFile;
use super::locations::Locations;
use super::preferences::DiagnosticKinds;
use super::progress;
use super::reported::in_parts;
use super::snapshot::Snapshot;
use super::state::State;
use super::workers::Urgency;
use crate::codes::Code;
use crate::describe;
use crate::features;
use crate::files::lock;
use crate::workspace::Analysis;

/// Long enough to span a burst of edits, and too short to notice.
const QUIET: Duration = Duration::from_millis(30);

/// Ends when the document is closed.
pub async fn keep_publishing(state: Arc<State>, file: Arc<OpenFile>) {
    let mut version = file.version.subscribe();
    while let Some(snapshot) = Snapshot::take(&state, file.clone()) {
        let changes = version.clone();
        let is_still_wanted = move || matches!(changes.has_changed(), Ok(false));
        let report = Report::make(snapshot, is_still_wanted).await;
        // A report on an older text is dropped: the next one is on its way.
        if let Ok(false) = version.has_changed() {
            // After a panic, old diagnostics must not linger at places that have moved.
            let diagnostics = report.unwrap_or_default().deliver(&state, &file);
            let of_version = if state.editor.takes_diagnostic_versions { *version.borrow() } else { None };
            state.outbox.publish(&file.uri, diagnostics, of_version);
            version.changed().await.ok();
        }
        loop {
            version.mark_unchanged();
            tokio::time::sleep(QUIET).await;
            if !matches!(version.has_changed(), Ok(true)) {
                break;
            }
        }
    }
}

/// `None` after a panic. A document that is not open has no diagnostics.
pub async fn pull(snapshot: Option<Snapshot>) -> Option<DocumentDiagnosticReportResult> {
    let mut full = RelatedFullDocumentDiagnosticReport::default();
    if let Some(snapshot) = snapshot {
        let state = snapshot.state.clone();
        let file = snapshot.file.clone();
        full.full_document_diagnostic_report.items = Report::make(snapshot, || true).await?.deliver(&state, &file);
    }
    Some(DocumentDiagnosticReport::Full(full).into())
}

#[derive(Default)]
struct Report {
    diagnostics: Vec<Diagnostic>,
    settings_problem: Option<String>,
    is_disowned: bool,
}

impl Report {
    /// The first report on a document reads all its imports, which can take a while.
    ///
    /// `None` after a panic, or if it is no longer wanted when its turn comes.
    async fn make(snapshot: Snapshot, is_wanted: impl FnOnce() -> bool + Send + 'static) -> Option<Report> {
        let state = snapshot.state.clone();
        let name = snapshot.file.path.file_name().unwrap_or_default();
        let title = format!("Reading {}", name.display());
        let work = |reporter| async move {
            let _until_done = reporter;
            snapshot.on_worker(Urgency::Diagnostics, |snapshot| is_wanted().then(|| Report::of(snapshot))).await?
        };
        progress::during(&state, None, title, work).await
    }

    fn deliver(self, state: &State, file: &OpenFile) -> Vec<Diagnostic> {
        file.set_disowned(self.is_disowned);
        tell_once(state, file, self.settings_problem);
        self.diagnostics
    }

    fn of(snapshot: &Snapshot) -> Report {
        if snapshot.is_disowned() {
            // A broken mixfix.toml may be why no language has the document.
            let settings_problem = if snapshot.is_unclaimed() { snapshot.format_options().err() } else { None };
            return Report { is_disowned: true, settings_problem, ..Report::default() };
        }
        let most_faded = match snapshot.preferences.diagnostics {
            _ if !snapshot.preferences.is_enabled => return Report::default(),
            DiagnosticKinds::None => return Report::default(),
            DiagnosticKinds::Problems => 0,
            DiagnosticKinds::All => crate::limits::FADED_PAIRS,
        };
        let mut locations = Locations::new(snapshot);
        let mut found = find(snapshot);
        let mut hints = 0;
        found.retain(|found| {
            if found.code != Code::RedundantParens {
                return true;
            }
            hints += 1;
            hints <= most_faded
        });
        let shown = found.iter().flat_map(|found| in_parts(found, &mut locations));
        let diagnostics = shown.chain(super::regrouped::note(snapshot)).collect();
        Report { diagnostics, settings_problem: snapshot.format_options().err(), is_disowned: false }
    }
}

/// Many documents share one mixfix.toml, and only the first to meet its problem reports it.
fn tell_once(state: &State, file: &OpenFile, problem: Option<String>) {
    let is_new = || state.documents.all().iter().all(|other| *lock(&other.settings_problem) != problem);
    if let Some(problem) = &problem
        && is_new()
    {
        state.outbox.show(MessageType::ERROR, &format!("{problem}. Formatting is off until this is mended."));
    }
    *lock(&file.settings_problem) = problem;
}

pub fn find(snapshot: &Snapshot) -> Vec<describe::Diagnostic> {
    let style = snapshot.format_options().ok().map(|options| options.style);
    let find = |analysis: &Analysis, style| {
        features::diagnostics(analysis, style, Some(&mut lock(&snapshot.file.diagnostic_cache)))
    };
    snapshot.with_saved_imports(|analysis| find(analysis, style)).unwrap_or_else(|| find(&snapshot.analysis(), None))
}
