//! The tree for a panel: the focus and what is near it, with long chains of one operator drawn flat.

use super::holes::piece_for_reading;
use super::hover::{Extent, code_of, describe, known_root};
use crate::describe::{Phrase, WrittenOut, focus_at, is_worth_unfolding, label, operands, outer_application};
use crate::engine::{NodeId, Role, Side, Tree};
use crate::text::{Span, spans_lines};
use crate::workspace::Analysis;

/// How many rows are drawn above the focus, and how many are unfolded below it.
const REACH: usize = 3;

/// So many uses of one operator in a row are drawn as one node.
const LONG_CHAIN: usize = 3;

/// How many operands of a chain are drawn.
const WINDOW: usize = 3;

/// How many characters of an operand are shown.
const WIDTH: usize = 22;

/// The expression above a picture may take several lines.
const HEADER_COLUMNS: usize = 360;

pub struct Picture {
    pub expression: WrittenOut,
    pub explanation: Vec<Phrase>,
    /// Each node comes before its operands.
    pub nodes: Vec<PictureNode>,
}

#[derive(Default)]
pub struct PictureNode {
    pub label: String,
    pub span: Span,
    pub parent: Option<usize>,
    pub is_focus: bool,
    pub is_operator: bool,
    /// It has operators in it that are not drawn.
    pub is_folded: bool,
    /// For a chain that is drawn flat, how long it is and how it groups.
    pub note: Option<String>,
}

pub fn picture(analysis: &Analysis, offset: u32) -> Option<Picture> {
    let piece = piece_for_reading(analysis, offset)?;
    analysis.with_tree(piece.item(), |tree| {
        let focus = focus_at(tree, &piece.text, offset.checked_sub(piece.start)?)?;
        picture_of(analysis, piece.start, tree, &code_of(analysis, &piece), focus)
    })
}

/// `start` is that of the item.
pub fn picture_of(analysis: &Analysis, start: u32, tree: &Tree, code: &str, focus: NodeId) -> Option<Picture> {
    let mut hover = describe(analysis, start, tree, code, focus, Extent::Rivals { columns: HEADER_COLUMNS })?;
    let Some(expression) = hover.answer else {
        let flat = hover.drawings.pop()?;
        let node = PictureNode { label: flat.clone(), span: hover.span, is_focus: true, ..PictureNode::default() };
        return Some(Picture { expression: WrittenOut::plain(flat), explanation: hover.reason, nodes: vec![node] });
    };
    let root = known_root(tree, focus);
    let above = |&id: &NodeId| if id < root { Some(drawn_as(tree, outer_application(tree, id)?)) } else { None };
    let path: Vec<_> = std::iter::successors(Some(drawn_as(tree, focus)), above).take(REACH + 1).collect();
    let word = tree.use_at(focus)?.span;
    let mut drawing = Drawing { tree, code, start, word, path: &path, nodes: Vec::new() };
    drawing.add(*path.last()?, None, 0);
    Some(Picture { expression, explanation: hover.reason, nodes: drawing.nodes })
}

/// The operand on one side, if it is a bare use of the same operator.
fn next_link(tree: &Tree, id: NodeId, side: Side) -> Option<NodeId> {
    let operator = tree.operator(id).filter(|operator| operator.role != Role::Application)?;
    let is_same = |&operand: &NodeId| tree.operator(operand).is_some_and(|inner| inner.name == operator.name);
    tree.outer_operand(id, side).filter(is_same).filter(|&operand| tree.is_settled(operand))
}

/// The links of a long chain from `head` down, and the side that it groups to.
fn long_chain(tree: &Tree, head: NodeId) -> Option<(Vec<NodeId>, Side)> {
    let links = |side| (std::iter::successors(Some(head), |&id| next_link(tree, id, side)).collect::<Vec<_>>(), side);
    [Side::Left, Side::Right].into_iter().map(links).find(|(links, _)| links.len() >= LONG_CHAIN)
}

/// The node that stands for an application: the head of its chain, the whole of its call, or else itself.
fn drawn_as(tree: &Tree, id: NodeId) -> NodeId {
    if let Some(head) = head_of_long_chain(tree, id, Side::Left).or_else(|| head_of_long_chain(tree, id, Side::Right)) {
        return head;
    }
    std::iter::successors(Some(id), |&call| call_with_next_argument(tree, call)).last().unwrap_or(id)
}

