//! The pairs that stay although the table does not need them. docs/languages/haskell.md lists them.

use super::Parser;
use super::syntax::{Form, SYNTAX};
use crate::engine::{Flag, Kind as Node, Mark, NodeId, Role, Side};
use crate::languages::haskell::extensions::Extension;
use crate::languages::haskell::lexer::token::{TokenType, is_upper};
use crate::syntax::Cursor;

impl Parser<'_, '_> {
    /// The grouping pair that opened at `start` and has just closed.
    pub(super) fn pair(&mut self, start: usize, content: NodeId) -> NodeId {
        let id = self.tree.pair(self.span_from(start), content);
        let is_conventional = match self.tree.kind(content) {
            Node::Apply(operator) => {
                let marked = [&SYNTAX.negation, &SYNTAX.negative_pattern, &SYNTAX.annotation, &SYNTAX.view];
                marked.iter().any(|each| std::ptr::eq(*each, operator)) || self.in_pattern && operator.is_declared()
            }
            Node::Leaf | Node::Form(_) => self.text[self.tree.span(content)].starts_with('-'),
            _ => false,
        };
        if is_conventional {
            self.tree.set(id, Flag::Conventional);
        }
        self.guard_against_unseen_options(start, id);
        if self.holds_a_command(start) || self.tree.is_of(content, &SYNTAX.cost_centre) {
            self.tree.set(id, Flag::Pinned);
        }
        // A section is no pattern, and without the pair it would look like a definition of its operator.
        if self.in_pattern && matches!(self.tree.kind(content), Node::Form(form) if form == Form::Section as u8) {
            self.tree.set(id, Flag::Pinned);
        }
        id
    }

    /// The commands of arrow notation have a grammar of their own, which the tree does not show.
    fn holds_a_command(&self, start: usize) -> bool {
        self.extensions.has(Extension::Arrows)
            && self.tokens[start..self.at].iter().any(|it| it.kind == TokenType::ArrowTail)
    }

    /// After an operator GHC takes `f $ {-# SCC a #-} (b + c)`, and refuses it without the pair.
    pub(super) fn keep_beside_cost_centre(&mut self, body: NodeId) {
        self.tree.flag_pair(body, Flag::Pinned);
    }

    /// What follows `case` or `if`, where another keyword would be hard to read.
    pub(super) fn subject(&mut self) -> NodeId {
        let id = self.expression();
        if self.tree.operator(self.tree.core(id)).is_some_and(|operator| operator.role == Role::Syntax) {
            self.tree.flag_pair(id, Flag::Conventional);
        }
        id
    }

    /// Flags the pairs whose convention depends on their neighbour, among the nodes of the run that began at `mark`.
    pub(super) fn flag_conventions(&mut self, mark: Mark) {
        for id in self.tree.built_since(mark) {
            let Some(operator) = self.tree.operator(id) else { continue };
            for side in [Side::Left, Side::Right] {
                let Some(operand) = self.tree.outer_operand(id, side).filter(|&operand| self.tree.is_pair(operand))
                else {
                    continue;
                };
                let is_conventional = match (self.tree.kind(self.tree.core(operand)), side) {
                    (_, Side::Left) if std::ptr::eq(operator, &SYNTAX.context) => true,
                    // Under LexicalNegation, `-a ^ b` negates only `a`.
                    (Node::Apply(_), _) if std::ptr::eq(operator, &SYNTAX.negation) => true,
                    (Node::Apply(_), _) if self.in_pattern && operator.role == Role::Syntax => true,
                    (Node::Form(form), Side::Right) => form == Form::Record as u8 && operator.role == Role::Application,
                    // A form with a keyword, or a function type as the result of another.
                    (Node::Apply(inner), _) => inner.role == Role::Syntax && &*operator.name != "_$_",
                    _ => false,
                };
                if is_conventional {
                    self.tree.flag_pair(operand, Flag::Conventional);
                }
            }
        }
    }

    pub(super) fn keep_before_record_update(&mut self, id: NodeId) {
        let core = self.tree.span(self.tree.core(id));
        // `(C) {a = 1}` updates what `C {a = 1}` would construct.
        if self.tree.is_pair(id)
            && self.text[core].trim_start_matches('(').starts_with(|c| is_upper(c) || c == ':')
            && !self.text[core].contains([' ', '{'])
        {
            self.tree.flag_pair(id, Flag::Pinned);
        }
    }

    /// As a whole type, `(forall a. t)` is not `forall a. t`: the pair keeps `a` out of scope.
    pub(super) fn keep_around_forall(&mut self, id: NodeId) {
        if self.tree.is_of(id, &SYNTAX.forall) {
            self.tree.flag_pair(id, Flag::Pinned);
        }
    }

    /// In the type of a constructor or a pattern synonym, each arrow on the spine has a role.
    pub(super) fn keep_on_spine(&mut self, whole: NodeId) {
        let mut spine = Some(whole);
        while let Some(id) = spine
            .filter(|&id| [&SYNTAX.arrow, &SYNTAX.context, &SYNTAX.forall].iter().any(|each| self.tree.is_of(id, each)))
        {
            self.tree.flag_pair(id, Flag::Pinned);
            spine = self.tree.outer_operand(self.tree.core(id), Side::Right);
        }
    }

    pub(super) fn keep_in_synonym_head(&mut self, left: NodeId) {
        // GHC finds the synonym's name before it looks at fixities, so `a :> b : c` would define `:`.
        for operand in self.tree.children(self.tree.core(left)).to_vec() {
            if self.tree.operator(self.tree.core(operand)).is_some_and(|inner| inner.is_declared()) {
                self.tree.flag_pair(operand, Flag::Pinned);
            }
        }
    }

    pub(super) fn keep_around_left_side(&mut self, left: NodeId, is_function: bool) {
        let core = self.tree.core(left);
        // `(x) = e`, `(!x) = e` and `(f x) = e` are other kinds of binding than they would be without the pair.
        let is_plain = self.tree.operator(core).is_none_or(|operator| operator.role == Role::Syntax);
        if is_function || is_plain && !self.is_bracket(core) {
            self.tree.flag_pair(left, Flag::Pinned);
        }
    }

    fn is_bracket(&self, id: NodeId) -> bool {
        matches!(self.tree.kind(id), Node::Form(form) if form == Form::Tuple as u8 || form == Form::List as u8)
    }

    /// In a section GHC takes an operand that it would refuse elsewhere, which readers do not expect.
    pub(super) fn keep_in_section(&mut self, operand: NodeId, has_no_verdict: bool) {
        if has_no_verdict {
            self.tree.flag_pair(operand, Flag::Conventional);
        }
    }

    /// A context, what follows `deriving` or `via`, and a splice are written with a pair even around one name.
    pub(super) fn keep_around_clause_part(&mut self, id: NodeId) {
        self.tree.flag_pair(id, Flag::Conventional);
    }

    /// Where the name of a constructor or family should be, a pair decides what is declared.
    pub(super) fn keep_around_declared_name(&mut self, id: NodeId) {
        self.tree.flag_pair(id, Flag::Pinned);
    }
}
