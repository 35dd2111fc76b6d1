//! The main path: one pass over a run, with a stack of its own. It alone builds trees.

use std::sync::LazyLock;

use smallvec::SmallVec;

use super::{Assoc, Atom, Edge, NodeId, Operator, Part, Role, Run, Side, Strength, Tree};
use crate::codes::Code;
use crate::text::{Span, abbreviate};

/// The part that a token plays in one reading.
#[derive(Clone, Copy, Debug)]
pub enum Plays<'a> {
    Operand,
    FirstWord(&'a Operator),
    LaterWord,
}

/// What to do where a token could play several parts.
#[derive(Clone, Copy)]
pub enum Choices<'c, 'a> {
    /// The parser stops, so that the search can decide.
    OnlyOne,
    /// The token plays its likeliest part.
    First,
    /// The search has chosen a part for each token.
    Given(&'c [Plays<'a>]),
}

pub struct Parse {
    pub root: NodeId,
    /// How often the table let neither operator have an operand, or a guard lost.
    pub clashes: usize,
    /// It needed a placeholder, so parentheses would not mend it.
    pub is_broken: bool,
}

/// Joins two operands that have no operator between them, so that both stay in the tree.
static GAP: LazyLock<Operator> = LazyLock::new(|| {
    let edge = Edge::Open(Strength::new(f64::INFINITY, Assoc::Left));
    Operator { name: "missing operator".into(), ..Operator::new(edge, [], edge).with_role(Role::Syntax) }
});

impl Operator {
    /// Whether it only holds the place of an operator that is not written.
    pub fn is_missing(&self) -> bool {
        std::ptr::eq(self, &*GAP)
    }
}

/// An application that is not finished.
struct Pending<'a> {
    operator: &'a Operator,
    /// The part that is being read. Past the last part, it is the right operand.
    part: usize,
    first_operand: usize,
    first_word: usize,
    /// The hole that is being read repeats, and has had a separator.
    has_separator: bool,
}

pub struct Pratt<'p, 'a> {
    run: &'p Run<'p, 'a>,
    tree: &'p mut Tree<'a>,
    pending: SmallVec<[Pending<'a>; 16]>,
    /// The places in `pending` of those that wait for a word.
    waiting: SmallVec<[usize; 8]>,
    operands: SmallVec<[NodeId; 32]>,
    words: SmallVec<[Span; 16]>,
    has_operand: bool,
    /// The end of the last token read.
    end: u32,
    script: std::slice::Iter<'p, Side>,
    clashes: usize,
    is_broken: bool,
}

impl<'p, 'a> Pratt<'p, 'a> {
    /// `script` says who takes the operand at each clash in turn; after it, the left one does.
    pub fn parse(
        run: &'p Run<'p, 'a>,
        tree: &'p mut Tree<'a>,
        choices: Choices<'_, 'a>,
        script: &'p [Side],
    ) -> Option<Parse> {
        let mut pratt = Pratt {
            run,
            tree,
            pending: SmallVec::new(),
            waiting: SmallVec::new(),
            operands: SmallVec::new(),
            words: SmallVec::new(),
            has_operand: false,
            end: run.span().start,
            script: script.iter(),
            clashes: 0,
            is_broken: false,
        };
        for (index, token) in run.tokens.iter().enumerate() {
            let plays = match choices {
                Choices::Given(parts) => Some(parts[index]),
                Choices::OnlyOne | Choices::First => match pratt.possible_parts(index) {
                    (_, 2..) if matches!(choices, Choices::OnlyOne) => return None,
                    (first, _) => first,
                },
            };
            match plays {
                Some(plays) => pratt.take(index, plays),
                None => pratt.recover(index),
            }
            pratt.end = token.span.end;
        }
        let root = pratt.finish();
        Some(Parse { root, clashes: pratt.clashes, is_broken: pratt.is_broken })
    }

    /// The likeliest part that the token can play here, and how many it can play.
    fn possible_parts(&self, index: usize) -> (Option<Plays<'a>>, usize) {
        let token = &self.run.tokens[index];
        let mut first = None;
        let mut count = 0;
        let mut offer = |plays| {
            first = first.or(Some(plays));
            count += 1;
        };
        let needs_word = self.needs_word();
        let may_go_on = self.has_operand || needs_word || self.ends_empty_list(index);
        if may_go_on && self.waiting.last().is_some_and(|&at| self.awaits(at, index)) {
            offer(Plays::LaterWord);
        }
        if !needs_word {
            if self.has_operand {
                token.starts.iter().filter(|each| each.left.is_open()).for_each(|each| offer(Plays::FirstWord(each)));
            }
            if !self.has_operand || self.run.juxtaposition.is_some() {
                token.starts.iter().filter(|each| !each.left.is_open()).for_each(|each| offer(Plays::FirstWord(each)));
                if token.atom != Atom::No {
                    offer(Plays::Operand);
                }
            }
        }
        (first, count)
    }

