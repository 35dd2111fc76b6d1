//! Turns Lean's tree into the one that all languages share.

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::grammar::Grammar;
use super::grammar::part::Rule;
use super::operators::{APPLICATION, Element, may_be_operator, operator};
use super::parser::nodes::{Child, Nodes, Shape};
use super::places::{Holder, Place, keeps_all_below};
use crate::doubt::Doubt;
use crate::engine::{Flag, NodeId, Operator, Role, Tree};
use crate::syntax::fingerprint;
use crate::text::Span;

pub struct Builder<'b, 'a> {
    pub text: &'b str,
    pub nodes: &'b Nodes<'a>,
    pub grammar: &'a Grammar,
    pub arena: &'a Arena<Operator>,
    pub tree: &'b mut Tree<'a>,
    /// The operator of each kind of use of a rule.
    pub operators: FxHashMap<(*const Rule, Vec<Element<'b>>), Option<&'a Operator>>,
}

/// What a node inherits from those around it.
#[derive(Clone, Copy)]
pub struct Around<'a> {
    pub place: Place,
    pub category: &'a str,
    pub keeps_all_pairs: bool,
    /// It is one reading of a choice.
    pub is_chosen: bool,
}

impl<'b, 'a> Builder<'b, 'a> {
    fn span(&self, child: Child) -> Span {
        self.nodes.get(child).span
    }

    /// A chain such as `a + b + c` is as deep as it is long, so its left edge is walked with a loop.
    pub fn build(&mut self, top: Child, around: Around<'a>) -> NodeId {
        let mut edge = vec![(top, around)];
        while let Some(&(node, around)) = edge.last()
            && self.nodes.rule(node).is_some_and(|rule| rule.left_level.is_some())
        {
            let parts = self.parts_of(node);
            let operator = self.operator_of(node, &parts);
            edge.push((parts[0], self.around_part(node, &parts, 0, operator, around)));
        }
        let mut built = None;
        while let Some((node, around)) = edge.pop() {
            built = Some(self.build_one(node, around, built));
        }
        built.unwrap_or_else(|| self.tree.leaf(self.span(top)))
    }

    /// `left` is its left operand, if that is built already.
    fn build_one(&mut self, node: Child, around: Around<'a>, left: Option<NodeId>) -> NodeId {
        let span = self.span(node);
        let parts = self.parts_of(node);
        let kind = self.nodes.kind(node);
        match (self.nodes.get(node).shape, &parts[..]) {
            (Shape::Choice, _) => return self.build_choice(node, around),
            (_, []) => return self.tree.leaf(span),
            (_, [only]) if self.nodes.children(*only).is_empty() => return self.tree.leaf(span),
            (_, [_, content, _]) if kind == "Term.paren" && !self.has_loose_dot(*content) => {
                return self.build_pair(span, *content, around);
            }
            _ => {}
        }
        let operator = self.operator_of(node, &parts);
        let mut words = Vec::new();
        let mut children = Vec::from_iter(left);
        for (index, &part) in parts.iter().enumerate().skip(children.len()) {
            if self.nodes.is_word(part) {
                words.push(self.span(part));
            } else {
                let around = self.around_part(node, &parts, index, operator, around);
                children.push(self.build(part, around));
            }
        }
        match (operator, &children[..]) {
            (Some(call), [head, arguments @ ..]) if call.role == Role::Application => {
                arguments.iter().fold(*head, |head, &argument| self.tree.apply(call, &[], &[head, argument]))
            }
            (Some(operator), _) => self.tree.apply(operator, &words, &children),
            (None, _) => self.tree.form(u64::from(fingerprint(kind)) as u8, span, &children),
        }
    }

    /// Its children, with those of a last piece that only leads to a term, as the `x => body` of `fun` does.
    fn parts_of(&self, node: Child) -> Vec<Child> {
        let mut parts = self.nodes.children(node).to_vec();
        if let (Some(rule), [_, .., last]) = (self.nodes.rule(node), &parts[..])
            && matches!(self.nodes.get(*last).shape, Shape::Piece(_))
            && &*rule.category == "term"
            && &*rule.kind != "Term.app"
            && let inner @ [_, .., end] = self.nodes.children(*last)
            && self.nodes.rule(*end).is_some_and(|rule| &*rule.category == "term")
        {
            parts.pop();
            parts.extend(inner);
        }
        parts
    }

