//! Agda 2.6.2 to 2.8, plain and literate. docs/languages/agda.md describes what is read.

mod atoms;
mod bare_patterns;
mod clauses;
mod declarations;
mod disputes;
mod doubts;
mod entity;
mod environment;
mod expressions;
mod finder;
mod fixities;
mod habits;
mod layout;
mod lexer;
mod literate;
mod modules;
mod notations;
mod operators;
mod patterns;
mod readings;
mod redeclare;
mod runs;
mod scope;
mod syntax;
mod unread;
mod walker;
mod withs;

use std::sync::Arc;

use layout::{Laid, Tokens};
use lexer::{Kind, Lexer};
use literate::Flavour;

use super::lexemes::Lexemes;
use super::{Item, Language, Mode, Profile, Scope, fingerprint, split};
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

    fn disowns(&self, source: &Source) -> Option<&'static str> {
        let first = lexer_of(&source.text()[source.content_start()..], 0).next()?;
        if Flavour::of(source.path()) != Flavour::Plain || !matches!(first.kind, Kind::Name | Kind::Literal) {
            return None;
        }
        let items: Vec<_> = split(self, source, 0).into_iter().map(|item| tokens_of(item).tokens).collect();
        let starts_with_declaration = items[0].find_piece(|token| matches!(token.kind, Kind::Colon | Kind::Equals));
        let is_agda = |tokens: &Tokens| match tokens.first_kind() {
            Some(Kind::Module | Kind::Data | Kind::Record) => tokens.last().is_some_and(|last| last.kind == Kind::End),
            Some(Kind::Open) => tokens[1..].first_kind() == Some(Kind::Import),
            _ => false,
        };
        let is_prose = items.len() > 1 && starts_with_declaration.is_none() && !items.iter().any(|item| is_agda(item));
        is_prose.then_some("it starts with no declaration and has no module, so it is not Agda")
    }

    fn first_mode(&self, _: &Importer, source: &Source) -> Mode {
        match Flavour::of(source.path()) {
            Flavour::Plain => 0,
            flavour => flavour as Mode | IN_PROSE,
        }
    }

    fn item_length(&self, text: &str, mode: Mode) -> (usize, Mode) {
        let mut own_column = None;
        // A pragma stays with the item above, since it may stand between a clause and its `...`.
        for token in lexer_of(text, mode).filter(|token| token.opens_line.is_some() && token.kind != Kind::Pragma) {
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
        if tokens.separated(Kind::Semicolon).skip(1).any(|rest| !matches!(rest[0].kind, Kind::Ellipsis | Kind::Pragma))
        {
            return fingerprint(item.text);
        }
        names_declared(item.text, &tokens)
    }

    fn declared(&self, item: Item) -> u64 {
        names_declared(item.text, &tokens_of(item).tokens)
    }

    fn habits(&self) -> Option<&dyn super::Habits> {
        Some(&habits::Written)
    }

    fn redeclare(&self) -> Option<&dyn super::Redeclare> {
        Some(self)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(scope::FileScope::new(importer, source, items).0)
    }
}

/// A fingerprint of the names that an item's outermost signatures, clauses and `with`s declare, and of its imports.
fn names_declared(text: &str, tokens: &Tokens) -> u64 {
    let of_declaration = |declaration: &Tokens| {
        let (left, signature) = (declaration.until(&[Kind::Equals]).0, declarations::signature_of(declaration));
        let names = signature.map(|(names, _)| names).or_else(|| clauses::lone_name(left)).unwrap_or_default();
        let names = names.iter().filter(|token| token.kind == Kind::Name).map(|token| &text[token.span]);
        (signature.is_some(), names.chain(withs::bound_operators(text, left)).collect::<Vec<_>>())
    };
    let declared: Vec<_> = tokens.separated(Kind::Semicolon).map(of_declaration).collect();
    let named: Vec<_> = declared.into_iter().filter(|(_, names)| !names.is_empty()).collect();
    fingerprint((named, scope::imported(text, tokens).collect::<Vec<_>>()))
}
