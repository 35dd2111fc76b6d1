//! The patterns of a description, which match tokens as a regular expression matches characters.

mod matching;
mod parsing;

use std::ops::Range;

use rustc_hash::FxHashSet;

pub use self::matching::{Matcher, Purpose};
use super::expression::RegularExpression;

/// A pattern, as the steps of a small machine.
pub struct Pattern {
    steps: Vec<Step>,
}

enum Step {
    Take(Test),
    /// It goes on at both steps, and tries the first one first.
    Fork(usize, usize),
    Jump(usize),
    /// The statement or the bracket ends here.
    End,
    /// What is taken from here on is `CODE`, until the next step of this kind.
    EdgeOfCode,
    Done,
}

/// What one token must be. All but `Word` take a bracket whole.
enum Test {
    Word(String),
    Expression(RegularExpression),
    Name,
    Number,
    String,
    Block,
    /// By its place in the lexicon.
    Brackets(u8),
    /// A part of `TEXT` or of `CODE`.
    Anything {
        is_code: bool,
    },
    Capture(Capture),
}

/// What a declaration says with a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Capture {
    Operator,
    Level,
    Side,
    Above,
    Below,
    Module,
    File,
}

#[derive(Clone, Default)]
pub struct Match {
    /// The place after its last token.
    pub end: usize,
    /// In the order of the text.
    pub parts: Vec<Part>,
}

/// Some tokens of a match that are more than a fixed word.
#[derive(Clone)]
pub enum Part {
    /// A string or a bracket that was passed over.
    Passed(usize),
    Code(Range<usize>),
    Captured(Capture, Range<usize>),
}

impl Match {
    pub fn captured(&self, wanted: Capture) -> impl Iterator<Item = Range<usize>> {
        self.parts.iter().filter_map(move |part| match part {
            Part::Captured(capture, tokens) if *capture == wanted => Some(tokens.clone()),
            _ => None,
        })
    }
}

impl Pattern {
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().filter_map(Step::word)
    }

    /// The words that every match starts with.
    pub fn leading_words(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().map_while(Step::word)
    }

    /// The words that are a whole match, as both of `if | else` are.
    pub fn words_alone(&self) -> impl Iterator<Item = &str> {
        let is_last =
            |&place: &usize| self.steps_from(place + 1).into_iter().any(|next| matches!(self.steps[next], Step::Done));
        let takes_a_word = |&place: &usize| self.steps[place].word().is_some();
        self.steps_from(0).into_iter().filter(takes_a_word).filter(is_last).filter_map(|place| self.steps[place].word())
    }

    /// The words of which a match starts with one. `None` if it may start otherwise.
    pub fn first_words(&self) -> Option<Vec<&str>> {
        self.steps_from(0).into_iter().map(|place| self.steps[place].word()).collect()
    }

    /// The steps that forks and jumps lead to from one.
    fn steps_from(&self, start: usize) -> Vec<usize> {
        let mut reached = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![start];
        while let Some(place) = pending.pop() {
            match &self.steps[place] {
                _ if !seen.insert(place) => {}
                Step::Fork(first, second) => pending.extend([first, second]),
                Step::Jump(next) => pending.push(*next),
                _ => reached.push(place),
            }
        }
        reached
    }

    pub fn captures(&self) -> impl Iterator<Item = Capture> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Take(Test::Capture(capture)) = step { Some(*capture) } else { None })
    }

    fn has_wildcard(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Take(Test::Anything { .. })))
    }
}

impl Step {
    fn word(&self) -> Option<&str> {
        if let Step::Take(Test::Word(word)) = self { Some(word) } else { None }
    }
}
