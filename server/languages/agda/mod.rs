//! Agda 2.6.2 to 2.8, plain and literate. docs/languages/agda.md describes what is read.

mod exports;
mod habits;
mod items;
mod lexer;
mod names;
mod outline;
mod parser;
mod project;
mod redeclare;
mod scope;

use std::sync::Arc;

use items::{Start, lexer_of};
use lexer::AgdaKind;
use lexer::layout::Tokens;
use lexer::literate::Flavour;

use crate::files::Importer;
use crate::syntax::pieces::Pieces;
use crate::syntax::{Cut, Facts, Fingerprint, Habits, Item, Language, Profile, Redeclare, Scope, State, split};
use crate::text::{Source, Span};

pub struct Agda;

static PROFILE: Profile = Profile {
    name: "Agda",
    suffixes: project::SUFFIXES,
    editor_ids: &["agda"],
    settings: Some(project::SETTINGS),
    order_sensitive_words: &["∸", "div", "mod"],
    renames_imports: true,
    package_marks: &["*.agda-lib"],
    frames: &[["it = ", ""]],
    binding_frame: Some(["it = λ ", " → record { it = ", " }"]),
    hole_marks: Some(["{!", "!}"]),
    ..Profile::DEFAULT
};

impl Language for Agda {
    fn profile(&self) -> &Profile {
        &PROFILE
    }

    fn disowns(&self, source: &Source) -> Option<&'static str> {
        let first = lexer_of(&source.text()[source.content_start()..], State::default()).next()?;
        if Flavour::of(source.path()) != Flavour::Plain || !matches!(first.kind, AgdaKind::Name | AgdaKind::Literal) {
            return None;
        }
        let items: Vec<_> =
            items::outermost(&split(self, source, State::default())).into_iter().map(|each| each.tokens).collect();
        let starts_with_declaration =
            items[0].find_piece(|token| matches!(token.kind, AgdaKind::Colon | AgdaKind::Equals));
        let is_agda = |tokens: &Tokens| match tokens.first_kind() {
            Some(AgdaKind::Module | AgdaKind::Data | AgdaKind::Record) => {
                tokens.last().is_some_and(|last| last.kind == AgdaKind::End)
            }
            Some(AgdaKind::Open) => tokens[1..].begins_with(AgdaKind::Import),
            _ => false,
        };
        let is_prose = items.len() > 1 && starts_with_declaration.is_none() && !items.iter().any(|item| is_agda(item));
        is_prose.then_some("it starts with no declaration and has no module, so it is not Agda")
    }

    fn first_state(&self, _: &Importer, source: &Source) -> State {
        let flavour = Flavour::of(source.path());
        State::of(Start { flavour, is_in_prose: flavour != Flavour::Plain, ..Start::default() })
    }

    fn first_item(&self, text: &str, state: State) -> Cut {
        items::first_item(text, state)
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        lexer_of(item.text, item.state).map(|token| token.span).collect()
    }

    fn facts(&self, item: Item) -> Option<Facts> {
        items::facts(item)
    }

    fn declared(&self, item: Item) -> Fingerprint {
        items::declared(item)
    }

    fn habits(&self) -> Option<&dyn Habits> {
        Some(&habits::Written)
    }

    fn redeclare(&self) -> Option<&dyn Redeclare> {
        Some(self)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(scope::FileScope::new(importer, source, items))
    }
}
