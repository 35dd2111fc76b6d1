//! The operators that hold at each place of a native file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Native;
use super::declaration::{Meant, Statement, fields, statements};
use super::doubts::unknown_pattern;
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Assoc, Locations, Operator, Origin, Part, Scheme, Side, Table};
use crate::files::{Importer, Query};
use crate::languages::yacc;
use crate::syntax::closure::Join;
use crate::syntax::{History, Item, Notice, Reading, State, Vocabulary, Words, split};
use crate::text::{Extent, Site, Source, Span, Timeline};

#[derive(Default)]
pub struct NativeScope {
    /// The names of its timelines come from `key_of`.
    pub operators: History<Operator>,
    has_underscore_words: bool,
    /// Its declarations are in no file that a user could open.
    is_built_in: bool,
    words: Vocabulary,
    /// For each word, the keys of the operators that start with it.
    starts: FxHashMap<Box<str>, Vec<Box<str>>>,
    pub locations: Locations,
    /// How the operators of each named level group, by its first declaration.
    pub named_levels: FxHashMap<String, Assoc>,
    /// The operators of the declaration at hand, if its level is illegal.
    spoiled: Vec<String>,
    pub notices: Vec<Notice>,
    /// The imports that could not be read, and so may have declared anything.
    unread_imports: Timeline<Arc<str>>,
    /// What imported grammars leave out, and each illegal `allow` or `forbid`.
    unread_rules: Timeline<yacc::TableDoubt>,
    /// By `key_of`, the operators whose last declaration may be one that was not read or not understood.
    unknown_operators: History<Option<yacc::TableDoubt>>,
}

/// A scope at one place.
#[derive(Clone, Copy)]
pub struct View<'a> {
    scope: &'a NativeScope,
    at: u32,
}

/// The statements of one file, each with the start of its item.
struct Declarations {
    source: Arc<Source>,
    statements: Vec<(u32, Statement)>,
}

impl Declarations {
    fn new(source: &Arc<Source>, items: &[Item]) -> Declarations {
        let of_item = |item: &Item| {
            let anchor = item.anchor;
            statements(&fields(item.text).unwrap_or_default()).into_iter().map(move |statement| (anchor, statement))
        };
        Declarations { source: source.clone(), statements: items.iter().flat_map(of_item).collect() }
    }

    /// Each step of a join is a file and the place of one of its statements.
    fn steps(self: Arc<Self>) -> impl Iterator<Item = (Arc<Declarations>, usize)> {
        (0..self.statements.len()).map(move |place| (self.clone(), place))
    }
}

#[derive(PartialEq, Eq, Hash)]
struct DeclarationsOf(PathBuf);

impl Query for DeclarationsOf {
    type Answer = Declarations;

    fn work_out(&self, importer: &Importer) -> Option<Declarations> {
        let source = importer.source(&self.0)?;
        let reading = Reading::shared(importer, &Native, &source, State::default());
        Some(Declarations::new(&source, &reading.items()))
    }
}

/// The name, unless a word has a `_`, as a grammar's may: the prefix `_` and juxtaposition are both `__`.
fn key_of(operator: &Operator) -> Box<str> {
    if !operator.words().any(|word| word.contains('_')) {
        return operator.name.clone();
    }
    // The pattern follows once more, with its words in quotes.
    let mut key = format!("{} ", operator.name);
    if operator.left.is_open() {
        key.push('_');
    }
    for part in &operator.parts {
        match part {
            Part::Word(word) => key.extend(["\"", word, "\""]),
            Part::Hole => key.push('_'),
        }
    }
    key.into()
}

