//! Finds the next token of a text. Of all that could start at a place, the longest wins.

use super::expression::RegularExpression;
use super::lexicon::{Comment, Lexicon, StringSyntax};
use super::tokens::Class;
use crate::limits;
use crate::syntax::Words;
use crate::text::{Span, next_line, spans_lines};

/// A token before it is known which bracket it closes, or where its string ends.
#[derive(Clone, Copy)]
pub struct Found {
    pub span: Span,
    pub sort: Sort,
    pub starts_line: bool,
    /// The start of the last line before it that does not start inside a comment, if it is the first token there.
    pub fresh_line: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Word(Class),
    /// The opening mark of the string at this place in the lexicon.
    Quote(usize),
    /// The text says what is wrong with it.
    Flaw(&'static str),
}

#[derive(Clone, Copy)]
pub struct Finder<'f> {
    pub lexicon: &'f Lexicon,
    /// Those of the description's patterns and brackets.
    pub own_words: Words<'f>,
    pub table_words: Words<'f>,
}

impl Finder<'_> {
    /// The first token from an offset on.
    pub fn next(&self, text: &str, from: usize) -> Option<Found> {
        let mut at = from;
        let mut fresh_line = None;
        let (sort, end) = loop {
            let first = text[at..].chars().next()?;
            if matches!(first, '\n' | '\r') {
                at = next_line(text, at);
                fresh_line = Some(at);
            } else if first.is_whitespace() {
                at += first.len_utf8();
            } else {
                match self.comment_at(text, at) {
                    Some(Comment::EndsAt(end)) => at = end,
                    Some(Comment::Unclosed) => break (Sort::Flaw("this comment is never closed"), text.len()),
                    None => break self.longest_at(text, at),
                }
            }
        };
        Some(Found { span: Span::new(at, end), sort, starts_line: spans_lines(&text[from..at]), fresh_line })
    }

    /// A longer known word or quote wins over the mark, as `#"` does over `#`.
    fn comment_at(&self, text: &str, at: usize) -> Option<Comment> {
        let (mark, comment) = self.lexicon.comment_at(text, at)?;
        let rivals = [self.known_word_end(text, at), self.quote_at(text, at).map(|(_, end)| end)];
        if rivals.into_iter().flatten().any(|end| end > at + mark) { None } else { Some(comment) }
    }

    fn longest_at(&self, text: &str, at: usize) -> (Sort, usize) {
        let end_of =
            |expressions: &[RegularExpression]| expressions.iter().filter_map(|each| each.end_at(text, at)).max();
        let symbol_end = end_of(&self.lexicon.symbols).max(self.known_word_end(text, at));
        // Of two that are equally long, the later one here wins.
        let candidates = [
            Some((Sort::Word(Class::Symbol), symbol_end.unwrap_or_else(|| text.ceil_char_boundary(at + 1)))),
            end_of(&self.lexicon.names).map(|end| (Sort::Word(Class::Name), end)),
            end_of(&self.lexicon.numbers).map(|end| (Sort::Word(Class::Number), end)),
            self.quote_at(text, at),
        ];
        let (sort, end) =
            candidates.into_iter().flatten().max_by_key(|(_, end)| *end).unwrap_or((Sort::Flaw(""), text.len()));
        if end - at + char::MAX.len_utf8() > limits::DESCRIBED_TOKEN {
            return (Sort::Flaw("this token is too long"), end);
        }
        if sort == Sort::Word(Class::Symbol) && !self.is_known(&text[at..end]) {
            // Languages differ on whether `+--` is one operator.
            let marks = self.lexicon.comment_marks().filter_map(|mark| text[at..end].find(mark));
            if let Some(length) = marks.filter(|&length| length > 0).min() {
                return (Sort::Flaw("a comment may start right after this"), at + length);
            }
        }
        (sort, end)
    }

    fn quote_at(&self, text: &str, at: usize) -> Option<(Sort, usize)> {
        let end_of = |string: &StringSyntax| match string {
            StringSyntax::Quote(quote) => text[at..].starts_with(*quote).then_some(at + 1),
            StringSyntax::Long(string) => string.open.end_at(text, at),
        };
        let opening = self
            .lexicon
            .strings
            .iter()
            .enumerate()
            .filter_map(|(place, string)| Some((Sort::Quote(place), end_of(string)?)));
        opening.rev().max_by_key(|(_, end)| *end)
    }

    fn known_word_end(&self, text: &str, at: usize) -> Option<usize> {
        let rest = &text[at..];
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        let cuts_no_name =
            |length: usize| !(rest[..length].ends_with(is_letter) && rest[length..].starts_with(is_letter));
        let length = self.own_words.longest(rest, cuts_no_name).max(self.table_words.longest(rest, cuts_no_name))?;
        Some(at + length)
    }

    pub fn is_known(&self, word: &str) -> bool {
        self.own_words.has(word) || self.table_words.has(word)
    }
}