    /// Whether the newest application has two words in a row, and is between them.
    fn needs_word(&self) -> bool {
        self.pending.last().is_some_and(|top| matches!(top.operator.parts.get(top.part), Some(Part::Word(_))))
    }

    fn awaited_word(&self, at: usize) -> &'a str {
        let Pending { operator, part, .. } = self.pending[at];
        let word = operator.parts[part..].iter().find_map(|part| match part {
            Part::Word(word) => Some(&**word),
            Part::Hole => None,
        });
        word.unwrap_or_default()
    }

    fn awaits(&self, at: usize, index: usize) -> bool {
        self.run.word(index) == Some(self.awaited_word(at)) || self.is_separator(at, index)
    }

    fn is_separator(&self, at: usize, index: usize) -> bool {
        let Pending { operator, part, .. } = self.pending[at];
        operator.separator_of(part).is_some_and(|separator| self.run.word(index) == Some(separator))
    }

    /// Whether the token closes a hole that repeats, right after the word that opens it, as in `f()`.
    fn ends_empty_list(&self, index: usize) -> bool {
        let Some(top) = self.pending.last() else { return false };
        top.operator.separator_of(top.part).is_some()
            && !top.has_separator
            && self.run.word(index) == Some(self.awaited_word(self.pending.len() - 1))
    }

    fn take(&mut self, index: usize, plays: Plays<'a>) {
        let token = &self.run.tokens[index];
        match plays {
            Plays::LaterWord => {
                self.reduce_to_waiting();
                let is_separator = self.waiting.pop().is_some_and(|at| self.is_separator(at, index));
                if let Some(top) = self.pending.last_mut() {
                    top.has_separator = is_separator;
                    if !is_separator {
                        top.part += if top.operator.parts[top.part] == Part::Hole { 2 } else { 1 };
                    }
                }
                self.words.push(token.span);
                self.advance();
            }
            Plays::FirstWord(operator) if operator.left.is_open() => self.continue_with(operator, Some(token.span)),
            Plays::FirstWord(operator) => {
                self.make_room_for_operand();
                if matches!(operator.left, Edge::Guarded(_))
                    && let Some(before) = self.open_operator()
                    && self.tree.table.meet(before, operator).taker != Some(Side::Right)
                {
                    self.clashes += 1;
                }
                self.open(operator, Some(token.span), self.operands.len());
            }
            Plays::Operand => {
                self.make_room_for_operand();
                let id = match token.atom {
                    Atom::Node(id) => id,
                    _ => self.tree.leaf(token.span),
                };
                self.operands.push(id);
                self.has_operand = true;
            }
        }
    }

    fn make_room_for_operand(&mut self) {
        if self.has_operand {
            self.continue_with(self.run.juxtaposition.unwrap_or(&GAP), None);
        }
    }

    /// Reads the first word of an operator that is open to the left.
    fn continue_with(&mut self, operator: &'a Operator, word: Option<Span>) {
        let table = self.tree.table;
        let last = self.operands.last().and_then(|&id| self.tree.operator(id));
        if let Some(postfix) = last
            && matches!(postfix.right, Edge::Guarded(_))
            && table.meet(postfix, operator).taker != Some(Side::Left)
        {
            self.clashes += 1;
        }
        while let Some(before) = self.open_operator() {
            let taker = table.meet(before, operator).taker.unwrap_or_else(|| {
                self.clashes += 1;
                *self.script.next().unwrap_or(&Side::Left)
            });
            if taker == Side::Right {
                break;
            }
            self.reduce();
        }
        self.open(operator, word, self.operands.len() - 1);
    }

    fn open(&mut self, operator: &'a Operator, word: Option<Span>, first_operand: usize) {
        // Juxtaposition has no first word to step over.
        let part = if word.is_some() { 1 } else { 0 };
        self.pending.push(Pending {
            operator,
            part,
            first_operand,
            first_word: self.words.len(),
            has_separator: false,
        });
        self.words.extend(word);
        self.advance();
    }

