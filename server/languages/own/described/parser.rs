//! Builds the tree of an item from its stretches. A pair may go only if it is a whole operand, and holds just one run.

use std::ops::Range;

use typed_arena::Arena;

use super::names::View;
use super::pattern::{Match, Part};
use super::runs::Piece;
use super::stretches::{Content, Cutter, Stretch};
use super::tokens::{Bracket, Class};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Edge, Flag, NodeId, Operator, Role, Run, Side, Token, Tree, Use};
use crate::text::{Span, abbreviate};

/// The one label of all that is no application.
const OTHER: u8 = 0;

pub struct Parser<'p, 'a> {
    pub cutter: Cutter<'p, 'a>,
    /// The item's text, with its letters as they are looked up.
    pub folded_text: &'p str,
    pub arena: &'a Arena<Operator>,
    pub tree: &'p mut Tree<'a>,
}

/// The nodes of some stretches.
#[derive(Default)]
struct Nodes {
    all: Vec<NodeId>,
    is_one_run: bool,
}

/// The stops on the two sides of a run, where they are operators too.
type Dividers<'a> = [Option<&'a Operator>; 2];

impl<'a> Parser<'_, 'a> {
    pub fn parse_item(mut self) {
        let all = 0..self.cutter.row.tokens.len();
        if all.is_empty() {
            return;
        }
        let span = self.cutter.row.span_of(all.clone());
        let nodes = self.nodes_in(all).all;
        self.tree.root = Some(self.tree.form(OTHER, span, &nodes));
        if self.cutter.is_too_deep {
            self.tree.faults.clear();
            self.tree.report_too_deep(span);
        } else if self.cutter.matcher.has_given_up() {
            self.tree.faults.clear();
            self.tree.report(
                Code::TooComplex,
                span,
                "the patterns of the description passed their limit of steps here",
            );
        } else {
            return;
        }
        for id in self.tree.bottom_up() {
            self.tree.doubt(id, Doubt::not_understood("so complex a text"));
        }
    }

    fn nodes_in(&mut self, tokens: Range<usize>) -> Nodes {
        self.cutter.depth += 1;
        let stretches = self.cutter.stretches(tokens);
        let divider = |place: Option<usize>| match stretches.get(place?)?.content {
            Content::Stop(operator) => operator,
            _ => None,
        };
        let mut nodes = Nodes::default();
        for (place, stretch) in stretches.iter().enumerate() {
            let node = self.node_of(stretch, [divider(place.checked_sub(1)), divider(Some(place + 1))]);
            nodes.all.extend(node);
        }
        if let ([Stretch { content: Content::Run(pieces, _), .. }], [node]) = (&stretches[..], &nodes.all[..]) {
            nodes.is_one_run = has_operator(pieces) && self.tree.applies_declared(*node);
        }
        self.cutter.depth -= 1;
        nodes
    }

    fn node_of(&mut self, stretch: &Stretch<'a>, dividers: Dividers<'a>) -> Option<NodeId> {
        let tokens = stretch.tokens.clone();
        let span = self.cutter.row.span_of(tokens.clone());
        Some(match &stretch.content {
            Content::Stop(_) => return None,
            Content::Text => {
                let inner = self.brackets_in(tokens);
                self.tree.form(OTHER, span, &inner)
            }
            Content::Unread(words, misfit) => self.unread(tokens, words, &misfit.reason),
            Content::Run(pieces, view) if has_operator(pieces) => self.run(tokens, pieces, *view, dividers),
            Content::Run(pieces, _) => {
                let mut inner = Vec::new();
                for piece in pieces {
                    if let Piece::Operand(_, found) = piece {
                        inner.extend(self.parts_of(found));
                    }
                }
                self.tree.form(OTHER, span, &inner)
            }
        })
    }

    /// A node for each bracket and string.
    fn brackets_in(&mut self, tokens: Range<usize>) -> Vec<NodeId> {
        let row = self.cutter.row;
        let is_passed = |&at: &usize| matches!(row.tokens[at].class, Class::Open(_) | Class::String);
        row.outermost(tokens).filter(is_passed).map(|at| self.bracket(at)).collect()
    }

    fn bracket(&mut self, open: usize) -> NodeId {
        let row = self.cutter.row;
        let span = row.span_of(open..row.after(open));
        match self.inside(open) {
            Some(inner) => self.tree.form(OTHER, span, &inner.all),
            None => self.tree.leaf(span),
        }
    }

    /// `None` for a string with no hole, and for an opaque bracket.
    fn inside(&mut self, open: usize) -> Option<Nodes> {
        let row = self.cutter.row;
        let tokens = open + 1..row.after(open) - 1;
        match row.tokens[open].class {
            Class::Open(Bracket::Marks(place)) if row.lexicon.brackets[usize::from(place)].is_opaque => None,
            Class::Open(Bracket::String) => Some(Nodes { all: self.brackets_in(tokens), is_one_run: false }),
            Class::Open(_) => Some(self.nodes_in(tokens)),
            _ => None,
        }
    }

    fn parts_of(&mut self, found: &Match) -> Vec<NodeId> {
        let mut nodes = Vec::new();
        for part in &found.parts {
            match part {
                Part::Passed(at) => nodes.push(self.bracket(*at)),
                Part::Code(tokens) => nodes.extend(self.nodes_in(tokens.clone()).all),
                Part::Captured(..) => {}
            }
        }
        nodes
    }

    fn operand(&mut self, start: usize, found: &Match) -> NodeId {
        let row = self.cutter.row;
        let span = row.span_of(start..found.end);
        if row.opens_parentheses(start) && row.after(start) == found.end && matches!(found.parts[..], [Part::Passed(_)])
        {
            return match self.inside(start) {
                Some(inner) if inner.is_one_run => self.tree.pair(span, inner.all[0]),
                Some(inner) => self.tree.form(OTHER, span, &inner.all),
                None => self.tree.leaf(span),
            };
        }
        let inner = self.parts_of(found);
        if inner.is_empty() { self.tree.leaf(span) } else { self.tree.form(OTHER, span, &inner) }
    }

    fn run(&mut self, range: Range<usize>, pieces: &[Piece<'a>], view: View<'a>, dividers: Dividers<'a>) -> NodeId {
        let row = self.cutter.row;
        let mut tokens = Vec::with_capacity(pieces.len());
        for piece in pieces {
            let node = match piece {
                Piece::Word(span, operator) => {
                    tokens.push(Token::word(*span, *operator));
                    continue;
                }
                Piece::Operand(start, found) => self.operand(*start, found),
                Piece::Inside(open) => {
                    let inner = self.inside(*open).unwrap_or_default().all;
                    let span =
                        Span { start: row.tokens[*open].span.end, end: row.tokens[row.after(*open) - 1].span.start };
                    self.tree.form(OTHER, span, &inner)
                }
            };
            tokens.push(Token::node(self.tree, node));
        }
        let mark = self.tree.mark();
        let faults_before = self.tree.faults.len();
        let juxtaposition = view.names.table.juxtaposition.as_ref();
        let root = Run { text: self.folded_text, tokens: &tokens, juxtaposition, at: 0 }.group(self.tree);
        for id in self.tree.built_since(mark) {
            self.pin_pairs_under(id);
        }
        let words: Vec<_> = row.outermost(range).map(|at| row.word(at)).collect();
        let doubt = view.doubt_about(&words).or_else(|| self.doubt_about_operators(pieces, dividers));
        if let Some(doubt) = doubt.or_else(|| self.doubt_about_faults(faults_before, view)) {
            self.tree.doubt_since(mark, doubt);
        }
        root
    }

    /// The pair of an argument, or between two words of an operator, may be syntax.
    fn pin_pairs_under(&mut self, id: NodeId) {
        for child in self.tree.children(id).to_vec() {
            let is_outer = self.tree.outer_operands(id).any(|operand| operand == child);
            if self.tree.is_pair(child) && (!is_outer || self.tree.has_role(id, Role::Application)) {
                self.tree.set(child, Flag::Pinned);
            }
        }
    }

    fn doubt_about_operators(&self, pieces: &[Piece<'a>], [before, after]: Dividers<'a>) -> Option<Doubt> {
        let table = self.tree.table;
        for piece in pieces {
            let Piece::Word(_, Some(operator)) = piece else { continue };
            if let Some(doubt) = &operator.doubt {
                return Some(Doubt::clone(doubt));
            }
            let yields_before =
                |stop: &&Operator| operator.left.is_open() && !table.meet(stop, operator).settles_for(Side::Right);
            let yields_after =
                |stop: &&Operator| operator.right.is_open() && !table.meet(operator, stop).settles_for(Side::Left);
            if let Some(stop) = before.filter(yields_before).or(after.filter(yields_after)) {
                let cause =
                    format!("`{}` does not bind tighter than the stop `{}`", operator.spelling(), stop.spelling());
                return Some(Doubt::NoRun(cause.into()));
            }
        }
        None
    }

    /// The only error is `missing-parens`, and only if no import could have changed the operators.
    fn doubt_about_faults(&self, first: usize, view: View) -> Option<Doubt> {
        let fault = self.tree.faults.get(first)?;
        if fault.code != Code::MissingParens {
            return Some(Doubt::NoRun(fault.message.as_str().into()));
        }
        let chains = |each: &Use| self.cutter.description.chaining.iter().any(|name| *name == each.operator.spelling());
        if fault.between.is_some_and(|uses| uses.iter().all(chains)) {
            return Some(Doubt::NoRun("a chain of comparisons has no tree of two operands each".into()));
        }
        let imports = &view.names.unread_imports;
        let word = &self.cutter.row.text[fault.between.map_or(fault.span, |[first, _]| first.span)];
        (!imports.is_empty()).then(|| Doubt::UnreadImport { word: word.into(), imports: imports.clone() })
    }

    /// One application stands for the stretch, so that a hover on any of its operators says why it has no tree.
    fn unread(&mut self, tokens: Range<usize>, words: &[usize], reason: &Doubt) -> NodeId {
        let row = self.cutter.row;
        let span = row.span_of(tokens.clone());
        let mut inner = vec![self.tree.form(OTHER, Span::empty_at(span.start), &[])];
        inner.extend(self.brackets_in(tokens));
        inner.push(self.tree.form(OTHER, Span::empty_at(span.end), &[]));
        let first_word = words.first().map_or("", |&at| row.written(at));
        let operator = self.arena.alloc(Operator::of_word(Edge::Closed, first_word, Edge::Closed));
        let words: Vec<_> = words.iter().map(|&at| row.tokens[at].span).collect();
        let id = self.tree.apply(operator, &words, &inner);
        let reason = match reason {
            Doubt::NoRun(cause) => Doubt::NoRun(
                format!("`{}` is not read as an expression: {cause}", abbreviate(&row.text[span], 40)).into(),
            ),
            other => other.clone(),
        };
        self.tree.doubt(id, reason);
        id
    }
}

fn has_operator(pieces: &[Piece]) -> bool {
    pieces.iter().any(|piece| matches!(piece, Piece::Word(..)))
}
