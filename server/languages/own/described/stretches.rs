//! Cuts the tokens inside one bracket into stretches at the stops, and tells the runs from the rest.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::declarations::Statement;
use super::description::Description;
use super::names::View;
use super::pattern::{Match, Matcher, Part, Purpose};
use super::runs::{Misfit, Piece, RunReader};
use super::tokens::{Class, Row};
use crate::doubt::Doubt;
use crate::engine::{Operator, Side};
use crate::limits;

pub struct Stretch<'a> {
    pub tokens: Range<usize>,
    pub content: Content<'a>,
}

pub enum Content<'a> {
    /// It may be one operand alone. The view is that of its place.
    Run(Vec<Piece<'a>>, View<'a>),
    /// It has these words of operators, and is no run.
    Unread(Vec<usize>, Misfit),
    /// It is not ours, but its brackets may hold runs.
    Text,
    /// A stop or a declaration. Some stops are also infix operators, as `=` is.
    Stop(Option<&'a Operator>),
}

pub struct Cutter<'c, 'a> {
    pub description: &'c Description,
    pub row: Row<'c>,
    /// That of the start of the item.
    pub view: View<'a>,
    pub statements: &'c [Statement],
    pub matcher: Matcher<'c>,
    /// How deep brackets and `CODE` are nested at the place in hand.
    pub depth: usize,
    pub is_too_deep: bool,
}

