//! Every operator application, as a flat list.

use crate::doubt::Doubt;
use crate::engine::Tree;
use crate::text::Span;
use crate::workspace::Analysis;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Application {
    pub span: Span,
    pub operator: String,
    /// The index of the nearest known application around it.
    pub parent: Option<usize>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Applications {
    pub known: Vec<Application>,
    /// The applications whose grouping rests on an assumption.
    pub unknown: Vec<Application>,
}

/// The applications that overlap `range`, outer ones first.
pub fn applications(analysis: &Analysis, range: Span) -> Applications {
    let mut found = Applications::default();
    for piece in analysis.document.pieces_in(range) {
        analysis.with_tree(piece.item(), |tree| found.add(tree, range, |span| span.shifted(piece.start)));
    }
    found
}

impl Applications {
    pub fn append(&mut self, more: Applications) {
        let count = self.known.len();
        let moved = |each: Application| Application { parent: each.parent.map(|index| index + count), ..each };
        self.known.extend(more.known.into_iter().map(moved));
        self.unknown.extend(more.unknown.into_iter().map(moved));
    }

    /// `place` says where a span of the tree is for the asker.
    pub(super) fn add(&mut self, tree: &Tree, range: Span, place: impl Fn(Span) -> Span) {
        let is_only_likely = tree.frozen_by().is_some_and(|it| matches!(it.reason, Doubt::UnknownPlugin(_)));
        let mut nearest = vec![None; tree.size()];
        for id in tree.preorder() {
            let parent = tree.parent(id).and_then(|parent| nearest[parent.index()]);
            nearest[id.index()] = parent;
            let span = place(tree.span(id));
            let is_listed = span.start < range.end && range.start < span.end;
            let Some(operator) = tree.operator(id).filter(|operator| is_listed && operator.is_declared()) else {
                continue;
            };
            let application = Application { span, operator: operator.name.to_string(), parent };
            if tree.is_in_doubt(id) || is_only_likely {
                self.unknown.push(application);
            } else {
                nearest[id.index()] = Some(self.known.len());
                self.known.push(application);
            }
        }
    }
}
