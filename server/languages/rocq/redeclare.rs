//! Finds the declarations of levels. `refix` does not rewrite them.

use super::Rocq;
use super::names::commands::{self, Command};
use super::names::pattern::{self, PatternPart};
use crate::syntax::{Item, Redeclare, Statement};

impl Redeclare for Rocq {
    fn refusal(&self) -> Option<&'static str> {
        Some(
            "refix does not change the levels of Rocq's notations; edit the declaration, and `mixfix regroups` lists what then groups otherwise",
        )
    }

    fn read_fixity(&self, _: &str) -> Result<String, &'static str> {
        Err("`at level 50, left associativity`")
    }

    fn statements(&self, item: Item) -> Vec<Statement> {
        let tokens = commands::tokens_if_may_declare(item.text).unwrap_or_default();
        let Some((Command::Notation(declaration), head)) = commands::read(&tokens) else { return Vec::new() };
        let Some(modifiers) = declaration.modifiers_span else { return Vec::new() };
        if !declaration.modifiers.bear_on_syntax() {
            return Vec::new();
        }
        let Some(pieces) = pattern::pieces(&declaration.pattern, declaration.is_infix) else { return Vec::new() };
        let names = vec![(name_of(&pieces), declaration.span)];
        // The body between the two is a term like any other.
        vec![Statement {
            span: tokens[head.command].span.to(declaration.span),
            fixity: vec![modifiers],
            names,
            is_local: head.is_local,
        }]
    }
}

/// Gives the name that its operator has, such as `_+_`.
fn name_of(pieces: &[PatternPart]) -> String {
    let mut name = String::new();
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            PatternPart::Word(word) if index > 0 && pieces[index - 1].is_word() => name += &format!(" {word}"),
            PatternPart::Word(word) => name += word,
            PatternPart::List { separator, .. } if !separator.is_empty() => {
                name += &format!("_{0} .. {0}_", separator.join(" "))
            }
            PatternPart::Hole(_) | PatternPart::List { .. } => name += "_",
        }
    }
    name
}
