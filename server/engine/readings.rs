//! Lists the ways in which parentheses would mend a run.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::pairs::first_conflict;
use super::pratt::{Choices, Plays, Pratt};
use super::search::Derivation;
use super::{Atom, Fault, Offer, Pivot, Run, Side, Table, Token, Tree, Use, place_pairs};
use crate::codes::Code;
use crate::limits;
use crate::text::Span;

/// The fault of a run whose operators the table will not let stand together.
pub fn of_clash<'a>(run: &Run<'_, 'a>, table: Table<'a>, choices: &[Choices<'_, 'a>]) -> Option<Fault<'a>> {
    // Trial trees cannot hold the nodes of the real one.
    let as_leaf = |token: &Token<'a>| match token.atom {
        Atom::Node(_) => Token::leaf(token.span),
        _ => token.clone(),
    };
    let tokens: Vec<_> = run.tokens.iter().map(as_leaf).collect();
    let run = Run { tokens: &tokens, ..*run };
    let mut between = None;
    let mut readings = Vec::new();
    let mut trials: Vec<_> = choices.iter().map(|&choices| (choices, Vec::new())).collect();
    for next in 0..limits::READINGS {
        let Some((choices, script)) = trials.get(next).cloned() else { break };
        let mut tree = Tree::new(table, 0);
        let parse = Pratt::parse(&run, &mut tree, choices, &script)?;
        tree.root = Some(parse.root);
        between = between.or_else(|| first_conflict(&tree));
        let offer = |id| if tree.has_pair(id) { Offer::Kept } else { Offer::New };
        let reading: Vec<_> = place_pairs(&tree, offer).into_iter().map(|id| tree.span(id)).collect();
        if !reading.is_empty() && !readings.contains(&reading) {
            readings.push(reading);
        }
        for turn in (script.len()..parse.clashes).take(limits::READINGS) {
            let mut other = script.clone();
            other.resize(turn, Side::Left);
            other.push(Side::Right);
            trials.push((choices, other));
        }
    }
    let [x, y] = between?;
    let message = if x.operator.name == y.operator.name {
        format!("`{}` cannot be chained without parentheses", x.operator.spelling())
    } else {
        format!("`{}` and `{}` cannot be mixed without parentheses", x.operator.spelling(), y.operator.spelling())
    };
    // A pair that held both would leave them together.
    let pivots = [
        Pivot { word: x.span, within: Span { end: y.span.start, ..run.span() } },
        Pivot { word: y.span, within: Span { start: x.span.end, ..run.span() } },
    ];
    let pivots = pivots.into_iter().filter(|pivot| !pivot.word.is_empty()).collect();
    let fault = Fault::new(Code::MissingParens, x.span.to(y.span), message);
    Some(Fault { between, is_clash: true, readings, pivots, ..fault })
}

/// The fault of a run that has several trees.
pub fn of_ambiguity<'a>(run: &Run<'_, 'a>, derivations: &[Derivation<'a>]) -> Fault<'a> {
    let covered: Vec<FxHashSet<&Range<usize>>> =
        derivations.iter().map(|each| each.nodes.iter().map(|(_, tokens)| tokens).collect()).collect();
    let span_of = |tokens: &Range<usize>| run.tokens[tokens.start].span.to(run.tokens[tokens.end - 1].span);
    // A pair rules out every tree in which its content is not a node.
    let single_out = |index: usize| {
        let mut chosen: Vec<&Range<usize>> = Vec::new();
        for (_, rival) in covered.iter().enumerate().filter(|(other, _)| *other != index) {
            if chosen.iter().all(|tokens| rival.contains(tokens)) {
                let own = derivations[index].nodes.iter().filter(|(_, tokens)| !rival.contains(tokens));
                chosen.push(&own.min_by_key(|(operator, tokens)| (operator.is_none(), tokens.len()))?.1);
            }
        }
        Some(chosen.into_iter().map(span_of).collect::<Vec<Span>>())
    };
    let readings: Vec<_> = (0..derivations.len()).filter_map(single_out).collect();
    let between = rivals(run, &derivations[0], &derivations[1]);
    let cause = match between {
        Some([x, y]) if x.operator.name == y.operator.name => format!(" with `{}`", x.operator.spelling()),
        Some([x, y]) => format!(" with `{}` and `{}`", x.operator.spelling(), y.operator.spelling()),
        None => String::new(),
    };
    let (code, message) = if readings.is_empty() {
        (Code::Syntax, format!("this can be read in more than one way{cause}, and parentheses do not decide"))
    } else {
        (Code::MissingParens, format!("this can be read in more than one way{cause}"))
    };
    Fault { between, readings, ..Fault::new(code, run.span(), message) }
}

/// The first operator of each derivation that the other does not have in that place.
fn rivals<'a>(run: &Run<'_, 'a>, one: &Derivation<'a>, other: &Derivation<'a>) -> Option<[Use<'a>; 2]> {
    let first_own = |own: &Derivation<'a>, rival: &Derivation<'a>| {
        own.parts.iter().zip(&rival.parts).zip(run.tokens).find_map(|(parts, token)| match parts {
            (Plays::FirstWord(x), Plays::FirstWord(y)) if std::ptr::eq(*x, *y) => None,
            (Plays::FirstWord(operator), _) => Some(Use { operator, span: token.span }),
            _ => None,
        })
    };
    let mut found = [first_own(one, other), first_own(other, one)].into_iter().flatten();
    let first = found.next()?;
    let mut both = [first, found.next().unwrap_or(first)];
    both.sort_by_key(|each| each.span);
    Some(both)
}
