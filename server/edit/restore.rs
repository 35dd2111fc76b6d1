//! The pairs that give each unchanged expression the tree that it had before a fixity changed.

use rustc_hash::{FxHashMap, FxHashSet};
use typed_arena::Arena;

use super::off_regions::OffRegions;
use super::proof::{Meant, Patience, Proof};
use super::rewrite::Rewriter;
use super::splice::wrapping;
use crate::compare::{Overlap, Versions, errors, has_changed, regrouped};
use crate::engine::{Kind, NodeId, Offer, Operator, Shape, Tree, cores, place_pairs};
use crate::files::Style;
use crate::text::{Edit, Span, StableOffsets, apply_edits, edits_between, line_start, next_line, skip_while};
use crate::workspace::{Analysis, Piece};

#[derive(Default)]
pub struct Restoration {
    /// At offsets of the new version, in order.
    pub edits: Vec<Edit>,
    /// The places in the old version whose meaning may not be kept, and why.
    pub doubts: Vec<(Span, &'static str)>,
}

#[derive(Clone, Copy)]
pub struct RestoreOptions<'o> {
    /// A word of the operator that changed, to find it where it was not read as one.
    pub word: Option<&'o str>,
    /// Also delete the pairs that only the old fixity needed.
    pub deletes: bool,
}

/// What to do to one new item, at its own offsets.
#[derive(Default)]
struct Plan {
    /// For nodes of the new tree, the shapes that should stand in their place.
    wanted: FxHashMap<NodeId, Vec<Shape>>,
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

impl Plan {
    fn take_in(&mut self, after: &Analysis, overlap: &Overlap) {
        let old = overlap.old;
        let arena = Arena::new();
        let mut successors = FxHashMap::<NodeId, &Operator>::default();
        let mut is_touched = false;
        let mut in_scope = None;
        for matched in &overlap.matches {
            let units = regrouped(overlap, matched);
            let known = successors.len();
            for (id, operator) in cores(old, matched.old).filter_map(|id| Some((id, old.operator(id)?))) {
                // Text that the new fixity makes illegal may not have been read as this operator.
                let by_name = || {
                    let all = in_scope.get_or_insert_with(|| after.scope.operators(overlap.new_piece.item(), &arena).1);
                    all.iter().copied().find(|new| new.name == operator.name)
                };
                let successor = overlap.successor(matched, id).or_else(by_name);
                successors.extend(successor.filter(|new| has_changed(operator, new)).map(|new| (id, new)));
            }
            // Where the change leaves a fixity unknown, nothing counts as regrouped, and the new tree is a guess.
            if !units.is_empty() || successors.len() > known {
                self.wanted.insert(matched.new, overlap.old_shapes(matched).collect());
                let places = |&(top, _): &(NodeId, _)| {
                    (matched.stretch.carry(old.span(top)), old.span(top).shifted(overlap.old_piece.start))
                };
                self.regrouped.extend(units.iter().map(places));
                is_touched = true;
            }
        }
        if !is_touched {
            return;
        }
        let has_pair = |id| old.pairs_round(id).next().is_some();
        let offer = |id| if has_pair(id) { Offer::Kept } else { Offer::New };
        let changed = old.with_operators(overlap.new.table, |id| successors.get(&id).copied());
        // Where the old table already wanted a pair and had none, the change is not the cause.
        let lacked: FxHashSet<_> = place_pairs(old, offer).into_iter().collect();
        let wraps: Vec<_> = place_pairs(&changed, offer).into_iter().filter(|id| !lacked.contains(id)).collect();
        self.old_wraps.extend(wraps.iter().map(|&id| old.span(id).shifted(overlap.old_piece.start)));
        let carried = |id: NodeId| {
            let span = old.span(id);
            let matched = overlap.matches
                [..overlap.matches.partition_point(|matched| old.span(matched.old).start <= span.start)]
                .last()?;
            old.span(matched.old).covers(span).then(|| matched.stretch.carry(span))
        };
        self.wraps.extend(wraps.into_iter().filter_map(carried));
        // Of two pairs that could each do the job, neither was needed.
        let fewest: FxHashSet<_> =
            place_pairs(old, |id| if has_pair(id) { Offer::Spare } else { Offer::None }).into_iter().collect();
        let alone = |id| match old.pairs_round(id).count() {
            0 => Offer::None,
            1 if fewest.contains(&id) => Offer::Spare,
            _ => Offer::Kept,
        };
        self.needed.extend(place_pairs(old, alone).into_iter().filter_map(carried));
    }

