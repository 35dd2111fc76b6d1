//! A native file's operators, for the rest of the program.

use typed_arena::Arena;

use super::declaration::{fields, starts_with_keyword};
use super::lexer::joins;
use super::names::NativeScope;
use super::syntax::NATIVE;
use super::{layout, parser};
use crate::engine::{Flag, Operator, Table, Tree};
use crate::syntax::{Item, Notice, Scope, State};
use crate::text::Span;

impl Scope for NativeScope {
    fn parse<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> Tree<'a> {
        let view = self.at(item.anchor);
        let mut tree = Tree::new(view.table(), item.text.len());
        tree.root = match fields(item.text) {
            Some(fields) => {
                let leaves: Vec<_> = fields.iter().map(|field| tree.leaf(field.span)).collect();
                Some(tree.form(0, fields[0].span.to(fields[fields.len() - 1].span), &leaves))
            }
            None => parser::parse(&NATIVE, item.text, view, &mut tree),
        };
        // Without the pair, the spacing alone would decide whether the item is a declaration.
        if item.text.starts_with('(') && starts_with_keyword(item.text.trim_start_matches(['(', ' ', '\t'])) {
            let opening = tree.preorder().find(|&id| tree.is_pair(id) && tree.span(id).start == 0);
            opening.into_iter().for_each(|pair| tree.set(pair, Flag::Pinned));
        }
        tree
    }

    fn notices(&self) -> &[Notice] {
        &self.notices
    }

    fn operators<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        (self.at(item.anchor).table(), self.at(item.anchor).operators().collect())
    }

    fn tokens(&self, item: Item) -> Option<Vec<Span>> {
        Some(match fields(item.text) {
            Some(fields) => fields.iter().map(|field| field.span).collect(),
            None => super::lexer::lex(&NATIVE, item.text, self.at(item.anchor).words()).map(|(_, span)| span).collect(),
        })
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        joins(&NATIVE, before, after, self.at(u32::MAX).words())
    }

    fn layouts(&self, item: Item, tree: &Tree, width: usize) -> Vec<String> {
        layout::candidates(item.text, tree, width, &|before, after| self.joins(before, after, item.state))
    }
}
