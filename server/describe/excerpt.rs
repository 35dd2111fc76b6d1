//! The part of an expression's tree that lies nearest the cursor, cut down to a size that can be drawn.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::engine::{Binary, Kind, NodeId, Operator, Role, Tree};
use crate::text::{Span, abbreviate};

/// The most characters that are shown of an operand.
pub const WIDTH: usize = 40;

/// The most operands that one call is taken apart into.
const LONGEST_CALL: usize = 16;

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
    /// How many characters of an operand are shown.
    width: usize,
}

/// Code on one line, with some of its implied parentheses written in.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WrittenOut {
    pub text: String,
    /// Where each parenthesis is that the author did not write.
    added: Vec<usize>,
}

impl WrittenOut {
    pub fn plain(text: String) -> WrittenOut {
        WrittenOut { text, added: Vec::new() }
    }

    fn add(&mut self, parenthesis: char) {
        self.added.push(self.text.len());
        self.text.push(parenthesis);
    }

    /// The text in stretches, each with whether it is added.
    pub fn parts(&self) -> Vec<(&str, bool)> {
        let mut parts = Vec::new();
        let mut done = 0;
        for &at in &self.added {
            parts.extend([(&self.text[done..at], false), (&self.text[at..=at], true)]);
            done = at + 1;
        }
        parts.push((&self.text[done..], false));
        parts.retain(|(text, _)| !text.is_empty());
        parts
    }
}

/// One node of a drawn tree.
pub struct Row {
    pub depth: usize,
    pub label: String,
    pub is_operator: bool,
}

/// The application that a cursor is on, or just after.
pub fn focus_at(tree: &Tree, text: &str, offset: u32) -> Option<NodeId> {
    let is_blank = text.get(offset as usize..)?.chars().next().is_none_or(char::is_whitespace);
    let touches_token = is_blank && text[..offset as usize].ends_with(|c: char| !c.is_whitespace());
    let node = match tree.node_at(offset) {
        None if touches_token => tree.node_at(offset - 1)?,
        under_cursor => under_cursor?,
    };
    let node = tree.core(node);
    if tree.applies_keyword(node) && tree.words(node).iter().any(|word| word.touches(Span::empty_at(offset))) {
        return Some(node);
    }
    // A block of several lines is no part of the expression that holds it, as far as a reader cares.
    // A list of arguments is, and its commas are answered for as they are on one line.
    let is_on_comma = text[offset as usize..].starts_with(',');
    let is_inline = |id: &NodeId| {
        is_on_comma || !matches!(tree.kind(*id), Kind::Form(_)) || !crate::text::spans_lines(&text[tree.span(*id)])
    };
    std::iter::once(node).chain(tree.ancestors(node)).take_while(is_inline).find(|&id| tree.applies_declared(id))
}

/// The largest tree of applications that a node is part of.
pub fn expression_root(tree: &Tree, id: NodeId) -> NodeId {
    std::iter::successors(Some(id), |&id| outer_application(tree, id)).last().unwrap_or(id)
}

pub fn outer_application(tree: &Tree, id: NodeId) -> Option<NodeId> {
    tree.holder(id).filter(|&holder| tree.operator(holder).is_some())
}

/// The operands of an application, without their pairs. A function and its arguments are side by side.
pub fn operands(tree: &Tree, id: NodeId) -> Vec<NodeId> {
    let mut operands = tree.children(id).to_vec();
    while let Some(&head) = operands.first()
        && tree.has_role(id, Role::Application)
        && tree.has_role(head, Role::Application)
        && operands.len() < LONGEST_CALL
    {
        operands.splice(..1, tree.children(head).iter().copied());
    }
    operands.into_iter().map(|child| tree.core(child)).collect()
}

/// `f a b` reads best as it is written, unless there is an operator in it. What is in doubt has no tree to show.
pub fn is_worth_unfolding(tree: &Tree, id: NodeId) -> bool {
    let mut inner = tree.descend(Some(id), |id| tree.operator(id).is_some() || tree.is_wrapper(id)).take(64);
    tree.is_settled(id) && inner.any(|id| tree.applies_declared(id) || is_infix_keyword(tree, id))
}

