//! Makes operators of the rules of one nonterminal, so that they group as bison's parser would.

use super::grammar::{Grammar, Rule, SymbolId};
use crate::engine::{Edge, Operator, Origin, Part, Scheme, ShiftRule, Side, Table};

/// The ways in which a token with this name is written, beyond its literal or alias.
pub type Spellings<'s> = &'s dyn Fn(&str) -> Vec<String>;

/// How many operators one rule may stand for, where its tokens have several spellings.
const MOST_VARIANTS: usize = 256;

pub const TABLE: Table = Table::new(Scheme::Agreeing);

/// A hole, or a token with one of its spellings.
type Element = Option<(SymbolId, String)>;

/// For each rule of the nonterminal that is more than an atom, its operators or why it has none.
pub fn operators_of<'g>(
    grammar: &'g Grammar,
    left: SymbolId,
    spellings: Spellings,
) -> Vec<(&'g Rule, Result<Vec<Operator>, String>)> {
    let rules = grammar.symbols[left].rules.iter().map(|&index| &grammar.rules[index]);
    let spelled: Vec<_> =
        rules.filter(|rule| rule.symbols.len() != 1).map(|rule| (rule, variants(grammar, rule, spellings))).collect();
    let all: Vec<_> =
        spelled.iter().flat_map(|(rule, variants)| variants.iter().flatten().map(move |each| (*rule, each))).collect();
    let make = |rule, elements: &Vec<Element>| {
        let mut operator = operator(grammar, rule, elements)?;
        settle_overlaps(grammar, &mut operator, elements, &all)?;
        Ok(operator)
    };
    let of_rule = |rule, variants: &Vec<Vec<Element>>| {
        let made: Result<Vec<_>, String> = variants.iter().map(|each| make(rule, each)).collect();
        made.map(|made| made.into_iter().filter(|operator| &*operator.name != "(_)").collect())
    };
    spelled
        .iter()
        .map(|(rule, variants)| (*rule, variants.as_ref().map_err(Clone::clone).and_then(|all| of_rule(rule, all))))
        .collect()
}

fn variants(grammar: &Grammar, rule: &Rule, spellings: Spellings) -> Result<Vec<Vec<Element>>, String> {
    let operator_token = usize::from(rule.symbols.first() == Some(&rule.left));
    if rule.inner_actions.iter().any(|&before| before <= operator_token) {
        return Err("an action before its first token defeats the precedence table".to_owned());
    }
    let mut variants = vec![Vec::new()];
    for &id in &rule.symbols {
        let choices = if id == rule.left { vec![None] } else { words(grammar, id, spellings)? };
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
        let (name, literal) = (&grammar.symbols[token].name, grammar.symbols[token].literal.as_deref());
        // PHP writes its aliases as "'<<'".
        let literal =
            literal.map(|text| text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(text));
        let given = spellings(name);
        let all = if given.is_empty() { Vec::from_iter(literal.map(str::to_owned)) } else { given };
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
    if first_token.is_none() && starts_with_ranked_token(grammar, rule.left) {
        return Err("juxtaposition would meet the level of the next operand's first token".to_owned());
    }
    let ruling = grammar.ruling_token(rule);
    let edge = |end: &Element, token| if end.is_none() { Edge::Open(grammar.strength(token)) } else { Edge::Closed };
    let inner = &elements[usize::from(first.is_none())..elements.len() - usize::from(last.is_none())];
    let parts = inner.iter().flat_map(|element| match element {
        Some((_, spelling)) => spelling.split_whitespace().map(|word| Part::Word(word.into())).collect(),
        None => vec![Part::Hole],
    });
    let operator = Operator::new(edge(first, first_token), parts.collect::<Vec<_>>(), edge(last, ruling));
    let (to_left, to_right) = (grammar.written_rank(first_token), grammar.written_rank(ruling));
    let fixity = match (first, last) {
        (None, None) if to_left != to_right => format!("{to_left} to its left and {to_right} to its right"),
        (None, _) => to_left,
        (_, None) => to_right,
        _ => "closed".to_owned(),
    };
    Ok(Operator { shifts: true, ..operator.with_fixity(fixity, Origin::Declared(grammar.source.site(rule.span))) })
}

fn starts_with_ranked_token(grammar: &Grammar, left: SymbolId) -> bool {
    let firsts = grammar.symbols[left].rules.iter().filter_map(|&index| grammar.rules[index].symbols.first());
    firsts.into_iter().any(|&first| grammar.rank(Some(first)).is_some())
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
        let Some(Some((token, spelling))) = long.get(short.len()).filter(|_| overlaps) else { continue };
        let Ok(short) = (if is_short { Ok(own.clone()) } else { operator(grammar, other_rule, short) }) else {
            continue;
        };
        let next = Operator {
            shifts: true,
            ..Operator::of_word(Edge::Open(grammar.strength(Some(*token))), spelling, Edge::Closed)
        };
        let taker = TABLE.meet(&short, &next).taker;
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
