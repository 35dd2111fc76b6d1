//! A grammar's rules, and what the algorithms that make them are given.

use crate::engine::{Operator, Side, Table};
use crate::limits;

/// Nonterminals are places in `rules`. The first is the start, and fills every inner hole.
#[derive(Debug)]
pub struct Grammar {
    pub rules: Vec<Vec<Production>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Production {
    Atom,
    Single(usize),
    /// An operator, by its place in the list, with a nonterminal for each outer hole.
    Apply(Option<usize>, usize, Option<usize>),
}

/// The table's answers, by the operators' places in the list.
pub struct Meetings<'a> {
    pub operators: &'a [&'a Operator],
    takers: Vec<Vec<Option<Side>>>,
}

impl<'a> Meetings<'a> {
    pub fn new(table: Table, operators: &'a [&'a Operator]) -> Self {
        // A guard only ever meets an open edge.
        let taker = |x: &Operator, y: &Operator| {
            let can_meet = x.right.strength().is_some() && y.left.strength().is_some();
            let compete = can_meet && (x.right.is_open() || y.left.is_open());
            if compete { table.meet(x, y).taker } else { None }
        };
        let takers = operators.iter().map(|x| operators.iter().map(|y| taker(x, y)).collect()).collect();
        Meetings { operators, takers }
    }

    pub fn taker(&self, x: usize, y: usize) -> Option<Side> {
        self.takers[x][y]
    }

    /// Whether the two have one shape, and group alike against every operator.
    pub fn are_alike(&self, a: usize, b: usize) -> bool {
        let shape = |at: usize| [self.operators[at].left.is_open(), self.operators[at].right.is_open()];
        shape(a) == shape(b) && self.takers[a] == self.takers[b] && self.takers.iter().all(|row| row[a] == row[b])
    }
}

/// Counts productions, because their number is cubic in the levels.
#[derive(Default)]
pub struct Budget(usize);

impl Budget {
    pub fn spend(&mut self, productions: usize) -> Result<(), String> {
        self.0 += productions;
        if self.0 > limits::GRAMMAR_PRODUCTIONS {
            return Err(format!("the grammar needs more than {} productions", limits::GRAMMAR_PRODUCTIONS));
        }
        Ok(())
    }
}
