//! mixfix.toml. Types declare its keys, and so give both the reader and the schema.

mod exclude;
mod explain;
mod general;
mod mistake;
mod section;

use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_path_to_error::Segment;
use toml::de::DeTable;

use self::exclude::Exclude;
use self::explain::{Explainer, Problem};
use self::general::{General, KeepBetween};
pub use self::general::{Habit, Hints, Style};
pub use self::mistake::{Mistake, Step};
pub(crate) use self::section::checked_text;
pub use self::section::{Lists, Section};
use self::section::{Misfit, Values};
use super::operator_name::OperatorName;
use super::{Importer, Query};
use crate::codes::Code;
use crate::text::Source;

pub const FILE_NAME: &str = "mixfix.toml";

#[derive(Default)]
pub struct Settings {
    /// Where the file is. Paths in it are relative to that.
    folder: PathBuf,
    /// What `~` stands for in those paths.
    home: Option<PathBuf>,
    general: General,
    sections: Vec<Values>,
    exclude: Exclude,
    /// What is wrong with the file, as `path:line:column: cause`. No value of it is then used.
    pub problem: Option<String>,
    /// The same, for an editor to point at.
    pub mistake: Option<Mistake>,
}

impl Importer<'_> {
    /// The settings of the mixfix.toml in or nearest above a folder.
    pub fn settings_for(&self, folder: &Path) -> Arc<Settings> {
        self.ask(SettingsFor(folder.to_owned())).map_or_else(Arc::default, |settings| Arc::clone(&*settings))
    }
}

#[derive(PartialEq, Eq, Hash)]
struct SettingsFor(PathBuf);

impl Query for SettingsFor {
    /// All the folders below one file share its settings.
    type Answer = Arc<Settings>;

    fn work_out(&self, importer: &Importer) -> Option<Arc<Settings>> {
        let SettingsFor(folder) = self;
        if importer.is_file(&folder.join(FILE_NAME)) {
            return Some(Arc::new(Settings::load(importer, folder)));
        }
        Some(folder.parent().map_or_else(Arc::default, |parent| importer.settings_for(parent)))
    }
}

impl Settings {
    fn load(importer: &Importer, folder: &Path) -> Settings {
        let path = &folder.join(FILE_NAME);
        let source = importer.try_source(path);
        let sections = &importer.files.rules.sections;
        let empty = Settings { folder: folder.to_owned(), home: importer.home_folder(), ..Settings::default() };
        let (place, mistake) = match source.map(|source| (parse(&source, sections), source)) {
            Ok((Ok((general, sections)), _)) => {
                let exclude = Exclude::new(general.exclude.iter().map(|pattern| &*pattern.0));
                return Settings { general, sections, exclude, ..empty };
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
        self.general.style
    }

    /// `None` leaves it to the language.
    pub fn hints(&self) -> Option<Hints> {
        self.general.hints
    }

    /// What the project says of a meeting, given the two patterns. Of two entries, the one with more pairs wins.
    pub fn habit(&self, outer: &str, inner: &str) -> Option<Habit> {
        let is_listed = |table: &Lists| {
            table.iter().any(|(written, inners)| {
                OperatorName::of_pattern(outer).is_named_by(written)
                    && inners.iter().any(|written| OperatorName::of_pattern(inner).is_named_by(written))
            })
        };
        let meetings = &self.general.meetings;
        let tables = [(Habit::Always, &meetings.always), (Habit::Keep, &meetings.keep), (Habit::Bare, &meetings.bare)];
        tables.into_iter().find(|(_, table)| is_listed(table)).map(|(habit, _)| habit)
    }

    pub fn silences(&self, code: Code) -> bool {
        self.general.silence.iter().any(|name| name.0 == code.name())
    }

    /// Whether some meeting must always have its pair.
    pub fn asks_for_pairs(&self) -> bool {
        !self.general.meetings.always.is_empty()
    }

    pub fn line_width(&self) -> usize {
        self.general.line_width.0.get() as usize
    }

    /// Whether a pair stays where operators with these two patterns meet.
    pub fn keeps_between(&self, patterns: [&str; 2]) -> bool {
        let names = || patterns.map(OperatorName::of_pattern);
        let lists_both =
            |group: &Vec<String>| names().iter().all(|name| group.iter().any(|each| name.is_named_by(each)));
        let is_kept = match &self.general.keep_between {
            KeepBetween::Any(_) => true,
            KeepBetween::Groups(groups) => groups.iter().any(lists_both),
        };
        is_kept && names()[0] != names()[1]
    }

    /// What a language's section says, if the file has it.
    pub fn section<T: Any>(&self) -> Option<&T> {
        self.sections.iter().find_map(|values| values.downcast_ref())
    }

    /// Empty if there is no file.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// A path that is written in the file.
    pub fn resolve(&self, path: &str) -> PathBuf {
        match (path.strip_prefix("~/"), &self.home) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(path),
        }
    }
}

/// The JSON schema of mixfix.toml.
pub fn schema(sections: &[Section]) -> serde_json::Value {
    section::schema::<General>(sections)
}

fn parse(source: &Source, sections: &[Section]) -> Result<(General, Vec<Values>), Problem> {
    // TOML knows no lone CR. Putting LF in its place keeps every offset.
    let mut text = String::with_capacity(source.text().len());
    let mut characters = source.text().chars().peekable();
    while let Some(c) = characters.next() {
        text.push(if c == '\r' && characters.peek() != Some(&'\n') { '\n' } else { c });
    }
    let located = |error: toml::de::Error| (error.span().map_or(0, |span| span.start), error.message().to_owned());
    let table = DeTable::parse(&text).map_err(located)?.into_inner();
    check_code_page(&table, source)?;
    let explain = |path: Misfit| Explainer { text: &text, schema: &schema(sections) }.explain(&table, &path);
    let mut rest: toml::Table = text.parse().map_err(located)?;
    let mut values = Vec::new();
    for section in sections {
        let from_top = |path: Misfit| explain([vec![Segment::Map { key: section.name.to_owned() }], path].concat());
        values.extend(rest.remove(section.name).map(section.read).transpose().map_err(from_top)?);
    }
    Ok((section::read(rest.into()).map_err(explain)?, values))
}

/// A name in GBK or cp1251 would be read as Latin-1, and exclude nothing. It has non-UTF-8 bytes in a row.
fn check_code_page(table: &DeTable, source: &Source) -> Result<(), Problem> {
    let patterns = table.get("exclude").and_then(|list| list.get_ref().as_array());
    let is_in_pattern = |at: &usize| patterns.into_iter().flatten().any(|pattern| pattern.span().contains(at));
    let mut successive = source.non_utf8_bytes().zip(source.non_utf8_bytes().skip(1));
    match successive.find(|(at, next)| source.text()[*at..*next].chars().count() == 1 && is_in_pattern(at)) {
        Some((at, _)) => Err((at, "this pattern of `exclude` is not UTF-8; save the file as UTF-8".to_owned())),
        None => Ok(()),
    }
}
