//! The request `mixfix/status`: how a document is read, and how much of it is unknown. All its text is plain.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{TextDocumentIdentifier, Url};

use super::snapshot::Snapshot;
use crate::features::Coverage;

pub const METHOD: &str = "mixfix/status";

/// More would not fit in a tooltip.
const MOST_REASONS: usize = 10;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    version: &'static str,
    language: &'static str,
    is_host_language: bool,
    /// What opens a comment, in a project's own language.
    line_comment: Option<&'static str>,
    left_alone: Option<&'static str>,
    settings_file: Option<Url>,
    settings_problem: Option<String>,
    style: &'static str,
    inlay_hints: &'static str,
    groupings: usize,
    unknown_groupings: usize,
    reasons: Vec<Reason>,
}

#[derive(Serialize)]
struct Reason {
    message: String,
    count: usize,
}

pub fn status(snapshot: &Snapshot) -> Status {
    let state = &snapshot.state;
    let path = &snapshot.file.path;
    let settings = state.workspace.settings(path);
    let turned_off = (!snapshot.preferences.is_enabled).then_some("the setting `mixfix.enable` is false");
    let left_alone = turned_off.or_else(|| snapshot.why_disowned());
    let coverage = if left_alone.is_some() { Coverage::default() } else { Coverage::of(&snapshot.analysis()) };
    let reasons = coverage.commonest_reasons().into_iter().take(MOST_REASONS);
    Status {
        version: env!("CARGO_PKG_VERSION"),
        language: snapshot.language_name(),
        is_host_language: snapshot.is_in_host_language(),
        line_comment: snapshot.profile().line_comment,
        left_alone,
        settings_file: settings.path().and_then(|file| state.documents.uri_of(&file)),
        settings_problem: snapshot.format_options().err(),
        style: snapshot.preferences.style.unwrap_or(settings.style()).name(),
        inlay_hints: snapshot.hints().name(),
        groupings: coverage.groupings,
        unknown_groupings: coverage.unknown,
        reasons: reasons.map(|(message, count)| Reason { message: message.to_owned(), count }).collect(),
    }
}
