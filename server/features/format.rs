//! Formatting of a document or a range, as small edits.

use super::fences::Fences;
use super::rewrite::Rewriter;
use super::with_tree;
use crate::files::{Settings, Style};
use crate::text::{Edit, Span, edits_between};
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

/// Edits in order. Only pairs that lie wholly in `range` come or go.
pub fn format(analysis: &Analysis, range: Span, options: FormatOptions) -> Vec<Edit> {
    let fences = Fences::of(analysis);
    let mut edits = Vec::new();
    for piece in analysis.document.pieces_in(range) {
        let formatted = with_tree(analysis, piece.item(), |tree| {
            let rewriter = Rewriter::new(analysis, &piece, tree, &fences, range);
            let text = rewriter.restyled(options.style);
            let laid_out = rewriter.laid_out(text.as_deref().unwrap_or(&piece.text), options.line_width);
            laid_out.or(text)
        });
        let changes = formatted.and_then(|formatted| edits_between(&piece.text, &formatted));
        edits.extend(changes.into_iter().flatten().map(|edit| edit.shifted(piece.start)));
    }
    edits
}
