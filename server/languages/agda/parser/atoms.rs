//! The atoms of a run that have something inside.

use super::expressions::content;
use super::patterns::Place;
use super::syntax::SYNTAX;
use super::{Form, Walker};
use crate::engine::NodeId;
use crate::languages::agda::lexer::AgdaKind;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::names::entity::Sort;
use crate::syntax::pieces::Pieces;

/// The first atom of a run, and the rest.
pub fn split_atom(tokens: &Tokens) -> (&Tokens, &Tokens) {
    let mut length = 0;
    while let Some(token) = tokens.get(length) {
        length += token.width as usize;
        let next = tokens.get(length);
        let goes_on = match token.kind {
            AgdaKind::Dot | AgdaKind::At | AgdaKind::Where => true,
            AgdaKind::Name | AgdaKind::Literal => next.is_some_and(|next| next.kind == AgdaKind::At),
            _ => false,
        };
        if token.kind == AgdaKind::Record {
            length += tokens[length..]
                .find_piece(|token| matches!(token.kind, AgdaKind::Brace | AgdaKind::Block))
                .unwrap_or(0);
        } else if !goes_on {
            break;
        }
    }
    tokens.split_at(length)
}

impl Walker<'_, '_> {
    pub fn atom(&mut self, atom: &Tokens, place: Place) -> NodeId {
        self.nested(atom, false, |this| match atom[0].kind {
            AgdaKind::Paren if place.is_pattern() && atom.inside().cut(AgdaKind::Equals).is_some() => this.face(atom),
            AgdaKind::Paren if atom.len() > 2 && !atom[atom.len() - 1].span.is_empty() => this.pair(atom, place),
            AgdaKind::Paren if atom.len() > 2 => this.bracket(atom, place),
            AgdaKind::Brace | AgdaKind::Instance if !content(atom).is_empty() => this.bracket(atom, place.argument()),
            AgdaKind::Idiom => this.idiom(atom),
            AgdaKind::Record => this.record(atom, place.argument()),
            AgdaKind::Dot if atom.len() > 1 => this.prefixed(atom, &atom[1..], Place::Expression),
            AgdaKind::Name | AgdaKind::Literal if atom.len() > 2 && place.is_pattern() => {
                this.bind(this.word(atom), Sort::Value);
                this.prefixed(atom, &atom[2..], place.argument())
            }
            AgdaKind::Name if place.is_pattern() => this.run(atom, place),
            AgdaKind::Name
            | AgdaKind::Literal
            | AgdaKind::Ellipsis
            | AgdaKind::At
            | AgdaKind::Paren
            | AgdaKind::Brace
            | AgdaKind::Instance => this.verbatim(atom),
            _ => this.not_understood(atom, "this keyword or sign in an expression"),
        })
    }

    fn part(&mut self, tokens: &Tokens, place: Place) -> NodeId {
        match place {
            _ if tokens.is_empty() => self.not_understood(tokens, "a name with nothing after its `=`"),
            Place::Expression => self.expression(tokens),
            Place::Pattern(_) => self.run(tokens, place),
        }
    }

    fn pair(&mut self, atom: &Tokens, place: Place) -> NodeId {
        let content = self.part(atom.inside(), place);
        let pair = self.tree.pair(atom.extent(), content);
        self.keep_around_atom(pair, atom, place);
        pair
    }

    /// The pattern `(i = i0)` of cubical Agda. Both sides are expressions.
    fn face(&mut self, atom: &Tokens) -> NodeId {
        let (left, right) = atom.inside().cut(AgdaKind::Equals).unwrap_or_default();
        let left = self.expression(left);
        let sides = [self.tree.fence(&SYNTAX.whole_run, left), self.expression(right)];
        self.form(Form::Bracket, atom, &sides)
    }

    /// `{e}` or `{x = e}`.
    fn bracket(&mut self, atom: &Tokens, place: Place) -> NodeId {
        let (name, value) = match content(atom) {
            [name, equals, value @ ..] if equals.kind == AgdaKind::Equals => (Some(self.tree.leaf(name.span)), value),
            value => (None, value),
        };
        let node = self.part(value, place);
        if place.is_pattern() && name.is_none() {
            self.keep_in_hidden_pattern(node);
        }
        self.form(Form::Bracket, atom, &Vec::from_iter(name.into_iter().chain([node])))
    }

    /// `.e` or `x@p`, which take one atom.
    fn prefixed(&mut self, atom: &Tokens, operand: &Tokens, place: Place) -> NodeId {
        let node = self.atom(operand, place);
        self.keep_after_dot_or_at(node);
        self.form(Form::Prefixed, atom, &[node])
    }

    fn idiom(&mut self, atom: &Tokens) -> NodeId {
        let alternative = |tokens: &Tokens| {
            let node = self.expression(tokens);
            self.keep_lifted_head(node);
            self.tree.fence(&SYNTAX.whole_run, node)
        };
        let alternatives: Vec<_> = atom.inside().separated(AgdaKind::Bar).map(alternative).collect();
        self.form(Form::Bracket, atom, &alternatives)
    }

    /// `record { … }`, `record r { … }` or `record where …`.
    fn record(&mut self, atom: &Tokens, place: Place) -> NodeId {
        let (updated, fields) = atom[1..].until(&[AgdaKind::Brace, AgdaKind::Where]);
        if fields.first_kind() != Some(AgdaKind::Brace) {
            return self.nested(atom, true, |this| match fields.get(1..) {
                Some(block) if updated.is_empty() => this.local_block(block.inside(), true),
                _ => this.not_understood(atom, "this record expression"),
            });
        }
        let mut parts = Vec::new();
        if !updated.is_empty() {
            let node = self.atom(updated, Place::Expression);
            self.keep_around_updated_record(node);
            parts.push(node);
        }
        for field in fields.inside().separated(AgdaKind::Semicolon) {
            match field {
                [name, equals, value @ ..] if equals.kind == AgdaKind::Equals => {
                    parts.extend([self.tree.leaf(name.span), self.part(value, place)])
                }
                _ => parts.push(self.application(field.until(&[AgdaKind::Directive]).0)),
            }
        }
        self.form(Form::Bracket, atom, &parts)
    }
}
