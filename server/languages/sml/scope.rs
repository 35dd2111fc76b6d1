//! A file's fixities, for the rest of the program.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use super::dialect::{HOL_INFIXES, is_self_contained};
use super::items::tokens_of;
use super::lexer::{Dialect, SmlKind, is_name_part, is_symbol};
use super::names::fixity::{Fixities, Status};
use super::names::outline::{Load, OtherFiles, Outline, Step};
use super::names::sight::Sight;
use super::parser::{self, TABLE};
use super::project::{Project, find_used, with_present_sites};
use crate::codes::Code;
use crate::doubt::{Doubt, Known};
use crate::engine::{Operator, Table, Tree};
use crate::files::Importer;
use crate::syntax::{Item, Notice, Scope, State};
use crate::text::{Source, Span};

pub struct FileScope {
    pub dialect: Dialect,
    start: Fixities,
    outline: Outline,
    sight: Sight,
    doubt: Option<Doubt>,
}

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item], dialect: Dialect) -> FileScope {
        let project = Project::of(importer, source.path());
        let mut start = with_present_sites(importer, project.start_of(importer, source, items));
        if dialect == Dialect::Hol {
            for name in HOL_INFIXES.split(' ') {
                if start.get(name).is_none() {
                    start.set(name, Status::Unknown("HOL and plain Standard ML"));
                }
            }
        }
        let doubt = check_backquotes(items, dialect).err().or_else(|| importer.doubt_about_workspace(source.path()));
        let others = OtherFiles {
            find: &|name| find_used(importer, source, name),
            load: &|load| with_present_sites(importer, project.loaded(importer, load)),
        };
        let mut outline = Outline::new(source, items, &others);
        if let Some(file) = &start.unread {
            let what = format!("this file is loaded after `{file}`, which");
            let advice = "; `sml.path-variables` in mixfix.toml gives the variables of .mlb files";
            outline.notices.push(unread_notice(Span::empty_at(source.content_start() as u32), &what, advice));
        }
        for step in &outline.steps {
            if let Step::Use(load) = step {
                outline.notices.extend(notice_about(load, importer, &project, source));
            }
        }
        outline.notices.sort_by_key(|notice| notice.span);
        let sight = Sight::new(importer, &project, source, items, dialect, |at| outline.unread_count(at));
        FileScope { dialect, start, outline, sight, doubt }
    }

    /// The place in the scope's source that an item has reached after so many of its events.
    pub fn place(&self, anchor: u32, events: usize) -> u32 {
        let offsets = &self.outline.offsets;
        let last =
            events.checked_sub(1).and_then(|last| offsets.get(offsets.partition_point(|&at| at < anchor) + last));
        last.map_or(anchor, |at| at + 1)
    }

    /// `None` if nothing that was read declares the name.
    pub fn status(&self, name: &str, at: u32) -> Option<&Status> {
        self.outline.history.get(name, at).and_then(Option::as_ref).or_else(|| self.start.get(name))
    }

    /// Whether a name with no `status` is sure not to be infix.
    pub fn is_nonfix(&self, name: &str, at: u32) -> bool {
        let stretch = self.outline.unread_count(at);
        // A symbol that is bound nowhere means that the .mlb or .cm file does not tell all.
        let is_settled = || self.start.is_complete && !name.starts_with(is_symbol) || self.sight.is_imported(name);
        self.sight.is_own(name, stretch) || stretch == 0 && self.start.unread.is_none() && is_settled()
    }

    /// Why the fixity of a name is not known.
    pub fn doubt_about(&self, name: &str, at: u32) -> Doubt {
        let word = name.into();
        let used = self.outline.unread.all_at(at);
        let imports: Vec<_> = self.start.unread.iter().chain(used).cloned().collect();
        match self.status(name, at) {
            Some(&Status::Unknown(sources)) => Doubt::Disputed { word, sources: sources.into() },
            _ if imports.is_empty() => Doubt::Unresolved { word },
            _ => Doubt::UnreadImport { word, imports },
        }
    }
}

/// `None` if the file that is loaded was read in full.
fn notice_about(load: &Load, importer: &Importer, project: &Project, source: &Source) -> Option<Notice> {
    let name = &load.name;
    let (what, advice) = match load.path {
        None if !source.text()[load.span].starts_with('"') => {
            (format!("the file that this `{name}` loads"), "; name it by a string")
        }
        None => (format!("`{name}`"), "; name it by a string, from this folder or one above"),
        Some(_) if project.loaded(importer, load).unread.is_some() => (format!("a file that `{name}` uses"), ""),
        Some(_) => return None,
    };
    Some(unread_notice(load.span, &what, advice))
}

fn unread_notice(span: Span, what: &str, advice: &str) -> Notice {
    let message = format!("{what} cannot be read, so any identifier after it may be infix{advice}");
    Notice { code: Code::UnresolvedImport, span, message }
}

/// Outside HOL a backquote may as well be a name from a library.
fn check_backquotes(items: &[Item], dialect: Dialect) -> Known<()> {
    if dialect != Dialect::Quoting {
        return Ok(());
    }
    for item in items.iter().filter(|item| item.text.contains('`')) {
        for token in tokens_of(*item).iter() {
            let written = &item.text[token.span];
            if written.starts_with('`') && (token.kind == SmlKind::Broken || !is_self_contained(written)) {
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
        &self.outline.notices
    }

    fn operators<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let names: FxHashSet<_> =
            self.outline.history.all(item.anchor).map(|(name, _)| name).chain(self.start.names()).collect();
        let infix = |name| match self.status(name, item.anchor)? {
            Status::Infix(operator) => Some(&**operator),
            _ => None,
        };
        (TABLE, names.into_iter().filter_map(infix).collect())
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        let Some(last) = before.chars().next_back() else { return false };
        let Some(first) = after.chars().next() else { return false };
        match (last, first) {
            ('(', '*') | ('*', ')') => true,
            ('~', '0'..='9') | ('#', '"') => !before[..before.len() - 1].ends_with(is_symbol),
            _ => is_symbol(last) && is_symbol(first) || is_name_part(last) && is_name_part(first),
        }
    }
}
