//! Says in words what an operator is, and why it groups as it does.

use std::path::Path;

use crate::engine::{Assoc, Edge, Level, Operator, Origin, Reason, Role, Scheme, Side, Table};
use crate::workspace::{Analysis, Place};

/// An operator's fixity, and where that comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    /// Its pattern, as in `_+_`.
    pub operator: String,
    /// Its name as people write it in its language.
    pub spelling: String,
    pub fixity: String,
    /// Where it comes from, such as `ops.mixfix:4` or `built in`.
    pub origin: String,
    pub place: Option<Place>,
}

impl Declaration {
    /// `item_start` is that of the item whose tree has the operator.
    pub fn of(analysis: &Analysis, item_start: u32, operator: &Operator) -> Declaration {
        let document = analysis.document;
        let placed = |place: Place| (file_and_line(analysis, &place), Some(place));
        let (origin, place) = match &operator.origin {
            Origin::BuiltIn(origin) => (origin.to_string(), None),
            Origin::Declared(site) => placed(analysis.locate(site)),
            Origin::InItem(span) => {
                let span = span.shifted(item_start);
                placed(Place { path: document.path().to_owned(), span, line: document.line_of(span.start) + 1 })
            }
        };
        Declaration {
            operator: operator.name.to_string(),
            spelling: operator.spelling().into_owned(),
            fixity: operator.fixity.to_string(),
            origin,
            place,
        }
    }
}

/// A place as it is shown, such as `ops.mixfix:4`.
pub fn file_and_line(analysis: &Analysis, place: &Place) -> String {
    format!("{}:{}", short_name(&place.path, analysis.document.source().folder()), place.line)
}

/// The path from `folder` if it lies there, or else its last two steps.
fn short_name(path: &Path, folder: &Path) -> String {
    let start = path.ancestors().nth(2).unwrap_or(Path::new(""));
    path.strip_prefix(folder).or_else(|_| path.strip_prefix(start)).unwrap_or(path).display().to_string()
}

const TOLERATED: &str = "the levels do not allow this, and the parser only tolerates it";

/// This is like `why`, but for a place in a tree at which `taker` has the operand.
pub fn why_taken(table: &Table, pair: [&Operator; 2], taker: Side, quote: &dyn Fn(&str) -> String) -> String {
    let [first, second] = pair.map(|operator| quote(&operator.spelling()));
    match table.scheme {
        _ if !table.is_overruled(pair, taker) => why(table, pair, quote),
        Scheme::Climbing if taker == Side::Left => {
            format!("{second} cannot go on with the operand of {first}, so it takes the whole")
        }
        Scheme::Climbing => format!("the last operand of {first} runs on over {second}"),
        _ => TOLERATED.to_owned(),
    }
}

