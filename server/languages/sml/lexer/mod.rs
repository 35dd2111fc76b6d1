//! Standard ML's tokens.

mod embedded;

use embedded::embedded_token;
pub use embedded::hol_block_end;

use crate::syntax::{PlainToken, TokenKind};
use crate::text::{Span, is_line_break, nested_comment_end, skip_while};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// A backquote is a symbol like any other.
    Standard,
    /// A backquote may open a quotation, as in SML/NJ with `Control.quotation`.
    #[default]
    Quoting,
    /// A backquote opens a quotation, and `Theorem` and other words at the start of a line a block.
    Hol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SmlKind {
    /// An identifier that is not qualified, alphanumeric or symbolic.
    Name,
    LongName,
    /// A constant, `_`, `...` or a type variable.
    Atom,
    Text,
    Quotation,
    /// MLton's `_import … ;` and its like.
    Foreign,
    HolBlock,
    Open,
    Close,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Colon,
    Bar,
    Equals,
    FatArrow,
    Arrow,
    Hash,
    Op,
    As,
    AndAlso,
    OrElse,
    Handle,
    Raise,
    If,
    Then,
    Else,
    While,
    Do,
    Case,
    Of,
    Fn,
    Let,
    Local,
    In,
    End,
    Struct,
    Sig,
    Abstype,
    And,
    Val,
    Rec,
    Fun,
    /// `type` or `withtype`.
    Type,
    /// `datatype` or `exception`.
    Datatype,
    /// `infix`, `infixr` or `nonfix`.
    Fixity,
    /// `structure`, `signature` or `functor`.
    Module,
    /// `open` or `include`.
    Opening,
    /// `with`, `where`, `sharing`, `eqtype` or `:>`.
    Reserved,
    Broken,
}

impl SmlKind {
    pub fn starts_declaration(self) -> bool {
        use SmlKind::*;
        matches!(self, Val | Fun | Type | Datatype | Fixity | Module | Opening | Local | Abstype | HolBlock)
    }

    pub fn starts_atom(self) -> bool {
        use SmlKind::*;
        self.opens_bracket() || matches!(self, Name | LongName | Atom | Text | Quotation | Foreign | Hash | Op | Let)
    }

    pub fn ends_atom(self) -> bool {
        use SmlKind::*;
        self.closes_bracket() || matches!(self, Name | LongName | Atom | Text | Quotation | Foreign | End)
    }

    /// Whether an `end` closes it.
    pub fn opens_block(self) -> bool {
        matches!(self, SmlKind::Let | SmlKind::Local | SmlKind::Struct | SmlKind::Sig | SmlKind::Abstype)
    }
}

impl TokenKind for SmlKind {
    const BRACKETS: &[(SmlKind, SmlKind)] = &[
        (SmlKind::Open, SmlKind::Close),
        (SmlKind::OpenBracket, SmlKind::CloseBracket),
        (SmlKind::OpenBrace, SmlKind::CloseBrace),
    ];
}

pub type Token = PlainToken<SmlKind>;

pub fn tokens(text: &str, dialect: Dialect) -> impl Iterator<Item = Token> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = skip_blanks(text, at);
        let first = text[start..].chars().next()?;
        let (kind, end) =
            embedded_token(text, start, first, dialect).unwrap_or_else(|| code_token(text, start, first, dialect));
        at = end;
        Some(Token { kind, span: Span::new(start, end) })
    })
}

pub fn lex(text: &str, dialect: Dialect) -> Vec<Token> {
    let mut all = Vec::with_capacity(text.len() / 5);
    all.extend(tokens(text, dialect));
    all
}

pub fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

pub fn is_symbol(c: char) -> bool {
    matches!(c, '!' | '#'..='&' | '*' | '+' | '-' | '/' | ':' | '<'..='@' | '\\' | '^' | '`' | '|' | '~')
}

/// Stops at a comment that never closes.
pub fn skip_blanks(text: &str, mut at: usize) -> usize {
    loop {
        at += text.as_bytes()[at..].iter().take_while(|byte| byte.is_ascii_whitespace() || **byte == 0x0b).count();
        match text[at..].starts_with("(*").then(|| nested_comment_end(text, at, "(*", "*)")).flatten() {
            Some(end) => at = end,
            None => return at,
        }
    }
}

