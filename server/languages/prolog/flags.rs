//! The flags that change how text is cut into tokens, and the clauses that each of them bears on.

use super::lexer::{Lexer, TokenKind};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum SyntaxFlag {
    AllowDotInAtom,
    AllowVariableNameAsFunctor,
    BackQuotes,
    CharacterEscapes,
    CharConversion,
    QuasiQuotations,
    RationalSyntax,
    VarPrefix,
}

use SyntaxFlag::*;

impl SyntaxFlag {
    pub const ALL: [SyntaxFlag; 8] = [
        AllowDotInAtom,
        AllowVariableNameAsFunctor,
        BackQuotes,
        CharacterEscapes,
        CharConversion,
        QuasiQuotations,
        RationalSyntax,
        VarPrefix,
    ];

    pub fn name(self) -> &'static str {
        match self {
            AllowDotInAtom => "allow_dot_in_atom",
            AllowVariableNameAsFunctor => "allow_variable_name_as_functor",
            BackQuotes => "back_quotes",
            CharacterEscapes => "character_escapes",
            CharConversion => "char_conversion",
            QuasiQuotations => "quasi_quotations",
            RationalSyntax => "rational_syntax",
            VarPrefix => "var_prefix",
        }
    }

    /// The values under which the tokens are those of our lexer.
    pub fn usual_values(self) -> &'static [&'static str] {
        match self {
            AllowDotInAtom | AllowVariableNameAsFunctor | VarPrefix => &["false"],
            CharacterEscapes | QuasiQuotations => &["true"],
            BackQuotes => &["codes", "chars", "string", "atom"],
            CharConversion => &["false", "off"],
            RationalSyntax => &["compatibility"],
        }
    }

    /// The other values that the flag accepts.
    pub fn unusual_values(self) -> &'static [&'static str] {
        match self {
            AllowDotInAtom | AllowVariableNameAsFunctor | VarPrefix | CharConversion => &["true", "on"],
            CharacterEscapes | QuasiQuotations => &["false", "off"],
            BackQuotes => &["symbol_char"],
            RationalSyntax => &["natural"],
        }
    }

    pub fn holds_in_all_modules(self) -> bool {
        matches!(self, AllowDotInAtom | AllowVariableNameAsFunctor | CharConversion | QuasiQuotations)
    }

    /// Whether a clause may have other tokens under an unusual value, as it is or with a pair deleted.
    pub fn bears_on(self, clause: &str) -> bool {
        let mut tokens = tokens_of(clause);
        match self {
            // `(a).b` would become the one atom `a.b`.
            AllowDotInAtom => tokens.any(|token| token.kind == TokenKind::Name && token.text == "."),
            AllowVariableNameAsFunctor => {
                tokens.any(|token| token.kind == TokenKind::Variable && token.touches == b'(')
            }
            BackQuotes => tokens.any(|token| token.text.starts_with('`')),
            CharacterEscapes => tokens.any(|token| token.kind != TokenKind::Name && token.text.contains('\\')),
            CharConversion => true,
            QuasiQuotations => tokens.any(|token| token.text.starts_with("{|")),
            // `(1)/2` would become the one number `1/2`.
            RationalSyntax => {
                tokens.any(|token| token.text == "/") && tokens_of(clause).any(|token| token.kind == TokenKind::Number)
            }
            VarPrefix => tokens.any(|token| token.kind == TokenKind::Variable && !token.text.starts_with('_')),
        }
    }

    /// Whether an unusual value may move the end of a clause, and so change all the text after it too.
    pub fn may_move_end_of(self, clause: &str) -> bool {
        let any_token = |test: fn(Token) -> bool| tokens_of(clause).any(test);
        match self {
            BackQuotes => {
                clause.contains('`') && any_token(|token| token.text.starts_with('`') && token.hides_syntax())
            }
            CharacterEscapes => clause.contains('\\') && any_token(|token| token.ends_otherwise_without_escapes()),
            QuasiQuotations => {
                clause.contains("{|") && any_token(|token| token.text.starts_with("{|") && token.hides_syntax())
            }
            _ => false,
        }
    }
}

#[derive(Clone, Copy)]
struct Token<'t> {
    kind: TokenKind,
    text: &'t str,
    /// The byte right after it.
    touches: u8,
}

impl Token<'_> {
    /// Whether its text, if it were not quoted, could end a clause or start a comment or a quote.
    fn hides_syntax(self) -> bool {
        let inside = self.text.trim_matches('`');
        let has_full_stop = inside.split('.').skip(1).any(|after| after.starts_with(char::is_whitespace));
        let has_mark = inside.contains(['\'', '"', '`', '%']) || inside.contains("/*");
        self.kind == TokenKind::Unterminated || has_full_stop || has_mark
    }

    /// True of `'\''`, but not of `'\n'`.
    fn ends_otherwise_without_escapes(self) -> bool {
        if !self.text.contains('\\') {
            return false;
        }
        match (self.kind, self.text.get(..1)) {
            (TokenKind::Number, _) => !self.text.ends_with(|last: char| last.is_alphanumeric() || last == '\\'),
            (TokenKind::QuotedName | TokenKind::Text, Some(quote @ ("'" | "\"" | "`"))) => {
                let inside = &self.text[1..self.text.len() - 1];
                inside.replace(&quote.repeat(2), "").contains(quote)
            }
            (kind, _) => kind == TokenKind::Unterminated,
        }
    }
}

fn tokens_of(clause: &str) -> impl Iterator<Item = Token<'_>> {
    let mut lexer = Lexer::new(clause);
    std::iter::from_fn(move || match lexer.token() {
        (TokenKind::EndOfText, _) => None,
        (kind, span) => Some(Token { kind, text: &clause[span], touches: lexer.touching() }),
    })
}
