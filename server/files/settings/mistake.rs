//! What is wrong in a mixfix.toml, and where.

use std::path::Path;

use toml::de::{DeTable, DeValue};

use crate::text::{Source, line_end, line_start};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mistake {
    /// Counted from 0.
    pub line: u32,
    pub line_text: String,
    pub offset_in_line: usize,
    pub cause: String,
}

/// A step on the way to a value of a TOML file.
#[derive(Clone, Copy)]
pub enum Step {
    Key(&'static str),
    Entry(usize),
}

impl Mistake {
    /// At a value, inside its quotes, or else at the nearest one above it that the file has.
    pub fn at_value(source: &Source, path: &[Step], cause: String) -> Mistake {
        let top = DeTable::parse(source.text()).map(|table| DeValue::Table(table.into_inner()));
        let mut value = top.as_ref().ok();
        let mut offset = 0;
        for step in path {
            let inner = value.and_then(|outer| match *step {
                Step::Key(key) => outer.get(key),
                Step::Entry(place) => outer.get(place),
            });
            offset = inner.map_or(offset, |inner| inner.span().start + usize::from(inner.get_ref().is_str()));
            value = inner.map(|inner| inner.get_ref());
        }
        Mistake::at(source, offset, cause)
    }

    /// As `path:line:column: cause`.
    pub fn written(&self, file: &Path) -> String {
        let column = self.line_text[..self.offset_in_line].chars().count() + 1;
        format!("{}:{}:{column}: {}", file.display(), self.line + 1, self.cause)
    }

    pub fn at(source: &Source, offset: usize, cause: String) -> Mistake {
        let text = source.text();
        let offset = text.floor_char_boundary(offset).max(source.content_start());
        let start = line_start(text, offset).max(source.content_start());
        let line_text = text[start..line_end(text, offset)].to_owned();
        Mistake { line: source.line_of(offset as u32) as u32, line_text, offset_in_line: offset - start, cause }
    }

    /// For a file that has no text to point into.
    pub fn in_whole_file(cause: String) -> Mistake {
        Mistake { cause, ..Mistake::default() }
    }
}
