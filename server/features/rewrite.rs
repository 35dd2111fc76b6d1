//! Deletes and adds pairs in one item, and proves each change by parsing the result.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::alignment::padding;
use super::fences::Fences;
use super::spacing::prevents_misreading;
use super::with_tree;
use crate::engine::{Flag, NodeId, Offer, Side, Tree, place_pairs};
use crate::files::{Settings, Style};
use crate::languages::Item;
use crate::limits;
use crate::text::{Edit, Span, apply_edits};
use crate::workspace::{Analysis, Piece};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    Delete(NodeId),
    Wrap(NodeId),
}

pub struct Rewriter<'r> {
    analysis: &'r Analysis<'r>,
    piece: &'r Piece<'r>,
    tree: &'r Tree<'r>,
    fences: &'r Fences,
    range: Span,
    /// The bytes that may still be parsed to prove changes.
    budget: Cell<usize>,
    /// The offsets of the item's line breaks.
    breaks: OnceCell<Vec<usize>>,
    settings: OnceCell<Arc<Settings>>,
    /// If given, no other pair is deleted.
    only: Option<FxHashSet<NodeId>>,
}

impl<'r> Rewriter<'r> {
    pub fn new(analysis: &'r Analysis, piece: &'r Piece, tree: &'r Tree, fences: &'r Fences, range: Span) -> Self {
        Rewriter {
            analysis,
            piece,
            tree,
            fences,
            range,
            only: None,
            settings: OnceCell::new(),
            breaks: OnceCell::new(),
            budget: Cell::new(limits::recheck_bytes(piece.text.len())),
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
        layouts.into_iter().find(|layout| *layout == *self.piece.text || self.means_the_same(layout))
    }

    fn changes(&self, style: Style) -> Vec<Change> {
        let mut accepted = Vec::new();
        if !self.tree.is_sound() || style != Style::Explicit && !self.tree.has_pairs() {
            return accepted;
        }
        // A refused pair may make another one spare, and may itself go once others have gone.
        let (mut refused, mut accepted_before) = (FxHashSet::default(), 0);
        while self.budget.get() > 0 {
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

    /// Accepts all the changes if the tree stays the same, and otherwise tries each half.
    fn sift(&self, style: Style, changes: &[Change], accepted: &mut Vec<Change>, refused: &mut FxHashSet<Change>) {
        let Some(left) = self.budget.get().checked_sub(self.piece.text.len()) else { return self.budget.set(0) };
        self.budget.set(left);
        let count = accepted.len();
        accepted.extend(changes);
        if self.means_the_same(&self.render(style, accepted)) {
            return;
        }
        accepted.truncate(count);
        if let [only] = changes {
            refused.insert(*only);
        } else {
            let (first, second) = changes.split_at(changes.len() / 2);
            self.sift(style, first, accepted, refused);
            self.sift(style, second, accepted, refused);
        }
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
        let (tree, span) = (self.tree, self.tree.span(id).shifted(self.piece.start));
        let neighbours = [Some(id), tree.parent(id), tree.children(id).first().copied().filter(|_| tree.is_pair(id))];
        self.range.covers(span)
            && !neighbours.into_iter().flatten().any(|id| tree.is_in_doubt(id))
            && ![span.start, span.end].into_iter().any(|end| self.fences.touch(Span::empty_at(end)))
    }

    /// Whether a pair stays whatever the table says.
    fn is_held(&self, pair: NodeId, style: Style) -> bool {
        let (tree, text) = (self.tree, &*self.piece.text);
        let (span, content) = (tree.span(pair), tree.span(tree.children(pair)[0]));
        // Without its `(`, the comment in `( -- note` would end the item before.
        let opens_item = tree.root.is_some_and(|root| tree.span(root).start == span.start)
            && !text[span.start as usize + 1..content.start as usize].trim().is_empty();
        let is_idiom = || {
            let holds_lines = !tree.is_pair(tree.children(pair)[0]) && self.spans_lines(span);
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
            || tree.has(pair, Flag::Pinned)
            || opens_item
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

    fn means_the_same(&self, text: &str) -> bool {
        let item = Item { text, ..self.piece.item() };
        let is_same = |tree: &Tree| tree.is_sound() && self.tree.same_shape(&self.piece.text, tree, text);
        self.analysis.document.keeps_items(self.piece, text) && with_tree(self.analysis, item, is_same)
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

/// The insertions that put each span in parentheses.
pub fn wrapping(analysis: &Analysis, item: Item, spans: &[Span]) -> Vec<Edit> {
    let mut edits: Vec<Edit> = Vec::new();
    splice(analysis, item, spans.iter().copied().flat_map(brackets).collect(), |edit| edits.push(edit));
    edits
}

fn brackets(span: Span) -> [(Span, &'static str); 2] {
    [(Span::empty_at(span.start), "("), (Span::empty_at(span.end), ")")]
}

/// Each parenthesis of a pair with the blanks just inside it. Next to a comment, line breaks stay.
fn halves(text: &str, pair: Span, content: Span) -> [Span; 2] {
    let (after_open, before_close) = (pair.start as usize + 1, pair.end as usize - 1);
    let (leading, trailing) = (&text[after_open..content.start as usize], &text[content.end as usize..before_close]);
    let kept_leading = if leading.trim().is_empty() { "" } else { leading.trim_start_matches([' ', '\t']) };
    let kept_trailing = match trailing.trim_end_matches([' ', '\t']) {
        _ if trailing.trim().is_empty() => "",
        rest if rest.ends_with(['\n', '\r']) => trailing,
        rest => rest,
    };
    [
        Span::new(pair.start as usize, content.start as usize - kept_leading.len()),
        Span::new(content.end as usize + kept_trailing.len(), pair.end as usize),
    ]
}

/// Makes the cuts, with a space wherever tokens would join. `record` sees each edit.
fn splice(analysis: &Analysis, item: Item, mut cuts: Vec<(Span, &str)>, mut record: impl FnMut(Edit)) -> String {
    // At one offset, a pair closes before the next opens.
    cuts.sort_by_key(|&(span, new)| (span, new == "("));
    let (text, mut done) = (item.text, 0);
    let mut result = String::with_capacity(text.len() + cuts.len());
    let joins = |before: &str, after: &str| {
        let is_solid = |c: Option<char>| c.is_some_and(|c| !c.is_whitespace());
        is_solid(before.chars().next_back())
            && is_solid(after.chars().next())
            && analysis.scope.joins(before, after, item.mode)
    };
    for group in cuts.chunk_by(|a, b| a.0.end == b.0.start) {
        let span = group[0].0.to(group[group.len() - 1].0);
        let new: String = group.iter().map(|(_, new)| *new).collect();
        result.push_str(&text[done..span.start as usize]);
        let start = result.len();
        done = span.end as usize;
        // Looking a few bytes ahead is enough to know the next token's kind.
        let next = &text[done..text.ceil_char_boundary(done + 64)];
        if !new.is_empty() && joins(&result, &format!("{new}{next}")) {
            result.push(' ');
        }
        result.push_str(&new);
        let was_opening = new.is_empty() && text[span].trim_end().ends_with('(');
        if joins(&result, next) || was_opening && analysis.scope.needs_room(&result, next, item.mode) {
            result.push(' ');
        }
        record(Edit { span, text: result[start..].to_owned() });
    }
    result + &text[done..]
}
