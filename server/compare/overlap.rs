//! Lines up the trees of two versions of a file, where their text is the same.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::passage::Passage;
use crate::codes::Code;
use crate::engine::{Kind, NodeId, Operator, Shape, Tree, cores};
use crate::text::{Correspondence, Span, Stretch};
use crate::workspace::{Analysis, Piece};

/// One file before and after a change to it, or to what it imports.
#[derive(Clone, Copy)]
pub struct Versions<'v> {
    pub before: &'v Analysis<'v>,
    pub after: &'v Analysis<'v>,
    pub unchanged: &'v Correspondence,
}

pub fn has_changed(old: &Operator, new: &Operator) -> bool {
    (old.left, old.right) != (new.left, new.right)
}

pub fn errors<'t>(tree: &'t Tree) -> impl Iterator<Item = Span> + 't {
    tree.faults.iter().filter(|fault| matches!(fault.code, Code::MissingParens | Code::Syntax)).map(|fault| fault.span)
}

/// The same tokens as a node of each tree.
pub struct Match {
    pub old: NodeId,
    pub new: NodeId,
    /// From the offsets of the old item to those of the new.
    pub stretch: Passage,
}

/// An old item, and a new one that has some of its text.
pub struct Overlap<'o> {
    pub old_piece: &'o Piece<'o>,
    pub old: &'o Tree<'o>,
    pub new_piece: &'o Piece<'o>,
    pub new: &'o Tree<'o>,
    /// The largest ones, in order.
    pub matches: Vec<Match>,
    /// The operators of the old item, outside all matches, whose application is unchanged but no node any more.
    pub dissolved: Vec<Span>,
    /// By the start of its first word.
    operators: &'o FxHashMap<u32, &'o Operator>,
}

impl<'o> Overlap<'o> {
    /// What stands in the new tree for the operator of an old node.
    pub fn successor(&self, matched: &Match, id: NodeId) -> Option<&'o Operator> {
        let old = self.old.use_at(id)?;
        self.operators.get(&matched.stretch.carry(old.span).start).copied().filter(|new| new.name == old.operator.name)
    }

    pub fn old_shapes(&self, matched: &Match) -> impl Iterator<Item = Shape> + use<'o> {
        let old = self.old;
        let stretch = matched.stretch.clone();
        cores(old, matched.old).map(move |id| Shape::of(old, id).moved(|span| stretch.carry(span)))
    }

    pub fn new_shapes(&self, matched: &Match) -> impl Iterator<Item = Shape> + use<'o> {
        let new = self.new;
        cores(new, matched.new).map(move |id| Shape::of(new, id))
    }
}

impl Versions<'_> {
    /// Visits each old item that the new one has text of.
    pub fn overlaps(&self, new_piece: &Piece, new: &Tree, mut visit: impl FnMut(&Overlap)) {
        let mut by_item = BTreeMap::<usize, Vec<Stretch>>::new();
        for stretch in self.unchanged.within(new_piece.span()) {
            let inner = Span { start: stretch.old.start + 1, end: stretch.old.end - 1 };
            self.before.document.items_in(inner).for_each(|index| by_item.entry(index).or_default().push(stretch));
        }
        let mut by_span = FxHashMap::default();
        let mut operators = FxHashMap::default();
        for id in new.root.into_iter().flat_map(|root| cores(new, root)) {
            by_span.entry(new.span(id)).or_insert(id);
            operators.extend(new.use_at(id).map(|found| (found.span.start, found.operator)));
        }
        for (index, mut stretches) in by_item {
            let Some(old_piece) = self.before.document.piece(index) else { continue };
            for stretch in &mut stretches {
                let old =
                    Span { start: stretch.old.start.max(old_piece.start), end: stretch.old.end.max(old_piece.start) };
                let new = stretch.carry(old).relative_to(new_piece.start);
                *stretch = Stretch { old: old.relative_to(old_piece.start), new };
            }
            stretches.sort_by_key(|stretch| stretch.old);
            // One stretch has no gap to look into.
            let tokens = |analysis: &Analysis, piece: &Piece| match stretches.len() {
                1 => Vec::new(),
                _ => analysis.document.language.tokens(piece.item()),
            };
            let passages = Passage::all(&stretches, &tokens(self.before, &old_piece), &tokens(self.after, new_piece));
            let passage_round = |span: Span| {
                let earlier = &passages[..passages.partition_point(|passage| passage.old().start <= span.start)];
                earlier.last().filter(|passage| passage.old().covers(span))
            };
            self.before.with_tree(old_piece.item(), |old| {
                let changed_words = LazyCell::new(|| {
                    let uses = old.preorder().filter_map(|id| old.use_at(id)).filter(|found| {
                        let now = passage_round(found.span).and_then(|it| operators.get(&it.carry(found.span).start));
                        let has_rules = old.table.locations.or(new.table.locations).is_some();
                        now.is_some_and(|now| {
                            now.name == found.operator.name && (has_rules || has_changed(found.operator, now))
                        })
                    });
                    uses.map(|found| found.span.start).collect::<BTreeSet<_>>()
                });
                let mut matches = Vec::new();
                let mut dissolved = Vec::new();
                let mut pending = Vec::from_iter(old.root);
                while let Some(id) = pending.pop() {
                    let span = old.span(id);
                    // Blanks alone can change a tree, as from `- 1` to `-1`, and no declaration is to blame for that.
                    let is_comparable = |passage: &&Passage| {
                        passage.is_verbatim(span) || changed_words.range(span.start..span.end).next().is_some()
                    };
                    if let Some(passage) = passage_round(span).filter(|_| !old.is_wrapper(id)).filter(is_comparable) {
                        match by_span.get(&passage.carry(span)).map(|&same| same_depth(old, id, new, same)) {
                            Some((old, new)) => {
                                matches.push(Match { old, new, stretch: passage.clone() });
                                continue;
                            }
                            None => dissolved.extend(
                                old.use_at(id).filter(|found| found.operator.is_declared()).map(|found| found.span),
                            ),
                        }
                    }
                    pending.extend(old.children(id).iter().rev());
                }
                visit(&Overlap {
                    old_piece: &old_piece,
                    old,
                    new_piece,
                    new,
                    matches,
                    dissolved,
                    operators: &operators,
                });
            });
        }
    }
}

/// Forms that only hold one node of their own span may be there in one tree and not in the other.
fn same_depth(old: &Tree, one: NodeId, new: &Tree, other: NodeId) -> (NodeId, NodeId) {
    let innermost = |tree: &Tree, id| {
        let only_child = |&id: &NodeId| match (tree.kind(id), tree.children(id)) {
            (Kind::Form(_), &[child]) => Some(tree.core(child)).filter(|&child| tree.span(child) == tree.span(id)),
            _ => None,
        };
        std::iter::successors(Some(id), only_child).last().unwrap_or(id)
    };
    (innermost(old, one), innermost(new, other))
}
