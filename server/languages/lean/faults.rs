//! The two faults that are plainly the author's: levels that refuse an operator, and a missing operand.
//!
//! Any other text that does not parse may have syntax that code declares, so it is only a doubt.

use super::parser::{Parsed, Stop};
use super::words::words;
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Fault, NodeId, Operator, Pivot, Side, Tree};
use crate::text::{Span, abbreviate, line_end};

/// The place at which a failed parse ended, if a level refused a rule there.
pub fn refused_level(parsed: &Parsed) -> Option<usize> {
    let has_failed = parsed.commands.is_none() && parsed.stop.is_none();
    (has_failed && parsed.refusals.contains(&parsed.furthest)).then_some(parsed.furthest)
}

/// The tree was read with no check of the levels at the places `waived`.
pub fn report_missing_pairs(tree: &mut Tree, text: &str, waived: &[usize]) {
    for &place in waived {
        let starts_here = |&id: &NodeId| tree.words(id).first().is_some_and(|word| word.start as usize == place);
        let fault = tree.bottom_up().find(starts_here).and_then(|id| missing_pair(tree, id));
        match fault {
            Some(fault) => tree.faults.push(fault),
            None => not_understood(tree, text, place),
        }
    }
}

fn missing_pair<'a>(tree: &Tree<'a>, refused: NodeId) -> Option<Fault<'a>> {
    let second = tree.use_at(refused)?;
    let whole = tree.span(refused);
    let Some(left) = tree.outer_operand(refused, Side::Left) else {
        let message = format!("`{}` is too loose to stand here without parentheses", second.operator.spelling());
        let first = tree.operand_of(refused).and_then(|(holder, _)| tree.use_at(holder));
        let between = first
            .filter(|first| first.operator.is_declared() && second.operator.is_declared())
            .map(|first| [first, second]);
        return Some(Fault { span: second.span, between, ..Fault::missing_pair(whole, Some(second.span), message) });
    };
    let first = tree.use_at(left)?;
    let [x, y] = [first, second].map(|each| each.operator.spelling());
    let message = if x == y {
        format!("`{x}` cannot be chained without parentheses")
    } else {
        format!("`{x}` and `{y}` cannot be mixed without parentheses")
    };
    let to_the_right =
        tree.outer_operand(left, Side::Right).map(|middle| vec![tree.span(middle).to(Span::empty_at(whole.end))]);
    Some(Fault {
        between: Some([first, second]),
        is_clash: tree.table.meet(first.operator, second.operator).taker.is_none(),
        readings: std::iter::once(vec![tree.span(left)]).chain(to_the_right).collect(),
        pivots: [first, second].map(|each| Pivot { word: each.span, within: whole }).into(),
        ..Fault::new(Code::MissingParens, first.span.to(second.span), message)
    })
}

/// `operators` are those in force, if the grammar is surely the compiler's.
pub fn report_failure<'a>(
    tree: &mut Tree<'a>,
    text: &str,
    parsed: &Parsed,
    operators: Option<&dyn Fn() -> Vec<&'a Operator>>,
) {
    let here = Span::new(parsed.furthest, text.ceil_char_boundary(parsed.furthest + 1));
    match parsed.stop {
        Some(Stop::TooDeep) => tree.report_too_deep(here),
        Some(Stop::UnknownParser(name)) => {
            tree.freeze(here, Doubt::NotUnderstood(format!("the parser `{name}`, which is written as code").into()));
        }
        None if parsed.furthest < text.len() => not_understood(tree, text, parsed.furthest),
        None => match operators.and_then(|all| last_operator(text, &all())) {
            Some(word) => tree.report(Code::Syntax, word, format!("an operand is missing after `{}`", &text[word])),
            None => not_understood(tree, text, parsed.furthest),
        },
    }
}

/// The infix operator that the code ends with, if a blank stands before it.
fn last_operator(text: &str, operators: &[&Operator]) -> Option<Span> {
    let code = &text[..words(text).last()?.span.end as usize];
    let last = code.rsplit(char::is_whitespace).next()?;
    let is_last = |operator: &&&Operator| operator.is_infix() && operator.words().eq([last]);
    operators.iter().find(is_last).map(|_| Span::new(code.len() - last.len(), code.len()))
}

fn not_understood(tree: &mut Tree, text: &str, place: usize) {
    let last = words(text).last().map_or(Span::default(), |word| word.span);
    let span = if place < text.len() { Span::new(place, line_end(text, place)) } else { last };
    let what = if place < text.len() {
        format!("the syntax of `{}`", abbreviate(&text[span], 30))
    } else {
        "a command that ends here".to_owned()
    };
    tree.freeze(span, Doubt::NotUnderstood(what.into()));
}
