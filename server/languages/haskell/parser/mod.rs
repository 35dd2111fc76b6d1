//! Reads one item by recursive descent, and hands each run of operators to the engine.
//!
//! A local binding can change the fixity of a use above it, and a preprocessor line can fall in the
//! middle of an expression. The first pass finds out about both; the few items that have either are
//! read a second time.

mod cursor;
mod declarations;
mod expressions;
mod instances;
mod keep;
mod keywords;
mod locals;
mod preprocessor;
mod runs;
mod surroundings;
mod syntax;
mod type_declarations;
mod types;
mod unseen_options;

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use super::extensions::{Extension, Extensions};
use super::lexer::lex;
use super::lexer::lexed::Lexed;
use super::lexer::token::{Token, TokenType};
use super::mode::Mode;
use super::names::Globals;
use super::unseen;
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{NodeId, Operator, Scheme, Table, Tree};
use crate::syntax::{Cursor, Item, pair_brackets};
use crate::text::{Span, abbreviate};
pub use instances::Class;
use locals::Locals;
pub use locals::fault_of_local_fixity;
use preprocessor::Hazards;
pub use surroundings::{LeftSide, Local, Surroundings};
pub use syntax::Form;

pub const TABLE: Table = Table::new(Scheme::Agreeing);

pub fn parse<'a>(item: Item, globals: &'a Globals, around: &dyn Surroundings, arena: &'a Arena<Operator>) -> Tree<'a> {
    let mode = Mode::of(item.state);
    let tokens = &Lexed::of(item).tokens;
    let mut tree = read(item.text, tokens, mode, globals, around, arena);
    let is_wrong = tree.faults.iter().any(|fault| matches!(fault.code, Code::Syntax | Code::MissingParens));
    let has_no_errors =
        |other| read(item.text, &lex(item.text, other), other, globals, around, arena).faults.is_empty();
    if is_wrong && let Some(span) = unseen::excuse(item.text, mode, tokens, has_no_errors) {
        tree.freeze(span, Doubt::not_understood("the syntax of an extension that nothing in sight turns on"));
        tree.leave_the_rest_to_the_compiler(None, item.text);
    }
    tree
}

fn read<'a>(
    text: &str,
    tokens: &[Token],
    mode: Mode,
    globals: &'a Globals,
    around: &dyn Surroundings,
    arena: &'a Arena<Operator>,
) -> Tree<'a> {
    let (partners, stray) = pair_brackets(tokens);
    // Which brackets of Template Haskell are tokens depends on an extension that may be unseen.
    let stray = stray
        .filter(|token| !matches!(token.kind, TokenType::OpenQuote | TokenType::CloseQuote))
        .map(|token| token.span);
    let mut parser = Parser::new(text, tokens, &partners, mode, globals, around, arena);
    parser.locals = Locals::new(text, tokens);
    if mode.extensions.has(Extension::Cpp) {
        parser.locals.all_bound = Some(FxHashSet::default());
    }
    parser.depth = if around.is_top_level() { 0 } else { 1 };
    parser.class = around.class();
    parser.locals.inherit(|name| around.outer_binding(name));
    parser.top_level();
    let has_bindings = parser.locals.settle();
    let is_crossed = parser.hazards.settle(tokens, &partners);
    if has_bindings || is_crossed {
        parser.tree = Tree::new(TABLE, text.len());
        parser.at = 0;
        parser.names_in_expressions.clear();
        parser.top_level();
    }
    parser.guard_against_unseen_macros();
    let obstacle = parser.obstacle(mode, stray, has_bindings);
    let mut tree = parser.tree;
    match obstacle {
        Some((span, reason)) => {
            tree.freeze(span, reason);
            tree.leave_the_rest_to_the_compiler(None, text);
        }
        None => tree.leave_the_rest_to_the_compiler(stray, text),
    }
    tree
}

fn not_understood(text: &str, token: &Token) -> Doubt {
    Doubt::NotUnderstood(format!("the syntax at {}", abbreviate(&text[token.span], 20)).into())
}

