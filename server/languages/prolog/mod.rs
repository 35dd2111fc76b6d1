//! Prolog, as SWI-Prolog 9 reads it, with the operators of a dialect. An item is a clause with the comments before it.

mod characters;
mod clause;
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
mod unfinished;

use std::sync::Arc;

use clause::Clause;
use flags::SyntaxFlag;
use project::directives::StepReader;
use project::{calls, file_steps, sieve};

use crate::files::Importer;
use crate::syntax::{Cut, Facts, Fingerprint, Habits, Item, Language, Profile, Redeclare, Scope, State, fingerprint};
use crate::text::{Source, Span, next_line};

pub struct Prolog;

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
    frames: &[["", " ."], ["", ""]],
    fixity_words: &[
        ("xfy", "infix, grouping to the right"),
        ("yfx", "infix, grouping to the left"),
        ("xfx", "infix, grouping to neither side"),
        ("fy", "prefix, and able to repeat"),
        ("fx", "prefix, and not able to repeat"),
        ("yf", "postfix, and able to repeat"),
        ("xf", "postfix, and not able to repeat"),
    ],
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
        // Only the facts of an edit rest on the calls. Without them, all who read the file can share its tokens.
        if !importer.follows_changes() {
            return State::default();
        }
        let steps = file_steps::effect_if_prolog(importer, source.path());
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
        let (tokens, end) = clause::lex_first(text);
        let is_last = matches!(*tokens, [(_, name), (lexer::TokenKind::FullStop, _)] if &text[name] == "end_of_file");
        let next_part = if is_last { Part::AfterEnd } else { Part::Clauses };
        // Making a state takes a lock, and most clauses leave it as it is.
        let next_state = if next_part == start.part { state } else { next(next_part) };
        Cut::new(end, next_state).with_tokens(tokens)
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        Clause::of(item).tokens().iter().map(|&(_, span)| span).collect()
    }

    fn ends_lines_at_cr(&self) -> bool {
        false
    }

    fn facts(&self, item: Item) -> Option<Facts> {
        let clause = Clause::of(item);
        if sieve::may_declare(&clause) {
            return Some(Facts::for_everybody(item.text));
        }
        if !is_clause(item.text, item.state) {
            return None;
        }
        let moves_its_end = SyntaxFlag::ALL.map(|flag| flag.may_move_end_of(item.text));
        let calls = if item.state.get::<Start>().follows_calls { calls::fingerprint_of_rule(&clause) } else { None };
        let bears_on_others = calls.is_some() || moves_its_end.contains(&true);
        bears_on_others.then(|| Facts::for_everybody((calls, moves_its_end)))
    }

    fn declared(&self, item: Item) -> Fingerprint {
        let may_declare = sieve::may_declare(&Clause::of(item));
        fingerprint(if may_declare { StepReader::steps_alone(item) } else { Vec::new() })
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
