//! Declarations. The module language holds no grouping, so its tokens are only stepped over.

use super::Parser;
use super::expressions::starts_keyword_form;
use super::readings::Sort;
use super::readings::Standing;
use super::syntax::{Form, SYNTAX};
use crate::engine::NodeId;
use crate::languages::sml::lexer::{SmlKind, is_symbol};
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

    /// Reads up to the end of the item, or in a `let` up to its `in`.
    pub(super) fn declarations(&mut self, parts: &mut Nodes, is_in_let: bool) {
        let mut blocks = Vec::new();
        let mut is_abbreviation = false;
        while let Some(kind) = self.peek() {
            if is_in_let && blocks.is_empty() && matches!(kind, SmlKind::In | SmlKind::End) {
                return;
            }
            // As in Successor ML's `do case x of …`, where no type follows the `of`.
            if starts_keyword_form(kind) || matches!(kind, SmlKind::Do | SmlKind::Handle | SmlKind::FatArrow) {
                self.give_up();
            }
            self.bump();
            let is_in_signature = blocks.last() == Some(&SmlKind::Sig);
            match kind {
                SmlKind::Val if is_in_signature => self.bindings(parts, Self::specification),
                SmlKind::Val => self.bindings(parts, Self::value),
                SmlKind::Fun => self.bindings(parts, Self::function),
                SmlKind::Of => parts.push(self.whole_type()),
                SmlKind::Equals if is_abbreviation => {
                    parts.push(self.whole_type());
                    is_abbreviation = self.peek() == Some(SmlKind::And) && self.defines_type(self.at + 1);
                }
                SmlKind::End => drop(blocks.pop()),
                _ if kind.opens_block() => blocks.push(kind),
                _ => {}
            }
            if kind.starts_declaration() || kind == SmlKind::End {
                // `sharing type a = b` has names, not types.
                is_abbreviation = kind == SmlKind::Type
                    && self.at.checked_sub(2).is_none_or(|before| &self.text[self.tokens[before].span] != "sharing");
            }
        }
    }

    /// Whether what follows an `and` is another type, and not another structure.
    fn defines_type(&self, index: usize) -> bool {
        self.kind_at(index + 1) != Some(SmlKind::Colon)
            && (self.kind_at(index) != Some(SmlKind::Name) || self.kind_at(index + 1) == Some(SmlKind::Equals))
    }

    fn bindings(&mut self, parts: &mut Nodes, binding: fn(&mut Self, &mut Nodes)) {
        self.type_variables();
        loop {
            let start = self.at;
            let mut own = Nodes::new();
            while self.eat(SmlKind::Rec).is_some() {}
            binding(self, &mut own);
            parts.push(self.form(Form::Binding, start, &own));
            if self.eat(SmlKind::And).is_none() {
                return self.expect_end_of_declaration();
            }
        }
    }

    fn expect_end_of_declaration(&mut self) {
        let ends = |kind: SmlKind| {
            kind.starts_declaration()
                || matches!(kind, SmlKind::Semicolon | SmlKind::In | SmlKind::End | SmlKind::Close | SmlKind::Reserved)
        };
        if !self.peek().is_none_or(ends) {
            self.give_up();
        }
        // Only the argument of a functor ends in a bracket.
        if self.depth == 0
            && self.peek().is_some_and(SmlKind::closes_bracket)
            && matches!(self.tokens[0].kind, SmlKind::Val | SmlKind::Fun)
        {
            self.lone_bracket = self.lone_bracket.or(Some(self.tokens[self.at].span));
        }
    }

    fn type_variables(&mut self) {
        let is_variable =
            |index: usize| self.tokens.get(index).is_some_and(|token| self.text[token.span].starts_with('\''));
        if is_variable(self.at) {
            self.at += 1;
        } else if self.peek() == Some(SmlKind::Open) && is_variable(self.at + 1) {
            while self.peek().is_some() && self.eat(SmlKind::Close).is_none() {
                self.at += 1;
            }
        }
    }

    fn specification(&mut self, parts: &mut Nodes) {
        while matches!(self.peek(), Some(SmlKind::Op | SmlKind::Name | SmlKind::Equals)) {
            self.bump();
        }
        self.expect(SmlKind::Colon);
        parts.push(self.whole_type());
    }

    fn value(&mut self, parts: &mut Nodes) {
        parts.push(self.pattern());
        self.expect(SmlKind::Equals);
        parts.push(self.expression());
    }

    fn function(&mut self, parts: &mut Nodes) {
        loop {
            parts.push(self.head());
            parts.extend(self.eat(SmlKind::Colon).map(|_| self.whole_type()));
            self.expect(SmlKind::Equals);
            let body = self.arm_body();
            if self.eat(SmlKind::Bar).is_none() {
                return parts.push(body);
            }
            parts.push(self.tree.fence(&SYNTAX.bar, body));
        }
    }

    /// `f p1 … pn`, `p1 op p2` or `(p1 op p2) p3 … pn`. Every pattern is an atom, whatever the levels.
    fn head(&mut self) -> NodeId {
        let start = self.at;
        let mark = self.tree.mark();
        let mut parts = Nodes::new();
        if self.peek() == Some(SmlKind::Open) && self.is_infix_head() {
            self.bump();
            let inner = self.nested(Self::head);
            let id =
                if self.close(start, SmlKind::Close) { self.tree.pair(self.span_from(start), inner) } else { inner };
            self.keep_around_infix_head(id);
            parts.push(id);
        }
        let operator = self.place_of_operator();
        let mut form = Form::Head;
        let mut doubt = None;
        while let Some(standing) = self.next_in_run(self.at, Sort::Pattern) {
            let index = self.at;
            match standing {
                Standing::Infix(_) => form = Form::InfixHead,
                Standing::Unresolved if operator != Some(index) || self.is_parameter(start, index) => {
                    self.note_nonfix(index)
                }
                Standing::Unknown | Standing::Unresolved => doubt = doubt.or_else(|| Some(self.doubt_at(index))),
                Standing::Operand => {}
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
        let second = self.after_atom(self.at)?;
        let third = self.after_atom(second)?;
        let has_fourth = self.after_atom(self.after_atom(third)?).is_some();
        if has_fourth { None } else { Some(second) }
    }

    /// `None` if no atom of a pattern starts at the index.
    fn after_atom(&self, index: usize) -> Option<usize> {
        self.next_in_run(index, Sort::Pattern)?;
        let start = if self.kind_at(index) == Some(SmlKind::Op) { index + 1 } else { index };
        Some(after_bracket(self.tokens, start))
    }

    /// Whether the word in the middle of a head is a parameter, as in `fun f x y = f y x`, and not the
    /// function, as in `fun a plus b = a + b`. There the first name is used with no argument.
    fn is_parameter(&self, first: usize, middle: usize) -> bool {
        let mut body = (middle..self.tokens.len()).take_while(|&index| self.tokens[index].kind != SmlKind::Fun);
        let is_operand = |index: usize| {
            self.word_at(index) == self.word_at(first)
                && matches!(self.standing_at(index + 1), None | Some(Standing::Infix(_)))
        };
        matches!(self.tokens[first].kind, SmlKind::Name | SmlKind::Op)
            && !self.word_at(middle).starts_with(|c: char| is_symbol(c) || c.is_uppercase())
            && !body.any(is_operand)
    }

    /// Whether the parentheses that come next are those of `(p1 op p2)`, and not of a left operand.
    fn is_infix_head(&self) -> bool {
        let after = after_bracket(self.tokens, self.at);
        let is_operand = match self.next_in_run(after, Sort::Pattern) {
            Some(Standing::Infix(_) | Standing::Unknown) => true,
            Some(Standing::Unresolved) => self.place_of_operator() == Some(after),
            _ => false,
        };
        let mut brackets = OpenBrackets::default();
        !is_operand
            && self.tokens[self.at + 1..after].iter().all(|token| {
                !brackets.are_closed_after(token.kind)
                    || !matches!(token.kind, SmlKind::Comma | SmlKind::Colon | SmlKind::As)
            })
    }
}
