//! The native language, for people who design a notation. docs/languages/native.md describes it.

pub mod declaration;
mod doubts;
mod items;
mod layout;
pub mod levels;
pub mod lexer;
pub mod names;
mod numbers;
pub mod parser;
pub mod patterns;
mod redeclare;
mod scope;
pub mod syntax;

use std::sync::Arc;

use crate::files::Importer;
use crate::syntax::{Cut, Facts, Fingerprint, Item, Language, Profile, Redeclare, Scope, State, fingerprint};
use crate::text::{Source, Span};

pub struct Native;

/// A designer may borrow those of any language.
pub const ORDER_SENSITIVE_WORDS: &[&str] = &["∸", "div", "mod", "quot", "rem"];

impl Language for Native {
    fn profile(&self) -> &Profile {
        static PROFILE: Profile = Profile {
            name: "mixfix",
            suffixes: &[".mixfix"],
            editor_ids: &["mixfix"],
            order_sensitive_words: ORDER_SENSITIVE_WORDS,
            owns_layout: true,
            ..Profile::DEFAULT
        };
        &PROFILE
    }

    fn first_item(&self, text: &str, _: State) -> Cut {
        Cut::new(items::length(text), State::default())
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        lexer::plain_tokens(&syntax::NATIVE, item.text)
    }

    fn facts(&self, item: Item) -> Option<Facts> {
        declaration::fields(item.text).map(Facts::for_everybody)
    }

    fn declared(&self, item: Item) -> Fingerprint {
        let texts =
            |fields: Vec<declaration::Field>| fingerprint(Vec::from_iter(fields.iter().map(|field| field.text)));
        declaration::fields(item.text).map(texts).unwrap_or_default()
    }

    fn redeclare(&self) -> Option<&dyn Redeclare> {
        Some(self)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(names::NativeScope::new(importer, source, items))
    }
}
