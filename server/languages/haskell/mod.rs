//! Haskell, plain and literate, as GHC reads it. docs/haskell.md describes what is read.

mod blanks;
mod exports;
mod extensions;
mod items;
mod lexer;
mod mode;
mod names;
mod operators;
mod parser;
mod project;
mod redeclare;
mod scope;
mod spacing;
mod token;

use std::sync::Arc;

use super::{Item, Language, Mode, Profile, Scope};
use crate::files::Importer;
use crate::text::{Source, Span};

inventory::submit!(super::Listed(|| Arc::new(Haskell)));

struct Haskell;

static PROFILE: Profile = Profile {
    name: "Haskell",
    suffixes: &[".hs", ".lhs"],
    editor_ids: &["haskell"],
    keys: &project::KEYS,
    owns_layout: false,
    keeps_columns: false,
};

impl Language for Haskell {
    fn profile(&self) -> &Profile {
        &PROFILE
    }

    fn first_mode(&self, importer: &Importer, source: &Source) -> Mode {
        mode::first_mode(importer, source)
    }

    fn item_length(&self, text: &str, mode: Mode) -> (usize, Mode) {
        items::item_length(text, mode)
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        lexer::Lexer::new(item.text, item.mode).map(|token| token.span).collect()
    }

    fn ends_lines_at_cr(&self) -> bool {
        false
    }

    fn declares(&self, item: Item) -> u64 {
        names::declares(item)
    }

    fn redeclare(&self) -> Option<&dyn super::Redeclare> {
        Some(self)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(scope::FileScope { globals: names::Globals::new(importer, source, items) })
    }
}
