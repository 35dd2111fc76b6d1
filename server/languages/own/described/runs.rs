//! Reads one run: operands of the shapes that the description gives, with operators between them.

use std::ops::Range;

use smallvec::SmallVec;

use super::description::Description;
use super::names::View;
use super::pattern::{Match, Matcher, Purpose};
use super::tokens::{Bracket, Class, Row};
use crate::doubt::Doubt;
use crate::engine::{Operator, Part, Side};
use crate::text::{Span, abbreviate};

pub enum Piece<'a> {
    /// Its first token, and what the pattern took.
    Operand(usize, Match),
    /// A word of an operator. The first word has the operator.
    Word(Span, Option<&'a Operator>),
    /// What stands inside the bracket that opens at this place, where both marks are words of an operator.
    Inside(usize),
}

/// Why a stretch is no run.
pub struct Misfit {
    /// The token that does not fit.
    pub at: usize,
    pub reason: Doubt,
    /// The side on which an operator lacks its operand. That operand may be beyond the stop there.
    pub open_side: Option<Side>,
}

/// An operator whose later words are still to come.
struct Begun<'a> {
    /// The place of its first word among the pieces.
    piece: usize,
    /// All that fit the words so far.
    candidates: SmallVec<[&'a Operator; 2]>,
    parts_read: usize,
}

impl<'a> Begun<'a> {
    fn complete(&self) -> Option<&'a Operator> {
        self.candidates.iter().copied().find(|each| each.parts.len() == self.parts_read)
    }

    /// Whether the word may end the hole at hand.
    fn awaits(&self, word: &str) -> bool {
        self.candidates.iter().any(|each| has_word_at(each, self.parts_read + 1, word))
    }

    fn has_separator(&self, word: &str) -> bool {
        self.candidates.iter().any(|each| each.separator_of(self.parts_read) == Some(word))
    }
}

fn has_word_at(operator: &Operator, part: usize, word: &str) -> bool {
    matches!(operator.parts.get(part), Some(Part::Word(own)) if **own == *word)
}

pub struct RunReader<'r, 'm, 'a> {
    description: &'r Description,
    row: Row<'m>,
    view: View<'a>,
    matcher: &'r mut Matcher<'m>,
    tokens: Range<usize>,
    at: usize,
    pieces: Vec<Piece<'a>>,
    begun: Vec<Begun<'a>>,
    has_operand: bool,
}

impl<'r, 'm, 'a> RunReader<'r, 'm, 'a> {
    pub fn new(
        description: &'r Description,
        row: Row<'m>,
        view: View<'a>,
        matcher: &'r mut Matcher<'m>,
        tokens: Range<usize>,
    ) -> Self {
        let at = tokens.start;
        RunReader {
            description,
            row,
            view,
            matcher,
            tokens,
            at,
            pieces: Vec::new(),
            begun: Vec::new(),
            has_operand: false,
        }
    }

    /// The run at the start of the tokens, and the place after it.
    pub fn read(mut self) -> Result<(Vec<Piece<'a>>, usize), Misfit> {
        loop {
            if !self.has_operand {
                self.read_operand()?;
            } else if !self.read_later_word()? && (self.is_at_stop() || !self.read_operator()?) {
                self.finish_from(0)?;
                return Ok((self.pieces, self.at));
            }
        }
    }

    fn is_at_end(&self) -> bool {
        self.at >= self.tokens.end || self.at > self.tokens.start && self.row.is_statement_end(self.at)
    }

    fn is_at_stop(&mut self) -> bool {
        if self.is_at_end() {
            return true;
        }
        let stops = self.description.stops.that_may_start_with(&self.row.word(self.at));
        self.matcher.longest(stops, self.at..self.tokens.end, Purpose::Other).is_some()
    }

    fn operand_here(&mut self) -> Option<Match> {
        let purpose = if self.description.spacing_matters { Purpose::SpacedOperand } else { Purpose::Other };
        self.matcher.longest(&self.description.operands, self.at..self.tokens.end, purpose)
    }

