//! Runs of atoms and infix identifiers, in expressions and patterns alike.

use smallvec::SmallVec;

use super::Parser;
use super::expressions::starts_keyword_form;
use super::readings::{Sort, Standing};
use super::syntax::{Form, SYNTAX};
use crate::doubt::Doubt;
use crate::engine::{Fault, NodeId, Operator, Run, Token};
use crate::languages::sml::lexer::{SmlKind, is_symbol};
use crate::languages::sml::names::fixity::unknown;
use crate::syntax::{Cursor, Nodes};

/// The part of a run that has been read.
#[derive(Default)]
struct RunSoFar<'a> {
    tokens: SmallVec<[Token<'a>; 8]>,
    doubt: Option<Doubt>,
}

impl RunSoFar<'_> {
    fn ends_in_operand(&self) -> bool {
        self.tokens.last().is_some_and(|token| token.starts.is_empty())
    }
}

impl<'a> Parser<'_, 'a> {
    pub(super) fn run(&mut self, sort: Sort) -> NodeId {
        let mut run = RunSoFar::default();
        while let Some(standing) = self.next_in_run(self.at, sort) {
            let token = match self.next_as_operator(standing, sort, &mut run) {
                Some(operator) => Token::word(self.bump(), [operator]),
                None => self.operand(sort, run.ends_in_operand()),
            };
            run.tokens.push(token);
        }
        let mut misplaced = None;
        if sort == Sort::Expression && self.peek().is_some_and(starts_keyword_form) {
            let form = self.keyword_form();
            if !run.tokens.is_empty() {
                misplaced = Some(self.tree.span(form));
            }
            run.tokens.push(Token::node(&self.tree, form));
        }
        let root = self.group(&run);
        if let Some(span) = misplaced {
            let message = "this needs parentheses as an operand or an argument";
            self.tree.faults.push(Fault::missing_pair(span, None, message));
        }
        root
    }

    /// `None` if the next token starts an operand. Where that is not known, the run is put in doubt.
    fn next_as_operator(&mut self, standing: Standing<'a>, sort: Sort, run: &mut RunSoFar) -> Option<&'a Operator> {
        let word = self.word_at(self.at);
        match standing {
            // Poly/ML takes an infix identifier that stands alone, as in `(+)`.
            Standing::Infix(_) if run.tokens.is_empty() && self.is_last_of_run(sort) => {
                run.doubt = Some(Doubt::not_understood("an infix identifier with no `op` and no operands"));
                None
            }
            Standing::Infix(operator) => Some(operator),
            Standing::Unknown => {
                run.doubt.get_or_insert_with(|| self.doubt_at(self.at));
                if self.is_between_operands(run, sort) { Some(self.arena.alloc(unknown(word))) } else { None }
            }
            Standing::Unresolved if self.is_between_operands(run, sort) && !self.is_local(self.at) => {
                run.doubt.get_or_insert_with(|| self.doubt_at(self.at));
                if word.starts_with(is_symbol) { Some(self.arena.alloc(unknown(word))) } else { None }
            }
            // `f x` ends with a name that cannot be infix, but Poly/ML takes `x (a, b)` even if it is.
            Standing::Unresolved if run.ends_in_operand() || sort == Sort::Pattern && self.is_last_of_run(sort) => {
                self.note_nonfix(self.at);
                None
            }
            Standing::Unresolved | Standing::Operand => None,
        }
    }

    fn is_last_of_run(&self, sort: Sort) -> bool {
        self.next_in_run(self.at + 1, sort).is_none()
    }

    fn is_between_operands(&self, run: &RunSoFar, sort: Sort) -> bool {
        run.ends_in_operand()
            && self.next_in_run(self.at + 1, sort).is_some_and(|after| !matches!(after, Standing::Infix(_)))
    }

    fn operand(&mut self, sort: Sort, is_argument: bool) -> Token<'a> {
        let start = self.at;
        let atom = self.atom(sort);
        self.doubt_lone_name(start, atom, is_argument);
        if sort == Sort::Pattern && !is_argument {
            self.keep_around_applied_pattern(atom);
        }
        Token::node(&self.tree, atom)
    }

    fn group(&mut self, run: &RunSoFar<'a>) -> NodeId {
        if run.tokens.is_empty() {
            self.give_up();
            return self.tree.missing(self.end());
        }
        let mark = self.tree.mark();
        let juxtaposition = Some(&SYNTAX.application);
        let root = Run { text: self.text, tokens: &run.tokens, juxtaposition, at: self.end() }.group(&mut self.tree);
        if let Some(doubt) = &run.doubt {
            self.tree.doubt_since(mark, doubt.clone());
            self.tree.doubt(root, doubt.clone());
        }
        root
    }

    /// Takes at least one token.
    pub(super) fn atom(&mut self, sort: Sort) -> NodeId {
        let start = self.at;
        self.bump();
        match self.tokens[start].kind {
            SmlKind::Open => return self.nested(|this| this.parenthesised(start, sort)),
            SmlKind::OpenBracket => return self.nested(|this| this.list(start, sort)),
            SmlKind::OpenBrace => return self.nested(|this| this.record(start, sort)),
            SmlKind::Let => return self.nested(|this| this.let_expression(start)),
            SmlKind::Hash if self.peek() == Some(SmlKind::OpenBracket) => {
                self.bump();
                return self.nested(|this| this.list(start, sort));
            }
            SmlKind::Op | SmlKind::Hash => match self.peek() {
                Some(SmlKind::Name | SmlKind::LongName | SmlKind::Equals | SmlKind::Atom) => self.at += 1,
                _ => self.give_up(),
            },
            SmlKind::Foreign => {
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
        let mut parts = Nodes::new();
        let mut form = Form::Tuple;
        if self.peek() != Some(SmlKind::Close) {
            parts.push(self.element(sort));
        }
        // SML/NJ has `(p1 | p2)`.
        while let Some(separator @ (SmlKind::Comma | SmlKind::Semicolon | SmlKind::Bar)) = self.peek() {
            form = if separator == SmlKind::Comma { Form::Tuple } else { Form::Sequence };
            if separator == SmlKind::Bar && sort == Sort::Expression {
                self.give_up();
            }
            self.bump();
            parts.push(self.element(sort));
        }
        let is_closed = self.close(start, SmlKind::Close);
        if !is_closed || parts.len() != 1 {
            return self.form(form, start, &parts);
        }
        let content = parts[0];
        let id = self.tree.pair(self.span_from(start), content);
        self.keep_around_atom(id, start, sort);
        id
    }

    fn list(&mut self, start: usize, sort: Sort) -> NodeId {
        let mut parts = Nodes::new();
        while self.peek() != Some(SmlKind::CloseBracket) && (parts.is_empty() || self.eat(SmlKind::Comma).is_some()) {
            parts.push(self.element(sort));
        }
        self.close(start, SmlKind::CloseBracket);
        self.form(Form::List, start, &parts)
    }

    fn record(&mut self, start: usize, sort: Sort) -> NodeId {
        let mut parts = Nodes::new();
        while self.peek() != Some(SmlKind::CloseBrace) && (parts.is_empty() || self.eat(SmlKind::Comma).is_some()) {
            if self.kind_at(self.at + 1) == Some(SmlKind::Equals) {
                self.at += 2;
            }
            parts.push(self.element(sort));
        }
        self.close(start, SmlKind::CloseBrace);
        self.form(Form::Record, start, &parts)
    }

    fn let_expression(&mut self, start: usize) -> NodeId {
        let mut parts = Nodes::new();
        self.declarations(&mut parts, true);
        self.expect(SmlKind::In);
        parts.push(self.expression());
        while self.eat(SmlKind::Semicolon).is_some() {
            parts.push(self.expression());
        }
        self.expect(SmlKind::End);
        self.form(Form::Let, start, &parts)
    }
}
