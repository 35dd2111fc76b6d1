//! The pairs that give each unchanged expression the tree that it had before a fixity changed.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};
use typed_arena::Arena;

use super::off_regions::OffRegions;
use super::proof::{Meant, Patience, Proof};
use super::rewrite::Rewriter;
use super::splice::wrapping;
use crate::compare::{Match, Overlap, Versions, errors, has_changed, regrouped};
use crate::engine::{Kind, NodeId, Offer, Operator, Shape, Tree, cores, place_pairs};
use crate::files::Style;
use crate::text::{Edit, Span, StableOffsets, apply_edits, edits_between, line_start, next_line, skip_while};
use crate::workspace::{Analysis, Piece};

#[derive(Default)]
pub struct Restoration {
    /// The edits are in order, at offsets of the new version.
    pub edits: Vec<Edit>,
    /// The places in the old version whose meaning may not be kept, and why.
    pub doubts: Vec<(Span, &'static str)>,
}

#[derive(Clone, Copy)]
pub struct RestoreOptions<'o> {
    /// A word of the operator that changed, to find it where it was not read as one.
    pub word: Option<&'o str>,
    /// Whether to also delete the pairs that only the old fixity needed.
    pub deletes: bool,
}

/// What to do to one new item, at its own offsets.
#[derive(Default)]
struct Plan {
    /// For nodes of the new tree, the shapes that should stand in their place.
    wanted: FxHashMap<NodeId, Vec<Shape>>,
    /// What to put in new pairs.
    wraps: Vec<Span>,
    /// The contents of the pairs that the old table needed.
    needed: Vec<Span>,
    /// The expressions that have regrouped, here and in the old version.
    regrouped: Vec<(Span, Span)>,
    /// Where `wraps` are in the old version.
    old_wraps: Vec<Span>,
}

pub fn restore(versions: Versions, options: RestoreOptions) -> Restoration {
    let mut found = Restoration::default();
    let after = versions.after;
    let off_regions = OffRegions::of(after);
    let deletes = options.deletes && after.settings().style() != Style::Explicit;
    for piece in after.document.pieces_in(Span::EVERYTHING) {
        after.with_tree(piece.item(), |tree| {
            let mut plan = Plan::default();
            versions.overlaps(&piece, tree, |overlap| {
                plan.take_in(after, overlap);
                let doubts = doubts(overlap, options.word).into_iter();
                found.doubts.extend(doubts.map(|(span, why)| (span.shifted(overlap.old_piece.start), why)));
            });
            plan.needed.retain(|span| deletes && !off_regions.touch(span.shifted(piece.start)));
            let text = match plan.carry_out(after, &piece, tree) {
                Ok(text) => text,
                Err(why) if plan.regrouped.is_empty() => {
                    return found.doubts.extend(plan.old_wraps.iter().map(|&old| (old, why)));
                }
                Err(why) => return found.doubts.extend(plan.regrouped.iter().map(|&(_, old)| (old, why))),
            };
            let text = plan.without_old_pairs(after, &piece, text);
            found
                .edits
                .extend(edits_between(&piece.text, &text).into_iter().flatten().map(|edit| edit.shifted(piece.start)));
        });
    }
    found.doubts.sort();
    found.doubts.dedup_by_key(|(span, _)| *span);
    found
}

/// For each node of an old tree whose operator has changed, the operator that it is now.
type Successors<'o> = FxHashMap<NodeId, &'o Operator>;

impl Plan {
    /// Adds what it takes to keep the meaning of one old item.
    fn take_in(&mut self, after: &Analysis, overlap: &Overlap) {
        let arena = Arena::new();
        let in_scope = LazyCell::new(|| after.scope.operators(overlap.new_piece.item(), &arena).1);
        let find_by_name = |name: &str| in_scope.iter().copied().find(|new| *new.name == *name);
        let mut successors = Successors::default();
        let mut is_touched = false;
        for matched in &overlap.matches {
            let changed = changed_operators(overlap, matched, find_by_name);
            let expressions = regrouped(overlap, matched);
            // Where the change leaves a fixity unknown, nothing counts as regrouped, and the new tree is a guess.
            // So a changed operator alone is a reason to ask for the old shapes.
            if expressions.is_empty() && changed.is_empty() {
                continue;
            }
            is_touched = true;
            successors.extend(changed);
            self.wanted.insert(matched.new, overlap.old_shapes(matched).collect());
            for (top, _) in expressions {
                let span = overlap.old.span(top);
                self.regrouped.push((matched.stretch.carry(span), span.shifted(overlap.old_piece.start)));
            }
        }
        if !is_touched {
            return;
        }
        for id in pairs_to_add(overlap, &successors) {
            self.old_wraps.push(overlap.old.span(id).shifted(overlap.old_piece.start));
            self.wraps.extend(span_in_new_item(overlap, id));
        }
        for id in pairs_that_were_needed(overlap.old) {
            self.needed.extend(span_in_new_item(overlap, id));
        }
    }

