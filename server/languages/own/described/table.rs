//! The operators that a described language has in every file.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::description::Home;
use super::place::TableWords;
use crate::codes::Code;
use crate::engine::{Operator, Part, Role};
use crate::files::{Importer, Query, SETTINGS_FILE};
use crate::languages::native::names::NativeScope;
use crate::languages::own::keys::{LanguageTable, Wrong};
use crate::syntax::State;
use crate::text::Source;

pub enum TableSource {
    File(TableInFile),
    Written(Arc<OperatorTable>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TableInFile {
    path: PathBuf,
    nonterminals: Option<String>,
    ignores_case: bool,
}

#[derive(Default)]
pub struct OperatorTable {
    pub declared: NativeScope,
    by_first_word: FxHashMap<Box<str>, Vec<Operator>>,
    pub juxtaposition: Option<Operator>,
    /// The words that start an operator or end a hole. The `null` of `is null` is still a name.
    reserved: FxHashSet<Box<str>>,
    /// It holds the `TableWords`.
    pub words: State,
}

impl TableSource {
    pub fn new(importer: &Importer, keys: &LanguageTable, home: &Home) -> Result<TableSource, Wrong> {
        let written = keys.table.as_deref();
        if let Some(path) = home.operators.clone() {
            if written.is_some() {
                return Err(Wrong::key("table", "a language has `operators` or `table`, and not both"));
            }
            let nonterminals = keys.nonterminals();
            return Ok(TableSource::File(TableInFile { path, nonterminals, ignores_case: keys.ignore_case }));
        }
        let text = at_its_place(written.unwrap_or_default(), home.settings.as_deref());
        let source = Arc::new(Source::new(home.folder.join(SETTINGS_FILE), text));
        let declared = NativeScope::of_text(importer, &source, home.settings.is_none());
        if let Some(notice) = declared.notices.iter().find(|notice| notice.code == Code::BadDeclaration) {
            let line = source.line_of(notice.span.start) + 1;
            return Err(Wrong::key("table", format!("in `table`, on line {line}: {}", notice.message)));
        }
        Ok(TableSource::Written(Arc::new(OperatorTable::new(declared, keys.ignore_case))))
    }

    pub fn get(&self, importer: &Importer) -> Arc<OperatorTable> {
        match self {
            TableSource::File(file) => importer.ask(file.clone()).unwrap_or_default(),
            TableSource::Written(table) => table.clone(),
        }
    }
}

/// The table after as many blanks and lines as it has before it in mixfix.toml, so that its places are those there.
fn at_its_place(table: &str, settings: Option<&Source>) -> String {
    let settings = settings.map_or("", Source::text);
    for spelling in [table.to_owned(), table.replace('\n', "\r\n")] {
        if let Some(start) = settings.find(&spelling) {
            let blank = |byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' };
            return settings[..start].bytes().map(blank).chain(spelling.chars()).collect();
        }
    }
    table.to_owned()
}

impl Query for TableInFile {
    type Answer = OperatorTable;

    fn work_out(&self, importer: &Importer) -> Option<OperatorTable> {
        let declared = NativeScope::of_table(importer, &self.path, self.nonterminals.as_deref());
        Some(OperatorTable::new(declared, self.ignores_case))
    }
}

impl OperatorTable {
    fn new(declared: NativeScope, ignores_case: bool) -> OperatorTable {
        let mut table = OperatorTable::default();
        let mut operators: Vec<_> = declared.at(u32::MAX).operators().map(|each| as_used(each, ignores_case)).collect();
        operators.sort_by(|one, other| one.name.cmp(&other.name));
        for operator in operators {
            for (place, part) in operator.parts.iter().enumerate() {
                if let Part::Word(word) = part
                    && (place == 0 || operator.parts[place - 1] == Part::Hole)
                {
                    table.reserved.insert(word.clone());
                }
            }
            let first_word = operator.words().next().map(Box::from);
            match first_word {
                Some(word) => table.by_first_word.entry(word).or_default().push(operator),
                None => {
                    table.juxtaposition =
                        Some(Operator { name: "function application".into(), ..operator.with_role(Role::Application) })
                }
            }
        }
        let is_mark = |word: &&str| table.reserved.contains(*word) || !word.starts_with(char::is_alphanumeric);
        let words = table.operators().flat_map(|each| each.words().chain(each.separators())).filter(is_mark);
        OperatorTable { words: TableWords::as_state(words), declared, ..table }
    }

    pub fn starting_with(&self, word: &str) -> &[Operator] {
        self.by_first_word.get(word).map_or(&[], Vec::as_slice)
    }

    pub fn operators(&self) -> impl Iterator<Item = &Operator> {
        self.by_first_word.values().flatten()
    }

    pub fn reserves(&self, word: &str) -> bool {
        self.reserved.contains(word)
    }
}

/// Such a language calls an operator `+`, and not `_+_`.
fn as_used(declared: &Operator, ignores_case: bool) -> Operator {
    let mut operator = declared.clone();
    for part in &mut operator.parts {
        if ignores_case && let Part::Word(word) = part {
            word.make_ascii_lowercase();
        }
    }
    operator.is_called_by_words = !operator.parts.is_empty() && operator.repeats.is_empty();
    operator
}
