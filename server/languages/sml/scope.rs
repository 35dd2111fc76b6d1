//! A file's fixities, for the rest of the program.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use super::fixity::{Fixities, Status};
use super::lexer::{is_name_part, is_symbol};
use super::parser::{self, TABLE};
use super::project::{Project, find_used, loaded};
use super::timeline::{Step, Timeline};
use crate::codes::Code;
use crate::engine::{Operator, Table, Tree};
use crate::files::Importer;
use crate::languages::{Item, Mode, Notice, Scope};
use crate::text::{Source, Span};

pub struct FileScope {
    start: Fixities,
    timeline: Timeline,
}

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> FileScope {
        let start = Project::of(importer, source.path()).start_of(importer, source);
        let items = items.iter().map(|item| (item.born, item.text));
        let mut timeline =
            Timeline::new(source, items, &|name| find_used(importer, source, name), &|load| loaded(importer, load));
        let unread = |span, what: &str, advice| {
            let message = format!("{what} cannot be read, so any identifier after it may be infix{advice}");
            Notice { code: Code::UnresolvedImport, span, message }
        };
        let advice = "; `sml.path-variables` in mixfix.toml gives the variables of .mlb files";
        let first = Span::empty_at(source.content_start() as u32);
        timeline.notices.extend(
            start.unread.iter().map(|what| unread(first, &format!("this file is loaded after {what}, which"), advice)),
        );
        for step in &timeline.steps {
            let Step::Use(load) = step else { continue };
            let (what, advice) = match load.path {
                None => ("this file", "; name it by a string, from this folder or one above"),
                Some(_) if loaded(importer, load).unread.is_some() => ("a file that this one uses", ""),
                Some(_) => continue,
            };
            timeline.notices.push(unread(load.span, what, advice));
        }
        timeline.notices.sort_by_key(|notice| notice.span);
        FileScope { start, timeline }
    }

    /// The place in the scope's source that an item has reached after so many of its events.
    pub fn place(&self, born: u32, events: usize) -> u32 {
        let offsets = &self.timeline.offsets;
        let last = events.checked_sub(1).and_then(|last| offsets.get(offsets.partition_point(|&at| at < born) + last));
        last.map_or(born, |at| at + 1)
    }

    /// `None` if nothing that was read declares the name.
    pub fn status(&self, name: &str, at: u32) -> Option<&Status> {
        self.timeline.history.get(name, at).and_then(Option::as_ref).or_else(|| self.start.get(name))
    }

    /// Whether a file that was not read may have made any identifier infix.
    pub fn is_open(&self, at: u32) -> bool {
        self.start.unread.is_some() || self.timeline.unread_from.is_some_and(|from| from <= at)
    }
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> Tree<'a> {
        parser::parse(item, self, arena)
    }

    fn doubt(&self) -> Option<&crate::doubt::Doubt> {
        None
    }

    fn notices(&self) -> &[Notice] {
        &self.timeline.notices
    }

    fn operators<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let names: FxHashSet<_> =
            self.timeline.history.all(item.born).map(|(name, _)| name).chain(self.start.names()).collect();
        let infix = |name| match self.status(name, item.born)? {
            Status::Infix(operator) => Some(&**operator),
            _ => None,
        };
        (TABLE, names.into_iter().filter_map(infix).collect())
    }

    fn joins(&self, before: &str, after: &str, _: Mode) -> bool {
        let (Some(last), Some(first)) = (before.chars().next_back(), after.chars().next()) else { return false };
        match (last, first) {
            ('(', '*') | ('*', ')') => true,
            ('~', '0'..='9') | ('#', '"') => !before[..before.len() - 1].ends_with(is_symbol),
            _ => is_symbol(last) && is_symbol(first) || is_name_part(last) && is_name_part(first),
        }
    }
}