fn is_infix_keyword(tree: &Tree, id: NodeId) -> bool {
    tree.applies_keyword(id) && tree.operator(id).is_some_and(Operator::is_infix)
}

/// A node as one line of at most `width` characters: its operator if its operands are shown, or else its code.
pub fn label(tree: &Tree, text: &str, id: NodeId, is_unfolded: bool, width: usize) -> String {
    match tree.kind(id) {
        Kind::Apply(operator) if is_unfolded && !operator.name.is_empty() => abbreviate(&operator.spelling(), WIDTH),
        Kind::Missing => "‹missing›".to_owned(),
        _ => shorten(&text[tree.span(id)], width),
    }
}

/// The start of some code. The brackets that the cut leaves open are closed, so that pairs around it still match.
fn shorten(code: &str, width: usize) -> String {
    let line = abbreviate(code, 2 * width + 2);
    if line.chars().count() <= width {
        return line;
    }
    let mut shortened = "…".to_owned();
    let mut closers = Vec::new();
    let mut has_whole_word = false;
    for (count, (at, c)) in line.char_indices().enumerate() {
        if count + 2 + closers.len() > width {
            break;
        }
        let ends_word = c == ' ' || line[..at].ends_with(['(', '[', '{']);
        if ends_word || !has_whole_word {
            let gap = if c == ' ' { " " } else { "" };
            shortened = format!("{}{gap}…{}", &line[..at], String::from_iter(closers.iter().rev()));
            has_whole_word |= ends_word;
        }
        match c {
            '(' => closers.push(')'),
            '[' => closers.push(']'),
            '{' => closers.push('}'),
            _ if closers.last() == Some(&c) => drop(closers.pop()),
            _ => {}
        }
    }
    shortened
}

impl<'t> Excerpt<'t> {
    /// The `size` applications nearest the focus. Takes `root`, which is or holds the focus, as the whole expression.
    pub fn below(tree: &'t Tree<'t>, text: &'t str, root: NodeId, focus: NodeId, size: usize) -> Self {
        let mut excerpt = Excerpt { tree, text, focus, top: focus, root, unfolded: FxHashSet::default(), width: WIDTH };
        let mut pending = VecDeque::from([focus]);
        while excerpt.unfolded.len() < size
            && let Some(id) = pending.pop_front()
        {
            if excerpt.unfolded.insert(id) {
                excerpt.top = excerpt.top.max(id);
                if id < root {
                    pending.extend(outer_application(tree, id));
                }
                pending.extend(operands(tree, id).into_iter().filter(|&operand| is_worth_unfolding(tree, operand)));
            }
        }
        excerpt
    }

    /// Unfolds just these applications, which hang together.
    pub fn of(tree: &'t Tree<'t>, text: &'t str, focus: NodeId, unfolded: &[NodeId], width: usize) -> Self {
        let top = unfolded.iter().copied().fold(focus, NodeId::max);
        Excerpt { tree, text, focus, top, root: top, unfolded: unfolded.iter().copied().collect(), width }
    }

    pub fn is_whole(&self) -> bool {
        let is_shown = |id: NodeId| self.unfolded.contains(&id) || !is_worth_unfolding(self.tree, id);
        self.top == self.root && self.unfolded.iter().flat_map(|&id| operands(self.tree, id)).all(is_shown)
    }

    /// The expression on one line, with a pair around each operand that is an application.
    pub fn written_out(&self) -> WrittenOut {
        let mut line = WrittenOut::default();
        let root = self.tree.span(self.root);
        let top = self.tree.span(self.top);
        if root.start < top.start {
            line.text.push_str("… ");
        }
        self.write_operand(self.top, top != root, &mut line);
        if top.end < root.end {
            line.text.push_str(" …");
        }
        line
    }

    fn write_operand(&self, id: NodeId, gets_pair: bool, line: &mut WrittenOut) {
        if !gets_pair {
            self.write(id, line);
        } else if self.tree.has_pair(id) {
            line.text.push('(');
            self.write(id, line);
            line.text.push(')');
        } else {
            line.add('(');
            self.write(id, line);
            line.add(')');
        }
    }

