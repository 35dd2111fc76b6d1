//! Between the editor's lines and columns and our byte offsets. What lies outside the text is clamped.

use ropey::Rope;
use tower_lsp::lsp_types::{Position, Range, TextEdit};

use crate::text::{Edit, Span};
use crate::workspace::Document;

/// What a column counts.
#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    Utf16,
}

#[derive(Clone)]
pub struct Positions {
    rope: Rope,
    encoding: Encoding,
}

impl Positions {
    pub fn new(text: &str, encoding: Encoding) -> Positions {
        Positions { rope: Rope::from_str(text), encoding }
    }

    pub fn of(document: &Document, encoding: Encoding) -> Positions {
        match document.rope() {
            Some(rope) => Positions { rope: rope.clone(), encoding },
            None => Positions::new(&document.text(), encoding),
        }
    }

    /// A column inside a character is rounded down.
    pub fn offset(&self, position: Position) -> u32 {
        let number = position.line as usize;
        let column = position.character as usize;
        let rope = &self.rope;
        if number >= rope.len_lines() {
            return rope.len_bytes() as u32;
        }
        let start = rope.line_to_char(number);
        let mut end = rope.line_to_char(number + 1);
        while end > start && matches!(rope.char(end - 1), '\r' | '\n') {
            end -= 1;
        }
        let index = match self.encoding {
            Encoding::Utf8 => rope.byte_to_char(rope.char_to_byte(start).saturating_add(column).min(rope.len_bytes())),
            Encoding::Utf16 => {
                rope.utf16_cu_to_char(rope.char_to_utf16_cu(start).saturating_add(column).min(rope.len_utf16_cu()))
            }
        };
        rope.char_to_byte(index.min(end)) as u32
    }

    pub fn span(&self, range: Range) -> Span {
        Span::empty_at(self.offset(range.start)).to(Span::empty_at(self.offset(range.end)))
    }

    pub fn position(&self, offset: u32) -> Position {
        let index = self.rope.byte_to_char((offset as usize).min(self.rope.len_bytes()));
        let line = self.rope.char_to_line(index);
        let units_before = |index| match self.encoding {
            Encoding::Utf8 => self.rope.char_to_byte(index),
            Encoding::Utf16 => self.rope.char_to_utf16_cu(index),
        };
        Position::new(line as u32, (units_before(index) - units_before(self.rope.line_to_char(line))) as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_are_clamped_to_characters_and_lines() {
        for encoding in [Encoding::Utf8, Encoding::Utf16] {
            let positions = Positions::new("𝑥y\r\n\rz\n", encoding);
            let offset = |line, column| positions.offset(Position::new(line, column));
            assert_eq!([offset(0, 1), offset(0, u32::MAX), offset(1, 5), offset(2, 5)], [0, 5, 7, 9]);
            assert_eq!([offset(3, 1), offset(u32::MAX, 0)], [10, 10]);
            for at in [0, 4, 5, 7, 8, 9, 10] {
                assert_eq!(positions.offset(positions.position(at)), at);
            }
            assert_eq!(Positions::new("", encoding).offset(Position::new(0, 3)), 0);
        }
    }
}
