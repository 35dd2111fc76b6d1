//! A language that a description gives: how its text lexes, where expressions stop, and which statements declare.
//!
//! Only *runs* are read: operands of known shapes, with known operators between them. All other text is not ours, and
//! gets no error and no edit. docs/using/describing.md has the keys, and the rules that keep an edit safe.

mod declarations;
mod description;
mod examples;
mod expression;
mod habits;
mod lexer;
mod lexicon;
mod modules;
mod names;
mod parser;
mod pattern;
mod place;
mod reading;
mod redeclare;
mod regions;
mod runs;
mod scope;
mod sources;
mod stretches;
mod table;
mod tokens;
mod words;

use std::sync::Arc;

pub use self::description::{Description, Home};
pub use self::examples::wrong_example;
use self::reading::Reader;
use self::regions::Regions;
use self::scope::FileScope;
use super::keys::{LanguageTable, Wrong, each_of};
use super::profile;
use crate::files::Importer;
use crate::syntax::{
    Cut, DefinedBy, Facts, Fingerprint, Habits, Item, Language, Profile, Redeclare, Scope, State, fingerprint,
};
use crate::text::{Source, Span};

pub struct Described {
    profile: Profile,
    reader: Reader,
}

impl Described {
    /// The language of its own files, and then that of the files of each region.
    pub fn all(description: &Arc<Description>, keys: &LanguageTable) -> Result<Vec<Described>, Wrong> {
        let regions = each_of("regions", &keys.regions, Regions::new)?;
        let kinds = std::iter::once(None).chain(regions.into_iter().map(Some));
        Ok(kinds.map(|regions| Described::new(Reader { description: description.clone(), regions })).collect())
    }

    fn new(reader: Reader) -> Described {
        let Description { name, lexicon, .. } = &*reader.description;
        Described { profile: profile::of(name, lexicon.first_line_comment(), DefinedBy::Description), reader }
    }
}

impl Language for Described {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn first_state(&self, importer: &Importer, _: &Source) -> State {
        self.reader.first_state(importer)
    }

    fn first_item(&self, text: &str, state: State) -> Cut {
        self.reader.first_item(text, state)
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        self.reader.lexed(item).tokens.iter().map(|token| token.span).filter(|span| !span.is_empty()).collect()
    }

    fn facts(&self, item: Item) -> Option<Facts> {
        let statements = self.reader.statements(item);
        let with_places: Vec<_> = statements.iter().map(|each| (&each.declared, each.span, &each.names)).collect();
        (!statements.is_empty()).then(|| Facts::for_everybody(with_places))
    }

    fn declared(&self, item: Item) -> Fingerprint {
        fingerprint(Vec::from_iter(self.reader.statements(item).into_iter().map(|statement| statement.declared)))
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        let table = self.reader.description.table.get(importer);
        Arc::new(FileScope::new(&self.reader, table, Some(importer), source, items))
    }

    fn habits(&self) -> Option<&dyn Habits> {
        Some(self.reader.description.familiar.as_ref()?)
    }

    fn redeclare(&self) -> Option<&dyn Redeclare> {
        if self.reader.description.declarations.is_empty() { None } else { Some(self) }
    }
}
