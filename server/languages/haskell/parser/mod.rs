//! Reads one item by recursive descent, and hands each run of operators to the engine.
//!
//! A local binding can change the fixity of a use above it, and a preprocessor line can fall in the
//! middle of an expression. The first pass finds out about both; the few items that have either are
//! read a second time.

mod conventions;
mod cursor;
mod declarations;
mod expressions;
mod keywords;
mod locals;
mod preprocessor;
mod runs;
mod syntax;
mod type_declarations;
mod types;

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::exports::Space;
use super::extensions::{Extension, Extensions};
use super::lexer::lex;
use super::names::Globals;
use super::token::{Kind, Token};
use crate::codes::Code;
use crate::engine::{NodeId, Operator, Scheme, Table, Tree};
use crate::languages::Item;
use locals::Locals;
use preprocessor::Hazards;
use syntax::Form;

pub const TABLE: Table = Table::new(Scheme::Agreeing);

pub fn parse<'a>(item: Item, globals: &'a Globals, arena: &'a Arena<Operator>) -> Tree<'a> {
    let (text, extensions) = (item.text, Extensions::of(item.mode));
    let tokens = lex(text, item.mode);
    let (partners, stray) = cursor::pair_brackets(&tokens);
    let mut parser = Parser {
        text,
        tokens: &tokens,
        partners: &partners,
        extensions,
        globals,
        arena,
        tree: Tree::new(TABLE, text.len()),
        at: 0,
        offside: 0,
        item_start: 0,
        depth: 0,
        in_pattern: false,
        defined: None,
        operators: FxHashMap::default(),
        locals: Locals::new(text, &tokens),
        hazards: Hazards::new(text, &tokens, globals, extensions.has(Extension::Cpp)),
    };
    parser.top_level();
    let (has_bindings, is_crossed) = (parser.locals.settle(), parser.hazards.settle(&tokens));
    if has_bindings || is_crossed {
        (parser.tree, parser.at) = (Tree::new(TABLE, text.len()), 0);
        parser.top_level();
    }
    let is_plain = !parser.hazards.any() && tokens.iter().all(|token| token.kind != Kind::Broken);
    let mut tree = parser.tree;
    if !is_plain {
        tree.freeze(Default::default(), crate::doubt::Doubt::TODO);
    }
    tree.leave_the_rest_to_the_compiler(stray.filter(|_| is_plain), text);
    tree
}

struct Parser<'p, 'a> {
    text: &'p str,
    tokens: &'p [Token],
    /// For each token, the index of the last one of its piece: itself, or its closing bracket.
    partners: &'p [u32],
    extensions: Extensions,
    globals: &'a Globals,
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
    operators: FxHashMap<(&'p str, Space), &'a Operator>,
    locals: Locals<'p>,
    hazards: Hazards,
}

impl Parser<'_, '_> {
    fn top_level(&mut self) {
        let (mark, mut parts) = (self.tree.mark(), Vec::<NodeId>::new());
        self.offside = 0;
        if self.peek() == Some(Kind::Module) {
            parts.push(self.opaque(&[Kind::Where]));
            self.eat(Kind::Where);
            self.hazards.excuse(&self.tokens[..self.at]);
        }
        parts.push(self.members());
        let is_lost = self.at < self.tokens.len();
        while self.at < self.tokens.len() {
            self.at += 1;
            if self.peek().is_some_and(expressions::starts_operand) {
                parts.push(self.expression());
            }
        }
        let too_deep = self.tree.faults.iter().find(|fault| fault.code == Code::TooComplex).cloned();
        if is_lost || too_deep.is_some() {
            self.tree.doubt_since(mark, crate::doubt::Doubt::TODO);
            self.tree.faults.extend(too_deep);
            self.tree.freeze(Default::default(), crate::doubt::Doubt::TODO);
        }
        self.tree.root = (!self.tokens.is_empty()).then(|| self.form(Form::Block, 0, &parts));
    }
}
