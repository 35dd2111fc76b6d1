//! Offsets that stay the same when parentheses and blanks come and go.

use super::Span;

/// For each offset of a text, how many bytes before it are neither blank nor a parenthesis.
pub struct StableOffsets(Vec<u32>);

impl StableOffsets {
    pub fn of(text: &str) -> StableOffsets {
        let counts = text.bytes().scan(0, |count, byte| {
            *count += u32::from(!is_blank_or_parenthesis(byte));
            Some(*count)
        });
        StableOffsets(std::iter::once(0).chain(counts).collect())
    }

    pub fn span(&self, span: Span) -> Span {
        Span { start: self.0[span.start as usize], end: self.0[span.end as usize] }
    }
}

/// All that an edit may add or delete.
pub(super) fn is_blank_or_parenthesis(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b"()".contains(&byte)
}