    /// Reads an operand, or the first words of an operator that starts one.
    fn read_operand(&mut self) -> Result<(), Misfit> {
        if self.is_at_end() {
            return Err(self.lacks_operand(Side::Right));
        }
        if let Some(found) = self.operand_here() {
            let is_bracket_on_new_line = |&at: &usize| {
                self.row.tokens[at].follows_break && matches!(self.row.tokens[at].class, Class::Open(Bracket::Marks(_)))
            };
            if let Some(bracket) = self.row.outermost(self.at..found.end).skip(1).find(is_bracket_on_new_line) {
                return Err(self.may_start_statement(bracket));
            }
            let start = std::mem::replace(&mut self.at, found.end);
            self.pieces.push(Piece::Operand(start, found));
            self.has_operand = true;
            return Ok(());
        }
        let prefixes = self.candidates(false);
        if !prefixes.is_empty() {
            return self.begin(prefixes);
        }
        if self.at == self.tokens.start && !self.candidates(true).is_empty() {
            return Err(self.lacks_operand(Side::Left));
        }
        Err(if self.is_at_stop() { self.lacks_operand(Side::Right) } else { self.unknown_token("starts no operand") })
    }

    /// False if a new statement starts here.
    fn read_operator(&mut self) -> Result<bool, Misfit> {
        let token = self.row.tokens[self.at];
        let candidates = self.candidates(true);
        if candidates.is_empty() || token.follows_break {
            let starts_operand = !self.candidates(false).is_empty() || self.operand_here().is_some();
            match (candidates.is_empty(), starts_operand) {
                (true, _) if token.follows_break && (starts_operand || token.class != Class::Symbol) => {
                    return Ok(false);
                }
                (true, true) if self.view.names.table.juxtaposition.is_some() => {
                    self.has_operand = false;
                    return Ok(true);
                }
                (true, _) => return Err(self.unknown_token("is no operator, no stop and no part of an operand")),
                (false, true) => return Err(self.may_start_statement(self.at)),
                (false, false) => {}
            }
        }
        self.begin(candidates).map(|()| true)
    }

    /// The operators that the token may start, after an operand or in the place of one.
    fn candidates(&self, follows_operand: bool) -> SmallVec<[&'a Operator; 2]> {
        let is_spaced = self.description.spacing_matters && self.row.tokens[self.at].class == Class::Symbol;
        let fits_spacing = |operator: &Operator| {
            let [blank_before, blank_after] = self.row.blanks_beside(self.at);
            match (blank_before, blank_after) {
                (true, false) => !operator.left.is_open(),
                (false, true) => !operator.right.is_open(),
                _ => operator.is_infix(),
            }
        };
        let all = self.view.starting_with(&self.row.word(self.at));
        all.filter(|each| each.left.is_open() == follows_operand && (!is_spaced || fits_spacing(each))).collect()
    }

