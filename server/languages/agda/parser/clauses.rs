//! Clauses: a left-hand side, its `with` and `rewrite`, a body and a `where`.

use std::sync::Arc;

use super::operators::{Meaning, Resolver};
use super::patterns::{PATTERN, Place};
use super::withs::EQUATIONS;
use super::{Block, Form, Walker, after_attributes};
use crate::codes::Code;
use crate::engine::{Fault, NodeId, Role};
use crate::languages::agda::lexer::AgdaKind;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::names::entity::{Entity, Sort};
use crate::syntax::pieces::Pieces;
use crate::text::Span;

/// How many signatures back the function of a clause is looked for.
const SIGNATURES: usize = 512;

/// What a clause defines.
enum Subject {
    /// A function whose signature is in the block.
    Signed(Arc<Entity>),
    /// `x = …` needs no signature. Nor does `f x = …` in a `let`.
    New(Arc<Entity>),
    /// The variables of a pattern in a `let`, or the function of the clause that a `...` repeats.
    Other,
}

/// The name, if a left-hand side has nothing else but pairs around it.
pub fn lone_name(mut left: &Tokens) -> Option<&Tokens> {
    while left.begins_with(AgdaKind::Paren) && left.split_piece().1.is_empty() {
        left = left.inside();
    }
    if left.len() == 1 && left[0].kind == AgdaKind::Name { Some(left) } else { None }
}

/// Whether it is plain at once that a clause is neither `x = …` nor has a `module … where`.
fn declares_nothing(clause: &Tokens) -> bool {
    let has_patterns = matches!(clause, [first, second, ..] if first.kind == AgdaKind::Name && !matches!(second.kind, AgdaKind::Equals | AgdaKind::Where));
    has_patterns && clause.find_piece(|token| token.kind == AgdaKind::Module).is_none()
}

impl Walker<'_, '_> {
    pub fn clause(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        if self.outlining.is_some() && !block.is_let && declares_nothing(tokens) {
            return self.verbatim(tokens);
        }
        let (main, local) = after_attributes(tokens).until(&[AgdaKind::Module]);
        let (main, local) = if local.is_empty() { split_where(main) } else { (main, local) };
        let (left, body) = main.until(&[AgdaKind::Equals]);
        let (patterns, equations) = left.until(&EQUATIONS);
        // What a `let` in the file's header binds is part of the file's scope.
        let is_read = self.outlining.is_none() || block.is_let;
        let subject = if is_read || lone_name(left).is_some() { self.subject(left, block) } else { Subject::Other };
        let mut named_module = None;
        let mut variables = Vec::new();
        let node = self.nested(tokens, true, |this| {
            let mut parts = Vec::new();
            if is_read {
                let level = this.enter_withs(patterns, block);
                let mark = this.env.mark();
                block.withs.repeated(patterns).iter().for_each(|variable| this.env.declare(variable));
                parts = this.left_side(patterns, &subject, block);
                variables = this.env.declared_since(mark);
                block.withs.note(this.text, left, level, &variables);
            }
            let mark = this.env.mark();
            if is_read {
                parts.extend(this.rewrites_and_bindings(equations));
            }
            let mut inherited = this.env.declared_since(mark);

            let declarations = local.until(&[AgdaKind::Block]).1.inside();
            match local.first_kind() {
                Some(AgdaKind::Module) => {
                    let (node, module) = this.own_block(declarations, false);
                    named_module = Some((this.word(after_attributes(&local[1..])), Arc::new(module)));
                    parts.push(node);
                }
                Some(_) if is_read => parts.push(this.local_block(declarations, false)),
                _ => {}
            }
            if is_read {
                let mark = this.env.mark();
                parts.extend(this.with_expressions(equations));
                inherited.extend(this.env.declared_since(mark));
                block.withs.hand_down(inherited);
            }
            parts.extend(body.get(1..).map(|body| this.expression(body)));
            parts.sort_by_key(|&part| this.tree.span(part).start);
            this.form(Form::Clause, tokens, &parts)
        });
        self.declare_subject(subject, left, &variables, block);
        match named_module {
            Some(("_", module)) => {
                if !block.is_private {
                    block.exports.add_all(&module);
                }
                self.env.open(module);
            }
            Some((name, module)) => self.publish_module(block, name, module),
            None => {}
        }
        node
    }

    fn subject(&self, left: &Tokens, block: &Block) -> Subject {
        let mut signatures = self.env.signatures(block.signatures).take(SIGNATURES);
        if let Some(name) = lone_name(left).map(|name| self.word(name)) {
            return match signatures.find(|entity| *entity.name == *name) {
                Some(entity) => Subject::Signed(entity.clone()),
                None => Subject::New(block.fixities.entity(name, Sort::Value)),
            };
        }
        let head = left.until(&[AgdaKind::Bar, AgdaKind::With, AgdaKind::Rewrite, AgdaKind::Directive]).0;
        let first = head.iter().find(|token| token.kind != AgdaKind::Paren);
        let Some(first) = first.filter(|token| token.kind != AgdaKind::Ellipsis).map(|token| &self.text[token.span])
        else {
            return Subject::Other;
        };
        let has = |word: &str| head.iter().any(|token| &self.text[token.span] == word);
        let is_written = |entity: &Entity| entity.pattern.is_some() && entity.words().all(|word| has(word));
        // In `g f = …` the function is `g`, unless that is a field.
        let mut mentioned = None;
        for entity in signatures {
            let is_mentioned = has(&entity.name);
            if *entity.name == *first || is_written(entity) || is_mentioned && self.env.is_of_sort(first, Sort::Field) {
                return Subject::Signed(entity.clone());
            }
            if is_mentioned {
                mentioned.get_or_insert(entity);
            }
        }
        match mentioned {
            Some(entity) => Subject::Signed(entity.clone()),
            // A fixity counts only for a name that has a signature or stands alone.
            None if block.is_let && left[0].kind == AgdaKind::Name && !self.is_constructed(left) => {
                Subject::New(Entity::new(first, Sort::Value, None, None))
            }
            None => Subject::Other,
        }
    }

