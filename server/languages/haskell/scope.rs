//! A module's operators, for the rest of the program.

use std::sync::Arc;

use typed_arena::Arena;

use super::inner_blocks::InnerBlocks;
use super::mode::Mode;
use super::names::Globals;
use super::parser::{self, TABLE};
use super::spacing;
use crate::doubt::Doubt;
use crate::engine::{Operator, Table, Tree};
use crate::files::Importer;
use crate::syntax::{Item, Notice, Scope, State};
use crate::text::Source;

pub struct FileScope {
    globals: Globals,
    blocks: InnerBlocks,
    notices: Vec<Notice>,
}

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> FileScope {
        let globals = Globals::new(importer, source, items);
        let blocks = InnerBlocks::new(source, items);
        let mut notices = [globals.notices(), &blocks.notices(&globals)].concat();
        notices.sort_by_key(|notice| notice.span);
        FileScope { globals, blocks, notices }
    }
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> Tree<'a> {
        parser::parse(item, &self.globals, &self.blocks.around(item, &self.globals), arena)
    }

    fn doubt(&self) -> Option<&Doubt> {
        self.globals.doubt()
    }

    fn notices(&self) -> &[Notice] {
        &self.notices
    }

    fn operators<'a>(&'a self, _: Item, arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let named = |(name, fixity): (String, _)| &*arena.alloc(super::operators::infix(&name, Ok(fixity)));
        (TABLE, self.globals.operators().into_iter().map(named).collect())
    }

    fn joins(&self, before: &str, after: &str, state: State) -> bool {
        spacing::joins(before, after, Mode::of(state).extensions)
    }

    fn needs_room(&self, before: &str, after: &str, state: State) -> bool {
        spacing::needs_room(before, after, Mode::of(state).extensions)
    }
}
