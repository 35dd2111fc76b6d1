//! The operators that compete with one application for operands, and why each contest ends as it does.

use crate::describe::{ORIGIN, called, quote, why_taken, written_level};
use crate::engine::{NodeId, Operator, Reason, Role, Side, Table, Tree};
use crate::text::{abbreviate, spans_lines};

/// How far above an application a rival may be, and still be shown.
const FURTHEST: usize = 3;

/// There is room for both levels of a yacc rule.
const LONGEST_FIXITY: usize = 60;

/// Code that is longer than this is not repeated in a sentence.
const LONGEST_QUOTE: usize = 28;

#[derive(Clone, Copy)]
pub struct Rival<'a> {
    pub node: NodeId,
    operator: &'a Operator,
    /// Where it stands, seen from the focus.
    side: Side,
}

/// The rivals that hold the focus, nearest first, and then those that it holds.
pub fn rivals<'a>(tree: &Tree<'a>, text: &str, focus: NodeId) -> Vec<Rival<'a>> {
    let sides = [Side::Left, Side::Right];
    let mut rivals: Vec<_> = sides.into_iter().filter_map(|side| outer(tree, focus, side)).collect();
    rivals.retain(|rival| is_near(tree, text, focus, rival.node));
    rivals.sort_by_key(|rival| rival.node);
    rivals.extend(sides.into_iter().filter_map(|side| inner(tree, focus, side)));
    rivals.retain(|rival| !rival.operator.is_missing());
    // That a call binds tightest is worth saying only where there is nothing else to say.
    if rivals.iter().any(|rival| rival.operator.role != Role::Application) {
        rivals.retain(|rival| rival.operator.role != Role::Application);
    }
    rivals
}

/// Neither the clause around a goal nor the proof around a step is part of the question.
fn is_near(tree: &Tree, text: &str, focus: NodeId, rival: NodeId) -> bool {
    let is_the_clause = tree.has_role(rival, Role::Punctuation) && !tree.has_role(focus, Role::Punctuation);
    !is_the_clause && (tree.parent(focus) == Some(rival) || !spans_lines(&text[tree.span(rival)]))
}

/// The operator that stands right beside the focus and is open towards it.
fn outer<'a>(tree: &Tree<'a>, focus: NodeId, side: Side) -> Option<Rival<'a>> {
    let mut id = focus;
    for _ in 0..FURTHEST {
        let parent = tree.parent(id).filter(|&parent| !tree.is_in_doubt(parent))?;
        if tree.outer_operand(parent, side.opposite()) == Some(id) {
            tree.outer_operand(focus, side)?;
            return Some(Rival { node: parent, operator: tree.operator(parent)?, side });
        }
        if tree.outer_operand(parent, side) != Some(id) {
            return None;
        }
        id = parent;
    }
    None
}

fn inner<'a>(tree: &Tree<'a>, focus: NodeId, side: Side) -> Option<Rival<'a>> {
    let node = tree.outer_operand(focus, side).filter(|&node| !tree.is_in_doubt(node))?;
    let operator = tree.operator(node).filter(|operator| operator.edge(side.opposite()).is_open())?;
    Some(Rival { node, operator, side })
}

/// Why the focus groups as it does with its first rivals. `language` is the name of the language.
pub fn reasons(tree: &Tree, text: &str, focus: NodeId, rivals: &[Rival], language: &str) -> Vec<String> {
    let Some(operator) = tree.operator(focus) else { return Vec::new() };
    if operator.is_missing() {
        return vec!["No operator stands between these two operands.".to_owned()];
    }
    let contests = Contests { tree, text, focus, operator };
    // Rivals that fare alike share a sentence.
    let mut groups: Vec<Vec<Rival>> = Vec::new();
    for &rival in rivals {
        match groups.iter_mut().find(|group| contests.outcome(group[0]) == contests.outcome(rival)) {
            Some(group) if group.iter().any(|other| other.operator.name == rival.operator.name) => {}
            Some(group) if matches!(contests.outcome(rival), Outcome::Tighter | Outcome::Looser) => group.push(rival),
            _ => groups.push(vec![rival]),
        }
    }
    groups.truncate(2);
    let mut sentences = Vec::new();
    if groups.first().is_none_or(|group| contests.outcome(group[0]) == Outcome::Other) {
        sentences.push(introduction(&tree.table, operator));
    }
    for group in &groups {
        sentences.push(contests.sentence(group, sentences.is_empty()));
    }
    if groups.iter().any(|group| matches!(contests.outcome(group[0]), Outcome::Tighter | Outcome::Looser)) {
        sentences.extend(note_on_numbers(&tree.table, language));
    }
    sentences
}

