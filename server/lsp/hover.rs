//! The hover, in Markdown or as plain text.

use tower_lsp::lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::markdown;
use super::preferences::HoverPlaces;
use super::snapshot::Snapshot;
use crate::describe::{Phrase, WrittenOut};
use crate::features;
use crate::workspace::{Analysis, Place};

pub fn hover(snapshot: &Snapshot, position: Position) -> Option<Hover> {
    let offset = snapshot.positions.offset(position);
    let is_wanted = |analysis: &Analysis| match snapshot.preferences.hover {
        HoverPlaces::Everywhere => true,
        HoverPlaces::Operators => {
            analysis.document.language.profile().owns_layout || features::is_on_operator(analysis, offset)
        }
        HoverPlaces::None => false,
    };
    let hover =
        snapshot.analysis_at(offset, |analysis| is_wanted(analysis).then(|| features::hover(analysis, offset)))??;
    let content = if snapshot.state.editor.reads_markdown {
        MarkupContent { kind: MarkupKind::Markdown, value: in_markdown(snapshot, &hover) }
    } else {
        MarkupContent { kind: MarkupKind::PlainText, value: hover.plain_text() }
    };
    Some(Hover { contents: HoverContents::Markup(content), range: Some(snapshot.positions.range(hover.span)) })
}

fn in_markdown(snapshot: &Snapshot, hover: &features::Hover) -> String {
    let editor = &snapshot.state.editor;
    let link = |label: &str, place: &Place| {
        if editor.is_in_a_terminal {
            return None;
        }
        let mut uri = snapshot.state.documents.uri_of(&place.path)?;
        uri.set_fragment(Some(&format!("L{}", place.line)));
        Some(markdown::link(label, uri.as_str()))
    };
    let marked_up = |phrase: &Phrase| match phrase {
        Phrase::Words(words) => markdown::prose(words),
        Phrase::Code(code) => markdown::code(code),
        Phrase::Link(label, place) => link(label, place).unwrap_or_else(|| markdown::prose(label)),
    };
    let answer = |answer: &WrittenOut| match answer.parts() {
        parts if editor.draws_html && parts.len() > 1 => markdown::with_colour(&parts),
        _ => markdown::block(&answer.text),
    };
    hover.marked_up(answer, marked_up, markdown::block)
}
