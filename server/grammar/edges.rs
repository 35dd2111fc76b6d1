//! A grammar for any table, where algorithm M needs an order of levels.
//!
//! A nonterminal is two sets: the operators that may stand on its left edge, and on its right. The
//! operator before it fixes the first and the one after it the second, so one token of lookahead does.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::productions::{Budget, Grammar, Meetings, Production};
use crate::engine::{Edge, Side};

/// Numbers values in the order in which they are first seen.
#[derive(Default)]
struct Numbering<T> {
    values: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

/// This grammar has no single or useless production to begin with.
pub fn grammar(meetings: &Meetings) -> Result<Grammar, String> {
    let operators = meetings.operators;
    let all = 0..meetings.operators.len();
    let mut sets = Numbering::<Vec<bool>>::default();
    let any = sets.number(vec![true; operators.len()]);
    let may_precede = |x: usize, y| operators[x].right == Edge::Closed || meetings.taker(x, y) == Some(Side::Left);
    let may_follow = |x, y: usize| operators[y].left == Edge::Closed || meetings.taker(x, y) == Some(Side::Right);
    let before: Vec<_> = all.clone().map(|y| sets.number(all.clone().map(|x| may_precede(x, y)).collect())).collect();
    let after: Vec<_> = all.clone().map(|x| sets.number(all.clone().map(|y| may_follow(x, y)).collect())).collect();

    let mut nonterminals = Numbering::default();
    let mut rules = Vec::new();
    let mut budget = Budget::default();
    nonterminals.number((any, any));
    while let Some(&(left_set, right_set)) = nonterminals.values.get(rules.len()) {
        let mut rule = Vec::new();
        for at in all.clone().filter(|&at| sets.values[left_set][at] && sets.values[right_set][at]) {
            let left = operators[at].left.is_open().then(|| nonterminals.number((left_set, before[at])));
            let right = operators[at].right.is_open().then(|| nonterminals.number((after[at], right_set)));
            rule.push(Production::Apply(left, at, right));
        }
        rule.push(Production::Atom);
        budget.spend(rule.len())?;
        rules.push(rule);
    }
    Ok(Grammar { rules })
}
