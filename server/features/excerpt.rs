//! The part of an expression's tree that lies nearest the cursor, cut down to a size that can be drawn.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::engine::{Kind, NodeId, Role, Side, Tree};
use crate::text::{Span, abbreviate};

/// How many characters of an operand are shown.
const WIDTH: usize = 40;

/// Its depth is bounded by the size that was asked for, so recursion on it is safe.
pub struct Excerpt<'t> {
    tree: &'t Tree<'t>,
    text: &'t str,
    focus: NodeId,
    top: NodeId,
    /// The whole expression, of which `top` may be a part.
    root: NodeId,
    /// The applications whose operands are shown.
    unfolded: FxHashSet<NodeId>,
}

pub struct PictureNode {
    pub label: String,
    pub span: Span,
    pub parent: Option<usize>,
    pub is_focus: bool,
    pub is_operator: bool,
}

/// The application that a cursor is on, or just after.
pub fn focus_at(tree: &Tree, text: &str, offset: u32) -> Option<NodeId> {
    let is_blank = text.get(offset as usize..)?.chars().next().is_none_or(char::is_whitespace);
    let touches_token = is_blank && text[..offset as usize].ends_with(|c: char| !c.is_whitespace());
    let node = tree.node_at(offset).or_else(|| tree.node_at(offset.checked_sub(1).filter(|_| touches_token)?))?;
    let node = tree.core(node);
    let is_declared = |id: &NodeId| tree.operator(*id).is_some_and(|operator| operator.is_declared());
    // A block of several lines is no part of the expression that holds it, as far as a reader cares.
    let is_inline =
        |id: &NodeId| !matches!(tree.kind(*id), Kind::Form(_)) || !crate::text::spans_lines(&text[tree.span(*id)]);
    std::iter::once(node).chain(tree.ancestors(node)).take_while(is_inline).find(is_declared)
}

/// The largest tree of applications that a node is part of.
pub fn expression_root(tree: &Tree, id: NodeId) -> NodeId {
    std::iter::successors(Some(id), |&id| outer_application(tree, id)).last().unwrap_or(id)
}

fn outer_application(tree: &Tree, id: NodeId) -> Option<NodeId> {
    tree.holder(id).filter(|&holder| tree.operator(holder).is_some())
}

impl<'t> Excerpt<'t> {
    pub fn around(tree: &'t Tree<'t>, text: &'t str, focus: NodeId, size: usize) -> Self {
        Excerpt::below(tree, text, expression_root(tree, focus), focus, size)
    }

    /// Takes `root`, which is or holds the focus, as the whole expression.
    pub fn below(tree: &'t Tree<'t>, text: &'t str, root: NodeId, focus: NodeId, size: usize) -> Self {
        let mut excerpt = Excerpt { tree, text, focus, top: focus, root, unfolded: FxHashSet::default() };
        let mut pending = VecDeque::from([focus]);
        while let Some(id) = pending.pop_front().filter(|_| excerpt.unfolded.len() < size) {
            if excerpt.unfolded.insert(id) {
                excerpt.top = excerpt.top.max(id);
                pending.extend(outer_application(tree, id).filter(|_| id < root));
                pending.extend(excerpt.operands(id).filter(|&operand| excerpt.is_worth_unfolding(operand)));
            }
        }
        excerpt
    }