/// Why the table answers as it does for `x a y`, as a clause to follow "because". `quote` marks code.
pub fn why(table: &Table, [x, y]: [&Operator; 2], quote: &dyn Fn(&str) -> String) -> String {
    let verdict = table.meet(x, y);
    let taker = verdict.taker.unwrap_or(Side::Left);
    let strengths = [x.right.strength(), y.left.strength()];
    let level = |side: Side| written_level(table, [x, y][side as usize], side.opposite());
    let name = |side: Side| called([x, y][side as usize], [y, x][side as usize], quote);
    let winner = name(taker);
    let loser = name(taker.opposite());
    let way = if taker == Side::Left { "left" } else { "right" };
    let is_prefix = y.is_declared() && matches!(y.left, Edge::Guarded(_)) && y.right.is_open();
    let is_refused_prefix = is_prefix && x.is_declared() && x.is_infix() && verdict.taker != Some(Side::Right);
    match verdict.reason {
        Reason::Level if taker == Side::Right && is_taken_in_though_looser(table, x, y) => {
            format!("{loser} takes all that follows it as its right operand, even a {winner}")
        }
        Reason::Level | Reason::Associativity if is_refused_prefix => {
            let levels = level(Side::Left).zip(level(Side::Right));
            let here = levels.map(|(before, own)| format!("; it is at {own}, and {} at {before}", name(Side::Left)));
            let prefix = quote(&y.spelling());
            format!("a prefix {prefix} may only follow a looser operator{}", here.unwrap_or_default())
        }
        Reason::Level => match (level(taker), level(taker.opposite())) {
            (Some(tight), Some(loose)) => format!("{winner} ({tight}) binds tighter than {loser} ({loose})"),
            _ => format!("{winner} binds tighter than {loser}"),
        },
        Reason::Associativity | Reason::Disputed => {
            let place = level(Side::Left).map_or("on one level".to_owned(), |level| format!("at {level}"));
            let leans = strengths.map(|strength| strength.map(|strength| strength.assoc));
            match verdict.taker {
                Some(_) if verdict.reason == Reason::Disputed => {
                    format!("both are {place} and either grouping is legal: this dialect groups {way}, others do not")
                }
                Some(_) if x.name == y.name => format!("{winner} groups to the {way}"),
                Some(_) => format!("{winner} and {loser} are both {place} and group to the {way}"),
                None if x.name == y.name => "it does not associate".to_owned(),
                None if leans.contains(&Some(Assoc::Left)) && leans.contains(&Some(Assoc::Right)) => {
                    format!("both are {place}, but one groups to the left and the other to the right")
                }
                None => format!("both are {place}, and they do not associate"),
            }
        }
        Reason::Tolerated => TOLERATED.to_owned(),
        Reason::Unknown => "a fixity is unknown, and this grouping is only assumed".to_owned(),
        Reason::Shift => {
            format!("no levels decide between {} and {}, so the parser shifts", name(Side::Left), name(Side::Right))
        }
        Reason::Allowed => format!("{winner} is allowed in {way} {loser}"),
        Reason::Forbidden => "the grouping that their levels give is forbidden".to_owned(),
        Reason::Unrelated if strengths.iter().flatten().all(|own| matches!(own.level, Level::Named(_))) => {
            "neither level is above the other".to_owned()
        }
        Reason::Unrelated => "no level or `allow` relates them".to_owned(),
    }
}

/// Whether `y` stands in the right operand of `x` only because that hole is wider than the level of `x`.
pub fn is_taken_in_though_looser(table: &Table, x: &Operator, y: &Operator) -> bool {
    let is_tighter = x.level().zip(y.level()).is_some_and(|(own, other)| other >= own);
    table.has_wider_hole(x) && !is_tighter
}

/// The level of one end of an operator, as its language writes it. Users know a wide hole by its operator's level.
pub fn written_level(table: &Table, operator: &Operator, end: Side) -> Option<f64> {
    let end = if table.has_wider_hole(operator) { Side::Left } else { end };
    if operator.role == Role::Syntax && !operator.has_written_level {
        return None;
    }
    let Level::Known(level) = operator.edge(end).strength()?.level else { return None };
    // The levels of the fixed grammar are ours, and lie outside those that users write.
    let is_written = level.is_finite() && (operator.has_written_level || (0.0..=9.0).contains(&level));
    is_written.then(|| table.written_level(level))
}

/// What to call an operator in a sentence that also names `other`.
pub fn called(operator: &Operator, other: &Operator, quote: &dyn Fn(&str) -> String) -> String {
    if operator.role == Role::Application {
        return operator.name.to_string();
    }
    // The two of `- a - b` are spelled alike.
    let has_namesake = operator.name != other.name && operator.spelling() == other.spelling();
    let kind = match (operator.left.is_open(), operator.right.is_open()) {
        (false, true) if has_namesake => "prefix ",
        (true, false) if has_namesake => "postfix ",
        _ => "",
    };
    format!("{kind}{}", quote(&operator.spelling()))
}
