//! Seeded tests of the engine on random tables, against Aasa's definition of a correct tree.

use fastrand::Rng;
use proptest::prelude::{Strategy, any};
use proptest::sample::Index;

use super::support::seeded_runner;
use crate::codes::Code;
use crate::engine::*;
use crate::text::Span;

const TABLE: Table = Table::new(Scheme::Agreeing);

/// Aasa's tables: a smaller precedence binds tighter, and a level has one kind of operator.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Fixity {
    Left,
    Right,
    Prefix,
    Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Symbol {
    letter: char,
    precedence: u32,
    fixity: Fixity,
}

#[derive(Clone, Debug, PartialEq)]
enum Term {
    Atom,
    Node(Symbol, Option<Box<Term>>, Option<Box<Term>>),
}

fn tables() -> impl Strategy<Value = Vec<Symbol>> {
    let fixities = proptest::sample::select(&[Fixity::Left, Fixity::Right, Fixity::Prefix, Fixity::Postfix]);
    (vec![fixities; 5], vec![0..5usize; 6]).prop_map(|(levels, level_of_symbol)| {
        let symbol =
            |(letter, level): (char, usize)| Symbol { letter, precedence: level as u32 + 1, fixity: levels[level] };
        ('A'..).zip(level_of_symbol).map(symbol).collect()
    })
}

/// Each step puts an operator, with its operands, in the place of one of the atoms.
fn sentence_of(table: &[Symbol], steps: &[(Index, Index)]) -> String {
    steps.iter().fold("x".to_owned(), |mut sentence, (symbol, atom)| {
        let atoms: Vec<_> = sentence.match_indices('x').map(|(at, _)| at).collect();
        let Symbol { letter, fixity, .. } = symbol.get(table);
        let &at = atom.get(&atoms);
        let applied = match fixity {
            Fixity::Prefix => format!("{letter}x"),
            Fixity::Postfix => format!("x{letter}"),
            _ => format!("x{letter}x"),
        };
        sentence.replace_range(at..=at, &applied);
        sentence
    })
}

fn every_tree(table: &[Symbol], sentence: &str) -> Vec<Term> {
    let mut trees = Vec::from_iter((sentence == "x").then_some(Term::Atom));
    for (at, letter) in sentence.char_indices() {
        let Some(&symbol) = table.iter().find(|symbol| symbol.letter == letter) else { continue };
        let operands = |text: &str, is_hole: bool| match is_hole {
            true => every_tree(table, text).into_iter().map(|tree| Some(Box::new(tree))).collect(),
            false => Vec::from_iter(text.is_empty().then_some(None)),
        };
        for left in operands(&sentence[..at], symbol.fixity != Fixity::Prefix) {
            let rights = operands(&sentence[at + 1..], symbol.fixity != Fixity::Postfix);
            trees.extend(rights.into_iter().map(|right| Term::Node(symbol, left.clone(), right)));
        }
    }
    trees
}

/// Definition 3.
fn left_weight(term: &Term) -> u32 {
    match term {
        Term::Node(symbol, Some(left), _) => symbol.precedence.max(left_weight(left)),
        _ => 0,
    }
}

fn right_weight(term: &Term) -> u32 {
    match term {
        Term::Node(symbol, _, Some(right)) => symbol.precedence.max(right_weight(right)),
        _ => 0,
    }
}

/// Definition 4.
fn is_precedence_correct(term: &Term) -> bool {
    let Term::Node(symbol, left, right) = term else { return true };
    let fits = |weight: u32, may_equal: bool| weight < symbol.precedence || may_equal && weight == symbol.precedence;
    left.as_deref()
        .is_none_or(|left| is_precedence_correct(left) && fits(right_weight(left), symbol.fixity == Fixity::Left))
        && right.as_deref().is_none_or(|right| {
            is_precedence_correct(right) && fits(left_weight(right), symbol.fixity == Fixity::Right)
        })
}

fn operator_of(symbol: &Symbol) -> Operator {
    let edge = |assoc| Edge::Open(Strength::new(-f64::from(symbol.precedence), assoc));
    let (left, right) = match symbol.fixity {
        Fixity::Left => (edge(Assoc::Left), edge(Assoc::Left)),
        Fixity::Right => (edge(Assoc::Right), edge(Assoc::Right)),
        Fixity::Prefix => (Edge::Closed, edge(Assoc::Follows)),
        Fixity::Postfix => (edge(Assoc::Follows), Edge::Closed),
    };
    Operator::of_word(left, &symbol.letter.to_string(), right)
}

