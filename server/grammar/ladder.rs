//! The grammar that a person would write: one nonterminal for each level, which leads to the next tighter one.

use super::levels::{Rung, Shape, ladder};
use super::names::Names;
use super::productions::{Grammar, Meetings, Production};
use crate::engine::{Operator, Side};

/// What a reader is told of the nonterminals.
pub struct Labels {
    pub names: Vec<String>,
    pub comments: Vec<String>,
    /// Set if the ladder needs parentheses where the table needs none.
    pub caveat: Option<String>,
}

/// The error says why the table has no ladder.
pub fn grammar(meetings: &Meetings) -> Result<(Grammar, Labels), String> {
    let operators = meetings.operators;
    let (open, closed): (Vec<_>, Vec<_>) = (0..operators.len()).partition(|&at| operators[at].is_open());
    let mut rungs = ladder(meetings, &open).ok_or("its operators are in no single order; leave out `--ladder`")?;
    rungs.reverse();
    let mut names = Names::new(&["expr", "primary", "error"]);
    let mut rules = vec![vec![Production::Single(1)]];
    let mut labels = Labels { names: vec!["expr".to_owned()], comments: vec![String::new()], caveat: None };
    for (place, rung) in rungs.iter().enumerate() {
        rules.push(productions(rung, rules.len()));
        let first = operators[rung.operators[0]];
        let shortest = rung.operators.iter().map(|&at| operators[at]).min_by_key(|each| each.name.len());
        labels.names.push(names.of_level(shortest.unwrap_or(first)));
        labels.comments.push(first.fixity.to_string());
        let tighter = rungs[place + 1..].iter().map(|rung| operators[rung.operators[0]]);
        labels.caveat = labels.caveat.or_else(|| caveat(first, tighter));
    }
    let closed = closed.into_iter().map(|at| Production::Apply(None, at, None));
    rules.push(closed.chain([Production::Atom]).collect());
    labels.names.push("primary".to_owned());
    labels.comments.push(String::new());
    Ok((Grammar { rules }, labels))
}

/// `own` is the rung's nonterminal, and the next tighter one follows it.
fn productions(rung: &Rung, own: usize) -> Vec<Production> {
    let tighter = own + 1;
    let (left, right) = match rung.shape {
        Shape::Infix(Some(Side::Left)) => (Some(own), Some(tighter)),
        Shape::Infix(Some(Side::Right)) => (Some(tighter), Some(own)),
        Shape::Infix(None) => (Some(tighter), Some(tighter)),
        Shape::Prefix => (None, Some(own)),
        Shape::Postfix => (Some(own), None),
    };
    let applications = rung.operators.iter().map(|&at| Production::Apply(left, at, right));
    applications.chain([Production::Single(tighter)]).collect()
}

/// The table takes `a * not b`, and a ladder only `a * (not b)`.
fn caveat<'o>(loose: &Operator, mut tighter: impl Iterator<Item = &'o Operator>) -> Option<String> {
    let side = [Side::Left, Side::Right].into_iter().find(|&side| !loose.edge(side).is_open())?;
    let holder = tighter.find(|other| other.edge(side.opposite()).is_open())?;
    Some(format!(
        "Unlike the table, this grammar needs parentheses around {} as an operand of {}.",
        loose.name, holder.name
    ))
}
