//! The state of one pass over declarations. The same pass makes a file's scope, where it skips
//! expressions, and an item's tree.

pub mod atoms;
pub mod bare_patterns;
pub mod clauses;
pub mod declarations;
pub mod doubts;
pub mod expressions;
pub mod fixities;
pub mod keep;
pub mod modules;
pub mod notations;
pub mod operators;
pub mod patterns;
pub mod readings;
pub mod runs;
pub mod syntax;
pub mod withs;

use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use self::fixities::Fixities;
use self::operators::OperatorCache;
use self::withs::Withs;
use super::lexer::AgdaKind;
use super::lexer::layout::Tokens;
use super::names::entity::{Entity, Sort};
use super::names::environment::{Bindings, Environment};
use super::names::module::Module;
use super::project::StandardModule;
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{NodeId, Operator, Origin, Scheme, Table, Tree};
use crate::limits;
use crate::syntax::pieces::Pieces;
use crate::syntax::{Item, Notice};
use crate::text::{Extent, Source, Span, Timeline};

pub const TABLE: Table = Table::new(Scheme::Agreeing);

/// The labels of the forms in a tree.
#[derive(Clone, Copy)]
pub enum Form {
    Block,
    Declaration,
    Clause,
    Binders,
    Bracket,
    Prefixed,
    Statement,
}

/// What each module name that a file imports stands for. `None` could not be read.
pub type Imports = FxHashMap<Box<str>, Option<Arc<Module>>>;

pub struct Walker<'w, 'a> {
    pub text: &'w str,
    pub tree: Tree<'a>,
    pub arena: &'a Arena<Operator>,
    pub env: Environment<'w>,
    pub imports: &'w Imports,
    pub operators: OperatorCache<'a>,
    /// It is set while the file's scope is being made. Offsets are then those of the file.
    pub outlining: Option<Outlining<'w>>,
    pub notices: Vec<Notice>,
    /// The pass is inside a `let` or an unnamed `where`, which the pass for the scope does not enter.
    pub is_local: bool,
    /// The pass is inside a second try at a run, which makes no third.
    pub is_mending: bool,
    /// The pass is inside the first of two passes over a pattern, which makes no third.
    pub is_looking_ahead: bool,
    pub depth: usize,
}

/// Where the text that is being outlined comes from.
#[derive(Clone, Copy)]
pub enum Provenance {
    File,
    /// It is the one of Agda's own modules that has this name.
    BuiltIn(&'static str),
    Standard(StandardModule),
}

pub struct Outlining<'w> {
    pub source: &'w Arc<Source>,
    pub provenance: Provenance,
    pub missing_library: Option<&'w str>,
    /// The items that the pass has yet to reach.
    pub items_ahead: &'w [Item<'w>],
    /// Only the file's exports are wanted, and so some of its imports were not read.
    pub is_for_exports: bool,
    /// The imports that were not read, and that the exports may rest on. `None` may be any import.
    pub missed_imports: Vec<Option<Arc<str>>>,
    /// The names of each block that has items in it, with the anchors from its head to its last item.
    pub inner: Vec<(RangeInclusive<u32>, Bindings)>,
    /// Those of the block around each item.
    pub fixities: Timeline<Arc<Fixities>>,
}

/// A block whose declarations share their fixities: a module, record, `where` or `let`.
pub struct Block<'b> {
    pub fixities: &'b Arc<Fixities>,
    pub exports: Module,
    pub is_private: bool,
    pub is_abstract: bool,
    pub is_let: bool,
    /// The pass is inside a `postulate` or the like, whose signatures get no clauses.
    pub is_postulating: bool,
    /// Where the signatures that its clauses may belong to begin. `None` in the file's own block.
    pub signatures: Option<usize>,
    pub withs: Withs,
}

impl<'b> Block<'b> {
    pub fn new(fixities: &'b Arc<Fixities>, signatures: Option<usize>) -> Self {
        Block {
            fixities,
            exports: Module::default(),
            is_private: false,
            is_abstract: false,
            is_let: false,
            is_postulating: false,
            signatures,
            withs: Withs::default(),
        }
    }
}

impl<'w, 'a> Walker<'w, 'a> {
    pub fn new(text: &'w str, arena: &'a Arena<Operator>, env: Environment<'w>, imports: &'w Imports) -> Self {
        Walker {
            text,
            tree: Tree::new(TABLE, text.len()),
            arena,
            env,
            imports,
            operators: OperatorCache::default(),
            outlining: None,
            notices: Vec::new(),
            is_local: false,
            is_mending: false,
            is_looking_ahead: false,
            depth: 0,
        }
    }

