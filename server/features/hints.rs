//! The parentheses that are implied but not written.

use std::collections::BTreeMap;

use super::holes::with_holes_opened;
use crate::describe::why_taken;
use crate::edit::{Change, Columns, Familiarity, OffRegions, Patience, Proof, Rewriter};
use crate::engine::{Meeting, NodeId, Role, Side, Tree};
use crate::files::Hints;
use crate::text::{Edit, Span, abbreviate};
use crate::workspace::Analysis;

// Corners of a box are in every monospaced font, and in no program's expressions.
pub const OPENING_MARK: &str = "└";
pub const CLOSING_MARK: &str = "┘";

pub struct ImplicitPair {
    pub span: Span,
    /// Why it groups so, as plain text.
    pub reason: String,
    /// These edits write the pair. There are none where that would change the parse.
    pub edits: Vec<Edit>,
}

/// The value of `hints` where nothing sets it.
pub fn default_hints(analysis: &Analysis) -> Hints {
    if analysis.document.language.habits().is_some() { Hints::Unfamiliar } else { Hints::Mixed }
}

/// Outer pairs come first.
pub fn implicit_pairs(analysis: &Analysis, range: Span, hints: Hints) -> Vec<ImplicitPair> {
    if hints == Hints::None {
        return Vec::new();
    }
    let mut found = Vec::new();
    let switched_on = OffRegions::default();
    let familiarity = Familiarity::of(analysis);
    for piece in analysis.document.pieces_in(range) {
        analysis.with_tree(piece.item(), |tree| {
            // In a tree with an error, the grouping is only one of several.
            if !tree.is_sound() {
                return;
            }
            let proof = Proof::about(analysis, &piece, tree, Patience::WhileTyping);
            let rewriter = Rewriter::new(&proof, &switched_on, Span::EVERYTHING);
            let columns = Columns::new(analysis.document, &piece);
            for id in tree.preorder() {
                let span = tree.span(id);
                if !span.shifted(piece.start).touches(range) {
                    continue;
                }
                let Some(meeting) = bare_meeting(tree, id) else { continue };
                let is_mixed = !meeting.is_chain() && !has_punctuation(meeting);
                let is_hinted = match hints {
                    Hints::Unfamiliar => {
                        familiarity.is_familiar(meeting).map_or(is_mixed, |is_familiar| !is_familiar)
                            && !columns.spans_lines(span)
                            && !columns.is_before_a_column(span.start)
                    }
                    Hints::Mixed => is_mixed,
                    Hints::All => !has_punctuation(meeting),
                    Hints::None => false,
                };
                if is_hinted {
                    found.push(ImplicitPair {
                        span: span.shifted(piece.start),
                        reason: reason(tree, meeting, &piece.text[span]),
                        edits: rewriter.proved(&[Change::Wrap(id)]),
                    });
                }
            }
        });
    }
    found
}

/// Every implied pair of the operators in a range, also around calls, arrows and lambdas. Outer pairs come first.
pub fn all_implied_pairs(analysis: &Analysis, range: Span) -> Vec<Span> {
    let mut found = Vec::new();
    for piece in analysis.document.pieces_in(range) {
        let piece = with_holes_opened(analysis, piece, range);
        analysis.with_tree(piece.item(), |tree| {
            if tree.errors().next().is_some() || tree.is_frozen() {
                return;
            }
            let is_in_range = |&id: &NodeId| {
                let word = tree.use_at(id).map(|found| found.span.shifted(piece.start));
                word.is_some_and(|word| range.covers(word))
            };
            let implied = tree.preorder().filter(|&id| has_implied_pair(tree, id)).filter(is_in_range);
            found.extend(implied.map(|id| tree.span(id).shifted(piece.start)));
        });
    }
    found
}

/// What is drawn at each offset to show these pairs.
pub fn marks_of(pairs: Vec<Span>) -> BTreeMap<u32, String> {
    let mut marks = BTreeMap::<u32, String>::new();
    for pair in pairs {
        marks.entry(pair.start).or_default().push_str(OPENING_MARK);
        marks.entry(pair.end).or_default().insert_str(0, CLOSING_MARK);
    }
    marks
}

fn has_implied_pair(tree: &Tree, id: NodeId) -> bool {
    let Some(parent) = tree.parent(id) else { return false };
    let (Some(inner), Some(outer)) = (tree.operator(id), tree.operator(parent)) else { return false };
    // `f a b` is one call to a reader, and `a, b, c` one list.
    let is_one_row = inner.name == outer.name && matches!(inner.role, Role::Application | Role::Punctuation);
    let is_certain = !tree.is_in_doubt(id) && !tree.is_in_doubt(parent);
    is_certain && inner.is_open() && !is_one_row && tree.outer_operands(parent).any(|operand| operand == id)
}

/// The node's meeting, if that is certain, has no pair, and is of two declared operators.
fn bare_meeting<'a>(tree: &Tree<'a>, id: NodeId) -> Option<Meeting<'a>> {
    let parent = tree.parent(id).filter(|&parent| !tree.is_wrapper(parent))?;
    let is_certain = !tree.is_in_doubt(id) && !tree.is_in_doubt(parent);
    tree.meeting_at(id).filter(|meeting| is_certain && meeting.is_declared())
}

fn has_punctuation(meeting: Meeting) -> bool {
    [meeting.inner, meeting.outer].iter().any(|operator| operator.role == Role::Punctuation)
}

fn reason(tree: &Tree, Meeting { outer, side, inner }: Meeting, written: &str) -> String {
    let in_text_order = if side == Side::Left { [inner, outer] } else { [outer, inner] };
    let because = if inner.edge(side.opposite()).is_open() {
        why_taken(&tree.table, in_text_order, side, &str::to_owned)
    } else {
        format!("nothing in it competes with {}", outer.spelling())
    };
    format!("{} groups first, because {because}.", abbreviate(written, 60))
}
