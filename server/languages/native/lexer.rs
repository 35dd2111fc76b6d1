//! Cuts an expression into atoms and the words that are declared at its place.

use super::syntax::{Syntax, is_identifier_part};
use crate::syntax::Words;
use crate::text::{Span, line_end, skip_while, string_end};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenRole {
    Atom,
    Word,
    Open,
    Close,
    /// The token that ends an item.
    End,
    /// The text says what is wrong with it.
    Stray(&'static str),
}

pub fn is_symbol(c: char) -> bool {
    !c.is_whitespace() && !is_identifier_part(c) && !matches!(c, '(' | ')' | '"')
}

pub fn begins_operand(c: char) -> bool {
    unicode_ident::is_xid_continue(c) || matches!(c, '(' | '"')
}

fn ends_operand(c: char) -> bool {
    is_identifier_part(c) || matches!(c, ')' | ']' | '"')
}

pub fn lex<'t>(syntax: &'t Syntax, text: &'t str, words: Words<'t>) -> impl Iterator<Item = (TokenRole, Span)> + 't {
    // The end of the last token. Touching it is not the same as touching the end of a comment.
    let mut at = 0;
    let mut last_end = None;
    std::iter::from_fn(move || {
        loop {
            at = skip_while(text, at, char::is_whitespace);
            let start = at;
            let rest = &text[at..];
            let first = rest.chars().next()?;
            if let Some((inside, end)) = syntax.block_comment(text, at) {
                at = end.unwrap_or(text.len());
                if end.is_none() {
                    return Some((TokenRole::Stray("this comment is never closed"), Span::new(start, inside)));
                }
                continue;
            }
            let opens_comment = syntax.opens_line_comment(rest);
            if opens_comment && !syntax.words_beat_comments {
                at = line_end(text, at);
                continue;
            }
            let terminator = syntax.terminator(rest).unwrap_or(0);
            let continues_identifier = |c| syntax.continues_identifier(c);
            let after_operand = last_end == Some(at) && text[..at].ends_with(ends_operand);
            let fits = |length: usize| {
                let (word, after) = rest.split_at(length);
                let cuts_identifier =
                    word.ends_with(unicode_ident::is_xid_continue) && after.starts_with(continues_identifier);
                // A declared `-` does not keep `--` from opening a comment. Only a word that holds both does.
                let beats_comment =
                    syntax.opens_line_comment(word) && (after_operand || after.starts_with(begins_operand));
                !cuts_identifier && (!opens_comment || beats_comment)
            };
            let word = words.longest(rest, fits).unwrap_or(0);
            let (lexeme, end) = match first {
                _ if terminator > 0 => (TokenRole::End, at + terminator),
                '(' if word <= 1 => (TokenRole::Open, at + 1),
                ')' if word <= 1 => (TokenRole::Close, at + 1),
                _ if syntax.quotes.contains(&first) => match string_end(text, at) {
                    Some(end) => (TokenRole::Atom, end),
                    None => (TokenRole::Stray("this string is not closed on its line"), line_end(text, at)),
                },
                '0'..='9' if at + word < number_end(text, at) => (TokenRole::Atom, number_end(text, at)),
                _ if word > 0 => (TokenRole::Word, at + word),
                _ if opens_comment => {
                    at = line_end(text, at);
                    continue;
                }
                _ if unicode_ident::is_xid_continue(first) => {
                    (TokenRole::Atom, skip_while(text, at, continues_identifier))
                }
                _ => (
                    TokenRole::Stray("no operator is declared with this word"),
                    skip_while(text, at + first.len_utf8(), is_symbol),
                ),
            };
            at = end;
            last_end = Some(end);
            return Some((lexeme, Span::new(start, end)));
        }
    })
}

/// The tokens as they are where no word is declared.
pub fn plain_tokens(syntax: &Syntax, text: &str) -> Vec<Span> {
    lex(syntax, text, Words::default()).map(|(_, span)| span).collect()
}

/// Whether the last token of `before` and the first of `after` need a space between them.
pub fn joins(syntax: &Syntax, before: &str, after: &str, words: Words) -> bool {
    let tail = before[before.floor_char_boundary(before.len().saturating_sub(32))..].rsplit(char::is_whitespace).next();
    let tail = tail.unwrap_or_default();
    // With a word on both sides of it, a parenthesis may become that word's own.
    let calls = after.starts_with('(') && tail.ends_with(is_identifier_part);
    let joined = format!("{tail}{after}");
    let ends_token = lex(syntax, &joined, words).any(|(_, span)| span.end as usize == tail.len());
    let starts_token = lex(syntax, &joined, words).any(|(_, span)| span.start as usize == tail.len());
    calls || !(ends_token && starts_token)
}

/// `12`, `0xff`, `1.5` and `2e-3`. In `1..2` the dots are a word.
pub fn number_end(text: &str, start: usize) -> usize {
    let digits = |from| skip_while(text, from, |c| c.is_ascii_alphanumeric() || c == '_');
    let continues = |at: usize, marks: &[char]| {
        text[at..].strip_prefix(marks).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    let mut end = digits(start);
    if continues(end, &['.']) {
        end = digits(end + 1);
    }
    let is_decimal = text[start..end - 1].bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    if is_decimal && text[..end].ends_with(['e', 'E']) && continues(end, &['+', '-']) {
        end = digits(end + 1);
    }
    end
}
