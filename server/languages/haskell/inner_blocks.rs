//! What the items of a `where` or an instance see of their head and of one another.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::exports::Fixity;
use super::fixity_declaration::disputed;
use super::items::left_side;
use super::lexer::Lexer;
use super::mode::{Mode, Opening, Start};
use super::names::Globals;
use super::parser::{Class, LeftSide, Local, Surroundings, fault_of_local_fixity};
use crate::codes::Code;
use crate::doubt::{Doubt, Known};
use crate::engine::Origin;
use crate::syntax::{Enclosures, Item, Notice, State};
use crate::text::{Source, Span};

/// Each of these is read again for every item that sees it, so with more the block is in doubt.
const WILDCARDS: usize = 64;

pub struct InnerBlocks {
    source: Arc<Source>,
    blocks: Enclosures<InnerBlock>,
}

struct InnerBlock {
    kind: Opening,
    head: Member,
    members: Vec<Member>,
    read: OnceLock<Names>,
}

#[derive(Clone, Copy)]
struct Member {
    span: Span,
    state: State,
}

/// What the left-hand sides of a block and of its head spell out.
#[derive(Default)]
struct Names {
    class: Option<Class>,
    parameters: FxHashMap<Box<str>, Known<Fixity>>,
    defined: FxHashMap<Box<str>, Known<Fixity>>,
    head_has_wildcard: bool,
    with_wildcards: Vec<Member>,
    notices: Vec<Notice>,
}

impl InnerBlocks {
    pub fn new(source: &Arc<Source>, items: &[Item]) -> InnerBlocks {
        let mut open = Vec::<InnerBlock>::new();
        let mut closed = Vec::new();
        let mut last = Member { span: Span::default(), state: State::default() };
        for item in items {
            let blocks = item.state.get::<Start>().blocks;
            let ended = open.drain(blocks.depth().min(open.len())..);
            closed.extend(ended.map(|block| block.closed_at(last)));
            if let Some(kind) = blocks.kinds().nth(open.len()) {
                open.push(InnerBlock { kind, head: last, members: Vec::new(), read: OnceLock::new() });
            }
            last = Member { span: item.span(), state: item.state };
            if let Some(block) = open.last_mut().filter(|block| block.kind == Opening::Locals) {
                block.members.push(last);
            }
        }
        closed.extend(open.into_iter().map(|block| block.closed_at(last)));
        InnerBlocks { source: source.clone(), blocks: Enclosures::new(closed) }
    }

    /// What is wrong with the fixity declarations of the blocks.
    pub fn notices(&self, globals: &Globals) -> Vec<Notice> {
        let declares = |member: &Member| self.source.text()[member.span].contains("infix");
        let blocks = self.blocks.all().filter(|block| block.members.iter().any(declares));
        blocks.flat_map(|block| self.names(block, globals).notices.clone()).collect()
    }

    pub fn around<'s>(&'s self, item: Item, globals: &'s Globals) -> impl Surroundings + 's {
        let depth = item.state.get::<Start>().blocks.depth();
        Around { all: self, globals, anchor: item.anchor, depth }
    }

    fn names<'s>(&self, block: &'s InnerBlock, globals: &Globals) -> &'s Names {
        block.read.get_or_init(|| {
            let head = self.left_side(block.head, globals, None);
            let parameters = head.parameters.into_iter().map(|local| (local.name, local.fixity)).collect();
            let mut names =
                Names { class: head.class, parameters, head_has_wildcard: head.has_wildcard, ..Names::default() };
            let mut declarations = Vec::new();
            for &member in &block.members {
                let left = self.left_side(member, globals, None);
                for Local { name, fixity, .. } in left.defined {
                    names.defined.entry(name).or_insert(fixity);
                }
                declarations.extend(left.fixities);
                if left.has_wildcard {
                    names.with_wildcards.push(member);
                }
            }
            names.declare(declarations);
            names
        })
    }

    /// The spans of the result are offsets of the file.
    fn left_side(&self, member: Member, globals: &Globals, watched: Option<&FxHashSet<&str>>) -> LeftSide {
        let text = &self.source.text()[member.span];
        let mode = Mode::of(member.state);
        // The scope outlives the tokens of its items, and few blocks are asked about, so these few are lexed again.
        let mut left = LeftSide::read(left_side(text, Lexer::new(text, mode)), mode, globals, watched);
        for local in left.defined.iter_mut().chain(&mut left.parameters).chain(&mut left.fixities) {
            local.span = local.span.shifted(member.span.start);
            if let Ok(fixity) = &mut local.fixity {
                fixity.origin = Origin::Declared(self.source.site(local.span));
            }
        }
        left
    }
}

