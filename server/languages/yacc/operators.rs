//! Makes operators of the rules of one nonterminal, so that they group as bison's parser would.

use super::expressions::Expressions;
use super::grammar::{Grammar, MOST_VARIANTS, Rule, SymbolId};
use super::spellings::{Spellings, spellings_of};
use super::unread::{Harm, TableDoubt};
use crate::engine::{Edge, Operator, Origin, Part, Scheme, ShiftRule, Side, Table};

pub const TABLE: Table = Table::new(Scheme::Agreeing);

/// A hole, or a token with one of its spellings.
type Element = Option<(SymbolId, String)>;

/// What the rules of one nonterminal come to.
pub struct Made<'g> {
    /// For each rule that is more than an atom, its operators or why it has none.
    pub rules: Vec<(&'g Rule, Result<Vec<Operator>, String>)>,
    pub unread: Vec<TableDoubt>,
}

pub fn operators_of<'g>(grammar: &'g Grammar, expressions: &Expressions<'g>, spellings: Spellings) -> Made<'g> {
    let rules = expressions.operator_rules.iter().copied();
    let spelled: Vec<_> = rules.map(|rule| (rule, variants(grammar, rule, expressions, spellings))).collect();
    let all: Vec<_> =
        spelled.iter().flat_map(|(rule, variants)| variants.iter().flatten().map(move |each| (*rule, each))).collect();
    let mut made = Made { rules: Vec::new(), unread: Vec::new() };
    for (rule, variants) in &spelled {
        let mut is_dead = rule.symbols.is_empty() || grammar.is_for_recovery(rule);
        let make = |elements: &Vec<Element>| {
            if *elements == [None, None] && starts_with_ranked_token(grammar, expressions) {
                return Err("juxtaposition would meet the level of the next operand's first token".to_owned());
            }
            let mut operator = operator(grammar, rule, elements)?;
            made.unread.extend(unknown_level(grammar, rule, &operator, elements));
            settle_overlaps(grammar, &mut operator, elements, &all).inspect_err(|_| is_dead = !grammar.is_glr)?;
            made.unread.extend(settle_postfix(grammar, rule, &mut operator, elements, &all));
            Ok(operator)
        };
        let operators: Result<Vec<_>, String> =
            variants.as_ref().map_err(Clone::clone).and_then(|all| all.iter().map(make).collect());
        if operators.is_err() && !is_dead {
            made.unread.push(TableDoubt::of_rule(grammar, rule, spellings));
        }
        let is_group = |operator: &Operator| &*operator.name == "(_)" && operator.parts.contains(&Part::Hole);
        let without_group = |all: Vec<Operator>| all.into_iter().filter(|operator| !is_group(operator)).collect();
        made.rules.push((rule, operators.map(without_group)));
    }
    made
}

/// What is unknown about an operator, if a token that decides how it groups has no level that we can trust.
fn unknown_level(grammar: &Grammar, rule: &Rule, operator: &Operator, elements: &[Element]) -> Option<TableDoubt> {
    let mut tokens = elements.iter().flatten().map(|(token, _)| *token).chain(grammar.closing_token(rule));
    let token = tokens.find(|&token| grammar.symbols[token].has_unknown_level)?;
    Some(TableDoubt::of_operator(operator, format!("how the level of {} is declared", grammar.symbols[token].name)))
}

