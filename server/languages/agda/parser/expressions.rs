//! The fixed grammar of expressions, which cuts the text into runs.

use super::clauses::split_where;
use super::patterns::Place;
use super::syntax::SYNTAX;
use super::withs::split_binding;
use super::{Form, Walker, after_attributes};
use crate::doubt::Doubt;
use crate::engine::NodeId;
use crate::languages::agda::lexer::AgdaKind;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::names::entity::Sort;
use crate::syntax::pieces::Pieces;

/// The keywords of the forms that may end a run.
pub const TRAILING: [AgdaKind; 4] = [AgdaKind::Lambda, AgdaKind::Forall, AgdaKind::Let, AgdaKind::Do];

/// What is in a bracket. `{{ }}` is lexed as one pair of braces in another.
pub fn content(piece: &Tokens) -> &Tokens {
    let inside = piece.inside();
    let is_double =
        piece[0].kind == AgdaKind::Brace && inside.begins_with(AgdaKind::Brace) && inside.split_piece().1.is_empty();
    if is_double { inside.inside() } else { inside }
}

/// Whether a piece is `(x : A)`, `{x : A}`, `(let …)` or the like.
fn is_typed_binding(piece: &Tokens) -> bool {
    matches!(piece[0].kind, AgdaKind::Paren | AgdaKind::Brace | AgdaKind::Instance)
        && match content(piece).first_kind() {
            Some(AgdaKind::Open) => true,
            Some(AgdaKind::Let) => content(piece).cut(AgdaKind::In).is_none(),
            _ => content(piece).until(&[AgdaKind::Colon, AgdaKind::Arrow]).1.begins_with(AgdaKind::Colon),
        }
}

impl Walker<'_, '_> {
    pub fn expression(&mut self, tokens: &Tokens) -> NodeId {
        if self.outlining.is_some() {
            return self.verbatim(tokens);
        }
        if tokens.is_empty() {
            self.tree.freeze(tokens.extent(), Doubt::not_understood("a declaration that lacks an expression"));
            return self.tree.missing(0);
        }
        self.nested(tokens, true, |this| {
            let (domain, rest) =
                tokens.until(&[AgdaKind::Arrow, AgdaKind::Lambda, AgdaKind::Forall, AgdaKind::Let, AgdaKind::Do]);
            if rest.first_kind() != Some(AgdaKind::Arrow) {
                return this.run(tokens, Place::Expression);
            }
            if domain.is_empty() || rest.len() == 1 {
                return this.not_understood(tokens, "an arrow that lacks one side");
            }
            let (operator, domain) = match domain.pieces().any(is_typed_binding) {
                true => (&SYNTAX.telescope, this.binders(domain)),
                false => (&SYNTAX.arrow, this.run(domain, Place::Expression)),
            };
            let result = this.expression(&rest[1..]);
            this.keep_around_result(result);
            this.tree.apply(operator, &[rest[0].span], &[domain, result])
        })
    }

    /// A module's name and its arguments.
    pub fn application(&mut self, tokens: &Tokens) -> NodeId {
        match tokens.len() {
            // A function takes a bare `λ` as its last argument, but a module does not.
            _ if !tokens.until(&[AgdaKind::Lambda, AgdaKind::Forall, AgdaKind::Let, AgdaKind::Do]).1.is_empty() => {
                self.not_understood(tokens, "a module with a bare `λ`, `∀`, `let` or `do` as its argument")
            }
            2.. if self.outlining.is_none() => self.run_after(tokens[0].span, &tokens[1..], Place::Expression),
            _ => self.verbatim(tokens),
        }
    }

    /// A form that starts with one of `TRAILING`, and takes all the tokens.
    pub fn trailing(&mut self, tokens: &Tokens) -> NodeId {
        self.nested(tokens, true, |this| {
            let keyword = tokens[0];
            let rest = after_attributes(&tokens[1..]);
            let (binders, body) =
                rest.until(&[if keyword.kind == AgdaKind::Let { AgdaKind::In } else { AgdaKind::Arrow }]);
            let is_whole = |piece: &Tokens| piece.split_piece().1.is_empty();
            let last = match (keyword.kind, rest.first_kind()) {
                (AgdaKind::Do, _) if is_whole(rest) => this.statements(rest.inside()),
                (AgdaKind::Lambda, Some(AgdaKind::Where)) if is_whole(&rest[1..]) => this.cases(rest[1..].inside()),
                (AgdaKind::Lambda, Some(AgdaKind::Brace)) if is_whole(rest) => this.cases(rest.inside()),
                (AgdaKind::Lambda, Some(_))
                    if body.is_empty() && rest.iter().rev().nth(1).is_some_and(|token| token.width == 2) =>
                {
                    this.binders(rest)
                }
                (AgdaKind::Let | AgdaKind::Lambda | AgdaKind::Forall, _) if body.len() > 1 && !binders.is_empty() => {
                    let (operator, binders) = match keyword.kind {
                        AgdaKind::Let => (&SYNTAX.let_in, this.local_block(binders.inside(), true)),
                        AgdaKind::Lambda => (&SYNTAX.lambda, this.binders(binders)),
                        _ => (&SYNTAX.forall, this.binders(binders)),
                    };
                    let result = this.expression(&body[1..]);
                    return this.tree.apply(operator, &[keyword.span, body[0].span], &[binders, result]);
                }
                _ => return this.not_understood(tokens, "this `λ`, `∀`, `let` or `do`"),
            };
            let whole = this.form(Form::Block, &tokens[1..], &[last]);
            this.tree.apply(&SYNTAX.last, &[keyword.span], &[whole])
        })
    }

