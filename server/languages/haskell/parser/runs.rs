//! Runs of operands and operators: looks up each fixity, and doubts what rests on an unknown one.

use smallvec::SmallVec;

use super::preprocessor::{CROSSING, MACRO};
use super::syntax::{Form, SYNTAX};
use super::{Parser, TABLE};
use crate::doubt::Doubt;
use crate::engine::{self, Assoc, Edge, Fault, NodeId, Operator, Role, Run, Side, Strength, Use};
use crate::languages::haskell::exports::Space;
use crate::languages::haskell::lexer::token::{Token, TokenType};
use crate::languages::haskell::operators::infix;
use crate::syntax::Cursor;

/// A run of this many tokens takes all the room that it may need at once, since growing leaves copies behind.
const VERY_LONG_RUN: usize = 4096;

pub struct OpenRun<'a> {
    pub tokens: SmallVec<[engine::Token<'a>; 8]>,
    start: usize,
}

impl<'a> OpenRun<'a> {
    pub fn ends_in_operand(&self) -> bool {
        self.tokens.last().is_some_and(|token| token.starts.is_empty())
    }

    pub fn push_word(&mut self, found: Use<'a>) {
        self.tokens.push(engine::Token::word(found.span, [found.operator]));
    }
}

impl<'a> Parser<'_, 'a> {
    pub(super) fn open_run(&self) -> OpenRun<'a> {
        OpenRun { tokens: SmallVec::new(), start: self.at }
    }

    pub(super) fn push_operand(&self, run: &mut OpenRun<'a>, id: NodeId) {
        let is_full = run.tokens.len() + 1 >= run.tokens.capacity();
        if is_full && run.tokens.len() + 1 >= VERY_LONG_RUN {
            run.tokens.reserve(self.tokens.len() - self.at);
        }
        run.tokens.push(engine::Token::node(&self.tree, id));
    }

    pub(super) fn group(&mut self, run: &OpenRun<'a>) -> NodeId {
        if run.tokens.is_empty() {
            // More likely syntax that is not known here than an error to report.
            self.give_up();
            return self.tree.missing(self.end());
        }
        let own = self.tree.mark();
        let juxtaposition = Some(&SYNTAX.application);
        let id = Run { text: self.text, tokens: &run.tokens, juxtaposition, at: self.end() }.group(&mut self.tree);
        let is_inside_operand = |index: usize| {
            let at = self.tokens[index].span.start;
            let earlier = &run.tokens[..run.tokens.partition_point(|token| token.span.start < at)];
            earlier.last().is_some_and(|operand| operand.starts.is_empty() && at < operand.span.end)
        };
        if self.hazards.has_macro(run.start..self.at) {
            self.tree.doubt_since(own, MACRO);
        } else if self.hazards.has_crossing(run.start..self.at + 1, is_inside_operand) {
            self.tree.doubt_since(own, CROSSING);
        } else if let Some(reason) = unknown_meeting(run) {
            self.tree.doubt_since(own, reason);
        }
        self.flag_conventions(own);
        id
    }

    /// How many tokens the infix operator that comes next has, if one does.
    pub(super) fn operator_width(&self) -> Option<usize> {
        match self.peek()? {
            TokenType::VarSym | TokenType::ConSym | TokenType::Minus => Some(1),
            TokenType::Backtick => {
                let is_name =
                    matches!(self.kind_at(self.at + 1)?, TokenType::VarId | TokenType::ConId | TokenType::Wildcard);
                (is_name && self.kind_at(self.at + 2)? == TokenType::Backtick).then_some(3)
            }
            _ => None,
        }
    }

    /// Takes the operator that `operator_width` saw.
    pub(super) fn operator(&mut self, width: usize, space: Space) -> Use<'a> {
        let start = self.at;
        // A name in backticks is the middle one of three tokens.
        let token = self.tokens[start + width / 2];
        self.at += width;
        let written = &self.text[token.span];
        let is_constructor = matches!(token.kind, TokenType::ConId | TokenType::ConSym);
        let operator = if space == Space::Type {
            self.globals.operator(&token, self.text, space)
        } else if self.in_pattern && !is_constructor {
            self.defined_operator(token)
        } else if let Some(fixity) = self.locals.fixity(written, token) {
            self.arena.alloc(infix(written, fixity))
        } else {
            self.globals.operator(&token, self.text, space)
        };
        Use { operator, span: self.span_from(start) }
    }

    /// A variable that stands infix in a pattern is the one that the clause defines.
    fn defined_operator(&mut self, token: Token) -> &'a Operator {
        let written = &self.text[token.span];
        let is_increment = written == "+" && self.peek() == Some(TokenType::Literal);
        if is_increment && self.kind_at(self.at + 1) != Some(TokenType::Equals) {
            self.tree.freeze(token.span, Doubt::not_understood("an n+k pattern"));
        }
        self.defined = self.defined.or(Some(token));
        let fixity = self
            .method_fixity(token.name(self.text).1)
            .or_else(|| self.locals.fixity(written, token))
            .unwrap_or_else(|| self.globals.fixity_of_use(&token, self.text, Space::Value));
        self.arena.alloc(infix(written, fixity).with_role(Role::Syntax))
    }

    /// `(operand op)` or `(op operand)`, whose closing parenthesis is next. `side` is the operand's.
    pub(super) fn section(&mut self, start: usize, found: Use<'a>, side: Side, operand: NodeId) -> NodeId {
        let whole = found.operator;
        // On one level GHC asks only which way the operand groups, so it takes (`f` g . h).
        let edge =
            whole.left.strength().map_or(Edge::Closed, |own| Edge::Open(Strength { assoc: Assoc::Follows, ..own }));
        let (left, right) = if side == Side::Left { (edge, Edge::Closed) } else { (Edge::Closed, edge) };
        let half =
            Operator::new(left, whole.parts.clone(), right).with_fixity(whole.fixity.clone(), whole.origin.clone());
        let half = &*self.arena.alloc(Operator { is_called_by_words: true, ..half.with_role(Role::Syntax) });
        let id = self.tree.apply(half, &[found.span], &[operand]);
        let meet = |own, inner| if side == Side::Left { TABLE.meet(inner, own) } else { TABLE.meet(own, inner) };
        let inner = self.tree.operator(self.tree.core(operand));
        self.keep_in_section(operand, inner.is_some_and(|inner| meet(whole, inner).taker.is_none()));
        if let Some(inner) = self.tree.use_at(operand).filter(|inner| inner.operator.is_declared()) {
            let [first, second] = if side == Side::Left { [inner, found] } else { [found, inner] };
            let verdict = meet(half, inner.operator);
            let unknown = why_unknown(whole).or_else(|| why_unknown(inner.operator));
            if let Some(reason) = unknown.or_else(|| self.tree.doubt_about(operand).cloned()) {
                self.tree.doubt(id, reason);
            } else if verdict.taker != Some(side) {
                let message =
                    format!("a section of `{}` cannot hold `{}` without parentheses", whole.name, inner.operator.name);
                let fault = Fault::missing_pair(self.tree.span(operand), Some(inner.span), message);
                self.tree.faults.push(Fault {
                    span: first.span.to(second.span),
                    between: Some([first, second]),
                    is_clash: true,
                    ..fault
                });
            }
        }
        self.expect(TokenType::Close);
        self.form(Form::Section, start, &[id])
    }
}

/// In a type, what is on one side of an arrow never meets what is on the other.
fn is_arrow(token: &engine::Token) -> bool {
    let arrows = [&SYNTAX.arrow, &SYNTAX.context, &SYNTAX.forall];
    token.starts.first().is_some_and(|&operator| arrows.into_iter().any(|arrow| std::ptr::eq(arrow, operator)))
}

/// Why the first operator of unknown fixity that meets another one is unknown.
fn unknown_meeting(run: &OpenRun) -> Option<Doubt> {
    let is_unknown = |token: &engine::Token| token.starts.first().is_some_and(|operator| operator.doubt.is_some());
    if !run.tokens.iter().any(is_unknown) {
        return None;
    }
    run.tokens.split(is_arrow).find_map(|stretch| {
        let mut operators = stretch.iter().flat_map(|token| token.starts.iter());
        let doubt = operators.clone().find_map(|operator| why_unknown(operator))?;
        let meets_another = operators.nth(1).is_some();
        meets_another.then_some(doubt)
    })
}

fn why_unknown(operator: &Operator) -> Option<Doubt> {
    operator.doubt.as_deref().cloned()
}
