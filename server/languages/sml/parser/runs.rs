//! Runs of atoms and infix identifiers, in expressions and patterns alike.

use smallvec::SmallVec;

use super::expressions::starts_keyword_form;
use super::syntax::{Form, SYNTAX};
use super::{Nodes, Parser};
use crate::engine::{Flag, NodeId, Operator, Run, Token};
use crate::languages::sml::fixity::{Status, unknown};
use crate::languages::sml::lexer::{Kind, is_symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Expression,
    Pattern,
}

#[derive(Clone, Copy)]
pub enum Reading<'a> {
    Operand,
    Infix(&'a Operator),
    /// Some file declares it infix, and may or may not be seen here.
    Unknown,
    /// No file that was read declares it, but one was not read.
    Perhaps,
}

impl<'a> Parser<'_, 'a> {
    /// `None` if the token cannot be in a run.
    pub(super) fn reading_at(&self, index: usize) -> Option<Reading<'a>> {
        use Kind::*;
        let token = self.tokens.get(index)?;
        if !matches!(token.kind, Name | Equals) {
            return matches!(token.kind, LongName | Atom | Text | Open | OpenBracket | OpenBrace | Hash | Op | Let)
                .then_some(Reading::Operand);
        }
        let (name, at) = (
            &self.text[token.span],
            self.scope.place(self.born, self.events.partition_point(|event| event.token < index)),
        );
        Some(match self.scope.status(name, at) {
            Some(Status::Infix(operator)) => Reading::Infix(operator),
            Some(Status::Unknown) => Reading::Unknown,
            None if self.scope.is_open(at) && name.starts_with(is_symbol) && !matches!(name, "!" | "~") => {
                Reading::Unknown
            }
            None if self.scope.is_open(at) && !self.never_infix.contains(name) => Reading::Perhaps,
            _ => Reading::Operand,
        })
    }

    fn next_in_run(&self, index: usize, sort: Sort) -> Option<Reading<'a>> {
        self.reading_at(index).filter(|_| sort == Sort::Expression || self.kind_at(index) != Some(Kind::Equals))
    }

    pub(super) fn run(&mut self, sort: Sort) -> NodeId {
        let (mut tokens, mut is_unsure) = (SmallVec::<[Token; 8]>::new(), false);
        let mut misplaced = None;
        while let Some(reading) = self.next_in_run(self.at, sort) {
            let span = self.tokens[self.at].span;
            let follows_operand = tokens.last().is_some_and(|token| token.starts.is_empty());
            let next = || self.next_in_run(self.at + 1, sort);
            let is_between = || follows_operand && next().is_some_and(|next| !matches!(next, Reading::Infix(_)));
            let operator = match reading {
                // Poly/ML takes an infix identifier that stands alone, as in `(+)`.
                Reading::Infix(_) if tokens.is_empty() && next().is_none() => {
                    is_unsure = true;
                    None
                }
                Reading::Infix(operator) => Some(operator),
                Reading::Unknown => {
                    is_unsure = true;
                    is_between().then(|| &*self.arena.alloc(unknown(&self.text[span])))
                }
                Reading::Perhaps if is_between() => {
                    is_unsure = true;
                    None
                }
                Reading::Perhaps => {
                    self.never_infix.insert(&self.text[span]);
                    None
                }
                Reading::Operand => None,
            };
            tokens.push(match operator {
                Some(operator) => Token::word(self.bump(), [operator]),
                None => {
                    let id = self.atom(sort);
                    Token::node(&self.tree, id)
                }
            });
        }
        if sort == Sort::Expression && self.peek().is_some_and(starts_keyword_form) {
            let id = self.keyword_form();
            misplaced = Some(self.tree.span(id)).filter(|_| !tokens.is_empty());
            tokens.push(Token::node(&self.tree, id));
        }
        if tokens.is_empty() {
            self.tree.freeze(Default::default(), crate::doubt::Doubt::TODO);
            return self.tree.missing(self.end());
        }
        let mark = self.tree.mark();
        let id = Run { text: self.text, tokens: &tokens, juxtaposition: Some(&SYNTAX.application), at: self.end() }
            .group(&mut self.tree);
        if is_unsure {
            self.tree.doubt_since(mark, crate::doubt::Doubt::TODO);
            self.tree.doubt(id, crate::doubt::Doubt::TODO);
        }
        if let Some(span) = misplaced {
            self.tree.report_missing_pair(span, "this needs parentheses as an operand or an argument", None);
        }
        id
    }

    /// Takes at least one token.
    pub(super) fn atom(&mut self, sort: Sort) -> NodeId {
        let start = self.at;
        self.bump();
        match self.tokens[start].kind {
            Kind::Open => return self.nested(|this| this.parenthesised(start, sort)),
            Kind::OpenBracket => return self.nested(|this| this.list(start, sort)),
            Kind::OpenBrace => return self.nested(|this| this.record(start, sort)),
            Kind::Let => return self.nested(|this| this.let_expression(start)),
            Kind::Hash if self.peek() == Some(Kind::OpenBracket) => {
                self.bump();
                return self.nested(|this| this.list(start, sort));
            }
            Kind::Op | Kind::Hash => match self.peek() {
                Some(Kind::Name | Kind::LongName | Kind::Equals | Kind::Atom) => self.at += 1,
                _ => self.tree.freeze(Default::default(), crate::doubt::Doubt::TODO),
            },
            _ => {}
        }
        self.tree.leaf(self.span_from(start))
    }

    fn element(&mut self, sort: Sort) -> NodeId {
        if sort == Sort::Pattern { self.pattern() } else { self.expression() }
    }

    fn parenthesised(&mut self, start: usize, sort: Sort) -> NodeId {
        let (mut parts, mut form) = (Nodes::new(), Form::Tuple);
        if self.peek() != Some(Kind::Close) {
            parts.push(self.element(sort));
        }
        // SML/NJ has `(p1 | p2)`.
        while let Some(separator @ (Kind::Comma | Kind::Semicolon | Kind::Bar)) = self.peek() {
            form = if separator == Kind::Comma { Form::Tuple } else { Form::Sequence };
            if separator == Kind::Bar && sort == Sort::Expression {
                self.tree.freeze(Default::default(), crate::doubt::Doubt::TODO);
            }
            self.bump();
            parts.push(self.element(sort));
        }
        let (true, &[content]) = (self.close(start, Kind::Close), &parts[..]) else {
            return self.form(form, start, &parts);
        };
        let id = self.tree.pair(self.span_from(start), content);
        // Which file `use` loads is read from the tokens next to it.
        let is_use =
            |token: &crate::languages::sml::lexer::Token| self.text[token.span].rsplit('.').next() == Some("use");
        if self.tokens[start.saturating_sub(2)..=start + 1].iter().any(is_use) {
            self.tree.set(id, Flag::Pinned);
        }
        let is_annotated_pattern = sort == Sort::Pattern && self.tree.is_of(content, &SYNTAX.annotation);
        if is_annotated_pattern || self.tokens[start + 1].kind == Kind::Op && start + 4 == self.at {
            self.tree.set(id, Flag::Conventional);
        }
        id
    }

    fn list(&mut self, start: usize, sort: Sort) -> NodeId {
        let mut parts = Nodes::new();
        while self.peek() != Some(Kind::CloseBracket) && (parts.is_empty() || self.eat(Kind::Comma).is_some()) {
            parts.push(self.element(sort));
        }
        self.close(start, Kind::CloseBracket);
        self.form(Form::List, start, &parts)
    }

    fn record(&mut self, start: usize, sort: Sort) -> NodeId {
        let mut parts = Nodes::new();
        while self.peek() != Some(Kind::CloseBrace) && (parts.is_empty() || self.eat(Kind::Comma).is_some()) {
            if self.kind_at(self.at + 1) == Some(Kind::Equals) {
                self.at += 2;
            }
            parts.push(self.element(sort));
        }
        self.close(start, Kind::CloseBrace);
        self.form(Form::Record, start, &parts)
    }

    fn let_expression(&mut self, start: usize) -> NodeId {
        let mut parts = Nodes::new();
        self.declarations(&mut parts, true);
        self.expect(Kind::In);
        parts.push(self.expression());
        while self.eat(Kind::Semicolon).is_some() {
            parts.push(self.expression());
        }
        self.expect(Kind::End);
        self.form(Form::Let, start, &parts)
    }
}
