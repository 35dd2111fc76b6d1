//! Where writers of Lean put parentheses, and where they leave them out. docs/languages/lean.md has the counts.

use crate::engine::{Kind, Meeting, NodeId, Operator, Role, Side, Tree};
use crate::syntax::Habits;
use crate::syntax::habits::{is_plain_arithmetic, states_a_law, word};

pub struct Written;

fn is_arithmetic(operator: &Operator) -> bool {
    matches!(word(operator), "+" | "-" | "*" | "/" | "%" | "^" | "++" | "::" | "⁻¹")
}

fn is_relation(operator: &Operator) -> bool {
    operator.is_infix() && operator.level() == Some(50.0)
}

fn is_connective(operator: &Operator) -> bool {
    operator.is_infix() && matches!(word(operator), "∧" | "∨" | "→" | "->" | "↔" | "&&" | "||")
}

/// Whether it ends in the body of something like `∑ i, f i`, whose reach few readers know.
fn ends_in_a_body(tree: &Tree, term: NodeId) -> bool {
    let right_edge = std::iter::successors(Some(term), |&id| tree.outer_operand(id, Side::Right));
    let mut operators = right_edge.map_while(|id| tree.operator(id));
    operators.any(|operator| !operator.left.is_open() && operator.right.is_open() && operator.words().count() > 1)
}

impl Habits for Written {
    fn is_familiar(&self, meeting @ Meeting { outer, inner, side }: Meeting) -> bool {
        if outer.is_binder() || matches!(word(outer), "<|" | "$") && side == Side::Right {
            return true;
        }
        if !inner.is_declared() || !outer.is_infix() {
            return false;
        }
        let is_postfix = inner.left.is_open() && !inner.right.is_open();
        match (word(inner), word(outer)) {
            _ if meeting.is_chain() || is_plain_arithmetic(meeting) || is_postfix => true,
            ("^", "*" | "+" | "-") | ("∧" | "∨", "→" | "↔") | ("¬" | "!", "∧" | "∨" | "→" | "↔" | "&&" | "||") => {
                true
            }
            _ if is_relation(outer) => {
                inner.level().is_some_and(|level| level > 50.0) && (inner.is_infix() || is_arithmetic(inner))
            }
            _ => is_connective(outer) && is_relation(inner),
        }
    }

    fn keeps(&self, tree: &Tree, text: &str, pair: NodeId) -> bool {
        let content = tree.core(pair);
        let written = &text[tree.span(content)];
        let outer = tree.operand_of(content).and_then(|(holder, _)| tree.operator(holder));
        let Some(inner) = tree.operator(content) else {
            // `by`, `do` and `match` run on, and a pair shows where they end.
            let is_one_token = matches!(tree.kind(content), Kind::Leaf) || !written.contains(char::is_whitespace);
            return !is_one_token && !written.starts_with(['(', '[', '⟨', '{']);
        };
        let Some(outer) = outer else { return inner.is_binder() };
        if inner.role == Role::Application {
            let is_plain = is_arithmetic(outer) && word(outer) != "^" || is_relation(outer) || is_connective(outer);
            return !(outer.is_infix() && is_plain || outer.is_binder() || matches!(word(outer), "<|" | "$"));
        }
        if outer.is_infix() && ends_in_a_body(tree, content) {
            return true;
        }
        // `(a + b) + c` is mostly written to state a law.
        let is_law = tree.meeting_at(content).is_some_and(|meeting| meeting.is_chain() && !is_connective(inner));
        outer.role == Role::Application && inner.is_open()
            || inner.is_binder()
            || is_law
            || states_a_law(tree, text, content)
    }

    fn comment_mark(&self) -> &'static str {
        "--"
    }

    fn is_separator(&self, word: &str) -> bool {
        matches!(word, ":=" | "=>" | ":" | "=" | "--")
    }
}