impl NativeScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> NativeScope {
        NativeScope::default().with_items(importer, source, items)
    }

    /// The operators of a table that is written inside another file, or that comes with the program.
    pub fn of_text(importer: &Importer, source: &Arc<Source>, is_built_in: bool) -> NativeScope {
        let items = split(&Native, source, State::default());
        NativeScope { is_built_in, ..NativeScope::default() }.with_items(importer, source, &items)
    }

    fn with_items(self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> NativeScope {
        let mut scope = self;
        let own = Declarations::new(source, items);
        for (anchor, statement) in &own.statements {
            for (code, span, message) in scope.take(importer, source, *anchor, statement) {
                scope.notices.push(Notice { code, span: span.shifted(*anchor), message });
            }
        }
        scope
    }

    /// Takes a statement of the file itself, and returns what is wrong with it. The spans are within its item.
    fn take(
        &mut self,
        importer: &Importer,
        source: &Arc<Source>,
        anchor: u32,
        statement: &Statement,
    ) -> Vec<(Code, Span, String)> {
        let from = anchor + 1;
        match statement {
            Statement::ImportRules { span, .. } => {
                let problems = self.import_rules(importer, source, statement, from);
                problems.into_iter().map(|(code, message)| (code, *span, message)).collect()
            }
            Statement::Import { path, span } => {
                let problem = self.import(importer, source, path, from);
                Vec::from_iter(problem.map(|message| (Code::UnresolvedImport, *span, message)))
            }
            Statement::StrayComma { span, message } => vec![(Code::StrayComma, *span, message.clone())],
            _ => {
                let problem = self.declare(source, anchor, statement, from);
                Vec::from_iter(problem.map(|(span, message)| (Code::BadDeclaration, span, message)))
            }
        }
    }

    /// The operators of a .mixfix file, or of some nonterminals of a grammar, at every offset.
    pub fn of_table(importer: &Importer, path: &Path, nonterminals: Option<&str>) -> NativeScope {
        let mut scope = NativeScope::default();
        let span = Span::default();
        // It stands for the file that imports the table, so it must not be the table itself.
        let beside = Source::new(path.with_file_name("mixfix.toml"), "");
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let problems = match nonterminals.map(yacc::nonterminals_in) {
            Some(nonterminals) => {
                let statement = Statement::ImportRules { path: name.into(), span, nonterminals, spellings: Vec::new() };
                scope.import_rules(importer, &beside, &statement, 0)
            }
            None => Vec::from_iter(
                scope.import(importer, &beside, &name, 0).map(|message| (Code::UnresolvedImport, message)),
            ),
        };
        scope.notices = problems.into_iter().map(|(code, message)| Notice { code, span, message }).collect();
        scope
    }

    /// Takes in a file and those that it imports, each once. Returns what could not be read.
    fn import(&mut self, importer: &Importer, importing: &Source, path: &str, from: u32) -> Option<String> {
        let mut problems = Vec::new();
        let mut declares_nothing = true;
        let mut join = Join::default();
        // A cycle must not bring the importing file's own declarations before their place.
        join.enter(importing.path().to_owned(), || None);
        let file = importer.absolute(&importing.folder().join(path));
        join.enter(file.clone(), || self.read(importer, file, path, from, &mut problems).map(Declarations::steps));
        while let Some((declarations, place)) = join.next_step() {
            declares_nothing = false;
            let source = &declarations.source;
            match &declarations.statements[place] {
                (_, Statement::Import { path, .. }) => {
                    let file = importer.absolute(&source.folder().join(path));
                    let read = || self.read(importer, file.clone(), path, from, &mut problems).map(Declarations::steps);
                    join.enter(file.clone(), read);
                }
                (_, statement @ Statement::ImportRules { .. }) => {
                    let notices = self.import_rules(importer, source, statement, from).into_iter();
                    let unresolved = notices.filter(|(code, _)| *code == Code::UnresolvedImport);
                    problems.extend(unresolved.map(|(_, message)| message));
                }
                // A fault in an imported file is reported in that file.
                (anchor, statement) => drop(self.declare(source, *anchor, statement, from)),
            }
        }
        if problems.is_empty() && declares_nothing {
            return Some(format!("`{path}` declares no operator"));
        }
        problems.into_iter().next()
    }

    /// If the file cannot be read, that is noted, and `problems` says why. `written` is its path in the import.
    fn read(
        &mut self,
        importer: &Importer,
        file: PathBuf,
        written: &str,
        from: u32,
        problems: &mut Vec<String>,
    ) -> Option<Arc<Declarations>> {
        if let Some(reason) = yacc::refusal_by_name(written) {
            problems.push(format!("`{written}` is not used: {reason}"));
        } else if let Some(declarations) = importer.ask(DeclarationsOf(file)) {
            return Some(declarations);
        } else {
            problems.push(format!("`{written}` cannot be read; the path is relative to the file that imports it"));
        }
        self.note_unread_import(written, from);
        None
    }

    /// The file may declare anything, also a new level for an operator that is declared above.
    fn note_unread_import(&mut self, written: &str, from: u32) {
        self.unread_imports.add(Extent::from(from), written.into());
        for (key, operator) in self.operators.all(from) {
            let word = operator.words().next().unwrap_or(&operator.name);
            let reason = Doubt::UnreadImport { word: word.into(), imports: vec![written.into()] };
            self.unknown_operators.set(key, from, Some(unknown_pattern(&operator.name, reason)));
        }
    }

    fn note_illegal(&mut self, meant: &Meant, source: &Source, from: u32) {
        let file = source.path().file_name().unwrap_or_default().to_string_lossy();
        let unknown = |pattern: &str| {
            let what = format!("the declaration of {pattern} in {file}");
            unknown_pattern(pattern, Doubt::NotUnderstood(what.into()))
        };
        match meant {
            Meant::Import(written) => self.note_unread_import(written, from),
            Meant::Operators(names) => {
                names.iter().for_each(|name| self.unknown_operators.set(name, from, Some(unknown(name))));
            }
            // Such a rule outlives a new declaration of its operators.
            Meant::Locations(names) => {
                names.iter().for_each(|name| self.unread_rules.add(Extent::from(from), unknown(name)))
            }
        }
    }

    /// Returns each rule that could not be used, or why none could be read.
    fn import_rules(
        &mut self,
        importer: &Importer,
        importing: &Source,
        statement: &Statement,
        from: u32,
    ) -> Vec<(Code, String)> {
        let Statement::ImportRules { path, nonterminals, spellings, .. } = statement else { return Vec::new() };
        match yacc::import(
            importer,
            &importer.absolute(&importing.folder().join(path)),
            nonterminals,
            spellings,
            importing.folder(),
        ) {
            Ok(imported) => {
                imported.operators.into_iter().for_each(|operator| self.add(operator, from));
                imported.unread.into_iter().for_each(|unread| self.unread_rules.add(Extent::from(from), unread));
                let mut notices = Vec::new();
                if let Some(cause) = imported.why_empty {
                    self.note_unread_import(path, from);
                    notices.push((Code::UnresolvedImport, format!("`{path}` {cause}")));
                }
                notices.extend(imported.refusals.into_iter().map(|message| (Code::UnusableRule, message)));
                notices
            }
            Err(cause) => {
                self.note_unread_import(path, from);
                vec![(Code::UnresolvedImport, format!("`{path}` {cause}"))]
            }
        }
    }

    /// Returns what is illegal about the statement.
    fn declare(
        &mut self,
        source: &Arc<Source>,
        anchor: u32,
        statement: &Statement,
        from: u32,
    ) -> Option<(Span, String)> {
        match statement {
            Statement::Operator { operator, span } => {
                let mut operator = operator.clone();
                if !self.is_built_in {
                    operator.origin = Origin::Declared(source.site(span.shifted(anchor)));
                }
                let spoiled = self.spoiled.iter().position(|name| *name == *operator.name);
                self.add(operator, from);
                if let Some(place) = spoiled {
                    let name = self.spoiled.swap_remove(place);
                    self.note_illegal(&Meant::Operators(vec![name]), source, from);
                }
                None
            }
            Statement::Level { level, assoc, patterns } => {
                self.named_levels.entry(level.name.clone()).or_insert(*assoc);
                let message = level.enter(&mut self.locations.levels, from).err()?;
                self.spoiled = patterns.clone();
                Some((level.span, message))
            }
            Statement::Location { is_allowed, inner, side, outer } => {
                let site = source.site(inner.1.shifted(anchor));
                let problem = self.locate(*is_allowed, inner, *side, outer, from, site).err()?;
                self.note_illegal(&Meant::Locations(vec![inner.0.clone(), outer.0.clone()]), source, from);
                Some(problem)
            }
            Statement::Illegal { span, message, meant } => {
                self.note_illegal(meant, source, from);
                Some((*span, message.clone()))
            }
            Statement::Import { .. } | Statement::ImportRules { .. } | Statement::StrayComma { .. } => None,
        }
    }

    fn add(&mut self, operator: Operator, from: u32) {
        let key = key_of(&operator);
        self.has_underscore_words |= key != operator.name;
        if self.operators.get(&key, from).is_none() {
            operator.words().chain(operator.separators()).for_each(|word| self.words.add(word, from));
            let first = operator.words().next().unwrap_or_default();
            self.starts.entry(first.into()).or_default().push(key.clone());
        }
        if self.unknown_operators.get(&key, from).is_some() {
            self.unknown_operators.set(&key, from, None);
        }
        self.operators.set(&key, from, operator);
    }

    fn called(&self, name: &str, at: u32) -> Option<&Operator> {
        let with_underscore =
            || self.operators.all(at).filter(|(_, each)| &*each.name == name).min_by_key(|(key, _)| *key);
        self.operators.get(name, at).or_else(|| self.has_underscore_words.then(with_underscore)?.map(|(_, each)| each))
    }

    fn locate(
        &mut self,
        is_allowed: bool,
        inner: &(String, Span),
        side: Side,
        outer: &(String, Span),
        from: u32,
        site: Site,
    ) -> Result<(), (Span, String)> {
        let known = |(name, span): &(String, Span)| {
            let short_for = [name.clone(), format!("_{name}_"), format!("{name}_"), format!("_{name}")];
            match short_for.iter().find_map(|name| self.called(name, from)) {
                Some(operator) => Ok((operator.name.to_string(), operator.edge(side).is_open())),
                None if short_for.iter().any(|name| self.unknown_operators.get(name, from).is_some()) => {
                    Ok((name.clone(), true))
                }
                None if self.unread_imports.at(from).is_some() => Ok((name.clone(), true)),
                None => Err((*span, format!("`{name}` is not declared above this line"))),
            }
        };
        let (inner_name, _) = known(inner)?;
        let (outer_name, has_operand) = known(outer)?;
        let (side_name, x, y) = match side {
            Side::Left => ("left", &inner_name, &outer_name),
            Side::Right => ("right", &outer_name, &inner_name),
        };
        if !has_operand {
            return Err((outer.1, format!("`{outer_name}` has no {side_name} operand")));
        }
        if !is_allowed {
            self.locations.forbid(x, y, side, from, site);
        } else if !self.locations.allow(x, y, side, from, site) {
            return Err((outer.1, format!("`{x}` before `{y}` would be allowed to group both ways")));
        }
        Ok(())
    }

    pub fn at(&self, at: u32) -> View<'_> {
        View { scope: self, at }
    }
}

