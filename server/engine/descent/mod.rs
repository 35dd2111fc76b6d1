//! Recursive descent by rules that a file may extend, for languages in which each hole has a level.
//!
//! It reads as the parsers of the Camlp5 family do. Rules of one level with the same start are read
//! as one, words are tried before holes, and a hole that was read is never read again. So there is
//! no ambiguity, and time is linear. Where a phrase is too loose for its place, the parser takes it
//! all the same, and notes it as `Tolerated`.

mod building;
mod rule;
mod rules;

use smallvec::SmallVec;

pub use self::rule::{Builds, Class, GrammarEntry, Hole, HoleLevel, Lexeme, Rule, RuleLevel, Stretch, Symbol};
pub use self::rules::Rules;
use self::rules::{Candidate, Candidates};
use super::{NodeId, Tree};
use crate::limits;
use crate::text::Span;

/// A phrase that stands bare where only a tighter one belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tolerated {
    pub node: NodeId,
    pub level: RuleLevel,
    /// `None` if not even level 0 belongs there.
    pub allowed: Option<RuleLevel>,
}

/// A rule was begun, and cannot be finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stuck {
    /// The index of the token that does not fit.
    pub at: usize,
    pub is_too_deep: bool,
}

/// `Ok(None)` has taken no token, so something else may be tried.
type Attempt<T> = Result<Option<T>, Stuck>;

#[derive(Clone, Copy)]
struct Phrase {
    /// `None` if it is empty.
    node: Option<NodeId>,
    level: RuleLevel,
}

/// What fills a hole of a rule that is being read.
#[derive(Clone, Copy)]
struct Filling {
    phrase: Phrase,
    /// The loosest level of its hole, if that shuts any rule out.
    limit: Option<RuleLevel>,
}

pub struct Descent<'d, 'a> {
    rules: &'a Rules,
    /// The place in the file, which decides the rules that hold.
    offset: u32,
    tokens: &'d [Lexeme<'d>],
    tree: &'d mut Tree<'a>,
    /// The index of the next token.
    pub at: usize,
    pub tolerated: Vec<Tolerated>,
    depth: usize,
    fillings: Vec<Filling>,
    words: Vec<Span>,
}

/// Phrases.
impl<'d, 'a> Descent<'d, 'a> {
    pub fn new(rules: &'a Rules, offset: u32, tokens: &'d [Lexeme<'d>], tree: &'d mut Tree<'a>, at: usize) -> Self {
        Descent {
            rules,
            offset,
            tokens,
            tree,
            at,
            tolerated: Vec::new(),
            depth: 0,
            fillings: Vec::new(),
            words: Vec::new(),
        }
    }

    /// Reads as far as a phrase of at most this level goes. `Ok(None)` if none starts here.
    pub fn read(&mut self, entry: GrammarEntry, level: RuleLevel) -> Result<Option<NodeId>, Stuck> {
        Ok(self.phrase(entry, Some(level))?.and_then(|phrase| phrase.node))
    }

    fn phrase(&mut self, entry: GrammarEntry, limit: Option<RuleLevel>) -> Attempt<Phrase> {
        if self.depth >= limits::NESTING {
            return Err(Stuck { at: self.at, is_too_deep: true });
        }
        self.depth += 1;
        let first_token = self.at;
        let phrase = match self.start(entry, limit)? {
            Some(start) => Some(self.go_on(entry, limit, start, first_token)?),
            None => None,
        };
        self.depth -= 1;
        Ok(phrase)
    }

    /// Starts a phrase by a rule with no left operand, the loosest first. The tightest level fits every hole.
    fn start(&mut self, entry: GrammarEntry, limit: Option<RuleLevel>) -> Attempt<Phrase> {
        let Some(own) = self.rules.of(entry) else { return Ok(None) };
        let all = own.starting.candidates(self.next_text(), self.offset);
        let mut loosest = limit.unwrap_or(0).max(own.tightest);
        while let Some(level) =
            all.clone().map(|candidate| candidate.rule.level).filter(|&level| level <= loosest).max()
        {
            let begun = self.begin(self.at);
            let candidates: Candidates = all.clone().filter(|candidate| candidate.rule.level == level).collect();
            if let Some(candidate) = self.finish_one_of(&candidates, 0)? {
                return Ok(Some(self.build(&candidate.rule, begun)));
            }
            if level == 0 {
                break;
            }
            loosest = level - 1;
        }
        Ok(None)
    }

    /// Extends a phrase by the rules that have a left operand, the tightest first.
    fn go_on(
        &mut self,
        entry: GrammarEntry,
        limit: Option<RuleLevel>,
        mut left: Phrase,
        first_token: usize,
    ) -> Result<Phrase, Stuck> {
        let Some(own) = self.rules.of(entry) else { return Ok(left) };
        let Some(loosest) = limit else { return Ok(left) };
        // No rule of a tighter level fits the next token.
        let mut tightest = 0;
        loop {
            let all = own.going_on.candidates(self.next_text(), self.offset);
            let levels = all.clone().map(|candidate| candidate.rule.level);
            let Some(level) = levels.filter(|level| (tightest..=loosest).contains(level)).min() else {
                return Ok(left);
            };
            let begun = self.begin(first_token);
            let operand_end = self.at;
            self.fillings.push(Filling { phrase: left, limit: None });
            let candidates: Candidates = all.filter(|candidate| candidate.rule.level == level).collect();
            match self.finish_one_of(&candidates, 0)? {
                Some(candidate) if self.at > operand_end => {
                    self.tolerate(left, if candidate.leans_left { Some(level) } else { level.checked_sub(1) });
                    left = self.build(&candidate.rule, begun);
                    tightest = 0;
                }
                _ => {
                    self.fillings.truncate(begun.first_filling);
                    if level == loosest {
                        return Ok(left);
                    }
                    tightest = level + 1;
                }
            }
        }
    }

    fn tolerate(&mut self, phrase: Phrase, allowed: Option<RuleLevel>) {
        if let Some(node) = phrase.node
            && phrase.level > allowed.unwrap_or(0)
        {
            self.tolerated.push(Tolerated { node, level: phrase.level, allowed });
        }
    }

    fn next_text(&self) -> &'d str {
        self.tokens.get(self.at).map_or("", |token| token.text)
    }

