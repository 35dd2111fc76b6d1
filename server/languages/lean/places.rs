//! Where a pair is mere grouping. Anywhere else it may mean something, though the tree is the same without it.
//!
//! docs/languages/lean.md has the four safe places, and what a pair can mean in the others.

use super::grammar::Grammar;
use super::grammar::part::{MadeBy, Rule};

/// What a term is to the node that holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Operand,
    /// A `notation` may call its operand, so a name there keeps its pair.
    OperandOfNotation,
    Argument,
    /// A type, a body, a branch, a field's value or an item of a list.
    Whole,
    /// The whole value after `:=`.
    Value,
    Unsafe,
}

/// The node that holds a term, and where in it the term stands.
pub struct Holder<'h> {
    pub kind: &'h str,
    pub rule: Option<&'h Rule>,
    /// The category of the nearest rule around the term.
    pub category: &'h str,
    pub word_before: &'h str,
    pub word_after: &'h str,
}

impl Place {
    /// `content` is the text inside the pair, and `kind` that of its node.
    pub fn lets_go(self, content: &str, kind: &str) -> bool {
        // `(_)` is found by unification, where a bare `_` for an instance is found by search.
        if matches!(kind, "Term.hole" | "Term.nestedAction" | "Term.liftMethod" | "Term.explicit" | "") {
            return false;
        }
        match self {
            Place::Operand | Place::Argument | Place::Whole => true,
            Place::OperandOfNotation => {
                !matches!(kind, "Term.ident" | "Term.proj" | "Term.dotIdent" | "Term.explicitUniv")
            }
            // A bare `rfl` marks the theorem as true by unfolding.
            Place::Value => !content.trim_end().ends_with("rfl"),
            Place::Unsafe => false,
        }
    }

    pub fn of_operand(holder: &Holder, grammar: &Grammar) -> Place {
        let Some(rule) = holder.rule.filter(|rule| &*rule.category == "term") else { return Place::Unsafe };
        let words = [holder.word_before, holder.word_after];
        // A pipe adds an argument to a bare call, but not to one in a pair.
        let is_function = matches!(holder.word_after, "<|" | "$") || holder.word_before == "|>";
        if is_function || words.iter().any(|word| *word == "▸" || grammar.watched.contains(*word)) {
            return Place::Unsafe;
        }
        match rule.made_by {
            MadeBy::Fixity => Place::Operand,
            MadeBy::Lean | MadeBy::Core
                if rule.left_level.is_some() || matches!(holder.word_before, "-" | "¬" | "!") =>
            {
                Place::Operand
            }
            MadeBy::Core | MadeBy::Notation => Place::OperandOfNotation,
            MadeBy::Lean | MadeBy::Macro => Place::Unsafe,
        }
    }

    /// The place of a term in one of Lean's own constructs.
    pub fn of_part(holder: &Holder) -> Place {
        if !matches!(holder.category, "term" | "command" | "structInstFieldDecl") {
            return Place::Unsafe;
        }
        let is_whole = match (holder.kind, holder.word_before) {
            ("Command.declValSimple" | "Term.letIdDecl" | "Term.structInstFieldDef", ":=") => return Place::Value,
            ("Term.typeSpec" | "Term.explicitBinder" | "Term.implicitBinder" | "Term.typeAscription", ":") => true,
            ("Term.fun" | "Term.basicFun" | "Term.matchAlt", "=>" | "↦") => true,
            ("Term.forall", ",") | ("Term.depArrow", "→" | "->") | ("Term.namedArgument", ":=") => true,
            ("termIfThenElse" | "termDepIfThenElse", "then" | "else") => true,
            (kind, _) => matches!(kind, "«term[_]»" | "List.«term#[_,]»" | "Term.anonymousCtor" | "Term.tuple"),
        };
        if is_whole { Place::Whole } else { Place::Unsafe }
    }
}

/// Whether every pair anywhere below a node is data, or may be looked at by a macro.
pub fn keeps_all_below(kind: &str, rule: Option<&Rule>) -> bool {
    let is_own_macro = rule.is_some_and(|rule| rule.made_by == MadeBy::Macro && &*rule.category == "term");
    is_own_macro
        || matches!(
            kind,
            "Command.notation"
                | "Command.mixfix"
                | "Command.macro"
                | "Command.binderPredicate"
                | "Term.binderTactic"
                | "Term.assert"
                | "Term.debugAssert"
                | "Term.doAssert"
                | "Term.doDebugAssert"
                | "Command.check"
                | "Command.eval"
                | "Lean.guardMsgsCmd"
                | "antiquotation"
        )
        || kind.ends_with("notation3")
}
