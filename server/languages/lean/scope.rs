//! The syntax of one file at every place in it, and what to make of an item that does not parse.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::building::{Around, Builder};
use super::characters::continues_name;
use super::declarations::{Command, Visibility, command};
use super::faults;
use super::grammar::{Grammar, Sight};
use super::imports::bring_in;
use super::namespaces::Namespaces;
use super::operators::{LEVELS, elements_of, may_be_operator, operator};
use super::outline::{Header, scope_of};
use super::parser::{Parsed, parse};
use super::places::Place;
use super::project::{LAKE_FOLDER, Project};
use super::{is_code, words};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Operator, Table, Tree};
use crate::files::Importer;
use crate::syntax::{Item, Notice, Scope, State};
use crate::text::{Source, Span};

/// Each needs a parse of its own.
const MOST_MISSING_PAIRS: usize = 8;

pub struct FileScope {
    grammar: Grammar,
    /// The namespaces from each anchor on, in order.
    namespaces: Vec<(u32, Arc<Namespaces>)>,
    unread_imports: Vec<Arc<str>>,
    notices: Vec<Notice>,
    has_other_version: bool,
    /// Lake has fetched it, so it is somebody else's.
    is_fetched: bool,
}

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> FileScope {
        let code = items.iter().filter(|item| is_code(**item));
        let commands: Vec<_> = code.filter_map(|item| Some((item.anchor, command(item.text)?))).collect();
        let mut header = Header::default();
        commands.iter().for_each(|(anchor, command)| header.add(command, *anchor));
        let project = Project::around(importer, source.path());
        let mut grammar = Grammar::built_in();
        let unread = bring_in(importer, &project, source.path(), &header, &mut grammar);
        let notice = |module: &str, span| {
            let message = format!(
                "module `{module}` cannot be read, so the syntax of this file is unknown; \
                 `lake update` fetches a project's packages, and LEAN_SRC_PATH can name other folders"
            );
            Notice { code: Code::UnresolvedImport, span, message }
        };
        let mut scope = FileScope {
            grammar,
            namespaces: vec![(0, Arc::default())],
            notices: unread.iter().map(|each| notice(&each.module, each.place)).collect(),
            unread_imports: unread.into_iter().map(|each| each.module).collect(),
            has_other_version: project.has_other_version,
            is_fetched: source.path().iter().any(|part| part == LAKE_FOLDER),
        };
        scope.follow(&commands, source);
        scope
    }

    fn follow(&mut self, commands: &[(u32, Command)], source: &Arc<Source>) {
        let mut now = Namespaces::default();
        let mut around = Vec::new();
        for (index, (anchor, command)) in commands.iter().enumerate() {
            match command {
                Command::Namespace(name) => {
                    for part in name.split('.') {
                        around.push(now.clone());
                        now.enter(part);
                    }
                    self.grammar.add_namespace(now.current());
                }
                Command::Section(count) => around.resize(around.len() + count, now.clone()),
                Command::End(count) => {
                    let closed = around.split_off(around.len().saturating_sub(*count));
                    now = closed.into_iter().next().unwrap_or(now);
                }
                Command::Open(openings) => openings.iter().for_each(|opening| now.open(opening, &self.grammar)),
                Command::Declare(visibility, declarations) => {
                    let until =
                        if *visibility == Visibility::Local { end_of_section(&commands[index..]) } else { u32::MAX };
                    let sight = Sight { from: anchor + 1, until, namespace: scope_of(visibility, now.current()) };
                    for declaration in declarations {
                        self.grammar.declare(declaration, now.current(), &sight, source, *anchor);
                    }
                    continue;
                }
                Command::Module | Command::Prelude | Command::Import(_) => continue,
            }
            self.namespaces.push((anchor + 1, Arc::new(now.clone())));
        }
    }

    fn namespaces_at(&self, anchor: u32) -> &Arc<Namespaces> {
        &self.namespaces[self.namespaces.partition_point(|(from, _)| *from <= anchor) - 1].1
    }

    fn build<'a>(&'a self, text: &str, parsed: &Parsed<'a>, arena: &'a Arena<Operator>, tree: &mut Tree<'a>) {
        let Some(commands) = parsed.commands.as_ref().filter(|commands| !commands.is_empty()) else { return };
        let nodes = &parsed.nodes;
        let mut builder = Builder { text, nodes, grammar: &self.grammar, arena, tree, operators: FxHashMap::default() };
        let around =
            Around { place: Place::Unsafe, category: "command", keeps_all_pairs: self.is_fetched, is_chosen: false };
        let built: Vec<_> = commands.iter().map(|&command| builder.build(command, around)).collect();
        let span = tree.span(built[0]).to(tree.span(built[built.len() - 1]));
        tree.root = Some(tree.form(0, span, &built));
    }

    /// What may make Lean read the item otherwise.
    fn doubt_about(&self, item: Item, tree: &Tree) -> Option<Doubt> {
        if !self.unread_imports.is_empty() {
            let first = tree.preorder().filter(|&id| tree.applies_declared(id)).find_map(|id| tree.words(id).first());
            let Some(&word) = first else {
                return Some(Doubt::not_understood("syntax that an unread import may change"));
            };
            let word = &item.text[word];
            return Some(Doubt::UnreadImport { word: word.into(), imports: self.unread_imports.clone() });
        }
        let is_used = |word: &str| {
            let starts_here =
                |each: words::Word| !each.is_string() && item.text[each.span.start as usize..].starts_with(word);
            item.text.contains(word) && words::words(item.text).any(starts_here)
        };
        let (word, _) = self
            .grammar
            .suspects
            .iter()
            .find(|(word, from)| *from <= item.anchor && !word.is_empty() && is_used(word))?;
        Some(Doubt::UnreadFixity {
            word: (**word).into(),
            cause: "code that mixfix does not run may declare it".into(),
        })
    }
}

