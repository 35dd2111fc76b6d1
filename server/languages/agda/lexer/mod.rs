//! Agda's tokens. Comments and the prose of a literate file are skipped.

pub mod layout;
pub mod literate;

use self::literate::Flavour;
use crate::syntax::TokenKind;
use crate::text::{Span, is_line_break, line_end, nested_comment_end, next_line, skip_while};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AgdaKind {
    Name,
    /// A number, character, string, hole or `_`.
    Literal,
    Paren,
    Brace,
    Instance,
    Idiom,
    /// A layout block, or the end of any bracket.
    Block,
    End,
    CloseParen,
    CloseBrace,
    CloseInstance,
    CloseIdiom,
    Semicolon,
    Dot,
    Ellipsis,
    At,
    Colon,
    Equals,
    Bar,
    Arrow,
    Lambda,
    Forall,
    Let,
    In,
    Do,
    Where,
    With,
    Rewrite,
    Module,
    Open,
    Import,
    /// `using`, `hiding`, `renaming` or `public`.
    Directive,
    Data,
    Record,
    Field,
    Constructor,
    Pattern,
    Private,
    /// Another keyword whose block only groups declarations, such as `mutual`.
    Grouping,
    Fixity,
    Syntax,
    Unquote,
    /// A `BUILTIN` pragma, which declares its name if nothing else has.
    Builtin,
    /// Any other pragma.
    Pragma,
    /// A comment, pragma or string that does not end.
    Broken,
}

impl TokenKind for AgdaKind {
    const BRACKETS: &[(AgdaKind, AgdaKind)] = &[
        (AgdaKind::Paren, AgdaKind::CloseParen),
        (AgdaKind::Brace, AgdaKind::CloseBrace),
        (AgdaKind::Instance, AgdaKind::CloseInstance),
        (AgdaKind::Idiom, AgdaKind::CloseIdiom),
    ];
}

#[derive(Clone, Copy)]
pub struct Raw {
    pub kind: AgdaKind,
    pub span: Span,
    /// The start of its line, if it is the first token there.
    pub opens_line: Option<usize>,
}

pub struct Lexer<'t> {
    text: &'t str,
    at: usize,
    flavour: Flavour,
    new_line: Option<usize>,
}

pub fn is_name_character(c: char) -> bool {
    !c.is_whitespace() && !matches!(c, '(' | ')' | '{' | '}' | ';' | '.' | '@' | '"')
}