    /// The item's text with the new pairs, proved by parsing it.
    fn carry_out(&self, after: &Analysis, piece: &Piece, tree: &Tree) -> Result<String, &'static str> {
        if self.regrouped.is_empty() && self.wraps.is_empty() {
            return Ok(piece.text.to_string());
        }
        let mut expected = Vec::new();
        let mut pending = Vec::from_iter(tree.root);
        while let Some(id) = pending.pop() {
            match self.wanted.get(&id) {
                Some(shapes) => expected.extend(shapes),
                None => {
                    expected.extend((!tree.is_wrapper(id)).then(|| Shape::of(tree, id)));
                    pending.extend(tree.children(id).iter().rev());
                }
            }
        }
        let proof = Proof::about(after, piece, tree, Patience::OnRequest);
        let whole = self.regrouped.iter().map(|(span, _)| *span).filter(|span| !self.wraps.contains(span));
        let attempts = [self.wraps.clone(), whole.chain(self.wraps.iter().copied()).collect()];
        let starts: FxHashSet<_> = tree
            .preorder()
            .flat_map(|id| tree.words(id).iter().copied().chain([tree.span(id)]))
            .map(|span| span.start)
            .collect();
        let texts = attempts.iter().flat_map(|wraps| {
            let edits = wrapping(after, piece.item(), wraps);
            let plain = apply_edits(&piece.text, &edits);
            let starts = &starts;
            let marks = after.document.language.profile().margin_marks;
            let realigned = [true, false]
                .into_iter()
                .map(move |code_only| realigned(&piece.text, &edits, marks, |at| !code_only || starts.contains(&at)));
            std::iter::once(plain).chain(realigned)
        });
        texts.into_iter().find(|text| proof.holds(text, Meant::Shapes(&expected))).ok_or(
            if tree.is_frozen() || after.misread().is_some() {
                "it would regroup, in text that is not fully understood and so is never edited"
            } else {
                "it would regroup, and no parentheses were found that keep its tree"
            },
        )
    }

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

/// The uses of a changed operator whose old tree is not certain.
fn doubts(overlap: &Overlap, word: Option<&str>) -> Vec<(Span, &'static str)> {
    let old = overlap.old;
    let text = &*overlap.old_piece.text;
    let Some(word) = word.filter(|_| !overlap.matches.is_empty()) else { return Vec::new() };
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
        found.extend(match () {
            _ if is_unknown && mentions(&text[used.span], word) => {
                Some((used.span, "it may be this operator: what the file sees is not known"))
            }
            _ if is_changed && is_unsure => Some((used.span, "its grouping rests on a fixity that is not known")),
            _ if is_changed && errors(old).any(|error| error.touches(old.span(id))) => {
                Some((used.span, "its expression has an error"))
            }
            _ => None,
        });
    }
    found
}

/// Whether the word stands in the text as a token that could be an operator.
fn mentions(text: &str, word: &str) -> bool {
    let class =
        |c: char| (c.is_alphanumeric() || matches!(c, '_' | '\''), c.is_whitespace() || "()[]{},;`".contains(c));
    let is_apart =
        |own: Option<char>, other: Option<char>| own.zip(other).is_none_or(|(own, other)| class(own) != class(other));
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

/// Makes the insertions, and moves along the lines below each that are indented past it, so that a
/// layout block stays whole. `may_move` is asked about the first character of each such line.
fn realigned(text: &str, insertions: &[Edit], margin_marks: &[char], may_move: impl Fn(u32) -> bool) -> String {
    let mut edits = Vec::new();
    let mut rest = insertions;
    let mut open = Vec::<(usize, usize)>::new();
    let column = |at: usize| {
        text[line_start(text, at)..at]
            .chars()
            .fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 })
    };
    let mut line = 0;
    while line < text.len() {
        let first =
            skip_while(text, line + usize::from(text[line..].starts_with(margin_marks)), |c| c == ' ' || c == '\t');
        if text[first..].starts_with(|c: char| !c.is_whitespace()) {
            open.retain(|&(from, _)| from <= column(first));
            let width = open.iter().map(|(_, width)| width).sum();
            edits.extend(
                may_move(first as u32).then(|| Edit { span: Span::empty_at(first as u32), text: " ".repeat(width) }),
            );
        }
        line = next_line(text, line);
        let own;
        (own, rest) =
            rest.split_at(rest.partition_point(|edit| (edit.span.start as usize) < line || line == text.len()));
        // What starts in the very column of a `(` belongs to the block around it.
        open.extend(own.iter().map(|edit| (column(edit.span.start as usize) + 1, edit.text.len())));
        edits.extend_from_slice(own);
    }
    apply_edits(text, &edits)
}