    /// The item's text with the new pairs, proved by parsing it.
    fn carry_out(&self, after: &Analysis, piece: &Piece, tree: &Tree) -> Result<String, &'static str> {
        if self.regrouped.is_empty() && self.wraps.is_empty() {
            return Ok(piece.text.to_string());
        }
        let expected = self.expected_shapes(tree);
        let proof = Proof::about(after, piece, tree, Patience::OnRequest);
        let whole = self.regrouped.iter().map(|(span, _)| *span).filter(|span| !self.wraps.contains(span));
        let attempts = [self.wraps.clone(), whole.chain(self.wraps.iter().copied()).collect()];
        let starts: FxHashSet<_> = tree
            .preorder()
            .flat_map(|id| tree.words(id).iter().copied().chain([tree.span(id)]))
            .map(|span| span.start)
            .collect();
        let marks = after.document.language.profile().margin_marks;
        for wraps in attempts {
            let edits = wrapping(after, piece.item(), &wraps);
            // A new pair may shift a layout block. Then the lines of code below it move too, or else all lines.
            let texts = [
                apply_edits(&piece.text, &edits),
                realigned(&piece.text, &edits, marks, |at| starts.contains(&at)),
                realigned(&piece.text, &edits, marks, |_| true),
            ];
            if let Some(text) = texts.into_iter().find(|text| proof.holds(text, Meant::Shapes(&expected))) {
                return Ok(text);
            }
        }
        if tree.is_frozen() || after.misread().is_some() {
            Err("it would regroup, in text that is not fully understood and so is never edited")
        } else {
            Err("it would regroup, and no parentheses were found that keep its tree")
        }
    }

    /// The nodes of the new tree in preorder, with the old shapes in place of those that must not change.
    fn expected_shapes(&self, tree: &Tree) -> Vec<Shape> {
        let mut expected = Vec::new();
        let mut pending = Vec::from_iter(tree.root);
        while let Some(id) = pending.pop() {
            if let Some(shapes) = self.wanted.get(&id) {
                expected.extend(shapes);
                continue;
            }
            if !tree.is_wrapper(id) {
                expected.push(Shape::of(tree, id));
            }
            pending.extend(tree.children(id).iter().rev());
        }
        expected
    }

    /// Deletes from `text` the pairs that only the old fixity needed.
    fn without_old_pairs(&self, after: &Analysis, piece: &Piece, text: String) -> String {
        if self.needed.is_empty() {
            return text;
        }
        let before = StableOffsets::of(&piece.text);
        let own = StableOffsets::of(&text);
        let edited = piece.with_text(&text);
        let needed: FxHashSet<_> = self.needed.iter().map(|&span| before.span(span)).collect();
        let fewer = after.with_tree(edited.item(), |tree| {
            let is_old = |&id: &NodeId| tree.is_pair(id) && needed.contains(&own.span(tree.span(tree.core(id))));
            let pairs = tree.preorder().filter(is_old).collect();
            let off_regions = OffRegions::default();
            let proof = Proof::about(after, &edited, tree, Patience::OnRequest);
            Rewriter::new(&proof, &off_regions, Span::EVERYTHING).touching_only(pairs).restyled(Style::Minimal)
        });
        fewer.unwrap_or(text)
    }
}

/// Text that the new fixity makes illegal may not have been read as its operator. `find_by_name` then finds it.
fn changed_operators<'o>(
    overlap: &Overlap<'o>,
    matched: &Match,
    find_by_name: impl Fn(&str) -> Option<&'o Operator>,
) -> Successors<'o> {
    let mut changed = Successors::default();
    for id in cores(overlap.old, matched.old) {
        if let Some(old) = overlap.old.operator(id)
            && let Some(new) = overlap.successor(matched, id).or_else(|| find_by_name(&old.name))
            && has_changed(old, new)
        {
            changed.insert(id, new);
        }
    }
    changed
}

/// The nodes of the old tree that need a new pair under the new fixities.
fn pairs_to_add(overlap: &Overlap, successors: &Successors) -> Vec<NodeId> {
    let old = overlap.old;
    let offer = |id| if old.has_pair(id) { Offer::Kept } else { Offer::New };
    let under_new_fixities = old.with_operators(overlap.new.table, |id| successors.get(&id).copied());
    // Where the old table already wanted a pair and had none, the change is not the cause.
    let lacked_before: FxHashSet<_> = place_pairs(old, offer).into_iter().collect();
    place_pairs(&under_new_fixities, offer).into_iter().filter(|id| !lacked_before.contains(id)).collect()
}

/// The nodes whose pair the tree cannot do without. Of two pairs that could each do the job, neither is needed.
fn pairs_that_were_needed(old: &Tree) -> Vec<NodeId> {
    let any_may_go = |id| if old.has_pair(id) { Offer::Spare } else { Offer::None };
    let fewest: FxHashSet<_> = place_pairs(old, any_may_go).into_iter().collect();
    // Now all the other pairs stay, which shows whether one of them can stand in for one of the fewest.
    place_pairs(old, |id| match old.pairs_round(id).count() {
        0 => Offer::None,
        1 if fewest.contains(&id) => Offer::Spare,
        _ => Offer::Kept,
    })
}