/// For each byte, whether a name may end before it. Beyond ASCII, these are the first bytes of blanks.
static MAY_END_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] =
            matches!(byte as u8, 0..=b' ' | b'(' | b')' | b'{' | b'}' | b';' | b'.' | b'@' | b'"' | 0xc2 | 0xe1..=0xe3);
        byte += 1;
    }
    table
};

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, flavour: Flavour, starts_in_prose: bool) -> Self {
        let mut lexer = Lexer { text, at: 0, flavour, new_line: Some(0) };
        if starts_in_prose {
            let first_line = lexer.flavour.code_start(text, 0);
            lexer.enter_line(first_line);
        }
        lexer
    }

    /// What a lexer must be given to start at the line of the last token.
    pub fn flavour(&self) -> Flavour {
        self.flavour
    }

    fn enter_line(&mut self, line: usize) {
        self.at = if self.flavour == Flavour::Plain { line } else { self.skip_prose(line) };
        self.new_line = Some(self.at);
    }

    /// The first line of code from this one on.
    fn skip_prose(&mut self, mut line: usize) -> usize {
        while line < self.text.len() && self.flavour.ends_code(self.text, line) {
            line = self.flavour.resume(self.text, line).max(line + 1).min(self.text.len());
            line = self.text.ceil_char_boundary(line);
        }
        line
    }

    /// The end of a comment or a hole. It may go on in a later block of code, and the prose between does not count.
    fn nested_end(&mut self, start: usize, opening: &str, closing: &str) -> Option<usize> {
        if self.flavour == Flavour::Plain {
            return nested_comment_end(self.text, start, opening, closing);
        }
        let mut at = start + opening.len();
        let mut depth = 1;
        while depth > 0 {
            let rest = &self.text.as_bytes()[at..];
            if is_line_break(*rest.first()?) {
                at = self.skip_prose(next_line(self.text, at));
            } else if rest.starts_with(opening.as_bytes()) {
                depth += 1;
                at += opening.len();
            } else if rest.starts_with(closing.as_bytes()) {
                depth -= 1;
                at += closing.len();
            } else {
                at += 1;
            }
        }
        Some(at)
    }

    /// A string may hold line breaks. Neither `\^\` nor the gap `\  \` escapes a quote after it.
    fn string_end(&self, start: usize) -> Option<usize> {
        let mut at = start + 1;
        let mut in_gap = false;
        loop {
            match self.text.as_bytes().get(at..)? {
                [] => return None,
                [b'"', ..] => return Some(at + 1),
                [b'\\', ..] if in_gap => {
                    at += 1;
                    in_gap = false;
                }
                [b'\\', 0..=b' ', ..] => {
                    at += 1;
                    in_gap = true;
                }
                [b'\\', b'^', b'@'..=b'_', ..] => at += 3,
                [b'\\', ..] => at += 2,
                _ => at += 1,
            }
        }
    }

    /// A pragma is a list of words, which ends at the word `#-}`. Foreign code has no Agda strings.
    fn pragma(&self, start: usize) -> Option<(AgdaKind, usize)> {
        let mut at = start + "{-#".len();
        let mut depth = 1usize;
        let mut name = None;
        while depth > 0 {
            let is_foreign = matches!(name, Some("FOREIGN" | "COMPILE"));
            at = match self.text[at..].chars().next()? {
                '"' if !is_foreign => self.string_end(at)?,
                blank if blank.is_whitespace() => at + blank.len_utf8(),
                _ => {
                    let end = skip_while(self.text, at, |c| !c.is_whitespace() && (is_foreign || c != '"'));
                    match &self.text[at..end] {
                        "{-#" => depth += 1,
                        "#-}" => depth -= 1,
                        // Agda refuses `--safe#-}`, but it is plain where the pragma is meant to end.
                        word if !is_foreign && word.ends_with("#-}") => depth -= 1,
                        word => name = name.or(Some(word)),
                    }
                    end
                }
            };
        }
        Some((if name == Some("BUILTIN") { AgdaKind::Builtin } else { AgdaKind::Pragma }, at))
    }

    fn name_end(&self, mut at: usize) -> usize {
        let bytes = self.text.as_bytes();
        loop {
            while at < bytes.len() && !MAY_END_NAME[usize::from(bytes[at])] {
                at += 1;
            }
            match bytes[at..] {
                // Most arrows and signs lie here, and no blank does.
                [0xe2, 0x82..=0xff, _, ..] => at += 3,
                [0x80..=0xff, ..] if !self.text[at..].starts_with(char::is_whitespace) => at += 1,
                _ => return at,
            }
        }
    }

    fn name(&self, start: usize) -> (AgdaKind, usize) {
        let text = self.text;
        let mut end = self.name_end(start);
        let word = &text[start..end];
        let is_number = matches!(word.as_bytes(), [b'-' | b'0'..=b'9', ..]) && is_number(word);
        let kind = if is_number { AgdaKind::Literal } else { keyword(word) };
        let follows = |end: usize, test: fn(char) -> bool| {
            text[end..].strip_prefix('.').is_some_and(|rest| rest.starts_with(test))
        };
        if is_number && follows(end, |c| c.is_ascii_digit()) {
            end = self.name_end(end + 1);
        }
        if kind != AgdaKind::Name || text.as_bytes().get(end) != Some(&b'.') {
            return (kind, end);
        }
        while follows(end, is_name_character) {
            end = self.name_end(end + 1);
        }
        // After 2.8, `do` and idiom brackets may be qualified.
        match (text[start..end].rsplit('.').next().map(keyword), &text.as_bytes()[end..]) {
            (Some(kind @ (AgdaKind::Do | AgdaKind::Idiom)), _) => (kind, end),
            (_, [b'.', b'(', b'|', b')', ..]) => (AgdaKind::Literal, end + 4),
            (_, [b'.', b'(', b'|', 0..=b' ', ..]) => (AgdaKind::Idiom, end + 3),
            _ => (kind, end),
        }
    }

    fn character_end(&self, start: usize) -> Option<usize> {
        let mut characters =
            self.text[start + 1..].char_indices().take(12).take_while(|(_, c)| !matches!(c, '\n' | '\r'));
        let is_escape = characters.next()?.1 == '\\';
        if is_escape {
            characters.next();
        }
        let mut rest = characters.take(if is_escape { 10 } else { 1 });
        rest.find(|&(_, c)| c == '\'').map(|(at, _)| start + at + 2)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Raw;

    fn next(&mut self) -> Option<Raw> {
        let text = self.text;
        let broken = (AgdaKind::Broken, text.len());
        loop {
            let mut start = self.at;
            while text.as_bytes().get(start) == Some(&b' ') {
                start += 1;
            }
            self.at = start;
            let (kind, end) = match &text.as_bytes()[start..] {
                [] => return None,
                [b'\n', ..] => {
                    self.enter_line(start + 1);
                    continue;
                }
                [b'\r', ..] => {
                    self.enter_line(next_line(text, start));
                    continue;
                }
                [0..=b' ', ..] => {
                    self.at += 1;
                    continue;
                }
                [b'-', b'-', ..] => {
                    self.at = line_end(text, start);
                    continue;
                }
                [b'{', b'-', b'#', ..] => self.pragma(start).unwrap_or(broken),
                [b'{', b'-', ..] => match self.nested_end(start, "{-", "-}") {
                    Some(end) => {
                        self.at = end;
                        continue;
                    }
                    None => broken,
                },
                [b'{', b'!', ..] => self.nested_end(start, "{!", "!}").map_or(broken, |end| (AgdaKind::Literal, end)),
                [b'"', ..] => self.string_end(start).map_or(broken, |end| (AgdaKind::Literal, end)),
                [b'\'', ..] => {
                    self.character_end(start).map_or_else(|| self.name(start), |end| (AgdaKind::Literal, end))
                }
                [b'(', b'|', b')', ..] => (AgdaKind::Literal, start + 3),
                [b'(', b'|', 0..=b' ', ..] => (AgdaKind::Idiom, start + 2),
                [b'|', b')', ..] => (AgdaKind::CloseIdiom, start + 2),
                [b'.', b'.', b'.', ..] => (AgdaKind::Ellipsis, start + 3),
                [b'(', ..] => (AgdaKind::Paren, start + 1),
                [b')', ..] => (AgdaKind::CloseParen, start + 1),
                [b'{', ..] => (AgdaKind::Brace, start + 1),
                [b'}', ..] => (AgdaKind::CloseBrace, start + 1),
                [b';', ..] => (AgdaKind::Semicolon, start + 1),
                [b'.', ..] => (AgdaKind::Dot, start + 1),
                [b'@', ..] => (AgdaKind::At, start + 1),
                // `\x` and `\α` are lambdas, and `\/` a name.
                [b'\\', ..]
                    if !text[start + 1..]
                        .starts_with(|c: char| is_name_character(c) && !c.is_alphabetic() && c != '_') =>
                {
                    (AgdaKind::Lambda, start + 1)
                }
                _ => match self.name(start) {
                    (_, end) if end == start => {
                        self.at = text.ceil_char_boundary(start + 1);
                        continue;
                    }
                    name => name,
                },
            };
            self.at = end;
            return Some(Raw { kind, span: Span::new(start, end), opens_line: self.new_line.take() });
        }
    }
}

