//! Expressions and patterns, which share one grammar.

use super::Parser;
use super::syntax::{Form, SYNTAX};
use crate::doubt::Doubt;
use crate::engine::{Fault, NodeId, Side, Use};
use crate::languages::haskell::exports::Space;
use crate::languages::haskell::extensions::Extension;
use crate::languages::haskell::lexer::token::{Token, TokenType};
use crate::languages::haskell::unseen;
use crate::syntax::{Cursor, Nodes};
use crate::text::Span;

pub fn starts_operand(kind: TokenType) -> bool {
    use TokenType::*;
    starts_keyword_form(kind)
        || matches!(
            kind,
            VarId | ConId | Literal | Wildcard | Open | OpenBracket | OpenQuote | Bang | TypeAt | Splice | Tick
        )
}

fn starts_atom(kind: TokenType) -> bool {
    starts_operand(kind) && !starts_keyword_form(kind)
}

fn starts_keyword_form(kind: TokenType) -> bool {
    matches!(kind, TokenType::Lambda | TokenType::Let | TokenType::If | TokenType::Case | TokenType::Do)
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
        if let Some(tail) = self.eat(TokenType::ArrowTail) {
            let input = self.nested(Self::expression);
            return self.tree.apply(&SYNTAX.arrow_tail, &[tail], &[subject, input]);
        }
        let Some(colons) = self.eat(TokenType::DoubleColon) else { return subject };
        let start = self.at;
        let signature = self.signature();
        let signature = self.form(Form::Type, start, &[signature]);
        self.tree.apply(&SYNTAX.annotation, &[colons], &[subject, signature])
    }

    pub(super) fn run(&mut self, may_be_section: bool) -> NodeId {
        let mut run = self.open_run();
        let mut last_form = None;
        while let Some(kind) = self.peek() {
            if kind == TokenType::Minus && !run.ends_in_operand() {
                let span = self.bump();
                match self.eat_if_pattern_number() {
                    Some(number) => {
                        let id = self.tree.apply(&SYNTAX.negative_pattern, &[span], &[number]);
                        self.push_operand(&mut run, id);
                    }
                    None => run.push_word(Use { operator: &SYNTAX.negation, span }),
                }
            } else if let Some(width) = self.operator_width() {
                if may_be_section && run.ends_in_operand() && self.kind_at(self.at + width) == Some(TokenType::Close) {
                    break;
                }
                run.push_word(self.operator(width, Space::Value));
            } else if self.is_at_cost_centre() && !run.ends_in_operand() {
                let pragma = self.bump();
                let body = self.nested(Self::expression);
                self.keep_beside_cost_centre(body);
                let id = self.tree.apply(&SYNTAX.cost_centre, &[pragma], &[body]);
                self.push_operand(&mut run, id);
            } else if starts_keyword_form(kind) {
                let id = self.nested(|this| this.in_mode(false, |this| this.keyword_form(kind)));
                if run.ends_in_operand() {
                    self.check_block_argument(id);
                }
                self.push_operand(&mut run, id);
                last_form = Some(id);
                continue;
            } else if starts_operand(kind) {
                if let Some(function) = last_form {
                    self.check_block_argument(function);
                }
                let id = self.atom();
                self.push_operand(&mut run, id);
            } else {
                break;
            }
            last_form = None;
        }
        self.group(&run)
    }

    fn is_at_cost_centre(&self) -> bool {
        let name = || self.text[self.tokens[self.at].span]["{-#".len()..].trim_start();
        self.peek() == Some(TokenType::Pragma) && name().get(..3).is_some_and(|it| it.eq_ignore_ascii_case("SCC"))
    }

    fn eat_if_pattern_number(&mut self) -> Option<NodeId> {
        let number = if self.in_pattern { self.eat(TokenType::Literal) } else { None };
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
            Some(TokenType::Bang) => {
                self.bump();
                (Form::Prefixed, self.nested(Self::atom))
            }
            Some(TokenType::TypeAt) => {
                self.bump();
                (Form::Type, self.nested(Self::type_atom))
            }
            Some(TokenType::VarId) if self.kind_at(start + 1) == Some(TokenType::At) => {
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
                Some(TokenType::OpenBrace) => Form::Record,
                Some(TokenType::FieldDot) if self.tokens[self.at].span.start == self.end() => Form::Selection,
                _ => return id,
            };
            self.keep_before_record_update(id);
            let mut parts = Nodes::from_elem(self.tree.fence(&SYNTAX.atom, id), 1);
            if matches!(form, Form::Record) {
                self.braced(&mut parts, |this| this.nested(|this| this.field(start)));
            } else {
                self.bump();
                let name = self.expect(TokenType::VarId);
                parts.push(self.tree.leaf(name));
            }
            id = self.form(form, start, &parts);
        }
    }

    fn field(&mut self, constructor: usize) -> NodeId {
        let start = self.at;
        let name = self.opaque(&[TokenType::Equals, TokenType::Comma]);
        if self.eat(TokenType::Equals).is_some() {
            let value = self.element(false);
            return self.form(Form::Field, start, &[name, value]);
        }
        if self.in_pattern {
            for &token in &self.tokens[start..self.at] {
                if token.kind == TokenType::DotDot {
                    self.bind_record_wildcard(token, constructor, start);
                } else {
                    let mut unqualified = token;
                    unqualified.span.start = token.span.end - token.name(self.text).1.len() as u32;
                    self.locals.bind(self.text, unqualified);
                }
            }
        }
        name
    }

    /// Binds the fields that `dots` stands for. `constructor` and `end` are the places of the record and the `..`.
    fn bind_record_wildcard(&mut self, dots: Token, constructor: usize, end: usize) {
        let (qualifier, name) = self.name_at(constructor);
        // The constructor is `C` or `(:+)`.
        let brace = if self.tokens[constructor].kind == TokenType::Open { constructor + 3 } else { constructor + 1 };
        let written = self.written_fields(brace, end);
        let binds = |field: &str| {
            if written.contains(&field) { Some(false) } else { self.globals.has_field(qualifier, name, field) }
        };
        self.locals.bind_unwritten(dots, binds);
    }

    /// The qualifier and the name of the `name` or `(+)` that starts at a token.
    fn name_at(&self, index: usize) -> (&'p str, &'p str) {
        let name = if self.tokens[index].kind == TokenType::Open { index + 1 } else { index };
        self.tokens[name].name(self.text)
    }

    /// The fields that are named between a record's opening brace and a later token. Its `..` binds only the others.
    fn written_fields(&self, brace: usize, end: usize) -> Vec<&'p str> {
        let pieces = std::iter::successors(Some(brace + 1), |&index| Some(*self.partners.get(index)? as usize + 1));
        let starts_field =
            |&index: &usize| matches!(self.tokens[index - 1].kind, TokenType::OpenBrace | TokenType::Comma);
        let firsts = pieces.take_while(|&index| index < end).filter(starts_field);
        firsts.map(|index| self.name_at(index).1).collect()
    }

    fn bare_atom(&mut self) -> NodeId {
        let start = self.at;
        match self.peek() {
            Some(TokenType::Open) => return self.nested(Self::parenthesised),
            Some(TokenType::OpenBracket) => return self.nested(Self::list),
            Some(TokenType::OpenQuote) => return self.nested(Self::quote),
            Some(TokenType::Splice) => return self.splice(),
            Some(TokenType::Tick) => {
                self.bump();
                self.skip_piece();
            }
            Some(TokenType::VarId | TokenType::ConId | TokenType::Literal | TokenType::Wildcard) => {
                let token = self.tokens[start];
                let span = self.bump();
                match token.kind {
                    TokenType::VarId if self.in_pattern => self.locals.bind(self.text, token),
                    TokenType::Literal if self.in_pattern && self.text[span].starts_with('[') => {
                        self.locals.bind_unwritten(token, |_| None);
                    }
                    TokenType::VarId | TokenType::ConId if !self.in_pattern && self.extensions.has(Extension::Cpp) => {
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
        self.keep_around_clause_part(inner);
        let inner = self.tree.fence(&SYNTAX.atom, inner);
        self.form(Form::Quote, start, &[inner])
    }

    /// What stands between commas, which alone can be a view pattern.
    fn element(&mut self, may_be_section: bool) -> NodeId {
        let is_view =
            self.in_pattern && self.comes_first(TokenType::Arrow, &[TokenType::Comma, TokenType::DoubleColon]);
        if !is_view {
            return self.annotated(may_be_section);
        }
        let function = self.expression();
        let arrow = self.expect(TokenType::Arrow);
        let result = self.nested(|this| this.element(false));
        self.tree.apply(&SYNTAX.view, &[arrow], &[function, result])
    }

    fn parenthesised(&mut self) -> NodeId {
        let start = self.at;
        self.bump();
        let width = self.operator_width();
        let is_symbol_as_name = width == Some(1) && self.kind_at(start + 2) == Some(TokenType::Close);
        if is_symbol_as_name || self.peek() == Some(TokenType::FieldDot) {
            if self.in_pattern {
                self.locals.bind(self.text, self.tokens[start + 1]);
            }
            self.at = (self.partners[start] as usize).max(start + 1) + 1;
            return self.leaf_from(start);
        }
        if let Some(width) = width
            && self.peek() != Some(TokenType::Minus)
        {
            let found = self.operator(width, Space::Value);
            let operand = self.run(false);
            return self.section(start, found, Side::Right, operand);
        }
        let mut parts = Nodes::new();
        if !matches!(self.peek(), Some(TokenType::Comma | TokenType::Close)) {
            let first = self.element(true);
            if let Some(width) = self.operator_width() {
                let found = self.operator(width, Space::Value);
                return self.section(start, found, Side::Left, first);
            }
            if self.eat(TokenType::Close).is_some() {
                return self.pair(start, first);
            }
            parts.push(first);
        }
        self.more_elements(&mut parts, &[TokenType::Comma]);
        self.expect(TokenType::Close);
        self.form(Form::Tuple, start, &parts)
    }

    /// Each separator with the element after it, which a tuple section leaves out.
    fn more_elements(&mut self, parts: &mut Nodes, separators: &[TokenType]) {
        while self.peek().is_some_and(|kind| separators.contains(&kind)) {
            self.bump();
            if self.peek().is_some_and(|kind| kind == TokenType::Minus || starts_operand(kind))
                || self.is_at_cost_centre()
            {
                parts.push(self.element(false));
            }
        }
    }

    fn list(&mut self) -> NodeId {
        let start = self.at;
        let mut parts = Nodes::new();
        let mut form = Form::List;
        self.bump();
        if self.peek() != Some(TokenType::CloseBracket) {
            parts.push(self.element(false));
            self.more_elements(&mut parts, &[TokenType::Comma]);
        }
        if self.eat(TokenType::DotDot).is_some() {
            form = Form::Range;
            if self.peek() != Some(TokenType::CloseBracket) {
                parts.push(self.expression());
            }
        }
        let head = self.span_from(start);
        let mark = self.locals.open.len();
        while self.eat(TokenType::Bar).is_some() {
            form = Form::Comprehension;
            self.qualifiers(&mut parts);
            self.locals.also_in(mark, head);
            self.locals.close(mark, self.end());
        }
        self.expect(TokenType::CloseBracket);
        self.form(form, start, &parts)
    }

    /// Only the functions of a quotation are followed as local names, and not its types, constructors or methods.
    fn quoted_declarations(&mut self, opening: Span) -> NodeId {
        let block = self.local_block(opening.end);
        let defines_more = self.tree.children(block).iter().any(|&declaration| {
            let start = self.tree.span(declaration).start;
            let tokens = &self.tokens[self.tokens.partition_point(|token| token.span.start < start)..];
            let mut own = tokens.iter().take_while(|token| token.span.end <= self.tree.span(declaration).end);
            own.any(|token| matches!(token.kind, TokenType::Data | TokenType::Class | TokenType::Foreign))
                || tokens
                    .first()
                    .is_some_and(|first| first.kind == TokenType::Type || &self.text[first.span] == "pattern")
        });
        if defines_more {
            self.tree.freeze(opening, Doubt::not_understood("the types and classes that a quotation defines"));
        }
        block
    }

    fn quote(&mut self) -> NodeId {
        let start = self.at;
        let mut parts = Nodes::new();
        let opening = self.bump();
        let mark = self.locals.open.len();
        match &self.text[opening] {
            "(#" => {
                if self.peek().is_some_and(starts_operand) {
                    parts.push(self.element(false));
                }
                self.more_elements(&mut parts, &[TokenType::Comma, TokenType::Bar]);
                self.expect(TokenType::CloseQuote);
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
        self.expect(TokenType::CloseQuote);
        self.form(Form::Quote, start, &parts)
    }
}
