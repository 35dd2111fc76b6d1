//! Prolog, as SWI-Prolog 9 reads it, with the operators of a dialect. An item is a clause with the comments before it.

mod characters;
mod dialects;
mod flags;
mod habits;
mod lexer;
mod names;
mod operators;
mod parser;
mod perl;
mod project;
mod recognition;
mod redeclare;
mod scope;
mod spacing;

use std::sync::Arc;

use flags::SyntaxFlag;
use project::runs::Runs;
use project::{directives, library, loader, routines};

use crate::engine::Origin;
use crate::files::Importer;
use crate::syntax::{Cut, Facts, Fingerprint, Habits, Item, Language, Profile, Redeclare, Scope, State, fingerprint};
use crate::text::{Source, Span, next_line};

inventory::submit!(crate::syntax::Listed(|| Arc::new(Prolog)));

struct Prolog;

static PROFILE: Profile = Profile {
    name: "Prolog",
    suffixes: &[".pl", ".pro", ".prolog", ".plt", ".chr"],
    editor_ids: &["prolog"],
    contested_suffixes: &[".pro", ".plt", ".chr"],
    settings: Some(project::settings::SETTINGS),
    order_sensitive_words: &["div", "mod", "rem"],
    package_marks: &["pack.pl"],
    foreign_suffixes: &["Makefile.PL", "Build.PL", ".pm.PL", "_pm.PL", ".pl.PL", "_pl.PL", ".pod.PL", ".xs.PL"],
    unread_suffixes: &[".dcg", ".ecl", ".lgt", ".yap", ".P"],
    generated_suffixes: &["INDEX.pl"],
    ..Profile::DEFAULT
};

/// The state of an item.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Start {
    part: Part,
    /// In this file it matters which rule calls which.
    follows_calls: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Part {
    /// It may be a `#!` line.
    #[default]
    First,
    Clauses,
    /// The reader stops at the clause `end_of_file`, so what follows it is free text.
    AfterEnd,
}

fn is_clause(text: &str, state: State) -> bool {
    let part = state.get::<Start>().part;
    part == Part::Clauses || part == Part::First && !text.starts_with("#!")
}

impl Language for Prolog {
    fn profile(&self) -> &Profile {
        &PROFILE
    }

    fn disowns(&self, source: &Source) -> Option<&'static str> {
        recognition::objection(&source.text()[source.content_start()..])
    }

    fn first_state(&self, importer: &Importer, source: &Source) -> State {
        let steps = loader::steps_if_prolog(importer, source.path());
        let follows_calls = steps.is_none_or(|steps| steps.iter().any(|step| step.action.depends_on_calls()));
        State::of(Start { part: Part::First, follows_calls })
    }

    fn lexing_state(&self, _: &Importer, _: &Source) -> State {
        State::default()
    }

    fn first_item(&self, text: &str, state: State) -> Cut {
        let start: Start = state.get();
        let next = |part| state.with(Start { part, ..start });
        if !is_clause(text, state) {
            return if start.part == Part::AfterEnd {
                Cut::new(text.len(), state)
            } else {
                Cut::new(next_line(text, 0), next(Part::Clauses))
            };
        }
        let clause = lexer::first_clause(text);
        let is_last = text[clause].strip_prefix("end_of_file").is_some_and(|rest| rest.trim_start() == ".");
        Cut::new(clause.end as usize, next(if is_last { Part::AfterEnd } else { Part::Clauses }))
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        let mut lexer = lexer::Lexer::new(if is_clause(item.text, item.state) { item.text } else { "" });
        std::iter::from_fn(|| Some(lexer.token().1).filter(|span| !span.is_empty())).collect()
    }

    fn ends_lines_at_cr(&self) -> bool {
        false
    }

    fn facts(&self, item: Item) -> Option<Facts> {
        if directives::may_declare(item) {
            return Some(Facts::for_everybody(item.text));
        }
        if !is_clause(item.text, item.state) {
            return None;
        }
        let moves_its_end = SyntaxFlag::ALL.map(|flag| flag.may_move_end_of(item.text));
        let calls = if item.state.get::<Start>().follows_calls { routines::names_of_rule(item.text) } else { None };
        let runs = calls.is_some().then(|| Runs::in_text(item.text));
        let bears_on_others = calls.is_some() || moves_its_end.contains(&true);
        bears_on_others.then(|| Facts::for_everybody((calls, runs, moves_its_end)))
    }

    fn declared(&self, item: Item) -> Fingerprint {
        let origin = |_| Origin::BuiltIn(Box::default());
        let steps = directives::Reader::steps(&[item], &origin, &|_| library::Target::Missing);
        fingerprint(steps)
    }

    fn habits(&self) -> Option<&dyn Habits> {
        Some(&habits::Written)
    }

    fn redeclare(&self) -> Option<&dyn Redeclare> {
        Some(self)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(names::FileScope::new(importer, source, items))
    }
}
