//! How the writers of a language use parentheses. Nothing here bears on what a program means.

use std::collections::BTreeSet;

use crate::engine::{Meeting, NodeId, Operator, Tree};
use crate::files::unqualified;

pub trait Habits {
    /// Whether readers get the meeting right with no pair: about nine in ten of its uses have none.
    /// The default style then deletes a spare pair there, and an editor draws no hint.
    fn is_familiar(&self, meeting: Meeting) -> bool;

    /// Whether writers keep this spare pair for a reason other than its meeting. It is the
    /// innermost around its content, and `text` is the item's.
    fn keeps(&self, _tree: &Tree, _text: &str, _pair: NodeId) -> bool {
        false
    }

    /// Whether a word is one that writers line up across lines, as `=` is. The default style pads
    /// before such a word, and before no other.
    fn is_separator(&self, word: &str) -> bool;

    /// What opens a comment at the end of a line.
    fn comment_mark(&self) -> &'static str;
}

/// An operator's first word, without backticks or a module's name.
pub fn word(operator: &Operator) -> &str {
    unqualified(operator.words().next().unwrap_or_default().trim_matches('`'))
}

/// What everyone learned at school: a product or a sum as an operand of a sum.
pub fn is_plain_arithmetic(Meeting { outer, inner, .. }: Meeting) -> bool {
    let is_infix = outer.is_infix() && inner.is_infix() && outer.is_declared();
    is_infix && matches!((word(inner), word(outer)), ("*" | "/" | "+" | "-", "+" | "-"))
}

/// Whether a sum or product is one side of an equation whose other side has the same names or one of them, as in
/// `(m + n) - n = m`. The pairs are then what the statement is about.
pub fn states_a_law(tree: &Tree, text: &str, content: NodeId) -> bool {
    if !tree.meeting_at(content).is_some_and(|meeting| is_plain_arithmetic(meeting) || meeting.is_chain()) {
        return false;
    }
    let is_equation = |id| tree.operator(id).is_some_and(|it| matches!(word(it), "=" | "==" | "≡" | "≈"));
    let is_operation = |&id: &NodeId| tree.is_wrapper(id) || tree.applies_declared(id);
    let Some(equation) = tree.ancestors(content).take(8).take_while(is_operation).find(|&id| is_equation(id)) else {
        return false;
    };
    let &[left, right] = tree.children(equation) else { return false };
    let names = |side: NodeId| -> BTreeSet<&str> {
        let nodes = tree.descend(Some(side), |_| true).take(64).filter(|&id| tree.children(id).is_empty());
        nodes.map(|id| &text[tree.span(id)]).filter(|name| name.starts_with(char::is_alphabetic)).collect()
    };
    let is_a_name_of = |side: NodeId, other: NodeId| names(other).contains(&text[tree.span(side)]);
    let have_the_same_names = !names(left).is_empty() && names(left) == names(right);
    have_the_same_names || is_a_name_of(left, right) || is_a_name_of(right, left)
}