    /// The clauses of a pattern lambda.
    fn cases(&mut self, tokens: &Tokens) -> NodeId {
        self.each_case(tokens, |this, patterns| this.arguments(patterns))
    }

    fn each_case(&mut self, tokens: &Tokens, left: impl Fn(&mut Self, &Tokens) -> NodeId) -> NodeId {
        let case = |clause: &Tokens| {
            self.nested(clause, true, |this| {
                let after_pragma = if clause.begins_with(AgdaKind::Pragma) { &clause[1..] } else { clause };
                let (patterns, body) = after_pragma.until(&[AgdaKind::Arrow]);
                let mut parts = Vec::new();
                if !patterns.is_empty() {
                    parts.push(left(this, patterns));
                }
                parts.extend(body.get(1..).map(|body| this.expression(body)));
                this.form(Form::Clause, clause, &parts)
            })
        };
        let clauses: Vec<_> = tokens.separated(AgdaKind::Semicolon).map(case).collect();
        self.form(Form::Block, tokens, &clauses)
    }

    fn statements(&mut self, tokens: &Tokens) -> NodeId {
        let statement = |tokens: &Tokens| {
            if tokens[0].kind == AgdaKind::Let && tokens.cut(AgdaKind::In).is_none() {
                return self.local_block(tokens[1..].inside(), true);
            }
            let (main, alternatives) = split_where(tokens);
            let (pattern, value) = split_binding(self.text, main);
            let value = self.expression(value);
            self.keep_around_bound_value(value);
            let alternatives = alternatives.get(1..).map(|block| self.each_case(block.inside(), Self::pattern));
            let parts: Vec<_> =
                pattern.map(|pattern| self.pattern(pattern)).into_iter().chain([value]).chain(alternatives).collect();
            self.form(Form::Statement, tokens, &parts)
        };
        let statements: Vec<_> = tokens.separated(AgdaKind::Semicolon).map(statement).collect();
        self.form(Form::Block, tokens, &statements)
    }

    /// A telescope, or the variables of a lambda. They stay in scope.
    pub fn binders(&mut self, tokens: &Tokens) -> NodeId {
        // Of all that a telescope binds, only a module can reach the exports.
        if self.is_for_exports() && !tokens.iter().any(|token| matches!(token.kind, AgdaKind::Let | AgdaKind::Open)) {
            return self.verbatim(tokens);
        }
        let mut parts = Vec::new();
        self.nested(tokens, false, |this| {
            let mut rest = tokens;
            let mut is_after_name = false;
            while !rest.is_empty() {
                let (piece, after) = rest.split_piece();
                // `x @ (a , b)` has a pattern after the `@`, and `@0 x` an attribute.
                let is_attribute = piece[0].kind == AgdaKind::At && !is_after_name;
                is_after_name = matches!(piece[0].kind, AgdaKind::Name | AgdaKind::Literal);
                rest = if is_attribute { after.split_piece().1 } else { after };
                parts.extend(this.binder(piece));
            }
            this.form(Form::Binders, tokens, &parts)
        })
    }

    fn binder(&mut self, piece: &Tokens) -> Option<NodeId> {
        let inner = content(piece);
        let parts = match (piece[0].kind, inner.first_kind()) {
            (AgdaKind::Name, _) => {
                self.bind(self.word(piece), Sort::Value);
                return Some(self.verbatim(piece));
            }
            (_, None) => return None,
            (_, Some(AgdaKind::Let)) => vec![self.local_block(inner[1..].inside(), true)],
            (_, Some(AgdaKind::Open)) => vec![self.local_block(inner, true)],
            (kind, _) => match inner.cut(AgdaKind::Colon) {
                Some((names, written_type)) => {
                    let written_type = self.expression(written_type);
                    vec![self.binders(names.cut(AgdaKind::Equals).map_or(names, |(_, name)| name)), written_type]
                }
                None if kind == AgdaKind::Paren && inner[0].kind != AgdaKind::At => vec![self.pattern(inner)],
                None => vec![self.binders(inner.cut(AgdaKind::Equals).map_or(inner, |(_, name)| name))],
            },
        };
        Some(self.form(Form::Bracket, piece, &parts))
    }
}
