//! Which spare pairs a style keeps, and which pairs it adds. docs/using/formatting.md lists them.

use rustc_hash::FxHashSet;

use super::alignment::Columns;
use super::default_levels::DefaultLevels;
use super::familiar::Familiarity;
use super::spacing::prevents_misreading;
use super::splice::halves;
use crate::engine::{Flag, NodeId, Role, Side, Tree};
use crate::files::Style;
use crate::syntax::{Habits, Profile};
use crate::text::{Span, spans_lines};
use crate::workspace::{Analysis, Piece};

/// The rules of every style, for one item.
pub struct Styles<'s> {
    tree: &'s Tree<'s>,
    text: &'s str,
    language: &'s Profile,
    familiarity: Familiarity<'s>,
    default_levels: DefaultLevels,
    pub columns: Columns<'s>,
}

impl<'s> Styles<'s> {
    pub fn new(analysis: &'s Analysis<'s>, piece: &'s Piece, tree: &'s Tree) -> Self {
        Styles {
            tree,
            text: &piece.text,
            language: analysis.document.language.profile(),
            familiarity: Familiarity::of(analysis),
            default_levels: DefaultLevels::default(),
            columns: Columns::new(analysis.document, piece),
        }
    }

    /// Whether the style may add a pair to an item that has none.
    pub fn adds_pairs(&self, style: Style) -> bool {
        style == Style::Explicit || self.familiarity.settings.asks_for_pairs()
    }

    /// Whether the style gives this application a pair.
    pub fn wants_pair(&self, style: Style, id: NodeId) -> bool {
        let is_asked_for = || self.tree.meeting_at(id).is_some_and(|meeting| self.familiarity.needs_pair(meeting));
        style == Style::Explicit && is_explicit_operand(self.tree, id) || self.adds_pairs(style) && is_asked_for()
    }

    /// Whether the style keeps a pair, needed or not.
    pub fn keeps(&self, style: Style, pair: NodeId) -> bool {
        let content = self.tree.children(pair)[0];
        let operators = || self.tree.operator(content).zip(self.tree.operator(self.tree.holder(content)?));
        let is_kept_between = is_explicit_operand(self.tree, content)
            && operators()
                .is_some_and(|(inner, outer)| self.familiarity.settings.keeps_between([&inner.name, &outer.name]));
        is_kept_between || style != Style::Minimal && self.is_idiom(pair)
    }

    /// Of `going`, the applications whose pair stays after all, since a like operand of the same
    /// operator is one of `staying`: `(a + b) * (c * d)` should not become lopsided.
    pub fn siblings(&self, style: Style, going: &[NodeId], staying: &[NodeId]) -> Vec<NodeId> {
        if style == Style::Minimal || self.familiarity.habits.is_none() || going.is_empty() || staying.is_empty() {
            return Vec::new();
        }
        let tree = self.tree;
        // Each application is mapped to the top of the bare chain that it is in, as the first `+` is for `a + b + c`.
        let mut tops: Vec<_> = tree.bottom_up().collect();
        let is_link = |&id: &NodeId| tree.meeting_at(id).is_some_and(|it| it.is_chain()) && !self.wants_pair(style, id);
        for id in tree.preorder().filter(is_link) {
            if let Some(parent) = tree.parent(id).filter(|&parent| !tree.is_wrapper(parent)) {
                tops[id.index()] = tops[parent.index()];
            }
        }
        let family = |&id: &NodeId| {
            let holder = tree.holder(id)?;
            let is_call = tree.operator(id)?.role == Role::Application;
            (tree.operator(holder)?.role == Role::Declared).then_some((tops[holder.index()], is_call))
        };
        let kept: FxHashSet<_> = staying.iter().filter_map(family).collect();
        going.iter().copied().filter(|id| family(id).is_some_and(|family| kept.contains(&family))).collect()
    }

    fn is_idiom(&self, pair: NodeId) -> bool {
        let tree = self.tree;
        let content = self.tree.children(pair)[0];
        let is_unfamiliar = |meeting| self.familiarity.is_familiar(meeting) == Some(false);
        if tree.has(pair, Flag::Conventional) || tree.meeting_at(content).is_some_and(is_unfamiliar) {
            return true;
        }
        if self.default_levels.decide_on(tree, pair) {
            return true;
        }
        if self.language.owns_layout {
            return false;
        }
        let holds_lines = !tree.is_pair(content) && self.columns.spans_lines(tree.span(pair));
        holds_lines
            || self.would_join_lines(pair)
            || prevents_misreading(tree, self.text, pair, self.language)
            || self.familiarity.habits.is_some_and(|habits| self.is_habit(habits, pair))
    }

    fn would_join_lines(&self, pair: NodeId) -> bool {
        let span = self.tree.span(pair);
        let content = self.tree.span(self.tree.children(pair)[0]);
        halves(self.text, span, content).into_iter().any(|half| spans_lines(&self.text[half]))
    }

    fn is_habit(&self, habits: &dyn Habits, pair: NodeId) -> bool {
        let tree = self.tree;
        let span = self.tree.span(pair);
        let is_innermost = !tree.is_pair(tree.children(pair)[0]);
        // Some projects write `( x)` or `( a ; b )` by rule.
        let is_set_apart = self.text[span.start as usize + 1..].starts_with([' ', '\t']);
        is_set_apart
            || self.holds_a_comment(pair)
            || is_innermost && (self.is_set_off_call(pair) || habits.keeps(tree, self.text, pair))
            || self.columns.is_before_a_cell(span.start)
    }

    fn holds_a_comment(&self, pair: NodeId) -> bool {
        let span = self.tree.span(pair);
        let content = self.tree.span(self.tree.children(pair)[0]);
        let margins =
            [Span { start: span.start + 1, end: content.start }, Span { start: content.end, end: span.end - 1 }];
        margins.iter().any(|&margin| !self.text[margin].trim().is_empty())
    }

    /// Without their pairs, `(f x) ⁻¹` and `(f x):xs` look as if the operator took `x` alone.
    fn is_set_off_call(&self, pair: NodeId) -> bool {
        let tree = self.tree;
        let content = self.tree.core(pair);
        if !tree.has_role(content, Role::Application) {
            return false;
        }
        let Some((holder, side)) = tree.operand_of(content) else { return false };
        let is_postfix = tree.operator(holder).is_some_and(|outer| outer.is_declared() && !outer.right.is_open());
        let span = tree.span(pair);
        let touches = tree.words(holder).iter().any(|word| word.start == span.end || word.end == span.start);
        touches || side == Side::Left && is_postfix
    }
}

/// Whether the explicit style gives this node a pair.
pub fn is_explicit_operand(tree: &Tree, id: NodeId) -> bool {
    tree.applies_declared(id) && tree.operand_of(id).is_some_and(|(holder, _)| tree.applies_declared(holder))
}
