//! The expressions whose text is the same in two versions, but whose tree is not.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::overlap::{Match, Overlap, Versions, errors, has_changed};
use crate::codes::Code;
use crate::describe::{Declaration, Diagnostic, Excerpt, file_and_line};
use crate::engine::{NodeId, Role, Shape, Tree, cores};
use crate::text::{Span, abbreviate};

/// How many applications of each grouping are written out.
const SIZE: usize = 10;

/// How many changed operators are named for one expression.
const CAUSES: usize = 3;

#[derive(Clone, Debug)]
pub struct Regrouping {
    pub span: Span,
    pub text: String,
    pub was: String,
    /// This is `None` if the expression has no tree any more.
    pub now: Option<String>,
    /// Each operator in it that changed: a use, what it was, and what it is if it still is one.
    pub causes: Vec<(Span, Declaration, Option<Declaration>)>,
    /// A clause about an `allow` or `forbid` that has changed how two of its operators group.
    pub rule: Option<String>,
}

impl Regrouping {
    pub fn change(&self) -> String {
        let now = self.now.as_ref().map_or("now needs parentheses".to_owned(), |now| format!("is now `{now}`"));
        format!("`{}` was `{}` and {now}", self.text, self.was)
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let cause = |(_, old, new): &(Span, Declaration, Option<Declaration>)| match new {
            Some(new) => format!("`{}` went from {} to {} ({})", old.operator, old.fixity, new.fixity, new.origin),
            None => format!("`{}` is no longer {} ({})", old.operator, old.fixity, old.origin),
        };
        let causes = match &self.causes.iter().map(cause).chain(self.rule.clone()).collect::<Vec<_>>()[..] {
            [] => "the declarations that relate its words have changed".to_owned(),
            causes => causes.join(", and "),
        };
        let operators = self.causes.iter().filter_map(|(word, _, new)| Some((*word, new.clone()?))).collect();
        Diagnostic {
            operators,
            ..Diagnostic::plain(Code::Regrouped, self.span, format!("{}: {causes}", self.change()))
        }
    }
}

/// The regroupings, in the order of the text. What rests on an unknown fixity, or was an error before, is left out.
pub fn regroups(versions: Versions) -> Vec<Regrouping> {
    let mut found = Vec::new();
    for piece in versions.after.document.pieces_in(Span::EVERYTHING) {
        versions.after.with_tree(piece.item(), |tree| {
            versions.overlaps(&piece, tree, |overlap| {
                for matched in &overlap.matches {
                    let units = regrouped(overlap, matched).into_iter();
                    found.extend(units.map(|(top, focus)| describe(versions, overlap, matched, top, focus)));
                }
            });
        });
    }
    found.sort_by_key(|regrouping| regrouping.span);
    found
}

/// The top of each expression of the old tree that has regrouped, and its first node that is gone.
pub fn regrouped(overlap: &Overlap, matched: &Match) -> Vec<(NodeId, NodeId)> {
    let old = overlap.old;
    let new = overlap.new;
    if errors(new).next().is_none() && overlap.old_shapes(matched).eq(overlap.new_shapes(matched)) {
        return Vec::new();
    }
    let standing: FxHashSet<_> = overlap.new_shapes(matched).collect();
    let doubted: FxHashSet<_> =
        cores(new, matched.new).filter(|&id| new.is_in_doubt(id)).map(|id| Shape::of(new, id).word).collect();
    // A clash with an operator outside the unchanged text says nothing about how that text groups.
    let is_foreign = |error: &Span| {
        !new.span(matched.new).covers(*error)
            && new.faults.iter().any(|fault| (fault.span, fault.code) == (*error, Code::MissingParens))
    };
    let new_errors: Vec<_> = errors(new).filter(|error| !is_foreign(error)).collect();
    let mut tops = FxHashMap::<NodeId, NodeId>::default();
    let mut reported = FxHashSet::default();
    let mut units = Vec::new();
    for (id, shape) in cores(old, matched.old).zip(overlap.old_shapes(matched)) {
        let Some(operator) = old.operator(id) else { continue };
        // An expression reaches up through calls and operators, but not past `if` or a comma.
        let joins = |holder: &NodeId| match old.operator(*holder).map(|holder| holder.role) {
            Some(Role::Declared | Role::Application) => true,
            Some(Role::Punctuation) => operator.role == Role::Punctuation,
            _ => false,
        };
        let above = old.holder(id).filter(joins).and_then(|holder| tops.get(&holder).copied());
        let top = above
            .filter(|&top| !old.has_role(top, Role::Application) || operator.role == Role::Application)
            .unwrap_or(id);
        tops.insert(id, top);
        let is_gone = !standing.contains(&shape)
            || new_errors.iter().any(|error| error.contains(shape.word) && !old.words(id).is_empty());
        let is_certain = || {
            !old.is_in_doubt(id)
                && !doubted.contains(&shape.word)
                && !errors(old).any(|error| error.touches(old.span(top)))
        };
        if is_gone && is_certain() && reported.insert(top) {
            units.push((top, id));
        }
    }
    units
}