fn is_number(word: &str) -> bool {
    let digits = word.strip_prefix('-').unwrap_or(word);
    let all = |text: &str, radix| {
        !text.is_empty() && text.chars().all(|c| c.is_digit(radix) || c == '_') && !text.ends_with('_')
    };
    digits.starts_with(|c: char| c.is_ascii_digit())
        && (all(digits, 10)
            || digits
                .split_once(['e', 'E'])
                .is_some_and(|(base, power)| all(base, 10) && all(power.strip_prefix(['+', '-']).unwrap_or(power), 10))
            || digits.strip_prefix("0x").or(digits.strip_prefix("0b")).is_some_and(|rest| all(rest, 16)))
}

/// The value of a number literal, such as `-1.5`, `0x1f` or `1_000`.
pub fn number_value(literal: &str) -> Option<f64> {
    if !is_number(literal.split('.').next()?) {
        return None;
    }
    let plain = literal.replace('_', "");
    let digits = plain.trim_start_matches('-');
    let size = match digits.split_at_checked(2) {
        Some(("0x", digits)) => u64::from_str_radix(digits, 16).ok()? as f64,
        Some(("0b", digits)) => u64::from_str_radix(digits, 2).ok()? as f64,
        _ => digits.parse().ok().filter(|size: &f64| size.is_finite())?,
    };
    Some(if plain.starts_with('-') { -size } else { size })
}

