//! Whether it is safe to read the bytes of a file that are not UTF-8 as Latin-1.
//!
//! Nothing in a file tells Latin-1 from cp1251 or Shift-JIS. In a comment or a string that makes no
//! difference, unless the second byte of a character is taken for punctuation.

use super::{Language, State, tokens};
use crate::text::{Source, Span, skip_while};

/// The ASCII punctuation that can be the second byte of a character in Shift-JIS, GBK or Big5.
const TRAILS: [char; 9] = ['@', '[', '\\', ']', '^', '`', '{', '|', '}'];

/// The error names the line and the cause.
pub fn check_encoding(language: &dyn Language, source: &Source, state: State) -> Result<(), String> {
    if source.non_utf8_bytes().next().is_none() {
        return Ok(());
    }
    let text = source.text();
    let as_latin1 = tokens(language, source, state);
    let mut as_pairs = text.to_owned();
    let mut trails = Vec::new();
    let mut done = 0;
    let refuse = |at: usize, cause: &str| {
        let (line, column) = source.line_and_column(at as u32);
        Err(format!("line {line}, column {column} is not UTF-8, and {cause}; save the file as UTF-8"))
    };
    for offset in source.non_utf8_bytes() {
        if offset < done {
            continue;
        }
        done = skip_while(text, offset, |c| !c.is_ascii());
        let token = as_latin1.get(as_latin1.partition_point(|token| token.end as usize <= offset));
        if token.is_some_and(|token| token.contains(offset as u32) && !is_quoted(text, *token, offset)) {
            if source.is_mixed() {
                return refuse(offset, "other parts of the file are");
            } else if !reads_as_latin1(text, Span::new(offset, done)) {
                return refuse(offset, "does not read as Latin-1");
            }
        }
        if text[done..].starts_with(TRAILS) {
            as_pairs.replace_range(done..done + 1, "x");
            trails.push(done);
        }
    }
    let Some(&first) = trails.first() else { return Ok(()) };
    let as_pairs = tokens(language, &Source::new(source.path(), as_pairs), state);
    let Some(parting) = super::first_difference(&as_latin1, &as_pairs) else { return Ok(()) };
    let trail = trails.into_iter().rfind(|&trail| trail < parting.end as usize).unwrap_or(first);
    let cause = format!("in Shift-JIS, GBK or Big5 the `{}` after it is part of a character", &text[trail..=trail]);
    refuse(text.floor_char_boundary(trail - 1), &cause)
}

/// Whether the token is a string, a quotation or the like, that has opened before the offset.
fn is_quoted(text: &str, token: Span, offset: usize) -> bool {
    text[token.start as usize..offset].contains(['"', '\'', '`', '[', '{'])
}

/// A Western word has one accented letter at a time, or two as in `ação`. Other scripts fill whole words.
fn reads_as_latin1(text: &str, run: Span) -> bool {
    let is_letter = |c: char| c.is_ascii_alphabetic();
    let is_in_word = text[..run.start as usize].ends_with(is_letter) || text[run.end as usize..].starts_with(is_letter);
    match text[run].chars().take(3).collect::<Vec<_>>()[..] {
        [only] => !only.is_control(),
        [first, second] => is_in_word && first.is_alphabetic() && second.is_alphabetic(),
        _ => false,
    }
}
