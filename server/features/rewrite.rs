//! Deletes and adds pairs in one item: as many of the wanted changes as can be proved.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::alignment::padding;
use super::fences::Fences;
use super::proof::{Meant, Proof, Refusal, doubted_neighbour, is_untouchable};
use super::spacing::prevents_misreading;
use super::splice::{brackets, halves, splice};
use super::with_tree;
use crate::engine::{Flag, NodeId, Offer, Side, Tree, place_pairs};
use crate::files::{Settings, Style};
use crate::languages::Item;
use crate::text::{Edit, Span, apply_edits, line_start};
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
    fences: &'r Fences,
    range: Span,
    /// The offsets of the item's line breaks.
    breaks: OnceCell<Vec<usize>>,
    settings: OnceCell<Arc<Settings>>,
    /// If given, no other pair is deleted.
    only: Option<FxHashSet<NodeId>>,
}

impl<'r> Rewriter<'r> {
    /// Only pairs that lie wholly in `range`, and in no fence, come or go.
    pub fn new(proof: &'r Proof, fences: &'r Fences, range: Span) -> Self {
        let &Proof { analysis, piece, tree, .. } = proof;
        Rewriter {
            proof,
            analysis,
            piece,
            tree,
            fences,
            range,
            only: None,
            settings: OnceCell::new(),
            breaks: OnceCell::new(),
        }
    }

    pub fn touching_only(self, pairs: FxHashSet<NodeId>) -> Self {
        Rewriter { only: Some(pairs), ..self }
    }

    /// The item's text in a style, if that differs.
    pub fn restyled(&self, style: Style) -> Option<String> {
        let changes = self.changes(style);
        (!changes.is_empty()).then(|| self.render(style, &changes))
    }

    /// Those of the changes that keep the tree, as edits of the document.
    pub fn proved(&self, changes: &[Change]) -> Vec<Edit> {
        let mut accepted = Vec::new();
        if self.tree.is_sound() && !changes.is_empty() {
            self.sift(Style::Idiomatic, changes, &mut accepted, &mut FxHashSet::default());
        }
        self.edits(Style::Idiomatic, &accepted)
    }

    pub fn without_spare_pairs(&self, style: Style) -> Vec<Edit> {
        let mut changes = self.changes(style);
        if style == Style::Explicit {
            changes.retain(|change| matches!(change, Change::Delete(_)));
            return self.proved(&changes);
        }
        self.edits(style, &changes)
    }

    fn edits(&self, style: Style, changes: &[Change]) -> Vec<Edit> {
        let edits =
            (!changes.is_empty()).then(|| crate::text::edits_between(&self.piece.text, &self.render(style, changes)));
        edits.flatten().into_iter().flatten().map(|edit| edit.shifted(self.piece.start)).collect()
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
        let is_free = self.tree.is_sound() && self.range.covers(code) && !self.fences.touch(code);
        if !is_free || !self.analysis.document.language.profile().owns_layout {
            return None;
        }
        let item = Item { text, ..self.piece.item() };
        let layouts = with_tree(self.analysis, item, |tree| self.analysis.scope.layouts(item, tree, width));
        layouts.into_iter().find(|layout| *layout == *self.piece.text || self.proof.holds(layout, Meant::Same))
    }

