//! The tree of one item. Offsets are relative to the item's text.

use super::{Operator, Role, Side, Table};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::text::Span;

/// A child's number is always below its parent's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

/// A node with one word and two operands.
#[derive(Clone, Copy)]
pub struct Binary {
    pub id: NodeId,
    pub left: NodeId,
    pub word: Span,
    pub right: NodeId,
}

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Kind<'a> {
    Leaf,
    /// Stands for an operand that is not written yet.
    Missing,
    /// Grouping parentheses, one byte each, around the only child.
    Pair,
    /// A construct of the fixed grammar that is closed on both sides. Each language numbers its own.
    Form(u8),
    Apply(&'a Operator),
    /// Its only child must stand as if this operator were on each side of it. That is how a
    /// Prolog argument is held to priority 999.
    Fence(&'a Operator),
}

#[derive(Clone, Copy, Debug)]
pub enum Flag {
    /// The pair stays in every style.
    Pinned = 2,
    /// The pair stays in the idiomatic style.
    Conventional = 4,
    /// The pair may stand, but no edit writes one like it: some build may read the text without it otherwise.
    NeverAdded = 64,
}

/// This is not a `Flag`, since it is set only together with a reason.
const IN_DOUBT: u8 = 1;

/// A stretch of an item that is left alone, and why.
#[derive(Clone, Debug)]
pub struct Doubted {
    pub span: Span,
    pub reason: Doubt,
}

#[derive(Clone, Copy, Debug)]
struct Node<'a> {
    /// This and `sort` stand for the node's `Kind`, which would take twice the room.
    operator: Option<&'a Operator>,
    sort: Sort,
    span: Span,
    /// Where this node's share of `Tree::children` and `Tree::words` ends.
    children_end: u32,
    words_end: u32,
    parent: u32,
    flags: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sort {
    Leaf,
    Missing,
    Pair,
    Form(u8),
    Apply,
    Fence,
}

const NO_PARENT: u32 = u32::MAX;

/// One occurrence of an operator.
#[derive(Clone, Copy, Debug)]
pub struct Use<'a> {
    pub operator: &'a Operator,
    /// Its first word.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Fault<'a> {
    pub code: Code,
    pub span: Span,
    pub message: String,
    /// The two operators at fault, in the order of the text.
    pub between: Option<[Use<'a>; 2]>,
    /// Whether it is the table that keeps those two apart, and not a word that they share.
    pub is_clash: bool,
    /// For each reading, the spans to put in parentheses.
    pub readings: Vec<Vec<Span>>,
    pub pivots: Vec<Pivot>,
    /// What to write after `span` to mend it, where no pair would.
    pub lacks: Option<&'static str>,
    /// The user is not told of this warning. An edit that would add it is refused all the same.
    pub is_muted: bool,
}

/// An operator around which a pair may mend a fault, though no reading lists that pair.
#[derive(Clone, Copy, Debug)]
pub struct Pivot {
    /// Its first word.
    pub word: Span,
    /// The most that the pair may hold.
    pub within: Span,
}

impl Fault<'_> {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Fault {
            code,
            span,
            message,
            between: None,
            is_clash: false,
            readings: Vec::new(),
            pivots: Vec::new(),
            lacks: None,
            is_muted: false,
        }
    }

    /// A pair around `span` mends it, and so may a smaller one that holds the word `pivot`.
    pub fn missing_pair(span: Span, pivot: Option<Span>, message: impl Into<String>) -> Self {
        let pivots = pivot.map(|word| Pivot { word, within: span }).into_iter().collect();
        Fault { readings: vec![vec![span]], pivots, ..Fault::new(Code::MissingParens, span, message) }
    }
}

#[derive(Debug)]
pub struct Tree<'a> {
    pub table: Table<'a>,
    pub root: Option<NodeId>,
    pub faults: Vec<Fault<'a>>,
    /// The first thing in the item that was not understood. None of the item may then be edited.
    frozen_by: Option<Doubted>,
    /// The inner ones come first.
    doubts: Vec<Doubted>,
    is_too_deep: bool,
    nodes: Vec<Node<'a>>,
    children: Vec<NodeId>,
    words: Vec<Span>,
}

