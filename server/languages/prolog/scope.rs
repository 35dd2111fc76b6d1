//! The operators of one file, at every place in it.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use super::loader::{Loader, steps_of_document};
use super::neighbours::{Neighbours, OtherPrograms};
use super::operators::{Entry, STANDARD};
use super::steps::{Action, Choosing, Step};
use super::tables::{Gap, Tables, USER};
use super::{dialects, is_clause, parser, spacing};
use crate::doubt::Doubt;
use crate::engine::{Operator, Scheme, Table, Tree};
use crate::files::Importer;
use crate::syntax::History;
use crate::syntax::{Item, Notice, Scope, State};
use crate::text::Source;

pub const TABLE: Table = Table::new(Scheme::Priority);

#[derive(Default)]
pub struct FileScope {
    /// The names whose operators differ from the standard ones.
    declared: History<Entry>,
    /// The imports that were not found, in order, each with the offset from which it counts.
    unread: Vec<(u32, Arc<str>)>,
    /// The first of each other kind of gap, likewise.
    gaps: Vec<(u32, Gap)>,
    other_programs: OtherPrograms,
    /// What lies between `:- if` and `:- endif`, in order.
    conditional: Vec<Range<u32>>,
    uses_modules: bool,
    /// Operators of other systems that this program declares itself, if not where the file can see them.
    own_words: FxHashSet<Box<str>>,
    notices: Vec<Notice>,
}

/// The operators at one place.
#[derive(Clone, Copy)]
pub struct View<'a> {
    scope: Option<&'a FileScope>,
    at: u32,
}

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> FileScope {
        let steps = steps_of_document(importer, source, items);
        let neighbours = Neighbours::of(importer, source.path());
        let mut scope = FileScope {
            other_programs: neighbours.programs_without(source.path()),
            conditional: conditional_ranges(&steps),
            uses_modules: steps.iter().any(|step| match &step.action {
                Action::Load(load) => load.written.starts_with("library("),
                action => matches!(action, Action::EnterModule(_)),
            }),
            ..FileScope::default()
        };
        let mut loader = Loader::new(importer, &neighbours.files, source.path(), steps);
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

    pub fn view(&self, at: u32) -> View<'_> {
        View { scope: Some(self), at }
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

impl<'a> View<'a> {
    pub const STANDARD: Self = View { scope: None, at: 0 };

    pub fn entry(self, name: &str) -> Option<&'a Entry> {
        self.scope.and_then(|scope| scope.declared.get(name, self.at)).or_else(|| STANDARD.get(name))
    }

    pub fn is_operator(self, name: &str) -> bool {
        self.entry(name).is_some_and(|entry| entry.all().next().is_some())
    }

    /// Why a name may have other operators than those of its entry.
    pub fn suspicion(self, name: &str) -> Option<Doubt> {
        let scope = self.scope?;
        let disputed = self.entry(name).and_then(|entry| entry.doubt.clone());
        disputed.or_else(|| self.doubt_from_imports(name)).or_else(|| scope.other_programs.doubt_about(name))
    }

    /// An import that was not read may declare any name, also one that is an operator already.
    pub fn doubt_from_imports(self, name: &str) -> Option<Doubt> {
        let imports = self.scope?.unread.iter().take_while(|(from, _)| *from <= self.at);
        let imports: Vec<_> = imports.map(|(_, written)| written.clone()).collect();
        if imports.is_empty() {
            self.gaps().any(|gap| *gap == Gap::ComputedImport).then(|| Doubt::Unresolved { word: name.into() })
        } else {
            Some(Doubt::UnreadImport { word: name.into(), imports })
        }
    }

    /// Why no operator at all is certain.
    pub fn doubt_about_operators(self) -> Option<Doubt> {
        let is_lost = self.gaps().any(|gap| *gap == Gap::ComputedOperator);
        is_lost.then_some(Doubt::not_understood("a goal that computes the names of operators"))
    }

    /// Why not even the tokens are certain.
    pub fn doubt_about_tokens(self) -> Option<Doubt> {
        self.gaps().find_map(|gap| match gap {
            Gap::Flag(name) => Some(Doubt::NotUnderstood(format!("text that is read under the flag {name}").into())),
            _ => None,
        })
    }

    pub fn is_conditional(self) -> bool {
        let ranges = self.scope.map_or(&[][..], |scope| &scope.conditional);
        ranges.get(ranges.partition_point(|range| range.end <= self.at)).is_some_and(|range| range.contains(&self.at))
    }

    /// A system that the file may be written for, and in which the name is an operator.
    pub fn other_system_with(self, name: &str) -> Option<&'static str> {
        let scope = self.scope.filter(|scope| !scope.own_words.contains(name))?;
        dialects::system_with(name, scope.uses_modules)
    }

    fn gaps(self) -> impl Iterator<Item = &'a Gap> {
        let all = self.scope.into_iter().flat_map(|scope| &scope.gaps);
        all.filter(move |(from, _)| *from <= self.at).map(|(_, gap)| gap)
    }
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
        let unchanged = STANDARD.iter().filter(|(name, _)| self.declared.get(name, item.anchor).is_none());
        let mut entries: Vec<_> = unchanged.map(|(name, entry)| (*name, entry)).collect();
        entries.extend(self.declared.all(item.anchor));
        entries.sort_unstable_by_key(|(name, _)| *name);
        (TABLE, entries.into_iter().flat_map(|(_, entry)| entry.all()).collect())
    }

    fn joins(&self, before: &str, after: &str, _state: State) -> bool {
        spacing::joins(self.view(u32::MAX), before, after)
    }
}
