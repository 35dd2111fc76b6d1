//! Finds the declarations that `refix` rewrites.

use super::Native;
use super::declaration::fields;
use super::levels::{is_level_name, length_of_level};
use crate::syntax::Item;
use crate::syntax::redeclare::{Redeclare, Statement, is_number, keyword_and_level};

const LEVELLED: [&str; 5] = ["infixl", "infixr", "infix", "prefix", "postfix"];

impl Redeclare for Native {
    fn read_fixity(&self, written: &str) -> Result<String, &'static str> {
        let unlevelled = (written.trim() == "operator").then(|| "operator".to_owned());
        unlevelled
            .or_else(|| keyword_and_level(written, &LEVELLED, None, |level| is_number(level) || is_named(level)))
            .ok_or("`infixr 8`, `infixl (Sum)`, `prefix 2` or `operator`")
    }

    fn statements(&self, item: Item) -> Vec<Statement> {
        let all = fields(item.text).unwrap_or_default();
        let words = match all.first().map(|keyword| keyword.text) {
            Some(keyword) if LEVELLED.contains(&keyword) && all.len() > 2 => {
                1 + length_of_level(&all[1..]).unwrap_or(1)
            }
            Some("operator") if all.len() > 1 => 1,
            _ => return Vec::new(),
        };
        if words == all.len() {
            return Vec::new();
        }
        vec![Statement {
            span: all[0].span.to(all[all.len() - 1].span),
            fixity: all[..words].iter().map(|field| field.span).collect(),
            names: all[words..].iter().map(|field| (field.text.trim_matches('"').to_owned(), field.span)).collect(),
            is_local: false,
        }]
    }

    fn is_same_kind(&self, old: &str, new: &str) -> bool {
        old.get(..3) == new.get(..3) || [old, new].contains(&"operator")
    }
}

fn is_named(level: &str) -> bool {
    level.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).is_some_and(is_level_name)
}
