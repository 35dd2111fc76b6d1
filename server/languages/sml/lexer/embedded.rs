//! Text in another syntax, which is one token: quotations, HOL's blocks and MLton's foreign calls.

use super::{Dialect, SmlKind, code_token, is_name_part, skip_blanks};
use crate::syntax::TokenKind;
use crate::text::{skip_while, string_end};

/// Each opening quote with its closing one.
const QUOTES: [(&str, &str); 4] = [("``", "``"), ("`", "`"), ("‘", "’"), ("“", "”")];

const FOREIGN_WORDS: [&str; 8] =
    ["_import", "_export", "_address", "_symbol", "_prim", "_const", "_build_const", "_command_line_const"];

/// The token at `start`, if it is one of these.
pub fn embedded_token(text: &str, start: usize, first: char, dialect: Dialect) -> Option<(SmlKind, usize)> {
    match first {
        '_' => Some((SmlKind::Foreign, foreign_end(text, start, dialect)?)),
        'A'..='Z' if dialect == Dialect::Hol => Some((SmlKind::HolBlock, hol_block_end(text, start)?)),
        _ => quotation(text, start, first, dialect),
    }
}

fn opening_quote(text: &str) -> Option<(&'static str, &'static str)> {
    QUOTES.into_iter().find(|(open, _)| text.starts_with(open))
}

fn quotation(text: &str, start: usize, first: char, dialect: Dialect) -> Option<(SmlKind, usize)> {
    let is_quote = matches!(first, '`' | '‘' | '“') && dialect != Dialect::Standard;
    is_quote.then(|| {
        quotation_end(text, start, dialect).map_or((SmlKind::Broken, text.len()), |end| (SmlKind::Quotation, end))
    })
}

/// What is open at a place in a quotation. `^(…)` holds code, which may hold quotations again.
enum Open {
    Quote { close: &'static str, comments: usize },
    Parenthesis,
}

fn quotation_end(text: &str, start: usize, dialect: Dialect) -> Option<usize> {
    let mut at = start;
    let mut open = Vec::new();
    loop {
        if let Some(Open::Quote { close, comments }) = open.last_mut() {
            let rest = &text[at..];
            if rest.starts_with(*close) {
                at += close.len();
                open.pop();
            } else if *comments == 0 && rest.starts_with("^(") {
                at += 2;
                open.push(Open::Parenthesis);
            } else {
                at = after_quoted(text, at, comments, dialect)?;
            }
        } else {
            at = skip_blanks(text, at);
            if let Some((opening, close)) = opening_quote(&text[at..]) {
                at += opening.len();
                open.push(Open::Quote { close, comments: 0 });
            } else {
                let (kind, end) = code_token(text, at, text[at..].chars().next()?, dialect);
                at = end;
                match kind {
                    SmlKind::Open => open.push(Open::Parenthesis),
                    SmlKind::Close => drop(open.pop()),
                    _ => {}
                }
            }
        }
        if open.is_empty() {
            return Some(at);
        }
    }
}

/// Steps over one piece of quoted text. Only HOL knows strings and comments there.
fn after_quoted(text: &str, at: usize, comments: &mut usize, dialect: Dialect) -> Option<usize> {
    let rest = &text[at..];
    let is_hol = dialect == Dialect::Hol;
    match rest.as_bytes() {
        // An escaped backquote in some versions of HOL, and the closing one in others.
        [b'^', b'`', ..] if is_hol => return None,
        [b'^', b'^' | b'`', ..] => {}
        [b'(', b'*', ..] if is_hol => *comments += 1,
        [b'*', b')', ..] if *comments > 0 => *comments -= 1,
        [b'"', ..] if is_hol && *comments == 0 => return string_end(text, at).or(Some(at + 1)),
        _ => return Some(at + rest.chars().next()?.len_utf8()),
    }
    Some(at + 2)
}

/// `_import "cos" pure : real -> real;` ends with its semicolon.
fn foreign_end(text: &str, start: usize, dialect: Dialect) -> Option<usize> {
    let mut at = skip_while(text, start, is_name_part);
    if !FOREIGN_WORDS.contains(&&text[start..at]) || !text[skip_blanks(text, at)..].starts_with(['"', '*']) {
        return None;
    }
    loop {
        use SmlKind::*;
        at = skip_blanks(text, at);
        let (kind, end) = code_token(text, at, text[at..].chars().next().filter(|&first| first != '_')?, dialect);
        match kind {
            Semicolon => return Some(end),
            Name | LongName | Atom | Text | Colon | Arrow | Comma | Equals => at = end,
            _ if kind.opens_bracket() || kind.closes_bracket() => at = end,
            _ => return None,
        }
    }
}

/// The word at `at`, if it starts a line. The start of an item counts as that of a line.
fn first_word(text: &str, at: usize) -> Option<&str> {
    (at == 0 || text.as_bytes()[at - 1] == b'\n').then(|| &text[at..skip_while(text, at, is_name_part)])
}

/// The end of `Theorem name: … QED` and its like. Where ordinary code follows the keyword, as in
/// `Theorem name = …`, only the keyword is taken.
pub fn hol_block_end(text: &str, start: usize) -> Option<usize> {
    let keyword = first_word(text, start)?;
    let after = start + keyword.len();
    let statement = || statement_end(text, after);
    match keyword {
        _ if text[after..].starts_with('.') => None,
        "Datatype" => text[after..].trim_start_matches([' ', '\t']).starts_with(':').then(statement),
        "Theorem" | "Triviality" if is_statement(text, after) => Some(statement()),
        "Definition" | "Inductive" | "CoInductive" | "Quote" => Some(statement()),
        "Resume" => Some(proof_end(text, after)),
        "Theorem" | "Triviality" | "Overload" | "Type" | "Finalise" | "Theory" | "Ancestors" | "Libs" => Some(after),
        _ => None,
    }
}

/// Whether `:` follows the name and its attributes, and not `=`.
fn is_statement(text: &str, at: usize) -> bool {
    let mut at = skip_blanks(text, skip_while(text, skip_blanks(text, at), is_name_part));
    if text[at..].starts_with('[') {
        at = skip_blanks(text, text[at..].find(']').map_or(text.len(), |close| at + close + 1));
    }
    !text[at..].starts_with('=')
}

/// The quoted part ends at a keyword, even in a comment.
fn statement_end(text: &str, from: usize) -> usize {
    let mut line_starts = memchr::memchr_iter(b'\n', &text.as_bytes()[from..]).map(|at| from + at + 1);
    let end = line_starts.find_map(|at| match first_word(text, at)? {
        "End" => Some(at + "End".len()),
        "Proof" | "Termination" => Some(proof_end(text, at)),
        _ => None,
    });
    end.unwrap_or(text.len())
}

/// A proof is code, so a `QED` in a comment does not end it.
fn proof_end(text: &str, mut at: usize) -> usize {
    loop {
        at = skip_blanks(text, at);
        let Some(first) = text[at..].chars().next() else { return at };
        if let Some(word @ ("QED" | "End")) = first_word(text, at) {
            return at + word.len();
        }
        at = quotation(text, at, first, Dialect::Hol).unwrap_or_else(|| code_token(text, at, first, Dialect::Hol)).1;
    }
}
