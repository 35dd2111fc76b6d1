//! The operators of several nonterminals, of which each is an operand of the one before.
//!
//! With `sum: sum '+' term | term`, all operators of `term` bind tighter than those of `sum`, whatever their levels.

use super::expressions::Expressions;
use super::grammar::{Grammar, Rule, SymbolId};
use super::operators::{Made, operators_of};
use super::spellings::Spellings;
use super::unread::TableDoubt;
use crate::engine::{Assoc, Edge, Level, Operator, Strength};

/// The levels of one nonterminal lie so far from those of the next.
const LEVELS_IN_A_LAYER: f64 = 100_000.0;

/// The loosest comes first. The error completes a sentence about the file.
pub fn in_order(grammar: &Grammar, mut nonterminals: Vec<SymbolId>) -> Result<Vec<SymbolId>, String> {
    let leads_to = |outer, inner| Expressions::of(grammar, outer).all_rules.iter().any(|rule| rule.symbols == [inner]);
    let named = nonterminals.clone();
    nonterminals.sort_by_key(|&id| (named.iter().filter(|&&outer| leads_to(outer, id)).count(), id));
    nonterminals.dedup();
    for pair in nonterminals.windows(2) {
        if !leads_to(pair[0], pair[1]) || leads_to(pair[1], pair[0]) {
            let [outer, inner] = [pair[0], pair[1]].map(|id| &grammar.symbols[id].name);
            return Err(format!(
                "does not make one kind of expression of `{outer}` and `{inner}`, as `{outer}: {inner}` would"
            ));
        }
    }
    // The operands of the last one need not be named.
    while let Some(inner) = nonterminals.last().and_then(|&last| operand_below(grammar, last)) {
        if nonterminals.contains(&inner) {
            break;
        }
        nonterminals.push(inner);
    }
    Ok(nonterminals)
}

/// The `factor` of `term: term '*' factor | factor`.
fn operand_below(grammar: &Grammar, layer: SymbolId) -> Option<SymbolId> {
    let rules = grammar.rules_of(layer);
    let is_operand = |id: &SymbolId| {
        rules
            .clone()
            .any(|rule| rule.symbols.len() > 1 && [rule.symbols.first(), rule.symbols.last()].contains(&Some(id)))
    };
    let alone = rules.clone().filter(|rule| rule.symbols.len() == 1).map(|rule| rule.symbols[0]);
    alone.filter(|&id| !grammar.is_token(id)).find(is_operand)
}

/// `layers` are in order.
pub fn operators_of_all<'g>(grammar: &'g Grammar, layers: &[SymbolId], spellings: Spellings) -> Made<'g> {
    let mut all = Made { rules: Vec::new(), unread: Vec::new() };
    for place in 0..layers.len() {
        let expressions = Expressions::of_layer(grammar, layers, place);
        let own = Some(&layers[place]);
        let is_ambiguous = |rule: &&Rule| rule.symbols.first() == own && rule.symbols.last() == own;
        let layer =
            Layer { grammar, layers, place, goes_by_levels: expressions.operator_rules.iter().any(is_ambiguous) };
        let made = operators_of(grammar, &expressions, spellings);
        all.unread.extend(made.unread);
        for (rule, operators) in made.rules {
            let placed = operators.and_then(|operators| {
                let placed: Result<Vec<_>, _> = operators.into_iter().map(|each| layer.place(rule, each)).collect();
                placed.inspect_err(|_| all.unread.push(TableDoubt::of_rule(grammar, rule, spellings)))
            });
            all.rules.push((rule, placed));
        }
    }
    all
}

struct Layer<'l> {
    grammar: &'l Grammar,
    layers: &'l [SymbolId],
    place: usize,
    /// It has a rule like `sum: sum '+' sum`, which only the levels of its tokens can settle.
    goes_by_levels: bool,
}

impl Layer<'_> {
    /// Gives an operator its levels among those of all layers. The error says why it has none.
    fn place(&self, rule: &Rule, operator: Operator) -> Result<Operator, String> {
        let [first, inner @ .., last] = &rule.symbols[..] else { return Err("it has no operand".to_owned()) };
        if let Some(&narrow) = inner.iter().find(|id| self.layers[1..].contains(id)) {
            return Err(format!(
                "its inner operand `{}` is not just any expression",
                self.grammar.symbols[narrow].name
            ));
        }
        if !operator.is_open() {
            let is_an_atom = self.place + 1 == self.layers.len();
            return if is_an_atom { Ok(operator) } else { Err("it cannot be an operand of every operator".to_owned()) };
        }
        let name = &self.grammar.symbols[self.layers[self.place]].name;
        let fixity = if self.goes_by_levels { format!("{} in {name}", operator.fixity) } else { format!("in {name}") };
        Ok(Operator {
            left: self.edge(operator.left, *first, Assoc::Left)?,
            right: self.edge(operator.right, *last, Assoc::Right)?,
            shifts: operator.shifts && self.goes_by_levels,
            fixity: fixity.into(),
            has_written_level: false,
            ..operator
        })
    }

    /// `symbol` stands at that end of the rule. If it is the layer itself, a chain leans `towards` it.
    fn edge(&self, edge: Edge, symbol: SymbolId, towards: Assoc) -> Result<Edge, String> {
        let floor = (self.place + 1) as f64 * LEVELS_IN_A_LAYER;
        let is_own = symbol == self.layers[self.place];
        let is_next = Some(&symbol) == self.layers.get(self.place + 1);
        match (edge.strength(), self.goes_by_levels) {
            // The guard keeps a prefix operator from being an operand in a tighter layer.
            (None, true) => Ok(Edge::Guarded(Strength::new(floor + LEVELS_IN_A_LAYER - 1.0, Assoc::Follows))),
            (None, false) => Ok(Edge::Guarded(Strength::new(floor, Assoc::Follows))),
            (Some(Strength { level: Level::Known(level), assoc }), true) if is_own => {
                Ok(Edge::Open(Strength::new(floor + level, assoc)))
            }
            (Some(_), true) if is_own => Err("it has no level".to_owned()),
            (Some(_), false) if is_own => Ok(Edge::Open(Strength::new(floor, towards))),
            (Some(_), false) if is_next => Ok(Edge::Open(Strength::new(floor, Assoc::Follows))),
            _ => Err(format!("its operand `{}` is not like those beside it", self.grammar.symbols[symbol].name)),
        }
    }
}