impl<'a> Cutter<'_, 'a> {
    pub fn stretches(&mut self, tokens: Range<usize>) -> Vec<Stretch<'a>> {
        let mut found = Vec::new();
        self.add_stretches(tokens, &mut found);
        self.doubt_neighbours(&mut found);
        found
    }

    fn add_stretches(&mut self, tokens: Range<usize>, found: &mut Vec<Stretch<'a>>) {
        self.is_too_deep |= self.depth >= limits::NESTING;
        let mut at = tokens.start;
        while at < tokens.end && !self.is_too_deep {
            let next_statement = self.statements.partition_point(|statement| statement.tokens.start < at);
            let declaration = self.statements.get(next_statement).map(|statement| statement.tokens.clone());
            let declaration = declaration
                .filter(|own| own.start < tokens.end && self.row.tokens[own.start].depth == self.row.tokens[at].depth);
            let end = declaration.as_ref().map_or(tokens.end, |declaration| declaration.start);
            if let Some(declaration) = declaration.filter(|declaration| declaration.start == at) {
                at = declaration.end;
                found.push(Stretch { tokens: declaration, content: Content::Stop(None) });
            } else if let Some(stop) = self.stop_at(at..end) {
                self.add_stop(at, &stop, found);
                at = stop.end;
            } else {
                let view = View { at: self.view.at.saturating_add(next_statement as u32), ..self.view };
                let stretch = self.stretch_at(at..end, view);
                at = stretch.tokens.end;
                found.push(stretch);
            }
        }
    }

    fn stop_at(&mut self, tokens: Range<usize>) -> Option<Match> {
        if self.row.tokens[tokens.start].class == Class::End {
            return Some(Match { end: tokens.start + 1, parts: Vec::new() });
        }
        let stops = self.description.stops.that_may_start_with(&self.row.word(tokens.start));
        self.matcher.longest(stops, tokens, Purpose::Other)
    }

    fn add_stop(&mut self, start: usize, stop: &Match, found: &mut Vec<Stretch<'a>>) {
        let as_operator =
            self.view.starting_with(&self.row.word(start)).find(|each| each.is_infix() && each.parts.len() == 1);
        let is_one_word = stop.end == start + 1;
        let content = Content::Stop(if is_one_word { as_operator } else { None });
        found.push(Stretch { tokens: start..start + 1, content });
        for part in &stop.parts {
            match part {
                Part::Passed(at) => found.push(Stretch { tokens: *at..self.row.after(*at), content: Content::Text }),
                Part::Code(tokens) => {
                    self.depth += 1;
                    self.add_stretches(tokens.clone(), found);
                    self.depth -= 1;
                }
                Part::Captured(..) => {}
            }
        }
    }

    fn stretch_at(&mut self, tokens: Range<usize>, view: View<'a>) -> Stretch<'a> {
        let start = tokens.start;
        let mut misfit =
            match RunReader::new(self.description, self.row, view, &mut self.matcher, tokens.clone()).read() {
                Ok((pieces, end)) => return Stretch { tokens: start..end, content: Content::Run(pieces, view) },
                Err(misfit) => misfit,
            };
        let end = self.end_of_misfit(tokens, misfit.at, view);
        let is_operator = |&at: &usize| {
            let word = self.row.word(at);
            let is_strange = self.row.tokens[at].class == Class::Symbol && !self.description.has_word(&word);
            !matches!(self.row.tokens[at].class, Class::Open(_))
                && (is_strange || view.starting_with(&word).next().is_some())
        };
        let words: Vec<_> = self.row.outermost(start..end).filter(is_operator).collect();
        // An operator alone is a value, as in `reduce(0, +)`.
        if words.is_empty() || end == start + 1 {
            return Stretch { tokens: start..end, content: Content::Text };
        }
        if words.last() == Some(&(end - 1))
            && view.starting_with(&self.row.word(end - 1)).any(|each| each.right.is_open())
        {
            misfit.open_side.get_or_insert(Side::Right);
        }
        Stretch { tokens: start..end, content: Content::Unread(words, misfit) }
    }

    /// The first stop from the misfit on. One that an operator of the stretch may still wait for is none.
    fn end_of_misfit(&mut self, tokens: Range<usize>, misfit: usize, view: View<'a>) -> usize {
        let mut later_words = FxHashSet::default();
        for at in self.row.outermost(tokens.clone()) {
            let word = self.row.word(at);
            let is_awaited = later_words.remove(&*word);
            let may_end = at > tokens.start && at >= misfit;
            if may_end && (self.row.is_statement_end(at) || !is_awaited && self.stop_at(at..tokens.end).is_some()) {
                return at;
            }
            later_words.extend(view.starting_with(&word).flat_map(|operator| operator.words().skip(1)));
        }
        tokens.end
    }

    /// In `a * if p then b else c + d`, the `*` may reach past the stops. So the run beside it is not certain.
    fn doubt_neighbours(&self, stretches: &mut [Stretch<'a>]) {
        for place in 0..stretches.len() {
            let Content::Unread(_, Misfit { open_side: Some(side), .. }) = stretches[place].content else { continue };
            let mut neighbour = place;
            while let Some(next) = if side == Side::Left { neighbour.checked_sub(1) } else { Some(neighbour + 1) } {
                let Some(stretch) = stretches.get_mut(next) else { break };
                let boundary = if side == Side::Left { stretch.tokens.end } else { stretch.tokens.start };
                let is_last_word = self.row.tokens[stretch.tokens.start].class == Class::End;
                if is_last_word || self.row.tokens.get(boundary).is_some_and(|token| token.starts_statement) {
                    break;
                }
                match stretch.content {
                    Content::Run(..) => self.doubt(stretch, "an operator beyond the stop beside it may reach into it"),
                    Content::Unread(..) => break,
                    Content::Text | Content::Stop(_) => {}
                }
                neighbour = next;
            }
        }
    }

    fn doubt(&self, stretch: &mut Stretch<'a>, cause: &str) {
        let Content::Run(pieces, view) = &stretch.content else { return };
        if !pieces.iter().any(|piece| matches!(piece, Piece::Word(..))) {
            return;
        }
        let is_operator =
            |&at: &usize| !matches!(self.row.tokens[at].class, Class::Open(_)) && view.reserves(&self.row.word(at));
        let words = self.row.outermost(stretch.tokens.clone()).filter(is_operator).collect();
        let misfit = Misfit { at: stretch.tokens.start, reason: Doubt::NoRun(cause.into()), open_side: None };
        stretch.content = Content::Unread(words, misfit);
    }
}