    fn changes(&self, style: Style) -> Vec<Change> {
        let mut accepted = Vec::new();
        if !self.tree.is_sound() || style != Style::Explicit && !self.tree.has_pairs() {
            return accepted;
        }
        // A refused pair may make another one spare, and may itself go once others have gone.
        let (mut refused, mut accepted_before) = (FxHashSet::default(), 0);
        while !self.proof.has_given_up() {
            let wanted = self.wanted(style, &accepted, &refused);
            if !wanted.is_empty() {
                self.sift(style, &wanted, &mut accepted, &mut refused);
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
    fn sift(&self, style: Style, changes: &[Change], accepted: &mut Vec<Change>, refused: &mut FxHashSet<Change>) {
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
                (Refusal::Differs(place), _) => place.filter(|_| batch.len() > FEW_CHANGES),
            };
            let (first, second) = place.and_then(|place| self.far_and_near(&batch, place)).unwrap_or_else(|| {
                let (first, second) = batch.split_at(batch.len() / 2);
                (first.to_vec(), second.to_vec())
            });
            batches.extend([second, first]);
        }
    }

    /// Tells from the rest the changes on the lines of `place`, or else on the last line before it
    /// that has one, as a change there can shift a layout block. `None` if one part would be empty.
    fn far_and_near(&self, changes: &[Change], place: Span) -> Option<(Vec<Change>, Vec<Change>)> {
        let ends =
            |&(Change::Delete(id) | Change::Wrap(id)): &Change| [self.tree.span(id).start, self.tree.span(id).end];
        let last_before = changes.iter().flat_map(ends).filter(|&end| end <= place.end).max()?;
        let near = line_start(&self.piece.text, last_before.min(place.start) as usize) as u32..=place.end;
        let (far, near): (Vec<_>, Vec<_>) =
            changes.iter().partition(|change| !ends(change).iter().any(|end| near.contains(end)));
        (!far.is_empty()).then_some((far, near))
    }

    /// The further changes that the table allows, outer pairs first.
    fn wanted(&self, style: Style, accepted: &[Change], refused: &FxHashSet<Change>) -> Vec<Change> {
        let tree = self.tree;
        let accepted: FxHashSet<_> = accepted.iter().copied().collect();
        let pairs = |id| tree.pairs_round(id).filter(|&pair| !accepted.contains(&Change::Delete(pair)));
        let stays = |pair| refused.contains(&Change::Delete(pair)) || self.is_held(pair, style);
        let is_wanted = |id| style == Style::Explicit && is_explicit_operand(tree, id);
        let needed: FxHashSet<_> = FxHashSet::from_iter(place_pairs(tree, |id| match pairs(id).next() {
            None if accepted.contains(&Change::Wrap(id)) => Offer::Kept,
            None => Offer::None,
            Some(_) if is_wanted(id) || pairs(id).any(stays) => Offer::Kept,
            Some(_) => Offer::Spare,
        }));
        let mut changes = Vec::new();
        for id in tree.preorder().filter(|&id| !tree.is_wrapper(id)) {
            let own: Vec<_> = pairs(id).collect();
            let keeps_innermost = (needed.contains(&id) || is_wanted(id)) && !own.iter().any(|&pair| stays(pair));
            let spare = own.iter().skip(usize::from(keeps_innermost)).rev().filter(|&&pair| !stays(pair));
            changes.extend(spare.map(|&pair| Change::Delete(pair)));
            let wrap = Change::Wrap(id);
            let is_new = own.is_empty() && is_wanted(id) && !accepted.contains(&wrap) && !refused.contains(&wrap);
            changes.extend((is_new && self.may_touch(id)).then_some(wrap));
        }
        changes
    }

    fn may_touch(&self, id: NodeId) -> bool {
        let span = self.tree.span(id).shifted(self.piece.start);
        self.range.covers(span)
            && doubted_neighbour(self.tree, id).is_none()
            && ![span.start, span.end].into_iter().any(|end| self.fences.touch(Span::empty_at(end)))
    }

    /// Whether a pair stays whatever the table says.
    fn is_held(&self, pair: NodeId, style: Style) -> bool {
        let (tree, text) = (self.tree, &*self.piece.text);
        let is_idiom = || {
            let holds_lines = !tree.is_pair(tree.children(pair)[0]) && self.spans_lines(tree.span(pair));
            let keeps_spacing = !self.analysis.document.language.profile().owns_layout;
            tree.has(pair, Flag::Conventional)
                || keeps_spacing && (holds_lines || prevents_misreading(tree, text, pair))
        };
        let is_asked_for = || {
            let operand = tree.children(pair)[0];
            let meeting = || tree.operator(operand).zip(tree.operator(tree.holder(operand)?));
            is_explicit_operand(tree, operand)
                && meeting().is_some_and(|(inner, outer)| self.settings().keeps_between([&inner.name, &outer.name]))
        };
        self.only.as_ref().is_some_and(|only| !only.contains(&pair))
            || is_untouchable(tree, pair)
            || !self.may_touch(pair)
            || style != Style::Minimal && is_idiom()
            || is_asked_for()
    }

    fn settings(&self) -> &Settings {
        self.settings.get_or_init(|| self.analysis.settings())
    }

    /// Without a pass over the span, since spans nest.
    fn spans_lines(&self, span: Span) -> bool {
        let breaks =
            self.breaks.get_or_init(|| memchr::memchr2_iter(b'\n', b'\r', self.piece.text.as_bytes()).collect());
        breaks.get(breaks.partition_point(|&at| at < span.start as usize)).is_some_and(|&at| at < span.end as usize)
    }

    fn render(&self, style: Style, changes: &[Change]) -> String {
        let (tree, text) = (self.tree, &*self.piece.text);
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
        let document = self.analysis.document;
        if style != Style::Idiomatic || !document.language.profile().keeps_columns {
            return splice(self.analysis, self.piece.item(), cuts, |_| {});
        }
        let mut edits = Vec::new();
        splice(self.analysis, self.piece.item(), cuts, |edit| edits.push(edit));
        edits.extend(padding(document, self.piece, tree, &edits));
        edits.sort_by_key(|edit| edit.span);
        apply_edits(text, &edits)
    }
}

/// Whether the explicit style gives this node a pair.
pub fn is_explicit_operand(tree: &Tree, id: NodeId) -> bool {
    let is_declared = |id| tree.operator(id).is_some_and(|operator| operator.is_declared());
    let holds_it = |holder| {
        [Side::Left, Side::Right].into_iter().any(|side| {
            tree.outer_operand(holder, side).is_some_and(|operand| tree.span(operand).covers(tree.span(id)))
        })
    };
    is_declared(id) && tree.holder(id).is_some_and(|holder| is_declared(holder) && holds_it(holder))
}