    fn write(&self, id: NodeId, line: &mut WrittenOut) {
        let tree = self.tree;
        // The `f a` of `f a (b + c)` is not drawn on its own, but may hold what is.
        let is_call = tree.has_role(id, Role::Application);
        let holds_unfolded = is_call && operands(tree, id).iter().any(|operand| self.unfolded.contains(operand));
        if !self.unfolded.contains(&id) && !holds_unfolded {
            return line.text.push_str(&self.label(id));
        }
        let words = tree.words(id).iter().map(|&word| (word, None));
        let mut parts: Vec<(Span, _)> =
            tree.children(id).iter().map(|&child| (tree.span(child), Some(child))).collect();
        parts.extend(words);
        parts.sort_by_key(|(span, _)| *span);
        let is_spread = self.has_misleading_blanks(id);
        for (index, &(span, child)) in parts.iter().enumerate() {
            let is_apart = |(before, _): &(Span, _)| before.end < span.start || before.is_empty() || span.is_empty();
            if parts[..index].last().is_some_and(|before| is_spread || is_apart(before)) {
                line.text.push(' ');
            }
            match child {
                Some(child) => self.write_operand(tree.core(child), self.gets_pair(id, child), line),
                None => line.text.push_str(&abbreviate(&self.text[span], WIDTH)),
            }
        }
    }

    fn gets_pair(&self, holder: NodeId, child: NodeId) -> bool {
        let tree = self.tree;
        let core = tree.core(child);
        let Some(operator) = tree.operator(core) else { return false };
        let is_outer = tree.outer_operands(holder).any(|operand| operand == child);
        // Only the calls beside the cursor get one, or a long line would be all parentheses.
        let is_asked_about = holder == self.focus && !tree.has_role(holder, Role::Application);
        let competes = match operator.role {
            Role::Application => is_asked_about,
            _ => operator.is_declared() && operator.is_open() || is_infix_keyword(tree, core) || core == self.focus,
        };
        tree.has_pair(core) || is_outer && competes
    }

    /// Whether it is written like the `-` of `abs -1`, or the `:` of `negate x:xs`.
    fn has_misleading_blanks(&self, id: NodeId) -> bool {
        let tree = self.tree;
        let Some(Binary { left, word, right, .. }) = tree.binary(id) else { return false };
        let touches_right = word.end == tree.span(right).start;
        let has_blank_before = tree.span(left).end < word.start;
        let has_call = [left, right].into_iter().any(|operand| tree.has_role(operand, Role::Application));
        tree.has_role(id, Role::Declared) && touches_right && (has_blank_before || has_call && id == self.focus)
    }

    /// Each node, before its operands.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        let mut pending = vec![(self.top, 0)];
        while let Some((id, depth)) = pending.pop() {
            let is_operator = self.unfolded.contains(&id);
            rows.push(Row { depth, label: self.label(id), is_operator });
            if is_operator {
                pending.extend(operands(self.tree, id).into_iter().rev().map(|operand| (operand, depth + 1)));
            }
        }
        rows
    }

    fn label(&self, id: NodeId) -> String {
        label(self.tree, self.text, id, self.unfolded.contains(&id), self.width)
    }

    /// The tree in box-drawing characters, with the focus marked.
    pub fn drawn(&self) -> String {
        let mut lines = Vec::new();
        self.draw(self.top, "", "", &mut lines);
        lines.join("\n")
    }

    fn draw(&self, id: NodeId, branch: &str, margin: &str, lines: &mut Vec<String>) {
        lines.push(format!("{branch}{}{}", self.label(id), if id == self.focus { "  ◀" } else { "" }));
        if !self.unfolded.contains(&id) {
            return;
        }
        let mut operands = operands(self.tree, id).into_iter().peekable();
        while let Some(operand) = operands.next() {
            let (joint, rail) = if operands.peek().is_some() { ("├─ ", "│  ") } else { ("└─ ", "   ") };
            self.draw(operand, &format!("{margin}{joint}"), &format!("{margin}{rail}"), lines);
        }
    }
}
