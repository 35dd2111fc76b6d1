//! mixfix.toml. Each key is declared once with its type, and checked against that.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::de::{DeTable, DeValue};

use super::exclude::Exclude;
use super::mistake::Mistake;
use super::operator_name::OperatorName;
use crate::text::{Source, Span};

pub const FILE_NAME: &str = "mixfix.toml";

pub struct Key {
    /// With its table, as in `prolog.library`.
    pub name: &'static str,
    pub kind: KeyKind,
}

#[derive(Clone, Copy)]
pub enum KeyKind {
    OneOf(&'static [&'static str]),
    PositiveNumber,
    Texts,
    /// A table with any keys, each holding a list of strings.
    TableOfTexts,
    /// The same, with strings that pass a test.
    TableOf(&'static str, fn(&str) -> bool),
    /// `"all"`, or lists of operators.
    OperatorGroups,
    Boolean,
    /// A string that passes a test. The text says what does.
    Text(&'static str, fn(&str) -> bool),
    ListOf(&'static str, fn(&str) -> bool),
    PairsOf(&'static str, fn(&str) -> bool),
    /// Any number of `[[name]]` tables.
    Tables {
        keys: &'static [Key],
        required: &'static [&'static str],
    },
}

const STYLE: Key = Key { name: "style", kind: KeyKind::OneOf(&Style::NAMES) };
const HINTS: Key = Key { name: "hints", kind: KeyKind::OneOf(&Hints::NAMES) };
const LINE_WIDTH: Key = Key { name: "line-width", kind: KeyKind::PositiveNumber };
const EXCLUDE: Key =
    Key { name: "exclude", kind: KeyKind::ListOf("globs below this folder, as in .gitignore", Exclude::is_pattern) };
const KEEP_BETWEEN: Key = Key { name: "keep-between", kind: KeyKind::OperatorGroups };

const BARE: Key = Key { name: Habit::Bare.key(), kind: KeyKind::TableOfTexts };
const KEEP: Key = Key { name: Habit::Keep.key(), kind: KeyKind::TableOfTexts };
const ALWAYS: Key = Key { name: Habit::Always.key(), kind: KeyKind::TableOfTexts };

/// How a project writes a meeting of two operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Habit {
    Bare,
    /// A pair that is there stays.
    Keep,
    /// A pair is added if there is none.
    Always,
}

impl Habit {
    /// The table that lists, for each outer operator, the inner ones that are written so.
    pub const fn key(self) -> &'static str {
        match self {
            Habit::Bare => "meetings.bare",
            Habit::Keep => "meetings.keep",
            Habit::Always => "meetings.always",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    #[default]
    Idiomatic,
    Minimal,
    Explicit,
}

impl Style {
    pub const NAMES: [&str; 3] = ["idiomatic", "minimal", "explicit"];

    pub fn from_name(name: &str) -> Option<Style> {
        let index = Style::NAMES.iter().position(|each| *each == name)?;
        Some([Style::Idiomatic, Style::Minimal, Style::Explicit][index])
    }

    pub fn name(self) -> &'static str {
        Style::NAMES[self as usize]
    }
}

/// Which implied pairs an editor draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hints {
    /// Where readers could get the grouping wrong.
    Unfamiliar,
    /// Where two different operators meet.
    Mixed,
    All,
    None,
}

impl Hints {
    pub const NAMES: [&str; 4] = ["unfamiliar", "mixed", "all", "none"];

    pub fn from_name(name: &str) -> Option<Hints> {
        let index = Hints::NAMES.iter().position(|each| *each == name)?;
        Some([Hints::Unfamiliar, Hints::Mixed, Hints::All, Hints::None][index])
    }

    pub fn name(self) -> &'static str {
        Hints::NAMES[self as usize]
    }
}

#[derive(Debug, Default)]
pub struct Settings {
    /// Where the file is. Paths in it are relative to that.
    folder: PathBuf,
    values: toml::Table,
    exclude: Exclude,
    /// What is wrong with the file, as `path:line:column: cause`. No value of it is then used.
    pub problem: Option<String>,
    /// The same, for an editor to point at.
    pub mistake: Option<Mistake>,
}

