//! The expressions that begin with a keyword, and their statements, alternatives and guards.

use super::Parser;
use super::expressions::starts_operand;
use super::syntax::{Form, SYNTAX};
use crate::engine::{Kind as Node, NodeId};
use crate::languages::haskell::extensions::Extension;
use crate::languages::haskell::lexer::token::Kind;
use crate::syntax::{Cursor, Nodes};
use crate::text::Span;

impl Parser<'_, '_> {
    pub(super) fn keyword_form(&mut self, kind: Kind) -> NodeId {
        let blocks = &SYNTAX.blocks[usize::from(self.extensions.always_has(Extension::BlockArguments))];
        let (keyword, mark) = (self.bump(), self.locals.open.len());
        let is_procedure = &self.text[keyword] == "proc";
        let is_cases = !is_procedure
            && self.extensions.has(Extension::LambdaCase)
            && self.is_word("cases")
            && self.kind_at(self.at + 1) != Some(Kind::Arrow);
        let block = match kind {
            Kind::Lambda if self.eat(Kind::Case).is_some() => {
                self.block(false, |this| this.alternative(Self::case_pattern))
            }
            Kind::Lambda if is_cases => {
                self.bump();
                self.block(false, |this| this.alternative(Self::parameters))
            }
            Kind::Lambda => {
                let (parameters, arrow, body) = (self.parameters(), self.expect(Kind::Arrow), self.expression());
                self.locals.close(mark, self.end());
                let operator = if is_procedure { &blocks.procedure } else { &blocks.lambda };
                return self.tree.apply(operator, &[keyword, arrow], &[parameters, body]);
            }
            Kind::Let => {
                let (block, word, body) = (self.local_block(keyword.start), self.expect(Kind::In), self.expression());
                self.locals.close(mark, self.end());
                return self.tree.apply(&blocks.local, &[keyword, word], &[block, body]);
            }
            Kind::If if matches!(self.peek(), Some(Kind::Bar | Kind::OpenBrace)) => self.multi_way(),
            Kind::If => {
                let (condition, then, yes) = (self.subject(), self.branch_word(Kind::Then), self.expression());
                let (otherwise, no) = (self.branch_word(Kind::Else), self.expression());
                return self.tree.apply(&blocks.conditional, &[keyword, then, otherwise], &[condition, yes, no]);
            }
            Kind::Case => {
                let (subject, of) = (self.subject(), self.expect(Kind::Of));
                let block = self.block(false, |this| this.alternative(Self::case_pattern));
                return self.tree.apply(&blocks.case, &[keyword, of], &[subject, block]);
            }
            _ => self.statements(keyword),
        };
        self.tree.apply(&blocks.laid_out, &[keyword], &[block])
    }

    /// `then` and `else` may start a line in the column of the statement.
    fn branch_word(&mut self, kind: Kind) -> Span {
        if self.peek() == Some(Kind::Semicolon) && self.tokens.get(self.at + 1).is_some_and(|next| next.kind == kind) {
            self.bump();
        }
        self.with_offside(self.offside.saturating_sub(1), |this| this.expect(kind))
    }

    fn multi_way(&mut self) -> NodeId {
        let (start, mut parts) = (self.at, Nodes::new());
        let is_braced = self.eat(Kind::OpenBrace).is_some();
        let offside = if is_braced { 0 } else { self.tokens[start].column.saturating_sub(1).max(self.offside) };
        self.with_offside(offside, |this| {
            this.guarded(&mut parts, Kind::Arrow);
            is_braced.then(|| this.expect(Kind::CloseBrace));
        });
        self.form(Form::Block, start, &parts)
    }

    fn statements(&mut self, keyword: Span) -> NodeId {
        let (mark, word) = (self.locals.open.len(), &self.text[keyword]);
        let block = self.block(true, Self::statement);
        if word == "rec" || word.ends_with("mdo") {
            self.locals.hold_from(mark, keyword.start);
            for statement in self.tree.children(block).to_vec() {
                if matches!(self.tree.kind(statement), Node::Form(form) if form == Form::Bind as u8) {
                    self.note_recursive_pattern(self.tree.children(statement)[0]);
                }
            }
        }
        if word != "rec" {
            self.locals.close(mark, self.end());
        }
        block
    }