    fn operator_of(&mut self, node: Child, parts: &[Child]) -> Option<&'a Operator> {
        let rule = self.nodes.rule(node)?;
        if &*rule.kind == "Term.app" {
            return Some(&APPLICATION);
        }
        if !may_be_operator(rule) {
            return None;
        }
        let text = self.text;
        let element = |&part: &Child| {
            let is_own_kind = self.nodes.rule(part).is_none_or(|inner| inner.category == rule.category);
            if self.nodes.is_word(part) {
                Element::Word(&text[self.span(part)])
            } else {
                Element::Hole(if is_own_kind { part.level } else { None })
            }
        };
        let elements: Vec<_> = parts.iter().map(element).collect();
        let arena = self.arena;
        let make = |(_, elements): &(_, Vec<Element>)| operator(rule, elements).map(|made| &*arena.alloc(made));
        *self.operators.entry((rule, elements)).or_insert_with_key(make)
    }

    fn around_part(
        &self,
        node: Child,
        parts: &[Child],
        index: usize,
        operator: Option<&Operator>,
        outer: Around<'a>,
    ) -> Around<'a> {
        let rule = self.nodes.rule(node);
        let word_at = |index: Option<usize>| {
            let word = index.and_then(|index| parts.get(index)).filter(|&&part| self.nodes.is_word(part));
            word.map_or("", |&word| &self.text[self.span(word)])
        };
        let category = rule.map_or(outer.category, |rule| &rule.category);
        let kind = self.nodes.kind(node);
        let holder = Holder {
            kind,
            rule,
            category,
            word_before: word_at(index.checked_sub(1)),
            word_after: word_at(Some(index + 1)),
        };
        let place = match operator.map(|operator| operator.role) {
            _ if outer.is_chosen => Place::Unsafe,
            Some(Role::Application) if index > 0 => Place::Argument,
            Some(Role::Declared) => Place::of_operand(&holder, self.grammar),
            _ => Place::of_part(&holder),
        };
        Around {
            place,
            category,
            keeps_all_pairs: outer.keeps_all_pairs || keeps_all_below(kind, rule),
            is_chosen: false,
        }
    }

    fn build_pair(&mut self, span: Span, content: Child, around: Around<'a>) -> NodeId {
        let inner = self.build(content, Around { place: Place::Whole, is_chosen: false, ..around });
        let pair = self.tree.pair(span, inner);
        let mut core = content;
        while let ("Term.paren", [_, inner, _]) = (self.nodes.kind(core), self.nodes.children(core)) {
            core = *inner;
        }
        if around.keeps_all_pairs
            || around.is_chosen
            || !around.place.lets_go(&self.text[self.span(core)], self.nodes.kind(core))
        {
            self.tree.set(pair, Flag::Pinned);
        }
        pair
    }

    /// The nearest pair, tuple or ascription around a `·` is the function that it makes.
    fn has_loose_dot(&self, content: Child) -> bool {
        let mut pending = vec![content];
        while let Some(node) = pending.pop() {
            match self.nodes.kind(node) {
                "Term.cdot" => return true,
                "Term.paren" | "Term.tuple" | "Term.typeAscription" => {}
                _ if matches!(self.nodes.get(node).shape, Shape::Choice) => {
                    pending.extend(self.nodes.children(node).first())
                }
                _ => pending.extend(self.nodes.children(node)),
            }
        }
        false
    }

    /// The reading of the latest rule is shown. It is known if all have the same operands.
    fn build_choice(&mut self, choice: Child, around: Around<'a>) -> NodeId {
        let readings = self.nodes.children(choice);
        let operands = |reading: Child| {
            let parts = self.parts_of(reading).into_iter();
            Vec::from_iter(parts.filter(|part| part.level.is_some()).map(|part| self.span(part)))
        };
        let is_shared = readings.iter().all(|&reading| operands(reading) == operands(readings[0]));
        let keeps_all = |&reading: &Child| keeps_all_below(self.nodes.kind(reading), self.nodes.rule(reading));
        let keeps_all_pairs = around.keeps_all_pairs || !is_shared || readings.iter().any(keeps_all);
        let start = self.tree.mark();
        let built = self.build(readings[readings.len() - 1], Around { is_chosen: true, keeps_all_pairs, ..around });
        if !is_shared && self.tree.built_since(start).any(|id| self.tree.applies_declared(id)) {
            self.tree
                .doubt_since(start, Doubt::not_understood("which of two rules is meant, since only types can tell"));
        }
        built
    }
}