    fn stuck(&self) -> Stuck {
        Stuck { at: self.at, is_too_deep: false }
    }
}

/// Rules. All the candidates agree up to the symbol at `index`.
impl<'a> Descent<'_, 'a> {
    fn finish_one_of(&mut self, candidates: &[&'a Candidate], index: usize) -> Attempt<&'a Candidate> {
        match self.by_token(candidates, index)? {
            None => self.by_hole(candidates, index),
            found => Ok(found),
        }
    }

    /// Tokens are given back until a hole, or the end of a rule, can follow them.
    fn by_token(&mut self, candidates: &[&'a Candidate], index: usize) -> Attempt<&'a Candidate> {
        let Some(&token) = self.tokens.get(self.at).filter(|token| token.class != Class::Unknown) else {
            return Ok(None);
        };
        let is_word = |symbol: &Symbol| matches!(symbol, Symbol::Word(word) if **word == *token.text);
        let is_class = |symbol: &Symbol| matches!(symbol, Symbol::Class(class) if *class == token.class);
        for fitting in [with_symbol(candidates, index, is_word), with_symbol(candidates, index, is_class)] {
            if fitting.is_empty() {
                continue;
            }
            self.at += 1;
            self.words.push(token.span);
            if let Some(found) = self.finish_one_of(&fitting, index + 1)? {
                return Ok(Some(found));
            }
            if fitting.iter().any(|candidate| !candidate.rule.symbols[index + 1].is_token()) {
                return self.by_widened_hole(&fitting, index + 1)?.ok_or(self.stuck()).map(Some);
            }
            self.at -= 1;
            self.words.pop();
        }
        Ok(None)
    }

    /// Goes on by the first hole that can be filled, or else by a rule that ends here.
    fn by_hole(&mut self, candidates: &[&'a Candidate], index: usize) -> Attempt<&'a Candidate> {
        for symbol in holes_at(candidates, index).into_iter().rev() {
            let start = self.at;
            let first_filling = self.fillings.len();
            if self.fill(symbol, candidates[0].rule.level, false)?
                && let Some(found) = self.after_hole(candidates, index, symbol, start)?
            {
                return Ok(Some(found));
            }
            // At most an empty phrase has been read.
            self.fillings.truncate(first_filling);
        }
        Ok(candidates.iter().copied().rfind(|candidate| candidate.rule.symbols.len() == index))
    }

    /// What cannot start at the level of its hole is read at the loosest: `a ^ - b + c` is `a ^ (- b + c)`.
    fn by_widened_hole(&mut self, candidates: &[&'a Candidate], index: usize) -> Attempt<&'a Candidate> {
        let start = self.at;
        match holes_at(candidates, index).last() {
            Some(symbol) if self.fill(symbol, candidates[0].rule.level, true)? => {
                self.after_hole(candidates, index, symbol, start)
            }
            _ => Ok(None),
        }
    }

    /// `start` is the first token of what has filled `symbol`.
    fn after_hole(
        &mut self,
        candidates: &[&'a Candidate],
        index: usize,
        symbol: &Symbol,
        start: usize,
    ) -> Attempt<&'a Candidate> {
        let fitting = with_symbol(candidates, index, |each| each == symbol);
        let mut found = self.finish_one_of(&fitting, index + 1)?;
        if found.is_none() && !fitting.iter().any(|candidate| candidate.rule.symbols[index + 1].is_token()) {
            found = self.by_widened_hole(&fitting, index + 1)?;
        }
        if found.is_some() || self.at == start {
            return Ok(found);
        }
        // The word after the hole has not come, so the hole goes on at the loosest level.
        if let (Symbol::Hole(hole), Some(filling)) = (symbol, self.fillings.pop()) {
            let phrase = self.go_on(hole.entry, Some(RuleLevel::MAX), filling.phrase, start)?;
            if phrase.node != filling.phrase.node {
                self.tolerate(phrase, limit_of(hole, fitting[0].rule.level));
            }
            self.fillings.push(Filling { phrase, ..filling });
            found = self.finish_one_of(&fitting, index + 1)?;
        }
        found.ok_or(self.stuck()).map(Some)
    }

    /// Whether a symbol that is no token could be read. `level` is that of its rule.
    fn fill(&mut self, symbol: &Symbol, level: RuleLevel, is_widened: bool) -> Result<bool, Stuck> {
        match symbol {
            Symbol::Hole(hole) => self.fill_hole(hole, level, is_widened),
            Symbol::Repeat { hole, separator, may_be_empty } if separator.is_empty() => {
                let start = self.at;
                loop {
                    let before = self.at;
                    // An empty phrase could be read for ever.
                    if !self.fill_hole(hole, level, false)? || self.at == before {
                        break;
                    }
                }
                Ok(*may_be_empty || self.at > start)
            }
            Symbol::Repeat { hole, separator, may_be_empty } => {
                if !self.fill_hole(hole, level, is_widened)? {
                    return Ok(*may_be_empty);
                }
                while self.take_words(separator) {
                    if !self.fill_hole(hole, level, is_widened)? && !self.fill_hole(hole, level, true)? {
                        return Err(self.stuck());
                    }
                }
                Ok(true)
            }
            Symbol::Stretch(stretch) => {
                let length = (stretch.length)(&self.tokens[self.at..]);
                let taken = &self.tokens[self.at..self.at + length.unwrap_or(0)];
                self.words.extend(taken.iter().map(|token| token.span));
                self.at += taken.len();
                Ok(length.is_some())
            }
            Symbol::Word(_) | Symbol::Class(_) => Ok(false),
        }
    }

    fn fill_hole(&mut self, hole: &Hole, level: RuleLevel, is_widened: bool) -> Result<bool, Stuck> {
        let limit = limit_of(hole, level);
        let Some(phrase) = self.phrase(hole.entry, if is_widened { Some(RuleLevel::MAX) } else { limit })? else {
            return Ok(false);
        };
        if is_widened {
            self.tolerate(phrase, limit);
        }
        let shuts_out = |&limit: &RuleLevel| self.rules.of(hole.entry).is_some_and(|own| limit < own.loosest);
        self.fillings.push(Filling { phrase, limit: Some(limit.unwrap_or(0)).filter(shuts_out) });
        Ok(true)
    }

    fn take_words(&mut self, words: &[std::sync::Arc<str>]) -> bool {
        let Some(next) = self.tokens.get(self.at..self.at + words.len()) else { return false };
        let fits = next.iter().zip(words).all(|(token, word)| *token.text == **word);
        if fits {
            self.words.extend(next.iter().map(|token| token.span));
            self.at += next.len();
        }
        fits
    }
}

/// `None` if it takes only what fits every hole. `level` is that of the rule.
fn limit_of(hole: &Hole, level: RuleLevel) -> Option<RuleLevel> {
    match hole.level {
        HoleLevel::Any => Some(RuleLevel::MAX),
        HoleLevel::At(limit) => Some(limit),
        HoleLevel::Next => level.checked_sub(1),
    }
}

fn with_symbol<'a>(candidates: &[&'a Candidate], index: usize, fits: impl Fn(&Symbol) -> bool) -> Candidates<'a> {
    candidates.iter().copied().filter(|candidate| candidate.rule.symbols.get(index).is_some_and(&fits)).collect()
}

/// The different symbols that are no tokens, oldest first.
fn holes_at<'a>(candidates: &[&'a Candidate], index: usize) -> SmallVec<[&'a Symbol; 4]> {
    let mut holes = SmallVec::new();
    for symbol in candidates.iter().filter_map(|candidate| candidate.rule.symbols.get(index)) {
        if !symbol.is_token() && !holes.contains(&symbol) {
            holes.push(symbol);
        }
    }
    holes
}
