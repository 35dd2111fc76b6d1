//! Prolog, as SWI-Prolog 9 reads it. An item is a clause with the comments before it.

mod characters;
mod conventions;
mod directives;
mod lexer;
mod library;
mod loader;
mod operators;
mod parser;
mod perl;
mod redeclare;
mod scope;
mod spacing;
mod terms;

use std::sync::Arc;

use super::{Item, Language, Mode, Profile, Scope, fingerprint};
use crate::files::Importer;
use crate::text::{Source, Span, next_line};

inventory::submit!(super::Listed(|| Arc::new(Prolog)));

struct Prolog;

static PROFILE: Profile = Profile {
    name: "Prolog",
    suffixes: &[".pl", ".pro", ".prolog", ".plt"],
    editor_ids: &["prolog"],
    keys: &library::KEYS,
    owns_layout: false,
    keeps_columns: false,
    package_marks: &["pack.pl"],
    foreign_suffixes: &["Makefile.PL", "Build.PL", ".pm.PL", "_pm.PL", ".pl.PL", "_pl.PL", ".pod.PL", ".xs.PL"],
    unread_suffixes: &[".chr", ".dcg", ".ecl", ".lgt", ".yap", ".P"],
    ..Profile::DEFAULT
};

/// The mode of the first item, which may be a `#!` line.
const AT_START: Mode = 0;
const IN_CLAUSES: Mode = 1;
/// The reader stops at the clause `end_of_file`, so what follows it is free text.
const AFTER_END: Mode = 2;

fn is_clause(text: &str, mode: Mode) -> bool {
    mode == IN_CLAUSES || mode == AT_START && !text.starts_with("#!")
}

impl Language for Prolog {
    fn profile(&self) -> &Profile {
        &PROFILE
    }

    fn disowns(&self, source: &Source) -> Option<&'static str> {
        let is_shared_suffix = crate::files::has_suffix(source.path(), ".pl");
        (is_shared_suffix && perl::is_perl(&source.text()[source.content_start()..])).then_some("it looks like Perl")
    }

    fn item_length(&self, text: &str, mode: Mode) -> (usize, Mode) {
        if !is_clause(text, mode) {
            return if mode == AT_START { (next_line(text, 0), IN_CLAUSES) } else { (text.len(), AFTER_END) };
        }
        let clause = lexer::first_clause(text);
        let is_last = text[clause].strip_prefix("end_of_file").is_some_and(|rest| rest.trim_start() == ".");
        (clause.end as usize, if is_last { AFTER_END } else { IN_CLAUSES })
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        let mut lexer = lexer::Lexer::new(if is_clause(item.text, item.mode) { item.text } else { "" });
        std::iter::from_fn(|| Some(lexer.token().1).filter(|span| !span.is_empty())).collect()
    }

    fn ends_lines_at_cr(&self) -> bool {
        false
    }

    fn declares(&self, item: Item) -> u64 {
        if directives::may_declare(item) { fingerprint(item.text) } else { 0 }
    }

    fn redeclare(&self) -> Option<&dyn super::Redeclare> {
        Some(self)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(loader::load(importer, source, items))
    }
}