    fn operands(&self, id: NodeId) -> impl Iterator<Item = NodeId> + use<'t> {
        let (tree, mut operands) = (self.tree, self.tree.children(id).to_vec());
        // A function and its arguments are drawn side by side.
        let is_call = |id| tree.operator(id).is_some_and(|operator| operator.role == Role::Application);
        while let Some(&head) = operands.first().filter(|&&head| is_call(id) && is_call(head) && operands.len() < 16) {
            operands.splice(..1, tree.children(head).iter().copied());
        }
        operands.into_iter().map(|child| tree.core(child))
    }

    fn is_worth_unfolding(&self, id: NodeId) -> bool {
        // `f a b` reads best as it is written, unless there is an operator in it.
        let operator = |id| self.tree.operator(id);
        let mut inner = self.tree.descend(Some(id), |id| operator(id).is_some() || self.tree.is_wrapper(id)).take(64);
        inner.any(|id| operator(id).is_some_and(|operator| operator.is_declared()))
    }

    /// The expression on one line, with a pair round each operand that is an application.
    pub fn written_out(&self) -> String {
        let mut line = String::new();
        self.write(self.top, &mut line);
        let root = self.tree.span(self.root);
        match self.tree.span(self.top) {
            top if top == root => line,
            top => {
                let dots = |is_cut: bool, dots| if is_cut { dots } else { "" };
                format!("{}({line}){}", dots(root.start < top.start, "… "), dots(top.end < root.end, " …"))
            }
        }
    }

    fn write(&self, id: NodeId, line: &mut String) {
        let tree = self.tree;
        if !self.unfolded.contains(&id) {
            return line.push_str(&self.label(id));
        }
        let words = tree.words(id).iter().map(|&word| (word, None));
        let mut parts: Vec<(Span, _)> =
            tree.children(id).iter().map(|&child| (tree.span(child), Some(child))).collect();
        parts.extend(words);
        parts.sort_by_key(|(span, _)| *span);
        for (index, &(span, child)) in parts.iter().enumerate() {
            let is_apart = |(before, _): &(Span, _)| before.end < span.start || before.is_empty() || span.is_empty();
            if parts[..index].last().is_some_and(is_apart) {
                line.push(' ');
            }
            let Some(child) = child else {
                line.push_str(&abbreviate(&self.text[span], WIDTH));
                continue;
            };
            let core = tree.core(child);
            let is_outer =
                [Side::Left, Side::Right].into_iter().any(|side| tree.outer_operand(id, side) == Some(child));
            let is_open = |operator: &crate::engine::Operator| operator.left.is_open() || operator.right.is_open();
            let has_pair = tree.pairs_round(core).next().is_some() && tree.operator(core).is_some()
                || is_outer && tree.operator(core).is_some_and(|operator| operator.is_declared() && is_open(operator));
            line.push_str(if has_pair { "(" } else { "" });
            self.write(core, line);
            line.push_str(if has_pair { ")" } else { "" });
        }
    }

    fn label(&self, id: NodeId) -> String {
        match self.tree.kind(id) {
            Kind::Apply(operator) if self.unfolded.contains(&id) && !operator.name.is_empty() => {
                abbreviate(&operator.name, WIDTH)
            }
            Kind::Missing => "‹missing›".to_owned(),
            _ => abbreviate(&self.text[self.tree.span(id)], WIDTH),
        }
    }

    /// Each node before its operands. `start` is that of the item.
    pub fn nodes(&self, start: u32) -> Vec<PictureNode> {
        let (mut nodes, mut pending) = (Vec::new(), vec![(self.top, None)]);
        while let Some((id, parent)) = pending.pop() {
            let is_operator = self.unfolded.contains(&id);
            let operands: Vec<_> = self.operands(id).filter(|_| is_operator).collect();
            pending.extend(operands.into_iter().rev().map(|operand| (operand, Some(nodes.len()))));
            let span = self.tree.span(id).shifted(start);
            nodes.push(PictureNode { label: self.label(id), span, parent, is_focus: id == self.focus, is_operator });
        }
        nodes
    }

    /// The tree in box-drawing characters, with the focus marked.
    pub fn drawn(&self) -> String {
        let mut lines = Vec::new();
        self.draw(self.top, "", "", &mut lines);
        lines.join("\n")
    }

    fn draw(&self, id: NodeId, branch: &str, margin: &str, lines: &mut Vec<String>) {
        lines.push(format!("{branch}{}{}", self.label(id), if id == self.focus { "  ◀" } else { "" }));
        let mut operands = self.operands(id).filter(|_| self.unfolded.contains(&id)).peekable();
        while let Some(operand) = operands.next() {
            let (joint, rail) = if operands.peek().is_some() { ("├─ ", "│  ") } else { ("└─ ", "   ") };
            self.draw(operand, &format!("{margin}{joint}"), &format!("{margin}{rail}"), lines);
        }
    }
}
