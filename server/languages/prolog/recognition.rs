//! Whether a text is Prolog. Perl, qmake, ProGuard, IDL, gnuplot and others use the same suffixes.
//!
//! A text needs clauses to show for itself, or the beginning of one.

use super::lexer::{Lexeme, Lexer, first_clause};
use super::names::View;
use super::{parser, perl};
use crate::text::{line_end, next_line};

/// How many clauses are looked at.
const SAMPLE: usize = 40;

/// Why the text is not taken for Prolog.
pub fn objection(text: &str) -> Option<&'static str> {
    if perl::is_perl(text) {
        return Some("it looks like Perl");
    }
    let text = if text.starts_with("#!") { &text[next_line(text, 0)..] } else { text };
    (!is_prolog(text)).then_some("it does not look like Prolog")
}

fn is_prolog(mut text: &str) -> bool {
    let start = text.trim_start();
    if start.starts_with('#') && !["#include", "#define", "#if"].iter().any(|word| start.starts_with(word)) {
        return false;
    }
    let (mut clauses, mut others) = (0, 0);
    while clauses + others < SAMPLE {
        let span = first_clause(text);
        if span.is_empty() {
            break;
        }
        let (clause, rest) = (&text[span], &text[span.end as usize..]);
        let is_first = clauses + others == 0;
        match Shape::of(clause, rest) {
            Shape::Rule => return true,
            Shape::Statement if is_first || clause.trim_end().ends_with(';') => return false,
            Shape::Fact => clauses += 1,
            Shape::Beginning if is_first || rest.is_empty() => clauses += usize::from(is_first),
            _ => others += 1,
        }
        text = rest;
    }
    clauses >= others
}

/// What the text up to a full stop looks like.
enum Shape {
    /// A directive, or a head and its neck. No other language has those.
    Rule,
    Fact,
    /// A fact that is being typed, as `likes(ann, ` is.
    Beginning,
    /// It has a `;` where Prolog never does, as `print("a");` has.
    Statement,
    Other,
}

impl Shape {
    fn of(clause: &str, rest: &str) -> Shape {
        let mut lexer = Lexer::new(clause);
        let first = lexer.clone().token().0;
        let (mut depth, mut count, mut previous) = (0usize, 0, Lexeme::EndOfText);
        // Outside brackets: the lines that start something new, and the words that stand side by side.
        let (mut new_lines, mut loose_words, mut has_semicolon) = (0, 0, false);
        loop {
            let (lexeme, span) = lexer.token();
            let is_outside = depth == 0;
            match (lexeme, &clause[span]) {
                (Lexeme::EndOfText, _) => break,
                (_, ":-" | "?-" | "-->") if !has_semicolon && (is_outside || first == Lexeme::Open(b'(')) => {
                    return Shape::Rule;
                }
                (_, ";") => has_semicolon |= is_outside,
                (Lexeme::Open(_), _) => depth += 1,
                (Lexeme::Close(_), _) => depth = depth.saturating_sub(1),
                _ => {}
            }
            if is_outside && count > 0 && lexeme != Lexeme::FullStop {
                let is_word = matches!(lexeme, Lexeme::Name | Lexeme::Variable | Lexeme::Number | Lexeme::Text);
                // Facts that lack only their full stops are still facts.
                let is_fact = lexeme == Lexeme::Name && lexer.touching() == b'(' && previous == Lexeme::Close(b')');
                new_lines += usize::from(!is_fact && clause[..span.start as usize].ends_with('\n'));
                loose_words += usize::from(!is_fact && is_word);
            }
            (count, previous) = (count + 1, lexeme);
        }
        let is_finished = previous == Lexeme::FullStop;
        let line_rest = rest[..line_end(rest, 0)].trim();
        let ends_line = line_rest.is_empty() || line_rest.starts_with('%') || line_rest.starts_with("/*");
        let starts_with_atom = first == Lexeme::QuotedName || clause.starts_with(char::is_lowercase);
        let is_term = || parser::parse(clause, View::STANDARD).is_sound();
        if has_semicolon && !(is_finished && ends_line && new_lines == 0 && is_term()) {
            Shape::Statement
        } else if is_finished && (starts_with_atom && ends_line && new_lines == 0 || is_term()) {
            Shape::Fact
        } else if count == 1 || starts_with_atom && new_lines == 0 && loose_words == 0 {
            Shape::Beginning
        } else {
            Shape::Other
        }
    }
}
