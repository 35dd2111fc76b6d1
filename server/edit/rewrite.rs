//! Deletes and adds pairs in one item: as many of the wanted changes as can be proved.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashSet;

use super::off_regions::OffRegions;
use super::proof::{Meant, Proof, Refusal, doubted_neighbour, is_untouchable};
use super::splice::{brackets, halves, splice};
use super::style::Styles;
use crate::engine::{NodeId, Offer, Tree, place_pairs};
use crate::files::Style;
use crate::text::{Edit, Span, apply_edits, edits_between, line_start};
use crate::workspace::{Analysis, Piece};

/// Up to so many changes, halving finds a refused one as fast as looking where the trees differ.
const FEW_CHANGES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    Delete(NodeId),
    Wrap(NodeId),
}

pub struct Rewriter<'r> {
    proof: &'r Proof<'r>,
    analysis: &'r Analysis<'r>,
    piece: &'r Piece<'r>,
    tree: &'r Tree<'r>,
    off_regions: &'r OffRegions<'r>,
    range: Span,
    styles: OnceCell<Styles<'r>>,
    /// If this is given, no other pair is deleted.
    only: Option<FxHashSet<NodeId>>,
    has_added_a_pair: Cell<bool>,
}

impl<'r> Rewriter<'r> {
    /// Only pairs that lie wholly in `range`, and in no off region, come or go.
    pub fn new(proof: &'r Proof, off_regions: &'r OffRegions, range: Span) -> Self {
        let &Proof { analysis, piece, tree, .. } = proof;
        Rewriter {
            proof,
            analysis,
            piece,
            tree,
            off_regions,
            range,
            only: None,
            styles: OnceCell::new(),
            has_added_a_pair: Cell::new(false),
        }
    }

    pub fn touching_only(self, pairs: FxHashSet<NodeId>) -> Self {
        Rewriter { only: Some(pairs), ..self }
    }

    /// The item's text in a style, if that differs.
    pub fn restyled(&self, style: Style) -> Option<String> {
        let changes = self.changes(style);
        self.has_added_a_pair.set(changes.iter().any(|change| matches!(change, Change::Wrap(_))));
        (!changes.is_empty()).then(|| self.render(style, &changes))
    }

    pub fn has_added_a_pair(&self) -> bool {
        self.has_added_a_pair.get()
    }

    /// Whether a pair has stayed for the sake of a column.
    pub fn has_met_a_column(&self) -> bool {
        self.styles.get().is_some_and(|styles| styles.columns.has_held_a_pair.get())
    }

    /// Those of the changes that keep the tree, as edits of the document.
    pub fn proved(&self, changes: &[Change]) -> Vec<Edit> {
        let mut accepted = Vec::new();
        if self.tree.is_sound() && !changes.is_empty() {
            self.accept_provable(Style::Idiomatic, changes, &mut accepted, &mut FxHashSet::default());
        }
        self.edits(Style::Idiomatic, &accepted)
    }

    pub fn without_spare_pairs(&self, style: Style) -> Vec<Edit> {
        let mut changes = self.changes(style);
        if changes.iter().any(|change| matches!(change, Change::Wrap(_))) {
            changes.retain(|change| matches!(change, Change::Delete(_)));
            return self.proved(&changes);
        }
        self.edits(style, &changes)
    }

    fn edits(&self, style: Style, changes: &[Change]) -> Vec<Edit> {
        if changes.is_empty() {
            return Vec::new();
        }
        let edits = edits_between(&self.piece.text, &self.render(style, changes)).unwrap_or_default();
        edits.into_iter().map(|edit| edit.shifted(self.piece.start)).collect()
    }

    pub fn spare_pairs(&self, style: Style) -> Vec<Span> {
        let deleted = self.changes(style).into_iter().filter_map(|change| match change {
            Change::Delete(pair) => Some(self.tree.span(pair)),
            Change::Wrap(_) => None,
        });
        deleted.collect()
    }

