//! Nodes as plain values, by which two trees can be compared.

use super::{Kind, NodeId, Tree};
use crate::text::Span;

/// A node as far as grouping goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    outline: Outline,
    pub span: Span,
    /// Where its first word starts.
    pub word: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Outline {
    Form { label: u8 },
    Application { operands: usize },
    Other,
}

impl Shape {
    pub fn of(tree: &Tree, id: NodeId) -> Shape {
        let outline = match tree.kind(id) {
            Kind::Form(label) => Outline::Form { label },
            Kind::Apply(_) => Outline::Application { operands: tree.children(id).len() },
            _ => Outline::Other,
        };
        let span = tree.span(id);
        Shape { outline, span, word: tree.words(id).first().map_or(span.start, |word| word.start) }
    }

    pub fn moved(self, carry: impl Fn(Span) -> Span) -> Shape {
        Shape { span: carry(self.span), word: carry(Span::empty_at(self.word)).start, ..self }
    }
}

/// The nodes from `top` down, without the pairs.
pub fn cores<'t>(tree: &'t Tree, top: NodeId) -> impl Iterator<Item = NodeId> + 't {
    tree.descend(Some(top), |_| true).filter(|&id| !tree.is_wrapper(id))
}
