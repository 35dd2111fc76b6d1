//! What the parser builds: Lean's own tree, with every token in it.

use super::super::grammar::part::{Level, Rule};
use crate::text::Span;

#[derive(Clone, Copy, Debug)]
pub enum Shape<'g> {
    Word,
    Name,
    Literal,
    /// A piece of a rule, with its kind.
    Piece(&'g str),
    Rule(&'g Rule),
    /// Each child is a reading of the same text. Only types can choose.
    Choice,
}

/// A node as a part of another.
#[derive(Clone, Copy, Debug)]
pub struct Child {
    pub node: usize,
    /// That of the hole which it fills, if it fills one.
    pub level: Option<Level>,
}

#[derive(Debug)]
pub struct Node<'g> {
    pub shape: Shape<'g>,
    pub span: Span,
    children: std::ops::Range<usize>,
}

/// Nodes are only ever added, so a reading that is remembered stays whole after the parser has gone back.
#[derive(Default)]
pub struct Nodes<'g> {
    nodes: Vec<Node<'g>>,
    children: Vec<Child>,
}

impl<'g> Nodes<'g> {
    pub fn add(&mut self, shape: Shape<'g>, span: Span, children: &[Child]) -> Child {
        let first = self.children.len();
        self.children.extend_from_slice(children);
        self.nodes.push(Node { shape, span, children: first..self.children.len() });
        Child { node: self.nodes.len() - 1, level: None }
    }

    /// `None` if there are no children, since Lean's empty nodes mean nothing here.
    pub fn around(&mut self, shape: Shape<'g>, children: &[Child]) -> Option<Child> {
        let span = self.get(*children.first()?).span.to(self.get(*children.last()?).span);
        Some(self.add(shape, span, children))
    }

    pub fn get(&self, child: Child) -> &Node<'g> {
        &self.nodes[child.node]
    }

    pub fn children(&self, child: Child) -> &[Child] {
        &self.children[self.get(child).children.clone()]
    }

    /// Empty for a token or a choice.
    pub fn kind(&self, child: Child) -> &'g str {
        match self.get(child).shape {
            Shape::Piece(kind) => kind,
            Shape::Rule(rule) => &rule.kind,
            _ => "",
        }
    }

    pub fn rule(&self, child: Child) -> Option<&'g Rule> {
        if let Shape::Rule(rule) = self.get(child).shape { Some(rule) } else { None }
    }

    pub fn is_word(&self, child: Child) -> bool {
        matches!(self.get(child).shape, Shape::Word)
    }
}
