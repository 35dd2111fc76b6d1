//! Where writers of Haskell put parentheses, and where they leave them out. docs/languages/haskell.md has the counts.

use super::parser::Form;
use crate::engine::{Binary, Kind, Meeting, NodeId, Tree};
use crate::syntax::Habits;
use crate::syntax::habits::{is_plain_arithmetic, states_a_law, word};

const APPLICATIVE: [&str; 5] = ["<$>", "<$", "<*>", "<*", "*>"];
const COMPARISONS: [&str; 6] = ["==", "/=", "<", "<=", ">", ">="];

pub struct Written;

impl Habits for Written {
    fn is_familiar(&self, meeting @ Meeting { outer, inner, .. }: Meeting) -> bool {
        if !outer.is_declared() {
            // The body of a lambda is a whole expression, but `A |? B -> C` is two operators.
            return !outer.left.is_open() || meeting.is_chain();
        }
        // These are at level 0 as `$` is, but few readers know it.
        if matches!(word(outer), "seq" | "deepseq" | "pseq" | "par") && inner.is_declared() {
            return meeting.is_chain();
        }
        if outer.level() == Some(0.0) || word(outer) == "&" {
            return true;
        }
        if !inner.is_declared() || !inner.is_infix() {
            return false;
        }
        match (word(inner), word(outer)) {
            // Servant's pairs follow the nesting of an API.
            (":<|>", _) => false,
            _ if meeting.is_chain() || is_plain_arithmetic(meeting) => true,
            (_, "&&" | "||") => inner.level().is_some_and(|level| level >= 4.0),
            ("+" | "-" | "*" | "/", outer) => COMPARISONS.contains(&outer),
            (".", "<$>" | ">>=" | "=<<") | (":>", ":<|>") | ("<.>", "</>") => true,
            (inner, outer) => APPLICATIVE.contains(&inner) && APPLICATIVE.contains(&outer),
        }
    }

    fn keeps(&self, tree: &Tree, text: &str, pair: NodeId) -> bool {
        let content = tree.core(pair);
        if is_tight_in_a_spaced_chain(tree, content) || states_a_law(tree, text, content) {
            return true;
        }
        let is = |id, form: Form| matches!(tree.kind(id), Kind::Form(label) if label == form as u8);
        // `v@(C {f})`, `\(C {f}) ->` and `[1 .. (n - 1)]`.
        let is_lambda = |id| tree.operator(id).is_some_and(|operator| operator.is_binder());
        let is_parameter = tree.operand_of(content).is_none() && tree.ancestors(pair).take(3).any(is_lambda);
        tree.holder(content).is_some_and(|holder| {
            (is(holder, Form::Named) || is_parameter) && is(content, Form::Record)
                || is(holder, Form::Range) && tree.operator(content).is_some()
        })
    }

    fn comment_mark(&self) -> &'static str {
        "--"
    }

    fn is_separator(&self, word: &str) -> bool {
        matches!(word, "=" | "::" | "|" | "->" | "=>" | "--")
    }
}

/// Without its pair, `q : (q:qs)` would be spaced against its grouping.
fn is_tight_in_a_spaced_chain(tree: &Tree, content: NodeId) -> bool {
    let has_no_blanks =
        |it: Binary| tree.span(it.left).end == it.word.start && it.word.end == tree.span(it.right).start;
    let is_tight = |id| tree.binary(id).is_some_and(has_no_blanks);
    let is_chain = tree.meeting_at(content).is_some_and(|meeting| meeting.is_chain());
    is_chain && is_tight(content) && tree.holder(content).is_some_and(|holder| !is_tight(holder))
}