    /// Whether the left-hand side of a `let` is a pattern, such as `c x` or `x , y`.
    fn is_constructed(&self, left: &Tokens) -> bool {
        let names: Vec<_> =
            left.pieces().filter(|piece| piece[0].kind == AgdaKind::Name).map(|piece| self.word(piece)).collect();
        self.env.is_of_sort(self.word(left), Sort::Constructor)
            || self.word(left).contains('.')
            || Resolver { env: &self.env, place: PATTERN, names: &names }.meanings().iter().any(Meaning::is_used)
            || left.split_piece().1.begins_with(AgdaKind::At)
    }

    /// Brings into scope what a clause defines for the declarations after it.
    fn declare_subject(&mut self, subject: Subject, left: &Tokens, variables: &[Arc<Entity>], block: &mut Block) {
        match subject {
            Subject::Signed(entity) if block.is_let => self.publish(block, &entity),
            Subject::New(entity) => {
                // `let c _+_ = r` binds `_+_` if `c` is a constructor that was not read.
                let may_be_pattern = self
                    .env
                    .unread()
                    .any(|unread| left.iter().map(|token| &self.text[token.span]).any(|word| unread.may_spell(word)));
                let hides_operator = |name: &str| self.env.named(name).any(|entity| entity.pattern.is_some());
                let hiding: Vec<_> =
                    variables.iter().filter(|each| may_be_pattern && hides_operator(&each.name)).collect();
                for variable in hiding {
                    self.bind(&variable.name, Sort::Doubtful);
                }
                self.publish(block, &entity);
            }
            Subject::Other if block.is_let => variables.iter().for_each(|variable| self.env.declare(variable)),
            Subject::Signed(_) | Subject::Other => {}
        }
        // A signature in a `let` has one clause.
        if block.is_let {
            block.signatures = Some(self.env.signature_mark());
        }
    }

    fn left_side(&mut self, tokens: &Tokens, subject: &Subject, block: &Block) -> Vec<NodeId> {
        let defined = match subject {
            Subject::Signed(entity) | Subject::New(entity) => Some(entity),
            Subject::Other => None,
        };
        // A `let` is not recursive: its name is in scope on the left of the `=`, and not on the right.
        let outside = self.env.mark();
        let own = match subject {
            Subject::Signed(entity) if block.is_let => Some(entity),
            _ => None,
        };
        if let Some(entity) = own {
            self.env.declare(entity);
        }
        let inside = self.env.mark();

        let (head, with_patterns) = tokens.until(&[AgdaKind::Bar]);
        let parts = self.looking_ahead(tokens, |this| {
            let mut parts = vec![this.run(head, Place::Pattern(defined))];
            if let Some(defined) = defined {
                this.check_head(parts[0], defined);
            }
            parts.extend(with_patterns.separated(AgdaKind::Bar).map(|pattern| this.run(pattern, PATTERN)));
            parts
        });
        if matches!(subject, Subject::New(_)) && lone_name(tokens).is_some() {
            self.keep_around_new_name(parts[0]);
        }
        if own.is_some() {
            let variables = self.env.declared_since(inside);
            self.env.unwind(outside);
            variables.iter().for_each(|variable| self.env.declare(variable));
        }
        parts
    }

    /// The operator that a clause defines must be its outermost one, whatever the levels say.
    fn check_head(&mut self, root: NodeId, defined: &Arc<Entity>) {
        let tree = &mut self.tree;
        let env = &self.env;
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
            return self.keep_around_defined_operands(head);
        };
        if tree.is_in_doubt(root) || !tree.faults.is_empty() {
            return;
        }
        let whole = tree.span(root);
        let trimmed = |start: u32, end: u32| {
            let text = &self.text[Span { start, end }];
            Span::new(end as usize - text.trim_start().len(), start as usize + text.trim_end().len())
        };
        let mut reading = Vec::new();
        if whole.start < tree.span(head).start {
            reading.push(trimmed(whole.start, first.start));
        }
        if tree.span(head).end < whole.end {
            reading.push(trimmed(last.end, whole.end));
        }
        let message =
            format!("this clause defines `{}`, but `{}` is its outermost operator", defined.name, outer.operator.name);
        let between = Some(if outer.span < inner.span { [outer, inner] } else { [inner, outer] });
        tree.faults.push(Fault { between, readings: vec![reading], ..Fault::new(Code::MissingParens, whole, message) });
    }
}

/// Splits off the clause's own `where`. That of `λ where` or `record where` belongs to the body.
pub fn split_where(tokens: &Tokens) -> (&Tokens, &Tokens) {
    let mut previous = AgdaKind::End;
    let own = tokens.find_piece(|token| {
        !matches!(std::mem::replace(&mut previous, token.kind), AgdaKind::Lambda | AgdaKind::Record)
            && token.kind == AgdaKind::Where
    });
    tokens.split_at(own.unwrap_or(tokens.len()))
}
