//! Standard ML. docs/languages/sml.md describes what is read.

mod basis;
mod bindings;
mod dialect;
mod events;
mod fixity;
mod habits;
mod items;
mod lexer;
mod parser;
mod project;
mod redeclare;
mod scope;
mod sight;
mod timeline;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Item, Language, Mode, Profile, Scope, fingerprint};
use crate::files::Importer;
use crate::text::{Source, Span};
use bindings::Bindings;
use events::{Change, events};
use lexer::{Dialect, lex};
use project::Project;

inventory::submit!(super::Listed(|| Arc::new(Sml)));

struct Sml;

const SUFFIXES: &[&str] = &[".sml", ".sig", ".fun", ".ML"];

static PROFILE: Profile = Profile {
    name: "Standard ML",
    suffixes: SUFFIXES,
    editor_ids: &["sml"],
    keys: &project::KEYS,
    owns_layout: false,
    package_marks: &["*.mlb", "*.cm", "sml.pkg"],
    unread_suffixes: &[".grm", ".lex"],
    generated_suffixes: &[".grm.sml", ".grm.sig", ".lex.sml"],
    ..Profile::DEFAULT
};

/// The mode of a file whose fixities depend on the modules that it names.
const OPEN_TO_LEAKS: Mode = 1;
const BACKQUOTE_IS_SYMBOL: Mode = 2;
const HOL: Mode = 4;

fn mode_of(dialect: Dialect) -> Mode {
    match dialect {
        Dialect::Quoting => 0,
        Dialect::Standard => BACKQUOTE_IS_SYMBOL,
        Dialect::Hol => HOL,
    }
}

fn dialect_in(mode: Mode) -> Dialect {
    match mode & !OPEN_TO_LEAKS {
        BACKQUOTE_IS_SYMBOL => Dialect::Standard,
        HOL => Dialect::Hol,
        _ => Dialect::Quoting,
    }
}

/// As far as they decide which fixities the file sees.
fn mentioned_modules<'t>(item: Item<'t>) -> BTreeSet<(&'t str, bool)> {
    project::mentions(if item.mode & OPEN_TO_LEAKS == 0 { "" } else { item.text }, dialect_in(item.mode)).collect()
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

    fn first_mode(&self, importer: &Importer, source: &Source) -> Mode {
        let project = Project::of(importer, source.path());
        let leaks = if project.is_open_to_leaks(source.path()) { OPEN_TO_LEAKS } else { 0 };
        leaks | mode_of(project.dialect_of(importer, source))
    }

    fn lexing_mode(&self, importer: &Importer, source: &Source) -> Mode {
        mode_of(dialect::dialect_of(importer, source))
    }

    fn item_length(&self, text: &str, mode: Mode) -> (usize, Mode) {
        (items::item_length(text, dialect_in(mode)), mode)
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        lexer::tokens(item.text, dialect_in(item.mode)).map(|token| token.span).collect()
    }

    fn declares(&self, item: Item) -> u64 {
        let (text, dialect) = (item.text, dialect_in(item.mode));
        let tokens = lex(text, dialect);
        let (events, bindings) = (events(text, &tokens), Bindings::of(text, &tokens));
        let named = mentioned_modules(item);
        // The text is what counts of a declaration or a `use`, up to the last of them.
        let declaring = events.iter().rev().find_map(|event| match event.change {
            Change::Open(_) | Change::In | Change::Close | Change::Semicolon | Change::RebindUse => None,
            Change::Use { span, .. } => Some(&text[..span.end as usize]),
            _ => Some(&text[..tokens[event.token].span.end as usize]),
        });
        let sways_dialect = dialect != Dialect::Hol && (text.contains('`') || dialect::has_hol_syntax(text));
        if events.is_empty() && named.is_empty() && bindings.is_empty() && !sways_dialect {
            return 0;
        }
        let changes: Vec<_> = events.iter().map(|event| &event.change).collect();
        fingerprint((changes, declaring, named, bindings, sways_dialect.then_some(text)))
    }

    fn declared(&self, item: Item) -> u64 {
        let events = events(item.text, &lex(item.text, dialect_in(item.mode)));
        let facts: Vec<_> = events.iter().map(|event| event.change.fingerprint(item.text)).collect();
        fingerprint((facts, mentioned_modules(item)))
    }

    fn habits(&self) -> Option<&dyn super::Habits> {
        Some(&habits::Written)
    }

    fn redeclare(&self) -> Option<&dyn super::Redeclare> {
        Some(self)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(scope::FileScope::new(importer, source, items, dialect_in(items.first().map_or(0, |item| item.mode))))
    }
}
