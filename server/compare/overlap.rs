//! Lines up the trees of two versions of a file, where their text is the same.

use std::cell::OnceCell;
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
    /// This carries offsets of the old item to those of the new.
    pub stretch: Passage,
}

/// An old item, and a new one that has some of its text.
pub struct Overlap<'o> {
    pub old_piece: &'o Piece<'o>,
    pub old: &'o Tree<'o>,
    pub new_piece: &'o Piece<'o>,
    pub new: &'o Tree<'o>,
    /// The largest matches, in the order of the text.
    pub matches: Vec<Match>,
    /// The operators of the old item, outside all matches, whose application is unchanged but no node any more.
    pub dissolved: Vec<Span>,
    /// The operators of the new tree, each keyed by the start of its first word.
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

    /// Fills `matches` and `dissolved`. `new_nodes` has the outermost node of the new tree for each span.
    fn find_matches(&mut self, passages: &[Passage], new_nodes: &FxHashMap<Span, NodeId>) {
        let old = self.old;
        let changed_words = OnceCell::new();
        let mut pending = Vec::from_iter(old.root);
        while let Some(id) = pending.pop() {
            let span = old.span(id);
            let has_changed_word = || {
                let words = changed_words.get_or_init(|| self.changed_words(passages));
                words.range(span.start..span.end).next().is_some()
            };
            // Blanks alone can change a tree, as from `- 1` to `-1`, and no declaration is to blame for that.
            if !old.is_wrapper(id)
                && let Some(passage) = passage_around(passages, span)
                && (passage.is_verbatim(span) || has_changed_word())
            {
                if let Some(&same) = new_nodes.get(&passage.carry(span)) {
                    let (old, new) = same_depth(old, id, self.new, same);
                    self.matches.push(Match { old, new, stretch: passage.clone() });
                    continue;
                }
                if let Some(found) = old.use_at(id)
                    && found.operator.is_declared()
                {
                    self.dissolved.push(found.span);
                }
            }
            pending.extend(old.children(id).iter().rev());
        }
    }

    /// Where the old item uses an operator that may group otherwise now.
    fn changed_words(&self, passages: &[Passage]) -> BTreeSet<u32> {
        let has_rules = self.old.table.locations.is_some() || self.new.table.locations.is_some();
        let mut starts = BTreeSet::new();
        for found in self.old.preorder().filter_map(|id| self.old.use_at(id)) {
            if let Some(passage) = passage_around(passages, found.span)
                && let Some(now) = self.operators.get(&passage.carry(found.span).start)
                && now.name == found.operator.name
                && (has_rules || has_changed(found.operator, now))
            {
                starts.insert(found.span.start);
            }
        }
        starts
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
        for (index, stretches) in by_item {
            let Some(old_piece) = self.before.document.piece(index) else { continue };
            let passages = self.passages(stretches, &old_piece, new_piece);
            self.before.with_tree(old_piece.item(), |old| {
                let mut overlap = Overlap {
                    old_piece: &old_piece,
                    old,
                    new_piece,
                    new,
                    matches: Vec::new(),
                    dissolved: Vec::new(),
                    operators: &operators,
                };
                overlap.find_matches(&passages, &by_span);
                visit(&overlap);
            });
        }
    }

    /// Joins the stretches that two items share into passages, at the offsets of those items.
    fn passages(&self, mut stretches: Vec<Stretch>, old_piece: &Piece, new_piece: &Piece) -> Vec<Passage> {
        for stretch in &mut stretches {
            let old = Span { start: stretch.old.start.max(old_piece.start), end: stretch.old.end.max(old_piece.start) };
            let new = stretch.carry(old).relative_to(new_piece.start);
            *stretch = Stretch { old: old.relative_to(old_piece.start), new };
        }
        stretches.sort_by_key(|stretch| stretch.old);
        // One stretch has no gap to look into, so the tokens are not needed.
        if stretches.len() == 1 {
            return Passage::all(&stretches, &[], &[]);
        }
        let old_tokens = self.before.document.language.tokens(old_piece.item());
        let new_tokens = self.after.document.language.tokens(new_piece.item());
        Passage::all(&stretches, &old_tokens, &new_tokens)
    }
}

fn passage_around(passages: &[Passage], span: Span) -> Option<&Passage> {
    let earlier = &passages[..passages.partition_point(|passage| passage.old().start <= span.start)];
    earlier.last().filter(|passage| passage.old().covers(span))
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
