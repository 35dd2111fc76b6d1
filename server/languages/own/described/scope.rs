//! A file of a described language, for the rest of the program.

use std::sync::Arc;

use typed_arena::Arena;

use super::declarations;
use super::modules::FileStatements;
use super::names::{Names, View};
use super::parser::Parser;
use super::pattern::Matcher;
use super::place::Place;
use super::reading::Reader;
use super::sources::Sources;
use super::stretches::Cutter;
use super::table::OperatorTable;
use super::tokens::{Class, Lexed};
use crate::doubt::Doubt;
use crate::engine::{Operator, Table, Tree};
use crate::files::Importer;
use crate::languages::own::keys::Reach;
use crate::syntax::{Item, Misread, Notice, Scope, State};
use crate::text::{Source, Span};

pub struct FileScope {
    reader: Reader,
    names: Names,
    notices: Vec<Notice>,
}

impl FileScope {
    /// With no importer, no other file is read.
    pub fn new(
        reader: &Reader,
        table: Arc<OperatorTable>,
        importer: Option<&Importer>,
        source: &Arc<Source>,
        items: &[Item],
    ) -> FileScope {
        let description = &reader.description;
        let of_item = |item: &Item| {
            let anchor = item.anchor;
            reader.statements(*item).into_iter().map(move |statement| (anchor, statement))
        };
        let own = FileStatements { source: source.clone(), statements: items.iter().flat_map(of_item).collect() };
        let sources = Sources::of(importer, description, own);
        let about_table =
            table.declared.notices.iter().map(|notice| Notice { span: Span::default(), ..notice.clone() });
        let notices = about_table.chain(sources.notices.iter().cloned()).collect();
        let names = Names::new(table, &sources, description.reach == Reach::RestOfFile);
        FileScope { reader: reader.clone(), names, notices }
    }

    /// A bracket that the last item, or a region, leaves open.
    fn unclosed_bracket(&self, item: Item, lexed: &Lexed) -> Option<(Span, String)> {
        let is_unclosed =
            |at: &usize| lexed.tokens[*at].is_cut && lexed.tokens[lexed.tokens[*at].after as usize - 1].span.is_empty();
        let open = lexed.tokens[(0..lexed.tokens.len()).rfind(is_unclosed)?].span;
        let cause = if open.is_empty() {
            "a bracket above is never closed".to_owned()
        } else {
            format!("this `{}` is never closed", crate::text::abbreviate(&item.text[open], 30))
        };
        Some((open, cause))
    }

    /// The lexer knows only the table's words, and so may have ended a statement beside an operator that a file declares.
    fn operator_at_line_break(&self, item: Item, lexed: &Lexed) -> Option<(Span, String)> {
        let row = self.reader.row(item.text, lexed);
        if !row.ends_statements_at_lines() || self.reader.description.declarations.is_empty() {
            return None;
        }
        let view = View { names: &self.names, at: item.anchor };
        let is_at_edge = |&at: &usize| {
            row.tokens[at].class == Class::Name
                && (row.tokens[at].starts_statement || row.tokens.get(at + 1).is_none_or(|next| next.starts_statement))
                && view.is_declared_in_a_file(&row.word(at))
        };
        let statements = self.reader.statements(item);
        let is_declaration = |at: &usize| statements.iter().any(|statement| statement.tokens.contains(at));
        let at = (0..row.tokens.len()).filter(is_at_edge).find(|at| !is_declaration(at))?;
        Some((row.tokens[at].span, format!("the statement may go on past the line break beside `{}`", row.written(at))))
    }
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> Tree<'a> {
        let description = &*self.reader.description;
        let lexed = self.reader.lexed(item);
        let row = self.reader.row(item.text, &lexed);
        let statements = declarations::statements(&description.declarations, row);
        let view = View { names: &self.names, at: item.anchor };
        let view_at_end = View { at: item.anchor.saturating_add(statements.len() as u32), ..view };
        let is_reserved = |word: &str| description.stops.has_word_alone(word) || view_at_end.reserves(word);
        let matcher = Matcher::new(row, &is_reserved);
        let cutter = Cutter { description, row, view, statements: &statements, matcher, depth: 0, is_too_deep: false };
        let mut tree = Tree::new(self.names.engine_table(), item.text.len());
        Parser { cutter, folded_text: &description.lexicon.folded(item.text), arena, tree: &mut tree }.parse_item();
        let unclosed = if self.reader.regions.is_some() { self.unclosed_bracket(item, &lexed) } else { None };
        if let Some((span, cause)) =
            lexed.flaw.clone().or(unclosed).or_else(|| self.operator_at_line_break(item, &lexed))
        {
            tree.faults.clear();
            tree.freeze(span, Doubt::NoRun(cause.into()));
        }
        if !description.may_edit {
            tree.faults.iter_mut().for_each(|fault| fault.is_muted = true);
        }
        tree
    }

    fn misread(&self, item: Item, is_last: bool) -> Option<Misread> {
        if !self.reader.description.may_edit {
            let cause = format!("the description of {} does not say `edits = true`", self.reader.description.name);
            return Some(Misread { span: Span::default(), cause });
        }
        if let Some(import) = self.names.unread_imports.first() {
            return Some(Misread {
                span: Span::default(),
                cause: format!("`{import}` was not read, and may change an operator"),
            });
        }
        let (span, cause) = match &self.reader.regions {
            Some(regions) => (regions.template_in(item.text)?, "it is a line of a template".to_owned()),
            None => {
                let lexed = self.reader.lexed(item);
                let unclosed = if is_last { self.unclosed_bracket(item, &lexed) } else { None };
                lexed.flaw.clone().or(unclosed).or_else(|| self.operator_at_line_break(item, &lexed))?
            }
        };
        Some(Misread::not_understood(span, cause))
    }

    fn doubt_about_meetings(&self, _anchor: u32, word: &str) -> Option<Doubt> {
        let imports = &self.names.unread_imports;
        (!imports.is_empty()).then(|| Doubt::UnreadImport { word: word.into(), imports: imports.clone() })
    }

    fn notices(&self) -> &[Notice] {
        &self.notices
    }

    fn operators<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        (self.names.engine_table(), View { names: &self.names, at: item.anchor }.all())
    }

    fn joins(&self, before: &str, after: &str, state: State) -> bool {
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        // Inside `{` or after `,` a pair stands well with no blank, and after a word it would look like a call.
        if before.ends_with(['(', '[', '{']) || after.starts_with([')', ']', '}', ',', ';']) {
            return false;
        }
        if after.starts_with('(') {
            return before.ends_with(is_letter);
        }
        let tail = &before[before.floor_char_boundary(before.len().saturating_sub(32))..];
        let tail = tail.rsplit(|c: char| c.is_whitespace() || "\"'()".contains(c)).next().unwrap_or_default();
        let joined = format!("{tail}{after}");
        let finder = self.reader.description.finder(&state.get::<Place>());
        let mut spans =
            std::iter::successors(finder.next(&joined, 0), |last| finder.next(&joined, last.span.end as usize));
        !spans.any(|found| found.span.start as usize == tail.len())
    }
}
