//! How much of a document's grouping is known, and why the rest is not.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::engine::Tree;
use crate::text::Span;
use crate::workspace::Analysis;

#[derive(Default)]
pub struct Coverage {
    /// How many operator applications there are. A stretch that was not understood counts as one.
    pub groupings: usize,
    pub unknown: usize,
    reasons: BTreeMap<String, usize>,
}

impl Coverage {
    pub fn of(analysis: &Analysis) -> Coverage {
        let mut coverage = Coverage::default();
        for piece in analysis.document.pieces_in(Span::EVERYTHING) {
            analysis.with_tree(piece.item(), |tree| coverage.add_item(tree));
        }
        if let Some(reason) = analysis.doubt() {
            coverage.unknown = coverage.groupings;
            coverage.reasons = BTreeMap::from([(reason.to_string(), coverage.groupings)]);
        }
        coverage
    }

    /// Each reason comes with the number of groupings that it leaves unknown.
    pub fn commonest_reasons(&self) -> Vec<(&str, usize)> {
        let mut reasons: Vec<_> = self.reasons.iter().map(|(reason, count)| (reason.as_str(), *count)).collect();
        reasons.sort_by_key(|(_, count)| Reverse(*count));
        reasons
    }

    fn add_item(&mut self, tree: &Tree) {
        let unknown_before = self.unknown;
        for id in tree.preorder().filter(|&id| tree.applies_declared(id)) {
            self.groupings += 1;
            if tree.is_in_doubt(id) {
                let reason = tree.doubt_about(id).or(tree.frozen_by().map(|frozen| &frozen.reason));
                self.add_unknown(reason.map_or_else(|| "it depends on an unknown fixity".into(), ToString::to_string));
            }
        }
        let has_counted_a_doubt = self.unknown > unknown_before;
        // A doubt about the whole file has an empty span.
        if !has_counted_a_doubt
            && let Some(frozen) = tree.frozen_by()
            && !frozen.span.is_empty()
        {
            self.groupings += 1;
            self.add_unknown(frozen.reason.to_string());
        }
    }

    fn add_unknown(&mut self, reason: String) {
        self.unknown += 1;
        *self.reasons.entry(reason).or_default() += 1;
    }
}
