//! What is looser than every infix identifier: annotations, logic, `handle` and the keyword forms.

use smallvec::SmallVec;

use super::Parser;
use super::readings::Sort;
use super::syntax::{Form, SYNTAX};
use crate::engine::{NodeId, Run, Token};
use crate::languages::sml::lexer::SmlKind;
use crate::syntax::{Cursor, Nodes};
use crate::text::Span;

pub fn starts_keyword_form(kind: SmlKind) -> bool {
    matches!(kind, SmlKind::Raise | SmlKind::If | SmlKind::While | SmlKind::Case | SmlKind::Fn)
}

impl Parser<'_, '_> {
    pub(super) fn expression(&mut self) -> NodeId {
        let guarded = self.logic();
        let Some(word) = self.eat(SmlKind::Handle) else { return guarded };
        self.nested(|this| {
            let (arms, arrow, last) = this.arms();
            this.tree.apply(&SYNTAX.handle, &[word, arrow], &[guarded, arms, last])
        })
    }

    pub(super) fn pattern(&mut self) -> NodeId {
        let name = self.annotated(Sort::Pattern);
        let Some(word) = self.eat(SmlKind::As) else { return name };
        self.keep_before_as(name);
        let whole = self.nested(Self::pattern);
        self.tree.apply(&SYNTAX.layered, &[word], &[name, whole])
    }

    fn annotated(&mut self, sort: Sort) -> NodeId {
        let mut id = self.run(sort);
        while let Some(colon) = self.eat(SmlKind::Colon) {
            let annotation = self.whole_type();
            id = self.tree.apply(&SYNTAX.annotation, &[colon], &[id, annotation]);
        }
        id
    }

    fn logic(&mut self) -> NodeId {
        let mut tokens = SmallVec::<[Token; 4]>::new();
        loop {
            let operand = self.annotated(Sort::Expression);
            let operator = match self.peek() {
                Some(SmlKind::AndAlso) => &SYNTAX.and_also,
                Some(SmlKind::OrElse) => &SYNTAX.or_else,
                _ if tokens.is_empty() => return operand,
                _ => {
                    tokens.push(Token::node(&self.tree, operand));
                    break;
                }
            };
            tokens.extend([Token::node(&self.tree, operand), Token::word(self.bump(), [operator])]);
        }
        let mark = self.tree.mark();
        let root = Run { text: self.text, tokens: &tokens, juxtaposition: None, at: self.end() }.group(&mut self.tree);
        self.keep_in_chain_of_logic(mark);
        root
    }

    pub(super) fn keyword_form(&mut self) -> NodeId {
        self.nested(|this| {
            let kind = this.tokens[this.at].kind;
            let word = this.bump();
            if kind == SmlKind::Fn {
                let (arms, arrow, last) = this.arms();
                return this.tree.apply(&SYNTAX.function, &[word, arrow], &[arms, last]);
            }
            let first = this.expression();
            match kind {
                SmlKind::Raise => this.tree.apply(&SYNTAX.raise, &[word], &[first]),
                SmlKind::While => {
                    let second_word = this.expect(SmlKind::Do);
                    let body = this.expression();
                    this.tree.apply(&SYNTAX.repetition, &[word, second_word], &[first, body])
                }
                SmlKind::If => {
                    let then = this.expect(SmlKind::Then);
                    let yes = this.expression();
                    let otherwise = this.expect(SmlKind::Else);
                    let no = this.expression();
                    this.keep_pair_of_match(yes);
                    this.tree.apply(&SYNTAX.conditional, &[word, then, otherwise], &[first, yes, no])
                }
                _ => {
                    let of = this.expect(SmlKind::Of);
                    let (arms, arrow, last) = this.arms();
                    this.keep_pair_of_match(first);
                    this.tree.apply(&SYNTAX.case, &[word, of, arrow], &[first, arms, last])
                }
            }
        })
    }

    /// All of a match up to its last arrow, that arrow, and the last body, which reaches to the right.
    fn arms(&mut self) -> (NodeId, Span, NodeId) {
        let start = self.at;
        let mut parts = Nodes::new();
        loop {
            parts.push(self.pattern());
            let span = self.span_from(start);
            let arrow = self.expect(SmlKind::FatArrow);
            let body = self.arm_body();
            if self.eat(SmlKind::Bar).is_none() {
                return (self.tree.form(Form::Arms as u8, span, &parts), arrow, body);
            }
            parts.push(self.tree.fence(&SYNTAX.bar, body));
        }
    }

    pub(super) fn arm_body(&mut self) -> NodeId {
        let body = self.expression();
        self.keep_pair_of_match(body);
        body
    }
}
