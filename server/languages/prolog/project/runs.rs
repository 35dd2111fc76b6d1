//! Which predicates a goal runs, as opposed to those that it only names.
//!
//! A load of a computed file puts much in doubt, so it counts only where it is really run:
//! in `:- need(ops).`, but not in `:- noprofile(need/1).`

use std::collections::BTreeSet;

use super::routines::{CallGraph, goal_arguments};
use super::terms::Term;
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
    /// As `call(Goal)` does. The goal may be a list of files.
    pub has_variable_goal: bool,
    /// As `call(Closure, X)` does.
    pub has_variable_closure: bool,
}

impl Runs {
    /// What stands in the place of a goal in the text of a rule or a goal.
    pub fn in_text(text: &str) -> Runs {
        let mut runs = Runs::default();
        runs.add_text(text);
        runs
    }

    /// The same for a goal with all the rules of its file that it runs.
    pub fn from_goal(goal: &str, calls: &CallGraph) -> Runs {
        let mut runs = Runs::default();
        let mut pending = runs.add_text(goal);
        while let Some(predicate) = pending.pop() {
            for rule in calls.rules_for(&predicate) {
                pending.extend(runs.add_text(rule));
            }
        }
        runs
    }

    /// Returns the predicates that are new.
    fn add_text(&mut self, text: &str) -> Vec<Box<str>> {
        let tree = parser::parse(text, View::STANDARD);
        let mut pending = Vec::from_iter(Term::root(&tree, text));
        let mut new = Vec::new();
        while let Some(goal) = pending.pop() {
            self.has_variable_goal |= goal.is_variable();
            let name = goal.name().unwrap_or_default();
            match (&*name, goal.all_arguments().as_slice()) {
                (":-" | "-->" | "=>" | ">>" | "^", &[_, body]) => pending.push(body),
                (_, &[body]) if goal.is_in_braces() => pending.push(body),
                (name, &[closure, _, ..]) if TAKE_CLOSURE.contains(&name) => {
                    if closure.is_variable() {
                        self.has_variable_closure = true;
                    } else {
                        pending.push(closure);
                    }
                }
                (name, arguments) => {
                    pending.extend(goal_arguments(name).iter().filter_map(|&place| arguments.get(place)));
                    if self.predicates.insert(name.into()) {
                        new.push(name.into());
                    }
                }
            }
        }
        new
    }
}

/// A predicate, and all those of its file that run it.
pub fn runners_of(predicate: &str, calls: &CallGraph) -> Vec<Box<str>> {
    let mut found = vec![Box::from(predicate)];
    let mut next = 0;
    while let Some(callee) = found.get(next).cloned() {
        for caller in calls.naming(&callee) {
            let runs_callee = |rule: &&str| Runs::in_text(rule).predicates.contains(&callee);
            if !found.iter().any(|known| **known == *caller) && calls.rules_for(caller).iter().any(runs_callee) {
                found.push(caller.into());
            }
        }
        next += 1;
    }
    found
}