fn describe(versions: Versions, overlap: &Overlap, matched: &Match, top: NodeId, focus: NodeId) -> Regrouping {
    let old = overlap.old;
    let new = overlap.new;
    let old_text = &*overlap.old_piece.text;
    let new_text = &*overlap.new_piece.text;
    let span = matched.stretch.carry(old.span(top));
    let mut causes = Vec::new();
    let mut seen = FxHashSet::default();
    for id in cores(old, top) {
        let Some(found) = old.use_at(id).filter(|found| found.operator.role != Role::Application) else { continue };
        let successor = overlap.successor(matched, id);
        let is_a_cause = successor.is_none_or(|new| has_changed(found.operator, new));
        if is_a_cause && causes.len() < CAUSES && seen.insert(&found.operator.name) {
            let was = Declaration::of(versions.before, overlap.old_piece.start, found.operator);
            let is = successor.map(|new| Declaration::of(versions.after, overlap.new_piece.start, new));
            causes.push((matched.stretch.carry(found.span).shifted(overlap.new_piece.start), was, is));
        }
    }
    let now = if errors(new).any(|error| error.touches(span)) {
        None
    } else {
        let new_top = smallest_holder(new, matched.new, span);
        let new_focus = smallest_holder(new, matched.new, matched.stretch.carry(old.span(focus)));
        Some(abbreviate(&Excerpt::below(new, new_text, new_top, new_focus, SIZE).written_out().text, 160))
    };
    Regrouping {
        span: span.shifted(overlap.new_piece.start),
        text: abbreviate(&new_text[span], 60),
        was: abbreviate(&Excerpt::below(old, old_text, top, focus, SIZE).written_out().text, 160),
        now,
        causes,
        rule: changed_rule(versions, overlap, matched, top),
    }
}

/// The smallest node under `top` that covers a span, pairs aside.
fn smallest_holder(tree: &Tree, top: NodeId, span: Span) -> NodeId {
    let covers = |id: &NodeId| tree.span(*id).covers(span);
    let path = std::iter::successors(Some(top), |&id| tree.children(id).iter().copied().find(covers));
    path.filter(|&id| !tree.is_wrapper(id)).last().unwrap_or(top)
}

fn changed_rule(versions: Versions, overlap: &Overlap, matched: &Match, top: NodeId) -> Option<String> {
    let old = overlap.old;
    let new = overlap.new;
    old.table.locations.or(new.table.locations)?;
    // The map has each operator, its successor, and where it is first and last used.
    let mut used = BTreeMap::new();
    for (id, found) in cores(old, top).filter_map(|id| Some((id, old.use_at(id)?))) {
        let at = found.span.start;
        let successor = overlap.successor(matched, id).unwrap_or(found.operator);
        let (_, _, first, last) = used.entry(&found.operator.name).or_insert((found.operator, successor, at, at));
        *first = at.min(*first);
        *last = at.max(*last);
    }
    let mut pairs = used.values().flat_map(|x| used.values().map(move |y| (x, y)));
    pairs.find_map(|(&(x, new_x, first, _), &(y, new_y, _, last))| {
        let may_meet = first < last && x.right.is_open() && y.left.is_open();
        if !may_meet || old.table.meet(x, y).taker == new.table.meet(new_x, new_y).taker {
            return None;
        }
        let (when, analysis, site) = match new.table.deciding_rule(new_x, new_y) {
            Some(site) => ("now", versions.after, site),
            None => ("no longer", versions.before, old.table.deciding_rule(x, y)?),
        };
        let place = file_and_line(analysis, &analysis.locate(site));
        Some(format!("a rule {when} decides how `{}` before `{}` groups ({place})", x.name, y.name))
    })
}
