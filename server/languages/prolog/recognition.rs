//! Whether a text is Prolog. Perl, qmake, ProGuard, IDL, gnuplot and others use the same suffixes.
//!
//! A text needs clauses to show for itself, or the beginning of one.

use super::clause::lex_first;
use super::lexer::{Lexer, TokenKind};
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
    let mut clauses = 0;
    let mut others = 0;
    while clauses + others < SAMPLE {
        let (tokens, end) = lex_first(text);
        let Some((_, first)) = tokens.first() else { break };
        let clause = &text[first.start as usize..end];
        let rest = &text[end..];
        let is_first = clauses + others == 0;
        match Shape::of(clause, rest) {
            Shape::Rule => return true,
            Shape::Statement if is_first || clause.trim_end().ends_with(';') => return false,
            Shape::Fact => clauses += 1,
            Shape::Beginning if is_first => clauses += 1,
            Shape::Beginning if rest.is_empty() => {}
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
        let mut depth = 0usize;
        let mut count = 0;
        let mut previous = TokenKind::EndOfText;
        // These three count only outside brackets.
        let mut has_new_line = false;
        let mut has_loose_word = false;
        let mut has_semicolon = false;
        loop {
            let (kind, span) = lexer.token();
            let is_outside = depth == 0;
            match (kind, &clause[span]) {
                (TokenKind::EndOfText, _) => break,
                (_, ":-" | "?-" | "-->") if !has_semicolon && (is_outside || first == TokenKind::Open(b'(')) => {
                    return Shape::Rule;
                }
                (_, ";") => has_semicolon |= is_outside,
                (TokenKind::Open(_), _) => depth += 1,
                (TokenKind::Close(_), _) => depth = depth.saturating_sub(1),
                _ => {}
            }
            if is_outside && count > 0 && kind != TokenKind::FullStop {
                let is_word =
                    matches!(kind, TokenKind::Name | TokenKind::Variable | TokenKind::Number | TokenKind::Text);
                // Facts that lack only their full stops are still facts.
                let is_fact = kind == TokenKind::Name && lexer.touching() == b'(' && previous == TokenKind::Close(b')');
                has_new_line |= !is_fact && clause[..span.start as usize].ends_with('\n');
                has_loose_word |= !is_fact && is_word;
            }
            count += 1;
            previous = kind;
        }
        let is_finished = previous == TokenKind::FullStop;
        let line_rest = rest[..line_end(rest, 0)].trim();
        let ends_line = line_rest.is_empty() || line_rest.starts_with('%') || line_rest.starts_with("/*");
        let starts_with_atom = first == TokenKind::QuotedName || clause.starts_with(char::is_lowercase);
        let is_term = || parser::parse(clause, View::STANDARD).is_sound();
        if has_semicolon && !(is_finished && ends_line && !has_new_line && is_term()) {
            Shape::Statement
        } else if is_finished && (starts_with_atom && ends_line && !has_new_line || is_term()) {
            Shape::Fact
        } else if count == 1 || starts_with_atom && !has_new_line && !has_loose_word {
            Shape::Beginning
        } else {
            Shape::Other
        }
    }
}