/// The anchor of the `end` that closes the section of the first of these commands.
fn end_of_section(commands: &[(u32, Command)]) -> u32 {
    let mut depth = 0_isize;
    for (anchor, command) in commands {
        depth += match command {
            Command::Namespace(name) => name.split('.').count() as isize,
            Command::Section(count) => *count as isize,
            Command::End(count) => -(*count as isize),
            _ => 0,
        };
        if depth < 0 {
            return *anchor;
        }
    }
    u32::MAX
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> Tree<'a> {
        let mut tree = Tree::new(LEVELS, item.text.len());
        if !is_code(item)
            || words::words(item.text).take(3).any(|word| matches!(word.text, "module" | "prelude" | "import"))
                && command(item.text).is_some()
        {
            return tree;
        }
        let start = tree.mark();
        let read =
            |waived: &[usize]| parse(item.text, &self.grammar, item.anchor, self.namespaces_at(item.anchor), waived);
        let first = read(&[]);
        let mut waived = Vec::new();
        let mut lenient = None;
        while waived.len() < MOST_MISSING_PAIRS
            && let Some(place) =
                faults::refused_level(lenient.as_ref().unwrap_or(&first)).filter(|place| !waived.contains(place))
        {
            waived.push(place);
            lenient = Some(read(&waived));
        }
        let parsed = lenient.filter(|lenient| lenient.commands.is_some()).unwrap_or(first);
        self.build(item.text, &parsed, arena, &mut tree);
        if let Some(doubt) = self.doubt_about(item, &tree) {
            tree.doubt_since(start, doubt.clone());
            tree.freeze(words::words(item.text).next().map_or(Span::default(), |first| first.span), doubt);
        } else if parsed.commands.is_some() {
            faults::report_missing_pairs(&mut tree, item.text, &waived);
        } else {
            let operators = || self.operators(item, arena).1;
            faults::report_failure(&mut tree, item.text, &parsed, (!self.has_other_version).then_some(&operators));
        }
        tree
    }

    fn notices(&self) -> &[Notice] {
        &self.notices
    }

    fn operators<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let rules = self.grammar.rules_of_terms(item.anchor, self.namespaces_at(item.anchor));
        let all = rules
            .into_iter()
            .filter(|rule| may_be_operator(rule))
            .filter_map(|rule| operator(rule, &elements_of(rule)));
        (LEVELS, all.filter(Operator::is_declared).map(|operator| &*arena.alloc(operator)).collect())
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        let tail = &before[before.ceil_char_boundary(before.len().saturating_sub(12))..];
        let ends_in_name =
            tail.chars().rev().take_while(|&c| continues_name(c)).any(|c| !matches!(c, '!' | '?' | '\''));
        // A call needs a blank before its argument.
        let is_in_name = ends_in_name && after.starts_with(|c| continues_name(c) || c == '(');
        let joined = format!("{tail}{after}");
        let spans_the_gap = |(at, _): (usize, char)| {
            let is_comment = at + 1 == tail.len() && matches!(joined.get(at..at + 2), Some("--" | "/-"));
            is_comment || self.grammar.words_at(&joined[at..]).any(|(word, _)| at + word.len() > tail.len())
        };
        is_in_name || tail.char_indices().any(spans_the_gap)
    }
}
