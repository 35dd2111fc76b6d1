//! What lies between tokens: white space, comments, the prose of a literate file, and the lines of
//! the preprocessor.

use super::token::{Nesting, is_symbol};
use crate::languages::haskell::extensions::Extension;
use crate::languages::haskell::mode::{Layer, Mode};
use crate::text::{Span, is_line_break, line_end, line_start, nested_comment_end, next_line, skip_while};

/// The pragmas that stand as a declaration or in an expression.
const LAID_OUT_PRAGMAS: [&str; 15] = [
    "INLINE",
    "NOINLINE",
    "NOTINLINE",
    "INLINABLE",
    "INLINEABLE",
    "OPAQUE",
    "SPECIALISE",
    "SPECIALIZE",
    "RULES",
    "MINIMAL",
    "ANN",
    "DEPRECATED",
    "WARNING",
    "COMPLETE",
    "SCC",
];

const DIRECTIVES: [&str; 11] =
    ["if", "ifdef", "ifndef", "elif", "else", "endif", "define", "undef", "include", "error", "warning"];

/// The blanks before a token.
pub struct Skipped {
    pub end: usize,
    pub starts_line: bool,
    pub has_directive: bool,
}

pub struct Blanks<'t> {
    text: &'t str,
    mode: Mode,
    /// The last line that did not start inside a comment.
    pub fresh_line: usize,
    /// The `#if` branches that are open, and whether each is in or under an `#else`.
    branches: Vec<(u32, bool)>,
    pub nesting: Nesting,
    pub branch_count: u32,
    /// The preprocessor's lines so far.
    pub directives: Vec<Span>,
    /// What is inside each `{-# #-}` before the first token, and whether it is under an `#if`.
    pub header_pragmas: Vec<(Span, bool)>,
    /// An offset whose column is known, and that column.
    measured: (usize, u32),
}

impl<'t> Blanks<'t> {
    pub fn new(text: &'t str, mode: Mode) -> Self {
        Blanks {
            text,
            mode,
            fresh_line: 0,
            branches: Vec::new(),
            nesting: Nesting::default(),
            branch_count: 0,
            directives: Vec::new(),
            header_pragmas: Vec::new(),
            measured: (0, 1),
        }
    }

