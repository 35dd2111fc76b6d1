//! Cuts text into words with no grammar: names, literals and single symbols.
//!
//! That is enough to find where commands start, to read declarations of syntax, and to see that an edit changes no word.

use super::characters::{Literal, comment_end, literal_at, name_end, skip_blanks, unescaped};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordKind {
    Name,
    Literal(Literal),
    Symbol,
    /// A comment of either kind that Lean parses: `/-- … -/` or `/-! … -/`.
    Documentation,
}

#[derive(Clone, Copy, Debug)]
pub struct Word<'t> {
    pub kind: WordKind,
    pub text: &'t str,
    pub span: Span,
}

impl Word<'_> {
    /// How it changes the number of open brackets.
    pub fn nesting(&self) -> i32 {
        match self.text {
            "(" | "[" | "{" | "⟨" => 1,
            ")" | "]" | "}" | "⟩" => -1,
            _ => 0,
        }
    }

    pub fn is_string(&self) -> bool {
        self.kind == WordKind::Literal(Literal::String)
    }

    /// What a string says, without the blanks that only space out its printing.
    pub fn content(&self) -> String {
        let inside = self.text.trim_start_matches(['r', '#']).trim_end_matches('#');
        let unquoted = || inside.strip_prefix('"')?.strip_suffix('"').map(str::to_owned);
        let decoded =
            if self.text.starts_with('r') { None } else { serde_json::from_str(&inside.replace("\\'", "'")).ok() };
        decoded.or_else(unquoted).unwrap_or_default().trim().to_owned()
    }
}

#[derive(Clone)]
pub struct Words<'t> {
    text: &'t str,
    at: usize,
    /// For each string such as `s!"{…}"` that the place is in, how many other braces are open there.
    open_strings: Vec<usize>,
}

pub fn words(text: &str) -> Words<'_> {
    Words { text, at: 0, open_strings: Vec::new() }
}

impl Words<'_> {
    /// The end of the text of a string up to its next term, or to its end.
    fn stretch_of_string(&mut self, inside: usize) -> usize {
        let end = unescaped(self.text, inside, b"\"{");
        if self.text[end..].starts_with('{') {
            self.open_strings.push(0);
        }
        self.text.len().min(end + 1)
    }

    fn word_at(&mut self, start: usize) -> (WordKind, usize) {
        let text = self.text;
        let string = WordKind::Literal(Literal::String);
        match (&text.as_bytes()[start..], self.open_strings.last_mut()) {
            ([b'/', b'-', ..], _) => return (WordKind::Documentation, comment_end(text, start + 3)),
            ([b'"', ..], _) if text[..start].ends_with('!') => return (string, self.stretch_of_string(start + 1)),
            ([b'}', ..], Some(0)) => {
                self.open_strings.pop();
                return (string, self.stretch_of_string(start + 1));
            }
            ([b'}', ..], Some(braces)) => *braces -= 1,
            ([b'{', ..], Some(braces)) => *braces += 1,
            _ => {}
        }
        match literal_at(text, start) {
            Some((literal, end)) => (WordKind::Literal(literal), end),
            None => match name_end(text, start) {
                Some(end) => (WordKind::Name, end),
                None => (WordKind::Symbol, text.ceil_char_boundary(start + 1)),
            },
        }
    }
}

impl<'t> Iterator for Words<'t> {
    type Item = Word<'t>;

    fn next(&mut self) -> Option<Word<'t>> {
        let start = skip_blanks(self.text, self.at);
        if start == self.text.len() {
            return None;
        }
        let (kind, end) = self.word_at(start);
        self.at = end;
        Some(Word { kind, text: &self.text[start..end], span: Span::new(start, end) })
    }
}