/// An operator's fixity, where that is declared, and what it means.
pub fn introduction(table: &Table, operator: &Operator) -> String {
    let verdict = table.meet(operator, operator);
    let taker = if verdict.reason == Reason::Tolerated { None } else { verdict.taker };
    let meaning = match taker {
        _ if !operator.is_infix() => "",
        Some(Side::Left) => ": it groups to the left",
        Some(Side::Right) => ": it groups to the right",
        None => ": two in a row need parentheses",
    };
    format!("{} is {} ({ORIGIN}){meaning}.", quote(&operator.spelling()), abbreviate(&operator.fixity, LONGEST_FIXITY))
}

pub fn note_on_numbers(table: &Table, language: &str) -> Option<String> {
    table.counts_down().then(|| format!("In {language} a lower number binds tighter."))
}

/// How the focus fares against a rival.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Tighter,
    Looser,
    /// They are on one level, and this side goes first.
    Leans(Side),
    Other,
}

struct Contests<'t> {
    tree: &'t Tree<'t>,
    text: &'t str,
    focus: NodeId,
    operator: &'t Operator,
}

impl<'t> Contests<'t> {
    fn in_order(&self, rival: Rival<'t>) -> [&'t Operator; 2] {
        if rival.side == Side::Left { [rival.operator, self.operator] } else { [self.operator, rival.operator] }
    }

    /// The inner of the two has the operand between them.
    fn taker(&self, rival: Rival) -> Side {
        if rival.node < self.focus { rival.side } else { rival.side.opposite() }
    }

    fn outcome(&self, rival: Rival<'t>) -> Outcome {
        let [x, y] = self.in_order(rival);
        let verdict = self.tree.table.meet(x, y);
        match (verdict.reason, verdict.taker) {
            _ if self.tree.table.is_overruled([x, y], self.taker(rival)) => Outcome::Other,
            // Its own level is not the one that decides.
            (Reason::Level, Some(Side::Right)) if self.tree.table.has_wider_hole(x) => Outcome::Other,
            (Reason::Level, Some(taker)) if taker == rival.side => Outcome::Looser,
            (Reason::Level, Some(_)) => Outcome::Tighter,
            (Reason::Associativity, Some(taker)) => Outcome::Leans(taker),
            _ => Outcome::Other,
        }
    }

    /// The first sentence also gives the fixity of the focus.
    fn sentence(&self, group: &[Rival<'t>], is_first: bool) -> String {
        let rival = group[0];
        let name = called(self.operator, rival.operator, &quote);
        let fixity = abbreviate(&self.operator.fixity, LONGEST_FIXITY);
        let subject = if is_first { format!("{name} ({fixity}, {ORIGIN})") } else { "it".to_owned() };
        let cause = match self.outcome(rival) {
            Outcome::Tighter => format!("{subject} binds tighter than {}", self.listed(group)),
            Outcome::Looser => format!("{subject} binds less tightly than {}", self.listed(group)),
            Outcome::Leans(side) => {
                let way = if side == Side::Left { "left" } else { "right" };
                if rival.operator.name == self.operator.name {
                    format!("{subject} groups to the {way}")
                } else {
                    let other = called(rival.operator, self.operator, &quote);
                    format!("{subject} and {other} share a level and group to the {way}")
                }
            }
            Outcome::Other => why_taken(&self.tree.table, self.in_order(rival), self.taker(rival), &quote),
        };
        let code = abbreviate(&self.text[self.tree.span(rival.node.min(self.focus))], LONGEST_QUOTE + 1);
        if is_first && code.chars().count() <= LONGEST_QUOTE {
            format!("{cause}, so {} groups first.", quote(&code))
        } else {
            format!("{cause}.")
        }
    }

    /// Lists rivals, as in "`+` and `-` (500)". A level is written after the last one that has it.
    fn listed(&self, group: &[Rival]) -> String {
        let level = |rival: &Rival| written_level(&self.tree.table, rival.operator, rival.side.opposite());
        let mut entries = Vec::new();
        for (index, rival) in group.iter().enumerate() {
            let name = called(rival.operator, self.operator, &quote);
            let next_level = group.get(index + 1).and_then(level);
            entries.push(match level(rival) {
                Some(own) if Some(own) != next_level => format!("{name} ({own})"),
                _ => name,
            });
        }
        entries.join(" and ")
    }
}
