//! A project's own language: native expressions, with the syntax and operators that mixfix.toml names.

mod definition;
mod items;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use typed_arena::Arena;

pub use self::definition::SETTINGS;
use self::definition::{Definition, Tables};
use super::names::NativeScope;
use super::{lexer, parser};
use crate::engine::{Operator, Table, Tree};
use crate::files::{Importer, Settings};
use crate::syntax::{Cut, DefinedBy, Facts, Fingerprint, Item, Language, Notice, Profile, Scope, State};
use crate::text::{Source, Span};

pub struct OwnLanguage {
    profile: Profile,
    definition: Arc<Definition>,
}

impl OwnLanguage {
    /// In the order of the file.
    pub fn all(importer: &Importer, settings: &Settings) -> Vec<Arc<OwnLanguage>> {
        let definitions = settings
            .section::<Tables>()
            .into_iter()
            .flat_map(|tables| &tables.0)
            .filter_map(|table| Definition::read(table, settings, importer));
        definitions.map(OwnLanguage::new).map(Arc::new).collect()
    }

    fn new(definition: Definition) -> OwnLanguage {
        let name = intern(&definition.name);
        let profile = Profile {
            name,
            defined_by: DefinedBy::Project,
            has_described_layout: true,
            takes_fixities_of: &["mixfix"],
            order_sensitive_words: super::ORDER_SENSITIVE_WORDS,
            ..Profile::DEFAULT
        };
        OwnLanguage { profile, definition: Arc::new(definition) }
    }

    /// The file that declares its operators.
    pub fn table(&self) -> &Path {
        &self.definition.operators
    }

    pub fn globs(&self) -> impl Iterator<Item = &str> {
        self.definition.globs.iter().map(globset::Glob::glob)
    }

    /// `folder` holds mixfix.toml. However wide a glob is, the files that define the language are not in it.
    pub fn claims(&self, folder: &Path, path: &Path) -> bool {
        path.strip_prefix(folder).is_ok_and(|relative| self.definition.files.is_match(relative))
            && path != self.definition.operators
            && !path.ends_with("mixfix.toml")
    }
}

/// A profile's name lasts for ever, and the settings are read again on each change.
fn intern(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let name = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
    names.insert(name);
    name
}

impl Language for OwnLanguage {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn first_item(&self, text: &str, _: State) -> Cut {
        Cut::new(items::length(text, &self.definition.syntax), State::default())
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        lexer::plain_tokens(&self.definition.syntax, item.text)
    }

    fn facts(&self, _: Item) -> Option<Facts> {
        None
    }

    /// Its operators are all declared in its table.
    fn declared(&self, _: Item) -> Fingerprint {
        Fingerprint::default()
    }

    fn scope(&self, importer: &Importer, _: &Arc<Source>, _: &[Item]) -> Arc<dyn Scope> {
        let definition = self.definition.clone();
        let table = NativeScope::of_table(importer, &definition.operators, definition.nonterminal.as_deref());
        Arc::new(OwnScope { table, definition })
    }
}

struct OwnScope {
    table: NativeScope,
    definition: Arc<Definition>,
}

impl Scope for OwnScope {
    fn parse<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> Tree<'a> {
        let view = self.table.at(item.anchor);
        let mut tree = Tree::new(view.table(), item.text.len());
        tree.root = parser::parse(&self.definition.syntax, item.text, view, &mut tree);
        tree
    }

    fn notices(&self) -> &[Notice] {
        self.table.notices()
    }

    fn operators<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        self.table.operators(item, arena)
    }

    fn tokens(&self, item: Item) -> Option<Vec<Span>> {
        Some(
            lexer::lex(&self.definition.syntax, item.text, self.table.at(item.anchor).words())
                .map(|(_, span)| span)
                .collect(),
        )
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        lexer::joins(&self.definition.syntax, before, after, self.table.at(u32::MAX).words())
    }
}
