//! Finds the declarations that `refix` rewrites.

use super::Sml;
use super::items::tokens_of;
use super::lexer::{Dialect, SmlKind, Token, lex};
use crate::syntax::Item;
use crate::syntax::redeclare::{Addition, Redeclare, Statement, is_digit, keyword_and_level, on_line_before};

impl Redeclare for Sml {
    fn read_fixity(&self, written: &str) -> Result<String, &'static str> {
        keyword_and_level(written, &["infix", "infixr"], Some("0"), is_digit)
            .ok_or("`infix 6` or `infixr 5`, with a level from 0 to 9")
    }

    fn statements(&self, item: Item) -> Vec<Statement> {
        if !item.text.contains("infix") {
            return Vec::new();
        }
        let tokens = tokens_of(item);
        let statement = |at: usize| {
            let words = if tokens.get(at + 1)?.kind == SmlKind::Atom { 2 } else { 1 };
            let names =
                tokens[at + words..].iter().take_while(|token| matches!(token.kind, SmlKind::Name | SmlKind::Equals));
            let names: Vec<_> = names.map(|name| (item.text[name.span].to_owned(), name.span)).collect();
            let fixity = tokens[at..at + words].iter().map(|word| word.span).collect();
            Some(Statement { span: tokens[at].span.to(names.last()?.1), fixity, names, is_local: at > 0 })
        };
        let is_keyword = |&at: &usize| tokens[at].kind == SmlKind::Fixity && &item.text[tokens[at].span] != "nonfix";
        (0..tokens.len()).filter(is_keyword).filter_map(statement).collect()
    }

    fn stays_in_file(&self, before: &str) -> bool {
        [Dialect::Standard, Dialect::Hol].into_iter().all(|dialect| ends_in_closed_scope(before, dialect))
    }

    /// A fixity belongs to a spelling, so any item that uses the name as an infix one will do.
    fn add(&self, item: Item, name: &str, fixity: &str) -> Option<Addition> {
        let tokens = tokens_of(item);
        let first = tokens.first()?;
        if matches!(first.kind, SmlKind::End | SmlKind::In) || !stands_between_operands(item.text, &tokens, name) {
            return None;
        }
        let ending = if first.kind.starts_declaration() { "" } else { ";" };
        Some(Addition {
            edit: on_line_before(item.text, first.span.start, &format!("{fixity} {name}{ending}")),
            is_local: true,
        })
    }
}

/// Only expressions count: `infix width` would turn `fun f width y` into a definition of `width`.
fn stands_between_operands(text: &str, tokens: &[Token], name: &str) -> bool {
    let mut is_expression = true;
    let mut declares_value = true;
    tokens.windows(3).any(|three| {
        match three[0].kind {
            kind if kind.starts_declaration() => {
                is_expression = false;
                declares_value = matches!(kind, SmlKind::Val | SmlKind::Fun);
            }
            SmlKind::And | SmlKind::Bar | SmlKind::Colon => is_expression = false,
            SmlKind::Equals | SmlKind::FatArrow => is_expression = declares_value,
            SmlKind::In => is_expression = true,
            _ => {}
        }
        is_expression && three[0].kind.ends_atom() && &text[three[1].span] == name && three[2].kind.starts_atom()
    })
}

fn ends_in_closed_scope(text: &str, dialect: Dialect) -> bool {
    let mut open = Vec::new();
    for token in lex(text, dialect) {
        match (token.kind, open.last_mut()) {
            (SmlKind::In, Some(block @ SmlKind::Local)) => *block = SmlKind::In,
            (SmlKind::End, _) => drop(open.pop()),
            (kind, _) if kind.opens_block() => open.push(kind),
            _ => {}
        }
    }
    open.iter().any(|block| !matches!(block, SmlKind::In | SmlKind::Abstype))
}
