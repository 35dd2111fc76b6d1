//! Cuts text into tokens, as GHC does. What lies between them is left to `Blanks`.

pub mod blanks;
pub mod lexed;
pub mod raw_text;
pub mod token;

use self::blanks::Blanks;
use self::raw_text::RawText;
use self::token::{Kind, Token, is_name_part, is_name_start, is_symbol, is_upper};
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
        let gap = self.blanks.skip(self.at);
        let start = gap.end;
        let first = self.text[start..].chars().next()?;
        let column = if gap.starts_line || self.wants_column { self.blanks.column(start) } else { 0 };
        let (kind, end) = self.token(start, first);
        self.at = end;
        self.wants_column =
            matches!(kind, Kind::Where | Kind::Let | Kind::Do | Kind::Of | Kind::Case | Kind::If | Kind::OpenQuote)
                || kind == Kind::VarId && &self.text[start..end] == "cases";
        let (starts_line, follows_directive, branch) = (gap.starts_line, gap.has_directive, self.blanks.branch());
        Some(Token {
            kind,
            span: Span::new(start, end),
            column,
            starts_line,
            follows_directive,
            branch,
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

    fn token(&mut self, start: usize, first: char) -> (Kind, usize) {
        let rest = &self.text[start..];
        let kind = match first {
            'a'..='z' | 'A'..='Z' | '_' => return self.name(start),
            '(' if rest.starts_with("(#") && self.has(Extension::UnboxedTuples) => return (Kind::OpenQuote, start + 2),
            '(' if self.has(Extension::Arrows)
                && rest.strip_prefix("(|").is_some_and(|it| !it.starts_with(is_symbol)) =>
            {
                return (Kind::OpenQuote, start + 2);
            }
            '(' => Kind::Open,
            ')' => Kind::Close,
            '[' => return self.bracket(start),
            ']' => Kind::CloseBracket,
            '{' if rest.starts_with("{-") => {
                return self
                    .blanks
                    .comment_end(start)
                    .map_or((Kind::Broken, self.text.len()), |end| (Kind::Pragma, end));
            }
            '{' => Kind::OpenBrace,
            '}' => Kind::CloseBrace,
            ',' => Kind::Comma,
            ';' => Kind::Semicolon,
            '`' => Kind::Backtick,
            '"' => return self.string(start),
            '\'' => return self.character(start),
            '0'..='9' => return (Kind::Literal, self.number_end(start)),
            '⟦' => Kind::OpenQuote,
            '⟧' => Kind::CloseQuote,
            _ if is_symbol(first) => return self.symbol(start),
            _ if is_name_start(first) => return self.name(start),
            _ => Kind::Broken,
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

    fn name(&self, start: usize) -> (Kind, usize) {
        let (text, mut part) = (self.text, start);
        loop {
            let end = self.name_end(part);
            if !text[part..].starts_with(is_upper) {
                let keyword = self.keyword(&text[part..end]).filter(|&kind| part == start || kind == Kind::Do);
                return (keyword.unwrap_or(Kind::VarId), end);
            }
            match text[end..].strip_prefix('.').and_then(|rest| rest.chars().next()) {
                Some(next) if is_name_start(next) => part = end + 1,
                Some(next) if is_symbol(next) => {
                    let kind = if next == ':' { Kind::ConSym } else { Kind::VarSym };
                    return (kind, skip_while(text, end + 1, is_symbol));
                }
                _ => return (Kind::ConId, end),
            }
        }
    }

    fn keyword(&self, word: &str) -> Option<Kind> {
        Some(match word {
            "_" => Kind::Wildcard,
            "module" => Kind::Module,
            "import" => Kind::Import,
            "where" => Kind::Where,
            "data" | "newtype" => Kind::Data,
            "type" => Kind::Type,
            "class" => Kind::Class,
            "instance" => Kind::Instance,
            "deriving" => Kind::Deriving,
            "infix" | "infixl" | "infixr" => Kind::Fixity,
            "foreign" => Kind::Foreign,
            "default" => Kind::Default,
            "let" => Kind::Let,
            "in" => Kind::In,
            "if" => Kind::If,
            "then" => Kind::Then,
            "else" => Kind::Else,
            "case" => Kind::Case,
            "of" => Kind::Of,
            "do" => Kind::Do,
            "mdo" | "rec" if self.has(Extension::RecursiveDo) => Kind::Do,
            "mdo" => Kind::Broken,
            "proc" if self.has(Extension::Arrows) => Kind::Lambda,
            "rec" if self.has(Extension::Arrows) => Kind::Do,
            "static" if self.has(Extension::StaticPointers) => Kind::Broken,
            "group" | "by" | "using" if self.has(Extension::TransformListComp) => Kind::Broken,
            _ => return None,
        })
    }

    fn bracket(&mut self, start: usize) -> (Kind, usize) {
        let (text, rest) = (self.text, &self.text[start..]);
        if self.has(Extension::TemplateHaskellQuotes) {
            let openings = ["[||", "[|", "[e||", "[e|", "[d|", "[t|", "[p|"];
            if let Some(opening) = openings.iter().find(|opening| rest.starts_with(**opening)) {
                return (Kind::OpenQuote, start + opening.len());
            }
        }
        // `[$name|` opened a quasi-quote before GHC 7.8.
        let is_obsolete = rest[1..].starts_with('$');
        let name_start = start + 1 + usize::from(is_obsolete);
        if text[name_start..].starts_with(is_name_start) {
            let (kind, end) = self.name(name_start);
            if !matches!(kind, Kind::ConId | Kind::VarSym | Kind::ConSym) && text[end..].starts_with('|') {
                if self.has(Extension::QuasiQuotes) && !is_obsolete {
                    let length = text[end + 1..].find("|]");
                    return length.map_or((Kind::Broken, text.len()), |length| (Kind::Literal, end + length + 3));
                }
                self.raw_text.note_bracket(&text[end + 1..]);
            }
        }
        (Kind::OpenBracket, start + 1)
    }

    fn symbol(&mut self, start: usize) -> (Kind, usize) {
        let text = self.text;
        let end = skip_while(text, start, is_symbol);
        let (symbol, after) = (&text[start..end], &text[end..]);
        let follows_operand = || ends_operand(&text[..start]);
        let is_prefix = || !follows_operand() && starts_operand(after);
        self.raw_text.has_c_comment |= self.has(Extension::Cpp) && symbol.contains("/*");
        let is_unicode = self.has(Extension::UnicodeSyntax);
        let kind = match symbol {
            "|" | "||" if after.starts_with(']') && self.has(Extension::TemplateHaskellQuotes) => {
                return (Kind::CloseQuote, end + 1);
            }
            "#" if after.starts_with(')') && self.has(Extension::UnboxedTuples) => return (Kind::CloseQuote, end + 1),
            "#" if self.has(Extension::OverloadedLabels) && after.starts_with('"') => return self.string(end),
            "#" if self.has(Extension::OverloadedLabels) && after.starts_with(is_name_part) => {
                return (Kind::Literal, self.name_end(end));
            }
            "?" if self.has(Extension::ImplicitParams) && after.starts_with(|c| is_name_start(c) && !is_upper(c)) => {
                return (Kind::Literal, self.name_end(end));
            }
            "|" if after.starts_with(')') && self.has(Extension::Arrows) => return (Kind::CloseQuote, end + 1),
            "-<" | ">-" | "-<<" | ">>-" if self.has(Extension::Arrows) => Kind::ArrowTail,
            "⤙" | "⤚" | "⤛" | "⤜" if is_unicode && self.has(Extension::Arrows) => Kind::ArrowTail,
            "-" => return self.minus(end, is_prefix()),
            "=" => Kind::Equals,
            "|" => Kind::Bar,
            "::" => Kind::DoubleColon,
            ".." => Kind::DotDot,
            "->" => Kind::Arrow,
            "<-" => Kind::BackArrow,
            "=>" => Kind::FatArrow,
            "\\" => Kind::Lambda,
            "∷" if is_unicode => Kind::DoubleColon,
            "→" | "⊸" if is_unicode => Kind::Arrow,
            "←" if is_unicode => Kind::BackArrow,
            "⇒" if is_unicode => Kind::FatArrow,
            "∀" if is_unicode => Kind::VarId,
            "!" | "~" if is_prefix() => Kind::Bang,
            "@" if is_prefix() => Kind::TypeAt,
            "@" if follows_operand() => {
                if starts_operand(after) {
                    Kind::At
                } else {
                    Kind::Broken
                }
            }
            "%" if self.has(Extension::LinearTypes) && is_prefix() => Kind::Percent,
            "$" | "$$" if self.has(Extension::TemplateHaskellQuotes) && is_prefix() => Kind::Splice,
            "." if self.has(Extension::OverloadedRecordDot) && starts_operand(after) => Kind::FieldDot,
            _ if symbol.starts_with(':') => Kind::ConSym,
            _ => Kind::VarSym,
        };
        (kind, end)
    }

    fn minus(&self, end: usize, is_prefix: bool) -> (Kind, usize) {
        let is_lexical = self.has(Extension::LexicalNegation);
        if is_prefix && self.text[end..].starts_with(|c: char| c.is_ascii_digit()) {
            let number_end = self.number_end(end);
            if is_lexical || self.has(Extension::NegativeLiterals) || self.text[..number_end].ends_with('#') {
                return (Kind::Literal, number_end);
            }
        }
        match (is_lexical, is_prefix) {
            (true, true) => (Kind::Bang, end),
            (true, false) => (Kind::VarSym, end),
            (false, _) => (Kind::Minus, end),
        }
    }

    fn number_end(&self, start: usize) -> usize {
        let (text, bytes) = (self.text, self.text.as_bytes());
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
            let sign = usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
            end = digits(end + 1 + sign, 10).unwrap_or(end);
        }
        self.past_hashes(end)
    }

    fn string(&mut self, start: usize) -> (Kind, usize) {
        let (text, bytes) = (self.text, self.text.as_bytes());
        let is_triple = text[start..].starts_with("\"\"\"");
        let is_multiline = self.has(Extension::MultilineStrings) && is_triple;
        self.raw_text.has_triple_quote |= is_triple && !is_multiline;
        let quote = &bytes[start..start + if is_multiline { 3 } else { 1 }];
        let mut at = start + quote.len();
        while let Some(&byte) = bytes.get(at) {
            at = match byte {
                b'"' if bytes[at..].starts_with(quote) => return (Kind::Literal, self.past_hashes(at + quote.len())),
                b'\\' if bytes.get(at + 1).is_some_and(u8::is_ascii_whitespace) => {
                    let gap_end = self.blanks.string_gap_end(at + 1);
                    // The preprocessor has taken a backslash at the end of a line, with the break.
                    gap_end + usize::from(bytes.get(gap_end) == Some(&b'\\'))
                }
                b'\\' if bytes.get(at + 1) == Some(&b'^') => at + 3,
                b'\\' => at + 2,
                _ if is_line_break(byte) && !is_multiline => return (Kind::Broken, at),
                _ => at + 1,
            };
        }
        (Kind::Broken, text.len())
    }

    fn character(&self, start: usize) -> (Kind, usize) {
        let (text, rest) = (self.text, &self.text[start + 1..]);
        let length = match rest.chars().next() {
            Some('\'') => return (Kind::Tick, start + 2),
            Some('\\') => {
                let escape = rest.bytes().take(12).take_while(|&byte| !is_line_break(byte));
                match escape.skip(2).position(|byte| byte == b'\'') {
                    Some(length) => length + 2,
                    None => return (Kind::Broken, line_end(text, start)),
                }
            }
            Some(c) if rest[c.len_utf8()..].starts_with('\'') && !matches!(c, '\n' | '\r') => c.len_utf8(),
            _ => return (Kind::Tick, start + 1),
        };
        (Kind::Literal, self.past_hashes(start + length + 2))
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