/// Where a node of the old tree is now, if its text is unchanged.
fn span_in_new_item(overlap: &Overlap, id: NodeId) -> Option<Span> {
    let span = overlap.old.span(id);
    let earlier = overlap.matches.partition_point(|matched| overlap.old.span(matched.old).start <= span.start);
    let matched = overlap.matches[..earlier].last()?;
    overlap.old.span(matched.old).covers(span).then(|| matched.stretch.carry(span))
}

/// The uses of a changed operator whose old tree is not certain.
fn doubts(overlap: &Overlap, word: Option<&str>) -> Vec<(Span, &'static str)> {
    let old = overlap.old;
    let text = &*overlap.old_piece.text;
    let Some(word) = word else { return Vec::new() };
    if overlap.matches.is_empty() {
        return Vec::new();
    }
    let mut found: Vec<_> =
        overlap.dissolved.iter().map(|&span| (span, "it would no longer be read as an operator")).collect();
    for (matched, id) in overlap.matches.iter().flat_map(|matched| cores(old, matched.old).map(move |id| (matched, id)))
    {
        let is_unsure = old.is_in_doubt(id);
        let is_leaf_in_doubt =
            matches!(old.kind(id), Kind::Leaf) && (is_unsure || old.parent(id).is_some_and(|id| old.is_in_doubt(id)));
        if is_leaf_in_doubt && mentions(&text[old.span(id)], word) {
            found.push((old.span(id), "it may be this operator, in text whose grouping is not known"));
        }
        let Some(used) = old.use_at(id) else { continue };
        let is_unknown = used.operator.has_unknown_level();
        let is_changed = overlap.successor(matched, id).is_some_and(|new| has_changed(used.operator, new));
        if is_unknown && mentions(&text[used.span], word) {
            found.push((used.span, "it may be this operator: what the file sees is not known"));
        } else if is_changed && is_unsure {
            found.push((used.span, "its grouping rests on a fixity that is not known"));
        } else if is_changed && errors(old).any(|error| error.touches(old.span(id))) {
            found.push((used.span, "its expression has an error"));
        }
    }
    found
}

/// Whether the word stands in the text as a token that could be an operator.
fn mentions(text: &str, word: &str) -> bool {
    let stands_alone = |(at, _): (usize, &str)| {
        let before = &text[..at];
        let after = &text[at + word.len()..];
        let is_qualified = before.strip_suffix('.').is_some_and(|module| module.ends_with(char::is_alphanumeric));
        (is_qualified || is_apart(word.chars().next(), before.chars().next_back()))
            && is_apart(word.chars().next_back(), after.chars().next())
            && !(before.ends_with('(') && after.starts_with(')'))
    };
    !text.starts_with('"') && text.match_indices(word).any(stands_alone)
}

/// Whether a token may end between two characters. `None` is the end of the text.
fn is_apart(own: Option<char>, other: Option<char>) -> bool {
    let (Some(own), Some(other)) = (own, other) else { return true };
    is_in_name(own) != is_in_name(other) || is_separator(own) != is_separator(other)
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'')
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || "()[]{},;`".contains(c)
}

/// An insertion on an earlier line, which pushes the lines that are indented past it.
struct Push {
    from_column: usize,
    width: usize,
}

/// Makes the insertions, and moves along the lines below each that are indented past it, so that a
/// layout block stays whole. `may_move` is asked about the first character of each such line.
fn realigned(text: &str, insertions: &[Edit], margin_marks: &[char], may_move: impl Fn(u32) -> bool) -> String {
    let mut edits = Vec::new();
    let mut insertions = insertions.iter().peekable();
    let mut pushes = Vec::<Push>::new();
    let mut line = 0;
    while line < text.len() {
        let after_mark = if text[line..].starts_with(margin_marks) { line + 1 } else { line };
        let first = skip_while(text, after_mark, |c| c == ' ' || c == '\t');
        if text[first..].starts_with(|c: char| !c.is_whitespace()) {
            pushes.retain(|push| push.from_column <= column(text, first));
            if may_move(first as u32) {
                let width = pushes.iter().map(|push| push.width).sum();
                edits.push(Edit { span: Span::empty_at(first as u32), text: " ".repeat(width) });
            }
        }
        line = next_line(text, line);
        while let Some(edit) = insertions.next_if(|edit| (edit.span.start as usize) < line || line == text.len()) {
            // What starts in the very column of a `(` belongs to the block around it.
            pushes.push(Push { from_column: column(text, edit.span.start as usize) + 1, width: edit.text.len() });
            edits.push(edit.clone());
        }
    }
    apply_edits(text, &edits)
}

/// A tab moves on to the next multiple of eight.
fn column(text: &str, offset: usize) -> usize {
    let before = &text[line_start(text, offset)..offset];
    before.chars().fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 })
}
