//! `with`, `rewrite` and `using`, and the variables that they hand down to the clauses below.

use std::sync::Arc;

use super::syntax::SYNTAX;
use super::{Block, Walker};
use crate::engine::NodeId;
use crate::languages::agda::lexer::AgdaKind;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::names::entity::Entity;
use crate::syntax::pieces::Pieces;

/// The keywords that end the patterns of a clause.
pub const EQUATIONS: [AgdaKind; 3] = [AgdaKind::With, AgdaKind::Rewrite, AgdaKind::Directive];

/// A clause with a `with`. Its level is the number of its own patterns after a `|`.
struct Parent {
    level: usize,
    /// What `p ← e` and `in eq` bound. Every clause under it sees these.
    variables: Vec<Arc<Entity>>,
}

/// What the clauses of a block leave to later ones.
#[derive(Default)]
pub struct Withs {
    /// The variables and the level of the left-hand side that a `...` stands for.
    repeated: Vec<Arc<Entity>>,
    repeated_level: usize,
    /// The outermost comes first.
    parents: Vec<Parent>,
    /// Whether the clause at hand is the last of `parents`.
    is_parent: bool,
}

impl Withs {
    /// The variables that the patterns bind by way of a `...`.
    pub fn repeated(&self, patterns: &Tokens) -> &[Arc<Entity>] {
        if has_ellipsis(patterns) { &self.repeated } else { &[] }
    }

    /// A `...` repeats the last clause that has a `with`, and not the clause just above it.
    pub fn note(&mut self, text: &str, left: &Tokens, level: usize, variables: &[Arc<Entity>]) {
        self.is_parent = equations(text, left).any(|equation| equation.is_abstracted());
        if self.is_parent || level == 0 && !has_ellipsis(left) {
            self.repeated = variables.to_vec();
            self.repeated_level = level;
        }
        if self.is_parent {
            self.parents.push(Parent { level, variables: Vec::new() });
        }
    }

    pub fn hand_down(&mut self, variables: Vec<Arc<Entity>>) {
        if self.is_parent
            && let Some(parent) = self.parents.last_mut()
        {
            parent.variables = variables;
        }
    }
}

fn has_ellipsis(patterns: &Tokens) -> bool {
    patterns.until(&[AgdaKind::Bar, AgdaKind::With]).0.iter().any(|token| token.kind == AgdaKind::Ellipsis)
}

/// `e`, `name : e` or `pattern ← e`, perhaps with `in eq` after it.
struct Equation<'t> {
    keyword: AgdaKind,
    name: Option<&'t Tokens>,
    pattern: Option<&'t Tokens>,
    value: &'t Tokens,
    proof: Option<&'t Tokens>,
}

impl Equation<'_> {
    /// Whether the clauses below have a pattern for it.
    fn is_abstracted(&self) -> bool {
        self.keyword == AgdaKind::With && self.pattern.is_none()
    }
}

fn equations<'t>(text: &str, left: &'t Tokens) -> impl Iterator<Item = Equation<'t>> {
    let mut rest = left.until(&EQUATIONS).1;
    let mut keyword = AgdaKind::With;
    std::iter::from_fn(move || {
        let (before, after) = rest.split_first()?;
        if before.kind != AgdaKind::Bar {
            keyword = before.kind;
        }
        let tokens;
        (tokens, rest) = after.until(&[AgdaKind::Bar, AgdaKind::With, AgdaKind::Rewrite, AgdaKind::Directive]);
        let (tokens, proof) =
            if tokens.cut(AgdaKind::Let).is_some() { (tokens, &[][..]) } else { tokens.until(&[AgdaKind::In]) };
        let (name, tokens) = tokens.cut(AgdaKind::Colon).map_or((None, tokens), |(name, rest)| (Some(name), rest));
        let (pattern, value) = split_binding(text, tokens);
        Some(Equation { keyword, name, pattern, value, proof: proof.get(1..) })
    })
}

/// Splits `pattern ← expression`.
pub fn split_binding<'t>(text: &str, tokens: &'t Tokens) -> (Option<&'t Tokens>, &'t Tokens) {
    let run = tokens.until(&[AgdaKind::Lambda, AgdaKind::Let, AgdaKind::Forall, AgdaKind::Arrow]).0;
    match run.find_piece(|token| matches!(&text[token.span], "←" | "<-")) {
        Some(at) => (Some(&tokens[..at]), &tokens[at + 1..]),
        None => (None, tokens),
    }
}

impl Walker<'_, '_> {
    /// Brings into scope what the `with` clauses above a clause hand down to it, and returns its level.
    pub fn enter_withs(&mut self, patterns: &Tokens, block: &mut Block) -> usize {
        let own = patterns.pieces().filter(|piece| piece[0].kind == AgdaKind::Bar).count();
        let level = own + if has_ellipsis(patterns) { block.withs.repeated_level } else { 0 };
        block.withs.parents.retain(|parent| parent.level < level);
        for variable in block.withs.parents.iter().flat_map(|parent| &parent.variables) {
            self.env.declare(variable);
        }
        level
    }

    /// `rewrite e`, `with p ← e` and `using p ← e`. The clause's `where` sees what these bind.
    pub fn rewrites_and_bindings(&mut self, left: &Tokens) -> Vec<NodeId> {
        equations(self.text, left).filter(|each| !each.is_abstracted()).flat_map(|each| self.equation(&each)).collect()
    }

    /// Each plain `with e`. These see the clause's `where`.
    pub fn with_expressions(&mut self, left: &Tokens) -> Vec<NodeId> {
        equations(self.text, left).filter(Equation::is_abstracted).flat_map(|each| self.equation(&each)).collect()
    }

    fn equation(&mut self, equation: &Equation) -> Vec<NodeId> {
        let value = self.expression(equation.value);
        let mut parts = vec![self.tree.fence(&SYNTAX.whole_run, value)];
        for pattern in [equation.name, equation.pattern, equation.proof].into_iter().flatten() {
            parts.push(self.pattern(pattern));
        }
        parts
    }
}
