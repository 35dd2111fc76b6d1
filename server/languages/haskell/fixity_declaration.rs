//! The one reader of a fixity declaration, such as ``infixr 5 +++, `append` ``, wherever it stands.

use std::ops::Range;

use super::exports::{Fixity, Space};
use super::lexer::token::TokenType;
use crate::doubt::Doubt;
use crate::engine::{Assoc, Origin};
use crate::syntax::Token;

pub const HIGHEST_LEVEL: u8 = 9;

/// Its places are indices of the tokens that it was read from.
pub struct FixityDeclaration {
    pub assoc: Assoc,
    /// `None` if the declaration is malformed, as when a macro gives the level. It may be above 9.
    pub level: Option<u8>,
    /// Where the level is written, if it is.
    pub number: Option<usize>,
    /// The level is written as a name, which a macro may define.
    pub has_named_level: bool,
    /// `None` is both.
    pub space: Option<Space>,
    pub names: Vec<Name>,
}

pub struct Name {
    pub token: usize,
    /// These tokens include its backticks, if it has any.
    pub written: Range<usize>,
}

impl FixityDeclaration {
    /// Reads tokens that are one whole declaration, from its keyword on.
    ///
    /// A malformed one has no level, and lists every name in it, since it may have been meant for any of them.
    pub fn read(text: &str, tokens: &[impl Token<Kind = TokenType>]) -> FixityDeclaration {
        let declaration = FixityDeclaration::read_start(text, tokens);
        if declaration.names.last().is_some_and(|last| last.written.end == tokens.len()) {
            return declaration;
        }
        let places = (0..tokens.len()).filter(|&at| is_symbol(tokens[at].kind()) || is_word(tokens[at].kind()));
        let names = places.map(|at| Name { token: at, written: at..at + 1 }).collect();
        FixityDeclaration { level: None, has_named_level: false, names, ..declaration }
    }

    /// Reads the declaration that the tokens start with, as far as its list of names is well formed.
    pub fn read_start(text: &str, tokens: &[impl Token<Kind = TokenType>]) -> FixityDeclaration {
        let kind_at = |at: usize| tokens.get(at).map(Token::kind);
        let mut declaration = FixityDeclaration {
            assoc: Assoc::of_infix_keyword(&text[tokens[0].span()]),
            level: Some(HIGHEST_LEVEL),
            number: None,
            has_named_level: false,
            space: None,
            names: Vec::new(),
        };
        let mut at = 1;
        if kind_at(at) == Some(TokenType::Literal) {
            declaration.level = integer(&text[tokens[at].span()]);
            declaration.number = Some(at);
            at += 1;
        } else if kind_at(at).is_some_and(is_word) {
            declaration.level = None;
            declaration.number = Some(at);
            declaration.has_named_level = true;
            at += 1;
        }
        declaration.space = match kind_at(at) {
            Some(TokenType::Type) => Some(Space::Type),
            Some(TokenType::Data) => Some(Space::Value),
            _ => None,
        };
        if declaration.space.is_some() {
            at += 1;
        }
        while let Some(name) = name_at(tokens, at) {
            let end = name.written.end;
            declaration.names.push(name);
            if kind_at(end) != Some(TokenType::Comma) {
                break;
            }
            at = end + 1;
        }
        declaration
    }

    /// `None` if it is malformed.
    pub fn fixity(&self, origin: Origin) -> Option<Fixity> {
        Some(Fixity { level: self.level?, assoc: self.assoc, is_default: false, origin })
    }
}

/// The doubt about a name whose declarations do not settle its fixity.
pub fn disputed(name: &str) -> Doubt {
    Doubt::Disputed { word: name.into(), sources: "its declarations, or the branches of an #if".into() }
}

fn name_at(tokens: &[impl Token<Kind = TokenType>], at: usize) -> Option<Name> {
    let first = tokens.get(at)?.kind();
    if is_symbol(first) {
        return Some(Name { token: at, written: at..at + 1 });
    }
    let word = tokens.get(at + 1)?.kind();
    let last = tokens.get(at + 2)?.kind();
    let is_quoted = first == TokenType::Backtick && is_word(word) && last == TokenType::Backtick;
    is_quoted.then_some(Name { token: at + 1, written: at..at + 3 })
}

fn is_symbol(kind: TokenType) -> bool {
    matches!(kind, TokenType::VarSym | TokenType::ConSym | TokenType::Minus)
}

fn is_word(kind: TokenType) -> bool {
    matches!(kind, TokenType::VarId | TokenType::ConId)
}

/// The value of `5`, `0x5`, `0o5`, `0b101` or `0_5`. All that are too large give 255.
pub fn integer(literal: &str) -> Option<u8> {
    let literal = literal.replace('_', "").to_ascii_lowercase();
    let (digits, radix) = match literal.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ => (&*literal, 10),
    };
    let mut value = 0u8;
    for digit in digits.chars() {
        value = value.saturating_mul(radix).saturating_add(digit.to_digit(radix.into())? as u8);
    }
    Some(value)
}