struct Parser<'p, 'a> {
    text: &'p str,
    tokens: &'p [Token],
    /// For each token, the index of the last one of its piece: itself, or its closing bracket.
    partners: &'p [u32],
    extensions: Extensions,
    globals: &'a Globals,
    around: &'p dyn Surroundings,
    arena: &'a Arena<Operator>,
    tree: Tree<'a>,
    at: usize,
    /// A line that starts in this column or before it ends what is being read.
    offside: u32,
    /// The first token of the block's current entry, which its own column does not hide.
    item_start: usize,
    depth: usize,
    in_pattern: bool,
    /// The variable operator in the left-hand side that is being read.
    defined: Option<Token>,
    /// The class of the instance whose own clauses are being read.
    class: Option<Class>,
    /// The class of the last instance that was read.
    last_class: Option<Class>,
    locals: Locals<'p>,
    hazards: Hazards,
    /// Under CPP, the leaves that are a name, with its token.
    names_in_expressions: Vec<(NodeId, Token)>,
}

impl<'p, 'a> Parser<'p, 'a> {
    fn new(
        text: &'p str,
        tokens: &'p [Token],
        partners: &'p [u32],
        mode: Mode,
        globals: &'a Globals,
        around: &'p dyn Surroundings,
        arena: &'a Arena<Operator>,
    ) -> Self {
        Parser {
            text,
            tokens,
            partners,
            extensions: mode.extensions,
            globals,
            around,
            arena,
            tree: Tree::new(TABLE, text.len()),
            at: 0,
            offside: 0,
            item_start: 0,
            depth: 0,
            in_pattern: false,
            defined: None,
            class: None,
            last_class: None,

            locals: Locals::default(),
            names_in_expressions: Vec::new(),
            hazards: Hazards::new(text, tokens, partners, globals, mode.extensions.has(Extension::Cpp)),
        }
    }

    /// The first reason why the item must not be edited. `stray` is a bracket without a partner.
    fn obstacle(&self, mode: Mode, stray: Option<Span>, has_bindings: bool) -> Option<(Span, Doubt)> {
        let first_of = |kind| self.tokens.iter().find(|token| token.kind == kind);
        if let Some(broken) = first_of(TokenType::Broken) {
            return Some((broken.span, not_understood(self.text, broken)));
        }
        if let Some(hazard) = self.hazards.first(self.tokens) {
            return Some(hazard);
        }
        // Each branch of an `#if` may close what was opened before it.
        if let Some(stray) = stray
            && self.tokens.iter().any(|token| token.branch != 0)
        {
            return Some((stray, preprocessor::CROSSING));
        }
        // To the left of `-<`, the names that `proc` binds are out of scope.
        if has_bindings && let Some(tail) = first_of(TokenType::ArrowTail) {
            return Some((tail.span, Doubt::not_understood("the scope of local operators in arrow notation")));
        }
        Some((unseen::disputed_token(self.text, mode, self.tokens)?, unseen::DISPUTED))
    }

    fn top_level(&mut self) {
        let mark = self.tree.mark();
        let mut parts = Vec::<NodeId>::new();
        self.offside = 0;
        if self.peek() == Some(TokenType::Module) {
            parts.push(self.opaque(&[TokenType::Where]));
            self.eat(TokenType::Where);
            self.hazards.excuse(&self.tokens[..self.at]);
        }
        parts.push(self.members());
        let lost_at = self.tokens.get(self.at);
        while self.at < self.tokens.len() {
            self.at += 1;
            if self.peek().is_some_and(expressions::starts_operand) {
                parts.push(self.expression());
            }
        }
        let too_deep = self.tree.faults.iter().find(|fault| fault.code == Code::TooComplex).cloned();
        let lost = lost_at.map(|token| (token.span, not_understood(self.text, token)));
        let unread = too_deep.as_ref().map(|fault| (fault.span, Doubt::not_understood("nesting this deep"))).or(lost);
        if let Some((span, reason)) = unread {
            self.tree.doubt_since(mark, reason.clone());
            self.tree.faults.extend(too_deep);
            self.tree.freeze(span, reason);
        }
        if !self.tokens.is_empty() {
            self.tree.root = Some(self.form(Form::Block, 0, &parts));
        }
    }
}
