//! The operators of one file, at every place in it.

use std::sync::Arc;

use typed_arena::Arena;

use super::clause::Clause;
use super::flags::SyntaxFlag;
use super::names::{FileScope, TABLE};
use super::project::directives::StepReader;
use super::project::file_steps::FileSteps;
use super::project::loader::Loader;
use super::project::neighbours::Neighbours;
use super::project::steps::{Action, Choosing, Step};
use super::project::tables::{Tables, USER};
use super::project::{aliases, sieve};
use super::{parser, spacing, unfinished};
use crate::doubt::Doubt;
use crate::engine::{Operator, Table, Tree};
use crate::files::Importer;
use crate::syntax::{History, Item, Notice, Scope, State};
use crate::text::{Extent, Source, Timeline};

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> FileScope {
        let own = FileSteps::of_document(importer, source, items);
        let steps = own.steps.clone();
        let neighbours = Neighbours::of(importer, source.path());
        let mut loader = Loader::new(importer, &neighbours.files, source.path(), steps.clone());
        let mut scope = FileScope {
            other_programs: Box::new(neighbours.clone().doubts_for(source.path().into())),
            conditional: conditional_parts(&steps),
            uses_modules: steps.iter().any(|step| match &step.action {
                Action::Load(load) => load.written.starts_with("library("),
                action => matches!(action, Action::EnterModule(_)),
            }),
            workspace_doubt: importer.doubt_about_workspace(source.path()),
            system: loader.tables.system.clone(),
            declared: History::default(),
            unknowns: Timeline::default(),
            lost_tokens: Timeline::default(),
            steps: own,
            own_words: Default::default(),
            notices: Vec::new(),
        };
        neighbours.prepare(importer, source.path(), &mut loader.tables);
        let mut module = Arc::from(USER);
        scope.follow(&mut loader.tables, &module, 0);
        while let Some(anchor) = loader.advance() {
            if module != *loader.module() {
                loader.tables.mark_as_changed(&module, loader.module().clone());
                module = loader.module().clone();
            }
            scope.follow(&mut loader.tables, &module, anchor + 1);
        }
        scope.note_lost_tokens(items);
        scope.own_words = loader.own_words;
        scope.notices = loader.notices;
        scope.notices.sort_by_key(|notice| notice.span);
        scope
    }

    fn note_lost_tokens(&mut self, items: &[Item]) {
        if self.view(u32::MAX).unusual_flags().next().is_none() {
            return;
        }
        for item in items {
            let flag = self.view(item.anchor).unusual_flags().find(|flag| flag.may_move_end_of(item.text));
            if let Some(flag) = flag {
                return self.lost_tokens.add(Extent::from(item.anchor), flag);
            }
        }
    }

    /// Takes in what has changed for a module, from an offset on.
    fn follow(&mut self, tables: &mut Tables, module: &str, from: u32) {
        for name in tables.take_changed_names(module) {
            self.declared.set(&name, from, tables.entry(module, &name));
        }
        for unknown in tables.take_new_unknowns(module) {
            if !self.unknowns.all_at(from).any(|known| *known == unknown) {
                self.unknowns.add(Extent::from(from), unknown);
            }
        }
    }
}

fn conditional_parts(steps: &[Step]) -> Timeline<()> {
    let mut open = Vec::new();
    let mut parts = Timeline::default();
    for step in steps {
        match step.action {
            Action::If(choosing) => open.push((choosing, step.anchor + 1)),
            Action::EndIf => {
                if let Some((Choosing::ConditionalCompilation, from)) = open.pop()
                    && open.is_empty()
                {
                    parts.add(Extent { from, until: Some(step.anchor + 1) }, ());
                }
            }
            _ => {}
        }
    }
    parts
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, _arena: &'a Arena<Operator>) -> Tree<'a> {
        let clause = Clause::of(item);
        let view = self.view(item.anchor);
        let mut tree = parser::parse_clause(&clause, view);
        unfinished::keep_errors_in_first_clause(&mut tree, &clause, view);
        tree
    }

    fn rests_on(&self, item: Item) -> bool {
        let clause = Clause::of(item);
        let has_steps = || {
            clause.is_directive() || item.text.contains(aliases::PREDICATE) || !StepReader::steps_alone(item).is_empty()
        };
        self.steps.followed.include(&clause)
            || sieve::may_declare(&clause) && has_steps()
            || SyntaxFlag::ALL.iter().any(|flag| flag.may_move_end_of(item.text))
    }

    fn doubt(&self) -> Option<&Doubt> {
        self.workspace_doubt.as_ref()
    }

    fn doubt_about_meetings(&self, anchor: u32, word: &str) -> Option<Doubt> {
        // No declaration can change the comma.
        if word == "," { None } else { self.view(anchor).doubt_from_imports(word) }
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
