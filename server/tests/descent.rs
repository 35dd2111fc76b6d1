//! Seeded tests of the descent parser on random rules, and of the words that they add to a lexer.

use std::sync::Arc;

use fastrand::Rng;

use crate::engine::descent::*;
use crate::engine::{Assoc, Edge, NodeId, Operator, Part, Scheme, Strength, Table, Tree};
use crate::syntax::Vocabulary;
use crate::text::{Extent, Span};

const TERM: GrammarEntry = GrammarEntry::named("term");
const LOOSEST: RuleLevel = 6;

/// A notation with words of its own. Each hole has the loosest level that it takes.
#[derive(Clone, Debug)]
struct Notation {
    level: RuleLevel,
    left: Option<RuleLevel>,
    word: char,
    /// Before a second word. If it has a separator, it is repeated.
    inner: Option<(RuleLevel, Option<char>)>,
    right: Option<RuleLevel>,
}

/// No hole at an end is looser than its notation, and a level leans one way, so each text has one tree.
fn random_notations(rng: &mut Rng) -> Vec<Notation> {
    let leans_left: Vec<_> = (0..=LOOSEST).map(|_| rng.bool()).collect();
    let notation = |word| {
        let level = rng.u16(1..=LOOSEST);
        let (left, right) = if leans_left[usize::from(level)] { (level, level - 1) } else { (level - 1, level) };
        Notation {
            level,
            left: (rng.u8(..3) > 0).then_some(left),
            word,
            inner: (rng.u8(..3) == 0).then(|| (rng.u16(..=LOOSEST), rng.bool().then_some(';'))),
            right: (rng.u8(..3) > 0).then(|| if rng.bool() { right } else { rng.u16(..=right) }),
        }
    };
    ('A'..='F').map(notation).collect()
}

fn word(letter: char) -> Symbol {
    Symbol::Word(letter.to_string().into())
}

fn hole(level: RuleLevel) -> Hole {
    Hole { entry: TERM, level: HoleLevel::At(level) }
}

fn add(rules: &mut Rules, notation: &Notation, extent: Extent) {
    let mut symbols = vec![word(notation.word)];
    if let Some((level, separator)) = notation.inner {
        let repeat = |mark: char| Symbol::Repeat {
            hole: hole(level),
            separator: [mark.to_string().into()].into(),
            may_be_empty: false,
        };
        symbols.extend([separator.map_or(Symbol::Hole(hole(level)), repeat), word(notation.word.to_ascii_lowercase())]);
    }
    symbols.extend(notation.right.map(|level| Symbol::Hole(hole(level))));
    let edge = |hole: Option<RuleLevel>| {
        hole.map_or(Edge::Closed, |level| Edge::Open(Strength::new(-f64::from(level), Assoc::None)))
    };
    let parts = [Part::Word(notation.word.to_string().into())];
    let rule = Rule {
        entry: TERM,
        level: notation.level,
        result_level: notation.level,
        has_left_operand: notation.left.is_some(),
        symbols,
        builds: Builds::Application(Arc::new(Operator::new(edge(notation.left), parts, edge(notation.right)))),
    };
    rules.add(extent, Arc::new(rule), notation.left == Some(notation.level));
}

/// With the atom `x` and pairs.
fn rules_of(notations: &[Notation]) -> Rules {
    let mut rules = Rules::default();
    let pair = vec![word('('), Symbol::Hole(hole(LOOSEST)), word(')')];
    for (symbols, builds) in [(vec![word('x')], Builds::Leaf), (pair, Builds::Pair)] {
        let rule = Rule { entry: TERM, level: 0, result_level: 0, has_left_operand: false, symbols, builds };
        rules.add(Extent::from(0), Arc::new(rule), false);
    }
    notations.iter().for_each(|notation| add(&mut rules, notation, Extent::from(0)));
    rules
}

/// A term as text, and its tree with each application in brackets.
struct Written {
    text: String,
    tree: String,
}

/// A term that is too loose for its hole gets a pair.
fn random_term(rng: &mut Rng, notations: &[Notation], limit: RuleLevel, depth: u32) -> Written {
    if depth == 0 || rng.u8(..6) == 0 {
        return Written { text: "x".to_owned(), tree: "x".to_owned() };
    }
    let notation = &notations[rng.usize(..notations.len())];
    let items = if matches!(notation.inner, Some((_, Some(_)))) { rng.usize(1..4) } else { 1 };
    let mut text = String::new();
    let mut operands = Vec::new();
    let mut fill = |text: &mut String, level| {
        let operand = random_term(rng, notations, level, depth - 1);
        *text += &operand.text;
        operands.push(operand.tree);
    };
    notation.left.into_iter().for_each(|level| fill(&mut text, level));
    text.push(notation.word);
    if let Some((level, separator)) = notation.inner {
        for item in 0..items {
            if item > 0 {
                text.extend(separator);
            }
            fill(&mut text, level);
        }
        text.push(notation.word.to_ascii_lowercase());
    }
    notation.right.into_iter().for_each(|level| fill(&mut text, level));
    Written {
        text: if notation.level > limit { format!("({text})") } else { text },
        tree: format!("[{}{}]", notation.word, operands.concat()),
    }
}

