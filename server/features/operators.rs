//! The operators that hold at a place: their levels, how two group, and whether numbers could say it all.

use rustc_hash::FxHashSet;

use crate::describe::{Declaration, why};
use crate::engine::{Assoc, Edge, Level, Numbering, Operator, Part, Scheme, Side, Strength, Table, numbering};
use crate::workspace::Analysis;

#[derive(Default)]
pub struct Listing {
    /// The tightest come first.
    pub operators: Vec<Listed>,
    pub pairs: Option<Vec<Meeting>>,
    /// Only a table of locations has a numbering.
    pub numbering: Option<Numbered>,
}

pub struct Listed {
    pub declaration: Declaration,
    /// Its level as the language writes it. If its ends differ, this is the looser one.
    pub level: Option<f64>,
    /// The written level and the associativity of each end that competes.
    pub ends: [Option<(Option<f64>, Assoc)>; 2],
}

/// How `x a y` groups.
pub struct Meeting {
    pub operators: [String; 2],
    pub taker: Option<Side>,
    pub sample: String,
    /// The sample with its grouping written out. There is none if the sample needs parentheses.
    pub grouped: Option<String>,
    pub why: String,
}

pub enum Numbered {
    /// Native declarations, tightest first.
    As(Vec<String>),
    Impossible(Vec<Meeting>),
    TooLarge(usize),
}

/// Lists the operators at an offset, or else at the end. The error is a name of `pair` that is no operator there.
pub fn operators(analysis: &Analysis, offset: Option<u32>, pair: Option<[&str; 2]>) -> Result<Listing, String> {
    let start = offset.and_then(|offset| analysis.document.piece_at(offset)).map_or(0, |piece| piece.start);
    analysis.with_operators(offset, |table, mut all| {
        let tightness = |operator: &Operator| {
            level_of(&table, operator).or(height_of(&table, operator)).unwrap_or(f64::NEG_INFINITY)
        };
        all.sort_by(|a, b| tightness(b).total_cmp(&tightness(a)));
        let mut seen = FxHashSet::default();
        let mut operators = Vec::new();
        for operator in &all {
            let declaration = Declaration::of(analysis, start, operator);
            let place = declaration.place.as_ref().map(|place| place.path.clone());
            if seen.insert((&operator.name, &operator.fixity, declaration.origin.clone(), place)) {
                let written = |level: Option<f64>| {
                    level.filter(|level| level.is_finite()).map(|level| table.written_level(level))
                };
                let ends = [operator.left, operator.right]
                    .map(|edge| edge.strength().map(|end| (written(known(end)), end.assoc)));
                operators.push(Listed { declaration, level: written(level_of(&table, operator)), ends });
            }
        }
        // Operators of one pattern and fixity group alike, wherever they were declared.
        all.dedup_by(|a, b| a.name == b.name && a.fixity == b.fixity);
        let has_locations = table.locations.is_some_and(|(locations, _)| !locations.is_empty());
        Ok(Listing {
            operators,
            pairs: pair.map(|names| meetings(&table, &all, names)).transpose()?,
            numbering: has_locations.then(|| numbered(&table, &all)),
        })
    })
}

fn known(strength: Strength) -> Option<f64> {
    if let Level::Known(level) = strength.level { Some(level) } else { None }
}

/// A named level stands in the list by how many others it is above.
fn height_of(table: &Table, operator: &Operator) -> Option<f64> {
    match operator.left.strength().or(operator.right.strength())?.level {
        Level::Named(name) => Some(table.height(name) as f64),
        _ => None,
    }
}

fn level_of(table: &Table, operator: &Operator) -> Option<f64> {
    let loosest =
        [operator.left, operator.right].into_iter().filter_map(|edge| known(edge.strength()?)).reduce(f64::min);
    match table.scheme {
        Scheme::Descending if operator.left.is_open() => operator.level(),
        Scheme::Descending => loosest.or(Some(0.0)),
        _ => loosest,
    }
}

