//! A module's operators, for the rest of the program.

use typed_arena::Arena;

use super::extensions::Extensions;
use super::names::Globals;
use super::parser::{self, TABLE};
use super::spacing;
use crate::doubt::Doubt;
use crate::engine::{Operator, Table, Tree};
use crate::languages::{Item, Mode, Notice, Scope};

pub struct FileScope {
    pub globals: Globals,
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> Tree<'a> {
        parser::parse(item, &self.globals, arena)
    }

    fn doubt(&self) -> Option<&Doubt> {
        self.globals.doubt()
    }

    fn notices(&self) -> &[Notice] {
        self.globals.notices()
    }

    fn operators<'a>(&'a self, _: Item, arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let named = |(name, fixity): (String, _)| &*arena.alloc(super::operators::infix(&name, Some(fixity)));
        (TABLE, self.globals.operators().into_iter().map(named).collect())
    }

    fn joins(&self, before: &str, after: &str, mode: Mode) -> bool {
        spacing::joins(before, after, Extensions::of(mode))
    }

    fn needs_room(&self, before: &str, after: &str, mode: Mode) -> bool {
        spacing::needs_room(before, after, Extensions::of(mode))
    }
}