    /// Walks the declarations at `env.at`. The file's own `module` header is at `header_at`.
    pub fn item(&mut self, tokens: &Tokens, block: &mut Block, header_at: Option<u32>) {
        let is_header = Some(self.env.at) == header_at && modules::is_header(tokens);
        self.tree.root = Some(if is_header { self.header(tokens, block) } else { self.declarations(tokens, block) });
    }

    pub fn is_for_exports(&self) -> bool {
        self.outlining.as_ref().is_some_and(|outlining| outlining.is_for_exports)
    }

    /// Notes that the file's exports may rest on what a module lacks.
    pub fn exports_rest_on(&mut self, module: &Module) {
        if let Some(outlining) = &mut self.outlining {
            outlining.missed_imports.extend(module.unread.iter().map(|unread| unread.import.clone()));
        }
    }

    /// The text of the first token.
    pub fn word(&self, tokens: &Tokens) -> &'w str {
        tokens.first().map_or("", |token| &self.text[token.span])
    }

    pub fn form(&mut self, form: Form, tokens: &Tokens, children: &[NodeId]) -> NodeId {
        self.tree.form(form as u8, tokens.extent(), children)
    }

    pub fn verbatim(&mut self, tokens: &Tokens) -> NodeId {
        self.tree.leaf(tokens.extent())
    }

    /// Freezes text that does not follow the fixed grammar. The compiler reports that, not we.
    pub fn not_understood(&mut self, tokens: &Tokens, what: &'static str) -> NodeId {
        self.tree.freeze(tokens.extent(), Doubt::not_understood(what));
        self.verbatim(tokens)
    }

    /// Goes one level deeper, in a scope of its own if `is_scope`.
    pub fn nested(&mut self, tokens: &Tokens, is_scope: bool, walk: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        if self.depth >= limits::NESTING {
            self.tree.report_too_deep(tokens.extent());
            return self.verbatim(tokens);
        }
        let mark = self.env.mark();
        let head = self.env.at;
        self.depth += 1;
        let node = walk(self);
        self.depth -= 1;
        match &mut self.outlining {
            _ if !is_scope => {}
            Some(outlining) if self.env.at != head => outlining.inner.push((head..=self.env.at, self.env.leave(mark))),
            _ => self.env.unwind(mark),
        }
        node
    }

    /// Notes that the pass for the scope has come to a declaration, which may start an item.
    pub fn reach(&mut self, tokens: &Tokens, block: &Block) {
        let Some(outlining) = &mut self.outlining else { return };
        while let [item, rest @ ..] = outlining.items_ahead
            && item.anchor <= tokens[0].span.start
        {
            outlining.items_ahead = rest;
            self.env.at = item.anchor;
            if !outlining.fixities.entries().last().is_some_and(|(_, last)| Arc::ptr_eq(last, block.fixities)) {
                outlining.fixities.add(Extent::from(item.anchor), block.fixities.clone());
            }
        }
    }

    pub fn origin(&self, span: Span) -> Origin {
        match &self.outlining {
            Some(Outlining { provenance: Provenance::BuiltIn(module), .. }) => Origin::BuiltIn((*module).into()),
            Some(Outlining { provenance: Provenance::Standard(module), .. }) => Origin::BuiltIn(module.name.into()),
            Some(Outlining { source, .. }) => Origin::Declared(source.site(span)),
            None => Origin::InItem(span),
        }
    }

    /// Reports a fault of a declaration once, though two passes meet it.
    pub fn notice(&mut self, code: Code, span: Span, message: String) {
        match (&self.outlining, self.is_local) {
            (Some(_), false) => self.notices.push(Notice { code, span, message }),
            (None, true) => self.tree.report(code, span, message),
            _ => {}
        }
    }

    pub fn declare(&mut self, block: &mut Block, name: &str, sort: Sort) -> Arc<Entity> {
        let entity = block.fixities.entity(name, sort);
        self.publish(block, &entity);
        entity
    }

    pub fn publish(&mut self, block: &mut Block, entity: &Arc<Entity>) {
        self.env.declare(entity);
        if !block.is_private {
            block.exports.add(entity);
        }
    }

    pub fn publish_module(&mut self, block: &mut Block, name: &str, module: Arc<Module>) {
        if !block.is_private {
            block.exports.add_module(name.into(), &module);
        }
        self.env.declare_module(name, module);
    }

    pub fn bind(&mut self, name: &str, sort: Sort) {
        self.env.declare(&Entity::new(name, sort, None, None));
    }
}

/// The tokens after any attributes, such as `@0` and `@(tactic t)`.
pub fn after_attributes(mut tokens: &Tokens) -> &Tokens {
    while tokens.begins_with(AgdaKind::At) {
        tokens = tokens[1..].split_piece().1;
    }
    tokens
}
