//! Finds the declarations that `refix` rewrites, and the place for a first one.

use super::fixity_declaration::{FixityDeclaration, Name};
use super::lexer::lexed::Lexed;
use super::lexer::token::{TokenType, is_name_start};
use super::mode::Start;
use super::{Haskell, names};
use crate::syntax::Item;
use crate::syntax::redeclare::{
    Addition, Change, Redeclare, Statement, is_digit, keyword_and_level, on_line_before, on_next_line,
};
use crate::text::{Edit, Span};

impl Redeclare for Haskell {
    fn read_fixity(&self, written: &str) -> Result<String, &'static str> {
        keyword_and_level(written, &["infixl", "infixr", "infix"], Some("9"), is_digit)
            .ok_or("`infixr 8`, with a level from 0 to 9")
    }

    fn statements(&self, item: Item) -> Vec<Statement> {
        if !item.text.contains("infix") {
            return Vec::new();
        }
        let tokens = &Lexed::of(item).tokens;
        let top_level = names::fixity_places(item);
        let statement = |at: usize| {
            let tokens = &tokens[at..];
            let declaration = FixityDeclaration::read_start(item.text, tokens);
            let named = |name: &Name| {
                let written = tokens[name.written.start].span.to(tokens[name.written.end - 1].span);
                (item.text[tokens[name.token].span].to_owned(), written)
            };
            let names: Vec<_> = declaration.names.iter().map(named).collect();
            let span = tokens[0].span.to(names.last()?.1);
            let is_local = is_in_block(item)
                || top_level
                    .get(top_level.partition_point(|name| name.start < span.start))
                    .is_none_or(|&name| !span.covers(name));
            Some(Statement {
                span,
                fixity: tokens[..=declaration.number.unwrap_or(0)].iter().map(|word| word.span).collect(),
                names,
                is_local,
            })
        };
        (0..tokens.len()).filter(|&at| tokens[at].kind == TokenType::Fixity).filter_map(statement).collect()
    }

    /// Each branch of an `#if` may declare it.
    fn repeats_declarations(&self) -> bool {
        true
    }

    fn unread_code(&self, item: Item) -> Vec<Span> {
        super::unread_code::unread_code(item)
    }

    fn examples(&self, item: Item) -> Vec<Span> {
        super::doctests::doctests(item)
    }

    fn side_effects(&self, change: &Change, items: &[Item], is_declaring: bool) -> Vec<(Span, String)> {
        super::derived::changed_instances(change, items, is_declaring)
    }

    fn append(&self, text: &str, statement: &Statement, new: &str) -> Edit {
        if text[statement.span.end as usize..].trim_start().starts_with([';', '}']) {
            return Edit { span: Span::empty_at(statement.span.end), text: format!("; {new}") };
        }
        on_next_line(text, statement.span, new)
    }

    fn add(&self, item: Item, name: &str, fixity: &str) -> Option<Addition> {
        if is_in_block(item) || !item.text.contains(name) || !names::binds(item, name) {
            return None;
        }
        let tokens = &Lexed::of(item).tokens;
        let first = tokens.first()?;
        let last = tokens.last()?;
        let new =
            if name.starts_with(is_name_start) { format!("{fixity} `{name}`") } else { format!("{fixity} {name}") };
        // Above, it would come between a signature and its documentation; below, between two clauses.
        let is_clause = tokens.iter().any(|token| token.kind == TokenType::Equals)
            && !matches!(first.kind, TokenType::Data | TokenType::Type | TokenType::Class);
        let edit = match (is_clause || last.branch != 0, first.kind) {
            (_, TokenType::Module) => return None,
            (true, _) => on_line_before(item.text, first.span.start, &new),
            (false, _) => on_next_line(item.text, first.span.to(last.span), &new),
        };
        Some(Addition { edit, is_local: false })
    }
}

fn is_in_block(item: Item) -> bool {
    item.state.get::<Start>().blocks.depth() > 0
}