impl Settings {
    pub(super) fn load(path: &Path, source: Result<Arc<Source>, String>, more_keys: &[&Key]) -> Settings {
        let keys = [&[&STYLE, &HINTS, &LINE_WIDTH, &KEEP_BETWEEN, &EXCLUDE, &BARE, &KEEP, &ALWAYS], more_keys].concat();
        let empty = Settings { folder: path.parent().map(Path::to_owned).unwrap_or_default(), ..Settings::default() };
        let (place, mistake) = match source.map(|source| (parse(&source, &keys), source)) {
            Ok((Ok(values), _)) => {
                return Settings { exclude: Exclude::new(strings(values.get(EXCLUDE.name))), values, ..empty };
            }
            Ok((Err((offset, cause)), source)) => {
                let (line, column) = source.line_and_column(offset as u32);
                (format!(":{line}:{column}"), Mistake::at(&source, offset, cause))
            }
            Err(cause) => (String::new(), Mistake::in_whole_file(cause)),
        };
        let problem = format!("{}{place}: {}", path.display(), mistake.cause);
        Settings { problem: Some(problem), mistake: Some(mistake), ..empty }
    }

    /// `None` if there is no file.
    pub fn path(&self) -> Option<PathBuf> {
        (!self.folder.as_os_str().is_empty()).then(|| self.folder.join(FILE_NAME))
    }

    /// Whether `exclude` lists the path, or a folder above it.
    pub fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        let has_folder = !self.folder.as_os_str().is_empty();
        has_folder && path.strip_prefix(&self.folder).is_ok_and(|relative| self.exclude.matches(relative, is_folder))
    }

    pub fn style(&self) -> Style {
        self.value(&STYLE).and_then(|value| Style::from_name(value.as_str()?)).unwrap_or_default()
    }

    /// `None` leaves it to the language.
    pub fn hints(&self) -> Option<Hints> {
        self.value(&HINTS).and_then(|value| Hints::from_name(value.as_str()?))
    }

    /// What the project says of a meeting, given the two patterns. Of two entries, the one with more pairs wins.
    pub fn habit(&self, outer: &str, inner: &str) -> Option<Habit> {
        let lists = |key: &Key| {
            let mut entries = self.value(key).and_then(toml::Value::as_table).into_iter().flatten();
            entries.any(|(written, inners)| {
                OperatorName::of_pattern(outer).is_named_by(written)
                    && strings(Some(inners)).any(|written| OperatorName::of_pattern(inner).is_named_by(written))
            })
        };
        let tables = [(Habit::Always, &ALWAYS), (Habit::Keep, &KEEP), (Habit::Bare, &BARE)];
        tables.into_iter().find(|(_, key)| lists(key)).map(|(habit, _)| habit)
    }

    /// Whether some meeting must always have its pair.
    pub fn asks_for_pairs(&self) -> bool {
        self.value(&ALWAYS).is_some()
    }

    pub fn line_width(&self) -> usize {
        self.value(&LINE_WIDTH).and_then(|value| usize::try_from(value.as_integer()?).ok()).unwrap_or(100)
    }

    /// Whether a pair stays where operators with these two patterns meet.
    pub fn keeps_between(&self, patterns: [&str; 2]) -> bool {
        let Some(value) = self.value(&KEEP_BETWEEN) else { return false };
        let names = patterns.map(OperatorName::of_pattern);
        let lists_both = |group| names.iter().all(|name| strings(Some(group)).any(|written| name.is_named_by(written)));
        names[0] != names[1] && value.as_array().is_none_or(|groups| groups.iter().any(lists_both))
    }

    /// The strings of a `Texts` key.
    pub fn texts(&self, key: &Key) -> impl Iterator<Item = &str> + use<'_> {
        strings(self.value(key))
    }

    /// The strings under one name of a `TableOfTexts` key.
    pub fn texts_under(&self, key: &Key, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        strings(self.value(key).and_then(|table| table.get(name)))
    }

    /// The tables of a `Tables` key.
    pub fn tables(&self, key: &Key) -> impl Iterator<Item = &toml::Table> + use<'_> {
        self.value(key).and_then(toml::Value::as_array).into_iter().flatten().filter_map(toml::Value::as_table)
    }

    /// Empty if there is no file.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// A path that is written in the file.
    pub fn resolve(&self, path: &str) -> PathBuf {
        match (path.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(path),
        }
    }

    fn value(&self, key: &Key) -> Option<&toml::Value> {
        match key.name.split_once('.') {
            Some((table, name)) => self.values.get(table)?.get(name),
            None => self.values.get(key.name),
        }
    }
}

