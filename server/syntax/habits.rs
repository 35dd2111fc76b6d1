//! How the writers of a language use parentheses. Nothing here bears on what a program means.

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
