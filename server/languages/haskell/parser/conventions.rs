//! The pairs that writers of Haskell keep though they could go. docs/languages/haskell.md lists them.

use super::Parser;
use super::syntax::{Form, SYNTAX};
use crate::engine::{Flag, Kind as Node, Mark, NodeId, Role, Side};
use crate::languages::haskell::token::Kind;
use crate::languages::haskell::unseen;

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
        if self.matters_under_unseen_options(start, id) {
            self.tree.set(id, Flag::Pinned);
        }
        // A section is no pattern, and without the pair it would look like a definition of its operator.
        if self.in_pattern && matches!(self.tree.kind(content), Node::Form(form) if form == Form::Section as u8) {
            self.tree.set(id, Flag::Pinned);
        }
        id
    }

    /// Only the innermost of `((a))` has to stay.
    fn matters_under_unseen_options(&self, start: usize, pair: NodeId) -> bool {
        let content = self.tree.children(pair)[0];
        if self.tree.is_pair(content) {
            return false;
        }
        let is_doubled = |&(open, close): &(usize, usize)| {
            open > 0 && self.tokens[open - 1].kind == Kind::Open && self.partners[open - 1] as usize == close + 1
        };
        let outwards = |ends: &(usize, usize)| is_doubled(ends).then(|| (ends.0 - 1, ends.1 + 1));
        let (open, close) =
            std::iter::successors(Some((start, self.at - 1)), outwards).last().unwrap_or((start, self.at - 1));
        let setting = unseen::Pair {
            before: &self.text[..self.tokens[open].span.start as usize],
            content: &self.text[self.tree.span(content)],
            after: &self.text[self.tokens[close].span.end as usize..],
            holds: match self.tree.operator(content) {
                None => unseen::Holds::Atom,
                Some(operator) if operator.role == Role::Application => unseen::Holds::Call,
                Some(_) => unseen::Holds::Operator,
            },
        };
        setting.matters(self.extensions) || self.hazards.has_capitals(start..self.at)
    }

    /// What follows `case` or `if`, where another keyword would be hard to read.
    pub(super) fn subject(&mut self) -> NodeId {
        let id = self.expression();
        if self.tree.operator(self.tree.core(id)).is_some_and(|operator| operator.role == Role::Syntax) {
            self.tree.flag_pair(id, Flag::Conventional);
        }
        id
    }

    /// Those that depend on the neighbour, among the nodes of the run that began at `mark`.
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
}
