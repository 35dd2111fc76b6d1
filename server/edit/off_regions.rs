//! The stretches between `mixfix: off` and `mixfix: on`, and files that must not change at all.

use std::cell::OnceCell;

use crate::engine::Kind;
use crate::text::Span;
use crate::workspace::Analysis;

#[derive(Default)]
pub struct OffRegions<'a> {
    /// The regions are in order, and do not overlap.
    spans: Vec<Span>,
    /// Code that the compiler takes for a comment. It may declare anything, so the whole file is off.
    pub runaway_comment: Option<Span>,
    /// `None` where no edit is to be held back.
    analysis: Option<&'a Analysis<'a>>,
    /// Text that is not understood may reach anywhere, so the whole file is off. Finding out takes a pass over
    /// the file, which a check with nothing to edit can do without.
    is_misread: OnceCell<bool>,
    /// If this is given, all outside these stretches is off. They are in order.
    only_within: Option<Vec<Span>>,
}

impl<'a> OffRegions<'a> {
    pub fn of(analysis: &'a Analysis<'a>) -> OffRegions<'a> {
        const MARK: &str = "mixfix:";
        let text = analysis.document.text();
        let mut spans = Vec::new();
        let mut off_since = None;
        for at in memchr::memmem::find_iter(text.as_bytes(), MARK) {
            let rest = text[at + MARK.len()..].trim_start_matches([' ', '\t']);
            let word = rest.split(|c: char| !c.is_alphanumeric()).next();
            match (word, off_since) {
                (Some("off"), None) if is_in_comment(analysis, at as u32) => off_since = Some(at),
                (Some("on"), Some(start)) if is_in_comment(analysis, at as u32) => {
                    spans.push(Span::new(start, at));
                    off_since = None;
                }
                _ => {}
            }
        }
        spans.extend(off_since.map(|start| Span::new(start, text.len())));
        OffRegions {
            spans,
            runaway_comment: analysis.document.runaway_comment(&text),
            analysis: Some(analysis),
            is_misread: OnceCell::new(),
            only_within: None,
        }
    }

    pub fn and_all_but(self, stretches: Option<Vec<Span>>) -> OffRegions<'a> {
        OffRegions { only_within: stretches, ..self }
    }

    pub fn into_spans(self) -> Vec<Span> {
        self.spans
    }

    pub fn touch(&self, span: Span) -> bool {
        let next = self.spans.get(self.spans.partition_point(|region| region.end < span.start));
        let is_outside = |free: &Vec<Span>| {
            !free.get(free.partition_point(|stretch| stretch.end < span.end)).is_some_and(|near| near.covers(span))
        };
        self.runaway_comment.is_some()
            || *self.is_misread.get_or_init(|| self.analysis.is_some_and(Analysis::is_misread_under_any_scope))
            || next.is_some_and(|region| region.touches(span))
            || self.only_within.as_ref().is_some_and(is_outside)
    }
}

/// Strings are leaves, and comments are in no leaf.
fn is_in_comment(analysis: &Analysis, offset: u32) -> bool {
    let Some(piece) = analysis.document.piece_at(offset) else { return false };
    analysis.with_tree(piece.item(), |tree| {
        let node = tree.node_at(offset.saturating_sub(piece.start));
        tree.is_frozen() || node.is_none_or(|id| !matches!(tree.kind(id), Kind::Leaf))
    })
}
