//! Runs of atoms and infix identifiers, in expressions and patterns alike.

use smallvec::SmallVec;

use super::Parser;
use super::expressions::starts_keyword_form;
use super::readings::{Reading, Sort};
use super::syntax::{Form, SYNTAX};
use crate::doubt::Doubt;
use crate::engine::{Fault, NodeId, Run, Token};
use crate::languages::sml::lexer::{Kind, is_symbol};
use crate::languages::sml::names::fixity::unknown;
use crate::syntax::{Cursor, Nodes};

impl Parser<'_, '_> {
    pub(super) fn run(&mut self, sort: Sort) -> NodeId {
        let (mut tokens, mut doubt) = (SmallVec::<[Token; 8]>::new(), None);
        let mut misplaced = None;
        while let Some(reading) = self.next_in_run(self.at, sort) {
            let (index, word) = (self.at, &self.text[self.tokens[self.at].span]);
            let follows_operand = tokens.last().is_some_and(|token| token.starts.is_empty());
            let next = || self.next_in_run(index + 1, sort);
            let is_between = || follows_operand && next().is_some_and(|next| !matches!(next, Reading::Infix(_)));
            let operator = match reading {
                // Poly/ML takes an infix identifier that stands alone, as in `(+)`.
                Reading::Infix(_) if tokens.is_empty() && next().is_none() => {
                    doubt = Some(Doubt::not_understood("an infix identifier with no `op` and no operands"));
                    None
                }
                Reading::Infix(operator) => Some(operator),
                Reading::Unknown => {
                    doubt.get_or_insert_with(|| self.doubt_at(index));
                    is_between().then(|| &*self.arena.alloc(unknown(word)))
                }
                Reading::Unresolved if is_between() && !self.is_local(index) => {
                    doubt.get_or_insert_with(|| self.doubt_at(index));
                    word.starts_with(is_symbol).then(|| &*self.arena.alloc(unknown(word)))
                }
                // `f x` ends with a name that cannot be infix, but Poly/ML takes `x (a, b)` even if it is.
                Reading::Unresolved if follows_operand || sort == Sort::Pattern && next().is_none() => {
                    self.note_nonfix(index);
                    None
                }
                Reading::Unresolved | Reading::Operand => None,
            };
            tokens.push(match operator {
                Some(operator) => Token::word(self.bump(), [operator]),
                None => {
                    let id = self.atom(sort);
                    self.doubt_lone_name(index, id, follows_operand);
                    if sort == Sort::Pattern && !follows_operand {
                        self.keep_round_applied_pattern(id);
                    }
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
            self.give_up();
            return self.tree.missing(self.end());
        }
        let mark = self.tree.mark();
        let id = Run { text: self.text, tokens: &tokens, juxtaposition: Some(&SYNTAX.application), at: self.end() }
            .group(&mut self.tree);
        if let Some(doubt) = doubt {
            self.tree.doubt_since(mark, doubt.clone());
            self.tree.doubt(id, doubt);
        }
        if let Some(span) = misplaced {
            self.tree.faults.push(Fault::missing_pair(
                span,
                None,
                "this needs parentheses as an operand or an argument",
            ));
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
                _ => self.give_up(),
            },
            Kind::Foreign => {
                let id = self.leaf_from(start);
                self.tree.doubt(id, Doubt::not_understood("MLton's foreign calls"));
                return id;
            }
            _ => {}
        }
        self.leaf_from(start)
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
                self.give_up();
            }
            self.bump();
            parts.push(self.element(sort));
        }
        let (true, &[content]) = (self.close(start, Kind::Close), &parts[..]) else {
            return self.form(form, start, &parts);
        };
        let id = self.tree.pair(self.span_from(start), content);
        self.keep_round_atom(id, start, sort);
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