/// A state of a tree that building can go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    nodes: usize,
    faults: usize,
    doubts: usize,
}

/// These methods build a tree.
impl<'a> Tree<'a> {
    /// A tree with room for a typical item of so many bytes.
    pub fn new(table: Table<'a>, bytes: usize) -> Self {
        // Growing leaves copies behind, while room that is never touched costs nothing.
        let room = if bytes > 1 << 16 { (bytes / 2).min(1 << 22) } else { (bytes / 4).min(256) };
        Tree {
            table,
            root: None,
            faults: Vec::new(),
            frozen_by: None,
            doubts: Vec::new(),
            is_too_deep: false,
            nodes: Vec::with_capacity(room),
            children: Vec::with_capacity(room),
            words: Vec::with_capacity(room / 2),
        }
    }

    pub fn leaf(&mut self, span: Span) -> NodeId {
        self.push(Kind::Leaf, span, &[], &[])
    }

    pub fn missing(&mut self, at: u32) -> NodeId {
        self.push(Kind::Missing, Span::empty_at(at), &[], &[])
    }

    pub fn pair(&mut self, span: Span, content: NodeId) -> NodeId {
        self.push(Kind::Pair, span, &[content], &[])
    }

    pub fn form(&mut self, label: u8, span: Span, children: &[NodeId]) -> NodeId {
        self.push(Kind::Form(label), span, children, &[])
    }

    pub fn apply(&mut self, operator: &'a Operator, words: &[Span], operands: &[NodeId]) -> NodeId {
        let operand_ends = [operands.first(), operands.last()].map(|end| end.map(|&id| self.span(id)));
        let ends = operand_ends.into_iter().chain([words.first().copied(), words.last().copied()]);
        let span = ends.flatten().reduce(Span::to).unwrap_or_default();
        self.push(Kind::Apply(operator), span, operands, words)
    }

    pub fn fence(&mut self, neighbour: &'a Operator, content: NodeId) -> NodeId {
        match self.kind(content) {
            Kind::Apply(_) | Kind::Pair => self.push(Kind::Fence(neighbour), self.span(content), &[content], &[]),
            _ => content,
        }
    }

    pub fn set(&mut self, id: NodeId, flag: Flag) {
        self.nodes[id.index()].flags |= flag as u8;
    }

    /// Flags the innermost pair around a node, if it has one.
    pub fn flag_pair(&mut self, id: NodeId, flag: Flag) {
        if let Some(pair) = self.pairs_round(self.core(id)).next() {
            self.set(pair, flag);
        }
    }

    pub fn report(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.faults.push(Fault::new(code, span, message));
    }

    /// Drops the errors of a frozen tree, since what was not understood may be right. A bracket with
    /// no partner is wrong in any case.
    pub fn leave_the_rest_to_the_compiler(&mut self, lone_bracket: Option<Span>, text: &str) {
        if self.is_frozen() {
            self.faults.retain(|fault| fault.code == Code::TooComplex);
        }
        if let Some(bracket) = lone_bracket
            && self.faults.is_empty()
        {
            self.report(Code::Syntax, bracket, format!("this `{}` has no partner", &text[bracket]));
        }
    }

    pub fn report_too_deep(&mut self, span: Span) {
        self.is_too_deep = true;
        if !self.faults.last().is_some_and(|fault| fault.code == Code::TooComplex) {
            self.report(Code::TooComplex, span, format!("this is nested more than {} deep", crate::limits::NESTING));
        }
    }

    pub fn built_since(&self, mark: Mark) -> impl Iterator<Item = NodeId> + use<> {
        (mark.nodes as u32..self.nodes.len() as u32).map(NodeId)
    }