    /// The mode to start at `fresh_line` with.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn branch(&self) -> u32 {
        self.branches.last().map_or(0, |(number, _)| *number)
    }

    #[inline]
    pub fn skip(&mut self, from: usize) -> Skipped {
        self.nesting.shared = self.nesting.depth;
        // Most tokens have one blank before them, or none.
        let end = if self.text.as_bytes().get(from) == Some(&b' ') { from + 1 } else { from };
        match self.text.as_bytes().get(end) {
            Some(b'!'..=b',' | b'.'..=b'z') if from > 0 => Skipped { end, starts_line: false, has_directive: false },
            _ => self.skip_lines_and_comments(from),
        }
    }

    fn skip_lines_and_comments(&mut self, from: usize) -> Skipped {
        let text = self.text;
        let bytes = self.text.as_bytes();
        let directives = self.directives.len();
        let mut starts_line = from == 0;
        let mut at = if starts_line { self.code_from(0) } else { from };
        while let Some(&byte) = bytes.get(at) {
            at = match byte {
                b' ' | b'\t' | 0x0b | 0x0c => at + 1,
                b'\n' | b'\r' => {
                    starts_line = true;
                    let is_crlf = byte == b'\r' && bytes.get(at + 1) == Some(&b'\n');
                    self.code_from(if is_crlf { at + 2 } else { at + 1 })
                }
                b'-' if opens_line_comment(&text[at..]) => line_end(text, at),
                b'{' if bytes[at..].starts_with(b"{-") && !is_laid_out_pragma(&text[at..]) => {
                    let Some(end) = self.comment_end(at) else { break };
                    let is_pragma = bytes[at + 2] == b'#' && end >= at + 6 && bytes[end - 3] == b'#';
                    if from == 0 && is_pragma {
                        self.header_pragmas.push((Span::new(at + 3, end - 3), self.branch() != 0));
                    }
                    end
                }
                0x80.. if text[at..].starts_with(char::is_whitespace) => text.ceil_char_boundary(at + 1),
                _ => break,
            };
        }
        Skipped { end: at, starts_line, has_directive: self.directives.len() > directives }
    }

    /// The end of the block comment that opens at `start`.
    pub fn comment_end(&mut self, start: usize) -> Option<usize> {
        if self.mode.layer == Layer::Plain {
            return nested_comment_end(self.text, start, "{-", "-}");
        }
        let bytes = self.text.as_bytes();
        let mut at = start + 2;
        let mut depth = 1usize;
        while depth > 0 {
            (at, depth) = match bytes.get(at..).filter(|rest| !rest.is_empty())? {
                [b'{', b'-', ..] => (at + 2, depth + 1),
                [b'-', b'}', ..] => (at + 2, depth - 1),
                [b'\n' | b'\r', ..] => (self.past_prose(at + 1), depth),
                _ => (at + 1, depth),
            };
        }
        Some(at)
    }

    /// The end of the white space after a backslash in a string.
    pub fn string_gap_end(&mut self, mut at: usize) -> usize {
        while let Some(&byte) = self.text.as_bytes().get(at).filter(|byte| byte.is_ascii_whitespace()) {
            at = if is_line_break(byte) { self.past_prose(at + 1) } else { at + 1 };
        }
        at
    }

    /// The column of an offset, with a tab stop every 8. Offsets must be asked for in order.
    pub fn column(&mut self, offset: usize) -> u32 {
        let (known, known_column) = self.measured;
        let stretch = &self.text[known..offset];
        let line = line_start(stretch, stretch.len());
        let step = |column: u32, byte: u8| match byte {
            b'\t' => column.next_multiple_of(8) + 1,
            0x80..0xc0 => column,
            _ => column + 1,
        };
        self.measured = (offset, stretch[line..].bytes().fold(if line == 0 { known_column } else { 1 }, step));
        self.measured.1
    }

    /// Where code goes on, from the start of a line.
    fn code_from(&mut self, mut line: usize) -> usize {
        loop {
            let at = self.past_prose(line);
            let is_bird = self.mode.layer == Layer::Prose && self.text[..at].ends_with('>');
            self.fresh_line = if is_bird { at - 1 } else { at };
            if is_bird || !self.text[at..].starts_with('#') {
                return at;
            }
            line = match self.directive_end(at) {
                Some(end) => next_line(self.text, end),
                None if self.mode.layer == Layer::Prose => next_line(self.text, at),
                None => return at,
            };
        }
    }

    fn past_prose(&mut self, mut line: usize) -> usize {
        while self.mode.layer != Layer::Plain && line < self.text.len() {
            let rest = &self.text[line..];
            let is_in_block = self.mode.layer == Layer::CodeBlock;
            if is_in_block && rest.starts_with("\\end{code}")
                || !is_in_block && rest[..line_end(rest, 0)].trim() == "\\begin{code}"
            {
                self.mode.layer = if is_in_block { Layer::Prose } else { Layer::CodeBlock };
            } else if is_in_block || rest.starts_with('#') {
                break;
            } else if rest.starts_with('>') {
                return line + 1;
            }
            line = next_line(self.text, line);
        }
        line
    }

    fn note_nesting(&mut self) {
        let depth = u8::try_from(self.branches.len()).unwrap_or(u8::MAX);
        let is_alternative = self.branches.last().is_some_and(|(_, is_alternative)| *is_alternative);
        self.nesting = Nesting { depth, shared: self.nesting.shared.min(depth), is_alternative };
    }

    /// Reads the line that starts with the `#` at `start`, if it is not Haskell.
    fn directive_end(&mut self, start: usize) -> Option<usize> {
        let text = self.text;
        let mut end = line_end(text, start);
        if text[start..].starts_with("#!") {
            return Some(end);
        }
        let (word, argument) = directive(&text[start..end]);
        // These lines are no Haskell, so a build that is not seen must have asked for the preprocessor.
        if !DIRECTIVES.contains(&word) && (word.is_empty() || !self.mode.extensions.has(Extension::Cpp)) {
            return None;
        }
        while text[..end].ends_with('\\') && end < text.len() {
            end = line_end(text, next_line(text, end));
        }
        if word.starts_with("el") || word == "endif" {
            self.branches.pop();
            self.note_nesting();
        }
        if word.starts_with("el") || word.starts_with("if") {
            self.branch_count += 1;
            self.branches.push((self.branch_count, self.nesting.is_alternative || word.starts_with("el")));
            self.note_nesting();
        }
        self.directives.push(Span::new(start, end));
        Some(if word == "if" && argument == "0" { dead_branch_end(text, end) } else { end })
    }
}

/// The word of a preprocessor line, and the rest.
pub fn directive(line: &str) -> (&str, &str) {
    let line = line.strip_prefix('#').unwrap_or_default().trim_start();
    let (word, rest) = line.split_at(skip_while(line, 0, |c| c.is_ascii_alphabetic()));
    (word, rest.trim())
}

/// The end of the last line under an `#if 0`, which need not be Haskell at all.
fn dead_branch_end(text: &str, mut end: usize) -> usize {
    let mut depth = 0;
    while end < text.len() {
        let line = next_line(text, end);
        match directive(&text[line..line_end(text, line)]).0 {
            "else" | "elif" | "endif" if depth == 0 => break,
            "endif" => depth -= 1,
            "if" | "ifdef" | "ifndef" => depth += 1,
            _ => {}
        }
        end = line_end(text, line);
    }
    end
}

fn opens_line_comment(text: &str) -> bool {
    text.starts_with("--") && !text.trim_start_matches('-').starts_with(is_symbol)
}

fn is_laid_out_pragma(text: &str) -> bool {
    text.strip_prefix("{-#").map(str::trim_start).is_some_and(|rest| {
        let word = &rest[..skip_while(rest, 0, |c| c.is_ascii_alphabetic() || c == '_')];
        LAID_OUT_PRAGMAS.iter().any(|known| known.eq_ignore_ascii_case(word))
    })
}
