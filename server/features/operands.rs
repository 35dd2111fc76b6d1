//! The operands of the operator under the cursor, for an editor to shade or select.

use super::holes::piece_for_reading;
use crate::describe::focus_at;
use crate::engine::{NodeId, Role, Side, Tree};
use crate::text::{Span, spans_lines};
use crate::workspace::Analysis;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cursor {
    OnOperator,
    Anywhere,
}

pub struct Operands {
    pub application: Span,
    /// In the order of the text. The side says which of two colours it gets, and neighbours differ.
    pub each: Vec<(Span, Side)>,
}

/// `None` where the grouping is not known, since a shade cannot say "perhaps".
pub fn operands_at(analysis: &Analysis, offset: u32, cursor: Cursor) -> Option<Operands> {
    let piece = piece_for_reading(analysis, offset)?;
    let local = offset.checked_sub(piece.start)?;
    analysis.with_tree(piece.item(), |tree| {
        let focus = match cursor {
            Cursor::OnOperator => with_word_at(tree, &piece.text, local)?,
            Cursor::Anywhere => focus_at(tree, &piece.text, local)?,
        };
        let span = tree.span(focus);
        let has_error = tree.errors().any(|error| error.span.touches(span));
        let is_frozen = analysis.doubt().is_some() || tree.frozen_by().is_some_and(|frozen| frozen.span.touches(span));
        if !tree.is_settled(focus) || has_error || is_frozen {
            return None;
        }
        let first = if tree.children(focus).len() == 1 && !tree.operator(focus)?.left.is_open() { 1 } else { 0 };
        let sides = [Side::Left, Side::Right].into_iter().cycle().skip(first);
        let spans = tree.children(focus).iter().map(|&operand| tree.span(operand).shifted(piece.start));
        let each = spans.zip(sides).filter(|(span, _)| !span.is_empty()).collect();
        Some(Operands { application: span.shifted(piece.start), each })
    })
}

/// The application that has a word under the cursor, or else just before it.
fn with_word_at(tree: &Tree, text: &str, offset: u32) -> Option<NodeId> {
    let on_word = |at| tree.node_at(at).filter(|&id| tree.words(id).iter().any(|word| word.contains(at)));
    let is_after_word = text.get(offset as usize..)?.chars().next().is_none_or(char::is_whitespace);
    let id = match on_word(offset) {
        None if is_after_word => on_word(offset.checked_sub(1)?)?,
        found => found?,
    };
    // The cursor rests after a comma at the end of every line of a clause.
    let is_layout = tree.has_role(id, Role::Punctuation) && is_after_word && spans_lines(&text[tree.span(id)]);
    ((tree.applies_declared(id) || tree.applies_keyword(id)) && !is_layout).then_some(id)
}
