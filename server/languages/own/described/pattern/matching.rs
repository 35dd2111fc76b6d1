//! Matches patterns against the tokens of an item. No step is tried twice at one token, and all steps are counted.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Capture, Match, Part, Pattern, Step, Test};
use crate::languages::own::described::tokens::{Bracket, Class, Row};
use crate::limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// An operand, in a language where the blanks beside a symbol tell whether it is an infix operator.
    SpacedOperand,
    Other,
}

pub struct Matcher<'m> {
    row: Row<'m>,
    /// The words that are no `NAME`.
    is_reserved: &'m dyn Fn(&str) -> bool,
    steps_left: usize,
    tried: FxHashSet<(usize, usize)>,
    untried: Vec<Attempt>,
    parts: Vec<Part>,
}

/// One way through a pattern, as far as it has come.
#[derive(Clone, Copy)]
struct Attempt {
    step: usize,
    at: usize,
    /// How many of the matcher's parts are its own.
    parts: usize,
    code_start: Option<usize>,
}

impl<'m> Matcher<'m> {
    pub fn new(row: Row<'m>, is_reserved: &'m dyn Fn(&str) -> bool) -> Matcher<'m> {
        let steps_left = limits::pattern_steps(row.tokens.len());
        Matcher { row, is_reserved, steps_left, tried: FxHashSet::default(), untried: Vec::new(), parts: Vec::new() }
    }

    /// Whether a match may have been missed.
    pub fn has_given_up(&self) -> bool {
        self.steps_left == 0
    }

    /// The longest match at the start of some tokens.
    pub fn longest<'p>(
        &mut self,
        patterns: impl IntoIterator<Item = &'p Pattern>,
        tokens: Range<usize>,
        purpose: Purpose,
    ) -> Option<Match> {
        let mut best = None::<Match>;
        for pattern in patterns {
            let found = self.find(pattern, &tokens, purpose);
            if found.as_ref().map(|found| found.end) > best.as_ref().map(|best| best.end) {
                best = found;
            }
        }
        best
    }

    /// A pattern with a wildcard takes its first match, and any other its longest.
    fn find(&mut self, pattern: &Pattern, tokens: &Range<usize>, purpose: Purpose) -> Option<Match> {
        // Clearing a set takes as long as its largest size.
        self.tried.clear();
        self.tried.shrink_to(64);
        self.untried.clear();
        self.untried.push(Attempt { step: 0, at: tokens.start, parts: 0, code_start: None });
        let mut best = None::<Match>;
        while let Some(attempt) = self.untried.pop() {
            self.parts.truncate(attempt.parts);
            let Some(end) = self.follow(pattern, attempt, tokens, purpose) else { continue };
            if end > best.as_ref().map_or(tokens.start, |best| best.end) {
                best = Some(Match { end, parts: self.parts.clone() });
                if pattern.has_wildcard() {
                    break;
                }
            }
        }
        best
    }

    /// Goes on with an attempt until it fails, or else returns the end of its match.
    fn follow(
        &mut self,
        pattern: &Pattern,
        mut attempt: Attempt,
        tokens: &Range<usize>,
        purpose: Purpose,
    ) -> Option<usize> {
        loop {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let Attempt { step, at, .. } = attempt;
            attempt.step += 1;
            match &pattern.steps[step] {
                Step::Take(test) => attempt.at = self.take(test, at, tokens, purpose)?,
                Step::Fork(..) if !self.tried.insert((step, at)) => return None,
                Step::Fork(first, second) => {
                    self.untried.push(Attempt { step: *second, parts: self.parts.len(), ..attempt });
                    attempt.step = *first;
                }
                Step::Jump(next) => attempt.step = *next,
                Step::End if at >= tokens.end || at > tokens.start && self.row.is_statement_end(at) => {}
                Step::End => return None,
                Step::EdgeOfCode => match attempt.code_start.take() {
                    Some(start) => self.parts.push(Part::Code(start..at)),
                    None => attempt.code_start = Some(at),
                },
                Step::Done => return (!self.is_inside_bracket(at, tokens)).then_some(at),
            }
        }
    }

    /// Whether the pattern has opened a bracket by its mark, and has not closed it at this place.
    fn is_inside_bracket(&self, at: usize, tokens: &Range<usize>) -> bool {
        let depth = self.row.tokens[tokens.start].depth;
        at < tokens.end && (self.row.tokens[at].depth > depth || self.row.tokens[at].class == Class::Close)
    }

    /// The place after what the test takes.
    fn take(&mut self, test: &Test, at: usize, tokens: &Range<usize>, purpose: Purpose) -> Option<usize> {
        let row = self.row;
        let token = row.tokens[..tokens.end].get(at)?;
        let is_inside = self.is_inside_bracket(at, tokens);
        if token.is_cut || at > tokens.start && token.starts_statement && !is_inside {
            return None;
        }
        if purpose == Purpose::SpacedOperand && token.class == Class::Symbol && !is_inside {
            let [blank_before, blank_after] = row.blanks_beside(at);
            let is_apart_from_operand = if at == tokens.start { blank_after } else { blank_before };
            if is_apart_from_operand {
                return None;
            }
        }
        let fits = match test {
            Test::Word(word) => return (row.word(at) == **word).then_some(at + 1),
            Test::Capture(capture) => return self.capture(*capture, at, tokens.end, is_inside),
            Test::Expression(expression) => {
                matches!(token.class, Class::Name | Class::Number | Class::Symbol)
                    && expression.end_at(row.written(at), 0).is_some()
            }
            Test::Name => token.class == Class::Name && !(self.is_reserved)(&row.word(at)),
            Test::Number => token.class == Class::Number,
            Test::String => matches!(token.class, Class::String | Class::Open(Bracket::String)),
            Test::Block => token.class == Class::Open(Bracket::Block),
            Test::Brackets(brackets) => token.class == Class::Open(Bracket::Marks(*brackets)),
            Test::Anything { .. } => token.class != Class::Close && (is_inside || token.class != Class::End),
        };
        if !fits {
            return None;
        }
        let is_code = matches!(test, Test::Anything { is_code: true });
        if matches!(token.class, Class::Open(_) | Class::String) && !is_code {
            self.parts.push(Part::Passed(at));
        }
        Some(row.after(at))
    }

    fn capture(&mut self, capture: Capture, at: usize, limit: usize, is_inside: bool) -> Option<usize> {
        let row = self.row;
        // `$operator+` must not run on into the next line.
        if row.tokens[at].follows_break && !is_inside {
            return None;
        }
        let is_negative = row.written(at) == "-" && at + 1 < limit && row.tokens[at + 1].class == Class::Number;
        let length = match (capture, row.tokens[at].class) {
            (Capture::Level, Class::Symbol) if is_negative => 2,
            (Capture::Level, Class::Number) => 1,
            (Capture::Operator, Class::Symbol) if !matches!(row.written(at), "," | ";") => 1,
            (Capture::Operator | Capture::Module | Capture::File, Class::String) => 1,
            (_, Class::Name) => 1,
            _ => return None,
        };
        self.parts.push(Part::Captured(capture, at..at + length));
        Some(at + length)
    }
}
