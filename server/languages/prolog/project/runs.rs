//! Which predicates a goal runs, as opposed to those that it only names.
//!
//! A load of a computed file puts much in doubt, so it counts only where it is really run:
//! in `:- need(ops).`, but not in `:- noprofile(need/1).`

use std::collections::BTreeSet;

use super::goals::goal_arguments;
use super::terms::Term;
use crate::languages::prolog::clause::Clause;
use crate::languages::prolog::names::View;
use crate::languages::prolog::parser;

/// The library predicates that run their first argument with more arguments.
const TAKE_CLOSURE: [&str; 10] = [
    "apply",
    "call",
    "concurrent_maplist",
    "convlist",
    "exclude",
    "foldl",
    "include",
    "maplist",
    "partition",
    "phrase",
];

#[derive(Default, Hash)]
pub struct Runs {
    pub predicates: BTreeSet<Box<str>>,
    /// It runs a variable, as `call(Goal)` does. That may be a list of files.
    pub has_variable_goal: bool,
    /// It runs a variable with more arguments, as `call(Closure, X)` does.
    pub has_variable_closure: bool,
}

impl Runs {
    /// What stands in the place of a goal in a rule.
    pub fn in_clause(clause: &Clause) -> Runs {
        let tree = parser::parse_clause(clause, View::STANDARD);
        Term::root(&tree, clause.text).map(Runs::in_term).unwrap_or_default()
    }

    /// Adds what another goal runs, and returns the predicates that are new.
    pub fn take_in(&mut self, other: &Runs) -> Vec<Box<str>> {
        self.has_variable_goal |= other.has_variable_goal;
        self.has_variable_closure |= other.has_variable_closure;
        let new: Vec<_> = other.predicates.difference(&self.predicates).cloned().collect();
        self.predicates.extend(new.iter().cloned());
        new
    }

    pub fn in_term(term: Term) -> Runs {
        let mut runs = Runs::default();
        let mut pending = vec![term];
        while let Some(goal) = pending.pop() {
            runs.has_variable_goal |= goal.is_variable();
            let name = goal.name().unwrap_or_default();
            match (&*name, goal.all_arguments().as_slice()) {
                (":-" | "-->" | "=>" | ">>" | "^", &[_, body]) => pending.push(body),
                (_, &[body]) if goal.is_in_braces() => pending.push(body),
                (name, &[closure, _, ..]) if TAKE_CLOSURE.contains(&name) => {
                    if closure.is_variable() {
                        runs.has_variable_closure = true;
                    } else {
                        pending.push(closure);
                    }
                }
                (name, arguments) => {
                    pending.extend(goal_arguments(name).iter().filter_map(|&place| arguments.get(place)));
                    if !runs.predicates.contains(name) {
                        runs.predicates.insert(name.into());
                    }
                }
            }
        }
        runs
    }
}