    pub fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len(), faults: self.faults.len(), doubts: self.doubts.len() }
    }

    pub fn rewind(&mut self, mark: Mark) {
        self.nodes.truncate(mark.nodes);
        self.faults.truncate(mark.faults);
        self.doubts.truncate(mark.doubts);
        let (children, words) = self.shares_before(mark.nodes);
        self.children.truncate(children);
        self.words.truncate(words);
    }

    /// Marks what was built since `mark` as resting on an assumption, and drops its faults.
    pub fn doubt_since(&mut self, mark: Mark, reason: Doubt) {
        self.faults.truncate(mark.faults);
        let built = &mut self.nodes[mark.nodes..];
        built.iter_mut().for_each(|node| node.flags |= IN_DOUBT);
        self.doubts.extend(built.iter().map(|node| node.span).reduce(Span::to).map(|span| Doubted { span, reason }));
    }

    /// Marks one node as resting on an assumption.
    pub fn doubt(&mut self, id: NodeId, reason: Doubt) {
        self.nodes[id.index()].flags |= IN_DOUBT;
        self.doubts.push(Doubted { span: self.span(id), reason });
    }

    /// Keeps every edit from the whole item, because of what stands at `span`.
    pub fn freeze(&mut self, span: Span, reason: Doubt) {
        self.frozen_by.get_or_insert(Doubted { span, reason });
    }

    /// Freezes the item, and replaces an earlier reason with one that explains it.
    pub fn refreeze(&mut self, span: Span, reason: Doubt) {
        self.frozen_by = Some(Doubted { span, reason });
    }

    fn push(&mut self, kind: Kind<'a>, span: Span, children: &[NodeId], words: &[Span]) -> NodeId {
        let id = self.nodes.len() as u32;
        for child in children {
            self.nodes[child.index()].parent = id;
        }
        self.children.extend_from_slice(children);
        self.words.extend_from_slice(words);
        let children_end = self.children.len() as u32;
        let words_end = self.words.len() as u32;
        let (sort, operator) = match kind {
            Kind::Leaf => (Sort::Leaf, None),
            Kind::Missing => (Sort::Missing, None),
            Kind::Pair => (Sort::Pair, None),
            Kind::Form(label) => (Sort::Form(label), None),
            Kind::Apply(operator) => (Sort::Apply, Some(operator)),
            Kind::Fence(neighbour) => (Sort::Fence, Some(neighbour)),
        };
        self.nodes.push(Node { operator, sort, span, children_end, words_end, parent: NO_PARENT, flags: 0 });
        NodeId(id)
    }

    /// How many children and how many words the nodes before `index` have in all.
    fn shares_before(&self, index: usize) -> (usize, usize) {
        let before = self.nodes[..index].last();
        before.map_or((0, 0), |node| (node.children_end as usize, node.words_end as usize))
    }
}

