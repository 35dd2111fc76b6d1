//! Formatting of a document or a range, as small edits.

use std::collections::BTreeMap;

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
    /// The edits are in the order of the text.
    pub edits: Vec<Edit>,
    /// The items in which spare pairs may be left, since proving them all took too long.
    pub unfinished: Vec<Span>,
}

/// Each round settles what the last one brought about, so a real file needs two at most.
const ROUNDS: usize = 8;

/// Only pairs that lie wholly in `range` come or go.
pub fn format(analysis: &Analysis, range: Span, options: FormatOptions) -> Formatted {
    let document = analysis.document;
    let first = Round::over(analysis, document.items_in(range).collect(), range, options);
    let mut texts = first.texts;
    let unsettled = first.unsettled;
    let mut has_moved = !texts.is_empty();
    for _ in 1..ROUNDS {
        if unsettled.is_empty() || !has_moved {
            break;
        }
        let edited = document.with_texts(&texts);
        let end = (range.end.min(document.len() as u32) as usize + edited.len()).saturating_sub(document.len());
        let range = Span { end: end as u32, ..range };
        let round = Round::over(&Analysis { document: &edited, ..*analysis }, unsettled.clone(), range, options);
        has_moved = !round.texts.is_empty();
        texts.extend(round.texts);
    }
    let edits_of = |(&index, text): (&usize, &String)| {
        let piece = document.piece(index)?;
        Some(edits_between(&piece.text, text)?.into_iter().map(move |edit| edit.shifted(piece.start)))
    };
    Formatted { edits: texts.iter().filter_map(edits_of).flatten().collect(), unfinished: first.unfinished }
}

/// One pass over some items, which are known by number.
#[derive(Default)]
struct Round {
    texts: BTreeMap<usize, String>,
    /// A pair that stayed may be spare once the lines around it have changed, or a new pair stands by it.
    unsettled: Vec<usize>,
    unfinished: Vec<Span>,
}

impl Round {
    fn over(analysis: &Analysis, items: Vec<usize>, range: Span, options: FormatOptions) -> Round {
        let off_regions = OffRegions::of(analysis);
        let mut round = Round::default();
        for (index, piece) in items.into_iter().filter_map(|index| Some((index, analysis.document.piece(index)?))) {
            let text = analysis.with_tree(piece.item(), |tree| {
                let proof = Proof::about(analysis, &piece, tree, Patience::OnRequest);
                let rewriter = Rewriter::new(&proof, &off_regions, range);
                let text = rewriter.restyled(options.style);
                let laid_out = rewriter.laid_out(text.as_deref().unwrap_or(&piece.text), options.line_width);
                if proof.has_given_up() {
                    round.unfinished.extend(tree.root.map(|root| tree.span(root).shifted(piece.start)));
                } else if rewriter.has_met_a_column() || rewriter.has_added_a_pair() {
                    round.unsettled.push(index);
                }
                laid_out.or(text)
            });
            if let Some(text) = text
                && text != piece.text
            {
                round.texts.insert(index, text);
            }
        }
        round
    }
}

/// The line break that a last line lacks, like the file's first. It is added only where the formatter
/// sets the layout.
pub fn final_line_break(analysis: &Analysis) -> Option<Edit> {
    let text = analysis.document.text();
    let end = Span::empty_at(text.len() as u32);
    let is_open = !text.is_empty() && !text.ends_with(['\n', '\r']);
    if !is_open
        || analysis.document.has_conflict()
        || !analysis.document.language.profile().owns_layout
        || OffRegions::of(analysis).touch(end)
    {
        return None;
    }
    let first = &text[line_end(&text, 0)..next_line(&text, 0)];
    Some(Edit { span: end, text: if first.is_empty() { "\n" } else { first }.to_owned() })
}
