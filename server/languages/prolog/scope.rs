//! The operators of one file, at every place in it.

use typed_arena::Arena;

use super::operators::{Entry, STANDARD};
use super::{is_clause, parser, spacing};
use crate::engine::{Operator, Scheme, Table, Tree};
use crate::languages::history::History;
use crate::languages::{Item, Mode, Notice, Scope};

pub const TABLE: Table = Table::new(Scheme::Priority);

#[derive(Default)]
pub struct FileScope {
    /// The names whose operators differ from the standard ones.
    pub declared: History<Entry>,
    /// From this offset on there may be operators that we do not know.
    pub incomplete_from: Option<u32>,
    pub notices: Vec<Notice>,
}

/// The operators at one place.
#[derive(Clone, Copy)]
pub struct View<'a> {
    scope: Option<&'a FileScope>,
    at: u32,
}

impl FileScope {
    pub fn view(&self, at: u32) -> View<'_> {
        View { scope: Some(self), at }
    }
}

impl<'a> View<'a> {
    pub const STANDARD: Self = View { scope: None, at: 0 };

    pub fn entry(self, name: &str) -> Option<&'a Entry> {
        self.scope.and_then(|scope| scope.declared.get(name, self.at)).or_else(|| STANDARD.get(name))
    }

    pub fn is_operator(self, name: &str) -> bool {
        self.entry(name).is_some_and(|entry| entry.all().next().is_some())
    }

    pub fn is_incomplete(self) -> bool {
        self.scope.and_then(|scope| scope.incomplete_from).is_some_and(|from| from <= self.at)
    }
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, _arena: &'a Arena<Operator>) -> Tree<'a> {
        if is_clause(item.text, item.mode) {
            parser::parse(item.text, self.view(item.born))
        } else {
            Tree::new(TABLE, 0)
        }
    }

    fn doubt(&self) -> Option<&crate::doubt::Doubt> {
        None
    }

    fn notices(&self) -> &[Notice] {
        &self.notices
    }

    fn operators<'a>(&'a self, item: Item, _arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let unchanged = STANDARD.iter().filter(|(name, _)| self.declared.get(name, item.born).is_none());
        let mut entries: Vec<_> = unchanged.map(|(name, entry)| (*name, entry)).collect();
        entries.extend(self.declared.all(item.born));
        entries.sort_unstable_by_key(|(name, _)| *name);
        (TABLE, entries.into_iter().flat_map(|(_, entry)| entry.all()).collect())
    }

    fn joins(&self, before: &str, after: &str, _mode: Mode) -> bool {
        spacing::joins(self.view(u32::MAX), before, after)
    }
}
