//! Makes a node of what a rule has read.

use std::sync::LazyLock;

use smallvec::SmallVec;

use super::{Builds, Descent, Filling, Phrase, Rule};
use crate::engine::{Assoc, Edge, Mark, NodeId, Operator, Role, Strength};
use crate::text::Span;

/// For each level of a hole, what stands before it. A looser hole has no fence, and is left to the proof.
static FENCES: LazyLock<Vec<Operator>> = LazyLock::new(|| {
    let edge = |level: u8| Edge::Open(Strength::new(-f64::from(level), Assoc::Right));
    (0..=u8::MAX).map(|level| Operator::new(Edge::Closed, [], edge(level)).with_role(Role::Syntax)).collect()
});

/// Where the parser stood when it began a rule.
#[derive(Clone, Copy)]
pub(super) struct Begun {
    first_token: usize,
    pub first_filling: usize,
    first_word: usize,
    first_tolerated: usize,
    mark: Mark,
}

type Children = SmallVec<[NodeId; 6]>;

impl<'a> Descent<'_, 'a> {
    pub(super) fn begin(&self, first_token: usize) -> Begun {
        Begun {
            first_token,
            first_filling: self.fillings.len(),
            first_word: self.words.len(),
            first_tolerated: self.tolerated.len(),
            mark: self.tree.mark(),
        }
    }

    pub(super) fn build(&mut self, rule: &'a Rule, begun: Begun) -> Phrase {
        let read = &self.tokens[begun.first_token..self.at];
        let span = read.first().zip(read.last()).map(|(first, last)| first.span.to(last.span));
        let node = span.map(|span| self.node(rule, begun, span));
        self.fillings.truncate(begun.first_filling);
        self.words.truncate(begun.first_word);
        Phrase { node, level: rule.result_level }
    }

    fn node(&mut self, rule: &'a Rule, begun: Begun, span: Span) -> NodeId {
        let bare: Children = self.fillings[begun.first_filling..].iter().filter_map(|each| each.phrase.node).collect();
        let words = &self.words[begun.first_word..];
        match (&rule.builds, &bare[..]) {
            (Builds::Application(operator), _) => {
                let operands = self.fenced(begun, [operator.left.is_open(), operator.right.is_open()]);
                self.tree.apply(operator, &self.words[begun.first_word..], &operands)
            }
            (Builds::Call(operator), &[name, ref arguments @ ..]) => {
                let head = match words.first() {
                    Some(mark) => self.tree.form(0, mark.to(self.tree.span(name)), &[name]),
                    None => name,
                };
                arguments.iter().fold(head, |head, &argument| self.tree.apply(operator, &[], &[head, argument]))
            }
            (Builds::Pair, &[content]) if words.iter().any(|word| word.is_empty()) => content,
            (Builds::Pair, &[content]) => self.tree.pair(span, content),
            (Builds::FormIfNeeded(_), &[only]) if words.is_empty() => only,
            (&Builds::Form(label), _) | (&Builds::FormIfNeeded(label), [_, ..]) => {
                let children = self.fenced(begun, [false, false]);
                self.tree.form(label, span, &children)
            }
            _ if span.is_empty() => self.tree.missing(span.start),
            _ => {
                self.tree.rewind(begun.mark);
                self.tolerated.truncate(begun.first_tolerated);
                self.tree.leaf(span)
            }
        }
    }

    /// An outer operand needs no fence, as the operator's own edge has the level of its hole.
    fn fenced(&mut self, begun: Begun, [is_open_left, is_open_right]: [bool; 2]) -> Children {
        let fillings = &self.fillings[begun.first_filling..];
        let fence = |(index, filling): (usize, &Filling)| {
            let node = filling.phrase.node?;
            let is_outer = index == 0 && is_open_left || index + 1 == fillings.len() && is_open_right;
            if is_outer {
                return Some(node);
            }
            let neighbour = filling.limit.and_then(|limit| FENCES.get(usize::from(limit)));
            Some(neighbour.map_or(node, |neighbour| self.tree.fence(neighbour, node)))
        };
        fillings.iter().enumerate().filter_map(fence).collect()
    }
}