fn code_token(text: &str, start: usize, first: char, dialect: Dialect) -> (SmlKind, usize) {
    let after = &text[start + first.len_utf8()..];
    let kind = match first {
        '(' if after.starts_with('*') => return (SmlKind::Broken, text.len()),
        '(' => SmlKind::Open,
        ')' => SmlKind::Close,
        '[' => SmlKind::OpenBracket,
        ']' => SmlKind::CloseBracket,
        '{' => SmlKind::OpenBrace,
        '}' => SmlKind::CloseBrace,
        ',' => SmlKind::Comma,
        ';' => SmlKind::Semicolon,
        '_' => SmlKind::Atom,
        '.' if after.starts_with("..") => return (SmlKind::Atom, start + 3),
        '"' => return string(text, start + 1, SmlKind::Text),
        '#' if after.starts_with('"') => return string(text, start + 2, SmlKind::Atom),
        '\'' => return (SmlKind::Atom, skip_while(text, start, is_name_part)),
        '0'..='9' => return (SmlKind::Atom, number_end(text, start)),
        '~' if after.starts_with(|c: char| c.is_ascii_digit()) => return (SmlKind::Atom, number_end(text, start + 1)),
        '`' if dialect != Dialect::Standard => SmlKind::Broken,
        _ if first.is_ascii_alphabetic() || is_symbol(first) => return name(text, start, dialect),
        _ => SmlKind::Broken,
    };
    (kind, start + first.len_utf8())
}

fn name(text: &str, start: usize, dialect: Dialect) -> (SmlKind, usize) {
    let is_symbol = |c| is_symbol(c) && (c != '`' || dialect == Dialect::Standard);
    let mut part = start;
    loop {
        let is_word = !text[part..].starts_with(is_symbol);
        let rest = text.as_bytes()[part..].iter().map(|&byte| char::from(byte));
        let end = part + rest.take_while(|&c| if is_word { is_name_part(c) } else { is_symbol(c) }).count();
        let next = text[end..].strip_prefix('.');
        if !is_word || !next.is_some_and(|next| next.starts_with(|c: char| c.is_ascii_alphabetic() || is_symbol(c))) {
            return (if part == start { reserved(&text[start..end]) } else { SmlKind::LongName }, end);
        }
        part = end + 1;
    }
}

fn reserved(word: &str) -> SmlKind {
    match word {
        ":" => SmlKind::Colon,
        "|" => SmlKind::Bar,
        "=" => SmlKind::Equals,
        "=>" => SmlKind::FatArrow,
        "->" => SmlKind::Arrow,
        "#" => SmlKind::Hash,
        "op" => SmlKind::Op,
        "as" => SmlKind::As,
        "andalso" => SmlKind::AndAlso,
        "orelse" => SmlKind::OrElse,
        "handle" => SmlKind::Handle,
        "raise" => SmlKind::Raise,
        "if" => SmlKind::If,
        "then" => SmlKind::Then,
        "else" => SmlKind::Else,
        "while" => SmlKind::While,
        "do" => SmlKind::Do,
        "case" => SmlKind::Case,
        "of" => SmlKind::Of,
        "fn" => SmlKind::Fn,
        "let" => SmlKind::Let,
        "local" => SmlKind::Local,
        "in" => SmlKind::In,
        "end" => SmlKind::End,
        "struct" => SmlKind::Struct,
        "sig" => SmlKind::Sig,
        "abstype" => SmlKind::Abstype,
        "and" => SmlKind::And,
        "val" => SmlKind::Val,
        "rec" => SmlKind::Rec,
        "fun" => SmlKind::Fun,
        "type" | "withtype" => SmlKind::Type,
        "datatype" | "exception" => SmlKind::Datatype,
        "infix" | "infixr" | "nonfix" => SmlKind::Fixity,
        "structure" | "signature" | "functor" => SmlKind::Module,
        "open" | "include" => SmlKind::Opening,
        "with" | "where" | "sharing" | "eqtype" | ":>" => SmlKind::Reserved,
        _ => SmlKind::Name,
    }
}

fn number_end(text: &str, start: usize) -> usize {
    let digits = |from: usize, prefix: &str, radix| {
        let end =
            text[from..].starts_with(prefix).then(|| skip_while(text, from + prefix.len(), |c| c.is_digit(radix)));
        end.filter(|&end| end > from + prefix.len())
    };
    digits(start, "0wx", 16).or_else(|| digits(start, "0x", 16)).or_else(|| digits(start, "0w", 10)).unwrap_or_else(
        || {
            let whole = skip_while(text, start, |c| c.is_ascii_digit());
            let end = digits(whole, ".", 10).unwrap_or(whole);
            ["e", "E", "e~", "E~"].into_iter().find_map(|mark| digits(end, mark, 10)).unwrap_or(end)
        },
    )
}

/// `at` is just inside the opening quote.
fn string(text: &str, mut at: usize, kind: SmlKind) -> (SmlKind, usize) {
    let bytes = text.as_bytes();
    while let Some(&byte) = bytes.get(at) {
        at += match (byte, bytes.get(at + 1)) {
            (b'"', _) => return (kind, at + 1),
            (b'\\', Some(next)) if next.is_ascii_whitespace() => {
                let gap = bytes[at + 1..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
                let is_closed = bytes.get(at + 1 + gap) == Some(&b'\\');
                if is_closed { gap + 2 } else { gap + 1 }
            }
            (b'\\', Some(b'^')) => 3,
            (b'\\', _) => 2,
            _ if is_line_break(byte) => return (SmlKind::Broken, at),
            _ => 1,
        };
    }
    (SmlKind::Broken, text.len())
}
