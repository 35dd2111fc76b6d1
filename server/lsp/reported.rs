//! A diagnostic as the protocol has it.

use tower_lsp::lsp_types::*;

use super::locations::Locations;
use crate::codes::{Code, Severity};
use crate::describe::{self, Declaration};
use crate::text::Span;

/// A spare pair becomes one diagnostic for each parenthesis, since an editor fades all of a range.
pub fn in_parts(found: &describe::Diagnostic, locations: &mut Locations) -> Vec<Diagnostic> {
    let Span { start, end } = found.span;
    let spans = match found.code {
        Code::RedundantParens if locations.editor().is_in_a_terminal => vec![Span { start, end: start + 1 }],
        Code::RedundantParens => vec![Span { start, end: start + 1 }, Span { start: end - 1, end }],
        _ => vec![found.span],
    };
    spans.into_iter().map(|span| convert(&describe::Diagnostic { span, ..found.clone() }, locations)).collect()
}

pub fn convert(found: &describe::Diagnostic, locations: &mut Locations) -> Diagnostic {
    let editor = locations.editor();
    let mut operators = if editor.shows_related_places { found.operators.iter().collect() } else { Vec::new() };
    operators.dedup_by_key(|(_, operator)| operator.clone());
    let related: Vec<_> = operators.into_iter().map(|(word, operator)| related(*word, operator, locations)).collect();
    Diagnostic {
        range: locations.here(found.span).range,
        severity: Some(match found.code.severity() {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(found.code.name().to_owned())),
        source: Some(env!("CARGO_PKG_NAME").to_owned()),
        message: found.message.clone(),
        related_information: Some(related).filter(|related| !related.is_empty()),
        tags: (found.code == Code::RedundantParens && editor.fades_text).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Diagnostic::default()
    }
}

/// Points at the declaration, or at the operator's `word` if it has none.
fn related(word: Span, declaration: &Declaration, locations: &mut Locations) -> DiagnosticRelatedInformation {
    let Declaration { spelling, fixity, origin, place, .. } = declaration;
    let declared = place.as_ref().and_then(|place| locations.of(&place.path, place.span));
    DiagnosticRelatedInformation {
        location: declared.unwrap_or_else(|| locations.here(word)),
        message: format!("`{spelling}` is {fixity} ({origin})"),
    }
}