/// The places in `all` of the operators that a name means: a whole pattern, or else all the words, or else one.
fn find(all: &[&Operator], name: &str) -> Result<Vec<usize>, String> {
    let passing = |test: &dyn Fn(&Operator) -> bool| -> Vec<_> { (0..all.len()).filter(|&at| test(all[at])).collect() };
    let mut found = passing(&|operator| *operator.name == *name);
    if found.is_empty() {
        found = passing(&|operator| operator.words().eq(name.split(' ')));
    }
    if found.is_empty() {
        found = passing(&|operator| operator.words().any(|word| word == name));
    }
    if found.is_empty() { Err(name.to_owned()) } else { Ok(found) }
}

fn meetings(table: &Table, all: &[&Operator], [x, y]: [&str; 2]) -> Result<Vec<Meeting>, String> {
    let xs = find(all, x)?;
    let ys = find(all, y)?;
    let mut seen = FxHashSet::default();
    let orders = xs.iter().flat_map(|&x| ys.iter().flat_map(move |&y| [[x, y], [y, x]]));
    let compete = |&[x, y]: &[usize; 2]| all[x].right.is_open() && all[y].left.is_open();
    Ok(orders
        .filter(compete)
        .filter(|&order| seen.insert(order))
        .map(|[x, y]| meeting(table, all[x], all[y]))
        .collect())
}

pub fn meeting(table: &Table, x: &Operator, y: &Operator) -> Meeting {
    let is_free = |name: &String| x.words().chain(y.words()).all(|word| word != name);
    let mut names = ('a'..='z').map(String::from).chain((1..).map(|number| format!("x{number}"))).filter(is_free);
    let before = format_parts(&[hole_at(x.left), &x.parts].concat(), &mut names);
    let shared = format_parts(&[Part::Hole], &mut names);
    let after = format_parts(&[&y.parts, hole_at(y.right)].concat(), &mut names);
    let taker = table.meet(x, y).taker;
    Meeting {
        operators: [x.name.to_string(), y.name.to_string()],
        taker,
        sample: format!("{before} {shared} {after}"),
        grouped: taker.map(|side| match side {
            Side::Left => format!("({before} {shared}) {after}"),
            Side::Right => format!("{before} ({shared} {after})"),
        }),
        why: why(table, [x, y], &str::to_owned),
    }
}

fn hole_at(edge: Edge) -> &'static [Part] {
    if edge.is_open() { &[Part::Hole] } else { &[] }
}

/// Writes words and holes, with the next of `names` in each hole.
fn format_parts(parts: &[Part], names: &mut impl Iterator<Item = String>) -> String {
    let written = parts.iter().map(|part| match part {
        Part::Word(word) => word.to_string(),
        Part::Hole => names.next().unwrap_or_default(),
    });
    written.collect::<Vec<_>>().join(" ")
}

fn numbered(table: &Table, all: &[&Operator]) -> Numbered {
    match numbering(table, all) {
        Numbering::Found(strengths) => {
            let level = |strength: Option<Strength>| strength.and_then(known).unwrap_or_default();
            let mut rows: Vec<_> = all.iter().zip(strengths).collect();
            rows.sort_by(|a, b| level(b.1).total_cmp(&level(a.1)));
            let declare = |(operator, strength): (&&Operator, Option<Strength>)| {
                let fixity = match (strength, operator.left.is_open(), operator.right.is_open()) {
                    (None, ..) => "closed".to_owned(),
                    (_, false, _) => format!("prefix {}", level(strength)),
                    (_, _, false) => format!("postfix {}", level(strength)),
                    (Some(Strength { assoc, .. }), ..) => format!("{} {}", assoc.infix_keyword(), level(strength)),
                };
                let quote = if operator.name.contains(' ') { "\"" } else { "" };
                format!("{fixity} {quote}{}{quote}", operator.name)
            };
            Numbered::As(rows.into_iter().map(declare).collect())
        }
        Numbering::Impossible(witness) => {
            Numbered::Impossible(witness.into_iter().map(|[x, y]| meeting(table, all[x], all[y])).collect())
        }
        Numbering::TooLarge(most) => Numbered::TooLarge(most),
    }
}
