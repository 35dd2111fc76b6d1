//! Clauses: a left-hand side, its `with` and `rewrite`, a body and a `where`.

use std::sync::Arc;

use super::entity::{Entity, Sort, words};
use super::layout::Tokens;
use super::lexer::Kind;
use super::runs::Place;
use super::syntax::SYNTAX;
use super::walker::{Block, Form, Walker};
use crate::codes::Code;
use crate::engine::{Fault, Flag, NodeId, Role, Side};
use crate::languages::lexemes::Lexemes;
use crate::text::Span;

impl Walker<'_, '_> {
    pub fn clause(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        let (main, local) = tokens.until(&[Kind::Module]);
        let (main, local) = if local.is_empty() { split_where(main) } else { (main, local) };
        let (left, body) = main.until(&[Kind::Equals]);
        let defined = self.outlining.is_none().then(|| self.defined_by(left)).flatten();
        // `x = …` needs no signature. Nor does `f x = …` in a `let`.
        let is_new = left.first_kind() == Some(Kind::Name)
            && (left.len() == 1 || block.is_let && !self.has_constructor_word(left));
        let is_new = is_new && self.env.signatures().take(64).all(|entity| *entity.name != *self.word(left));
        let (mut named_module, mut bound) = (None, Vec::new());
        let node = self.nested(tokens, true, |this| {
            let mark = this.env.mark();
            if left.first_kind() == Some(Kind::Ellipsis) {
                block.last_bound.iter().for_each(|entity| this.env.declare(entity));
            }
            let head =
                defined.clone().or_else(|| is_new.then(|| Entity::new(this.word(left), Sort::Value, None, None)));
            let (patterns, equations) = left.until(&[Kind::With, Kind::Rewrite, Kind::Directive]);
            let mut parts = if this.outlining.is_none() { this.left_side(patterns, head.as_ref()) } else { Vec::new() };
            // With no signature above, `x = …` declares a name and `(x) = …` does not.
            let is_one_name = || left.iter().filter(|token| token.kind == Kind::Name).count() == 1;
            if let Some(&whole) = parts.first().filter(|_| defined.is_none() && is_one_name()) {
                this.tree.flag_pair(whole, Flag::Pinned);
            }
            // The `where` sees what `with p ← e` binds, and `e` sees the `where`.
            if !local.is_empty() && this.depth < 32 {
                let start = this.tree.mark();
                this.equations(equations, &mut Vec::new());
                this.tree.rewind(start);
            }
            if !local.is_empty() {
                bound = this.env.declared_since(mark);
            }
            let declarations = local.until(&[Kind::Block]).1.inside();
            let local = match local.first_kind() {
                Some(Kind::Module) => {
                    let (node, module) = this.own_block(declarations, false);
                    named_module = Some((this.word(&local[1..]), Arc::new(module)));
                    Some(node)
                }
                Some(_) if this.outlining.is_none() => Some(this.local_block(declarations, false)),
                _ => None,
            };
            this.equations(equations, &mut parts);
            if local.is_none() {
                bound = this.env.declared_since(mark);
            }
            parts.extend(body.get(1..).map(|body| this.expression(body)));
            parts.extend(local);
            this.form(Form::Clause, tokens, &parts)
        });
        if is_new {
            self.declare(block, self.word(left), Sort::Value);
        } else if block.is_let && defined.is_none() {
            bound.iter().for_each(|entity| self.env.declare(entity));
        }
        match named_module {
            Some(("_", module)) => {
                block.exports.add_all(&module);
                self.env.open(module);
            }
            Some((name, module)) => self.publish_module(block, name, module),
            None => {}
        }
        block.last_bound = bound;
        node
    }

    fn has_constructor_word(&self, tokens: &Tokens) -> bool {
        let is_word =
            |piece: &Tokens| self.env.with_word(self.word(piece)).any(|entity| entity.sort == Sort::Constructor);
        tokens.pieces().any(is_word) || tokens.cut(Kind::At).is_some()
    }

    /// The newest function with a signature that this could be a clause of.
    fn defined_by(&self, left: &Tokens) -> Option<Arc<Entity>> {
        let left = left.until(&[Kind::Bar, Kind::With, Kind::Rewrite]).0;
        let has = |word: &str| left.iter().any(|token| &self.text[token.span] == word);
        let fits = |entity: &&Arc<Entity>| {
            has(&entity.name) || entity.patterns().any(|pattern| words(pattern).all(|word| has(word)))
        };
        self.env.signatures().take(64).find(fits).cloned()
    }

