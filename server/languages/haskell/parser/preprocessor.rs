//! Where the preprocessor may change an expression. An item with such a place is never edited.
//!
//! All branches of an `#if` are read as one text. That is exact as long as each line of the
//! preprocessor stands between two declarations, statements or alternatives.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::doubt::Doubt;
use crate::languages::haskell::exports::Space;
use crate::languages::haskell::lexer::token::{Token, TokenType};
use crate::languages::haskell::names::Globals;
use crate::text::Span;

pub const MACRO: Doubt = Doubt::not_understood("a macro of the preprocessor");
pub const CROSSING: Doubt = Doubt::not_understood("a line of the preprocessor inside a declaration");

#[derive(Default)]
pub struct Hazards {
    /// Indices of tokens, in order. The arguments of a macro count as well.
    macros: Vec<usize>,
    /// The names in capitals, which an option that is not seen may define.
    capitals: Vec<usize>,
    /// The tokens after a line of the preprocessor, if any of those lines is inside an entry.
    crossings: Vec<usize>,
    /// The first bracket that closes in another branch than it opens in, and so only in some builds.
    torn_bracket: Option<usize>,
    /// The offsets of the tokens after such a line that start an entry.
    excused: FxHashSet<u32>,
}

impl Hazards {
    pub fn new(text: &str, tokens: &[Token], partners: &[u32], globals: &Globals, is_asked_for: bool) -> Hazards {
        if !is_asked_for && !globals.has_macros() {
            return Hazards::default();
        }
        let names =
            (0..tokens.len()).filter(|&index| matches!(tokens[index].kind, TokenType::VarId | TokenType::ConId));
        let mut macros = Vec::new();
        for index in names.clone().filter(|&index| is_macro(&tokens[index], text, globals)) {
            let has_arguments = tokens.get(index + 1).is_some_and(|next| next.kind == TokenType::Open);
            let last = if has_arguments { partners[index + 1] as usize } else { index };
            let first_new = macros.last().map_or(index, |&taken: &usize| index.max(taken + 1));
            macros.extend(first_new..=last);
        }
        let capitals = names.filter(|&index| is_in_capitals(&text[tokens[index].span])).collect();
        Hazards { macros, capitals, ..Hazards::default() }
    }

    pub fn excuse(&mut self, tokens: &[Token]) {
        self.excused.extend(tokens.iter().filter(|token| token.follows_directive).map(|token| token.span.start));
    }

    /// Ends the first pass, and says whether it found a crossing.
    pub fn settle(&mut self, tokens: &[Token], partners: &[u32]) -> bool {
        let after_lines = || (0..tokens.len()).filter(|&index| tokens[index].follows_directive);
        if after_lines().count() > self.excused.len() {
            self.crossings = after_lines().collect();
        }
        let is_torn =
            |(token, &last): (&Token, &u32)| tokens.get(last as usize).is_some_and(|it| it.branch != token.branch);
        if after_lines().next().is_some() {
            self.torn_bracket = tokens.iter().zip(partners).position(is_torn);
        }
        !self.crossings.is_empty()
    }

    pub fn first(&self, tokens: &[Token]) -> Option<(Span, Doubt)> {
        let first = |indices: &[usize], reason| Some((tokens[*indices.first()?].span, reason));
        first(&self.macros, MACRO)
            .or_else(|| first(&self.crossings, CROSSING))
            .or_else(|| first(self.torn_bracket.as_slice(), CROSSING))
    }

    pub fn has_capitals(&self, tokens: Range<usize>) -> bool {
        has_any(&self.capitals, tokens)
    }

    pub fn has_macro(&self, tokens: Range<usize>) -> bool {
        has_any(&self.macros, tokens)
    }

    /// Whether a line of the preprocessor stands among the tokens of a run, and not inside one of its operands.
    pub fn has_crossing(&self, tokens: Range<usize>, is_inside_operand: impl Fn(usize) -> bool) -> bool {
        let from_start = &self.crossings[self.crossings.partition_point(|&index| index < tokens.start)..];
        let mut among = from_start.iter().take_while(|&&index| index < tokens.end);
        among.any(|&index| self.torn_bracket.is_some() || !is_inside_operand(index))
    }
}

fn has_any(indices: &[usize], range: Range<usize>) -> bool {
    indices.get(indices.partition_point(|&index| index < range.start)).is_some_and(|&index| index < range.end)
}

fn is_macro(token: &Token, text: &str, globals: &Globals) -> bool {
    let name = &text[token.span];
    // The preprocessor sees no qualifiers and no primes.
    let separators = ['.', '\'', '#'];
    let holds_a_macro = name.contains(separators) && name.split(separators).any(|part| globals.is_macro(part));
    if holds_a_macro || globals.is_macro(name) {
        return true;
    }
    // A build can define more, and by custom names them in capitals.
    let has_arguments = text[token.span.end as usize..].starts_with('(');
    if !is_in_capitals(name) || !(name.contains('_') || has_arguments) {
        return false;
    }
    let (qualifier, bare) = token.name(text);
    globals.fixity(qualifier, bare, Space::Value).is_err()
}

fn is_in_capitals(name: &str) -> bool {
    name.len() > 2 && !name.contains(char::is_lowercase)
}
