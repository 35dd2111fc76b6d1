//! Where one item ends and the next begins.
//!
//! An item is one top-level declaration, but for these: a header is followed by what shares its last
//! line, and an `#if` group or a pair of braces is never cut.

use super::lexer::Lexer;
use super::token::Kind;
use crate::languages::Mode;

pub fn item_length(text: &str, mode: Mode) -> (usize, Mode) {
    let mut lexer = Lexer::new(text, mode);
    let (mut own_column, mut braces, mut is_in_header) = (None, 0usize, false);
    while let Some(token) = lexer.next() {
        let blanks = &lexer.blanks;
        let is_next = token.starts_line
            && own_column.is_some_and(|own| token.column <= own)
            && braces == 0
            && !is_in_header
            && token.kind.can_start_entry()
            && token.kind != Kind::Minus;
        // The preprocessor's lines stay with the declaration above, whose end they may hold.
        if is_next
            && token.branch == 0
            && !crate::text::spans_lines(&text[blanks.fresh_line..token.span.start as usize])
        {
            return (blanks.fresh_line, blanks.mode());
        }
        if own_column.is_none_or(|own| own == u32::MAX) {
            own_column = Some(token.column);
        }
        match token.kind {
            Kind::Module if braces == 0 => is_in_header = true,
            Kind::Where if is_in_header => (is_in_header, own_column) = (false, Some(u32::MAX)),
            Kind::Import => is_in_header = false,
            // Each branch of an `#if` opens and closes the same braces.
            _ if token.nesting.is_alternative => {}
            Kind::OpenBrace => braces += 1,
            Kind::CloseBrace => braces = braces.saturating_sub(1),
            _ => {}
        }
    }
    (text.len(), mode)
}
