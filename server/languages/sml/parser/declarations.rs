//! Declarations. The module language holds no grouping, so its tokens are only stepped over.

use super::Parser;
use super::expressions::starts_keyword_form;
use super::readings::Reading;
use super::readings::Sort;
use super::syntax::{Form, SYNTAX};
use crate::engine::NodeId;
use crate::languages::sml::lexer::{Kind, is_symbol};
use crate::syntax::OpenBrackets;
use crate::syntax::TokenKind;
use crate::syntax::after_bracket;
use crate::syntax::{Cursor, Nodes};

impl Parser<'_, '_> {
    pub(super) fn item(&mut self) -> NodeId {
        let mut parts = Nodes::new();
        if self.peek().is_some_and(|kind| kind.starts_atom() || starts_keyword_form(kind)) {
            parts.push(self.expression());
            self.expect_end_of_declaration();
        }
        self.declarations(&mut parts, false);
        self.form(Form::Declarations, 0, &parts)
    }

    /// Up to the end of the item, or in a `let` up to its `in`.
    pub(super) fn declarations(&mut self, parts: &mut Nodes, is_in_let: bool) {
        let (mut blocks, mut is_abbreviation) = (Vec::new(), false);
        while let Some(kind) = self.peek() {
            if is_in_let && blocks.is_empty() && matches!(kind, Kind::In | Kind::End) {
                return;
            }
            // As in Successor ML's `do case x of …`, where no type follows the `of`.
            if starts_keyword_form(kind) || matches!(kind, Kind::Do | Kind::Handle | Kind::FatArrow) {
                self.give_up();
            }
            self.bump();
            let is_in_signature = blocks.last() == Some(&Kind::Sig);
            match kind {
                Kind::Val if is_in_signature => self.bindings(parts, Self::specification),
                Kind::Val => self.bindings(parts, Self::value),
                Kind::Fun => self.bindings(parts, Self::function),
                Kind::Of => parts.push(self.whole_type()),
                Kind::Equals if is_abbreviation => {
                    parts.push(self.whole_type());
                    is_abbreviation = self.peek() == Some(Kind::And) && self.defines_type(self.at + 1);
                }
                Kind::End => drop(blocks.pop()),
                _ if kind.opens_block() => blocks.push(kind),
                _ => {}
            }
            if kind.starts_declaration() || kind == Kind::End {
                // `sharing type a = b` has names, not types.
                is_abbreviation = kind == Kind::Type
                    && self.at.checked_sub(2).is_none_or(|before| &self.text[self.tokens[before].span] != "sharing");
            }
        }
    }

    /// Whether what follows an `and` is another type, and not another structure.
    fn defines_type(&self, index: usize) -> bool {
        self.kind_at(index + 1) != Some(Kind::Colon)
            && (self.kind_at(index) != Some(Kind::Name) || self.kind_at(index + 1) == Some(Kind::Equals))
    }

    fn bindings(&mut self, parts: &mut Nodes, binding: fn(&mut Self, &mut Nodes)) {
        self.type_variables();
        loop {
            let (start, mut own) = (self.at, Nodes::new());
            while self.eat(Kind::Rec).is_some() {}
            binding(self, &mut own);
            parts.push(self.form(Form::Binding, start, &own));
            if self.eat(Kind::And).is_none() {
                return self.expect_end_of_declaration();
            }
        }
    }

    fn expect_end_of_declaration(&mut self) {
        let ends = |kind: Kind| {
            kind.starts_declaration()
                || matches!(kind, Kind::Semicolon | Kind::In | Kind::End | Kind::Close | Kind::Reserved)
        };
        if !self.peek().is_none_or(ends) {
            self.give_up();
        }
        // Only the argument of a functor ends in a bracket.
        if self.depth == 0
            && self.peek().is_some_and(Kind::closes_bracket)
            && matches!(self.tokens[0].kind, Kind::Val | Kind::Fun)
        {
            self.lone_bracket = self.lone_bracket.or(Some(self.tokens[self.at].span));
        }
    }

    fn type_variables(&mut self) {
        let is_variable =
            |index: usize| self.tokens.get(index).is_some_and(|token| self.text[token.span].starts_with('\''));
        if is_variable(self.at) {
            self.at += 1;
        } else if self.peek() == Some(Kind::Open) && is_variable(self.at + 1) {
            while self.peek().is_some() && self.eat(Kind::Close).is_none() {
                self.at += 1;
            }
        }
    }

