//! A module's operators, for the rest of the program.

use typed_arena::Arena;

use super::names::Globals;
use crate::engine::{Operator, Scheme, Table, Tree};
use crate::languages::{Item, Mode, Notice, Scope};

const TABLE: Table = Table::new(Scheme::Agreeing);

pub struct FileScope {
    pub globals: Globals,
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, _arena: &'a Arena<Operator>) -> Tree<'a> {
        Tree::new(TABLE, item.text.len())
    }

    fn notices(&self) -> &[Notice] {
        self.globals.notices()
    }

    fn operators<'a>(&'a self, _: Item, arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let named = |(name, fixity): (String, _)| &*arena.alloc(super::operators::infix(&name, Some(fixity)));
        (TABLE, self.globals.operators().into_iter().map(named).collect())
    }

    fn joins(&self, _before: &str, _after: &str, _mode: Mode) -> bool {
        true
    }
}
