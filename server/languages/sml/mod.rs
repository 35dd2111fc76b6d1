//! Standard ML. docs/sml.md describes what is read.

mod events;
mod fixity;
mod items;
mod lexer;
mod parser;
mod project;
mod redeclare;
mod scope;
mod timeline;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Item, Language, Mode, Profile, Scope, fingerprint};
use crate::files::Importer;
use crate::text::{Source, Span};

inventory::submit!(super::Listed(|| Arc::new(Sml)));

struct Sml;

const SUFFIXES: &[&str] = &[".sml", ".sig", ".fun", ".ML"];

static PROFILE: Profile = Profile {
    name: "Standard ML",
    suffixes: SUFFIXES,
    editor_ids: &["sml"],
    keys: &project::KEYS,
    owns_layout: false,
    keeps_columns: false,
    package_marks: &["*.mlb", "*.cm", "sml.pkg"],
    unread_suffixes: &[".grm", ".lex"],
    generated_suffixes: &[".grm.sml", ".grm.sig", ".lex.sml"],
    ..Profile::DEFAULT
};

/// The mode of a file whose fixities depend on the modules that it names.
const OPEN_TO_LEAKS: Mode = 1;

impl Language for Sml {
    fn profile(&self) -> &Profile {
        &PROFILE
    }

    fn disowns(&self, source: &Source) -> Option<&'static str> {
        let is_signature_file = crate::files::has_suffix(source.path(), ".sig");
        let is_armoured = ["-----BEGIN ", "untrusted comment:"].iter().any(|start| source.text().starts_with(start));
        (is_signature_file && is_armoured).then_some("it is a cryptographic signature")
    }

    fn first_mode(&self, importer: &Importer, source: &Source) -> Mode {
        if project::Project::of(importer, source.path()).is_open_to_leaks(source.path()) { OPEN_TO_LEAKS } else { 0 }
    }

    fn lexing_mode(&self, _: &Importer, _: &Source) -> Mode {
        0
    }

    fn item_length(&self, text: &str, mode: Mode) -> (usize, Mode) {
        (items::item_length(text), mode)
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        lexer::tokens(item.text).map(|token| token.span).collect()
    }

    fn declares(&self, item: Item) -> u64 {
        let tokens = lexer::lex(item.text);
        let events = events::events(item.text, &tokens);
        let named: BTreeSet<_> = project::mentions(if item.mode == OPEN_TO_LEAKS { item.text } else { "" }).collect();
        let is_nesting = |event: &events::Event| {
            matches!(
                event.change,
                events::Change::Open(_) | events::Change::In | events::Change::Close | events::Change::Semicolon
            )
        };
        let module =
            tokens.iter().take(2).filter(|_| tokens[0].kind == lexer::Kind::Module).map(|token| &item.text[token.span]);
        let changes: Vec<_> = events.iter().map(|event| &event.change).collect();
        // The text is what counts of a declaration or a `use`, up to the last of them.
        let last = events.iter().rfind(|event| !is_nesting(event));
        let text = last.map(|last| match last.change {
            events::Change::Use { span, .. } => &item.text[..span.end as usize],
            _ => &item.text[..tokens[last.token].span.end as usize],
        });
        let module: Vec<_> = module.collect();
        if changes.is_empty() && named.is_empty() && module.is_empty() {
            0
        } else {
            fingerprint((changes, text, named, module))
        }
    }

    fn redeclare(&self) -> Option<&dyn super::Redeclare> {
        Some(self)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(scope::FileScope::new(importer, source, items))
    }
}
