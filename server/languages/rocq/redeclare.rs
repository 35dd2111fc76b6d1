//! Finds the declarations of levels, and rewrites them.

use super::Rocq;
use super::lexer::lex_plainly;
use super::names::commands::{self, Command};
use super::names::pattern::{self, PatternPart};
use super::operators::LOOSEST;
use crate::engine::descent::RuleLevel;
use crate::syntax::{Item, Redeclare, Statement};
use crate::text::{Edit, Span};

impl Redeclare for Rocq {
    /// With no associativity, the declaration keeps the one that it has.
    fn read_fixity(&self, written: &str) -> Result<String, &'static str> {
        let words: Vec<_> = written.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let rest = words.strip_prefix(&["at", "level"]).or(words.strip_prefix(&["level"])).unwrap_or(&words);
        let is_level = |word: &str| word.parse().is_ok_and(|level: RuleLevel| level <= LOOSEST);
        match *rest {
            [level] if is_level(level) => Ok(format!("at level {level}")),
            [level, side @ ("left" | "right" | "no"), "associativity"] if is_level(level) => {
                Ok(format!("at level {level}, {side} associativity"))
            }
            _ => Err("`at level 50, left associativity`"),
        }
    }

    fn repeats_declarations(&self) -> bool {
        true
    }

    /// The levels of the holes and the format stay as they are.
    fn rewrite(&self, text: &str, statement: &Statement, fixity: &str) -> Option<Vec<Edit>> {
        let modifiers = statement.fixity[0];
        let tokens = lex_plainly(&text[modifiers]);
        let mut new_parts = fixity.split(", ");
        let level = new_parts.next()?;
        let mut missing = vec![level];
        let assoc = new_parts.next();
        missing.extend(assoc);
        let mut edits = Vec::new();
        for modifier in tokens.split(|token| token.text == ",") {
            let words: Vec<_> = modifier.iter().map(|token| token.text).collect();
            let (old, new) = match (&words[..], assoc) {
                (["at", "level", _], _) => (modifier, level),
                (["in", "custom", _, "at", "level", _], _) => (&modifier[3..], level),
                ([_, "associativity"], Some(assoc)) => (modifier, assoc),
                _ => continue,
            };
            missing.retain(|part| *part != new);
            // Word by word, so that a comment between two stays.
            let changed = old.iter().zip(new.split(' ')).filter(|(token, word)| token.text != *word);
            edits.extend(
                changed.map(|(token, word)| Edit { span: token.span.shifted(modifiers.start), text: word.into() }),
            );
        }
        edits
            .extend(missing.iter().map(|part| Edit { span: Span::empty_at(modifiers.end), text: format!(", {part}") }));
        Some(edits)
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