    fn specification(&mut self, parts: &mut Nodes) {
        while matches!(self.peek(), Some(Kind::Op | Kind::Name | Kind::Equals)) {
            self.bump();
        }
        self.expect(Kind::Colon);
        parts.push(self.whole_type());
    }

    fn value(&mut self, parts: &mut Nodes) {
        parts.push(self.pattern());
        self.expect(Kind::Equals);
        parts.push(self.expression());
    }

    fn function(&mut self, parts: &mut Nodes) {
        loop {
            parts.push(self.head());
            parts.extend(self.eat(Kind::Colon).map(|_| self.whole_type()));
            self.expect(Kind::Equals);
            let body = self.arm_body();
            if self.eat(Kind::Bar).is_none() {
                return parts.push(body);
            }
            parts.push(self.tree.fence(&SYNTAX.bar, body));
        }
    }

    /// `f p1 … pn`, `p1 op p2` or `(p1 op p2) p3 … pn`. Every pattern is an atom, whatever the levels.
    fn head(&mut self) -> NodeId {
        let (start, mark, mut parts) = (self.at, self.tree.mark(), Nodes::new());
        if self.peek() == Some(Kind::Open) && self.is_infix_head() {
            self.bump();
            let inner = self.nested(Self::head);
            let id = if self.close(start, Kind::Close) { self.tree.pair(self.span_from(start), inner) } else { inner };
            self.keep_round_infix_head(id);
            parts.push(id);
        }
        let (operator, mut form, mut doubt) = (self.place_of_operator(), Form::Head, None);
        while let Some(reading) = self.next_in_run(self.at, Sort::Pattern) {
            let index = self.at;
            match reading {
                Reading::Infix(_) => form = Form::InfixHead,
                Reading::Unresolved if operator != Some(index) || self.is_parameter(start, index) => {
                    self.note_nonfix(index)
                }
                Reading::Unknown | Reading::Unresolved => doubt = doubt.or_else(|| Some(self.doubt_at(index))),
                Reading::Operand => {}
            }
            let atom = self.atom(Sort::Pattern);
            self.doubt_lone_name(index, atom, false);
            parts.push(self.tree.fence(&SYNTAX.atom, atom));
        }
        let id = self.form(form, start, &parts);
        if let Some(doubt) = doubt {
            self.tree.doubt_since(mark, doubt);
        }
        id
    }

    /// The index of the second atom, if the head has just three and so may be that of an infix function.
    fn place_of_operator(&self) -> Option<usize> {
        let after_atom = |index: usize| {
            self.next_in_run(index, Sort::Pattern)
                .map(|_| after_bracket(self.tokens, index + usize::from(self.kind_at(index) == Some(Kind::Op))))
        };
        let second = after_atom(self.at)?;
        after_atom(after_atom(after_atom(second)?)?).is_none().then_some(second)
    }

    /// Whether the word in the middle of a head is a parameter, as in `fun f x y = f y x`, and not the
    /// function, as in `fun a plus b = a + b`. There the first name is used with no argument.
    fn is_parameter(&self, first: usize, middle: usize) -> bool {
        let mut body = (middle..self.tokens.len()).take_while(|&index| self.tokens[index].kind != Kind::Fun);
        let is_operand = |index: usize| {
            self.word_at(index) == self.word_at(first)
                && matches!(self.reading_at(index + 1), None | Some(Reading::Infix(_)))
        };
        matches!(self.tokens[first].kind, Kind::Name | Kind::Op)
            && !self.word_at(middle).starts_with(|c: char| is_symbol(c) || c.is_uppercase())
            && !body.any(is_operand)
    }

    /// Whether the parentheses that come next are those of `(p1 op p2)`, and not of a left operand.
    fn is_infix_head(&self) -> bool {
        let after = after_bracket(self.tokens, self.at);
        let is_operand = match self.next_in_run(after, Sort::Pattern) {
            Some(Reading::Infix(_) | Reading::Unknown) => true,
            Some(Reading::Unresolved) => self.place_of_operator() == Some(after),
            _ => false,
        };
        let mut brackets = OpenBrackets::default();
        !is_operand
            && self.tokens[self.at + 1..after].iter().all(|token| {
                !brackets.are_closed_after(token.kind) || !matches!(token.kind, Kind::Comma | Kind::Colon | Kind::As)
            })
    }
}
