//! Where writers of Agda put parentheses, and where they leave them out. docs/languages/agda.md has the counts.

use crate::engine::{Assoc, Meeting, NodeId, Operator, Role, Tree};
use crate::syntax::Habits;
use crate::syntax::habits::{states_a_law, word};

/// The first characters of the names of relations. Libraries give them any level, so that cannot tell.
const RELATIONS: &str = "≡≈≅＝=≤<≥>∼~≢≠∈∉⊆⊂⊑≼≺⊢⊩⊨≗⇒";

pub struct Written;

impl Habits for Written {
    fn is_familiar(&self, meeting @ Meeting { outer, inner, .. }: Meeting) -> bool {
        if !meeting.is_declared() {
            // The pairs in `(A ⇒ B) → (F A ⇒ F B)` tell the arrows apart.
            let is_among_arrows = match word(outer) {
                "→" => is_arrow(inner) || !inner.is_declared(),
                "∀" => word(inner) == "→",
                _ => false,
            };
            return !outer.is_declared() && !is_among_arrows;
        }
        if is_binder(outer) || is_part_of_a_proof(outer) || word(outer) == "$" {
            return true;
        }
        if !outer.is_infix() {
            return false;
        }
        if is_relation(outer) {
            return word(inner) != "," && (inner.words().count() == 1 || !inner.is_infix());
        }
        meeting.is_chain()
            || !inner.is_infix()
            || matches!((word(inner), word(outer)), ("*" | "·", "+" | "-" | "∸") | ("≡", "×"))
    }

    fn keeps(&self, tree: &Tree, text: &str, pair: NodeId) -> bool {
        let content = tree.core(pair);
        let written = &text[tree.span(content)];
        // In `(α : (u , v =□ w , x))` the commas are no tuple's.
        if tree.operator(content).is_some_and(|inner| inner.words().any(|word| word == ",") && !is_binder(inner)) {
            return true;
        }
        // In `2[1+ (x + y) ]` the bracket reads as a part of the sum.
        let is_sum = |id| tree.operator(id).is_some_and(|operator| word(operator).contains('+'));
        if is_sum(content) && tree.operand_of(content).is_none() && tree.holder(content).is_some_and(is_sum) {
            return true;
        }
        // In `Γ ⊢ (f · t) < i` the pair tells the operator in the hole from the words around it.
        let is_infix = |id| tree.operator(id).is_some_and(|operator| operator.is_declared() && operator.is_infix());
        let is_in_a_row = |holder| {
            is_infix(holder)
                && tree.operator(holder).is_some_and(|outer| !is_part_of_a_proof(outer) && !has_brackets(outer))
        };
        if is_infix(content) && tree.operand_of(content).is_none() && tree.holder(content).is_some_and(is_in_a_row) {
            return true;
        }
        if states_a_law(tree, text, content) {
            return true;
        }
        let Some(holder) = tree.operand_of(content).and_then(|(holder, _)| tree.operator(holder)) else { return false };
        if is_relation(holder) && tree.operator(content).is_some_and(is_beyond_arithmetic) {
            return true;
        }
        // In `A → (u ≡ v [ p ]) → B` the pair shows where the operator's words end.
        let has_several_words =
            |inner: &Operator| inner.is_declared() && inner.left.is_open() && inner.words().count() > 1;
        if word(holder) == "→" && tree.operator(content).is_some_and(has_several_words) {
            return true;
        }
        let mut words = written.split_whitespace();
        let Some(first) = words.next() else { return false };
        let last = words.next_back().unwrap_or(first);
        let is_section =
            first.starts_with('_') && !first.ends_with('_') || last.ends_with('_') && !last.starts_with('_');
        let is_call = tree.operator(content).is_some_and(|inner| inner.role == Role::Application);
        let reads_as_a_call = is_call || tree.operator(content).is_some_and(is_bracket_with_a_name);
        // Bare, `f x is-prime` looks like one call.
        let is_beside_a_name =
            reads_as_a_call && holder.is_declared() && !is_part_of_a_proof(holder) && is_name(word(holder));
        // Bare, the `∙` of `(Identity e ∙) × A` looks like an operator.
        let ends_in_a_symbol =
            is_call && !last.contains(|c: char| c.is_alphanumeric() || ")}]⟧⟩\"'".contains(c)) && last != "_";
        // And so does the `!` of `(! q) ∘ r`.
        let starts_with_a_symbol = is_call && !first.contains(char::is_alphanumeric);
        let is_postfix = tree.meeting_at(content).is_some_and(|meeting| !meeting.inner.right.is_open());
        let is_kept = is_postfix
            || is_section
            || last.starts_with('.')
            || first == "record"
            || is_beside_a_name
            || starts_with_a_symbol
            || ends_in_a_symbol;
        holder.role != Role::Syntax && is_kept
    }

    fn comment_mark(&self) -> &'static str {
        "--"
    }

    fn is_separator(&self, word: &str) -> bool {
        let opens_a_step =
            word.split_once('⟨').is_some_and(|(relation, _)| !relation.is_empty() && !relation.contains('('));
        opens_a_step || matches!(word, "=" | ":" | "|" | "→" | "->" | "--" | "∎")
    }
}

/// It goes by Unicode's blocks of arrows, since libraries use them all.
fn is_arrow(operator: &Operator) -> bool {
    let is_in_a_block = |c| matches!(c, '\u{2190}'..='\u{21ff}' | '\u{2794}'..='\u{27bf}' | '\u{27f0}'..='\u{27ff}' | '\u{2900}'..='\u{297f}' | '\u{2b00}'..='\u{2b11}' | '\u{2b30}'..='\u{2b4c}' | '\u{1f800}'..='\u{1f8ff}');
    let word = word(operator);
    word.contains(is_in_a_block) || ["=>", "->", "~>"].iter().any(|drawn| word.contains(drawn))
}

fn is_binder(operator: &Operator) -> bool {
    !operator.left.is_open() && operator.right.is_open() && operator.words().count() > 1
}

fn has_brackets(operator: &Operator) -> bool {
    word(operator).ends_with(['[', '⟨', '⟦', '⟪'])
}

/// Such as `case_[_]`.
fn is_bracket_with_a_name(operator: &Operator) -> bool {
    operator.is_declared() && !operator.left.is_open() && !operator.right.is_open() && is_name(word(operator))
}

fn is_relation(operator: &Operator) -> bool {
    operator.is_infix() && word(operator).starts_with(|first| RELATIONS.contains(first))
}

/// Whether it is a library's own, such as `∙`. Who writes `(l ∙ m) ≤ n` does not expect its level to be known.
fn is_beyond_arithmetic(operator: &Operator) -> bool {
    operator.is_declared() && operator.is_infix() && !matches!(word(operator), "+" | "-" | "∸" | "*" | "·")
}

/// `begin_`, a step such as `_≡⟨_⟩_`, or `_∎`.
fn is_part_of_a_proof(operator: &Operator) -> bool {
    let groups_right = operator.right.strength().is_some_and(|strength| strength.assoc == Assoc::Right);
    let is_bracketed = operator.name.ends_with("⟩_") || operator.words().count() > 1;
    let is_step = operator.is_infix() && groups_right && is_bracketed && word(operator).contains('⟨');
    is_step || matches!(word(operator), "∎" | "□") || word(operator).starts_with("begin")
}

fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic())
        || word.as_bytes().windows(3).any(|letters| letters.iter().all(u8::is_ascii_alphabetic))
}