/// These methods read a tree.
impl<'a> Tree<'a> {
    /// One more than the largest node number.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn kind(&self, id: NodeId) -> Kind<'a> {
        let node = &self.nodes[id.index()];
        match (node.sort, node.operator) {
            (Sort::Apply, Some(operator)) => Kind::Apply(operator),
            (Sort::Fence, Some(neighbour)) => Kind::Fence(neighbour),
            (Sort::Form(label), _) => Kind::Form(label),
            (Sort::Pair, _) => Kind::Pair,
            (Sort::Missing, _) => Kind::Missing,
            _ => Kind::Leaf,
        }
    }

    pub fn span(&self, id: NodeId) -> Span {
        self.nodes[id.index()].span
    }

    pub fn has(&self, id: NodeId, flag: Flag) -> bool {
        self.nodes[id.index()].flags & flag as u8 != 0
    }

    /// Whether the node's grouping rests on an assumption.
    pub fn is_in_doubt(&self, id: NodeId) -> bool {
        self.nodes[id.index()].flags & IN_DOUBT != 0
    }

    /// The reason of the smallest stretch in doubt that holds the node.
    pub fn doubt_about(&self, id: NodeId) -> Option<&Doubt> {
        if !self.is_in_doubt(id) {
            return None;
        }
        let around = self.doubts.iter().filter(|doubted| doubted.span.covers(self.span(id)));
        around.min_by_key(|doubted| doubted.span.len()).map(|doubted| &doubted.reason)
    }

    /// Every stretch in doubt, inner ones first, and then what froze the item.
    pub fn doubts(&self) -> impl Iterator<Item = &Doubted> {
        self.doubts.iter().chain(&self.frozen_by)
    }

    pub fn frozen_by(&self) -> Option<&Doubted> {
        self.frozen_by.as_ref()
    }

    pub fn is_too_deep(&self) -> bool {
        self.is_too_deep
    }

    pub fn is_frozen(&self) -> bool {
        self.frozen_by.is_some()
    }

    pub fn is_pair(&self, id: NodeId) -> bool {
        matches!(self.kind(id), Kind::Pair)
    }

    /// Whether the node is a pair or a fence, which add nothing to the meaning.
    pub fn is_wrapper(&self, id: NodeId) -> bool {
        matches!(self.kind(id), Kind::Pair | Kind::Fence(_))
    }

    pub fn operator(&self, id: NodeId) -> Option<&'a Operator> {
        match self.kind(id) {
            Kind::Apply(operator) => Some(operator),
            _ => None,
        }
    }

    /// Whether a node, inside any pairs, is an application of this very operator.
    pub fn is_of(&self, id: NodeId, operator: &Operator) -> bool {
        self.operator(self.core(id)).is_some_and(|found| std::ptr::eq(found, operator))
    }

    /// The occurrence of the node's operator. Juxtaposition sits in the gap after its first operand.
    pub fn use_at(&self, id: NodeId) -> Option<Use<'a>> {
        let operator = self.operator(id)?;
        let gap = || Some(Span::empty_at(self.span(*self.children(id).first()?).end));
        Some(Use { operator, span: self.words(id).first().copied().or_else(gap)? })
    }

    pub fn children(&self, id: NodeId) -> &[NodeId] {
        &self.children[self.shares_before(id.index()).0..self.nodes[id.index()].children_end as usize]
    }

    pub fn words(&self, id: NodeId) -> &[Span] {
        &self.words[self.shares_before(id.index()).1..self.nodes[id.index()].words_end as usize]
    }

    /// The parts of a node such as `a + b`. `None` unless it has just one word and two operands.
    pub fn binary(&self, id: NodeId) -> Option<Binary> {
        let &[word] = self.words(id) else { return None };
        let &[left, right] = self.children(id) else { return None };
        Some(Binary { id, left, word, right })
    }

    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        let parent = self.nodes[id.index()].parent;
        (parent != NO_PARENT && Some(id) != self.root).then_some(NodeId(parent))
    }

    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.parent(id), |&id| self.parent(id))
    }

    /// What is left of a node without the pairs and fences around it.
    pub fn core(&self, mut id: NodeId) -> NodeId {
        while self.is_wrapper(id) {
            id = self.children(id)[0];
        }
        id
    }

    /// The pairs that hold just this node, from the inside out.
    pub fn pairs_round(&self, id: NodeId) -> impl Iterator<Item = NodeId> + use<'a> {
        let wrappers = self.ancestors(id).take_while(|&id| self.is_wrapper(id));
        wrappers.filter(|&id| self.is_pair(id)).collect::<smallvec::SmallVec<[NodeId; 4]>>().into_iter()
    }

    /// Whether a pair holds just this node.
    pub fn has_pair(&self, id: NodeId) -> bool {
        self.ancestors(id).take_while(|&id| self.is_wrapper(id)).any(|id| self.is_pair(id))
    }

    /// Whether the node applies an operator that has this role.
    pub fn has_role(&self, id: NodeId, role: Role) -> bool {
        self.operator(id).is_some_and(|operator| operator.role == role)
    }

    /// Whether the node applies an operator that users think of as one.
    pub fn applies_declared(&self, id: NodeId) -> bool {
        self.operator(id).is_some_and(Operator::is_declared)
    }

    /// Whether the node is a part of the fixed grammar that groups as an operator does, like an arrow or a lambda.
    pub fn applies_keyword(&self, id: NodeId) -> bool {
        self.operator(id).is_some_and(Operator::is_keyword) && !self.words(id).is_empty()
    }

    /// Whether the node's operator is one of those between which parentheses are missing.
    pub fn is_disputed(&self, id: NodeId) -> bool {
        self.dispute_about(id).is_some()
    }

    pub fn dispute_about(&self, id: NodeId) -> Option<&Fault<'a>> {
        let word = self.use_at(id)?.span;
        let is_about = |fault: &&Fault| match fault.between {
            Some(uses) if fault.is_clash => {
                let is_like = |each: &Use| Some(each.operator.level()) == self.operator(id).map(Operator::level);
                fault.span.covers(word) && uses.iter().any(is_like)
            }
            _ => fault.span.covers(word),
        };
        self.faults.iter().filter(|fault| fault.code == Code::MissingParens).find(is_about)
    }

    /// Whether the node's grouping rests on no assumption and no error.
    pub fn is_settled(&self, id: NodeId) -> bool {
        !self.is_in_doubt(id) && !self.is_disputed(id)
    }

    /// The children in the outer holes of an application.
    pub fn outer_operands(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        [Side::Left, Side::Right].into_iter().filter_map(move |side| self.outer_operand(id, side))
    }

    /// The nearest ancestor that is neither a pair nor a fence.
    pub fn holder(&self, id: NodeId) -> Option<NodeId> {
        self.ancestors(id).find(|&id| !self.is_wrapper(id))
    }

    /// The child in the outer hole on one side of an application.
    pub fn outer_operand(&self, id: NodeId, side: Side) -> Option<NodeId> {
        if !self.operator(id)?.edge(side).is_open() {
            return None;
        }
        match side {
            Side::Left => self.children(id).first().copied(),
            Side::Right => self.children(id).last().copied(),
        }
    }

    /// Every node, each after its children. Unlike `preorder`, it allocates nothing.
    pub fn bottom_up(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// Every node, each before its children and in the order of the text.
    pub fn preorder(&self) -> impl Iterator<Item = NodeId> {
        self.descend(self.root, |_| true)
    }

    /// The nodes under `top` in preorder, leaving out what is below those that `enter` refuses.
    pub fn descend(&self, top: Option<NodeId>, enter: impl Fn(NodeId) -> bool) -> impl Iterator<Item = NodeId> {
        let mut pending = Vec::from_iter(top);
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            if enter(id) {
                pending.extend(self.children(id).iter().rev());
            }
            Some(id)
        })
    }

    /// The smallest node that holds the offset.
    pub fn node_at(&self, offset: u32) -> Option<NodeId> {
        let holds = |id: &NodeId| self.span(*id).contains(offset);
        std::iter::successors(self.root.filter(holds), |&id| self.children(id).iter().copied().find(holds)).last()
    }

    /// The same nodes under another table, with other operators where `successor` gives one.
    pub fn with_operators(&self, table: Table<'a>, successor: impl Fn(NodeId) -> Option<&'a Operator>) -> Tree<'a> {
        let node = |(node, id): (&Node<'a>, u32)| Node { operator: successor(NodeId(id)).or(node.operator), ..*node };
        let nodes = self.nodes.iter().zip(0..).map(node).collect();
        Tree {
            table,
            root: self.root,
            faults: Vec::new(),
            frozen_by: self.frozen_by.clone(),
            doubts: self.doubts.clone(),
            is_too_deep: self.is_too_deep,
            nodes,
            children: self.children.clone(),
            words: self.words.clone(),
        }
    }

    pub fn has_pairs(&self) -> bool {
        self.nodes.iter().any(|node| node.sort == Sort::Pair)
    }

    /// The faults that stop every edit of the item.
    pub fn errors(&self) -> impl Iterator<Item = &Fault<'a>> {
        let blocks =
            |code| matches!(code, Code::MissingParens | Code::Syntax | Code::BadDeclaration | Code::TooComplex);
        self.faults.iter().filter(move |fault| blocks(fault.code))
    }

    /// Whether the item was read in full and without an error, so that its parentheses may be changed.
    pub fn is_sound(&self) -> bool {
        !self.is_frozen() && self.errors().next().is_none()
    }
}
