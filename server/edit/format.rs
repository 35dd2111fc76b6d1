//! Formatting of a document or a range, as small edits.

use super::off_regions::OffRegions;
use super::proof::{Patience, Proof};
use super::rewrite::Rewriter;
use crate::files::{Settings, Style};
use crate::text::{Edit, Span, edits_between, line_end, next_line};
use crate::workspace::Analysis;

#[derive(Clone, Copy, Debug)]
pub struct FormatOptions {
    pub style: Style,
    pub line_width: usize,
}

impl FormatOptions {
    /// `style` overrides that of the settings.
    pub fn new(settings: &Settings, style: Option<Style>) -> FormatOptions {
        FormatOptions { style: style.unwrap_or(settings.style()), line_width: settings.line_width() }
    }
}

#[derive(Debug, Default)]
pub struct Formatted {
    /// In order.
    pub edits: Vec<Edit>,
    /// The items in which spare pairs may be left, since proving them all took too long.
    pub unfinished: Vec<Span>,
}

/// Only pairs that lie wholly in `range` come or go.
pub fn format(analysis: &Analysis, range: Span, options: FormatOptions) -> Formatted {
    let off_regions = OffRegions::of(analysis);
    let mut formatted = Formatted::default();
    for piece in analysis.document.pieces_in(range) {
        let text = analysis.with_tree(piece.item(), |tree| {
            let proof = Proof::about(analysis, &piece, tree, Patience::OnRequest);
            let rewriter = Rewriter::new(&proof, &off_regions, range);
            let text = rewriter.restyled(options.style);
            let laid_out = rewriter.laid_out(text.as_deref().unwrap_or(&piece.text), options.line_width);
            let code = tree.root.map(|root| tree.span(root).shifted(piece.start));
            formatted.unfinished.extend(code.filter(|_| proof.has_given_up()));
            laid_out.or(text)
        });
        let changes = text.and_then(|text| edits_between(&piece.text, &text));
        formatted.edits.extend(changes.into_iter().flatten().map(|edit| edit.shifted(piece.start)));
    }
    formatted
}

/// The line break that a last line lacks, like the file's first. Only where the formatter sets the layout.
pub fn final_line_break(analysis: &Analysis) -> Option<Edit> {
    let text = analysis.document.text();
    let end = Span::empty_at(text.len() as u32);
    let is_open = !text.is_empty() && !text.ends_with(['\n', '\r']);
    if !is_open || !analysis.document.language.profile().owns_layout || OffRegions::of(analysis).touch(end) {
        return None;
    }
    let first = &text[line_end(&text, 0)..next_line(&text, 0)];
    Some(Edit { span: end, text: if first.is_empty() { "\n" } else { first }.to_owned() })
}
