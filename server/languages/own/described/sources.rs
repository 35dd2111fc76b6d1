//! Collects the declarations that bear on one file: its own, those of its module, and those that it imports.

use std::sync::Arc;

use super::declarations::{Declared, Statement, Target};
use super::description::{Description, Shared};
use super::modules::{ContentsOf, FileStatements, Unit};
use crate::codes::Code;
use crate::files::Importer;
use crate::languages::own::keys::Reach;
use crate::syntax::Notice;
use crate::syntax::closure::Join;
use crate::text::{Site, Span};

/// Where a declaration comes from. That decides whether it replaces another, or disputes it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rank {
    /// It is in a file of no known module, which may or may not be built with this one.
    Neighbour,
    Imported,
    Own,
}

pub struct Sourced {
    file: Arc<FileStatements>,
    /// Its place among the file's statements.
    place: usize,
    pub rank: Rank,
    /// The offset of our file from which it holds.
    pub from: u32,
}

#[derive(Default)]
pub struct Sources {
    /// In the order in which they take effect.
    pub declarations: Vec<Sourced>,
    /// The imports that were not read, and may change a known operator.
    pub unread: Vec<Arc<str>>,
    pub notices: Vec<Notice>,
}

impl Sourced {
    pub fn statement(&self) -> &Statement {
        &self.file.statements[self.place].1
    }

    /// `span` is one of the statement's.
    pub fn site(&self, span: Span) -> Site {
        self.file.source.site(span.shifted(self.file.statements[self.place].0))
    }

    /// Such as `ops.calc:4`.
    pub fn place(&self) -> String {
        let source = &self.file.source;
        let line = source.line_of(self.site(self.statement().span).span.start) + 1;
        format!("{}:{line}", source.path().file_name().unwrap_or_default().to_string_lossy())
    }
}

struct Collector<'c> {
    /// `None` for a text that stands alone.
    importer: Option<&'c Importer<'c>>,
    description: &'c Arc<Description>,
    own: Arc<FileStatements>,
    join: Join<Unit, Steps>,
    sources: Sources,
}

type Steps = std::vec::IntoIter<(Arc<FileStatements>, usize)>;

impl Sources {
    pub fn of(importer: Option<&Importer>, description: &Arc<Description>, own: FileStatements) -> Sources {
        let own = Arc::new(own);
        let mut collector =
            Collector { importer, description, own: own.clone(), join: Join::default(), sources: Sources::default() };
        if description.reach == Reach::Module {
            collector.take_own_module();
        }
        let mut place_in_item = 0;
        for (place, (anchor, statement)) in own.statements.iter().enumerate() {
            let is_in_same_item = place > 0 && own.statements[place - 1].0 == *anchor;
            place_in_item = if is_in_same_item { place_in_item + 1 } else { 0 };
            // The rest of its item sees it too. There each statement counts as one byte, which no edit beside it changes.
            let from = if description.reach == Reach::RestOfFile { anchor + 1 + place_in_item } else { 0 };
            match &statement.declared {
                Declared::Import { target, .. } => {
                    collector.take_own_import(target, statement.span.shifted(*anchor), from)
                }
                _ => collector.sources.declarations.push(Sourced { file: own.clone(), place, rank: Rank::Own, from }),
            }
        }
        let mut sources = collector.sources;
        sources.declarations.sort_by_key(|sourced| (sourced.from, sourced.rank == Rank::Own));
        sources
    }
}

impl Collector<'_> {
    fn take_own_module(&mut self) {
        let module = self.description.modules.module_of(self.own.source.path());
        let rank = if module.is_some() { Rank::Own } else { Rank::Neighbour };
        let unit = module.map_or(Unit::Loose, Unit::Module);
        let Some(contents) =
            self.importer.and_then(|importer| importer.ask(ContentsOf(Shared(self.description.clone()), unit)))
        else {
            return;
        };
        if contents.has_unread_file_beside(&self.own) {
            self.sources.unread.push("another file of this module".into());
        }
        for (file, place) in steps_without(&contents.files, &self.own) {
            self.take(file, place, rank, 0);
            self.take_rest_of_join(0);
        }
    }

    fn take_own_import(&mut self, target: &Target, span: Span, from: u32) {
        let unread_before = self.sources.unread.len();
        self.enter(target, &self.own.clone());
        self.take_rest_of_join(from);
        if let Some(name) = self.sources.unread.get(unread_before) {
            let message =
                format!("`{name}` was not read, and may change an operator; so this file gets no error and no edit");
            self.sources.notices.push(Notice { code: Code::UnresolvedImport, span, message });
        }
    }

    fn take_rest_of_join(&mut self, from: u32) {
        while let Some((file, place)) = self.join.next_step() {
            self.take(file, place, Rank::Imported, from);
        }
    }

    /// Takes a statement of another file.
    fn take(&mut self, file: Arc<FileStatements>, place: usize, rank: Rank, from: u32) {
        match &file.statements[place].1.declared {
            Declared::Import { target, is_passed_on: true } => self.enter(target, &file),
            Declared::Import { .. } => {}
            _ => self.sources.declarations.push(Sourced { file, place, rank, from }),
        }
    }

    fn enter(&mut self, target: &Target, importing: &FileStatements) {
        let Some(importer) = self.importer else { return };
        let unit = Unit::of(importer, target, &importing.source);
        let contents = unit.clone().and_then(|unit| importer.ask(ContentsOf(Shared(self.description.clone()), unit)));
        let is_whole =
            contents.as_ref().is_some_and(|contents| contents.is_found && !contents.has_unread_file_beside(&self.own));
        let (Target::Module(name) | Target::File(name) | Target::Unread(name)) = target;
        if !is_whole && !self.description.modules.is_harmless(name) {
            let name = if matches!(target, Target::Module(_)) { name.replace('/', ".") } else { name.clone() };
            if !self.sources.unread.iter().any(|known| **known == name) {
                self.sources.unread.push(name.into());
            }
        }
        if let Some((unit, contents)) = unit.zip(contents) {
            let own = self.own.clone();
            self.join.enter(unit, || Some(steps_without(&contents.files, &own)));
        }
    }
}

/// The file's own statements are taken as they are typed, and each at its place.
fn steps_without(files: &[Arc<FileStatements>], own: &FileStatements) -> Steps {
    let others = files.iter().filter(|file| file.source.path() != own.source.path());
    let steps = others.flat_map(|file| (0..file.statements.len()).map(|place| (file.clone(), place)));
    steps.collect::<Vec<_>>().into_iter()
}
