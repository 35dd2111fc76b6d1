//! Where one item ends and the next begins.
//!
//! An item is one top-level declaration, but for these: a header is followed by what shares its last
//! line, and an `#if` group or a pair of braces is never cut.

use super::blanks::Blanks;
use super::lexer::Lexer;
use super::token::{Kind, Token};
use crate::languages::Mode;

pub fn item_length(text: &str, mode: Mode) -> (usize, Mode) {
    let mut lexer = Lexer::new(text, mode);
    let mut item = OpenItem::default();
    while let Some(token) = lexer.next() {
        if item.ends_before(&token, &lexer.blanks, text) {
            return (lexer.blanks.fresh_line, lexer.blanks.mode());
        }
    }
    (text.len(), mode)
}

#[derive(Default)]
pub struct OpenItem {
    column: Option<u32>,
    braces: usize,
    is_in_header: bool,
}

impl OpenItem {
    /// Takes each token in turn. One that ends the item opens the next.
    #[inline]
    pub fn ends_before(&mut self, token: &Token, blanks: &Blanks, text: &str) -> bool {
        let is_next = token.starts_line
            && self.column.is_some_and(|own| token.column <= own)
            && self.braces == 0
            && !self.is_in_header
            && token.kind.can_start_entry()
            && token.kind != Kind::Minus
            // The preprocessor's lines stay with the declaration above, whose end they may hold.
            && token.branch == 0
            && !crate::text::spans_lines(&text[blanks.fresh_line..token.span.start as usize]);
        if is_next || self.column.is_none_or(|own| own == u32::MAX) {
            self.column = Some(token.column);
        }
        match token.kind {
            Kind::Module if self.braces == 0 => self.is_in_header = true,
            Kind::Where if self.is_in_header => (self.is_in_header, self.column) = (false, Some(u32::MAX)),
            Kind::Import => self.is_in_header = false,
            // Each branch of an `#if` opens and closes the same braces.
            _ if token.nesting.is_alternative => {}
            Kind::OpenBrace => self.braces += 1,
            Kind::CloseBrace => self.braces = self.braces.saturating_sub(1),
            _ => {}
        }
        is_next
    }
}
