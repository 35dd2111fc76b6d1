//! Agda 2.6.2 to 2.8, plain and literate. docs/agda.md describes what is read.

mod atoms;
mod clauses;
mod declarations;
mod entity;
mod environment;
mod expressions;
mod finder;
mod fixities;
mod layout;
mod lexer;
mod literate;
mod modules;
mod operators;
mod redeclare;
mod runs;
mod scope;
mod syntax;
mod walker;

use std::sync::Arc;

use layout::Laid;
use lexer::{Kind, Lexer};
use literate::Flavour;

use super::lexemes::Lexemes;
use super::{Item, Language, Mode, Profile, Scope, fingerprint};
use crate::files::Importer;
use crate::text::{Source, Span, line_start};

inventory::submit!(super::Listed(|| Arc::new(Agda)));

struct Agda;

static PROFILE: Profile = Profile {
    name: "Agda",
    suffixes: finder::SUFFIXES,
    editor_ids: &["agda"],
    keys: &finder::KEYS,
    owns_layout: false,
    keeps_columns: true,
    package_marks: &["*.agda-lib"],
    ..Profile::DEFAULT
};

/// A mode is a `Flavour`, and this bit for the first item of a literate file.
const IN_PROSE: Mode = 1 << 8;

fn lexer_of(text: &str, mode: Mode) -> Lexer<'_> {
    Lexer::new(text, Flavour::from_bits(mode as u8), mode & IN_PROSE != 0)
}

fn tokens_of(item: Item) -> Laid {
    layout::lay_out(item.text, lexer_of(item.text, item.mode))
}

impl Language for Agda {
    fn profile(&self) -> &Profile {
        &PROFILE
    }

    fn first_mode(&self, _: &Importer, source: &Source) -> Mode {
        match Flavour::of(source.path()) {
            Flavour::Plain => 0,
            flavour => flavour as Mode | IN_PROSE,
        }
    }

    fn item_length(&self, text: &str, mode: Mode) -> (usize, Mode) {
        let mut own_column = None;
        for token in lexer_of(text, mode).filter(|token| token.opens_line.is_some()) {
            let line = line_start(text, token.span.start as usize);
            let column = text[line..token.span.start as usize].chars().count();
            // A `...` clause sees the variables of the clause above it.
            let is_next = own_column.is_some_and(|own| column <= own) && token.kind != Kind::Ellipsis;
            if is_next && token.opens_line == Some(line) {
                return (line, mode & !IN_PROSE);
            }
            own_column.get_or_insert(column);
        }
        (text.len(), mode & !IN_PROSE)
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        lexer_of(item.text, item.mode).map(|token| token.span).collect()
    }

    fn declares(&self, item: Item) -> u64 {
        let tokens = tokens_of(item).tokens;
        let Some(first) = tokens.first() else { return 0 };
        let is_plain =
            matches!(first.kind, Kind::Name | Kind::Paren | Kind::Ellipsis) && &item.text[first.span] != "interleaved";
        if !is_plain || tokens.cut(Kind::Module).is_some() {
            return fingerprint(item.text);
        }
        // Typing in a clause or a type changes no scope, unless it is an import.
        let named = |declaration| match declarations::signature_of(declaration) {
            Some((names, _)) => (true, names),
            None => {
                (false, Some(declaration.until(&[Kind::Equals]).0).filter(|left| left.len() == 1).unwrap_or_default())
            }
        };
        let first = tokens.separated(Kind::Semicolon).map(named).next().unwrap_or_default();
        if tokens.separated(Kind::Semicolon).skip(1).any(|rest| rest[0].kind != Kind::Ellipsis) {
            return fingerprint(item.text);
        }
        let names = first.1.iter().map(|token| &item.text[token.span]).chain(scope::imported(item.text, &tokens));
        fingerprint((first.0, names.collect::<Vec<_>>()))
    }

    fn redeclare(&self) -> Option<&dyn super::Redeclare> {
        Some(self)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(scope::FileScope::new(importer, source, items).0)
    }
}