impl<'a> View<'a> {
    pub fn table(self) -> Table<'a> {
        let locations = &self.scope.locations;
        Table { scheme: Scheme::Agreeing, locations: (!locations.is_empty()).then_some((locations, self.at)) }
    }

    pub fn juxtaposition(self) -> Option<&'a Operator> {
        self.scope.operators.get("__", self.at)
    }

    pub fn starting_with(self, word: &str) -> impl Iterator<Item = &'a Operator> + use<'a> {
        let keys = self.scope.starts.get(word).into_iter().flatten();
        keys.filter_map(move |key| self.scope.operators.get(key, self.at))
    }

    pub fn words(self) -> Words<'a> {
        self.scope.words.at(self.at)
    }

    pub fn operators(self) -> impl Iterator<Item = &'a Operator> {
        self.scope.operators.all(self.at).map(|(_, operator)| operator)
    }

    pub fn unread_imports(self) -> Vec<Arc<str>> {
        self.scope.unread_imports.all_at(self.at).cloned().collect()
    }

    pub fn unread_declarations(self) -> impl Iterator<Item = &'a yacc::TableDoubt> {
        let operators = self.scope.unknown_operators.all(self.at).filter_map(|(_, unread)| unread.as_ref());
        self.scope.unread_rules.all_at(self.at).chain(operators)
    }
}
