//! Standard ML. docs/languages/sml.md describes what is read.

mod dialect;
mod habits;
mod items;
mod lexer;
mod names;
mod parser;
mod project;
mod redeclare;
mod scope;

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::files::Importer;
use crate::syntax::{
    Cut, Facts, Fingerprint, Habits, Item, Language, Profile, Reading, Redeclare, Scope, State, fingerprint,
};
use crate::text::{Source, Span};
use items::tokens_of;
use lexer::{Dialect, Token};
use names::bindings::{Bindings, Manner};
use names::events::{Change, Fixity, events};
use project::Project;

pub struct Sml;

const SUFFIXES: &[&str] = &[".sml", ".sig", ".fun", ".ML"];

static PROFILE: Profile = Profile {
    name: "Standard ML",
    suffixes: SUFFIXES,
    editor_ids: &["sml"],
    settings: Some(project::SETTINGS),
    order_sensitive_words: &["div", "mod", "quot", "rem"],
    package_marks: &["*.mlb", "*.cm", "sml.pkg"],
    unread_suffixes: &[".grm", ".lex"],
    generated_suffixes: &[".grm.sml", ".grm.sig", ".lex.sml"],
    frames: &[["val it = ", ""], ["type it = ", ""], ["", ""]],
    negative_sign: Some("~"),
    ..Profile::DEFAULT
};

/// The state of every item of a file.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Start {
    dialect: Dialect,
    /// The file's fixities depend on the modules that it names.
    is_open_to_leaks: bool,
}

fn dialect_in(state: State) -> Dialect {
    state.get::<Start>().dialect
}

/// A file as others read it. They share it with the check of that file, unless fixities leak into it.
fn reading_of(importer: &Importer, source: &Arc<Source>, dialect: Dialect) -> Arc<Reading> {
    Reading::shared(importer, &Sml, source, State::of(Start { dialect, is_open_to_leaks: false }))
}

/// The modules that an item names, as far as they decide which fixities the file sees.
fn mentioned_modules<'t>(item: Item<'t>, tokens: &[Token]) -> BTreeSet<(&'t str, bool)> {
    if !item.state.get::<Start>().is_open_to_leaks {
        return BTreeSet::new();
    }
    project::mentions(item.text, tokens).collect()
}

impl Language for Sml {
    fn profile(&self) -> &Profile {
        &PROFILE
    }

    fn disowns(&self, source: &Source) -> Option<&'static str> {
        let is_signature_file = crate::files::has_suffix(source.path(), ".sig");
        let is_armoured = ["-----BEGIN ", "untrusted comment:"].iter().any(|start| source.text().starts_with(start));
        (is_signature_file && is_armoured).then_some("it is a cryptographic signature")
    }

    fn first_state(&self, importer: &Importer, source: &Source) -> State {
        let project = Project::of(importer, source.path());
        let dialect = project.dialect_of(importer, source);
        State::of(Start { dialect, is_open_to_leaks: project.is_open_to_leaks(source.path()) })
    }

    fn lexing_state(&self, importer: &Importer, source: &Source) -> State {
        State::of(Start { dialect: dialect::dialect_of(importer, source), is_open_to_leaks: false })
    }

    fn first_item(&self, text: &str, state: State) -> Cut {
        items::first_item(text, state)
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        tokens_of(item).iter().map(|token| token.span).collect()
    }

    fn facts(&self, item: Item) -> Option<Facts> {
        let text = item.text;
        let dialect = dialect_in(item.state);
        let tokens = tokens_of(item);
        let events = events(text, &tokens);
        let bindings = Bindings::of(text, &tokens);
        let named = mentioned_modules(item, &tokens);
        // The text is what counts of a declaration or a `use`, up to the last of them.
        let declaring = events.iter().rev().find_map(|event| match event.change {
            Change::Open(_) | Change::In | Change::Close | Change::Semicolon | Change::RebindUse => None,
            Change::Use { span, .. } => Some(&text[..span.end as usize]),
            Change::Illegal { .. } | Change::Declare { fixity: Fixity::Foreign, .. } => Some(text),
            _ => Some(&text[..tokens[event.token].span.end as usize]),
        });
        let sways_dialect = dialect != Dialect::Hol && (text.contains('`') || dialect::has_hol_syntax(text));
        if events.is_empty() && named.is_empty() && !sways_dialect && bindings.has_only_plain_values() {
            let bound = bindings.values.iter().filter(|value| value.manner != Manner::AsInfix);
            return (!bindings.values.is_empty()).then(|| Facts::binding(bound.map(|value| &*value.name), &bindings));
        }
        let changes: Vec<_> = events.iter().map(|event| &event.change).collect();
        let swaying = if sways_dialect { Some(text) } else { None };
        Some(Facts::for_everybody((changes, declaring, named, bindings, swaying)))
    }

    fn declared(&self, item: Item) -> Fingerprint {
        let tokens = tokens_of(item);
        let events = events(item.text, &tokens);
        let facts: Vec<_> = events.iter().map(|event| event.change.fingerprint(item.text)).collect();
        fingerprint((facts, mentioned_modules(item, &tokens)))
    }

    fn habits(&self) -> Option<&dyn Habits> {
        Some(&habits::Written)
    }

    fn redeclare(&self) -> Option<&dyn Redeclare> {
        Some(self)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(scope::FileScope::new(
            importer,
            source,
            items,
            dialect_in(items.first().map(|item| item.state).unwrap_or_default()),
        ))
    }
}
