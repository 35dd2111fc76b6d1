//! Cuts text into tokens, as GHC does. What lies between them is left to `Blanks`.

pub mod blanks;
pub mod lexed;
pub mod raw_text;
pub mod token;

use self::blanks::Blanks;
use self::raw_text::RawText;
use self::token::{Token, TokenType, is_name_part, is_name_start, is_symbol, is_upper};
use super::extensions::{Extension, Extensions};
use super::mode::Mode;
use crate::text::{Span, is_line_break, line_end, skip_while};

/// Whether a byte is a letter, a digit, `_` or `'`. Most bytes of a module are in names.
const IS_IN_ASCII_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
        byte += 1;
    }
    table
};

/// `text` starts at the start of a line.
pub fn lex(text: &str, mode: Mode) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(text.len() / 2);
    tokens.extend(Lexer::new(text, mode));
    tokens
}

pub struct Lexer<'t> {
    text: &'t str,
    extensions: Extensions,
    pub blanks: Blanks<'t>,
    pub raw_text: RawText,
    at: usize,
    /// The last token may open a block, so the next one's column counts.
    wants_column: bool,
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let skipped = self.blanks.skip(self.at);
        let start = skipped.end;
        let first = self.text[start..].chars().next()?;
        let column = if skipped.starts_line || self.wants_column { self.blanks.column(start) } else { 0 };
        let (kind, end) = self.token(start, first);
        self.at = end;
        self.wants_column = matches!(
            kind,
            TokenType::Where
                | TokenType::Let
                | TokenType::Do
                | TokenType::Of
                | TokenType::Case
                | TokenType::If
                | TokenType::OpenQuote
        ) || kind == TokenType::VarId && &self.text[start..end] == "cases";

        Some(Token {
            kind,
            span: Span::new(start, end),
            column,
            starts_line: skipped.starts_line,
            follows_directive: skipped.has_directive,
            branch: self.blanks.branch(),
            nesting: self.blanks.nesting,
        })
    }
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, mode: Mode) -> Self {
        Lexer {
            text,
            extensions: mode.extensions,
            blanks: Blanks::new(text, mode),
            raw_text: RawText::default(),
            at: 0,
            wants_column: false,
        }
    }

    fn has(&self, extension: Extension) -> bool {
        self.extensions.has(extension)
    }

    fn token(&mut self, start: usize, first: char) -> (TokenType, usize) {
        let rest = &self.text[start..];
        let kind = match first {
            'a'..='z' | 'A'..='Z' | '_' => return self.name(start),
            '(' if rest.starts_with("(#") && self.has(Extension::UnboxedTuples) => {
                return (TokenType::OpenQuote, start + 2);
            }
            '(' if self.has(Extension::Arrows)
                && rest.strip_prefix("(|").is_some_and(|it| !it.starts_with(is_symbol)) =>
            {
                return (TokenType::OpenQuote, start + 2);
            }
            '(' => TokenType::Open,
            ')' => TokenType::Close,
            '[' => return self.bracket(start),
            ']' => TokenType::CloseBracket,
            '{' if rest.starts_with("{-") => {
                return self
                    .blanks
                    .comment_end(start)
                    .map_or((TokenType::Broken, self.text.len()), |end| (TokenType::Pragma, end));
            }
            '{' => TokenType::OpenBrace,
            '}' => TokenType::CloseBrace,
            ',' => TokenType::Comma,
            ';' => TokenType::Semicolon,
            '`' => TokenType::Backtick,
            '"' => return self.string(start),
            '\'' => return self.character(start),
            '0'..='9' => return (TokenType::Literal, self.number_end(start)),
            '⟦' => TokenType::OpenQuote,
            '⟧' => TokenType::CloseQuote,
            _ if is_symbol(first) => return self.symbol(start),
            _ if is_name_start(first) => return self.name(start),
            _ => TokenType::Broken,
        };
        (kind, start + first.len_utf8())
    }

    fn name_end(&self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let mut end = start;
        while end < bytes.len() && IS_IN_ASCII_NAME[usize::from(bytes[end])] {
            end += 1;
        }
        let goes_on = bytes.get(end).is_some_and(|byte| !byte.is_ascii());
        self.past_hashes(if goes_on { skip_while(self.text, end, is_name_part) } else { end })
    }

    fn past_hashes(&self, end: usize) -> usize {
        if self.has(Extension::MagicHash) { skip_while(self.text, end, |c| c == '#') } else { end }
    }

    fn name(&self, start: usize) -> (TokenType, usize) {
        let text = self.text;
        let mut part = start;
        loop {
            let end = self.name_end(part);
            if !text[part..].starts_with(is_upper) {
                let keyword = self.keyword(&text[part..end]).filter(|&kind| part == start || kind == TokenType::Do);
                return (keyword.unwrap_or(TokenType::VarId), end);
            }
            match text[end..].strip_prefix('.').and_then(|rest| rest.chars().next()) {
                Some(next) if is_name_start(next) => part = end + 1,
                Some(next) if is_symbol(next) => {
                    let kind = if next == ':' { TokenType::ConSym } else { TokenType::VarSym };
                    return (kind, skip_while(text, end + 1, is_symbol));
                }
                _ => return (TokenType::ConId, end),
            }
        }
    }

    fn keyword(&self, word: &str) -> Option<TokenType> {
        Some(match word {
            "_" => TokenType::Wildcard,
            "module" => TokenType::Module,
            "import" => TokenType::Import,
            "where" => TokenType::Where,
            "data" | "newtype" => TokenType::Data,
            "type" => TokenType::Type,
            "class" => TokenType::Class,
            "instance" => TokenType::Instance,
            "deriving" => TokenType::Deriving,
            "infix" | "infixl" | "infixr" => TokenType::Fixity,
            "foreign" => TokenType::Foreign,
            "default" => TokenType::Default,
            "let" => TokenType::Let,
            "in" => TokenType::In,
            "if" => TokenType::If,
            "then" => TokenType::Then,
            "else" => TokenType::Else,
            "case" => TokenType::Case,
            "of" => TokenType::Of,
            "do" => TokenType::Do,
            "mdo" | "rec" if self.has(Extension::RecursiveDo) => TokenType::Do,
            "mdo" => TokenType::Broken,
            "proc" if self.has(Extension::Arrows) => TokenType::Lambda,
            "rec" if self.has(Extension::Arrows) => TokenType::Do,
            "static" if self.has(Extension::StaticPointers) => TokenType::Broken,
            "group" | "by" | "using" if self.has(Extension::TransformListComp) => TokenType::Broken,
            _ => return None,
        })
    }

    fn bracket(&mut self, start: usize) -> (TokenType, usize) {
        let text = self.text;
        let rest = &self.text[start..];
        if self.has(Extension::TemplateHaskellQuotes) {
            let openings = ["[||", "[|", "[e||", "[e|", "[d|", "[t|", "[p|"];
            if let Some(opening) = openings.iter().find(|opening| rest.starts_with(**opening)) {
                return (TokenType::OpenQuote, start + opening.len());
            }
        }
        // `[$name|` opened a quasi-quote before GHC 7.8.
        let is_obsolete = rest[1..].starts_with('$');
        let name_start = if is_obsolete { start + 2 } else { start + 1 };
        if text[name_start..].starts_with(is_name_start) {
            let (kind, end) = self.name(name_start);
            if !matches!(kind, TokenType::ConId | TokenType::VarSym | TokenType::ConSym) && text[end..].starts_with('|')
            {
                if self.has(Extension::QuasiQuotes) && !is_obsolete {
                    let length = text[end + 1..].find("|]");
                    return length
                        .map_or((TokenType::Broken, text.len()), |length| (TokenType::Literal, end + length + 3));
                }
                self.raw_text.note_bracket(&text[end + 1..]);
            }
        }
        (TokenType::OpenBracket, start + 1)
    }

    fn symbol(&mut self, start: usize) -> (TokenType, usize) {
        let text = self.text;
        let end = skip_while(text, start, is_symbol);
        let symbol = &text[start..end];
        let after = &text[end..];
        let follows_operand = || ends_operand(&text[..start]);
        let is_prefix = || !follows_operand() && starts_operand(after);
        self.raw_text.has_c_comment |= self.has(Extension::Cpp) && symbol.contains("/*");
        let is_unicode = self.has(Extension::UnicodeSyntax);
        let kind = match symbol {
            "|" | "||" if after.starts_with(']') && self.has(Extension::TemplateHaskellQuotes) => {
                return (TokenType::CloseQuote, end + 1);
            }
            "#" if after.starts_with(')') && self.has(Extension::UnboxedTuples) => {
                return (TokenType::CloseQuote, end + 1);
            }
            "#" if self.has(Extension::OverloadedLabels) && after.starts_with('"') => return self.string(end),
            "#" if self.has(Extension::OverloadedLabels) && after.starts_with(is_name_part) => {
                return (TokenType::Literal, self.name_end(end));
            }
            "?" if self.has(Extension::ImplicitParams) && after.starts_with(|c| is_name_start(c) && !is_upper(c)) => {
                return (TokenType::Literal, self.name_end(end));
            }
            "|" if after.starts_with(')') && self.has(Extension::Arrows) => return (TokenType::CloseQuote, end + 1),
            "-<" | ">-" | "-<<" | ">>-" if self.has(Extension::Arrows) => TokenType::ArrowTail,
            "⤙" | "⤚" | "⤛" | "⤜" if is_unicode && self.has(Extension::Arrows) => TokenType::ArrowTail,
            "-" => return self.minus(end, is_prefix()),
            "=" => TokenType::Equals,
            "|" => TokenType::Bar,
            "::" => TokenType::DoubleColon,
            ".." => TokenType::DotDot,
            "->" => TokenType::Arrow,
            "<-" => TokenType::BackArrow,
            "=>" => TokenType::FatArrow,
            "\\" => TokenType::Lambda,
            "∷" if is_unicode => TokenType::DoubleColon,
            "→" | "⊸" if is_unicode => TokenType::Arrow,
            "←" if is_unicode => TokenType::BackArrow,
            "⇒" if is_unicode => TokenType::FatArrow,
            "∀" if is_unicode => TokenType::VarId,
            "!" | "~" if is_prefix() => TokenType::Bang,
            "@" if is_prefix() => TokenType::TypeAt,
            "@" if follows_operand() => {
                if starts_operand(after) {
                    TokenType::At
                } else {
                    TokenType::Broken
                }
            }
            "%" if self.has(Extension::LinearTypes) && is_prefix() => TokenType::Percent,
            "$" | "$$" if self.has(Extension::TemplateHaskellQuotes) && is_prefix() => TokenType::Splice,
            "." if self.has(Extension::OverloadedRecordDot) && starts_operand(after) => TokenType::FieldDot,
            _ if symbol.starts_with(':') => TokenType::ConSym,
            _ => TokenType::VarSym,
        };
        (kind, end)
    }

    fn minus(&self, end: usize, is_prefix: bool) -> (TokenType, usize) {
        let is_lexical = self.has(Extension::LexicalNegation);
        if is_prefix && self.text[end..].starts_with(|c: char| c.is_ascii_digit()) {
            let number_end = self.number_end(end);
            if is_lexical || self.has(Extension::NegativeLiterals) || self.text[..number_end].ends_with('#') {
                return (TokenType::Literal, number_end);
            }
        }
        match (is_lexical, is_prefix) {
            (true, true) => (TokenType::Bang, end),
            (true, false) => (TokenType::VarSym, end),
            (false, _) => (TokenType::Minus, end),
        }
    }

    fn number_end(&self, start: usize) -> usize {
        let text = self.text;
        let bytes = self.text.as_bytes();
        // Underscores count only before a digit.
        let digits = |from: usize, radix: u32| {
            let end = skip_while(text, from, |c| c.is_digit(radix) || c == '_');
            Some(from + text[from..end].trim_end_matches('_').len()).filter(|&end| end > from)
        };
        let radix = match (bytes[start], bytes.get(start + 1).map(u8::to_ascii_lowercase)) {
            (b'0', Some(b'x')) => 16,
            (b'0', Some(b'o')) => 8,
            (b'0', Some(b'b')) => 2,
            _ => 10,
        };
        let prefixed = if radix == 10 { None } else { digits(start + 2, radix) };
        let (mut end, radix) = prefixed.map_or((digits(start, 10).unwrap_or(start + 1), 10), |end| (end, radix));
        if radix >= 10
            && text[end..].strip_prefix('.').is_some_and(|rest| rest.starts_with(|c: char| c.is_digit(radix)))
        {
            end = digits(end + 1, radix).unwrap_or(end);
        }
        if bytes.get(end).map(u8::to_ascii_lowercase) == Some(if radix == 16 { b'p' } else { b'e' }) {
            let has_sign = matches!(bytes.get(end + 1), Some(b'+' | b'-'));
            end = digits(if has_sign { end + 2 } else { end + 1 }, 10).unwrap_or(end);
        }
        self.past_hashes(end)
    }

    fn string(&mut self, start: usize) -> (TokenType, usize) {
        let text = self.text;
        let bytes = self.text.as_bytes();
        let is_triple = text[start..].starts_with("\"\"\"");
        let is_multiline = self.has(Extension::MultilineStrings) && is_triple;
        self.raw_text.has_triple_quote |= is_triple && !is_multiline;
        let quote = &bytes[start..start + if is_multiline { 3 } else { 1 }];
        let mut at = start + quote.len();
        while let Some(&byte) = bytes.get(at) {
            at = match byte {
                b'"' if bytes[at..].starts_with(quote) => {
                    return (TokenType::Literal, self.past_hashes(at + quote.len()));
                }
                b'\\' if bytes.get(at + 1).is_some_and(u8::is_ascii_whitespace) => {
                    let gap_end = self.blanks.string_gap_end(at + 1);
                    // The preprocessor has taken a backslash at the end of a line, with the break.
                    if bytes.get(gap_end) == Some(&b'\\') { gap_end + 1 } else { gap_end }
                }
                b'\\' if bytes.get(at + 1) == Some(&b'^') => at + 3,
                b'\\' => at + 2,
                _ if is_line_break(byte) && !is_multiline => return (TokenType::Broken, at),
                _ => at + 1,
            };
        }
        (TokenType::Broken, text.len())
    }

    fn character(&self, start: usize) -> (TokenType, usize) {
        let text = self.text;
        let rest = &self.text[start + 1..];
        let length = match rest.chars().next() {
            Some('\'') => return (TokenType::Tick, start + 2),
            Some('\\') => {
                let escape = rest.bytes().take(12).take_while(|&byte| !is_line_break(byte));
                match escape.skip(2).position(|byte| byte == b'\'') {
                    Some(length) => length + 2,
                    None => return (TokenType::Broken, line_end(text, start)),
                }
            }
            Some(c) if rest[c.len_utf8()..].starts_with('\'') && !matches!(c, '\n' | '\r') => c.len_utf8(),
            _ => return (TokenType::Tick, start + 1),
        };
        (TokenType::Literal, self.past_hashes(start + length + 2))
    }
}

/// Whether the text ends as an operand does, which keeps a symbol after it from being a prefix.
pub fn ends_operand(text: &str) -> bool {
    text.ends_with(|c: char| c.is_alphanumeric() || matches!(c, ')' | ']' | '}' | '"' | '\'' | '_' | '⟧'))
        && !text.ends_with("-}")
}

pub fn starts_operand(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphanumeric() || matches!(c, '(' | '[' | '{' | '"' | '\'' | '_' | '⟦'))
        && !text.starts_with("{-")
}
