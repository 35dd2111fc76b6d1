//! Reads one item by recursive descent, and hands each run of identifiers to the engine.

mod declarations;
mod expressions;
mod readings;
mod runs;
mod syntax;
mod types;

use std::cell::OnceCell;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use typed_arena::Arena;

use super::bindings::Names;
use super::events::{Event, events};
use super::lexer::{Dialect, Kind, Token, lex};
use super::scope::FileScope;
use crate::doubt::Doubt;
use crate::engine::{NodeId, Operator, Scheme, Table, Tree};
use crate::limits;
use crate::syntax::Item;
use crate::text::Span;
use syntax::Form;

pub const TABLE: Table = Table::new(Scheme::Agreeing);

type Nodes = SmallVec<[NodeId; 6]>;

pub fn parse<'a>(item: Item, scope: &'a FileScope, arena: &'a Arena<Operator>) -> Tree<'a> {
    let tokens = lex(item.text, scope.dialect);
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
    tree.root = (!tokens.is_empty()).then_some(root);
    tree.leave_the_rest_to_the_compiler(parser.lone_bracket.filter(|_| foreign.is_none()), item.text);
    tree
}

/// What a token is, if it keeps its whole item from being understood.
fn foreign_syntax(kind: Kind, dialect: Dialect) -> Option<&'static str> {
    match kind {
        Kind::Broken => Some("a stray character, or a string, quotation or comment that does not end"),
        Kind::HolBlock => Some("HOL's own declarations"),
        Kind::Quotation if dialect != Dialect::Hol => Some("text between backquotes"),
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
    /// Read only if `never_infix` leaves a doubt.
    local_names: OnceCell<Names>,
}

impl Parser<'_, '_> {
    fn peek(&self) -> Option<Kind> {
        self.kind_at(self.at)
    }

    fn kind_at(&self, index: usize) -> Option<Kind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    /// Takes the next token, which must be there.
    fn bump(&mut self) -> Span {
        self.at += 1;
        self.tokens[self.at - 1].span
    }

    fn eat(&mut self, kind: Kind) -> Option<Span> {
        (self.peek() == Some(kind)).then(|| self.bump())
    }

    /// Keeps all edits from the item, since the next token does not fit the grammar.
    fn give_up(&mut self) {
        let (span, what) = match self.tokens.get(self.at) {
            Some(token) => (token.span, "the syntax here"),
            None => (Span::empty_at(self.end()), "a declaration that ends here"),
        };
        self.tree.freeze(span, Doubt::not_understood(what));
    }

    /// Goes on as if the token were there, but then nothing may be edited.
    fn expect(&mut self, kind: Kind) -> Span {
        self.eat(kind).unwrap_or_else(|| {
            self.give_up();
            Span::empty_at(self.end())
        })
    }

    /// Takes the bracket that closes the one at `start`, and says whether it was there.
    fn close(&mut self, start: usize, kind: Kind) -> bool {
        if self.peek().is_none() {
            self.lone_bracket = self.lone_bracket.or(Some(self.tokens[start].span));
        }
        !self.expect(kind).is_empty()
    }

    fn end(&self) -> u32 {
        self.tokens[..self.at].last().map_or(0, |token| token.span.end)
    }

    fn span_from(&self, start: usize) -> Span {
        let end = Span::empty_at(self.end());
        if start < self.at { self.tokens[start].span.to(end) } else { end }
    }

    fn form(&mut self, form: Form, start: usize, children: &[NodeId]) -> NodeId {
        self.tree.form(form as u8, self.span_from(start), children)
    }

    /// Guards every recursion. Past the limit, the rest of the item is not read.
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        if self.depth >= limits::NESTING {
            let start = std::mem::replace(&mut self.at, self.tokens.len());
            self.tree.report_too_deep(self.tokens.get(start).map_or(Span::default(), |token| token.span));
            return self.tree.leaf(self.span_from(start));
        }
        self.depth += 1;
        let id = read(self);
        self.depth -= 1;
        id
    }
}
