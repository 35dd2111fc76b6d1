//! Reads one item by recursive descent, and hands each run of identifiers to the engine.

mod declarations;
mod expressions;
mod keep;
mod readings;
mod runs;
mod syntax;
mod types;

use std::cell::OnceCell;

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use super::items::tokens_of;
use super::lexer::{Dialect, SmlKind, Token};
use super::names::bindings::Names;
use super::names::events::{Event, events};
use super::scope::FileScope;
use crate::doubt::Doubt;
use crate::engine::{NodeId, Operator, Scheme, Table, Tree};
use crate::syntax::{Cursor, Item, Progress};
use crate::text::Span;
use syntax::Form;

pub const TABLE: Table = Table::new(Scheme::Agreeing);

pub fn parse<'a>(item: Item, scope: &'a FileScope, arena: &'a Arena<Operator>) -> Tree<'a> {
    let tokens = tokens_of(item);
    let mut parser = Parser {
        text: item.text,
        tokens: &tokens,
        events: events(item.text, &tokens),
        anchor: item.anchor,
        scope,
        arena,
        tree: Tree::new(TABLE, item.text.len()),
        at: 0,
        depth: 0,
        lone_bracket: None,
        never_infix: FxHashSet::default(),
        local_names: OnceCell::new(),
    };
    let foreign = tokens.iter().find_map(|token| Some((token.span, foreign_syntax(token.kind, scope.dialect)?)));
    if let Some((span, what)) = foreign {
        parser.tree.freeze(span, Doubt::not_understood(what));
    }
    let root = parser.item();
    let mut tree = parser.tree;
    tree.root = if tokens.is_empty() { None } else { Some(root) };
    let lone_bracket = if foreign.is_some() { None } else { parser.lone_bracket };
    tree.leave_the_rest_to_the_compiler(lone_bracket, item.text);
    tree
}

/// What a token is, if it keeps its whole item from being understood.
fn foreign_syntax(kind: SmlKind, dialect: Dialect) -> Option<&'static str> {
    match kind {
        SmlKind::Broken => Some("a stray character, or a string, quotation or comment that does not end"),
        SmlKind::HolBlock => Some("HOL's own declarations"),
        SmlKind::Quotation if dialect != Dialect::Hol => Some("text between backquotes"),
        _ => None,
    }
}

struct Parser<'p, 'a> {
    text: &'p str,
    tokens: &'p [Token],
    events: Vec<Event>,
    anchor: u32,
    scope: &'a FileScope,
    arena: &'a Arena<Operator>,
    tree: Tree<'a>,
    at: usize,
    depth: usize,
    /// A bracket that has no partner in the item.
    lone_bracket: Option<Span>,
    /// Names that a pattern has bound, or that have stood where no infix one can.
    never_infix: FxHashSet<&'p str>,
    /// They are read only if `never_infix` leaves a doubt.
    local_names: OnceCell<Names>,
}

impl<'a> Cursor<'a> for Parser<'_, 'a> {
    type Token = Token;

    fn place(&self) -> (&[Token], usize) {
        (self.tokens, self.at)
    }

    fn progress(&mut self) -> Progress<'_, 'a> {
        Progress { at: &mut self.at, depth: &mut self.depth, tree: &mut self.tree }
    }

    fn give_up(&mut self) {
        let (span, what) = match self.tokens.get(self.at) {
            Some(token) => (token.span, "the syntax here"),
            None => (Span::empty_at(self.end()), "a declaration that ends here"),
        };
        self.tree.freeze(span, Doubt::not_understood(what));
    }
}

impl Parser<'_, '_> {
    /// Takes the bracket that closes the one at `start`, and says whether it was there.
    fn close(&mut self, start: usize, kind: SmlKind) -> bool {
        if self.peek().is_none() {
            self.lone_bracket = self.lone_bracket.or(Some(self.tokens[start].span));
        }
        !self.expect(kind).is_empty()
    }

    fn form(&mut self, form: Form, start: usize, children: &[NodeId]) -> NodeId {
        self.tree.form(form as u8, self.span_from(start), children)
    }
}
