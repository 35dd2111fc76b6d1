//! Haskell's operators as the engine sees them.

use super::exports::Fixity;
use super::lexer::token::is_symbol;
use crate::engine::{Assoc, Edge, Level, Operator, Origin, Strength};

/// `written` has its qualifier, and no backticks. Without a fixity it has some level from 0 to 9.
pub fn infix(written: &str, fixity: Option<Fixity>) -> Operator {
    let word = if written.ends_with(is_symbol) && !is_hashed_name(written) { written } else { &format!("`{written}`") };
    let Some(Fixity { level, assoc, is_default, origin }) = fixity else {
        let edge = Edge::Open(Strength { level: Level::Unknown { lowest: 0, highest: 9 }, assoc: Assoc::None });
        let origin = Origin::BuiltIn("no module that could be read settles it".into());
        return Operator::of_word(edge, word, edge).with_fixity("of unknown fixity", origin);
    };
    let edge = Edge::Open(Strength::new(level.into(), assoc));
    let fixity = format!("{} {level}{}", assoc.infix_keyword(), if is_default { " by default" } else { "" });
    Operator { has_default_level: is_default, ..Operator::of_word(edge, word, edge).with_fixity(fixity, origin) }
}

/// `quotInt#` is a name, and `M.#` is a symbol.
fn is_hashed_name(written: &str) -> bool {
    written.trim_end_matches('#').ends_with(|c| !is_symbol(c))
}
