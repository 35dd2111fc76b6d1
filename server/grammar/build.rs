//! A context-free grammar with exactly a table's trees, and no need of precedence declarations.

use std::collections::VecDeque;

use super::productions::{Budget, Grammar, Meetings, Production};
use super::{edges, levels, words};
use crate::engine::{Operator, Table};
use crate::limits;

impl Grammar {
    /// The error says why the table has no grammar in any form.
    pub fn meetings<'a>(table: Table, operators: &'a [&'a Operator]) -> Result<Meetings<'a>, String> {
        if operators.len() > limits::GRAMMAR_OPERATORS {
            return Err(format!("there are more than {} operators", limits::GRAMMAR_OPERATORS));
        }
        let meetings = Meetings::new(table, operators);
        words::check(&meetings)?;
        Ok(meetings)
    }

    pub fn of(meetings: &Meetings) -> Result<Grammar, String> {
        match levels::algorithm_m(meetings) {
            Some(grammar) => grammar?.simplified(),
            None => edges::grammar(meetings),
        }
    }

    /// The same grammar without single productions, and without the nonterminals that the start does not reach.
    fn simplified(&self) -> Result<Grammar, String> {
        let mut numbers = vec![None; self.rules.len()];
        let mut queue = VecDeque::new();
        let mut count = 0;
        let mut number = |mut old: usize, queue: &mut VecDeque<usize>| {
            while let [Production::Single(next)] = self.rules[old][..] {
                old = next;
            }
            *numbers[old].get_or_insert_with(|| {
                queue.push_back(old);
                count += 1;
                count - 1
            })
        };
        number(0, &mut queue);
        let mut rules = Vec::new();
        let mut budget = Budget::default();
        while let Some(old) = queue.pop_front() {
            let mut rule = Vec::new();
            let mut chain = vec![old];
            while let Some(link) = chain.pop() {
                for &production in &self.rules[link] {
                    match production {
                        Production::Atom => rule.push(production),
                        Production::Single(next) => chain.push(next),
                        Production::Apply(left, operator, right) => {
                            let [left, right] = [left, right].map(|old| old.map(|old| number(old, &mut queue)));
                            rule.push(Production::Apply(left, operator, right));
                        }
                    }
                }
            }
            budget.spend(rule.len())?;
            rules.push(rule);
        }
        Ok(Grammar { rules })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Assoc, Edge, Scheme, Strength};

    /// The paper's numbers, in which a smaller one binds tighter.
    fn open(precedence: f64) -> Edge {
        Edge::Open(Strength::new(-precedence, Assoc::Left))
    }

    fn example() -> Vec<Operator> {
        vec![
            Operator::of_word(open(4.0), "?", Edge::Closed),
            Operator::of_word(open(3.0), "+", open(3.0)),
            Operator::of_word(open(2.0), "!", Edge::Closed),
            Operator::of_word(open(1.0), "*", open(1.0)),
        ]
    }

    fn algorithm_m(operators: &[Operator]) -> Grammar {
        let operators: Vec<_> = operators.iter().collect();
        levels::algorithm_m(&Meetings::new(Table::new(Scheme::Agreeing), &operators)).unwrap().unwrap()
    }

    #[test]
    fn the_example_of_section_4_2_has_19_productions() {
        assert_eq!(algorithm_m(&example()).rules.concat().len(), 19);
    }

    #[test]
    fn a_loosest_prefix_operator_makes_it_42() {
        let mut operators = example();
        operators.push(Operator::of_word(Edge::Closed, "$", open(5.0)));
        assert_eq!(algorithm_m(&operators).rules.concat().len(), 42);
    }

    #[test]
    fn simplification_leaves_no_single_production() {
        let productions = algorithm_m(&example()).simplified().unwrap().rules.concat();
        assert!(productions.contains(&Production::Atom));
        assert!(!productions.iter().any(|production| matches!(production, Production::Single(_))));
    }
}
