//! The rules that make up the expressions of one nonterminal.
//!
//! With `expr: binary | ID`, the rule `binary: expr '+' expr` counts as one of `expr`. Bison settles
//! its conflicts by the same levels, and then turns the `binary` into an `expr` with no choice to make.

use super::grammar::{Grammar, Rule, SymbolId};

pub struct Expressions<'g> {
    pub nonterminal: SymbolId,
    /// The nonterminal itself, or one like `operand: expr` that all rules have at their ends.
    pub operand: SymbolId,
    /// Its own rules that are more than one symbol, and those of its stand-ins that have an operand.
    pub operator_rules: Vec<&'g Rule>,
    /// Every rule of it and of its stand-ins.
    pub all_rules: Vec<&'g Rule>,
    /// All the nonterminals that are imported together, if there are several.
    layers: Vec<SymbolId>,
}

impl<'g> Expressions<'g> {
    pub fn of(grammar: &'g Grammar, nonterminal: SymbolId) -> Expressions<'g> {
        let all_rules = rules_with_stand_ins(grammar, nonterminal, &[]);
        let is_operand = |id| id == nonterminal || is_alias(grammar, id, nonterminal);
        let is_operator_rule = |rule: &&Rule| {
            rule.symbols.len() != 1 && (rule.left == nonterminal || rule.symbols.iter().copied().any(is_operand))
        };
        let operator_rules: Vec<_> = all_rules.iter().copied().filter(is_operator_rule).collect();
        let ends = operator_rules.iter().flat_map(|rule| [rule.symbols.first(), rule.symbols.last()]).flatten();
        let mut operands = ends.copied().filter(|&id| is_operand(id));
        let first = operands.next().unwrap_or(nonterminal);
        // Where only some rules have the alias, reducing to it is a conflict that the levels do not settle.
        let operand = if operands.all(|id| id == first) { first } else { nonterminal };
        Expressions { nonterminal, operand, operator_rules, all_rules, layers: Vec::new() }
    }

    /// Those of one of several nonterminals, without the rules of the others.
    pub fn of_layer(grammar: &'g Grammar, layers: &[SymbolId], place: usize) -> Expressions<'g> {
        let nonterminal = layers[place];
        let all_rules = rules_with_stand_ins(grammar, nonterminal, layers);
        let is_operator_rule =
            |rule: &&Rule| rule.symbols.len() > 1 && rule.symbols.iter().any(|id| layers.contains(id));
        let operator_rules = all_rules.iter().copied().filter(is_operator_rule).collect();
        Expressions { nonterminal, operand: nonterminal, operator_rules, all_rules, layers: layers.to_vec() }
    }

    pub fn is_hole(&self, id: SymbolId) -> bool {
        id == self.nonterminal || id == self.operand || self.layers.contains(&id)
    }

    pub fn has_operator_rule(&self, rule: &Rule) -> bool {
        self.operator_rules.iter().any(|&own| std::ptr::eq(own, rule))
    }

    /// Whether one rule can end in an operand that another starts with.
    pub fn have_conflicts(&self) -> bool {
        let own = Some(&self.nonterminal);
        self.operator_rules.iter().any(|rule| rule.symbols.first() == own)
            && self.operator_rules.iter().any(|rule| rule.symbols.last() == own)
    }
}

fn is_alias(grammar: &Grammar, id: SymbolId, nonterminal: SymbolId) -> bool {
    !grammar.is_token(id) && grammar.rules_of(id).all(|rule| rule.symbols == [nonterminal])
}

/// A stand-in is a nonterminal that is the whole of a rule, however many such steps away. In the order of the file.
fn rules_with_stand_ins<'g>(grammar: &'g Grammar, nonterminal: SymbolId, but: &[SymbolId]) -> Vec<&'g Rule> {
    let mut seen = rustc_hash::FxHashSet::from_iter(but.iter().copied().chain([nonterminal]));
    let mut pending = vec![nonterminal];
    let mut rules = Vec::new();
    while let Some(left) = pending.pop() {
        for rule in grammar.rules_of(left) {
            rules.push(rule);
            // An action before the stand-in must be reduced first, and that defeats the levels.
            if let [only] = rule.symbols[..]
                && rule.inner_actions.is_empty()
                && seen.insert(only)
            {
                pending.push(only);
            }
        }
    }
    rules.sort_by_key(|rule| rule.span);
    rules
}
