//! Names for tokens and levels that a person can read.

use rustc_hash::FxHashSet;

use crate::engine::Operator;

const SYMBOLS: &str = "! BANG \" QUOTE # HASH $ DOLLAR % PERCENT & AMPERSAND ' PRIME ( LEFT_PAREN ) RIGHT_PAREN * STAR \
    + PLUS , COMMA - MINUS . DOT / SLASH : COLON ; SEMICOLON < LESS = EQUAL > GREATER ? QUESTION @ AT [ LEFT_BRACKET \
    \\ BACKSLASH ] RIGHT_BRACKET ^ CARET _ UNDERSCORE ` BACKTICK { LEFT_BRACE | BAR } RIGHT_BRACE ~ TILDE";

/// Hands out each name once.
pub struct Names(FxHashSet<String>);

impl Names {
    pub fn new(taken: &[&str]) -> Names {
        Names(taken.iter().map(|&name| name.to_owned()).collect())
    }

    /// `LESS_EQUAL` for `<=`, and `IF` for `if`.
    pub fn of_token(&mut self, word: &str) -> String {
        let mut pieces: Vec<String> = Vec::new();
        let mut follows_letter = false;
        for c in word.chars() {
            match pieces.last_mut() {
                Some(last) if follows_letter && c.is_ascii_alphanumeric() => last.push(c.to_ascii_uppercase()),
                _ if c.is_ascii_alphabetic() => pieces.push(c.to_ascii_uppercase().to_string()),
                _ => pieces.push(name_of_symbol(c)),
            }
            follows_letter = c.is_ascii_alphabetic() || follows_letter && c.is_ascii_digit();
        }
        self.unique(pieces.join("_"))
    }

    /// `sum` for the level `Sum`. A level with only a number is called after an operator, as in `plus_expr`.
    pub fn of_level(&mut self, operator: &Operator) -> String {
        let named = operator.fixity.split_once('(').and_then(|(_, rest)| rest.strip_suffix(')'));
        if let Some(name) = named.filter(|name| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')) {
            return self.unique(name.to_lowercase());
        }
        let word =
            operator.words().next().map_or("call".to_owned(), |word| Names::new(&[]).of_token(word).to_lowercase());
        let shape = match (operator.left.is_open(), operator.right.is_open()) {
            (false, _) => "prefix_",
            (_, false) => "postfix_",
            _ => "",
        };
        self.unique(format!("{shape}{word}_expr"))
    }

    fn unique(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        let mut number = 1;
        while !self.0.insert(name.clone()) {
            number += 1;
            name = format!("{wanted}_{number}");
        }
        name
    }
}

fn name_of_symbol(symbol: char) -> String {
    let entries: Vec<_> = SYMBOLS.split(' ').collect();
    let known = entries.chunks(2).find(|entry| entry[0].starts_with(symbol));
    known.map_or_else(|| format!("U{:04X}", u32::from(symbol)), |entry| entry[1].to_owned())
}
