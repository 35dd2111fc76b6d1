//! Reads table.txt, the grammar that comes with Lean. Each line is one of these:
//!
//! - `version V`
//! - `category "name" behaviour`, where any behaviour but `default` means that a rule's first word is no keyword
//! - `declaring M…`: the modules that declare syntax
//! - `view N…`: a set of those, by their numbers
//! - `modules A B C M…`: the views of who imports one of these from a `module`, with `import all`, and from a plain file
//! - `words "module" "namespace" "word"…`, where `-` stands for Lean's own code, or for no namespace
//! - `piece "name" PART`
//! - `rule "module" "namespace" "category" "kind" priority level left-level PART…`

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::part::{Check, Level, MAX, MadeBy, Name, Part, Rule, Setting, Start};
use crate::engine::Origin;
use crate::languages::lean::characters::{Literal, unescaped};
use crate::tables::{self, TableName};

pub static TABLE: LazyLock<Table> = LazyLock::new(|| Table::read(tables::text(TableName::Lean)));

/// Stands for Lean's own code where a module is named.
pub const BUILT_IN: &str = "-";

#[derive(Clone, Copy)]
pub enum ImportKind {
    FromModule,
    All,
    FromPlainFile,
}

#[derive(Default)]
pub struct Table {
    pub version: &'static str,
    /// Whether the first word of each one's rules is no keyword.
    pub categories: FxHashMap<Name, bool>,
    /// What each module declares.
    pub declared: FxHashMap<Name, Declared>,
    /// Under the last part of their names.
    pub pieces: FxHashMap<Name, Vec<(Name, Arc<Part>)>>,
    declaring: Vec<&'static str>,
    views: Vec<&'static str>,
    modules: FxHashMap<&'static str, [usize; 3]>,
}

/// Each word and rule has the namespace that must be open for it, if it is scoped.
#[derive(Default)]
pub struct Declared {
    pub words: Vec<(Option<Name>, Name)>,
    pub rules: Vec<(Option<Name>, Arc<Rule>, Vec<Start>)>,
}

pub fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

