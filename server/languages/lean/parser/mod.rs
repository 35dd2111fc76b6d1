//! Runs Lean's grammar over an item, part by part, as Lean's own parser does.
//!
//! A part that fails leaves the place where it failed. Whoever called it goes on only if that is where it began.

mod categories;
pub mod nodes;
mod tokens;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::categories::{Question, Reading};
use self::nodes::{Child, Nodes, Shape};
use self::tokens::Token;
use super::characters::{LINE_BREAKS, skip_blanks};
use super::declarations::openings;
use super::grammar::Grammar;
use super::grammar::part::{Check, Level, MAX, Part, Setting};
use super::namespaces::Namespaces;
use super::words::words;
use crate::text::line_start;

/// Why the parser did not go on at all.
#[derive(Clone, Copy, Debug)]
pub enum Stop<'g> {
    TooDeep,
    UnknownParser(&'g str),
}

pub struct Parsed<'g> {
    pub nodes: Nodes<'g>,
    /// `None` if some of the text is no command.
    pub commands: Option<Vec<Child>>,
    pub stop: Option<Stop<'g>>,
    /// The start of the first token that no rule took.
    pub furthest: usize,
    /// Where a rule was refused for nothing but its level, in no order.
    pub refusals: Vec<usize>,
}

/// Where a block starts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Block {
    at: usize,
    column: usize,
}

/// What a part inherits from those around it.
#[derive(Clone, Copy, Default)]
struct Context<'g> {
    level: Level,
    block: Option<Block>,
    forbidden: Option<&'g str>,
}

#[derive(Clone, Copy)]
struct Mark {
    at: usize,
    last_end: usize,
    height: usize,
}

pub struct Parser<'g, 't> {
    text: &'t str,
    grammar: &'g Grammar,
    anchor: u32,
    namespaces: Arc<Namespaces>,
    /// The places at which levels are not checked, to see whether that is all that is wrong.
    waived: &'t [usize],
    context: Context<'g>,
    /// The start of the next token, and the end of the last one.
    at: usize,
    last_end: usize,
    /// The level of what was last built.
    built_level: Level,
    stack: Vec<Child>,
    nodes: Nodes<'g>,
    /// Without this, nested pairs would be read again by each rule that starts with `(`.
    readings: FxHashMap<Question<'g>, Reading>,
    recent_tokens: [Option<Token>; 32],
    /// The last place whose column was asked for.
    last_column: Block,
    depth: usize,
    stop: Option<Stop<'g>>,
    furthest: usize,
    refusals: Vec<usize>,
}

pub fn parse<'g>(
    text: &str,
    grammar: &'g Grammar,
    anchor: u32,
    namespaces: &Arc<Namespaces>,
    waived: &[usize],
) -> Parsed<'g> {
    let at = skip_blanks(text, 0);
    let mut parser = Parser {
        text,
        grammar,
        anchor,
        namespaces: namespaces.clone(),
        waived,
        context: Context::default(),
        at,
        last_end: 0,
        built_level: MAX,
        stack: Vec::new(),
        nodes: Nodes::default(),
        readings: FxHashMap::default(),
        recent_tokens: [None; 32],
        last_column: Block { at: 0, column: 0 },
        depth: 0,
        stop: None,
        furthest: at,
        refusals: Vec::new(),
    };
    let mut is_read = true;
    while is_read && parser.at < text.len() {
        let start = parser.at;
        parser.context.block = Some(parser.block_here());
        is_read = parser.read_category("command", 0) && parser.at > start;
    }
    let Parser { nodes, stack, stop, furthest, refusals, .. } = parser;
    Parsed { nodes, commands: (is_read && stop.is_none()).then_some(stack), stop, furthest, refusals }
}