impl InnerBlock {
    /// The block, with the starts of its head and of its last item.
    fn closed_at(self, last: Member) -> (RangeInclusive<u32>, InnerBlock) {
        (self.head.span.start..=last.span.start, self)
    }
}

impl Names {
    fn declare(&mut self, declarations: Vec<Local>) {
        let mut seen = FxHashSet::default();
        for Local { name, span, fixity } in declarations {
            let is_bound = self.defined.contains_key(&name) || !self.with_wildcards.is_empty();
            let fault = fault_of_local_fixity(&name, &fixity, !seen.insert(name.clone()), is_bound);
            let is_certain = fault.is_none() && self.defined.get(&name).is_some_and(Result::is_ok);
            if is_bound {
                self.defined.insert(name.clone(), if is_certain { fixity } else { Err(disputed(&name)) });
            }
            self.notices.extend(fault.map(|message| Notice { code: Code::BadDeclaration, span, message }));
        }
    }
}

/// The blocks as one item sees them.
struct Around<'s> {
    all: &'s InnerBlocks,
    globals: &'s Globals,
    anchor: u32,
    depth: usize,
}

impl Around<'_> {
    /// The innermost block comes first.
    fn blocks(&self) -> impl Iterator<Item = &InnerBlock> {
        self.all.blocks.around(self.anchor).take(self.depth)
    }

    fn defined_in(&self, block: &InnerBlock, name: &str) -> Option<Known<Fixity>> {
        let names = self.all.names(block, self.globals);
        if names.with_wildcards.len() > WILDCARDS {
            return Some(Err(Doubt::not_understood("so many record wildcards in one block")));
        }
        let by_wildcard = |&member| self.with_watched(member, name).defined.pop().map(|local| local.fixity);
        names.defined.get(name).cloned().or_else(|| names.with_wildcards.iter().find_map(by_wildcard))
    }

    fn parameter_of(&self, block: &InnerBlock, name: &str) -> Option<Known<Fixity>> {
        let names = self.all.names(block, self.globals);
        match names.parameters.get(name) {
            Some(fixity) => Some(fixity.clone()),
            None if names.head_has_wildcard => Some(self.with_watched(block.head, name).parameters.pop()?.fixity),
            None => None,
        }
    }

    fn with_watched(&self, member: Member, name: &str) -> LeftSide {
        self.all.left_side(member, self.globals, Some(&FxHashSet::from_iter([name])))
    }
}

impl Surroundings for Around<'_> {
    fn is_top_level(&self) -> bool {
        self.depth == 0
    }

    fn class(&self) -> Option<Class> {
        let instance = self.blocks().next().filter(|block| block.kind == Opening::Instance)?;
        Some(self.all.names(instance, self.globals).class.clone().unwrap_or(Class::Unread))
    }

    fn outer_binding(&self, name: &str) -> Option<Known<Fixity>> {
        let mut blocks = self.blocks().filter(|block| block.kind == Opening::Locals);
        blocks.find_map(|block| self.defined_in(block, name).or_else(|| self.parameter_of(block, name)))
    }

    fn binding_in_own_block(&self, name: &str) -> Option<Known<Fixity>> {
        self.defined_in(self.all.blocks.opened_by(self.anchor).filter(|block| block.kind == Opening::Locals)?, name)
    }
}
