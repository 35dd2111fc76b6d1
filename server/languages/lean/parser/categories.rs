//! Reads a term, or anything else that has rules: a leading rule, and then trailing ones for as long as any fits.

use std::sync::LazyLock;

use smallvec::SmallVec;

use super::nodes::{Child, Shape};
use super::tokens::TokenKind;
use super::{Block, Mark, Parser, Stop};
use crate::languages::lean::grammar::part::{Level, MAX, Part, Rule};
use crate::languages::lean::grammar::{Category, Index};
use crate::limits;

/// All that the reading of a category depends on.
#[derive(PartialEq, Eq, Hash)]
pub struct Question<'g> {
    category: &'g str,
    at: usize,
    level: Level,
    block: Option<Block>,
    forbidden: Option<&'g str>,
}

/// How far a rule or a category came. It has a node unless it failed.
#[derive(Clone, Copy)]
pub struct Reading {
    at: usize,
    last_end: usize,
    built_level: Level,
    node: Option<Child>,
}

type Rules<'g> = SmallVec<[&'g Rule; 16]>;

static TERM: LazyLock<Part> = LazyLock::new(|| Part::Hole { category: "term".into(), level: 0 });

impl<'g> Parser<'g, '_> {
    pub(super) fn read_category(&mut self, name: &'g str, level: Level) -> bool {
        let outer = self.context;
        let question = Question { category: name, at: self.at, level, block: outer.block, forbidden: outer.forbidden };
        let reading = match self.readings.get(&question) {
            Some(known) => *known,
            None => {
                if self.stop.is_some() {
                    return false;
                }
                let Some(category) = self.grammar.category(name) else { return false };
                if self.depth == limits::NESTING {
                    return self.give_up(Stop::TooDeep);
                }
                self.depth += 1;
                self.context.level = level;
                let reading = self.read_whole(category);
                self.context = outer;
                self.depth -= 1;
                self.readings.insert(question, reading);
                reading
            }
        };
        self.go_to(reading);
        self.stack.extend(reading.node.map(|node| Child { level: Some(level), ..node }));
        reading.node.is_some()
    }

    fn go_to(&mut self, reading: Reading) {
        self.at = reading.at;
        self.last_end = reading.last_end;
        self.built_level = reading.built_level;
    }

    /// Takes what a rule has built off the stack.
    fn outcome(&mut self, start: Mark, is_read: bool) -> Reading {
        let node = if is_read { self.stack.get(start.height).copied() } else { None };
        self.stack.truncate(start.height);
        Reading { at: self.at, last_end: self.last_end, built_level: self.built_level, node }
    }

    fn read_whole(&mut self, category: &'g Category) -> Reading {
        let start = self.mark();
        self.built_level = MAX;
        let mut reading = match self.read_antiquotation(&TERM) {
            Some(is_read) => Reading { built_level: MAX, ..self.outcome(start, is_read) },
            None => {
                let rules = self.fitting(&category.leading);
                self.longest(&rules, None)
            }
        };
        while reading.node.is_some() {
            self.go_to(reading);
            let rules = self.fitting(&category.trailing);
            let further = self.longest(&rules, Some(reading));
            if further.at == reading.at {
                break;
            }
            reading = further;
        }
        reading
    }

    /// The rules in force that can start with the next token.
    fn fitting(&mut self, index: &'g Index) -> Rules<'g> {
        let token = self.peek();
        let by_kind = match token.kind {
            TokenKind::Name => Some(&index.by_name),
            TokenKind::Literal(_) => Some(&index.by_literal),
            TokenKind::Word | TokenKind::Nothing => None,
        };
        let by_word = if token.kind == TokenKind::Nothing { None } else { index.by_word.get(&self.text[token.span]) };
        let mut rules = Rules::new();
        for (rule, sight) in by_word.into_iter().chain(by_kind).chain([&index.by_anything]).flatten() {
            let is_listed = token.kind == TokenKind::Name && rules.iter().any(|&other| std::ptr::eq(other, &**rule));
            if !is_listed && sight.holds_at(self.anchor, &self.namespaces) {
                rules.push(rule);
            }
        }
        rules
    }

    /// The rule that reads furthest wins, even if it fails there. Then success wins, and then the higher priority.
    fn longest(&mut self, rules: &[&'g Rule], left: Option<Reading>) -> Reading {
        let start = self.mark();
        let mut best = Reading { at: start.at, last_end: start.last_end, built_level: MAX, node: None };
        let mut best_score = (start.at, false, 0);
        let mut tied = SmallVec::<[Child; 2]>::new();
        for rule in rules {
            self.go_back(start);
            let is_read = self.read_rule(rule, left);
            let reading = self.outcome(start, is_read);
            let score = (reading.at, reading.node.is_some(), rule.priority);
            if score > best_score {
                best = reading;
                best_score = score;
                tied.clear();
            }
            if score == best_score {
                best.built_level = best.built_level.min(reading.built_level);
                tied.extend(reading.node);
            }
        }
        if tied.len() > 1 {
            best.node = self.nodes.around(Shape::Choice, &tied);
        }
        best
    }

    fn read_rule(&mut self, rule: &'g Rule, left: Option<Reading>) -> bool {
        let height = self.stack.len();
        let is_refused = match left {
            // Such a rule is offered to the term around this one, which may take it.
            Some(_) if self.context.level > rule.level => return false,
            Some(left) => rule.left_level.is_some_and(|level| left.built_level < level),
            None => self.context.level > rule.level,
        };
        if is_refused && (rule.kind.as_ref() == "Term.app" || !self.is_waived()) {
            return false;
        }
        self.stack.extend(left.and_then(|left| left.node).map(|node| Child { level: rule.left_level, ..node }));
        if !self.read(&rule.body) {
            return false;
        }
        self.gather(height, Shape::Rule(rule));
        self.built_level = rule.level;
        true
    }
}