    /// Decides what the newest application needs after a word.
    fn advance(&mut self) {
        let Some(top) = self.pending.last() else { return };
        self.has_operand = false;
        if top.part < top.operator.parts.len() {
            self.waiting.push(self.pending.len() - 1);
        } else if !top.operator.right.is_open() {
            self.reduce();
        }
    }

    /// The newest operator, if the operand at hand could be its right one.
    fn open_operator(&self) -> Option<&'a Operator> {
        self.pending.last().filter(|top| top.part >= top.operator.parts.len()).map(|top| top.operator)
    }

    fn reduce_to_waiting(&mut self) {
        while self.open_operator().is_some() {
            self.reduce();
        }
    }

    fn reduce(&mut self) {
        let Some(Pending { operator, first_operand, first_word, .. }) = self.pending.pop() else { return };
        let operands = &self.operands[first_operand..];
        let words = &self.words[first_word..];
        let id = match (operator.role, operands, words) {
            (Role::Group, &[content], &[open, close]) => self.tree.pair(open.to(close), content),
            _ => self.tree.apply(operator, words, operands),
        };
        self.operands.truncate(first_operand);
        self.words.truncate(first_word);
        self.operands.push(id);
        self.has_operand = true;
    }

    fn finish(&mut self) -> NodeId {
        while !self.waiting.is_empty() {
            self.abandon_waiting();
        }
        self.supply_operand(None);
        self.reduce_to_waiting();
        self.operands[0]
    }
}

/// These methods recover from a mistake, so that half-typed text still gets a tree, and one fault.
impl Pratt<'_, '_> {
    /// How many unfinished operators a stray word may close.
    const REACH: usize = 8;

    fn recover(&mut self, index: usize) {
        let token = &self.run.tokens[index];
        let shown = abbreviate(&self.run.text[token.span], 30);
        let depth = self.waiting.iter().rev().take(Self::REACH).position(|&at| self.awaits(at, index));
        if let Some(depth) = depth {
            (0..depth).for_each(|_| self.abandon_waiting());
            if !self.needs_word() {
                self.supply_operand(Some(token.span));
            }
            return self.take(index, Plays::LaterWord);
        }
        while self.needs_word() {
            self.abandon_waiting();
        }
        let start = |open: bool| token.starts.iter().copied().find(|operator| operator.left.is_open() == open);
        let operand = match start(false) {
            Some(prefix) => Some(Plays::FirstWord(prefix)),
            None if token.atom != Atom::No => Some(Plays::Operand),
            None => None,
        };
        if let Some(plays) = operand {
            self.fault(token.span, || format!("an operator is missing before `{shown}`"));
            self.take(index, plays);
        } else if let Some(operator) = start(true) {
            self.supply_operand(Some(token.span));
            self.take(index, Plays::FirstWord(operator));
        } else {
            self.fault(token.span, || format!("`{shown}` continues no operator here"));
        }
    }

    /// Finishes the newest application that waits for a word, as if the rest were written.
    fn abandon_waiting(&mut self) {
        let Some(&at) = self.waiting.last() else { return };
        let Pending { operator, part, first_word, .. } = self.pending[at];
        let word = self.awaited_word(at);
        self.fault(self.words[first_word], || match operator.role {
            Role::Group => "this `(` is never closed".to_owned(),
            _ => format!("`{}` lacks its `{word}`", operator.name),
        });
        if !self.needs_word() {
            self.supply_operand(None);
            self.reduce_to_waiting();
        }
        let inner_holes = operator.parts[part + 1..].iter().filter(|part| **part == Part::Hole).count();
        let holes = if operator.right.is_open() { inner_holes + 1 } else { inner_holes };
        for _ in 0..holes {
            self.operands.push(self.tree.missing(self.end));
        }
        self.waiting.pop();
        self.reduce();
    }

    fn supply_operand(&mut self, before: Option<Span>) {
        if self.has_operand {
            return;
        }
        let text = self.run.text;
        match (before, self.words.last().copied()) {
            (Some(next), _) => self.fault(next, || format!("an operand is missing before `{}`", &text[next])),
            (None, Some(last)) => self.fault(last, || format!("an operand is missing after `{}`", &text[last])),
            (None, None) => self.fault(self.run.span(), || "an expression is missing here".to_owned()),
        }
        self.operands.push(self.tree.missing(self.end));
        self.has_operand = true;
    }

    fn fault(&mut self, span: Span, message: impl FnOnce() -> String) {
        if !self.is_broken {
            self.is_broken = true;
            self.tree.report(Code::Syntax, span, message());
        }
    }
}
