//! Where writers of Haskell put parentheses, and where they leave them out. docs/languages/haskell.md has the counts.

use super::parser::Form;
use crate::engine::{Kind, Meeting, NodeId, Tree};
use crate::syntax::Habits;
use crate::syntax::habits::{is_plain_arithmetic, word};

const APPLICATIVE: [&str; 5] = ["<$>", "<$", "<*>", "<*", "*>"];
const COMPARISONS: [&str; 6] = ["==", "/=", "<", "<=", ">", ">="];

pub struct Written;

impl Habits for Written {
    fn is_familiar(&self, meeting @ Meeting { outer, inner, .. }: Meeting) -> bool {
        if !outer.is_declared() {
            // The body of a lambda is a whole expression, but `A |? B -> C` is two operators.
            return !outer.left.is_open() || meeting.is_chain();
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

    fn keeps(&self, tree: &Tree, _: &str, pair: NodeId) -> bool {
        let content = tree.core(pair);
        let is = |id, form: Form| matches!(tree.kind(id), Kind::Form(label) if label == form as u8);
        // `v@(C {f})` and `[1 .. (n - 1)]`.
        tree.holder(content).is_some_and(|holder| {
            is(holder, Form::Named) && is(content, Form::Record)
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