    fn parameters(&mut self) -> NodeId {
        let (start, mut parts) = (self.at, Nodes::new());
        while self.peek().is_some_and(starts_operand) {
            let (before, parameter) = (self.at, self.in_mode(true, Self::atom));
            parts.push(self.tree.fence(&SYNTAX.atom, parameter));
            if self.at == before {
                break;
            }
        }
        self.form(Form::Patterns, start, &parts)
    }

    fn case_pattern(&mut self) -> NodeId {
        self.in_mode(true, |this| this.run(false))
    }

    fn alternative(&mut self, left: fn(&mut Self) -> NodeId) -> NodeId {
        let (start, mark) = (self.at, self.locals.open.len());
        let mut parts = Nodes::from_elem(left(self), 1);
        self.right_side(&mut parts, Kind::Arrow);
        self.locals.close(mark, self.end());
        self.form(Form::Clause, start, &parts)
    }

    /// What follows the patterns of a clause or alternative. `sign` is `=` or `->`.
    pub(super) fn right_side(&mut self, parts: &mut Nodes, sign: Kind) {
        let (from, mark) = (self.end(), self.locals.open.len());
        if self.peek() == Some(Kind::Bar) {
            self.guarded(parts, sign);
        } else {
            self.expect(sign);
            parts.push(self.expression());
        }
        if let Some(keyword) = self.eat(Kind::Where) {
            if self.at == self.tokens.len() {
                self.locals
                    .bind_watched(Span { start: from, ..keyword }, |name| self.around.binding_in_own_block(name));
            }
            parts.push(self.local_block(from));
            self.locals.close(mark, self.end());
        }
    }

    fn guarded(&mut self, parts: &mut Nodes, sign: Kind) {
        while self.eat(Kind::Bar).is_some() {
            let (start, mark, mut own) = (self.at - 1, self.locals.open.len(), Nodes::new());
            self.qualifiers(&mut own);
            self.expect(sign);
            own.push(self.expression());
            self.locals.close(mark, self.end());
            parts.push(self.form(Form::Guarded, start, &own));
        }
    }

    pub(super) fn qualifiers(&mut self, parts: &mut Nodes) {
        parts.push(self.statement());
        while self.eat(Kind::Comma).is_some() {
            parts.push(self.statement());
        }
    }

    /// The names that it binds stay open.
    fn statement(&mut self) -> NodeId {
        let (start, mark) = (self.at, self.locals.open.len());
        if let Some(keyword) = self.eat(Kind::Let) {
            let block = self.local_block(keyword.start);
            let Some(word) = self.eat(Kind::In) else { return self.form(Form::Let, start, &[block]) };
            let body = self.expression();
            self.locals.close(mark, self.end());
            let blocks = &SYNTAX.blocks[usize::from(self.extensions.always_has(Extension::BlockArguments))];
            return self.tree.apply(&blocks.local, &[keyword, word], &[block, body]);
        }
        if !self.binds_ahead() {
            return self.expression();
        }
        let (pattern, _, value) = (self.pattern(), self.expect(Kind::BackArrow), self.expression());
        self.locals.hold_again_from(mark, self.tree.span(pattern).end, self.end());
        self.form(Form::Bind, start, &[pattern, value])
    }

    fn binds_ahead(&self) -> bool {
        use Kind::*;
        let mut is_in_type = false;
        let mut kinds = self.pieces_ahead().map(|(_, kind)| kind);
        let end = kinds.find(|&kind| {
            is_in_type |= kind == DoubleColon;
            matches!(
                kind,
                BackArrow | Comma | Bar | Equals | Lambda | Let | If | Case | Do | Where | In | Then | Else | Of
            ) || !is_in_type && matches!(kind, Arrow | VarSym | ArrowTail)
        });
        end == Some(BackArrow)
    }
}