impl<'g> Parser<'g, '_> {
    fn mark(&self) -> Mark {
        Mark { at: self.at, last_end: self.last_end, height: self.stack.len() }
    }

    fn go_back(&mut self, mark: Mark) {
        self.at = mark.at;
        self.last_end = mark.last_end;
        self.stack.truncate(mark.height);
    }

    /// After a failure: whether it took no token, so that something else may be tried.
    fn recovers_at(&mut self, mark: Mark) -> bool {
        let is_unmoved = self.at == mark.at && self.stop.is_none();
        if is_unmoved {
            self.go_back(mark);
        }
        is_unmoved
    }

    /// Makes one node of all that is on the stack above a height.
    fn gather(&mut self, height: usize, shape: Shape<'g>) {
        let node = self.nodes.around(shape, &self.stack[height..]);
        self.stack.truncate(height);
        self.stack.extend(node);
    }

    fn read(&mut self, part: &'g Part) -> bool {
        let mark = self.mark();
        match part {
            Part::Hole { category, level } => self.read_category(category, *level),
            Part::Check(check) => self.holds(*check),
            Part::Row(parts) => parts.iter().all(|part| self.read(part)),
            Part::Either(choices) => {
                for choice in choices {
                    if self.read(choice) {
                        return true;
                    }
                    if !self.recovers_at(mark) {
                        break;
                    }
                }
                false
            }
            Part::Optional(item) => self.read(item) || self.recovers_at(mark),
            Part::Many { item, may_be_empty } => (*may_be_empty || self.read(item)) && self.read_many(item),
            Part::List { item, separator, may_be_empty, may_end_in_separator } => {
                self.read_list(item, separator, *may_be_empty, *may_end_in_separator)
            }
            Part::Atomic(body) => {
                let is_read = self.read(body);
                if !is_read {
                    self.go_back(mark);
                }
                is_read
            }
            Part::Before(body) => {
                let is_read = self.read(body);
                if is_read {
                    self.go_back(mark);
                }
                is_read
            }
            Part::NotBefore(body) => {
                let is_read = self.read(body);
                self.go_back(mark);
                !is_read
            }
            Part::With(setting, body) => self.read_with(setting, body),
            Part::Node { kind, level, body } => {
                let is_read = level.is_none_or(|level| self.context.level <= level) && self.read(body);
                if is_read {
                    self.gather(mark.height, Shape::Piece(kind));
                    self.built_level = level.unwrap_or(self.built_level);
                }
                is_read
            }
            Part::Interpolated(inside) => self.read_interpolated(inside),
            Part::Unknown(name) => self.give_up(Stop::UnknownParser(name)),
            token => self.read_token(token),
        }
    }

    fn read_many(&mut self, item: &'g Part) -> bool {
        loop {
            let mark = self.mark();
            if !self.read(item) {
                return self.recovers_at(mark);
            }
            if self.at == mark.at {
                return false;
            }
        }
    }

    fn read_list(
        &mut self,
        item: &'g Part,
        separator: &'g Part,
        may_be_empty: bool,
        may_end_in_separator: bool,
    ) -> bool {
        let mut may_end = may_be_empty;
        loop {
            let before_item = self.mark();
            if !self.read(item) {
                return may_end && self.recovers_at(before_item);
            }
            let after_item = self.mark();
            if !self.read(separator) || self.at == before_item.at {
                self.go_back(after_item);
                return true;
            }
            may_end = may_end_in_separator;
        }
    }

    fn read_with(&mut self, setting: &'g Setting, body: &'g Part) -> bool {
        let outer = self.context;
        match setting {
            Setting::Block => self.context.block = Some(self.block_here()),
            Setting::BlockOnNewLine if self.holds(Check::LineBreak) => self.context.block = Some(self.block_here()),
            Setting::BlockOnNewLine => {}
            Setting::NoBlock => self.context.block = None,
            Setting::Forbidding(word) => self.context.forbidden = word.as_deref(),
            Setting::Opened => return self.read_opened(body),
        }
        let is_read = self.read(body);
        self.context = outer;
        is_read
    }

    /// The rest of `open A in …`. What was remembered holds only for the namespaces that were open then.
    fn read_opened(&mut self, body: &'g Part) -> bool {
        if !self.text[self.at..].starts_with("in") {
            return self.read(body);
        }
        let named = self.stack.last().filter(|&&last| self.nodes.kind(last).starts_with("Command.open"));
        let Some(named) = named else { return self.read(body) };
        let named: Vec<_> =
            words(&self.text[self.nodes.get(*named).span]).skip_while(|word| word.text == "open").collect();
        let outer = self.namespaces.clone();
        for opening in openings(&named, false) {
            Arc::make_mut(&mut self.namespaces).open(&opening, self.grammar);
        }
        let remembered = std::mem::take(&mut self.readings);
        self.recent_tokens.fill(None);
        let is_read = self.read(body);
        self.namespaces = outer;
        self.readings = remembered;
        self.recent_tokens.fill(None);
        is_read
    }

    fn holds(&mut self, check: Check) -> bool {
        let gap = &self.text[self.last_end.min(self.at)..self.at];
        let block = self.context.block;
        match check {
            Check::Level(level) => self.context.level <= level || self.is_waived(),
            Check::Blank => !gap.is_empty(),
            Check::NoBlank => gap.is_empty(),
            Check::LineBreak => gap.contains(LINE_BREAKS),
            Check::RightOfColumn => block.is_none_or(|block| self.block_here().column > block.column),
            Check::NotLeftOfColumn => block.is_none_or(|block| self.block_here().column >= block.column),
            Check::InColumn => block.is_none_or(|block| self.block_here().column == block.column),
            Check::OnLine => block.is_none_or(|block| !self.text[block.at.min(self.at)..self.at].contains(LINE_BREAKS)),
            Check::AfterName => self.stack.last().is_some_and(|&last| {
                matches!(self.nodes.get(last).shape, Shape::Name)
                    || matches!(self.nodes.kind(last), "Term.ident" | "Term.dotIdent" | "Term.proj" | "antiquotation")
            }),
        }
    }

    /// Notes that a level stands in the way here.
    fn is_waived(&mut self) -> bool {
        if self.refusals.last() != Some(&self.at) {
            self.refusals.push(self.at);
        }
        self.waived.contains(&self.at)
    }

    /// It counts on from the last place that was asked about, or a long line would be counted again and again.
    fn block_here(&mut self) -> Block {
        let Block { at: known, column } = self.last_column;
        let between = &self.text[known.min(self.at)..known.max(self.at)];
        let column = if between.contains(LINE_BREAKS) {
            self.text[line_start(self.text, self.at)..self.at].chars().count()
        } else if known <= self.at {
            column + between.chars().count()
        } else {
            column.saturating_sub(between.chars().count())
        };
        self.last_column = Block { at: self.at, column };
        self.last_column
    }
}
