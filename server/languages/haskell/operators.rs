//! Haskell's operators as the engine sees them.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::exports::{Fixity, Space};
use super::lexer::token::is_symbol;
use crate::doubt::Known;
use crate::engine::{Assoc, Edge, Level, Operator, Origin, Strength};

/// The operators that the items of a module have used so far.
#[derive(Default)]
pub struct Operators {
    /// An operator never moves, so that trees can point to it while others are added.
    made: boxcar::Vec<Operator>,
    /// For each space, the places in `made` by the name as it is written.
    places: [Mutex<FxHashMap<Box<str>, usize>>; 2],
}

impl Operators {
    pub fn get_or_make(&self, written: &str, space: Space, fixity: impl FnOnce() -> Known<Fixity>) -> &Operator {
        let mut places = self.places[space as usize].lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&place) = places.get(written) {
            return &self.made[place];
        }
        let place = self.made.push(infix(written, fixity()));
        places.insert(written.into(), place);
        &self.made[place]
    }
}

/// `written` has its qualifier, and no backticks. Without a fixity it has some level from 0 to 9.
pub fn infix(written: &str, fixity: Known<Fixity>) -> Operator {
    let word = if written.ends_with(is_symbol) && !is_hashed_name(written) { written } else { &format!("`{written}`") };
    let Fixity { level, assoc, is_default, origin } = match fixity {
        Ok(fixity) => fixity,
        Err(doubt) => {
            let edge = Edge::Open(Strength { level: Level::Unknown { lowest: 0, highest: 9 }, assoc: Assoc::None });
            let origin = Origin::BuiltIn("no module that could be read settles it".into());
            let operator = Operator::of_word(edge, word, edge).with_fixity("of unknown fixity", origin);
            return Operator { doubt: Some(Box::new(doubt)), ..operator };
        }
    };
    let edge = Edge::Open(Strength::new(level.into(), assoc));
    let fixity = format!("{} {level}{}", assoc.infix_keyword(), if is_default { " by default" } else { "" });
    Operator { has_default_level: is_default, ..Operator::of_word(edge, word, edge).with_fixity(fixity, origin) }
}

/// `quotInt#` is a name, and `M.#` is a symbol.
fn is_hashed_name(written: &str) -> bool {
    written.trim_end_matches('#').ends_with(|c| !is_symbol(c))
}
