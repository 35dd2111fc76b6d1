//! Where writers of Rocq put parentheses, and where they leave them out. docs/languages/rocq.md has the counts.

use super::operators::{APPLICATION, LOOSEST};
use crate::engine::descent::RuleLevel;
use crate::engine::{Edge, Kind, Level, Meeting, NodeId, Operator, Role, Side, Tree};
use crate::syntax::Habits;
use crate::syntax::habits::{is_plain_arithmetic, states_a_law, word};

pub struct Written;

/// Beside a library's own notation, a pair may be a help to those who do not know its level.
const KNOWN_TO_ALL: [&str; 27] = [
    "+", "-", "*", "/", "^", "++", "::", "=", "==", "<>", "≠", "<", "<=", "≤", ">", ">=", "≥", "/\\", "∧", "\\/", "∨",
    "->", "→", "<->", "↔", "∀", "exists",
];

/// Libraries put their notations at the levels of the prelude, so a level tells what a notation is for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Purpose {
    /// Such as `+` and `++`.
    Value,
    /// Such as `=` and `∈`.
    Relation,
    /// Such as `~` and `¬`.
    Negation,
    /// Such as `/\` and `∗`.
    Connective,
    /// Such as `->`, `<->` and `⊢`.
    Implication,
    /// Such as `forall` and `fun`.
    Binder,
}

fn level_of(edge: Edge) -> RuleLevel {
    match edge.strength().map(|strength| strength.level) {
        Some(Level::Known(level)) => -level as RuleLevel,
        _ => 0,
    }
}

fn purpose(operator: &Operator) -> Purpose {
    match level_of(operator.left) {
        ..=APPLICATION if !operator.left.is_open() && level_of(operator.right) >= LOOSEST => Purpose::Binder,
        ..70 => Purpose::Value,
        70..75 => Purpose::Relation,
        75..80 => Purpose::Negation,
        80..90 => Purpose::Connective,
        90.. => Purpose::Implication,
    }
}

impl Habits for Written {
    fn is_familiar(&self, meeting @ Meeting { outer, inner, .. }: Meeting) -> bool {
        use Purpose::*;
        let by_purpose = match (purpose(inner), purpose(outer)) {
            (_, Binder) | (Value, Relation) | (Relation | Negation, Connective | Implication) => true,
            (Connective, Implication) => true,
            // The conclusion of a lemma, as in `P → Q ⊢ R`.
            (Implication, Implication) => matches!(word(outer), "->" | "→") && !matches!(word(inner), "<->" | "↔"),
            // In `(A * B) -> C` the operand is a type.
            (Value, Connective | Implication) => !matches!(word(inner), "*" | "+"),
            // `a + - b` can be read in only one way.
            (Value, Value) if meeting.side == Side::Right && !inner.left.is_open() && outer.is_infix() => true,
            (Value, Value) => {
                is_plain_arithmetic(meeting) || word(inner) == "^" && matches!(word(outer), "*" | "+" | "-")
            }
            _ => false,
        };
        by_purpose || meeting.is_chain()
    }

    fn keeps(&self, tree: &Tree, text: &str, pair: NodeId) -> bool {
        let content = tree.core(pair);
        // Of a doubled pair, it is the outer one that has the neighbours.
        let span = tree.span(tree.pairs_round(content).last().unwrap_or(pair));
        let stands_free = text[..span.start as usize].ends_with(|c: char| c.is_whitespace() || c == '(')
            && text[span.end as usize..].starts_with(|c: char| c.is_whitespace() || ").,;".contains(c));
        !(stands_free && is_never_missed(tree, content)) || states_a_law(tree, text, content)
    }

    fn comment_mark(&self) -> &'static str {
        "(*"
    }

    fn is_separator(&self, word: &str) -> bool {
        matches!(word, ":" | ":=" | "=>")
    }
}

/// `a = b :> T` starts like `a = b`, but its writers keep a pair around it.
fn is_known_to_all(operator: &Operator) -> bool {
    let has_more_words = operator.is_infix() && operator.words().count() > 1;
    !operator.is_declared() || KNOWN_TO_ALL.contains(&word(operator)) && !has_more_words
}

/// Whether writers leave a pair around this node out, given that its meeting is familiar.
fn is_never_missed(tree: &Tree, content: NodeId) -> bool {
    let outer = tree.holder(content).and_then(|holder| tree.operator(holder));
    let Some(inner) = tree.operator(content) else {
        return matches!(tree.kind(content), Kind::Leaf)
            && outer.is_none_or(|outer| outer.role != Role::Declared || outer.is_infix());
    };
    let is_whole_term = outer.is_none_or(|outer| outer.role == Role::Syntax && purpose(outer) == Purpose::Binder);
    let is_plain = |it: &Operator, loosest| it.is_declared() && it.is_infix() && purpose(it) <= loosest;
    match tree.meeting_at(content) {
        // `(a + b) + c` is mostly written to state a law.
        Some(meeting) if meeting.is_chain() => matches!(word(inner), "->" | "→"),
        Some(meeting) => is_plain(inner, Purpose::Relation) && is_known_to_all(inner) && is_known_to_all(meeting.outer),
        // Bare, `f x mod y` looks like one call.
        None if inner.role == Role::Application => {
            // After a long symbol, as in `f @*^-1 (rker r)`, the eye looks for the pair.
            let is_symbol = |outer: &Operator| {
                let is_short = word(outer).chars().count() <= 3;
                outer.is_declared() && is_short && !word(outer).contains(char::is_alphanumeric)
            };
            is_whole_term
                || tree.operand_of(content).is_some() && outer.is_some_and(|it| it.is_infix() && is_symbol(it))
        }
        None => is_whole_term && is_plain(inner, Purpose::Value),
    }
}
