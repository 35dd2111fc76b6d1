//! Goals that are put together while a file loads, and so may load or declare what no goal spells out.

use super::goals::{GOALS, names_a_goal};
use super::runs::Runs;
use super::terms::Term;
use crate::languages::prolog::names::{Unknown, View};
use crate::languages::prolog::parser;

/// The built-in predicates that make a term from text.
const TERM_READERS: [&str; 9] = [
    "atom_to_term",
    "read",
    "read_clause",
    "read_file_to_terms",
    "read_from_chars",
    "read_term",
    "read_term_from_atom",
    "term_string",
    "term_to_atom",
];

/// What is lost to a directive that runs a variable.
pub fn lost_to_variable_goal(runs: &Runs) -> Option<Unknown> {
    if !runs.has_variable_goal {
        return None;
    }
    // A goal that is made from text may be any. Otherwise it is written somewhere, and only a list of files is missed.
    let reads_terms = TERM_READERS.iter().any(|&reader| runs.predicates.contains(reader));
    Some(if reads_terms { Unknown::ComputedOperator } else { Unknown::ComputedImport })
}

/// What is lost to a goal that builds a call from parts, as `maplist(op(700, xfx), Names)` does.
pub fn lost_to_closure(name: &str, arguments: &[Term]) -> Option<Unknown> {
    let closure = match (name, arguments) {
        ("call" | "maplist" | "apply", [closure, _, ..]) => closure.unqualified().1,
        ("=..", [_, list]) => *list.all_arguments().first()?,
        _ => return None,
    };
    lost_to_goal_named(&closure.name()?)
}

/// What is lost if a directive hands on an atom or a string that a goal can be made from, as in
/// `each(use_module, Files)` and `evaluate('op(700, xfx, likes)')`.
pub fn lost_to_text(term: Term) -> Option<Unknown> {
    let text = term.atom_or_string()?;
    // The atom `op` is mostly data.
    if text != "op" && GOALS.contains(&&*text) {
        return lost_to_goal_named(&text);
    }
    if !text.contains('(') || !names_a_goal(&text) {
        return None;
    }
    let clause = format!("{} .", text.trim_end().trim_end_matches('.'));
    let tree = parser::parse(&clause, View::STANDARD);
    if !tree.faults.is_empty() {
        return None;
    }
    let root = Term::root(&tree, &clause)?;
    let unknowns: Vec<_> = root.subterms().filter_map(|part| lost_to_goal_named(&part.functor()?)).collect();
    unknowns.into_iter().max_by_key(|unknown| *unknown == Unknown::ComputedOperator)
}

fn lost_to_goal_named(name: &str) -> Option<Unknown> {
    match name {
        "op" | "push_op" => Some(Unknown::ComputedOperator),
        "$set_source_module" => Some(Unknown::OtherModule),
        _ => GOALS.contains(&name).then_some(Unknown::ComputedImport),
    }
}
