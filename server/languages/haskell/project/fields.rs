//! The syntax that .cabal files, cabal.project and the .conf files of installed packages share.

use crate::text::BYTE_ORDER_MARK;

pub enum CabalEntry<'t> {
    /// `name: value`, with the name in lower case and the value's lines joined.
    Field { name: String, value: String },
    /// As in `executable main` or `if os(linux)`, with the keyword in lower case.
    Section { keyword: String, argument: &'t str, entries: Vec<CabalEntry<'t>> },
}

/// Deeper sections are refused, so that no file can exhaust the stack.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Copy)]
struct Line<'t> {
    number: usize,
    indent: usize,
    text: &'t str,
    /// It is what follows a brace on its line, so the next brace ends it.
    is_inline: bool,
}

/// The lines that are still to be read, last first.
struct Lines<'t>(Vec<Line<'t>>);

/// The error names the line at fault.
pub fn parse(text: &str) -> Result<Vec<CabalEntry<'_>>, String> {
    let numbered = text.trim_start_matches(BYTE_ORDER_MARK).split('\n').zip(1..);
    let lines = numbered.flat_map(|(line, number)| line.split('\r').map(move |line| (line, number)));
    let lines = lines.map(|(line, number)| {
        let indent = line.chars().take_while(|c| c.is_whitespace()).count();
        Line { number, indent, text: line.trim(), is_inline: false }
    });
    let mut lines = Lines(lines.filter(|line| is_code(line.text)).collect());
    lines.0.reverse();
    let entries = lines.block(0, 0)?;
    lines.0.last().map_or(Ok(entries), |line| Err(format!("the brace on line {} closes nothing", line.number)))
}

fn is_code(text: &str) -> bool {
    !text.is_empty() && !text.starts_with("--")
}

impl<'t> Lines<'t> {
    fn block(&mut self, least_indent: usize, depth: usize) -> Result<Vec<CabalEntry<'t>>, String> {
        let mut entries = Vec::new();
        while let Some(line) = self.0.pop_if(|line| line.indent >= least_indent && !line.text.starts_with('}')) {
            let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_' | '.');
            let rest = line.text.trim_start_matches(is_in_name);
            let name = line.text[..line.text.len() - rest.len()].to_ascii_lowercase();
            if name.is_empty() || depth >= MAX_DEPTH {
                return Err(format!("line {} is neither a field nor a section", line.number));
            }
            entries.push(match rest.trim_start().strip_prefix(':') {
                Some(start) => CabalEntry::Field { name, value: self.value(line, start.trim())? },
                None => self.section(line, name, rest, depth)?,
            });
        }
        Ok(entries)
    }

    fn value(&mut self, line: Line<'t>, start: &'t str) -> Result<String, String> {
        if start.is_empty() || start.starts_with('{') {
            self.put_back(line, start);
            if self.take('{') {
                return self.braced_value(line);
            }
        }
        if line.is_inline {
            let (value, rest) = start.split_at(start.find('}').unwrap_or(start.len()));
            self.put_back(line, rest);
            return Ok(value.to_owned());
        }
        let mut value = start.to_owned();
        while let Some(more) = self.0.pop_if(|more| more.indent > line.indent) {
            value.extend([" ", more.text]);
        }
        Ok(value)
    }

    fn braced_value(&mut self, opening: Line) -> Result<String, String> {
        let mut value = String::new();
        loop {
            let line = self.0.pop().ok_or_else(|| unclosed(opening))?;
            let Some((last, rest)) = line.text.split_once('}') else {
                value.extend([line.text, " "]);
                continue;
            };
            self.put_back(line, rest);
            return Ok(value + last);
        }
    }

    fn section(
        &mut self,
        line: Line<'t>,
        keyword: String,
        rest: &'t str,
        depth: usize,
    ) -> Result<CabalEntry<'t>, String> {
        let code = rest.split(" --").next().unwrap_or(rest);
        let (argument, after) = rest.split_at(code.find(['{', '}']).unwrap_or(code.len()));
        self.put_back(line, after);
        let is_braced = self.take('{');
        let entries = self.block(if is_braced { 0 } else { line.indent + 1 }, depth + 1)?;
        if is_braced && !self.take('}') {
            return Err(unclosed(line));
        }
        Ok(CabalEntry::Section { keyword, argument: argument.trim().trim_matches('"'), entries })
    }

    /// Takes a brace, if it comes next.
    fn take(&mut self, brace: char) -> bool {
        let line = self.0.pop_if(|line| line.text.starts_with(brace));
        line.inspect(|&line| self.put_back(line, &line.text[1..])).is_some()
    }

    fn put_back(&mut self, line: Line<'t>, rest: &'t str) {
        if is_code(rest.trim()) {
            self.0.push(Line { text: rest.trim(), is_inline: true, ..line });
        }
    }
}

fn unclosed(line: Line) -> String {
    format!("the brace on line {} is never closed", line.number)
}

/// The values of a field outside any section.
pub fn values<'e>(entries: &'e [CabalEntry], wanted: &'e str) -> impl Iterator<Item = &'e str> {
    entries.iter().filter_map(move |entry| match entry {
        CabalEntry::Field { name, value } if name == wanted => Some(value.trim()),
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
    let mut depth = 0_usize;
    let mut is_quoted = false;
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

pub fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(text.len()))
}
