//! The operators of one file, at every place in it.

use std::ops::Range;
use std::sync::Arc;

use typed_arena::Arena;

use super::names::{FileScope, Gap, TABLE};
use super::project::loader::{Loader, steps_of_document};
use super::project::neighbours::Neighbours;
use super::project::steps::{Action, Choosing, Step};
use super::project::tables::{Tables, USER};
use super::{is_clause, parser, spacing};
use crate::engine::{Operator, Table, Tree};
use crate::files::Importer;
use crate::syntax::{Item, Notice, Scope, State};
use crate::text::Source;

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> FileScope {
        let steps = steps_of_document(importer, source, items);
        let neighbours = Neighbours::of(importer, source.path());
        let mut loader = Loader::new(importer, &neighbours.files, source.path(), steps.clone());
        let mut scope = FileScope {
            other_programs: Some(Box::new(neighbours.clone().doubts_for(source.path().into()))),
            conditional: conditional_ranges(&steps),
            uses_modules: steps.iter().any(|step| match &step.action {
                Action::Load(load) => load.written.starts_with("library("),
                action => matches!(action, Action::EnterModule(_)),
            }),
            ..FileScope::of_system(loader.tables.system.clone())
        };
        neighbours.prepare(source.path(), &mut loader.tables);
        let mut module = Arc::from(USER);
        scope.follow(&mut loader.tables, &module, 0);
        while let Some(anchor) = loader.advance() {
            if module != *loader.module() {
                loader.tables.mark_as_changed(&module, loader.module().clone());
                module = loader.module().clone();
            }
            scope.follow(&mut loader.tables, &module, anchor + 1);
        }
        scope.lost_tokens = items.iter().find_map(|item| {
            let flag = scope.view(item.anchor).unusual_flags().find(|flag| flag.may_move_end_of(item.text))?;
            Some((item.anchor, flag))
        });
        scope.own_words = loader.own_words;
        scope.notices = loader.notices;
        scope.notices.sort_by_key(|notice| notice.span);
        scope
    }

    /// Takes in what has changed for a module, from an offset on.
    fn follow(&mut self, tables: &mut Tables, module: &str, from: u32) {
        for name in tables.take_changed_names(module) {
            self.declared.set(&name, from, tables.entry(module, &name));
        }
        for gap in tables.take_new_gaps(module) {
            match gap {
                Gap::Import(written) if self.unread.iter().any(|(_, known)| *known == written) => {}
                Gap::Import(written) => self.unread.push((from, written)),
                _ if self.gaps.iter().any(|(_, known)| *known == gap) => {}
                _ => self.gaps.push((from, gap)),
            }
        }
    }
}

fn conditional_ranges(steps: &[Step]) -> Vec<Range<u32>> {
    let (mut open, mut ranges) = (Vec::new(), Vec::new());
    for step in steps {
        match step.action {
            Action::If(choosing) => open.push((choosing, step.anchor + 1)),
            Action::EndIf => {
                let outermost = open.pop().filter(|_| open.is_empty());
                if let Some((Choosing::ConditionalCompilation, start)) = outermost {
                    ranges.push(start..step.anchor + 1);
                }
            }
            _ => {}
        }
    }
    ranges
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, _arena: &'a Arena<Operator>) -> Tree<'a> {
        if is_clause(item.text, item.state) {
            parser::parse(item.text, self.view(item.anchor))
        } else {
            Tree::new(TABLE, 0)
        }
    }

    fn notices(&self) -> &[Notice] {
        &self.notices
    }

    fn operators<'a>(&'a self, item: Item, _arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let unchanged = self.system.entries.iter().filter(|(name, _)| self.declared.get(name, item.anchor).is_none());
        let mut entries: Vec<_> = unchanged.map(|(name, entry)| (&**name, entry)).collect();
        entries.extend(self.declared.all(item.anchor));
        entries.sort_unstable_by_key(|(name, _)| *name);
        (TABLE, entries.into_iter().flat_map(|(_, entry)| entry.all()).collect())
    }

    fn joins(&self, before: &str, after: &str, _state: State) -> bool {
        spacing::joins(self.view(u32::MAX), before, after)
    }
}
