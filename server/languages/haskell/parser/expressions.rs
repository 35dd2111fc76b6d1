//! Expressions and patterns, which share one grammar.

use super::Parser;
use super::syntax::{Form, SYNTAX};
use crate::doubt::Doubt;
use crate::engine::{Fault, NodeId, Side, Use};
use crate::languages::haskell::exports::Space;
use crate::languages::haskell::extensions::Extension;
use crate::languages::haskell::lexer::token::Kind;
use crate::languages::haskell::unseen;
use crate::syntax::{Cursor, Nodes};
use crate::text::Span;

pub fn starts_operand(kind: Kind) -> bool {
    use Kind::*;
    starts_keyword_form(kind)
        || matches!(
            kind,
            VarId | ConId | Literal | Wildcard | Open | OpenBracket | OpenQuote | Bang | TypeAt | Splice | Tick
        )
}

fn starts_atom(kind: Kind) -> bool {
    starts_operand(kind) && !starts_keyword_form(kind)
}

fn starts_keyword_form(kind: Kind) -> bool {
    matches!(kind, Kind::Lambda | Kind::Let | Kind::If | Kind::Case | Kind::Do)
}

impl<'p> Parser<'p, '_> {
    pub(super) fn expression(&mut self) -> NodeId {
        self.in_mode(false, |this| this.annotated(false))
    }

    pub(super) fn pattern(&mut self) -> NodeId {
        self.in_mode(true, |this| this.annotated(false))
    }

    fn annotated(&mut self, may_be_section: bool) -> NodeId {
        let subject = self.run(may_be_section);
        if let Some(tail) = self.eat(Kind::ArrowTail) {
            let input = self.nested(Self::expression);
            return self.tree.apply(&SYNTAX.arrow_tail, &[tail], &[subject, input]);
        }
        let Some(colons) = self.eat(Kind::DoubleColon) else { return subject };
        let start = self.at;
        let signature = self.signature();
        let signature = self.form(Form::Type, start, &[signature]);
        self.tree.apply(&SYNTAX.annotation, &[colons], &[subject, signature])
    }

    pub(super) fn run(&mut self, may_be_section: bool) -> NodeId {
        let (mut run, mut last_form) = (self.open_run(), None);
        while let Some(kind) = self.peek() {
            if kind == Kind::Minus && !run.ends_in_operand() {
                let span = self.bump();
                match self.eat_if_pattern_number() {
                    Some(number) => {
                        let id = self.tree.apply(&SYNTAX.negative_pattern, &[span], &[number]);
                        self.push_operand(&mut run, id);
                    }
                    None => run.push_word(Use { operator: &SYNTAX.negation, span }),
                }
            } else if let Some(width) = self.operator_width() {
                if may_be_section && run.ends_in_operand() && self.kind_at(self.at + width) == Some(Kind::Close) {
                    break;
                }
                run.push_word(self.operator(width, Space::Value));
            } else if starts_keyword_form(kind) {
                let id = self.nested(|this| this.in_mode(false, |this| this.keyword_form(kind)));
                if run.ends_in_operand() {
                    self.check_block_argument(id);
                }
                self.push_operand(&mut run, id);
                last_form = Some(id);
                continue;
            } else if starts_operand(kind) {
                last_form.into_iter().for_each(|function| self.check_block_argument(function));
                let id = self.atom();
                self.push_operand(&mut run, id);
            } else {
                break;
            }
            last_form = None;
        }
        self.group(&run)
    }

    fn eat_if_pattern_number(&mut self) -> Option<NodeId> {
        let number = if self.in_pattern { self.eat(Kind::Literal) } else { None };
        number.map(|span| self.tree.leaf(span))
    }

    fn check_block_argument(&mut self, id: NodeId) {
        if self.extensions.disputes(Extension::BlockArguments) {
            self.tree.freeze(self.tree.span(id), unseen::DISPUTED);
        } else if !self.extensions.has(Extension::BlockArguments) {
            let message = "this needs parentheses in a function application, unless BlockArguments is on";
            let keyword = self.tree.words(id).first().copied();
            self.tree.faults.push(Fault::missing_pair(self.tree.span(id), keyword, message));
        }
    }

    /// An atom with the prefixes and suffixes that bind tighter than application.
    pub(super) fn atom(&mut self) -> NodeId {
        let start = self.at;
        let (form, inner) = match self.peek() {
            Some(Kind::Bang) => {
                self.bump();
                (Form::Prefixed, self.nested(Self::atom))
            }
            Some(Kind::TypeAt) => {
                self.bump();
                (Form::Type, self.nested(Self::type_atom))
            }
            Some(Kind::VarId) if self.kind_at(start + 1) == Some(Kind::At) => {
                self.locals.bind(self.text, self.tokens[start]);
                self.at += 2;
                (Form::Named, self.nested(Self::atom))
            }
            _ => return self.suffixed(),
        };
        let inner = self.tree.fence(&SYNTAX.atom, inner);
        self.form(form, start, &[inner])
    }

    fn suffixed(&mut self) -> NodeId {
        let start = self.at;
        let mut id = self.bare_atom();
        loop {
            let form = match self.peek() {
                Some(Kind::OpenBrace) => Form::Record,
                Some(Kind::FieldDot) if self.tokens[self.at].span.start == self.end() => Form::Selection,
                _ => return id,
            };
            self.keep_before_record_update(id);
            let mut parts = Nodes::from_elem(self.tree.fence(&SYNTAX.atom, id), 1);
            if matches!(form, Form::Record) {
                self.braced(&mut parts, |this| this.nested(|this| this.field(start)));
            } else {
                self.bump();
                let name = self.expect(Kind::VarId);
                parts.push(self.tree.leaf(name));
            }
            id = self.form(form, start, &parts);
        }
    }

    fn field(&mut self, constructor: usize) -> NodeId {
        let start = self.at;
        let name = self.opaque(&[Kind::Equals, Kind::Comma]);
        if self.eat(Kind::Equals).is_some() {
            let value = self.element(false);
            return self.form(Form::Field, start, &[name, value]);
        }
        if self.in_pattern {
            for &token in &self.tokens[start..self.at] {
                if token.kind == Kind::DotDot {
                    let is_symbol = self.tokens[constructor].kind == Kind::Open;
                    let (qualifier, name) = self.tokens[constructor + usize::from(is_symbol)].name(self.text);
                    let written = self.written_fields(constructor + 1 + 2 * usize::from(is_symbol), start);
                    let has_field = |field: &str| self.globals.has_field(qualifier, name, field);
                    self.locals
                        .bind_unwritten(token, |it| if written.contains(&it) { Some(false) } else { has_field(it) });
                } else {
                    let mut unqualified = token;
                    unqualified.span.start = token.span.end - token.name(self.text).1.len() as u32;
                    self.locals.bind(self.text, unqualified);
                }
            }
        }
        name
    }

    /// The fields that are named between a record's opening brace and a later token. Its `..` binds only the others.
    fn written_fields(&self, brace: usize, end: usize) -> Vec<&'p str> {
        let pieces = std::iter::successors(Some(brace + 1), |&index| Some(*self.partners.get(index)? as usize + 1));
        let starts_field = |&index: &usize| matches!(self.tokens[index - 1].kind, Kind::OpenBrace | Kind::Comma);
        let firsts = pieces.take_while(|&index| index < end).filter(starts_field);
        firsts
            .map(|index| self.tokens[index + usize::from(self.tokens[index].kind == Kind::Open)].name(self.text).1)
            .collect()
    }

    fn bare_atom(&mut self) -> NodeId {
        let start = self.at;
        match self.peek() {
            Some(Kind::Open) => return self.nested(Self::parenthesised),
            Some(Kind::OpenBracket) => return self.nested(Self::list),
            Some(Kind::OpenQuote) => return self.nested(Self::quote),
            Some(Kind::Splice) => return self.splice(),
            Some(Kind::Tick) => {
                self.bump();
                self.skip_piece();
            }
            Some(Kind::VarId | Kind::ConId | Kind::Literal | Kind::Wildcard) => {
                let (token, span) = (self.tokens[start], self.bump());
                match token.kind {
                    Kind::VarId if self.in_pattern => self.locals.bind(self.text, token),
                    Kind::Literal if self.in_pattern && self.text[span].starts_with('[') => {
                        self.locals.bind_unwritten(token, |_| None);
                    }
                    Kind::VarId | Kind::ConId if !self.in_pattern && self.extensions.has(Extension::Cpp) => {
                        let leaf = self.leaf_from(start);
                        self.names_in_expressions.push((leaf, token));
                        return leaf;
                    }
                    _ => {}
                }
            }
            _ => self.give_up(),
        }
        self.leaf_from(start)
    }

    pub(super) fn splice(&mut self) -> NodeId {
        let start = self.at;
        self.bump();
        if self.in_pattern {
            self.locals.bind_unwritten(self.tokens[start], |_| None);
        }
        let inner = self.nested(|this| this.in_mode(false, Self::bare_atom));
        self.keep_round_clause_part(inner);
        let inner = self.tree.fence(&SYNTAX.atom, inner);
        self.form(Form::Quote, start, &[inner])
    }

    /// What stands between commas, which alone can be a view pattern.
    fn element(&mut self, may_be_section: bool) -> NodeId {
        let is_view = self.in_pattern && self.comes_first(Kind::Arrow, &[Kind::Comma, Kind::DoubleColon]);
        if !is_view {
            return self.annotated(may_be_section);
        }
        let (function, arrow) = (self.expression(), self.expect(Kind::Arrow));
        let result = self.nested(|this| this.element(false));
        self.tree.apply(&SYNTAX.view, &[arrow], &[function, result])
    }

    fn parenthesised(&mut self) -> NodeId {
        let start = self.at;
        self.bump();
        let width = self.operator_width();
        if width == Some(1) && self.kind_at(start + 2) == Some(Kind::Close) || self.peek() == Some(Kind::FieldDot) {
            if self.in_pattern {
                self.locals.bind(self.text, self.tokens[start + 1]);
            }
            self.at = (self.partners[start] as usize).max(start + 1) + 1;
            return self.leaf_from(start);
        }
        if let Some(width) = width.filter(|_| self.peek() != Some(Kind::Minus)) {
            let (found, operand) = (self.operator(width, Space::Value), self.run(false));
            return self.section(start, found, Side::Right, operand);
        }
        let mut parts = Nodes::new();
        if !matches!(self.peek(), Some(Kind::Comma | Kind::Close)) {
            let first = self.element(true);
            if let Some(width) = self.operator_width() {
                let found = self.operator(width, Space::Value);
                return self.section(start, found, Side::Left, first);
            }
            if self.eat(Kind::Close).is_some() {
                return self.pair(start, first);
            }
            parts.push(first);
        }
        self.more_elements(&mut parts, &[Kind::Comma]);
        self.expect(Kind::Close);
        self.form(Form::Tuple, start, &parts)
    }

    /// Each separator with the element after it, which a tuple section leaves out.
    fn more_elements(&mut self, parts: &mut Nodes, separators: &[Kind]) {
        while self.peek().is_some_and(|kind| separators.contains(&kind)) {
            self.bump();
            if self.peek().is_some_and(|kind| kind == Kind::Minus || starts_operand(kind)) {
                parts.push(self.element(false));
            }
        }
    }

    fn list(&mut self) -> NodeId {
        let (start, mut parts, mut form) = (self.at, Nodes::new(), Form::List);
        self.bump();
        if self.peek() != Some(Kind::CloseBracket) {
            parts.push(self.element(false));
            self.more_elements(&mut parts, &[Kind::Comma]);
        }
        if self.eat(Kind::DotDot).is_some() {
            form = Form::Range;
            parts.extend((self.peek() != Some(Kind::CloseBracket)).then(|| self.expression()));
        }
        let (head, mark) = (self.span_from(start), self.locals.open.len());
        while self.eat(Kind::Bar).is_some() {
            form = Form::Comprehension;
            self.qualifiers(&mut parts);
            self.locals.also_in(mark, head);
            self.locals.close(mark, self.end());
        }
        self.expect(Kind::CloseBracket);
        self.form(form, start, &parts)
    }

    /// Only the functions of a quotation are followed as local names, and not its types, constructors or methods.
    fn quoted_declarations(&mut self, opening: Span) -> NodeId {
        let block = self.local_block(opening.end);
        let defines_more = self.tree.children(block).iter().any(|&declaration| {
            let start = self.tree.span(declaration).start;
            let tokens = &self.tokens[self.tokens.partition_point(|token| token.span.start < start)..];
            let mut own = tokens.iter().take_while(|token| token.span.end <= self.tree.span(declaration).end);
            own.any(|token| matches!(token.kind, Kind::Data | Kind::Class | Kind::Foreign))
                || tokens.first().is_some_and(|first| first.kind == Kind::Type || &self.text[first.span] == "pattern")
        });
        if defines_more {
            self.tree.freeze(opening, Doubt::not_understood("the types and classes that a quotation defines"));
        }
        block
    }

    fn quote(&mut self) -> NodeId {
        let (start, mut parts, opening) = (self.at, Nodes::new(), self.bump());
        let mark = self.locals.open.len();
        match &self.text[opening] {
            "(#" => {
                parts.extend(self.peek().is_some_and(starts_operand).then(|| self.element(false)));
                self.more_elements(&mut parts, &[Kind::Comma, Kind::Bar]);
                self.expect(Kind::CloseQuote);
                return self.form(Form::Tuple, start, &parts);
            }
            "(|" => {
                while self.peek().is_some_and(starts_atom) {
                    let atom = self.atom();
                    parts.push(self.tree.fence(&SYNTAX.atom, atom));
                }
            }
            "[d|" => parts.push(self.quoted_declarations(opening)),
            "[t|" => parts.push(self.signature()),
            // It takes no bare signature: `[p| (n :: Int) |]`.
            "[p|" => parts.push(self.in_mode(true, |this| this.run(false))),
            _ => parts.push(self.expression()),
        }
        self.locals.close(mark, self.end());
        self.expect(Kind::CloseQuote);
        self.form(Form::Quote, start, &parts)
    }
}