/// The head of the chain that a node is a link of, if that is long and groups to `side`.
fn head_of_long_chain(tree: &Tree, id: NodeId, side: Side) -> Option<NodeId> {
    let link_above = |&id: &NodeId| tree.parent(id).filter(|&parent| next_link(tree, parent, side) == Some(id));
    let head = std::iter::successors(Some(id), link_above).last()?;
    let (_, way) = long_chain(tree, head)?;
    (way == side).then_some(head)
}

/// For the `f a` of `f a b`, the whole of `f a b`.
fn call_with_next_argument(tree: &Tree, id: NodeId) -> Option<NodeId> {
    let parent = tree.parent(id)?;
    let are_calls = tree.has_role(id, Role::Application) && tree.has_role(parent, Role::Application);
    (are_calls && tree.children(parent)[0] == id).then_some(parent)
}

struct Drawing<'t> {
    tree: &'t Tree<'t>,
    code: &'t str,
    /// Where the item starts in the document.
    start: u32,
    /// The first word of the operator under the cursor.
    word: Span,
    /// The nodes from the focus up to the top of the picture.
    path: &'t [NodeId],
    nodes: Vec<PictureNode>,
}

impl Drawing<'_> {
    /// `depth` is how many more rows may be unfolded, apart from the path to the focus.
    fn add(&mut self, id: NodeId, parent: Option<usize>, depth: usize) {
        let tree = self.tree;
        let is_focus = id == self.path[0];
        let has_operators = is_worth_unfolding(tree, id);
        let is_unfolded = self.path.contains(&id) || has_operators && depth > 0;
        let chain = if is_unfolded { long_chain(tree, id) } else { None };
        let note = chain.as_ref().map(|(links, side)| {
            format!("{} in a row, grouped to the {}", links.len(), if *side == Side::Left { "left" } else { "right" })
        });
        let index = Some(self.nodes.len());
        self.nodes.push(PictureNode {
            label: label(tree, self.code, id, is_unfolded, WIDTH),
            span: tree.span(id).shifted(self.start),
            parent,
            is_focus,
            is_operator: is_unfolded,
            is_folded: has_operators && !is_unfolded,
            note,
        });
        if !is_unfolded {
            return;
        }
        let Some((links, _)) = chain else {
            for operand in operands(tree, id) {
                let is_beside_focus = self.path.get(1) == Some(&id) && !spans_lines(&self.code[tree.span(operand)]);
                let least = if is_beside_focus { 1 } else { 0 };
                let below = if is_focus { REACH - 1 } else { depth.saturating_sub(1).max(least) };
                self.add(operand, index, below);
            }
            return;
        };
        self.add_chain(&links, index, if is_focus { 1 } else { 0 });
    }

    /// Adds the operands of a chain that are nearest the cursor, and a node for the rest on each side.
    fn add_chain(&mut self, links: &[NodeId], parent: Option<usize>, depth: usize) {
        let tree = self.tree;
        let of_link = |(at, &link): (usize, &NodeId)| {
            let next = links.get(at + 1).copied();
            operands(tree, link).into_iter().filter(move |&operand| Some(operand) != next)
        };
        let mut all: Vec<_> = links.iter().enumerate().flat_map(of_link).collect();
        all.sort_by_key(|&operand| tree.span(operand));
        let middle = all.partition_point(|&operand| tree.span(operand).end <= self.word.start);
        let first = middle.saturating_sub(WINDOW / 2).min(all.len().saturating_sub(WINDOW));
        let (before, rest) = all.split_at(first);
        let (shown, after) = rest.split_at(WINDOW.min(rest.len()));
        self.add_hidden(before, parent);
        for &operand in shown {
            self.add(operand, parent, depth);
        }
        self.add_hidden(after, parent);
    }

    /// One node for the operands of a chain that are out of view.
    fn add_hidden(&mut self, hidden: &[NodeId], parent: Option<usize>) {
        if let Some(span) = hidden.iter().map(|&id| self.tree.span(id).shifted(self.start)).reduce(Span::to) {
            let label = format!("{} more", hidden.len());
            self.nodes.push(PictureNode { label, span, parent, is_folded: true, ..PictureNode::default() });
        }
    }
}