fn tokens_of<'a>(sentence: &str, operators: &'a [Operator]) -> Vec<Token<'a>> {
    let token = |at| match &sentence[at..=at] {
        "x" => Token::leaf(Span::new(at, at + 1)),
        word => Token::word(Span::new(at, at + 1), operators.iter().filter(|each| each.words().next() == Some(word))),
    };
    (0..sentence.len()).map(token).collect()
}

fn term_of(tree: &Tree, id: NodeId, table: &[Symbol]) -> Term {
    let Some(operator) = tree.operator(id) else { return Term::Atom };
    let symbol = table.iter().find(|symbol| operator.name.contains(symbol.letter)).unwrap();
    let operand = |side| tree.outer_operand(id, side).map(|id| Box::new(term_of(tree, id, table)));
    Term::Node(*symbol, operand(Side::Left), operand(Side::Right))
}

#[test]
fn the_tree_is_the_one_that_definition_4_accepts() {
    let inputs = (tables(), proptest::collection::vec(any::<(Index, Index)>(), 0..7));
    let outcome = seeded_runner(2_000).run(&inputs, |(table, steps)| {
        let sentence = sentence_of(&table, &steps);
        let operators: Vec<_> = table.iter().map(operator_of).collect();
        let mut tree = Tree::new(TABLE, 0);
        let root = Run { text: &sentence, tokens: &tokens_of(&sentence, &operators), juxtaposition: None, at: 0 }
            .group(&mut tree);
        let correct: Vec<_> = every_tree(&table, &sentence).into_iter().filter(is_precedence_correct).collect();
        assert_eq!(correct, [term_of(&tree, root, &table)], "{sentence} with {table:?}");
        assert!(tree.faults.is_empty(), "{sentence} with {table:?}");
        Ok(())
    });
    outcome.unwrap();
}

/// Any kind on any level, with guards and second words, so that many sentences have no tree.
fn random_operator(rng: &mut Rng, letter: char) -> Operator {
    let strength =
        Strength::new(f64::from(rng.u8(..3)), [Assoc::Left, Assoc::Right, Assoc::None, Assoc::Follows][rng.usize(..4)]);
    let mut edge =
        || [Edge::Open(strength), Edge::Open(strength), Edge::Guarded(strength), Edge::Closed][rng.usize(..4)];
    let left = edge();
    let right = edge();
    let word = |letter: char| Part::Word(letter.to_string().into());
    let parts = if rng.u8(..3) == 0 {
        vec![word(letter), Part::Hole, word(letter.to_ascii_lowercase())]
    } else {
        vec![word(letter)]
    };
    Operator::new(left, parts, right)
}

fn random_use(rng: &mut Rng, operators: &[Operator], depth: u32) -> String {
    if depth == 0 || rng.u8(..5) == 0 {
        return "x".to_owned();
    }
    let name = operators[rng.usize(..operators.len())].name.clone();
    name.chars().map(|c| if c == '_' { random_use(rng, operators, depth - 1) } else { c.to_string() }).collect()
}

#[test]
fn the_pratt_path_and_the_search_agree() {
    let mut rng = Rng::with_seed(2015);
    let mut refused = 0;
    for _ in 0..3_000 {
        let operators: Vec<_> = ('A'..='E').map(|letter| random_operator(&mut rng, letter)).collect();
        let sentence = random_use(&mut rng, &operators, 4);
        let run = Run { text: &sentence, tokens: &tokens_of(&sentence, &operators), juxtaposition: None, at: 0 };
        let mut tree = Tree::new(TABLE, 0);
        tree.root = Some(run.group(&mut tree));
        let Found::Derivations(found) = derive(&run, Some(TABLE)) else { panic!("{sentence} passed the limit") };
        if let [fault] = &tree.faults[..] {
            assert_eq!((fault.code, found.len()), (Code::MissingParens, 0), "{sentence} with {operators:?}");
            assert!(!fault.readings.is_empty());
            refused += 1;
            continue;
        }
        assert_eq!(found.len(), 1, "{sentence} with {operators:?}");
        let name = |operator: Option<&Operator>| operator.map(|operator| operator.name.clone());
        let mut searched: Vec<_> =
            found[0].nodes.iter().map(|(operator, at)| (Span::new(at.start, at.end), name(*operator))).collect();
        let mut built: Vec<_> = tree.preorder().map(|id| (tree.span(id), name(tree.operator(id)))).collect();
        searched.sort();
        built.sort();
        assert_eq!(searched, built, "{sentence} with {operators:?}");
    }
    assert!((300..2_700).contains(&refused), "{refused} sentences were refused, so one outcome is barely tested");
}
