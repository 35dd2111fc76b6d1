//! The rules that an import cannot follow, and the words by which to tell that one may apply.

use rustc_hash::FxHashSet;

use super::expressions::Expressions;
use super::grammar::{Grammar, Rule, SymbolId};
use super::spellings::{Spellings, spellings_of};
use crate::doubt::Doubt;
use crate::engine::{Operator, Part};

/// Something in a grammar, or in another table, that our operators do not stand for.
pub struct TableDoubt {
    /// It can only matter to a text that has one word of each list.
    words: Vec<Vec<String>>,
    harm: Harm,
    pub reason: Doubt,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Harm {
    /// Bison may accept a text in which we find a syntax error, or take for a keyword what we juxtapose.
    FalseSyntaxError,
    /// It may also accept one in which we miss parentheses.
    FalseError,
    /// It may also group a text otherwise.
    WrongTree,
}

impl TableDoubt {
    pub fn new(words: Vec<Vec<String>>, harm: Harm, what: String) -> TableDoubt {
        TableDoubt::with_reason(words, harm, Doubt::NotUnderstood(what.into()))
    }

    pub fn with_reason(words: Vec<Vec<String>>, harm: Harm, reason: Doubt) -> TableDoubt {
        TableDoubt { words, harm, reason }
    }

    /// For an operator whose uses may group in any way. Juxtaposition has no word, and is always in doubt.
    pub fn of_operator(operator: &Operator, what: String) -> TableDoubt {
        let words: Vec<_> = operator.words().map(|word| vec![word.to_owned()]).collect();
        let harm = if words.is_empty() { Harm::FalseSyntaxError } else { Harm::WrongTree };
        TableDoubt::new(words, harm, what)
    }

    pub fn of_rule(grammar: &Grammar, rule: &Rule, spellings: Spellings) -> TableDoubt {
        let tokens = rule.symbols.iter().filter(|&&id| grammar.is_token(id));
        let words = tokens.map(|&id| spellings_of(grammar, id, spellings));
        // Nearly every text has parentheses, and as a rule they only group.
        let words: Vec<_> = words.filter(|all| all.iter().any(|word| word != "(" && word != ")")).collect();
        let harm = if words.is_empty() { Harm::FalseSyntaxError } else { Harm::WrongTree };
        TableDoubt::new(words, harm, format!("the rule {}", grammar.written_rule(rule)))
    }

    /// Whether it could do such harm to a text.
    pub fn threatens(&self, harm: Harm, has_word: impl Fn(&str) -> bool) -> bool {
        let has_spelling = |spelling: &String| spelling.split_whitespace().all(&has_word);
        self.harm >= harm && self.words.iter().all(|all| all.iter().any(has_spelling))
    }
}

/// The rules behind the nonterminal's atoms and optional parts, as `term: term '*' ID` is behind `expr: term`.
/// `layers` are the nonterminals that are imported with it.
pub fn behind(
    grammar: &Grammar,
    expressions: &Expressions,
    layers: &[SymbolId],
    spellings: Spellings,
) -> Vec<TableDoubt> {
    let left = expressions.nonterminal;
    let mut seen = FxHashSet::from_iter(layers.iter().copied().chain([left]));
    let mut found = Vec::new();
    let own_rules = grammar.rules_of(left).chain(expressions.operator_rules.iter().copied());
    let optional = own_rules.flat_map(|rule| &rule.symbols).copied().filter(|&id| grammar.is_optional(id));
    let mut pending: Vec<_> = optional.filter(|&id| seen.insert(id)).map(|id| (id, true)).collect();
    pending.push((left, false));
    while let Some((nonterminal, is_optional)) = pending.pop() {
        for rule in grammar.rules_of(nonterminal) {
            if is_optional {
                let parts = rule.symbols.iter().copied().filter(|&id| grammar.is_optional(id) && seen.insert(id));
                pending.extend(parts.map(|id| (id, true)));
            }
            match rule.symbols[..] {
                [] => {}
                [only] if !grammar.is_token(only) => {
                    if seen.insert(only) {
                        pending.push((only, is_optional));
                    }
                }
                [_] if !is_optional => {}
                _ if expressions.has_operator_rule(rule) => {}
                _ if nonterminal == left && layers.is_empty() => {}
                _ if grammar.is_for_recovery(rule) || grammar.is_grouping(rule) => {}
                _ => found.push(TableDoubt::of_rule(grammar, rule, spellings)),
            }
        }
    }
    found
}

/// Where two rules compete for the same words, bison goes by their order in the file, and not by levels.
pub fn rivalries(operators: &[Operator]) -> Vec<TableDoubt> {
    let after_operand: FxHashSet<_> =
        operators.iter().filter(|each| each.left.is_open()).filter_map(|each| each.words().next()).collect();
    let mut namesakes = rustc_hash::FxHashMap::default();
    let mut has_rival = |operator: &Operator| {
        let first = *namesakes.entry(operator.name.clone()).or_insert((operator.left, operator.right));
        // `a ? b : c : d`, where `:` is an infix operator too.
        let ends_hole =
            |pair: &[Part]| matches!(pair, [Part::Hole, Part::Word(word)] if after_operand.contains(&**word));
        first != (operator.left, operator.right) || operator.parts.windows(2).any(ends_hole)
    };
    let unread = |operator: &Operator| {
        let words = operator.words().map(|word| vec![word.to_owned()]).collect();
        TableDoubt::new(words, Harm::WrongTree, format!("the rules that compete for the words of {}", operator.name))
    };
    operators.iter().filter(|operator| has_rival(operator)).map(unread).collect()
}