fn variants(
    grammar: &Grammar,
    rule: &Rule,
    expressions: &Expressions,
    spellings: Spellings,
) -> Result<Vec<Vec<Element>>, String> {
    let operator_token = usize::from(rule.symbols.first().is_some_and(|&first| expressions.is_hole(first)));
    if rule.inner_actions.iter().any(|&before| before <= operator_token) {
        return Err("an action before its first token defeats the precedence table".to_owned());
    }
    let is_hole = |id| expressions.is_hole(id);
    // As in `expr '+' attributes expr`, where the operator is written with no attributes.
    let is_left_out = |index: usize| {
        let id = rule.symbols[index];
        (1..rule.symbols.len() - 1).contains(&index)
            && grammar.is_token(rule.symbols[index - 1])
            && !is_hole(id)
            && grammar.is_optional(id)
    };
    let has_rival = |length: usize, compared: usize| {
        let shares = |other: &Rule, length| other.symbols.starts_with(&rule.symbols[..length]);
        let mut others = expressions.all_rules.iter().copied().filter(|other| !std::ptr::eq(*other, rule));
        others.any(|other| shares(other, length) && (length == compared || !shares(other, compared)))
    };
    if rule.inner_actions.iter().any(|&before| has_rival(before, before))
        || (0..rule.symbols.len()).any(|index| is_left_out(index) && has_rival(index, index + 1))
    {
        return Err("an action or an empty part in it competes with another rule that starts alike".to_owned());
    }
    let mut variants = vec![Vec::new()];
    for (_, &id) in rule.symbols.iter().enumerate().filter(|&(index, _)| !is_left_out(index)) {
        let choices = if is_hole(id) { vec![None] } else { words(grammar, id, spellings)? };
        if variants.len() * choices.len() > MOST_VARIANTS {
            return Err(format!("its tokens can be spelled in more than {MOST_VARIANTS} ways"));
        }
        let extend = |variant: &Vec<Element>| {
            choices.iter().map(|choice| [&variant[..], std::slice::from_ref(choice)].concat()).collect::<Vec<_>>()
        };
        variants = variants.iter().flat_map(extend).collect();
    }
    Ok(variants)
}

/// A token's spellings, or those of a nonterminal that only lists tokens.
fn words(grammar: &Grammar, id: SymbolId, spellings: Spellings) -> Result<Vec<Element>, String> {
    let only_token = |&index: &usize| match grammar.rules[index].symbols[..] {
        [token] if grammar.is_token(token) => Ok(token),
        _ => Err(format!("it uses the nonterminal `{}`", grammar.symbols[id].name)),
    };
    let tokens = if grammar.is_token(id) {
        vec![id]
    } else {
        grammar.symbols[id].rules.iter().map(only_token).collect::<Result<_, _>>()?
    };
    let mut words = Vec::new();
    for token in tokens {
        let name = &grammar.symbols[token].name;
        let all = spellings_of(grammar, token, spellings);
        if name == "error" {
            return Err("it is for error recovery".to_owned());
        } else if all.is_empty() {
            return Err(format!(
                "`{name}` has no spelling; add `{name}=\"…\"` to the import, or to `yacc.spellings` in mixfix.toml"
            ));
        } else if all.iter().any(|word| word.trim().is_empty() || word.contains('"') || word.contains("{-")) {
            return Err(format!("`{name}` cannot be a word of an operator"));
        }
        words.extend(all.into_iter().map(|word| Some((token, word))));
    }
    Ok(words)
}

fn operator(grammar: &Grammar, rule: &Rule, elements: &[Element]) -> Result<Operator, String> {
    let (Some(first), Some(last)) = (elements.first(), elements.last()) else { return Err("it is empty".to_owned()) };
    if elements.len() > 2 && elements.windows(2).any(|pair| pair == [None, None]) {
        return Err("it has two operands with no token between them".to_owned());
    }
    let first_token = elements.iter().flatten().next().map(|(token, _)| *token);
    let ruling = grammar.closing_token(rule);
    let edge = |end: &Element, token| if end.is_none() { Edge::Open(grammar.strength(token)) } else { Edge::Closed };
    let inner = &elements[usize::from(first.is_none())..elements.len() - usize::from(last.is_none())];
    let parts = inner.iter().flat_map(|element| match element {
        Some((_, spelling)) => spelling.split_whitespace().map(|word| Part::Word(word.into())).collect(),
        None => vec![Part::Hole],
    });
    let operator = Operator::new(edge(first, first_token), parts.collect::<Vec<_>>(), edge(last, ruling));
    let to_left = grammar.written_rank(first_token);
    let to_right = grammar.written_rank(ruling);
    let fixity = match (first, last) {
        (None, None) if to_left != to_right => format!("{to_left} to its left and {to_right} to its right"),
        (None, _) => to_left,
        (_, None) => to_right,
        _ => "closed".to_owned(),
    };
    Ok(Operator {
        shifts: !grammar.is_glr,
        ..operator.with_fixity(fixity, Origin::Declared(grammar.source.site(rule.span)))
    })
}

