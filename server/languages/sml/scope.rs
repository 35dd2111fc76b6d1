//! A file's fixities, for the rest of the program.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use super::dialect::{HOL_INFIXES, is_self_contained};
use super::lexer::{Dialect, Kind, is_name_part, is_symbol, tokens};
use super::names::fixity::{Fixities, Status};
use super::names::sight::Sight;
use super::names::timeline::{Step, Timeline};
use super::parser::{self, TABLE};
use super::project::{Project, find_used};
use crate::codes::Code;
use crate::doubt::{Doubt, Known};
use crate::engine::{Operator, Table, Tree};
use crate::files::Importer;
use crate::syntax::{Item, Notice, Scope, State};
use crate::text::{Source, Span};

pub struct FileScope {
    pub dialect: Dialect,
    start: Fixities,
    timeline: Timeline,
    sight: Sight,
    doubt: Option<Doubt>,
}

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item], dialect: Dialect) -> FileScope {
        let project = Project::of(importer, source.path());
        let mut start = project.start_of(importer, source, dialect);
        if dialect == Dialect::Hol {
            for name in HOL_INFIXES.split(' ') {
                if start.get(name).is_none() {
                    start.set(name, Status::Unknown("HOL and plain Standard ML"));
                }
            }
        }
        let doubt = check_backquotes(items, dialect).err();
        let texts = items.iter().map(|item| (item.anchor, item.text));
        let mut timeline = Timeline::new(source, dialect, texts, &|name| find_used(importer, source, name), &|load| {
            project.loaded(importer, load)
        });
        let unread = |span, what: &str, advice| {
            let message = format!("{what} cannot be read, so any identifier after it may be infix{advice}");
            Notice { code: Code::UnresolvedImport, span, message }
        };
        let advice = "; `sml.path-variables` in mixfix.toml gives the variables of .mlb files";
        let first = Span::empty_at(source.content_start() as u32);
        timeline.notices.extend(
            start
                .unread
                .iter()
                .map(|what| unread(first, &format!("this file is loaded after `{what}`, which"), advice)),
        );
        for step in &timeline.steps {
            let Step::Use(load) = step else { continue };
            let (what, advice) = match load.path {
                None if !source.text()[load.span].starts_with('"') => {
                    (format!("the file that this `{}` loads", load.name), "; name it by a string")
                }
                None => (format!("`{}`", load.name), "; name it by a string, from this folder or one above"),
                Some(_) if project.loaded(importer, load).unread.is_some() => {
                    (format!("a file that `{}` uses", load.name), "")
                }
                Some(_) => continue,
            };
            timeline.notices.push(unread(load.span, &what, advice));
        }
        timeline.notices.sort_by_key(|notice| notice.span);
        let sight = Sight::new(importer, &project, source, items, dialect, |at| timeline.unread_before(at).len());
        FileScope { dialect, start, timeline, sight, doubt }
    }

    /// The place in the scope's source that an item has reached after so many of its events.
    pub fn place(&self, anchor: u32, events: usize) -> u32 {
        let offsets = &self.timeline.offsets;
        let last =
            events.checked_sub(1).and_then(|last| offsets.get(offsets.partition_point(|&at| at < anchor) + last));
        last.map_or(anchor, |at| at + 1)
    }

    /// `None` if nothing that was read declares the name.
    pub fn status(&self, name: &str, at: u32) -> Option<&Status> {
        self.timeline.history.get(name, at).and_then(Option::as_ref).or_else(|| self.start.get(name))
    }

    /// For a name with no `status`: whether it is sure not to be infix.
    pub fn is_nonfix(&self, name: &str, at: u32) -> bool {
        let stretch = self.timeline.unread_before(at).len();
        // A symbol that is bound nowhere means that the .mlb or .cm file does not tell all.
        let is_settled = || self.start.is_complete && !name.starts_with(is_symbol) || self.sight.is_imported(name);
        self.sight.is_own(name, stretch) || stretch == 0 && self.start.unread.is_none() && is_settled()
    }

    /// Why the fixity of a name is not known.
    pub fn doubt_about(&self, name: &str, at: u32) -> Doubt {
        let word = name.into();
        let used = self.timeline.unread_before(at).iter().map(|(_, file)| file);
        let imports: Vec<_> = self.start.unread.iter().chain(used).cloned().collect();
        match self.status(name, at) {
            Some(&Status::Unknown(sources)) => Doubt::Disputed { word, sources: sources.into() },
            _ if imports.is_empty() => Doubt::Unresolved { word },
            _ => Doubt::UnreadImport { word, imports },
        }
    }
}

/// Outside HOL a backquote may as well be a name from a library.
fn check_backquotes(items: &[Item], dialect: Dialect) -> Known<()> {
    for item in items.iter().filter(|item| dialect == Dialect::Quoting && item.text.contains('`')) {
        for token in tokens(item.text, dialect) {
            let written = &item.text[token.span];
            if written.starts_with('`') && (token.kind == Kind::Broken || !is_self_contained(written)) {
                return Err(Doubt::not_understood("whether the backquotes in this file are quotes or names"));
            }
        }
    }
    Ok(())
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> Tree<'a> {
        parser::parse(item, self, arena)
    }

    fn doubt(&self) -> Option<&Doubt> {
        self.doubt.as_ref()
    }

    fn notices(&self) -> &[Notice] {
        &self.timeline.notices
    }

    fn operators<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let names: FxHashSet<_> =
            self.timeline.history.all(item.anchor).map(|(name, _)| name).chain(self.start.names()).collect();
        let infix = |name| match self.status(name, item.anchor)? {
            Status::Infix(operator) => Some(&**operator),
            _ => None,
        };
        (TABLE, names.into_iter().filter_map(infix).collect())
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        let (Some(last), Some(first)) = (before.chars().next_back(), after.chars().next()) else { return false };
        match (last, first) {
            ('(', '*') | ('*', ')') => true,
            ('~', '0'..='9') | ('#', '"') => !before[..before.len() - 1].ends_with(is_symbol),
            _ => is_symbol(last) && is_symbol(first) || is_name_part(last) && is_name_part(first),
        }
    }
}
