//! Adds to the text of a mixfix.toml. Its settings and comments stay as they are.

use std::path::PathBuf;

use toml_edit::{Array, DocumentMut, Item, Key, Table, TableLike, Value};

use crate::files::Habit;
use crate::text::{Source, line_break_of};

const HEADER: &str = "\
# Begun by `mixfix init`, with what this project does otherwise than the built-in rules.
# In `a || b && c` two operators meet: `||` is the outer one, and `&&` the inner.
";

const ON_BARE: &str = "\
# outer = [inner, ...] that are written with no pair: `fmt` deletes a spare one, and no hint is drawn.
# The counts say how many uses were bare.
";

const ON_KEEP: &str = "\
# outer = [inner, ...] that are often written with a spare pair: `fmt` keeps it.
# Any counts say how many uses on one side had it.
";

const ON_ALWAYS: &str = "\
# To have `fmt` add a pair where there is none, list the meeting like this:
# [meetings.always]
# \"||\" = [\"&&\"]
";

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// One line of a table of meetings.
pub struct Line {
    pub habit: Habit,
    pub outer: Name,
    pub inners: Vec<Inner>,
}

pub struct Name {
    pub pattern: String,
    /// The word alone where that names no other operator of the project, and else the pattern.
    pub short: String,
}

pub struct Inner {
    pub name: Name,
    /// How many of the `uses` are written as the habit says.
    pub agreeing: usize,
    pub uses: usize,
}

/// A folder that is not the project's own code.
pub struct Foreign {
    /// From the project's folder.
    pub path: PathBuf,
    pub reason: &'static str,
}

pub struct Draft {
    /// `None` if there is no file yet.
    old: Option<String>,
    document: DocumentMut,
    /// The comments that ended the file. They stay above the tables that are added.
    last_comments: String,
    has_grown: bool,
}

impl Draft {
    pub fn new(old: Option<&Source>) -> Result<Draft, String> {
        let old = old.map(|source| String::from_utf8(source.bytes().to_vec())).transpose();
        let old = old.map_err(|_| "it is not UTF-8; save it as UTF-8, so that it can be added to")?;
        let text = old.as_deref().unwrap_or(HEADER).trim_start_matches(BYTE_ORDER_MARK);
        let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        let mut document: DocumentMut = text.parse().map_err(|error: toml_edit::TomlError| error.to_string())?;
        let last_comments = document.trailing().as_str().unwrap_or_default().to_owned();
        document.set_trailing("");
        Ok(Draft { old, document, last_comments, has_grown: false })
    }

    /// Whether they were added. A list that is there is the user's own, and its order matters.
    pub fn exclude(&mut self, folders: &[Foreign]) -> bool {
        if folders.is_empty() || self.document.contains_key("exclude") {
            return false;
        }
        let mut list = Array::new();
        let mut before = "\n".to_owned();
        for folder in folders {
            let parts: Vec<_> = folder.path.iter().map(|part| escaped(&part.to_string_lossy())).collect();
            list.push_formatted(Value::from(format!("/{}/", parts.join("/"))).decorated(before + "    ", ""));
            before = format!("  # {}\n", folder.reason);
        }
        list.set_trailing_comma(true);
        list.set_trailing(before);
        self.add_list("exclude", list);
        true
    }

    /// Whether they were added. A list that is there is the user's choice.
    pub fn turn_on(&mut self, languages: &[&str]) -> bool {
        if languages.is_empty() || self.document.contains_key("languages") {
            return false;
        }
        self.add_list("languages", Array::from_iter(languages.iter().copied()));
        true
    }

    fn add_list(&mut self, name: &str, list: Array) {
        let above = if self.document.is_empty() { self.break_before_more() } else { String::new() };
        self.document.insert(name, toml_edit::value(list));
        if let Some(mut key) = self.document.key_mut(name) {
            key.leaf_decor_mut().set_prefix(above);
        }
        self.has_grown = true;
    }

    pub fn text_so_far(&self) -> String {
        self.document.to_string()
    }

    pub fn add_meetings(&mut self, lines: &[Line]) {
        for line in lines {
            self.has_grown |= self.add_line(line).is_some();
        }
    }

    pub fn into_text(mut self) -> String {
        let old = match self.old.take() {
            Some(old) if !self.has_grown => return old,
            old => old.unwrap_or_default(),
        };
        let ending = match old.contains(Habit::Always.key()) {
            true => std::mem::take(&mut self.last_comments),
            false => self.break_before_more() + ON_ALWAYS,
        };
        let mark = if old.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" };
        format!("{mark}{}{ending}", self.document).replace('\n', line_break_of(&old))
    }

    /// `None` if `meetings` or its part is no table, which settings that were read without a problem rule out.
    fn add_line(&mut self, line: &Line) -> Option<()> {
        let (section, name) = line.habit.key().split_once('.')?;
        let is_inline = |item: Option<&Item>| item.is_some_and(Item::is_inline_table);
        let meetings = self.document.get(section);
        let listed = meetings.and_then(|meetings| meetings.get(name));
        // Before TOML 1.1, an inline table can hold no comment.
        let takes_comments = !is_inline(meetings) && !is_inline(listed);
        let new_table = match listed {
            None if takes_comments => self.commented_table(line.habit),
            _ => toml_edit::value(toml_edit::InlineTable::new()),
        };
        let mut unwritten = Table::new();
        unwritten.set_implicit(true);
        let meetings = self.document.entry(section).or_insert(Item::Table(unwritten)).as_table_like_mut()?;
        add_to_table(meetings.entry(name).or_insert(new_table).as_table_like_mut()?, line, takes_comments)
    }

    fn commented_table(&mut self, habit: Habit) -> Item {
        let mut table = Table::new();
        table.decor_mut().set_prefix(self.break_before_more() + if habit == Habit::Bare { ON_BARE } else { ON_KEEP });
        table.set_position(Some(isize::MAX));
        Item::Table(table)
    }

    /// The comments that ended the file so far, and an empty line.
    fn break_before_more(&mut self) -> String {
        let is_start = self.document.is_empty() && self.last_comments.is_empty();
        std::mem::take(&mut self.last_comments) + if is_start { "" } else { "\n" }
    }
}

/// An operator has two names, so a line that is there can mostly stay untouched.
fn add_to_table(table: &mut dyn TableLike, line: &Line, takes_comments: bool) -> Option<()> {
    let inners = line.inners.iter().map(|inner| inner.name.short.as_str());
    let Some(key) = [&line.outer.short, &line.outer.pattern].into_iter().find(|key| !table.contains_key(key)) else {
        table.get_mut(&line.outer.pattern)?.as_array_mut()?.extend(inners);
        return Some(());
    };
    let mut list = Value::from_iter(inners);
    if takes_comments && line.inners.iter().all(|inner| inner.uses > 0) {
        let counts: Vec<_> = line.inners.iter().map(|inner| format!("{} of {}", inner.agreeing, inner.uses)).collect();
        list.decor_mut().set_suffix(format!("  # {}", counts.join(", ")));
    }
    // TOML would let `div` and `_-_` go without quotes, unlike their neighbours.
    let quoted: Key = Value::from(key).to_string().parse().unwrap_or_else(|_| Key::new(key));
    table.entry_format(&quoted).or_insert(Item::Value(list));
    Some(())
}

/// A folder's name as a glob that matches only itself.
fn escaped(name: &str) -> String {
    name.chars().flat_map(|c| "\\*?[]{}".contains(c).then_some('\\').into_iter().chain([c])).collect()
}