fn strings(list: Option<&toml::Value>) -> impl Iterator<Item = &str> {
    list.and_then(toml::Value::as_array).into_iter().flatten().filter_map(toml::Value::as_str)
}

/// An offset in the file, and what is wrong there.
type Problem = (usize, String);

fn parse(source: &Source, keys: &[&Key]) -> Result<toml::Table, Problem> {
    // TOML knows no lone CR. Putting LF in its place keeps every offset.
    let mut text = String::with_capacity(source.text().len());
    let mut characters = source.text().chars().peekable();
    while let Some(c) = characters.next() {
        text.push(if c == '\r' && characters.peek() != Some(&'\n') { '\n' } else { c });
    }
    let located = |error: toml::de::Error| (error.span().map_or(0, |span| span.start), error.message().to_owned());
    let table = DeTable::parse(&text).map_err(located)?.into_inner();
    check_table(&table, "", keys, &text)?;
    check_code_page(&table, source)?;
    text.parse().map_err(located)
}

/// A name in GBK or cp1251 would be read as Latin-1, and exclude nothing. It has non-UTF-8 bytes in a row.
fn check_code_page(table: &DeTable, source: &Source) -> Result<(), Problem> {
    let patterns = table.get(EXCLUDE.name).and_then(|list| list.get_ref().as_array());
    let is_in_pattern = |at: &usize| patterns.into_iter().flatten().any(|pattern| pattern.span().contains(at));
    let mut successive = source.non_utf8_bytes().zip(source.non_utf8_bytes().skip(1));
    match successive.find(|(at, next)| source.text()[*at..*next].chars().count() == 1 && is_in_pattern(at)) {
        Some((at, _)) => Err((at, "this pattern of `exclude` is not UTF-8; save the file as UTF-8".to_owned())),
        None => Ok(()),
    }
}

fn check_table(table: &DeTable, prefix: &str, keys: &[&Key], text: &str) -> Result<(), Problem> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(name, _)| name.span().start);
    for (own_name, value) in entries {
        let name = format!("{prefix}{}", own_name.get_ref());
        let inner_prefix = format!("{name}.");
        let wrong = |expected: &str| {
            let written = crate::text::abbreviate(&text[Span::new(value.span().start, value.span().end)], 40);
            Err((own_name.span().start, format!("`{name}` must be {expected}, not `{written}`")))
        };
        if let Some(key) = keys.iter().find(|key| key.name == name) {
            if matches!(key.kind, KeyKind::TableOfTexts | KeyKind::TableOf(..)) {
                check_no_dotted_name(value.get_ref(), &name)?;
            }
            if let Some(expected) = misfit(key.kind, value.get_ref()) {
                return wrong(&expected);
            }
            if let KeyKind::Tables { keys, required } = key.kind {
                check_tables(value.get_ref(), &name, keys, required, text)?;
            }
            if let KeyKind::TableOf(what, test) = key.kind {
                check_listed_texts(value.get_ref(), &name, what, test)?;
            }
        } else if keys.iter().any(|key| key.name.starts_with(&inner_prefix)) {
            let DeValue::Table(inner) = value.get_ref() else { return wrong("a table") };
            check_table(inner, &inner_prefix, keys, text)?;
        } else {
            let tables = keys.iter().filter_map(|key| Some(key.name.split_once('.')?.0));
            let hint = match nearest(&name, keys.iter().map(|key| key.name).chain(tables)) {
                Some(nearest) => format!("the nearest valid key is `{nearest}`"),
                None => format!("the valid keys are `{}`", keys_under(prefix, keys).join("`, `")),
            };
            return Err((own_name.span().start, format!("unknown key `{name}`; {hint}")));
        }
    }
    Ok(())
}

fn check_listed_texts(table: &DeValue, name: &str, what: &str, test: fn(&str) -> bool) -> Result<(), Problem> {
    let lists = table.as_table().into_iter().flat_map(DeTable::values).filter_map(|list| list.get_ref().as_array());
    let texts = lists.flatten().filter_map(|each| Some((each.span().start, each.get_ref().as_str()?)));
    let first_wrong = texts.filter(|(_, text)| !test(text)).min();
    first_wrong.map_or(Ok(()), |(at, text)| Err((at, format!("`{name}` must hold {what}, not \"{text}\""))))
}

