//! The operators that compete with one application for operands, and why each contest ends as it does.

use crate::describe::{ORIGIN, called, is_taken_in_though_looser, quote, why_taken, written_level};
use crate::edit::would_be_negative_argument;
use crate::engine::{NodeId, Operator, Part, Reason, Role, Side, Table, Tree};
use crate::syntax::Profile;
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
    // That a call binds tightest, and a lambda least, is worth saying only where there is nothing else to say.
    let is_telling = |rival: &Rival| rival.operator.role != Role::Application && !rival.operator.is_binder();
    if rivals.iter().any(is_telling) {
        rivals.retain(is_telling);
    }
    let is_alone = rivals.len() == 1;
    rivals.retain(|rival| !rival.operator.is_binder() || is_alone && tree.parent(focus) == Some(rival.node));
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
        let parent = tree.parent(id).filter(|&parent| tree.is_settled(parent))?;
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

/// Why the focus groups as it does with its first rivals.
pub fn reasons(tree: &Tree, text: &str, focus: NodeId, rivals: &[Rival], language: &Profile) -> Vec<String> {
    let Some(operator) = tree.operator(focus) else { return Vec::new() };
    if operator.is_missing() {
        return vec!["No operator stands between these two operands.".to_owned()];
    }
    if operator.is_binder() {
        let declaration = operator.is_declared().then(|| introduction(&tree.table, operator));
        return reach_of_binder(tree, text, focus).into_iter().chain(declaration).collect();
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
    let is_introduced = groups.first().is_none_or(|group| contests.outcome(group[0]) == Outcome::Other);
    if is_introduced {
        sentences.push(introduction(&tree.table, operator));
    }
    for group in &groups {
        sentences.push(contests.sentence(group, sentences.is_empty()));
    }
    sentences.dedup();
    if groups.is_empty() {
        sentences.extend(operands_in_words(tree, text, focus));
    }
    // The introduction of an infix operator has said it already.
    if !is_introduced || !operator.is_infix() {
        sentences.extend(fixity_in_words(operator, language));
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
        _ if !operator.is_open() => {
            let name = quote(&operator.spelling());
            if !operator.parts.contains(&Part::Hole) {
                return format!("{name} ({ORIGIN}) is a notation that takes no operand, like a name.");
            }
            return format!("{name} ({ORIGIN}) encloses what it takes, as brackets do, so it needs no level.");
        }
        _ if !operator.is_infix() => "",
        Some(Side::Left) => ": it groups to the left",
        Some(Side::Right) => ": it groups to the right",
        None if verdict.reason == Reason::Forbidden => ", but a `forbid` keeps it from being chained",
        None => ": it groups neither to the left nor to the right",
    };
    if operator.role == Role::Syntax && !operator.has_written_level {
        return format!("{} is a part of the language{meaning}.", quote(&operator.spelling()));
    }
    format!("{} is {} ({ORIGIN}){meaning}.", quote(&operator.spelling()), abbreviate(&operator.fixity, LONGEST_FIXITY))
}

pub fn note_on_numbers(table: &Table, language: &Profile) -> Option<String> {
    table.counts_down().then(|| format!("In {} a lower number binds tighter.", language.name))
}

fn fixity_in_words(operator: &Operator, language: &Profile) -> Option<String> {
    let is_used = |(word, _): &&(&str, &str)| operator.fixity.split(' ').any(|own| own == *word);
    language.fixity_words.iter().find(is_used).map(|(word, meaning)| format!("{} means {meaning}.", quote(word)))
}

fn short_quote(code: &str) -> Option<String> {
    let code = abbreviate(code, LONGEST_QUOTE + 1);
    (code.chars().count() <= LONGEST_QUOTE).then(|| quote(&code))
}

/// With no rival, what is left to say is where the operands end.
fn operands_in_words(tree: &Tree, text: &str, focus: NodeId) -> Option<String> {
    let operand = |side| tree.outer_operand(focus, side).map(|id| short_quote(&text[tree.span(id)]));
    match (operand(Side::Left), operand(Side::Right)) {
        (None, None) => None,
        (Some(Some(left)), Some(Some(right))) => Some(format!("Here it takes {left} and {right}.")),
        (Some(Some(only)), None) | (None, Some(Some(only))) => Some(format!("Here it takes {only}.")),
        (Some(Some(left)), Some(None)) => Some(format!("Here it takes {left} on its left.")),
        (Some(None), Some(Some(right))) => Some(format!("Here it takes {right} on its right.")),
        _ => None,
    }
}

fn reach_of_binder(tree: &Tree, text: &str, binder: NodeId) -> Option<String> {
    let body = &text[tree.span(tree.outer_operand(binder, Side::Right)?)];
    let here = match short_quote(body) {
        Some(whole) => format!("it is {whole}"),
        None => {
            let mut last_words: Vec<_> = body.split_whitespace().rev().take(3).collect();
            last_words.reverse();
            let end = short_quote(&last_words.join(" ")).or_else(|| short_quote(last_words.last()?));
            format!("it ends with {}", end.unwrap_or_else(|| quote(&body[body.floor_char_boundary(body.len() - 1)..])))
        }
    };
    let name = quote(&tree.operator(binder)?.spelling());
    Some(format!("What follows {name} reaches as far to the right as it can: here {here}."))
}

/// A student who writes `abs -1` means a negative argument.
pub fn note_on_minus(tree: &Tree, text: &str, focus: NodeId, language: &Profile) -> Option<String> {
    let sign = language.negative_sign?;
    let [function, number] = would_be_negative_argument(tree, text, focus)?.map(|span| &text[span]);
    let mended = quote(&format!("{function} ({sign}{number})"));
    Some(format!("This {} subtracts, whatever the blanks. A negative argument is written {mended}.", quote("-")))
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
            _ if rival.operator.is_binder() => Outcome::Other,
            _ if self.tree.table.is_overruled([x, y], self.taker(rival)) => Outcome::Other,
            // Its own level is not the one that decides.
            (Reason::Level, Some(Side::Right)) if is_taken_in_though_looser(&self.tree.table, x, y) => Outcome::Other,
            (Reason::Level, Some(Side::Right)) if self.tree.table.has_wider_hole(x) && x.level() == y.level() => {
                Outcome::Leans(Side::Right)
            }
            (Reason::Level, Some(taker)) if taker == rival.side => Outcome::Looser,
            (Reason::Level, Some(_)) => Outcome::Tighter,
            (Reason::Associativity, Some(taker)) => Outcome::Leans(taker),
            _ => Outcome::Other,
        }
    }

    /// The first sentence also gives the fixity of the focus.
    fn sentence(&self, group: &[Rival<'t>], is_first: bool) -> String {
        let rival = group[0];
        if rival.operator.is_binder()
            && let Some(reach) = reach_of_binder(self.tree, self.text, rival.node)
        {
            return reach;
        }
        let name = called(self.operator, rival.operator, &quote);
        let fixity = abbreviate(&self.operator.fixity, LONGEST_FIXITY);
        let subject = match self.operator.role {
            _ if !is_first => "it".to_owned(),
            Role::Syntax if !self.operator.has_written_level => name,
            _ => format!("{name} ({fixity}, {ORIGIN})"),
        };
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
        match short_quote(&self.text[self.tree.span(rival.node.min(self.focus))]) {
            Some(code) if is_first => format!("{cause}, so {code} groups first."),
            _ => format!("{cause}."),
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
