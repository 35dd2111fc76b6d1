//! Prolog, as SWI-Prolog 9 reads it. An item is a clause with the comments before it.

mod characters;
mod conventions;
mod dialects;
mod directives;
mod habits;
mod lexer;
mod library;
mod loader;
mod neighbours;
mod operators;
mod parser;
mod perl;
mod recognition;
mod redeclare;
mod routines;
mod scope;
mod spacing;
mod steps;
mod suspicion;
mod tables;
mod terms;

use std::sync::Arc;

use super::{Item, Language, Mode, Profile, Scope, fingerprint};
use crate::engine::Origin;
use crate::files::Importer;
use crate::text::{Source, Span, next_line};

inventory::submit!(super::Listed(|| Arc::new(Prolog)));

struct Prolog;

static PROFILE: Profile = Profile {
    name: "Prolog",
    suffixes: &[".pl", ".pro", ".prolog", ".plt"],
    editor_ids: &["prolog"],
    contested_suffixes: &[".pro", ".plt"],
    keys: &library::KEYS,
    owns_layout: false,
    package_marks: &["pack.pl"],
    foreign_suffixes: &["Makefile.PL", "Build.PL", ".pm.PL", "_pm.PL", ".pl.PL", "_pl.PL", ".pod.PL", ".xs.PL"],
    unread_suffixes: &[".chr", ".dcg", ".ecl", ".lgt", ".yap", ".P"],
    generated_suffixes: &["INDEX.pl"],
    ..Profile::DEFAULT
};

/// The mode of the first item, which may be a `#!` line.
const AT_START: Mode = 0;
const IN_CLAUSES: Mode = 1;
/// The reader stops at the clause `end_of_file`, so what follows it is free text.
const AFTER_END: Mode = 2;
/// Added to the first two in a file where it matters which rule calls which.
const FOLLOWS_CALLS: Mode = 4;

fn is_clause(text: &str, mode: Mode) -> bool {
    let mode = mode & !FOLLOWS_CALLS;
    mode == IN_CLAUSES || mode == AT_START && !text.starts_with("#!")
}

impl Language for Prolog {
    fn profile(&self) -> &Profile {
        &PROFILE
    }

    fn disowns(&self, source: &Source) -> Option<&'static str> {
        recognition::objection(&source.text()[source.content_start()..])
    }

    fn first_mode(&self, importer: &Importer, source: &Source) -> Mode {
        let steps = loader::steps_if_prolog(importer, source.path());
        let follows_calls = steps.is_none_or(|steps| steps.iter().any(|step| step.action.depends_on_calls()));
        if follows_calls { AT_START | FOLLOWS_CALLS } else { AT_START }
    }

    fn lexing_mode(&self, _: &Importer, _: &Source) -> Mode {
        AT_START
    }

    fn item_length(&self, text: &str, mode: Mode) -> (usize, Mode) {
        let in_clauses = IN_CLAUSES | mode & FOLLOWS_CALLS;
        if !is_clause(text, mode) {
            return if mode == AFTER_END { (text.len(), AFTER_END) } else { (next_line(text, 0), in_clauses) };
        }
        let clause = lexer::first_clause(text);
        let is_last = text[clause].strip_prefix("end_of_file").is_some_and(|rest| rest.trim_start() == ".");
        (clause.end as usize, if is_last { AFTER_END } else { in_clauses })
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        let mut lexer = lexer::Lexer::new(if is_clause(item.text, item.mode) { item.text } else { "" });
        std::iter::from_fn(|| Some(lexer.token().1).filter(|span| !span.is_empty())).collect()
    }

    fn ends_lines_at_cr(&self) -> bool {
        false
    }

    fn declares(&self, item: Item) -> u64 {
        if directives::may_declare(item) {
            fingerprint(item.text)
        } else if item.mode & FOLLOWS_CALLS != 0 && is_clause(item.text, item.mode) {
            routines::names_of_rule(item.text).map_or(0, fingerprint)
        } else {
            0
        }
    }

    fn declared(&self, item: Item) -> u64 {
        let origin = |_| Origin::BuiltIn(Box::default());
        let steps = directives::Reader::steps(&[item], &origin, &|_| library::Target::Missing);
        if steps.is_empty() { 0 } else { fingerprint(steps) }
    }

    fn habits(&self) -> Option<&dyn super::Habits> {
        Some(&habits::Written)
    }

    fn redeclare(&self) -> Option<&dyn super::Redeclare> {
        Some(self)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(scope::FileScope::new(importer, source, items))
    }
}