fn tree_of(tree: &Tree, mut id: NodeId) -> String {
    while tree.is_wrapper(id) {
        id = tree.children(id)[0];
    }
    let Some(operator) = tree.operator(id) else { return "x".to_owned() };
    let operands: String = tree.children(id).iter().map(|&child| tree_of(tree, child)).collect();
    format!("[{}{operands}]", operator.words().next().unwrap())
}

/// The tree and the tolerated phrases, if the whole text is one term.
fn read(rules: &Rules, offset: u32, text: &str) -> Option<(String, Vec<Span>)> {
    let token = |at| Lexeme { text: &text[at..=at], span: Span::new(at, at + 1), class: Class::Keyword };
    let tokens: Vec<_> = (0..text.len()).map(token).collect();
    let mut tree = Tree::new(Table::new(Scheme::Descending), text.len());
    let mut descent = Descent::new(rules, offset, &tokens, &mut tree, 0);
    let root = descent.read(TERM, LOOSEST).ok()??;
    if descent.at != tokens.len() {
        return None;
    }
    let tolerated = descent.tolerated;
    Some((tree_of(&tree, root), tolerated.iter().map(|each| tree.span(each.node)).collect()))
}

#[test]
fn a_term_that_fits_its_holes_is_read_as_it_was_built() {
    let mut rng = Rng::with_seed(1989);
    for _ in 0..3_000 {
        let notations = random_notations(&mut rng);
        let Written { text, tree } = random_term(&mut rng, &notations, LOOSEST, 4);
        assert_eq!(read(&rules_of(&notations), 0, &text), Some((tree, Vec::new())), "{text} with {notations:?}");
    }
}

#[test]
fn a_pair_round_each_tolerated_phrase_keeps_the_tree_and_leaves_none() {
    let mut rng = Rng::with_seed(2004);
    let mut mended = 0;
    for _ in 0..3_000 {
        let notations = random_notations(&mut rng);
        let rules = rules_of(&notations);
        let text = random_term(&mut rng, &notations, LOOSEST, 4).text;
        let bare = text.replace(['(', ')'], "");
        let Some((tree, tolerated)) = read(&rules, 0, &bare) else { continue };
        let mut fixed = String::new();
        for (at, letter) in (0..).zip(bare.chars()) {
            fixed.extend(tolerated.iter().filter(|span| span.start == at).map(|_| '('));
            fixed.push(letter);
            fixed.extend(tolerated.iter().filter(|span| span.end == at + 1).map(|_| ')'));
        }
        assert_eq!(read(&rules, 0, &fixed), Some((tree, Vec::new())), "{bare} as {fixed} with {notations:?}");
        mended += usize::from(!tolerated.is_empty());
    }
    assert!(mended > 300, "only {mended} texts had a tolerated phrase");
}

#[test]
fn a_rule_holds_only_in_its_stretch() {
    let mut rng = Rng::with_seed(1984);
    for _ in 0..500 {
        let notations = random_notations(&mut rng);
        let mut rules = rules_of(&[]);
        let stretches: Vec<_> =
            notations.iter().map(|_| Extent { from: rng.u32(..5), until: Some(rng.u32(5..10)) }).collect();
        notations.iter().zip(&stretches).for_each(|(notation, stretch)| add(&mut rules, notation, *stretch));
        let Written { text, tree } = random_term(&mut rng, &notations, LOOSEST, 2);
        let offset = rng.u32(..10);
        let mut used = notations.iter().zip(&stretches).filter(|(notation, _)| text.contains(notation.word));
        let expected = used.all(|(_, stretch)| stretch.contains(offset)).then_some((tree, Vec::new()));
        assert_eq!(read(&rules, offset, &text), expected, "{text} at {offset} with {notations:?} in {stretches:?}");
    }
}

#[test]
fn the_longest_word_that_holds_at_a_place_wins() {
    let mut rng = Rng::with_seed(1991);
    let symbols = |rng: &mut Rng| (0..rng.usize(1..5)).map(|_| ['+', '-', '→'][rng.usize(..3)]).collect::<String>();
    for _ in 0..3_000 {
        let words: Vec<_> =
            (0..12).map(|_| (symbols(&mut rng), Extent { from: rng.u32(..5), until: Some(rng.u32(5..10)) })).collect();
        let mut vocabulary = Vocabulary::default();
        words.iter().for_each(|(word, stretch)| vocabulary.add_within(word, *stretch));
        let text = symbols(&mut rng);
        let offset = rng.u32(..10);
        let fitting = words.iter().filter(|(word, stretch)| text.starts_with(word) && stretch.contains(offset));
        let expected = fitting.map(|(word, _)| word.len()).max();
        assert_eq!(vocabulary.at(offset).longest(&text, |_| true), expected, "{text} at {offset} with {words:?}");
    }
}