    fn left_side(&mut self, tokens: &Tokens, defined: Option<&Arc<Entity>>) -> Vec<NodeId> {
        let (head, with_patterns) = tokens.until(&[Kind::Bar]);
        let mut parts = vec![self.bind_pattern(head, Place::Pattern { defined, is_head: defined.is_some() })];
        if let Some(defined) = defined {
            self.check_head(parts[0], defined);
        }
        parts.extend(with_patterns.separated(Kind::Bar).map(|pattern| self.pattern(pattern)));
        parts
    }

    fn equations(&mut self, mut tokens: &Tokens, parts: &mut Vec<NodeId>) {
        while let Some(after) = tokens.get(1..) {
            let part;
            (part, tokens) = after.until(&[Kind::Bar, Kind::With, Kind::Rewrite, Kind::Directive]);
            self.with_expression(part, parts);
        }
    }

    /// `e`, `e in eq`, `name : e` or `pattern ← e`.
    fn with_expression(&mut self, tokens: &Tokens, parts: &mut Vec<NodeId>) {
        let (tokens, proof) =
            if tokens.cut(Kind::Let).is_some() { (tokens, &[][..]) } else { tokens.until(&[Kind::In]) };
        let (pattern, value) =
            tokens.cut(Kind::Colon).map_or_else(|| self.split_binding(tokens), |(name, value)| (Some(name), value));
        let value = self.expression(value);
        let value = self.tree.fence(&SYNTAX.whole_run, value);
        parts.extend(pattern.map(|pattern| self.pattern(pattern)));
        parts.push(value);
        parts.extend(proof.get(1..).map(|proof| self.pattern(proof)));
    }

    /// Splits `pattern ← expression`.
    pub fn split_binding<'t>(&self, tokens: &'t Tokens) -> (Option<&'t Tokens>, &'t Tokens) {
        let run = tokens.until(&[Kind::Lambda, Kind::Let, Kind::Forall, Kind::Arrow]).0;
        match run.find_piece(|token| matches!(&self.text[token.span], "←" | "<-")) {
            Some(at) => (Some(&tokens[..at]), &tokens[at + 1..]),
            None => (None, tokens),
        }
    }

    /// The operator that a clause defines must be its outermost one, whatever the levels say.
    fn check_head(&mut self, root: NodeId, defined: &Entity) {
        let (tree, env) = (&mut self.tree, &self.env);
        // In the copattern `∣ P ∧ Q ∣ = …` a field is outermost.
        let is_field = |name: &str| env.named(name).any(|entity| entity.sort == Sort::Field);
        let is_defined = |id: &NodeId| tree.operator(*id).is_some_and(|operator| *operator.name == *defined.name);
        let Some(head) = tree.descend(Some(root), |id| tree.operator(id).is_some()).find(is_defined) else { return };
        let outer = tree
            .use_at(root)
            .filter(|outer| head != root && outer.operator.role == Role::Declared && !is_field(&outer.operator.name));
        let (Some(outer), Some(inner), [first, .., last] | [first @ last]) =
            (outer, tree.use_at(head), tree.words(head))
        else {
            for operand in [Side::Left, Side::Right].map(|side| tree.outer_operand(head, side)).into_iter().flatten() {
                if tree.operator(tree.core(operand)).is_some() {
                    tree.flag_pair(operand, Flag::Conventional);
                }
            }
            return;
        };
        if tree.is_in_doubt(root) || !tree.faults.is_empty() {
            return;
        }
        let whole = tree.span(root);
        let trimmed = |start: u32, end: u32| {
            let text = &self.text[Span { start, end }];
            Span::new(end as usize - text.trim_start().len(), start as usize + text.trim_end().len())
        };
        let sides = [
            (whole.start < tree.span(head).start, whole.start, first.start),
            (tree.span(head).end < whole.end, last.end, whole.end),
        ];
        let reading =
            sides.into_iter().filter(|(is_split, ..)| *is_split).map(|(_, start, end)| trimmed(start, end)).collect();
        let message =
            format!("this clause defines `{}`, but `{}` is its outermost operator", defined.name, outer.operator.name);
        let between = Some(if outer.span < inner.span { [outer, inner] } else { [inner, outer] });
        tree.faults.push(Fault {
            code: Code::MissingParens,
            span: whole,
            message,
            between,
            is_clash: false,
            readings: vec![reading],
        });
    }
}

/// Splits off the clause's own `where`. That of `λ where` or `record where` belongs to the body.
pub fn split_where(tokens: &Tokens) -> (&Tokens, &Tokens) {
    let mut previous = Kind::End;
    let own = tokens.find_piece(|token| {
        !matches!(std::mem::replace(&mut previous, token.kind), Kind::Lambda | Kind::Record)
            && token.kind == Kind::Where
    });
    tokens.split_at(own.unwrap_or(tokens.len()))
}
