//! Finds the declarations that `refix` rewrites, and the place for a first one.

use super::Agda;
use super::items::{Opening, Start, tokens_of};
use super::lexer::AgdaKind;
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
        if !item.text.contains("infix") {
            return Vec::new();
        }
        let tokens = &tokens_of(item).tokens;
        let statement = |at: usize| {
            let names = tokens.get(at + 2..)?.iter().take_while(|token| token.kind == AgdaKind::Name);
            let names: Vec<_> = names.map(|name| (item.text[name.span].to_owned(), name.span)).collect();
            let fixity = vec![tokens[at].span, tokens[at + 1].span];
            let is_local = is_in_module(item) || at > 0 && !shares_its_block(tokens);
            Some(Statement { span: tokens[at].span.to(names.last()?.1), fixity, names, is_local })
        };
        (0..tokens.len()).filter(|&at| tokens[at].kind == AgdaKind::Fixity).filter_map(statement).collect()
    }

    fn add(&self, item: Item, name: &str, fixity: &str) -> Option<Addition> {
        if !item.text.contains(name) {
            return None;
        }
        let tokens = &tokens_of(item).tokens;
        // Each declaration, with the one before which a fixity for it can stand, and whether that is nested.
        let mut pending: Vec<_> =
            tokens.separated(AgdaKind::Semicolon).map(|own| (own, own, is_in_module(item))).collect();
        let mut next = 0;
        while let Some(&(declaration, place, is_local)) = pending.get(next) {
            let names = match declaration[0].kind {
                AgdaKind::Data | AgdaKind::Record | AgdaKind::Pattern => declaration.get(1..2),
                // Its fixity must stand outside the record, which is out of reach if that is another item.
                AgdaKind::Constructor if place[0].kind != AgdaKind::Constructor => declaration.get(1..2),
                _ => signature_of(declaration).map(|(names, _)| names),
            };
            if let Some(found) = names
                .into_iter()
                .flatten()
                .map(|token| &item.text[token.span])
                .find(|own| *own == name || own.trim_matches('_') == name)
            {
                let edit = on_line_before(item.text, place[0].span.start, &format!("{fixity} {found}"));
                return if found.contains('_') { Some(Addition { edit, is_local }) } else { None };
            }
            let inner = declaration.until(&[AgdaKind::Block]).1.inside().separated(AgdaKind::Semicolon);
            match declaration[0].kind {
                AgdaKind::Module | AgdaKind::Record => pending.extend(inner.map(|own| match own[0].kind {
                    AgdaKind::Constructor => (own, place, is_local),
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

/// Whether what the declaration holds gets its fixities from the block around it.
fn shares_its_block(declaration: &Tokens) -> bool {
    matches!(declaration.first_kind(), Some(AgdaKind::Private | AgdaKind::Grouping | AgdaKind::Field | AgdaKind::Data))
}
