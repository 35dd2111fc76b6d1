//! Says which rules are operators, and gives each the levels that the hover and the formatter go by.
//!
//! The levels only propose: Lean's longest match and its columns have the last word, through a new parse.

use std::sync::LazyLock;

use super::grammar::part::{LEAD, Level, MadeBy, Part as RulePart, Rule};
use super::grammar::table::TABLE;
use crate::engine::{Assoc, Edge, Operator, Part, Role, Scheme, Strength, Table};

pub const LEVELS: Table = Table::new(Scheme::Climbing);

/// The body of a lambda takes even an operator of level 0.
const BODY: Strength = Strength::new(Operator::BODY_LEVEL, Assoc::Right);

/// A call is of the level `lead`, and takes arguments of `arg` and above.
pub static APPLICATION: LazyLock<Operator> = LazyLock::new(|| {
    let edge = Edge::Open(Strength::new(f64::from(LEAD) + 0.5, Assoc::Left));
    Operator { left: edge, right: edge, ..Operator::application() }
});

/// A word or a hole of one use of a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Element<'e> {
    Word(&'e str),
    /// It has a level if a term or the like fills it, and none for a name or a binder.
    Hole(Option<Level>),
}

/// Whether the rule's uses can be operators at all. Tactics, universe levels and fields are not.
pub fn may_be_operator(rule: &Rule) -> bool {
    let is_of_terms = &*rule.category == "term" || !TABLE.categories.contains_key(&rule.category);
    let is_suffix = match rule.made_by {
        MadeBy::Lean => rule.left_level.is_some() && !matches!(&*rule.kind, "Term.arrow" | "Term.subst"),
        _ => rule.kind.contains("term__["),
    };
    is_of_terms && !is_suffix
}

/// `None` if nothing about it competes for an operand, and users would not call it a notation.
pub fn operator(rule: &Rule, elements: &[Element]) -> Option<Operator> {
    let first_word = elements.iter().position(|element| matches!(element, Element::Word(_)))?;
    let last_word = elements.iter().rposition(|element| matches!(element, Element::Word(_)))?;
    let last_hole = match elements[last_word + 1..] {
        [.., Element::Hole(level)] => level,
        _ => None,
    };
    let is_of_lean = matches!(rule.made_by, MadeBy::Lean | MadeBy::Core);
    let is_closed = rule.left_level.is_none() && last_hole.is_none();
    let has_term = elements.iter().any(|element| matches!(element, Element::Hole(Some(_))));
    if is_closed && (rule.made_by != MadeBy::Notation || !has_term) {
        return None;
    }
    let starts_with_a_letter =
        matches!(elements[first_word], Element::Word(word) if word.starts_with(|c: char| c.is_ascii_alphabetic()));
    let is_keyword = is_of_lean && rule.left_level.is_none() && (rule.made_by == MadeBy::Lean || starts_with_a_letter);
    if is_keyword && last_hole != Some(0) {
        return None;
    }
    let level = rule.binding_level();
    let own = |assoc| Strength::new(f64::from(level), assoc);
    let left = match rule.left_level {
        Some(hole) if hole <= level => Edge::Open(own(Assoc::Left)),
        Some(_) if last_hole == Some(level) => Edge::Open(own(Assoc::Right)),
        Some(_) => Edge::Open(own(Assoc::None)),
        None if is_closed => Edge::Closed,
        None => Edge::Guarded(own(Assoc::None)),
    };
    let right = match last_hole {
        None => Edge::Closed,
        Some(0) if rule.left_level.is_none() => Edge::Open(BODY),
        Some(hole) if hole == level + 1 => {
            Edge::Open(own(if left.strength()?.assoc == Assoc::Left { Assoc::Left } else { Assoc::None }))
        }
        Some(hole) => Edge::Open(Strength::new(f64::from(hole), Assoc::Right)),
    };
    let mut parts: Vec<_> = elements[first_word..=last_word].iter().map(as_part).collect();
    parts.dedup_by(|a, b| *a == Part::Hole && *b == Part::Hole);
    let operator = Operator { is_called_by_words: true, ..Operator::new(left, parts, right) };
    Some(if is_keyword {
        operator.with_fixity_in_words("part of the syntax", rule.origin.clone()).with_role(Role::Syntax)
    } else {
        operator.with_fixity(fixity(rule, last_hole), rule.origin.clone())
    })
}

fn as_part(element: &Element) -> Part {
    match element {
        Element::Word(word) => Part::Word((*word).into()),
        Element::Hole(_) => Part::Hole,
    }
}

/// In the words of the command that would declare it, where there is one.
fn fixity(rule: &Rule, last_hole: Option<Level>) -> String {
    let level = rule.binding_level();
    let above = |hole: Option<Level>| hole.map(|hole| i64::from(hole) - i64::from(level));
    let keyword = match (above(rule.left_level), above(last_hole)) {
        (None, None) => return "closed".to_owned(),
        (Some(0), Some(1)) => "infixl",
        (Some(1), Some(0)) => "infixr",
        (_, Some(0)) if &*rule.kind == "Term.arrow" => "infixr",
        (Some(1), Some(1)) => "infix",
        (None, Some(0)) => "prefix",
        (Some(0), None) => "postfix",
        _ => {
            let holes = [("left", rule.left_level), ("right", last_hole)];
            let written = holes.into_iter().filter_map(|(side, hole)| Some(format!(", {side} operand at {}", hole?)));
            return format!("at level {}{}", in_words(level), written.collect::<String>());
        }
    };
    format!("{keyword}:{}", in_words(level))
}

fn in_words(level: Level) -> String {
    match level {
        1024 => "max".to_owned(),
        1023 => "arg".to_owned(),
        1022 => "lead".to_owned(),
        number => number.to_string(),
    }
}

/// The elements of a rule's plainest use, for the list of operators.
pub fn elements_of(rule: &Rule) -> Vec<Element<'_>> {
    fn add<'r>(part: &'r RulePart, elements: &mut Vec<Element<'r>>) {
        match part {
            RulePart::Word(word) | RulePart::SoftWord(word) => elements.push(Element::Word(word)),
            RulePart::Hole { level, .. } => elements.push(Element::Hole(Some(*level))),
            RulePart::Row(parts) => parts.iter().for_each(|part| add(part, elements)),
            RulePart::Either(choices) => choices.iter().take(1).for_each(|part| add(part, elements)),
            RulePart::Atomic(body) | RulePart::With(_, body) | RulePart::List { item: body, .. } => add(body, elements),
            RulePart::Check(_) | RulePart::Before(_) | RulePart::NotBefore(_) | RulePart::Optional(_) => {}
            _ => elements.push(Element::Hole(None)),
        }
    }
    let mut elements = Vec::from_iter(rule.left_level.map(|level| Element::Hole(Some(level))));
    add(&rule.body, &mut elements);
    elements
}