fn keyword(word: &str) -> AgdaKind {
    // A match on bytes compiles to a decision tree, where one on strings would try each keyword in turn.
    match word.as_bytes() {
        b":" => AgdaKind::Colon,
        b"=" => AgdaKind::Equals,
        b"|" => AgdaKind::Bar,
        b"->" => AgdaKind::Arrow,
        b"forall" => AgdaKind::Forall,
        b"_" | b"?" | b"quote" | b"quoteTerm" | b"unquote" => AgdaKind::Literal,
        b"let" => AgdaKind::Let,
        b"in" => AgdaKind::In,
        b"do" => AgdaKind::Do,
        b"where" => AgdaKind::Where,
        b"with" => AgdaKind::With,
        b"rewrite" => AgdaKind::Rewrite,
        b"module" => AgdaKind::Module,
        b"open" => AgdaKind::Open,
        b"import" => AgdaKind::Import,
        b"using" | b"hiding" | b"renaming" | b"public" => AgdaKind::Directive,
        b"data" | b"codata" => AgdaKind::Data,
        b"record" => AgdaKind::Record,
        b"field" => AgdaKind::Field,
        b"constructor" => AgdaKind::Constructor,
        b"pattern" => AgdaKind::Pattern,
        b"private" => AgdaKind::Private,
        b"abstract" | b"instance" | b"macro" | b"mutual" | b"postulate" | b"primitive" | b"variable" => {
            AgdaKind::Grouping
        }
        b"infix" | b"infixl" | b"infixr" => AgdaKind::Fixity,
        b"syntax" => AgdaKind::Syntax,
        b"unquoteDecl" | b"unquoteDef" => AgdaKind::Unquote,
        [0x80..=0xff, ..] => keyword_beyond_ascii(word),
        _ => AgdaKind::Name,
    }
}

fn keyword_beyond_ascii(word: &str) -> AgdaKind {
    match word {
        "→" => AgdaKind::Arrow,
        "λ" => AgdaKind::Lambda,
        "∀" => AgdaKind::Forall,
        "…" => AgdaKind::Ellipsis,
        "⦃" => AgdaKind::Instance,
        "⦄" => AgdaKind::CloseInstance,
        "⦇" => AgdaKind::Idiom,
        "⦈" => AgdaKind::CloseIdiom,
        "⦇⦈" => AgdaKind::Literal,
        _ => AgdaKind::Name,
    }
}
