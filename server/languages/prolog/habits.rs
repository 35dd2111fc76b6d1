//! Where writers of Prolog put parentheses, and where they leave them out. docs/languages/prolog.md has the counts.

use super::characters::is_symbol;
use super::operators::priority;
use crate::engine::{Kind, Meeting, NodeId, Operator, Side, Tree};
use crate::syntax::Habits;
use crate::syntax::habits::{is_plain_arithmetic, word};

/// The priority of the comma. From there on, operators join goals.
const CONTROL: u16 = 1000;
const COMPARISON: u16 = 700;
const BIT_OPERATORS: [&str; 5] = ["<<", ">>", r"/\", r"\/", "xor"];

pub struct Written;

impl Habits for Written {
    fn is_familiar(&self, meeting @ Meeting { outer, inner, .. }: Meeting) -> bool {
        meeting.is_chain()
            || is_plain_arithmetic(meeting)
            || &*inner.name == "_._"
            || matches!((word(inner), word(outer)), ("/" | "//", ":"))
            || matches!(priority(outer), COMPARISON | CONTROL..)
    }

    fn keeps(&self, tree: &Tree, text: &str, pair: NodeId) -> bool {
        let content = tree.core(pair);
        let outer = tree.holder(content).and_then(|holder| tree.operator(holder));
        let holder = outer.map(word);
        let is_argument = tree.holder(content).is_some_and(|holder| matches!(tree.kind(holder), Kind::Form(_)))
            && text[..tree.span(pair).start as usize].trim_end().ends_with(['(', ',', '[']);
        let written = &text[tree.span(content)];
        // With the pair, a file that declares the name can be loaded twice.
        let is_declared = || tree.ancestors(pair).take(3).any(|id| text[tree.span(id)].starts_with("op("));
        match tree.kind(content) {
            // `X > (-Y)`, `(=..)` and `m:(@(A, B))`.
            _ if written.starts_with(is_symbol) && (holder.is_some() || is_argument) => true,
            Kind::Leaf => is_declared(),
            Kind::Apply(inner) if &*inner.name == "_._" => true,
            Kind::Apply(inner) if &*inner.name == "_:_" => outer.is_some_and(|outer| priority(outer) == COMPARISON),
            // A goal that is passed as data.
            Kind::Apply(inner) if is_argument => priority(inner) >= COMPARISON,
            Kind::Apply(inner) if &*inner.name == "_,_" => tree.operand_of(content).is_some_and(|(holder, side)| {
                side == Side::Left || tree.operator(holder).is_some_and(|outer| !is_neck(outer))
            }),
            Kind::Apply(inner) if BIT_OPERATORS.contains(&word(inner)) => {
                matches!(holder, Some("<" | ">" | "=<" | ">=" | "=:=" | r"=\="))
            }
            // The body of a lambda.
            _ => holder == Some(">>"),
        }
    }

    fn comment_mark(&self) -> &'static str {
        "%"
    }

    fn is_separator(&self, word: &str) -> bool {
        matches!(word, ":-" | "-->" | "->" | "=>" | "=")
    }
}

fn is_neck(operator: &Operator) -> bool {
    matches!(word(operator), ":-" | "?-" | "-->" | "=>")
}
