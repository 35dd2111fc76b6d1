//! How a grammar's tokens are written.

use super::grammar::{Grammar, SymbolId};

/// The ways in which a token with this name is written, beyond its literal or alias.
pub type Spellings<'s> = &'s dyn Fn(&str) -> Vec<String>;

pub fn spellings_of(grammar: &Grammar, token: SymbolId, spellings: Spellings) -> Vec<String> {
    let symbol = &grammar.symbols[token];
    // PHP writes its aliases as "'<<'".
    let unquoted =
        |text: &str| text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(text).to_owned();
    let given = spellings(&symbol.name);
    if given.is_empty() { Vec::from_iter(symbol.literal.as_deref().map(unquoted)) } else { given }
}
