//! Cuts text into tokens.

use std::borrow::Cow;

use memchr::{memchr2, memmem};

use super::characters::{Class, class_of, class_of_byte, is_symbol, is_word, is_word_byte};
use crate::text::{Span, line_end, skip_while};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An atom without quotes.
    Name,
    QuotedName,
    Variable,
    Number,
    /// A string, a code list or a quasi quotation.
    Text,
    Open(u8),
    Close(u8),
    Comma,
    Bar,
    FullStop,
    /// A comment or quoted text that runs to the end.
    Unterminated,
    EndOfText,
}

#[derive(Clone, Copy)]
pub struct Lexer<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Lexer { text, at: 0 }
    }

    /// The byte that touches the last token, or 0 at the end.
    #[inline(always)]
    pub fn touching(&self) -> u8 {
        self.byte(self.at)
    }

    #[inline(always)]
    pub fn token(&mut self) -> (TokenKind, Span) {
        self.skip_layout();
        let start = self.at;
        let (kind, end) = self.token_at(start);
        self.at = end;
        (kind, Span::new(start, end))
    }

    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    fn character(&self, at: usize) -> char {
        self.text[at..].chars().next().unwrap_or('\0')
    }

    #[inline(always)]
    fn skip_bytes(&self, mut at: usize, test: impl Fn(u8) -> bool) -> usize {
        while self.text.as_bytes().get(at).is_some_and(|&byte| test(byte)) {
            at += 1;
        }
        at
    }

    /// Most tokens have one blank before them, or none.
    #[inline(always)]
    fn skip_layout(&mut self) {
        if self.touching() == b' ' {
            self.at += 1;
        }
        if matches!(self.touching(), 0..=b' ' | b'%' | b'/' | 0x80..) {
            self.skip_lines_and_comments();
        }
    }

    fn skip_lines_and_comments(&mut self) {
        loop {
            self.at = self.skip_bytes(self.at, |byte| class_of_byte(byte) == Class::Layout);
            self.at = match self.touching() {
                b'%' => line_end(self.text, self.at),
                b'/' if self.byte(self.at + 1) == b'*' => match self.comment_end(self.at + 2) {
                    Some(end) => end,
                    None => return,
                },
                0x80.. if self.character(self.at).is_whitespace() => self.text.ceil_char_boundary(self.at + 1),
                _ => return,
            };
        }
    }

    /// Comments nest, and inside one a star can serve twice: `/*/` opens and closes.
    fn comment_end(&self, inside: usize) -> Option<usize> {
        let bytes = &self.text.as_bytes()[inside..];
        let mut depth = 1usize;
        for slash in memchr::memchr_iter(b'/', bytes) {
            if slash > 0 && bytes[slash - 1] == b'*' {
                depth -= 1;
            }
            if depth == 0 {
                return Some(inside + slash + 1);
            }
            if bytes.get(slash + 1) == Some(&b'*') {
                depth += 1;
            }
        }
        None
    }

    /// Nine tokens in ten are words, commas and parentheses.
    #[inline(always)]
    fn token_at(&self, start: usize) -> (TokenKind, usize) {
        match self.byte(start) {
            b'a'..=b'z' => (TokenKind::Name, self.word_end(start + 1)),
            b'A'..=b'Z' | b'_' => (TokenKind::Variable, self.word_end(start + 1)),
            b',' => (TokenKind::Comma, start + 1),
            b'(' => (TokenKind::Open(b'('), start + 1),
            b')' => (TokenKind::Close(b')'), start + 1),
            _ => self.rarer_token_at(start),
        }
    }

    fn rarer_token_at(&self, start: usize) -> (TokenKind, usize) {
        let Some(&first) = self.text.as_bytes().get(start) else { return (TokenKind::EndOfText, start) };
        let closed =
            |kind, end: Option<usize>| end.map_or((TokenKind::Unterminated, self.text.len()), |end| (kind, end));
        let (class, next) = match class_of_byte(first) {
            Class::Wide => (class_of(self.character(start)), self.text.ceil_char_boundary(start + 1)),
            class => (class, start + 1),
        };
        match (class, first) {
            (Class::Lower, _) => (TokenKind::Name, self.word_end(next)),
            (Class::Upper, _) => (TokenKind::Variable, self.word_end(next)),
            (Class::Digit, 0x80..) => (TokenKind::Number, self.script_number_end(start)),
            (Class::Digit, _) => (TokenKind::Number, self.number_end(start)),
            (Class::Symbol, b'.') if self.ends_clause(next) => (TokenKind::FullStop, next),
            // A comment that closes has been skipped.
            (Class::Symbol, b'/') if self.byte(next) == b'*' => closed(TokenKind::Text, None),
            (Class::Symbol, _) => (TokenKind::Name, self.symbol_end(next)),
            (Class::Quote, b'\'') => closed(TokenKind::QuotedName, self.quoted_end(start)),
            (Class::Quote, _) => closed(TokenKind::Text, self.quoted_end(start)),
            (_, b'{') if self.byte(next) == b'|' => closed(TokenKind::Text, self.quasi_quotation_end(next + 1)),
            (_, b'[' | b'{') => (TokenKind::Open(first), next),
            (_, b']' | b'}') => (TokenKind::Close(first), next),
            (_, b'|') => (TokenKind::Bar, next),
            _ => (TokenKind::Name, next),
        }
    }

    fn ends_clause(&self, after_dot: usize) -> bool {
        self.text[after_dot..].chars().next().is_none_or(|c| c == '%' || c.is_whitespace())
    }

    #[inline(always)]
    fn word_end(&self, from: usize) -> usize {
        let end = self.skip_bytes(from, is_word_byte);
        if self.byte(end).is_ascii() { end } else { skip_while(self.text, end, is_word) }
    }

    fn symbol_end(&self, from: usize) -> usize {
        let end = self.skip_bytes(from, |byte| class_of_byte(byte) == Class::Symbol);
        if self.byte(end).is_ascii() { end } else { skip_while(self.text, end, is_symbol) }
    }

    fn quoted_end(&self, start: usize) -> Option<usize> {
        let quote = self.byte(start);
        let mut at = start + 1;
        loop {
            at += memchr2(quote, b'\\', &self.text.as_bytes()[at..])?;
            at = match self.byte(at) {
                b'\\' => self.escape_end(at + 1),
                _ if self.byte(at + 1) == quote => at + 2,
                _ => return Some(at + 1),
            };
        }
    }

    /// A numeric escape may end in a backslash of its own.
    fn escape_end(&self, from: usize) -> usize {
        let end = match self.byte(from) {
            b'x' => self.skip_bytes(from + 1, |byte| byte.is_ascii_hexdigit()),
            b'0'..=b'7' => self.skip_bytes(from, |byte| matches!(byte, b'0'..=b'7')),
            b'u' => return self.skip_bytes(from + 1, |byte| byte.is_ascii_hexdigit()).min(from + 5),
            b'U' => return self.skip_bytes(from + 1, |byte| byte.is_ascii_hexdigit()).min(from + 9),
            _ => return self.text.ceil_char_boundary(from + 1),
        };
        if self.byte(end) == b'\\' { end + 1 } else { end }
    }

    fn quasi_quotation_end(&self, from: usize) -> Option<usize> {
        let after = |from: usize, mark: &[u8]| Some(from + memmem::find(&self.text.as_bytes()[from..], mark)? + 2);
        after(after(from, b"||")?, b"|}")
    }

    fn number_end(&self, start: usize) -> usize {
        let radix = match (self.byte(start), self.byte(start + 1)) {
            (b'0', b'\'') => return self.character_code_end(start + 2),
            (b'0', b'x') => 16,
            (b'0', b'o') => 8,
            (b'0', b'b') => 2,
            _ => 10,
        };
        if radix != 10 && self.is_digit(start + 2, radix) {
            return self.digit_groups_end(start + 2, radix);
        }
        let end = self.digit_groups_end(start, 10);
        match self.byte(end) {
            b'\'' => match self.text[start..end].parse() {
                Ok(radix @ 2..=36) if self.is_digit(end + 1, radix) => self.digit_groups_end(end + 1, radix),
                _ => end,
            },
            b'r' if self.is_digit(end + 1, 10) => self.digit_groups_end(end + 1, 10),
            b'.' if self.is_digit(end + 1, 10) => {
                let end = self.skip_bytes(end + 1, |byte| byte.is_ascii_digit());
                let is_special = ["Inf", "NaN"].iter().any(|name| self.text[end..].starts_with(name));
                if is_special { end + 3 } else { self.exponent_end(end) }
            }
            _ => self.exponent_end(end),
        }
    }

    /// A number in the digits of another script, such as `४२.५`.
    fn script_number_end(&self, mut at: usize) -> usize {
        let is_digit = |c: char| !c.is_ascii() && class_of(c) == Class::Digit;
        loop {
            let end = skip_while(self.text, at, is_digit);
            at = match (self.byte(end), self.byte(end + 1)) {
                (b'e' | b'E', b'+' | b'-') => end + 2,
                (b'.' | b'_' | b' ' | b'e' | b'E' | b'r', _) => end + 1,
                _ => return end,
            };
            if !is_digit(self.character(at)) {
                return end;
            }
        }
    }

    fn character_code_end(&self, from: usize) -> usize {
        match (self.byte(from), self.byte(from + 1)) {
            (b'\\', _) => self.escape_end(from + 1),
            (b'\'', b'\'') => from + 2,
            _ => self.text.ceil_char_boundary(from + 1),
        }
    }

    fn is_digit(&self, at: usize, radix: u32) -> bool {
        char::from(self.byte(at)).is_digit(radix)
    }

    fn digit_groups_end(&self, mut at: usize, radix: u32) -> usize {
        loop {
            let end = self.skip_bytes(at, |byte| char::from(byte).is_digit(radix));
            at = match self.byte(end) {
                b'_' => self.skip_bytes(end + 1, |byte| class_of_byte(byte) == Class::Layout),
                b' ' => end + 1,
                _ => return end,
            };
            if !self.is_digit(at, radix) {
                return end;
            }
        }
    }

    fn exponent_end(&self, at: usize) -> usize {
        let digits = if matches!(self.byte(at + 1), b'+' | b'-') { at + 2 } else { at + 1 };
        let has_exponent = matches!(self.byte(at), b'e' | b'E') && self.is_digit(digits, 10);
        if has_exponent { self.skip_bytes(digits, |byte| byte.is_ascii_digit()) } else { at }
    }
}

