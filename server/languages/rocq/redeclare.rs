//! Finds the declarations of levels. `refix` does not rewrite them.

use super::Rocq;
use super::lexer::lex_plainly;
use super::names::commands::{self, Command};
use super::names::pattern::{self, Piece};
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
        let tokens = if commands::may_declare(item.text) { lex_plainly(item.text) } else { Vec::new() };
        let Some((Command::Notation(declaration), head)) = commands::read(&tokens) else { return Vec::new() };
        let Some(modifiers) = declaration.modifiers_span.filter(|_| declaration.modifiers.bear_on_syntax()) else {
            return Vec::new();
        };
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

/// As its operator is named, such as `_+_`.
fn name_of(pieces: &[Piece]) -> String {
    let mut name = String::new();
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Word(word) if index > 0 && pieces[index - 1].is_word() => name += &format!(" {word}"),
            Piece::Word(word) => name += word,
            Piece::List { separator, .. } if !separator.is_empty() => {
                name += &format!("_{0} .. {0}_", separator.join(" "))
            }
            Piece::Hole(_) | Piece::List { .. } => name += "_",
        }
    }
    name
}