    /// `text`, which has the item's tree, with the language's own spacing.
    pub fn laid_out(&self, text: &str, width: usize) -> Option<String> {
        let code = self.tree.root.map_or(self.piece.span(), |root| self.tree.span(root).shifted(self.piece.start));
        let is_free = self.tree.is_sound() && self.range.covers(code) && !self.off_regions.touch(code);
        if !is_free || !self.analysis.document.language.profile().owns_layout {
            return None;
        }
        let item = self.piece.item().with_text(text);
        let layouts = self.analysis.with_tree(item, |tree| self.analysis.scope.layouts(item, tree, width));
        layouts.into_iter().find(|layout| *layout == *self.piece.text || self.proof.holds(layout, Meant::Same))
    }

    fn changes(&self, style: Style) -> Vec<Change> {
        let mut accepted = Vec::new();
        let may_change = self.tree.is_sound() && (self.tree.has_pairs() || self.styles().adds_pairs(style));
        if !may_change {
            return accepted;
        }
        // A refused pair may make another one spare, and may itself go once others have gone.
        let mut refused = FxHashSet::default();
        let mut accepted_before = 0;
        while !self.proof.has_given_up() {
            let wanted = self.wanted(style, &accepted, &refused);
            if !wanted.is_empty() {
                self.accept_provable(style, &wanted, &mut accepted, &mut refused);
            } else if refused.is_empty() || accepted.len() == accepted_before {
                break;
            } else {
                accepted_before = accepted.len();
                refused.clear();
            }
        }
        accepted
    }

    /// Accepts all the changes if they can be proved. Otherwise it sets aside those where the trees
    /// first differ and tries the rest, or else tries each half.
    fn accept_provable(
        &self,
        style: Style,
        changes: &[Change],
        accepted: &mut Vec<Change>,
        refused: &mut FxHashSet<Change>,
    ) {
        let mut batches = vec![changes.to_vec()];
        while let Some(batch) = batches.pop() {
            let count = accepted.len();
            accepted.extend(&batch);
            let Err(refusal) = self.proof.check(&self.render(style, accepted), Meant::Same) else { continue };
            accepted.truncate(count);
            let place = match (refusal, batch.as_slice()) {
                (Refusal::TooCostly, _) => return,
                (_, [only]) => {
                    refused.insert(*only);
                    continue;
                }
                (Refusal::Differs(place), _) if batch.len() > FEW_CHANGES => place,
                (Refusal::Differs(_), _) => None,
            };
            let (first, second) = place.and_then(|place| self.far_and_near(&batch, place)).unwrap_or_else(|| {
                let (first, second) = batch.split_at(batch.len() / 2);
                (first.to_vec(), second.to_vec())
            });
            batches.extend([second, first]);
        }
    }

    /// Splits the changes into those far from `place` and those near it, unless one part would be empty.
    /// A change is near if it is on the lines of `place`. If none is, those on the last line before it
    /// that has one are near, since a change there can shift a layout block.
    fn far_and_near(&self, changes: &[Change], place: Span) -> Option<(Vec<Change>, Vec<Change>)> {
        let ends =
            |&(Change::Delete(id) | Change::Wrap(id)): &Change| [self.tree.span(id).start, self.tree.span(id).end];
        let last_before = changes.iter().flat_map(ends).filter(|&end| end <= place.end).max()?;
        let near = line_start(&self.piece.text, last_before.min(place.start) as usize) as u32..=place.end;
        let (far, near): (Vec<_>, Vec<_>) =
            changes.iter().partition(|change| !ends(change).iter().any(|end| near.contains(end)));
        (!far.is_empty()).then_some((far, near))
    }

    /// The further changes that the table and the style allow, outer pairs first.
    fn wanted(&self, style: Style, accepted: &[Change], refused: &FxHashSet<Change>) -> Vec<Change> {
        let tree = self.tree;
        let accepted: FxHashSet<_> = accepted.iter().copied().collect();
        let changes = self.allowed(style, &accepted, refused);
        let deleted: FxHashSet<_> = changes.iter().copied().chain(accepted.iter().copied()).collect();
        let has_pair = |&id: &NodeId| tree.operator(id).is_some() && tree.has_pair(id);
        let loses_all = |&id: &NodeId| tree.pairs_round(id).all(|pair| deleted.contains(&Change::Delete(pair)));
        let (going, staying): (Vec<_>, Vec<_>) = tree.preorder().filter(has_pair).partition(loses_all);
        let siblings = self.styles().siblings(style, &going, &staying);
        if siblings.is_empty() {
            return changes;
        }
        let innermost = siblings.into_iter().filter_map(|id| tree.pairs_round(id).next()).map(Change::Delete);
        self.allowed(style, &accepted, &refused.iter().copied().chain(innermost).collect())
    }

