//! Finds the declarations that `refix` rewrites, and the place for a first one.

use super::Agda;
use super::items::{Opening, Start, tokens_of};
use super::lexer::Kind;
use super::lexer::layout::Tokens;
use super::parser::declarations::signature_of;
use crate::syntax::Item;
use crate::syntax::pieces::Pieces;
use crate::syntax::redeclare::{Addition, Redeclare, Statement, is_number, keyword_and_level, on_line_before};

impl Redeclare for Agda {
    fn read_fixity(&self, written: &str) -> Result<String, &'static str> {
        keyword_and_level(written, &["infixl", "infixr", "infix"], None, is_number).ok_or("`infixr 8`")
    }

    fn statements(&self, item: Item) -> Vec<Statement> {
        let tokens = if item.text.contains("infix") { tokens_of(item).tokens } else { Vec::new() };
        let statement = |at: usize| {
            let names = tokens.get(at + 2..)?.iter().take_while(|token| token.kind == Kind::Name);
            let names: Vec<_> = names.map(|name| (item.text[name.span].to_owned(), name.span)).collect();
            let (fixity, is_local) = (
                vec![tokens[at].span, tokens[at + 1].span],
                is_in_module(item) || at > 0 && !shares_its_block(&tokens),
            );
            Some(Statement { span: tokens[at].span.to(names.last()?.1), fixity, names, is_local })
        };
        (0..tokens.len()).filter(|&at| tokens[at].kind == Kind::Fixity).filter_map(statement).collect()
    }

    fn add(&self, item: Item, name: &str, fixity: &str) -> Option<Addition> {
        let tokens = if item.text.contains(name) { tokens_of(item).tokens } else { Vec::new() };
        // Each declaration, with the one before which a fixity for it can stand, and whether that is nested.
        let mut pending: Vec<_> = tokens.separated(Kind::Semicolon).map(|own| (own, own, is_in_module(item))).collect();
        let mut next = 0;
        while let Some(&(declaration, place, is_local)) = pending.get(next) {
            let names = match declaration[0].kind {
                Kind::Data | Kind::Record | Kind::Pattern => declaration.get(1..2),
                // Its fixity must stand outside the record, which is out of reach if that is another item.
                Kind::Constructor if place[0].kind != Kind::Constructor => declaration.get(1..2),
                _ => signature_of(declaration).map(|(names, _)| names),
            };
            if let Some(found) = names
                .into_iter()
                .flatten()
                .map(|token| &item.text[token.span])
                .find(|own| *own == name || own.trim_matches('_') == name)
            {
                let edit = on_line_before(item.text, place[0].span.start, &format!("{fixity} {found}"));
                return Some(Addition { edit, is_local }).filter(|_| found.contains('_'));
            }
            let inner = declaration.until(&[Kind::Block]).1.inside().separated(Kind::Semicolon);
            match declaration[0].kind {
                Kind::Module | Kind::Record => pending.extend(inner.map(|own| match own[0].kind {
                    Kind::Constructor => (own, place, is_local),
                    _ => (own, own, true),
                })),
                _ if shares_its_block(declaration) => pending.extend(inner.map(|own| (own, place, is_local))),
                _ => {}
            }
            next += 1;
        }
        None
    }
}

fn is_in_module(item: Item) -> bool {
    item.state.get::<Start>().blocks.kinds().any(|kind| kind == Opening::Module)
}

/// Whether what the declaration holds gets its fixities from the block round it.
fn shares_its_block(declaration: &Tokens) -> bool {
    matches!(declaration.first_kind(), Some(Kind::Private | Kind::Grouping | Kind::Field | Kind::Data))
}
