//! The syntax that .cabal files, cabal.project and the .conf files of installed packages share.

use std::iter::Peekable;

use crate::text::{BYTE_ORDER_MARK, filled_lines};

pub enum Entry<'t> {
    /// `name: value`, with the name in lower case and the value's lines joined.
    Field { name: String, value: String },
    /// As in `executable main` or `if os(linux)`, with the keyword in lower case.
    Section { keyword: String, argument: &'t str, entries: Vec<Entry<'t>> },
}

/// Deeper sections are left unread, so that no file can exhaust the stack.
const MAX_DEPTH: usize = 32;

pub fn parse(text: &str) -> Vec<Entry<'_>> {
    let lines = filled_lines(text.trim_start_matches(BYTE_ORDER_MARK));
    let lines = lines.map(|line| (line.len() - line.trim_start().len(), line.trim()));
    block(&mut lines.filter(|(_, line)| !line.is_empty() && !line.starts_with("--")).peekable(), 0, 0)
}

fn block<'t>(
    lines: &mut Peekable<impl Iterator<Item = (usize, &'t str)>>,
    least_indent: usize,
    depth: usize,
) -> Vec<Entry<'t>> {
    let mut entries = Vec::new();
    while let Some((indent, line)) = lines.next_if(|(indent, _)| *indent >= least_indent) {
        // Braces around a section are passed over: its lines are indented all the same.
        let line = line.trim_start_matches(['{', '}', ' ']);
        let (word, rest) = line.split_at(line.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(line.len()));
        if let Some(start) = rest.trim_start().strip_prefix(':') {
            let mut value = start.trim().to_owned();
            while let Some((_, more)) = lines.next_if(|(inner, _)| *inner > indent) {
                value.extend([" ", more]);
            }
            entries.push(Entry::Field { name: word.to_ascii_lowercase(), value });
        } else if !word.is_empty() && depth < MAX_DEPTH {
            lines.next_if(|(_, line)| *line == "{");
            let argument = rest.split("--").next().unwrap_or(rest).trim_matches(['{', '"', ' ', '\t']);
            let inner = block(lines, indent + 1, depth + 1);
            entries.push(Entry::Section { keyword: word.to_ascii_lowercase(), argument, entries: inner });
        }
    }
    entries
}

/// The values of a field outside any section.
pub fn values<'e>(entries: &'e [Entry], wanted: &'e str) -> impl Iterator<Item = &'e str> {
    entries.iter().filter_map(move |entry| match entry {
        Entry::Field { name, value } if name == wanted => Some(value.trim()),
        _ => None,
    })
}

/// Cuts at blanks and commas, except within quotes, braces and parentheses.
pub fn words(value: &str) -> impl Iterator<Item = &str> {
    split_outside_brackets(value, |c| c == ',' || c.is_whitespace()).map(|word| word.trim_matches('"'))
}

/// Cuts at commas, except within quotes, braces and parentheses.
pub fn items(value: &str) -> impl Iterator<Item = &str> {
    split_outside_brackets(value, |c| c == ',')
}

fn split_outside_brackets(value: &str, is_separator: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let (mut depth, mut is_quoted) = (0_usize, false);
    let pieces = value.split(move |c| {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' | '{' if !is_quoted => depth += 1,
            ')' | '}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && !is_quoted && is_separator(c)
    });
    pieces.map(str::trim).filter(|piece| !piece.is_empty())
}