    fn allowed(&self, style: Style, accepted: &FxHashSet<Change>, refused: &FxHashSet<Change>) -> Vec<Change> {
        let tree = self.tree;
        let needed: FxHashSet<_> =
            FxHashSet::from_iter(place_pairs(tree, |id| self.offer(id, style, accepted, refused)));
        let mut changes = Vec::new();
        for id in tree.preorder().filter(|&id| !tree.is_wrapper(id)) {
            let own: Vec<_> = self.pairs_left(id, accepted).collect();
            if own.is_empty() {
                let wrap = Change::Wrap(id);
                let is_untried = !accepted.contains(&wrap) && !refused.contains(&wrap);
                if is_untried && self.styles().wants_pair(style, id) && self.may_touch(id) {
                    changes.push(wrap);
                }
                continue;
            }
            let keeps_a_pair = needed.contains(&id) || self.styles().wants_pair(style, id);
            let keeps_innermost = keeps_a_pair && !own.iter().any(|&pair| self.stays(pair, style, refused));
            let spare = if keeps_innermost { &own[1..] } else { &own[..] };
            for &pair in spare.iter().rev() {
                if !self.stays(pair, style, refused) {
                    changes.push(Change::Delete(pair));
                }
            }
        }
        changes
    }

    /// Whether a node has a pair once the accepted changes are made, and whether that pair may go.
    fn offer(&self, id: NodeId, style: Style, accepted: &FxHashSet<Change>, refused: &FxHashSet<Change>) -> Offer {
        let mut pairs = self.pairs_left(id, accepted).peekable();
        if pairs.peek().is_none() {
            return if accepted.contains(&Change::Wrap(id)) { Offer::Kept } else { Offer::None };
        }
        let is_kept = self.styles().wants_pair(style, id) || pairs.any(|pair| self.stays(pair, style, refused));
        if is_kept { Offer::Kept } else { Offer::Spare }
    }

    /// The pairs around a node that no accepted change deletes, from the inside out.
    fn pairs_left(&self, id: NodeId, accepted: &FxHashSet<Change>) -> impl Iterator<Item = NodeId> {
        self.tree.pairs_round(id).filter(|&pair| !accepted.contains(&Change::Delete(pair)))
    }

    fn stays(&self, pair: NodeId, style: Style, refused: &FxHashSet<Change>) -> bool {
        refused.contains(&Change::Delete(pair)) || self.is_held(pair, style)
    }

    fn may_touch(&self, id: NodeId) -> bool {
        let span = self.tree.span(id).shifted(self.piece.start);
        self.range.covers(span)
            && doubted_neighbour(self.tree, id).is_none()
            && ![span.start, span.end].into_iter().any(|end| self.off_regions.touch(Span::empty_at(end)))
    }

    /// Whether a pair stays whatever the table says.
    fn is_held(&self, pair: NodeId, style: Style) -> bool {
        self.only.as_ref().is_some_and(|only| !only.contains(&pair))
            || is_untouchable(self.tree, pair)
            || !self.may_touch(pair)
            || self.styles().keeps(style, pair)
    }

    fn styles(&self) -> &Styles<'r> {
        self.styles.get_or_init(|| Styles::new(self.analysis, self.piece, self.tree))
    }

    fn render(&self, style: Style, changes: &[Change]) -> String {
        let tree = self.tree;
        let text = &*self.piece.text;
        let mut cuts = Vec::with_capacity(2 * changes.len());
        for change in changes {
            match *change {
                Change::Wrap(id) => cuts.extend(brackets(tree.span(id))),
                Change::Delete(pair) => {
                    let halves = halves(text, tree.span(pair), tree.span(tree.children(pair)[0]));
                    cuts.extend(halves.map(|span| (span, "")));
                }
            }
        }
        if style != Style::Idiomatic {
            return splice(self.analysis, self.piece.item(), cuts, |_| {});
        }
        let mut edits = Vec::new();
        splice(self.analysis, self.piece.item(), cuts, |edit| edits.push(edit));
        edits.extend(self.styles().columns.padding(&edits));
        edits.sort_by_key(|edit| edit.span);
        apply_edits(text, &edits)
    }
}