    fn begin(&mut self, candidates: SmallVec<[&'a Operator; 2]>) -> Result<(), Misfit> {
        self.read_words(Begun { piece: self.pieces.len(), candidates, parts_read: 0 })
    }

    /// A word that a begun operator waits for is always that operator's, and never a stop.
    fn read_later_word(&mut self) -> Result<bool, Misfit> {
        if self.begun.is_empty() || self.is_at_end() {
            return Ok(false);
        }
        let word = self.row.word(self.at);
        let has_a_say = |begun: &Begun| begun.awaits(&word) || begun.has_separator(&word) || begun.complete().is_none();
        let Some(place) = self.begun.iter().rposition(has_a_say) else { return Ok(false) };
        if self.begun[place].has_separator(&word) {
            self.finish_from(place + 1)?;
            self.take_token();
            self.has_operand = false;
            return Ok(true);
        }
        if !self.begun[place].awaits(&word) {
            return Ok(false);
        }
        self.finish_from(place + 1)?;
        let mut begun = self.begun.remove(place);
        begun.parts_read += 1;
        self.read_words(begun).map(|()| true)
    }

    /// Reads the words of an operator up to its next hole or its end.
    fn read_words(&mut self, mut begun: Begun<'a>) -> Result<(), Misfit> {
        let first = self.at;
        while self.at == first || !self.is_at_end() {
            let word = self.row.word(self.at);
            let goes_on = |each: &&Operator| has_word_at(each, begun.parts_read, &word);
            if !begun.candidates.iter().any(goes_on) {
                break;
            }
            begun.candidates.retain(|each| goes_on(&&**each));
            begun.parts_read += 1;
            let word = self.at;
            self.take_token();
            if matches!(self.row.tokens[word].class, Class::Open(_)) {
                self.read_rest_of_bracket(&mut begun, word);
            }
        }
        begun.candidates.retain(|each| !matches!(each.parts.get(begun.parts_read), Some(Part::Word(_))));
        let wants_operand = |each: &&Operator| each.parts.len() > begun.parts_read || each.right.is_open();
        let wanting = begun.candidates.iter().copied().filter(wants_operand).count();
        let written = abbreviate(self.row.written(first), 30);
        if begun.candidates.is_empty() {
            return Err(misfit(first, format!("no operator that starts with `{written}` goes on like this")));
        }
        if wanting > 0 && wanting < begun.candidates.len() {
            return Err(misfit(first, format!("`{written}` may or may not have an operand after it")));
        }
        self.has_operand = wanting == 0;
        let is_over = begun.candidates.iter().all(|each| each.parts.len() == begun.parts_read);
        let may_be_long = is_over && begun.parts_read == 1 && begun.candidates[0].left.is_open();
        self.begun.push(begun);
        if may_be_long {
            self.lengthen_word(first);
        }
        if is_over { self.finish_from(self.begun.len() - 1) } else { Ok(()) }
    }

    /// The bracket of `_in(_)` is one hole, whatever it holds.
    fn read_rest_of_bracket(&mut self, begun: &mut Begun<'a>, open: usize) {
        let close = self.row.after(open) - 1;
        let closer = self.row.word(close);
        let is_empty = close == open + 1;
        let has_no_hole = is_empty && begun.candidates.iter().any(|each| has_word_at(each, begun.parts_read, &closer));
        if !has_no_hole {
            self.pieces.push(Piece::Inside(open));
            begun.parts_read += 1;
        }
        begun.candidates.retain(|each| !self.row.tokens[open].is_cut && has_word_at(each, begun.parts_read, &closer));
        begun.parts_read += 1;
        self.at = close;
        self.take_token();
    }

    /// What `long-operators` takes becomes a part of the operator's word.
    fn lengthen_word(&mut self, first: usize) {
        let found = self.matcher.longest(&self.description.long_operators, first..self.tokens.end, Purpose::Other);
        if let Some((found, Piece::Word(word, _))) = found.zip(self.pieces.last_mut()) {
            *word = self.row.span_of(first..found.end);
            self.at = found.end;
        }
    }

    fn take_token(&mut self) {
        self.pieces.push(Piece::Word(self.row.tokens[self.at].span, None));
        self.at += 1;
    }

    /// Settles which operator each of the newest begun ones is.
    fn finish_from(&mut self, place: usize) -> Result<(), Misfit> {
        for begun in self.begun.split_off(place) {
            let lacks_word = || misfit(self.at, format!("`{}` lacks a later word", begun.candidates[0].name));
            let operator = begun
                .complete()
                .ok_or_else(lacks_word)
                .map_err(|misfit| Misfit { open_side: Some(Side::Right), ..misfit })?;
            if let Piece::Word(_, own) = &mut self.pieces[begun.piece] {
                *own = Some(operator);
            }
        }
        Ok(())
    }

    fn lacks_operand(&self, side: Side) -> Misfit {
        let cause = match side {
            Side::Left => format!("no operand stands before `{}`", self.row.written(self.at)),
            Side::Right => format!("no operand follows `{}`", self.row.written(self.at.saturating_sub(1))),
        };
        Misfit { open_side: Some(side), ..misfit(self.at, cause) }
    }

    fn may_start_statement(&self, at: usize) -> Misfit {
        misfit(at, format!("the line that starts with `{}` may or may not go on with it", self.row.written(at)))
    }

    fn unknown_token(&self, what: &str) -> Misfit {
        let token = self.row.tokens[self.at];
        let word = self.row.word(self.at);
        if token.is_cut {
            return misfit(self.at, "a bracket in it is very long, or is not closed".to_owned());
        }
        if token.class == Class::Symbol && !self.view.reserves(&word) && !self.description.has_word(&word) {
            return Misfit { at: self.at, reason: self.view.doubt_about_undeclared(&word), open_side: None };
        }
        let written = &self.row.text[self.row.span_of(self.at..self.row.after(self.at))];
        misfit(self.at, format!("`{}` {what}", abbreviate(written, 30)))
    }
}

fn misfit(at: usize, cause: String) -> Misfit {
    Misfit { at, reason: Doubt::NoRun(cause.into()), open_side: None }
}
