//! What is wrong in a mixfix.toml, and where.

use crate::text::{Source, line_end, line_start};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mistake {
    /// Counted from 0.
    pub line: u32,
    pub line_text: String,
    pub offset_in_line: usize,
    pub cause: String,
}

impl Mistake {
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