fn check_tables(list: &DeValue, name: &str, keys: &[Key], required: &[&str], text: &str) -> Result<(), Problem> {
    let keys: Vec<_> = keys.iter().collect();
    for each in list.as_array().into_iter().flatten() {
        let DeValue::Table(table) = each.get_ref() else { continue };
        check_table(table, &format!("{name}."), &keys, text)?;
        if let Some(missing) = required.iter().find(|wanted| table.keys().all(|key| key.get_ref() != **wanted)) {
            return Err((each.span().start, format!("`[[{name}]]` needs the key `{missing}`")));
        }
    }
    Ok(())
}

/// To TOML, `Data.Rope = []` is a table `Data` with a key `Rope`.
fn check_no_dotted_name(table: &DeValue, name: &str) -> Result<(), Problem> {
    for (first, mut value) in table.as_table().into_iter().flatten() {
        let mut dotted = first.get_ref().to_string();
        while let Some((part, inner)) = value.get_ref().as_table().and_then(|table| table.iter().next()) {
            dotted = format!("{dotted}.{}", part.get_ref());
            value = inner;
        }
        if dotted != *first.get_ref() {
            return Err((
                first.span().start,
                format!("in `{name}`, a name with a dot needs quotes: write \"{dotted}\""),
            ));
        }
    }
    Ok(())
}

/// `None` if more than half of the name would have to change.
fn nearest<'n>(name: &str, candidates: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    // A right key in the wrong table is as near as can be.
    let last = |name: &'_ str| name.rsplit('.').next().unwrap_or(name).to_owned();
    let distance = |candidate: &&str| (last(candidate) != last(name), strsim::damerau_levenshtein(name, candidate));
    let is_near = |candidate: &&str| strsim::normalized_damerau_levenshtein(&last(name), &last(candidate)) >= 0.5;
    candidates.filter(is_near).min_by_key(distance)
}

/// The keys and tables that may stand directly in the table whose names start with `prefix`.
fn keys_under<'k>(prefix: &str, keys: &[&'k Key]) -> Vec<&'k str> {
    let mut names: Vec<_> = keys.iter().filter_map(|key| key.name.strip_prefix(prefix)?.split('.').next()).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// What the value should have been, if it is not that.
fn misfit(kind: KeyKind, value: &DeValue) -> Option<String> {
    fn is_list(value: &DeValue, test: impl Fn(&DeValue) -> bool) -> bool {
        value.as_array().is_some_and(|list| list.iter().all(|each| test(each.get_ref())))
    }
    let is_list_of = |value: &DeValue, test: fn(&str) -> bool| is_list(value, |each| each.as_str().is_some_and(test));
    let is_texts = |value: &DeValue| is_list_of(value, |_| true);
    let (fits, expected) = match kind {
        KeyKind::OneOf(names) => {
            (value.as_str().is_some_and(|name| names.contains(&name)), format!("one of \"{}\"", names.join("\", \"")))
        }
        KeyKind::PositiveNumber => {
            let number =
                value.as_integer().and_then(|number| u32::from_str_radix(number.as_str(), number.radix()).ok());
            (number.is_some_and(|number| number > 0), "a positive whole number".to_owned())
        }
        KeyKind::Texts => (is_texts(value), "a list of strings".to_owned()),
        KeyKind::OperatorGroups => {
            let fits = value.as_str() == Some("all") || is_list(value, is_texts);
            (fits, "\"all\" or a list of lists of operators".to_owned())
        }
        KeyKind::Boolean => (value.is_bool(), "true or false".to_owned()),
        KeyKind::Text(what, test) => (value.as_str().is_some_and(test), what.to_owned()),
        KeyKind::ListOf(what, test) => (is_list_of(value, test), format!("a list of {what}")),
        KeyKind::PairsOf(what, test) => {
            let is_pair =
                |each: &DeValue| each.as_array().is_some_and(|pair| pair.len() == 2) && is_list_of(each, test);
            (is_list(value, is_pair), format!("a list of [opening, closing] {what}"))
        }
        KeyKind::Tables { .. } => {
            (is_list(value, |each| each.is_table()), "tables headed in [[double brackets]]".to_owned())
        }
        KeyKind::TableOfTexts | KeyKind::TableOf(..) => {
            let fits = value.as_table().is_some_and(|table| table.values().all(|each| is_texts(each.get_ref())));
            (fits, "a table of lists of strings".to_owned())
        }
    };
    (!fits).then_some(expected)
}
