//! Where a sentence ends, and what stands before its command.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::lexer::{comment_end, is_blank, is_bullet, quotation_end, string_end};
use crate::engine::descent::{Class, Lexeme};

static QUOTATION: LazyLock<Finder> = LazyLock::new(|| Finder::new("lp:{{"));

/// These may stand before a command, as in `Local Program Definition`.
pub fn is_prefix(word: &str) -> bool {
    matches!(word, "Local" | "Global" | "Program" | "Polymorphic" | "Monomorphic" | "Cumulative" | "NonCumulative")
        || matches!(word, "Private" | "Time" | "Instructions" | "Fail" | "Succeed")
}

/// A sentence with the comments and bullets before it.
pub fn item_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut at = 0;
    // The start of the code since the last comment or string, and how many pairs were open there.
    let mut code_start = 0;
    let mut open = 0;
    while let Some(distance) = memchr::memchr3(b'.', b'*', b'"', &bytes[at..]) {
        let quotation = QUOTATION.find(&bytes[at..at + distance]);
        if let Some(end) = quotation.and_then(|start| quotation_end(text, at + start)) {
            at = end;
            code_start = end;
            continue;
        }
        at += distance;
        let skipped = match bytes[at] {
            b'"' => string_end(text, at),
            b'*' if at > code_start && bytes[at - 1] == b'(' => {
                open -= 1;
                comment_end(text, at - 1)
            }
            b'.' if ends_sentence(text, at, || open + opened_in(&bytes[code_start..at]) > 0) => return at + 1,
            _ => {
                at += 1;
                continue;
            }
        };
        open += opened_in(&bytes[code_start..at]);
        at = skipped.unwrap_or(text.len());
        code_start = at;
    }
    text.len()
}

/// How many more pairs are open after the code.
pub fn opened_in(code: &[u8]) -> isize {
    code.iter().map(|&byte| isize::from(byte == b'(') - isize::from(byte == b')')).sum()
}

/// Only the scope knows whether a dot ends a keyword, as in `a +. b`, or is one, as in `fn x . y`.
/// Where that is likely and no command can follow, the item goes on. If it then holds two
/// sentences, or a sentence is cut after all, the parser leaves it alone.
fn ends_sentence(text: &str, dot: usize, is_in_pair: impl Fn() -> bool) -> bool {
    let (before, after) = text.split_at(dot);
    let after = &after[1..];
    match (before.as_bytes(), after.as_bytes().first()) {
        ([.., other, b'.'], _) if *other != b'.' => return false,
        ([b'.'], _) => return false,
        (_, None | Some(b'\n')) => return true,
        (_, Some(&next)) if !is_blank(next) => return false,
        _ => {}
    }
    let next = after.trim_start_matches([' ', '\t']);
    let may_be_operand =
        next.starts_with(|c: char| c.is_lowercase() || c.is_ascii_digit() || c == '(') && !next.starts_with("(*");
    // A line of tactics has many dots, and counting its pairs at each would take too long.
    let is_near = dot < 2_000;
    !(may_be_operand && (before.ends_with([' ', '+', '-', '*', '/', '<', '>', '=', '~']) || is_near && is_in_pair()))
}

pub struct Head {
    /// The index of the command's first word.
    pub command: usize,
    pub is_local: bool,
    /// Under `Fail` or `Succeed` it has no effect, and may be wrong on purpose.
    pub is_trial: bool,
}

pub fn head(tokens: &[Lexeme]) -> Head {
    let mut head = Head { command: 0, is_local: false, is_trial: false };
    loop {
        let rest = &tokens[head.command..];
        let word = |index: usize| rest.get(index).map_or("", |token| token.text);
        let length = match word(0) {
            "#[" => rest.iter().position(|token| token.text == "]").map_or(rest.len(), |last| last + 1),
            "Timeout" | "Redirect" => rest.len().min(2),
            word if is_prefix(word) => 1,
            bullet if bullet.len() == 1 && bullet.starts_with(is_bullet) => 1,
            // `2: {`
            _ if word(2) == "{" && word(1) == ":" && rest[0].class == Class::Number => 3,
            _ => return head,
        };
        head.is_local |= rest[..length].iter().any(|token| matches!(token.text, "Local" | "local"));
        head.is_trial |= matches!(word(0), "Fail" | "Succeed");
        head.command += length;
    }
}
