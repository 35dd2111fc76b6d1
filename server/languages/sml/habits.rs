//! Where writers of Standard ML put parentheses, and where they leave them out. docs/sml.md has the counts.

use crate::engine::{Meeting, NodeId, Role, Side, Tree};
use crate::languages::Habits;
use crate::languages::habits::{is_plain_arithmetic, word};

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
        let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
        let inner = tree.operator(content);
        let is_call = inner.is_some_and(|inner| inner.role == Role::Application);
        let is_kept_alone = inner.is_some_and(|inner| match word(inner) {
            "as" => true,
            // `val b = x = y` is hard to read.
            "=" | "<>" | "<" | "<=" | ">" | ">=" | ":=" => before.trim_end().ends_with('='),
            _ => false,
        });
        let is_kept_as_operand = |(holder, side): (NodeId, Side)| {
            let Some(outer) = tree.operator(holder) else { return false };
            let neighbour = if side == Side::Right { before.chars().next_back() } else { after.chars().next() };
            let touches = neighbour.is_some_and(|c| !c.is_whitespace());
            match outer.role {
                // `f(x)`, and `f(x)(y)`.
                Role::Application => touches && side == Side::Right,
                // `(f x)::rest`, and `(not a) andalso b`.
                Role::Declared => is_call && (touches || text[tree.span(content)].starts_with("not ")),
                _ => false,
            }
        };
        is_kept_alone || tree.operand_of(content).is_some_and(is_kept_as_operand)
    }

    fn comment_mark(&self) -> &'static str {
        "(*"
    }

    fn is_separator(&self, word: &str) -> bool {
        matches!(word, "=" | "=>" | ":" | "|")
    }
}
