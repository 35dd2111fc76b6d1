//! The expressions that begin with a keyword, and their statements, alternatives and guards.

use super::Parser;
use super::expressions::starts_operand;
use super::syntax::{Form, KeywordForms, SYNTAX};
use crate::engine::{Kind as Node, NodeId};
use crate::languages::haskell::extensions::Extension;
use crate::languages::haskell::lexer::token::TokenType;
use crate::syntax::{Cursor, Nodes};
use crate::text::Span;

impl Parser<'_, '_> {
    pub(super) fn keyword_form(&mut self, kind: TokenType) -> NodeId {
        let forms = self.keyword_forms();
        let keyword = self.bump();
        let mark = self.locals.open.len();
        let is_procedure = &self.text[keyword] == "proc";
        let is_cases = !is_procedure
            && self.extensions.has(Extension::LambdaCase)
            && self.is_word("cases")
            && self.kind_at(self.at + 1) != Some(TokenType::Arrow);
        let block = match kind {
            TokenType::Lambda if self.eat(TokenType::Case).is_some() => {
                self.block(|this| this.alternative(Self::case_pattern))
            }
            TokenType::Lambda if is_cases => {
                self.bump();
                self.block(|this| this.alternative(Self::parameters))
            }
            TokenType::Lambda => {
                let parameters = self.parameters();
                let arrow = self.expect(TokenType::Arrow);
                let body = self.expression();
                self.locals.close(mark, self.end());
                let operator = if is_procedure { &forms.procedure } else { &forms.lambda };
                return self.tree.apply(operator, &[keyword, arrow], &[parameters, body]);
            }
            TokenType::Let => {
                let block = self.local_block(keyword.start);
                let word = self.expect(TokenType::In);
                let body = self.expression();
                self.locals.close(mark, self.end());
                return self.tree.apply(&forms.local, &[keyword, word], &[block, body]);
            }
            TokenType::If if matches!(self.peek(), Some(TokenType::Bar | TokenType::OpenBrace)) => self.multi_way(),
            TokenType::If => {
                let condition = self.subject();
                let then = self.branch_word(TokenType::Then);
                let yes = self.expression();
                let otherwise = self.branch_word(TokenType::Else);
                let no = self.expression();
                return self.tree.apply(&forms.conditional, &[keyword, then, otherwise], &[condition, yes, no]);
            }
            TokenType::Case => {
                let subject = self.subject();
                let of = self.expect(TokenType::Of);
                let block = self.block(|this| this.alternative(Self::case_pattern));
                return self.tree.apply(&forms.case, &[keyword, of], &[subject, block]);
            }
            _ => self.statements(keyword),
        };
        self.tree.apply(&forms.laid_out, &[keyword], &[block])
    }

    fn keyword_forms(&self) -> &'static KeywordForms {
        if self.extensions.always_has(Extension::BlockArguments) {
            &SYNTAX.forms_as_arguments
        } else {
            &SYNTAX.plain_forms
        }
    }

    /// `then` and `else` may start a line in the column of the statement.
    fn branch_word(&mut self, kind: TokenType) -> Span {
        if self.peek() == Some(TokenType::Semicolon)
            && self.tokens.get(self.at + 1).is_some_and(|next| next.kind == kind)
        {
            self.bump();
        }
        self.with_offside(self.offside.saturating_sub(1), |this| this.expect(kind))
    }

    fn multi_way(&mut self) -> NodeId {
        let start = self.at;
        let mut parts = Nodes::new();
        let is_braced = self.eat(TokenType::OpenBrace).is_some();
        let offside = if is_braced { 0 } else { self.tokens[start].column.saturating_sub(1).max(self.offside) };
        self.with_offside(offside, |this| {
            this.guarded(&mut parts, TokenType::Arrow);
            if is_braced {
                this.expect(TokenType::CloseBrace);
            }
        });
        self.form(Form::Block, start, &parts)
    }

    fn statements(&mut self, keyword: Span) -> NodeId {
        let mark = self.locals.open.len();
        let word = &self.text[keyword];
        let block = self.do_block(Self::statement);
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
        let start = self.at;
        let mut parts = Nodes::new();
        while self.peek().is_some_and(starts_operand) {
            let before = self.at;
            let parameter = self.in_mode(true, Self::atom);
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
        let start = self.at;
        let mark = self.locals.open.len();
        let mut parts = Nodes::from_elem(left(self), 1);
        self.right_side(&mut parts, TokenType::Arrow);
        self.locals.close(mark, self.end());
        self.form(Form::Clause, start, &parts)
    }

    /// What follows the patterns of a clause or alternative. `sign` is `=` or `->`.
    pub(super) fn right_side(&mut self, parts: &mut Nodes, sign: TokenType) {
        let from = self.end();
        let mark = self.locals.open.len();
        if self.peek() == Some(TokenType::Bar) {
            self.guarded(parts, sign);
        } else {
            self.expect(sign);
            parts.push(self.expression());
        }
        if let Some(keyword) = self.eat(TokenType::Where) {
            if self.at == self.tokens.len() {
                self.locals
                    .bind_watched(Span { start: from, ..keyword }, |name| self.around.binding_in_own_block(name));
            }
            parts.push(self.local_block(from));
            self.locals.close(mark, self.end());
        }
    }

    fn guarded(&mut self, parts: &mut Nodes, sign: TokenType) {
        while self.eat(TokenType::Bar).is_some() {
            let start = self.at - 1;
            let mark = self.locals.open.len();
            let mut own = Nodes::new();
            self.qualifiers(&mut own);
            self.expect(sign);
            own.push(self.expression());
            self.locals.close(mark, self.end());
            parts.push(self.form(Form::Guarded, start, &own));
        }
    }

    pub(super) fn qualifiers(&mut self, parts: &mut Nodes) {
        parts.push(self.statement());
        while self.eat(TokenType::Comma).is_some() {
            parts.push(self.statement());
        }
    }

    /// The names that it binds stay open.
    fn statement(&mut self) -> NodeId {
        let start = self.at;
        let mark = self.locals.open.len();
        if let Some(keyword) = self.eat(TokenType::Let) {
            let block = self.local_block(keyword.start);
            let Some(word) = self.eat(TokenType::In) else { return self.form(Form::Let, start, &[block]) };
            let body = self.expression();
            self.locals.close(mark, self.end());
            let forms = self.keyword_forms();
            return self.tree.apply(&forms.local, &[keyword, word], &[block, body]);
        }
        if !self.binds_ahead() {
            return self.expression();
        }
        let pattern = self.pattern();
        self.expect(TokenType::BackArrow);
        let value = self.expression();
        self.locals.hold_again_from(mark, self.tree.span(pattern).end, self.end());
        self.form(Form::Bind, start, &[pattern, value])
    }

    fn binds_ahead(&self) -> bool {
        use TokenType::*;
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