/// What is between the quotes of a token, with its escapes worked out.
pub fn unquoted(token: &str) -> Cow<'_, str> {
    let (Some(quote), Some(inside)) = (token.chars().next(), token.get(1..token.len().saturating_sub(1))) else {
        return Cow::Borrowed(token);
    };
    if !inside.contains([quote, '\\']) {
        return Cow::Borrowed(inside);
    }
    let mut name = String::new();
    let mut rest = inside;
    while let Some((plain, after)) = rest.split_once([quote, '\\']) {
        name.push_str(plain);
        let (escape, more) = after.split_at(Lexer::new(after).escape_end(0));
        name.extend(escaped_character(escape));
        rest = if matches!(escape, "c" | "\n" | "\r") { more.trim_start() } else { more };
    }
    Cow::Owned(name + rest)
}

fn escaped_character(escape: &str) -> Option<char> {
    let code = |digits: &str, radix| char::from_u32(u32::from_str_radix(digits.trim_end_matches('\\'), radix).ok()?);
    match escape.chars().next()? {
        'x' | 'u' | 'U' => code(&escape[1..], 16),
        '0'..='7' => code(escape, 8),
        'c' | '\n' | '\r' => None,
        letter => {
            "abefnrstv".find(letter).map_or(Some(letter), |index| "\x07\x08\x1b\x0c\n\r \t\x0b".chars().nth(index))
        }
    }
}

/// Whether the atom can only be written in quotes.
pub fn needs_quotes(name: &str) -> bool {
    !matches!(name, "." | "[]" | "{}") && Lexer::new(name).token() != (TokenKind::Name, Span::new(0, name.len()))
}
