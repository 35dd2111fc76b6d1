//! Haskell's tokens.

use crate::syntax::{self, TokenKind};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenType {
    /// These four may be qualified. `as`, `pattern`, `forall`, `family` and the like are `VarId`.
    VarId,
    ConId,
    VarSym,
    ConSym,
    /// A number, character, string, quasi-quote, label or implicit parameter.
    Literal,
    Wildcard,
    Open,
    Close,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    /// `(#`, the `(|` of a command, or a Template Haskell bracket such as `[|` and `[d|`.
    OpenQuote,
    CloseQuote,
    Comma,
    Semicolon,
    Backtick,
    Equals,
    Bar,
    DoubleColon,
    DotDot,
    Arrow,
    BackArrow,
    FatArrow,
    /// `\`, and under `Arrows` also `proc`.
    Lambda,
    /// `-<` and the like, between an arrow and its input.
    ArrowTail,
    /// A `-` that is binary or a negation, by its place.
    Minus,
    /// `!` or `~` as a prefix, and `-` as one under `LexicalNegation`.
    Bang,
    /// The `@` of `name@pattern`.
    At,
    /// The `@` of a type argument.
    TypeAt,
    /// The `%` of a linear arrow.
    Percent,
    Splice,
    /// The `.` of `record.field` and `(.field)`.
    FieldDot,
    /// `'` or `''` before a name or a promoted type.
    Tick,
    /// A whole pragma that takes part in layout, such as `INLINE`. Others are comments.
    Pragma,
    Module,
    Import,
    Where,
    /// `data` or `newtype`.
    Data,
    Type,
    Class,
    Instance,
    Deriving,
    /// `infix`, `infixl` or `infixr`.
    Fixity,
    Foreign,
    Default,
    Let,
    In,
    If,
    Then,
    Else,
    Case,
    Of,
    /// `do`, `M.do`, and under their extensions also `mdo` and `rec`.
    Do,
    /// Text that is no token, or syntax that is not read, such as a `static` form.
    Broken,
}

impl TokenKind for TokenType {
    const BRACKETS: &[(TokenType, TokenType)] = &[
        (TokenType::Open, TokenType::Close),
        (TokenType::OpenBracket, TokenType::CloseBracket),
        (TokenType::OpenBrace, TokenType::CloseBrace),
        (TokenType::OpenQuote, TokenType::CloseQuote),
    ];
}

impl TokenType {
    /// Whether a declaration, statement or alternative can begin with it.
    pub fn can_start_entry(self) -> bool {
        use TokenType::*;
        !self.closes_bracket()
            && !matches!(
                self,
                VarSym | ConSym | OpenBrace | Comma | Semicolon | Backtick | Where | In | Then | Else | Of
            )
            && !matches!(self, Equals | Bar | DoubleColon | DotDot | Arrow | BackArrow | FatArrow | ArrowTail)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenType,
    pub span: Span,
    /// It counts from 1, and is measured only where layout asks: first on a line, or after a word that opens a block.
    pub column: u32,
    pub starts_line: bool,
    /// A preprocessor line stands between it and the token before.
    pub follows_directive: bool,
    /// 0 outside `#if`. Otherwise the number of its innermost branch, counted from the item's start.
    pub branch: u32,
    pub nesting: Nesting,
}

/// A token's place among the `#if` groups.
#[derive(Clone, Copy, Debug, Default)]
pub struct Nesting {
    /// How many branches it is in.
    pub depth: u8,
    /// How many of those the token before was in too.
    pub shared: u8,
    /// One of them is an `#else` or `#elif`.
    pub is_alternative: bool,
}

impl syntax::Token for Token {
    type Kind = TokenType;

    #[inline]
    fn kind(&self) -> TokenType {
        self.kind
    }

    #[inline]
    fn span(&self) -> Span {
        self.span
    }
}

impl Token {
    /// The qualifier, which may be empty, and the name itself.
    pub fn name<'t>(&self, text: &'t str) -> (&'t str, &'t str) {
        let whole = &text[self.span];
        if !whole.starts_with(is_upper) || !whole.bytes().any(|byte| byte == b'.') {
            return ("", whole);
        }
        let mut start = 0;
        while whole[start..].starts_with(is_upper) {
            let end = crate::text::skip_while(whole, start, is_name_part);
            if !whole[end..].starts_with('.') || end + 1 == whole.len() {
                break;
            }
            start = end + 1;
        }
        (&whole[..start.saturating_sub(1)], &whole[start..])
    }
}

#[inline]
pub fn is_upper(c: char) -> bool {
    c.is_uppercase()
}

#[inline]
pub fn is_name_start(c: char) -> bool {
    c == '_' || c.is_alphabetic()
}

pub fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\'' || !c.is_ascii() && unicode_ident::is_xid_continue(c) && c != '·'
}

#[inline]
pub fn is_symbol(c: char) -> bool {
    match c {
        '!' | '#' | '$' | '%' | '&' | '*' | '+' | '.' | '/' | '<' | '=' | '>' | '?' | '@' | '\\' | '^' | '|' | '-' => {
            true
        }
        '~' | ':' => true,
        '⟦' | '⟧' | '⦇' | '⦈' => false,
        _ => !c.is_ascii() && !is_name_part(c) && !c.is_whitespace() && !c.is_control(),
    }
}