impl Table {
    /// The declaring modules that an import brings. `None` if Lean has no such module.
    pub fn brought_by(&self, module: &str, kind: ImportKind) -> Option<impl Iterator<Item = &'static str>> {
        let view = self.views[self.modules.get(module)?[kind as usize]];
        Some(view.split(' ').filter_map(|number| self.declaring.get(number.parse::<usize>().ok()?).copied()))
    }

    pub fn piece(&self, name: &str) -> Option<Arc<Part>> {
        let namesakes = self.pieces.get(last_part(name))?;
        namesakes.iter().find(|(whole, _)| **whole == *name).map(|(_, part)| part.clone())
    }

    fn read(text: &'static str) -> Table {
        let mut table = Table::default();
        for (keyword, rest) in text.lines().map(|line| line.split_once(' ').unwrap_or((line, ""))) {
            let mut line = Line { rest };
            match keyword {
                "version" => table.version = rest,
                "category" => drop(table.categories.insert(line.name(), line.bare() != "default")),
                "declaring" => table.declaring = rest.split(' ').collect(),
                "view" => table.views.push(rest),
                "modules" => {
                    let views = [(); 3].map(|()| line.number().unwrap_or(0) as usize);
                    table.modules.extend(line.rest.split_whitespace().map(|module| (module, views)));
                }
                "words" => {
                    let words = &mut table.declared.entry(line.name()).or_default().words;
                    let namespace = line.namespace();
                    while !line.rest.is_empty() {
                        words.push((namespace.clone(), line.name()));
                    }
                }
                "piece" => {
                    let name = line.name();
                    let part = line.part(&table);
                    table.add_piece(name, part);
                }
                "rule" => table.add_rule(line),
                _ => {}
            }
        }
        table.add_rule(Line { rest: r#""-" "-" "term" "Term.quot" 1000 - - quotation"# });
        table
    }

    fn add_piece(&mut self, name: Name, part: Arc<Part>) {
        self.pieces.entry(last_part(&name).into()).or_default().push((name, part));
    }

    fn add_rule(&mut self, mut line: Line) {
        let module = line.name();
        let namespace = line.namespace();
        let is_built_in = *module == *BUILT_IN;
        let rule = Rule {
            category: line.name(),
            kind: line.name(),
            priority: line.number().unwrap_or(0),
            level: line.number().unwrap_or(MAX),
            left_level: line.number(),
            body: line.row(self),
            made_by: if is_built_in { MadeBy::Lean } else { MadeBy::Core },
            origin: Origin::BuiltIn(if is_built_in { "built in".into() } else { (*module).into() }),
        };
        if rule.left_level.is_none() && self.piece(&rule.kind).is_none() {
            self.add_piece(rule.kind.clone(), rule.as_part());
        }
        let starts = rule.starts();
        self.declared.entry(module).or_default().rules.push((namespace, Arc::new(rule), starts));
    }
}

/// What is left of a line.
struct Line {
    rest: &'static str,
}

impl Line {
    fn take(&mut self, length: usize) -> &'static str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn bare(&mut self) -> &'static str {
        self.take(self.rest.find([' ', ')']).unwrap_or(self.rest.len()))
    }

    fn number(&mut self) -> Option<Level> {
        self.bare().parse().ok()
    }

    /// A string as JSON writes one.
    fn name(&mut self) -> Name {
        let written = self.take(unescaped(self.rest, 1, b"\"") + 1);
        if written.contains('\\') {
            serde_json::from_str::<String>(written).unwrap_or_default().into()
        } else {
            written[1..written.len() - 1].into()
        }
    }

    fn namespace(&mut self) -> Option<Name> {
        Some(self.name()).filter(|name| **name != *"-")
    }

    fn parts(&mut self, table: &Table) -> Vec<Arc<Part>> {
        let mut parts = Vec::new();
        while !self.rest.is_empty() && !self.rest.starts_with(')') {
            parts.push(self.part(table));
        }
        parts
    }

    fn row(&mut self, table: &Table) -> Arc<Part> {
        Part::row(self.parts(table))
    }

    fn part(&mut self, table: &Table) -> Arc<Part> {
        let mark = if self.rest.starts_with(['&', '@', '(']) { self.take(1) } else { "" };
        Arc::new(match mark {
            "&" => Part::SoftWord(self.name()),
            "@" => return table.piece(&self.name()).expect("the table has each piece before its use"),
            "(" => {
                let part = self.combination(table);
                self.take(1);
                part
            }
            _ if self.rest.starts_with('"') => Part::Word(self.name()),
            _ => single(self.bare()),
        })
    }

    fn combination(&mut self, table: &Table) -> Part {
        match self.bare() {
            "row" => Part::Row(self.parts(table)),
            "either" => Part::Either(self.parts(table)),
            "hole" => Part::Hole { category: self.name(), level: self.number().unwrap_or(0) },
            "level" => Part::Check(Check::Level(self.number().unwrap_or(0))),
            "node" => Part::Node { kind: self.name(), level: self.number(), body: self.row(table) },
            "group" => Part::Node { kind: self.name(), level: None, body: self.row(table) },
            "forbid" => Part::With(Setting::Forbidding(Some(self.name())), self.row(table)),
            "list" => Part::List {
                may_be_empty: self.number() == Some(0),
                may_end_in_separator: self.number() == Some(1),
                item: self.part(table),
                separator: self.part(table),
            },
            "optional" => Part::Optional(self.row(table)),
            "many" => Part::Many { item: self.row(table), may_be_empty: true },
            "some" => Part::Many { item: self.row(table), may_be_empty: false },
            "atomic" => Part::Atomic(self.row(table)),
            "before" => Part::Before(self.row(table)),
            "not-before" => Part::NotBefore(self.row(table)),
            "interpolated" => Part::Interpolated(self.row(table)),
            "block" => Part::With(Setting::Block, self.row(table)),
            "block-on-new-line" => Part::With(Setting::BlockOnNewLine, self.row(table)),
            "no-block" => Part::With(Setting::NoBlock, self.row(table)),
            "allow-all" => Part::With(Setting::Forbidding(None), self.row(table)),
            "opened" => Part::With(Setting::Opened, self.row(table)),
            other => unreachable!("the table has no combination `{other}`"),
        }
    }
}

fn single(word: &str) -> Part {
    match word {
        "name" => Part::Name,
        "any-name" => Part::AnyName,
        "number" => Part::Literal(Literal::Number),
        "decimal" => Part::Literal(Literal::Decimal),
        "string" => Part::Literal(Literal::String),
        "character" => Part::Literal(Literal::Character),
        "quoted-name" => Part::Literal(Literal::QuotedName),
        "quotation" => Part::Literal(Literal::Quotation),
        "hex-digits" => Part::HexDigits,
        "field-number" => Part::FieldNumber,
        "backtick" => Part::Backtick,
        "comment-body" => Part::CommentBody,
        "blank" => Part::Check(Check::Blank),
        "no-blank" => Part::Check(Check::NoBlank),
        "line-break" => Part::Check(Check::LineBreak),
        "right-of-column" => Part::Check(Check::RightOfColumn),
        "not-left-of-column" => Part::Check(Check::NotLeftOfColumn),
        "in-column" => Part::Check(Check::InColumn),
        "on-line" => Part::Check(Check::OnLine),
        "after-name" => Part::Check(Check::AfterName),
        other => unreachable!("the table has no part `{other}`"),
    }
}
