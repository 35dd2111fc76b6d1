//! The atoms of a run that have something inside.

use super::entity::Sort;
use super::expressions::content;
use super::layout::Tokens;
use super::lexer::Kind;
use super::patterns::Place;
use super::syntax::SYNTAX;
use super::walker::{Form, Walker};
use crate::engine::{Flag, NodeId, Role};
use crate::syntax::pieces::Lexemes;

/// The first atom of a run, and the rest.
pub fn split_atom(tokens: &Tokens) -> (&Tokens, &Tokens) {
    let mut length = 0;
    while let Some(token) = tokens.get(length) {
        length += token.width as usize;
        let next = tokens.get(length);
        let goes_on = match token.kind {
            Kind::Dot | Kind::At | Kind::Where => true,
            Kind::Name | Kind::Literal => next.is_some_and(|next| next.kind == Kind::At),
            _ => false,
        };
        if token.kind == Kind::Record {
            length += tokens[length..].find_piece(|token| matches!(token.kind, Kind::Brace | Kind::Block)).unwrap_or(0);
        } else if !goes_on {
            break;
        }
    }
    tokens.split_at(length)
}

impl Walker<'_, '_> {
    pub fn atom(&mut self, atom: &Tokens, place: Place) -> NodeId {
        self.nested(atom, false, |this| match atom[0].kind {
            Kind::Paren if place.is_pattern() && atom.inside().cut(Kind::Equals).is_some() => this.face(atom),
            Kind::Paren if atom.len() > 2 && !atom[atom.len() - 1].span.is_empty() => this.pair(atom, place),
            Kind::Paren if atom.len() > 2 => this.bracket(atom, place),
            Kind::Brace | Kind::Instance if !content(atom).is_empty() => this.bracket(atom, place.argument()),
            Kind::Idiom => this.idiom(atom),
            Kind::Record => this.record(atom, place.argument()),
            Kind::Dot if atom.len() > 1 => this.prefixed(atom, &atom[1..], Place::Expression),
            Kind::Name | Kind::Literal if atom.len() > 2 && place.is_pattern() => {
                this.bind(this.word(atom), Sort::Value);
                this.prefixed(atom, &atom[2..], place.argument())
            }
            Kind::Name if place.is_pattern() => this.run(atom, place),
            Kind::Name | Kind::Literal | Kind::Ellipsis | Kind::At | Kind::Paren | Kind::Brace | Kind::Instance => {
                this.verbatim(atom)
            }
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
        // Without its pair, `(.f)` would be a projection and `({x})` a hidden argument.
        if matches!(atom.inside().first_kind(), Some(Kind::Dot | Kind::Brace | Kind::Instance | Kind::At))
            && self.tree.operator(content).is_none()
        {
            self.tree.set(pair, Flag::Pinned);
        }
        // Beside other patterns, a word of a constructor or field cannot be a variable.
        if let ([name], true) = (atom.inside(), place.is_pattern()) {
            let name = &self.text[name.span];
            if self.env.with_word(name).any(|entity| entity.sort.overloads())
                && !self.env.is_of_sort(name, Sort::Constructor)
            {
                self.tree.set(pair, Flag::Pinned);
            }
        }
        if self.tree.operator(content).is_some_and(|operator| &*operator.name == "_,_") {
            self.tree.set(pair, Flag::Conventional);
        }
        pair
    }

    /// The pattern `(i = i0)` of cubical Agda. Both sides are expressions.
    fn face(&mut self, atom: &Tokens) -> NodeId {
        let (left, right) = atom.inside().cut(Kind::Equals).unwrap_or_default();
        let left = self.expression(left);
        let sides = [self.tree.fence(&SYNTAX.whole_run, left), self.expression(right)];
        self.form(Form::Bracket, atom, &sides)
    }

    /// `{e}` or `{x = e}`.
    fn bracket(&mut self, atom: &Tokens, place: Place) -> NodeId {
        let (name, value) = match content(atom) {
            [name, equals, value @ ..] if equals.kind == Kind::Equals => (Some(self.tree.leaf(name.span)), value),
            value => (None, value),
        };
        let node = self.part(value, place);
        // With --hidden-argument-puns, the patterns `{x}` and `{(x)}` differ.
        if place.is_pattern() && name.is_none() && self.tree.operator(self.tree.core(node)).is_none() {
            self.tree.flag_pair(node, Flag::Pinned);
        }
        self.form(Form::Bracket, atom, &Vec::from_iter(name.into_iter().chain([node])))
    }

    /// `.e` or `x@p`, which take one atom.
    fn prefixed(&mut self, atom: &Tokens, operand: &Tokens, place: Place) -> NodeId {
        let node = self.atom(operand, place);
        let core = self.tree.core(node);
        let name = &self.text[self.tree.span(core)];
        // `.(f)` is a dot pattern where `.f` may be a projection.
        let may_project = || self.env.named(name).any(|entity| entity.sort == Sort::Field) || name.contains('.');
        if self.tree.is_pair(node) && (self.tree.operator(core).is_some() || may_project()) {
            self.tree.flag_pair(node, Flag::Pinned);
        }
        self.form(Form::Prefixed, atom, &[node])
    }

    /// Idiom brackets lift the outermost application as it is written: `⦇ (h a) u ⦈` lifts `h a`.
    fn idiom(&mut self, atom: &Tokens) -> NodeId {
        let alternative = |tokens: &Tokens| {
            let node = self.expression(tokens);
            let is_application =
                |id: &NodeId| self.tree.operator(*id).is_some_and(|operator| operator.role == Role::Application);
            let spine = std::iter::successors(Some(node), |id| is_application(id).then(|| self.tree.children(*id)[0]));
            if let Some(head) = spine.last().filter(|&head| self.tree.operator(self.tree.core(head)).is_some()) {
                self.tree.flag_pair(head, Flag::Pinned);
            }
            self.tree.fence(&SYNTAX.whole_run, node)
        };
        let alternatives: Vec<_> = atom.inside().separated(Kind::Bar).map(alternative).collect();
        self.form(Form::Bracket, atom, &alternatives)
    }

    /// `record { … }`, `record r { … }` or `record where …`.
    fn record(&mut self, atom: &Tokens, place: Place) -> NodeId {
        let (updated, fields) = atom[1..].until(&[Kind::Brace, Kind::Where]);
        if fields.first_kind() != Some(Kind::Brace) {
            return self.nested(atom, true, |this| match fields.get(1..) {
                Some(block) if updated.is_empty() => this.local_block(block.inside(), true),
                _ => this.not_understood(atom, "this record expression"),
            });
        }
        let mut parts = Vec::new();
        if !updated.is_empty() {
            let node = self.atom(updated, Place::Expression);
            if self.tree.operator(self.tree.core(node)).is_some() {
                self.tree.flag_pair(node, Flag::Pinned);
            }
            parts.push(node);
        }
        for field in fields.inside().separated(Kind::Semicolon) {
            match field {
                [name, equals, value @ ..] if equals.kind == Kind::Equals => {
                    parts.extend([self.tree.leaf(name.span), self.part(value, place)])
                }
                _ => parts.push(self.application(field.until(&[Kind::Directive]).0)),
            }
        }
        self.form(Form::Bracket, atom, &parts)
    }
}
