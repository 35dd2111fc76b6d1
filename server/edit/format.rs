//! Formatting of a document or a range, as small edits.

use std::collections::BTreeMap;

use super::off_regions::OffRegions;
use super::proof::{Patience, Proof};
use super::rewrite::Rewriter;
use crate::files::{Settings, Style};
use crate::text::{Edit, Source, Span, edits_between, line_end, next_line};
use crate::workspace::{Analysis, Document};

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
    format_within(analysis, range, None, options)
}

/// Changes only the lines that differ from an earlier text of the file.
pub fn format_changes(analysis: &Analysis, earlier: &str, options: FormatOptions) -> Formatted {
    format_within(analysis, Span::EVERYTHING, Some(earlier), options)
}

fn format_within(analysis: &Analysis, range: Span, earlier: Option<&str>, options: FormatOptions) -> Formatted {
    let document = analysis.document;
    let changed = earlier.map(|earlier| analysis.workspace.changed_lines(earlier, &document.text()));
    let lines = changed.as_ref().map(|spans| LineNumbers::of(document, spans));
    let first = Round::over(analysis, document.items_in(range).collect(), range, changed, options);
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
        let changed = lines.as_ref().map(|lines| lines.in_edited(&edited));
        let analysis = Analysis { document: &edited, ..*analysis };
        let round = Round::over(&analysis, unsettled.clone(), range, changed, options);
        has_moved = !round.texts.is_empty();
        texts.extend(round.texts);
    }
    let edits_of = |(&index, text): (&usize, &String)| {
        let piece = document.piece(index)?;
        Some(edits_between(&piece.text, text)?.into_iter().map(move |edit| edit.shifted(piece.start)))
    };
    Formatted { edits: texts.iter().filter_map(edits_of).flatten().collect(), unfinished: first.unfinished }
}

/// Remembers which lines may change while their offsets move.
struct LineNumbers {
    first_and_last: Vec<(usize, usize)>,
    last_of_document: usize,
}

impl LineNumbers {
    fn of(document: &Document, spans: &[Span]) -> LineNumbers {
        LineNumbers {
            first_and_last: spans
                .iter()
                .map(|span| (document.line_of(span.start), document.line_of(span.end)))
                .collect(),
            last_of_document: document.line_of(document.len() as u32),
        }
    }

    /// Once lines have been joined or broken, the numbers tell nothing, and no line may change again.
    fn in_edited(&self, edited: &Document) -> Vec<Span> {
        if edited.line_of(edited.len() as u32) != self.last_of_document {
            return Vec::new();
        }
        let source = Source::new(edited.path(), edited.text());
        let span = |&(first, last): &(usize, usize)| Some(source.line(first)?.to(source.line(last)?));
        self.first_and_last.iter().filter_map(span).collect()
    }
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
    fn over(
        analysis: &Analysis,
        items: Vec<usize>,
        range: Span,
        only: Option<Vec<Span>>,
        options: FormatOptions,
    ) -> Round {
        let off_regions = OffRegions::of(analysis).and_all_but(only);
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
