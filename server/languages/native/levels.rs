//! Reads a named level, as in `infixl (Product above Sum) _*_`, and enters it in the order of levels.

use super::declaration::{Field, Problem};
use crate::engine::{LevelName, LevelOrder};
use crate::limits;
use crate::text::Span;

/// Stands for every other level, after `above`.
const ALL: &str = "*";

#[derive(Clone, Debug)]
pub struct NamedLevel {
    pub name: String,
    /// The levels that it binds tighter than.
    pub above: Vec<String>,
    pub below: Vec<String>,
    pub span: Span,
}

/// How many of the fields a named level takes, if they start with one.
pub fn length_of_level(fields: &[Field]) -> Option<usize> {
    if !fields.first()?.text.strip_prefix('(')?.starts_with(char::is_alphabetic) {
        return None;
    }
    fields.iter().position(|field| field.text.ends_with(')')).map(|last| last + 1)
}

impl NamedLevel {
    /// The fields are those that `length_of_level` counts.
    pub fn read(fields: &[Field]) -> Result<NamedLevel, Problem> {
        let span = fields[0].span.to(fields[fields.len() - 1].span);
        let usage = || (span, "write a named level as `(Product)`, or `(Product above Sum below Power)`".to_owned());
        let mut words = fields.iter().map(|field| field.text.trim_matches(['(', ')', ',']));
        let name = words.next().filter(|word| is_level_name(word)).ok_or_else(usage)?;
        let mut level = NamedLevel { name: name.to_owned(), above: Vec::new(), below: Vec::new(), span };
        let mut relation = None;
        let mut lacks_a_name = false;
        for word in words.filter(|word| !word.is_empty()) {
            match (word, relation) {
                ("above" | "below", _) if !lacks_a_name => relation = Some(word),
                (_, Some("above")) if is_level_name(word) || word == ALL => level.above.push(word.to_owned()),
                (_, Some("below")) if is_level_name(word) => level.below.push(word.to_owned()),
                _ => return Err(usage()),
            }
            lacks_a_name = Some(word) == relation;
        }
        if lacks_a_name { Err(usage()) } else { Ok(level) }
    }

    /// The error says what is illegal.
    pub fn enter(&self, order: &mut LevelOrder, from: u32) -> Result<(), String> {
        let mut others = self.above.iter().chain(&self.below).filter(|other| *other != ALL);
        if let Some(unknown) = others.find(|other| !order.has(LevelName::of(other))) {
            return Err(format!("the level `{unknown}` is not declared above this line"));
        }
        let own = LevelName::of(&self.name);
        if !order.add(own) {
            return Err(format!("there are more than {} named levels", limits::NAMED_LEVELS));
        }
        let contradiction = |other| format!("`{}` would be both above and below `{other}`", self.name);
        for other in &self.above {
            if other == ALL {
                order.put_above_all(own, from);
            } else if !order.put_above(own, LevelName::of(other), from) {
                return Err(contradiction(other));
            }
        }
        for other in &self.below {
            if !order.put_above(LevelName::of(other), own, from) {
                return Err(contradiction(other));
            }
        }
        Ok(())
    }
}

pub fn is_level_name(word: &str) -> bool {
    word.starts_with(char::is_alphabetic)
        && word.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !matches!(word, "above" | "below")
}
