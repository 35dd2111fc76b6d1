//! Where writers of Standard ML put parentheses, and where they leave them out. docs/languages/sml.md has the counts.

use crate::engine::{Meeting, NodeId, Role, Tree};
use crate::syntax::Habits;
use crate::syntax::habits::{is_plain_arithmetic, word};

pub struct Written;

impl Habits for Written {
    fn is_familiar(&self, meeting @ Meeting { outer, inner, .. }: Meeting) -> bool {
        // The body of `fn`, `if` and their like is a whole expression.
        let is_body = !outer.is_declared() && !outer.left.is_open();
        is_body || meeting.is_chain() || is_plain_arithmetic(meeting) || word(outer) == ":=" && word(inner) != "::"
    }

    fn keeps(&self, tree: &Tree, text: &str, pair: NodeId) -> bool {
        let content = tree.core(pair);
        // Of the doubled pair in `f((x))`, it is the outer one that has the neighbours.
        let span = tree.span(tree.pairs_round(content).last().unwrap_or(pair));
        let before = &text[..span.start as usize];
        let after = &text[span.end as usize..];
        // `f(x)`, in a call and in the head of a clause.
        if before.ends_with(|c: char| c.is_alphanumeric() || "_')]}\"".contains(c)) {
            return true;
        }
        let Some(inner) = tree.operator(content) else { return false };
        let outer = tree.operand_of(content).and_then(|(holder, _)| tree.operator(holder));
        let outer = outer.filter(|outer| outer.is_declared()).map(word);
        before.trim_end().ends_with("fn")
            || match (word(inner), outer) {
                ("as", _) => true,
                ("fn" | "case" | "handle", _) => {
                    after.trim_start().starts_with(',') || before.trim_end().ends_with("if")
                }
                // `val b = x = y` is hard to read.
                ("=" | "<>" | "<" | "<=" | ">" | ">=" | ":=", _) => before.trim_end().ends_with('='),
                _ if inner.role != Role::Application => false,
                (_, Some("andalso" | "orelse")) => text[tree.span(content)].starts_with("not "),
                // Bare, `f x div y` looks like one call.
                (_, Some(outer)) => outer.starts_with(char::is_alphabetic),
                (_, None) => false,
            }
    }

    fn comment_mark(&self) -> &'static str {
        "(*"
    }

    fn is_separator(&self, word: &str) -> bool {
        matches!(word, "=" | "=>" | ":" | "|")
    }
}