fn starts_with_ranked_token(grammar: &Grammar, expressions: &Expressions) -> bool {
    let mut firsts = expressions.all_rules.iter().filter_map(|rule| rule.symbols.first());
    firsts.any(|&first| grammar.rank(Some(first)).is_some())
}

/// The dangling `else`: where one rule is the start of another, its level meets the next token.
fn settle_overlaps(
    grammar: &Grammar,
    own: &mut Operator,
    elements: &[Element],
    all: &[(&Rule, &Vec<Element>)],
) -> Result<(), String> {
    for &(other_rule, other) in all {
        let is_short = elements.len() < other.len();
        let (short, long) = if is_short { (elements, &other[..]) } else { (&other[..], elements) };
        let overlaps = short.last() == Some(&None) && long.starts_with(short);
        if !overlaps {
            continue;
        }
        let Some(Some((token, spelling))) = long.get(short.len()) else { continue };
        let Ok(short) = (if is_short { Ok(own.clone()) } else { operator(grammar, other_rule, short) }) else {
            continue;
        };
        let taker = TABLE.meet(&short, &lookahead(grammar, *token, spelling)).taker;
        if is_short && taker != Some(Side::Left) {
            own.shift_rules.push(ShiftRule::NeverBefore(spelling.as_str().into()));
        } else if !is_short && taker == Some(Side::Right) {
            own.shift_rules.push(ShiftRule::HoleAfter { part: short.parts.len(), rule: Box::new(short) });
        } else if !is_short {
            return Err(format!(
                "its `{spelling}` is never shifted, since `{}` outranks it",
                grammar.written_rule(other_rule)
            ));
        }
    }
    Ok(())
}

/// With `a ~` and `a ~ b`, the `+` of `a ~ + b` is a prefix if bison shifts it, and else an infix.
/// Returns the cases in which it does not shift, or may do both.
fn settle_postfix(
    grammar: &Grammar,
    rule: &Rule,
    own: &mut Operator,
    elements: &[Element],
    all: &[(&Rule, &Vec<Element>)],
) -> Vec<TableDoubt> {
    let goes_on = |other: &[Element]| other.starts_with(elements) && other.get(elements.len()) == Some(&None);
    if own.right.is_open() || !all.iter().any(|(_, other)| goes_on(other)) {
        return Vec::new();
    }
    let is_infix = |token| all.iter().any(|(_, other)| matches!(other[..], [None, Some((id, _)), ..] if id == token));
    let starts = all.iter().filter_map(|(_, other)| other.first()?.as_ref());
    let reduction = Operator { right: Edge::Open(grammar.strength(grammar.closing_token(rule))), ..own.clone() };
    let mut unread = Vec::new();
    for (token, spelling) in starts.filter(|(token, _)| is_infix(*token)) {
        if !grammar.is_glr && TABLE.meet(&reduction, &lookahead(grammar, *token, spelling)).taker == Some(Side::Right) {
            own.shift_rules.push(ShiftRule::NeverBefore(spelling.as_str().into()));
        } else {
            let words = own.words().chain([spelling.as_str()]).map(|word| vec![word.to_owned()]).collect();
            unread.push(TableDoubt::new(
                words,
                Harm::WrongTree,
                format!("how {} meets a following {spelling}", own.name),
            ));
        }
    }
    unread
}

/// The next token, as an operator that competes with a rule that could be reduced.
fn lookahead(grammar: &Grammar, token: SymbolId, spelling: &str) -> Operator {
    Operator { shifts: true, ..Operator::of_word(Edge::Open(grammar.strength(Some(token))), spelling, Edge::Closed) }
}
