//! Tells the code of a literate file from its prose. Every `line` is the offset of a line's start.

use std::path::Path;

use crate::text::{line_end, line_start, next_line};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Flavour {
    #[default]
    Plain,
    Tex,
    /// Typst has the same fences.
    Markdown,
    /// It keeps the indentation of the block of code at hand, since a line with less ends that block.
    Rst {
        block_indentation: usize,
    },
    Org,
    Forester,
}

impl Flavour {
    pub fn of(path: &Path) -> Flavour {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        match name.rsplit_once(".lagda").map(|(_, rest)| rest) {
            Some("" | ".tex") => Flavour::Tex,
            Some(".md" | ".typ") => Flavour::Markdown,
            Some(".rst") => Flavour::Rst { block_indentation: 0 },
            Some(".org") => Flavour::Org,
            Some(".tree") => Flavour::Forester,
            _ => Flavour::Plain,
        }
    }

    /// From a line of prose, the first line of the next code, or the end of the text.
    pub fn code_start(&mut self, text: &str, mut line: usize) -> usize {
        let mut in_other_language = false;
        while line < text.len() {
            // Only a line with a backquote can be a fence.
            if *self == Flavour::Markdown {
                let Some(distance) = memchr::memchr(b'`', &text.as_bytes()[line..]) else { break };
                line += line_start(&text[line..], distance);
            }
            let content = line_at(text, line);
            let next = next_line(text, line);
            match self {
                Flavour::Plain => return line,
                Flavour::Markdown if in_other_language => in_other_language = content.trim() != "```",
                _ if !self.opens_code(content) => in_other_language = is_named_fence(content),
                Flavour::Rst { block_indentation } => {
                    let first = first_filled_line(text, next);
                    *block_indentation = indentation(line_at(text, first));
                    if *block_indentation > 0 {
                        return first;
                    }
                }
                _ => return next,
            }
            line = next;
        }
        text.len()
    }

    /// Like `code_start`, from a line of which `ends_code` holds.
    pub fn resume(&mut self, text: &str, line: usize) -> usize {
        // reStructuredText has no closing mark, so that line may itself open a block.
        let prose = if matches!(self, Flavour::Rst { .. }) { line } else { next_line(text, line) };
        self.code_start(text, prose)
    }

    /// Whether a line that follows code is no longer code.
    pub fn ends_code(self, text: &str, line: usize) -> bool {
        let content = || line_at(text, line).trim();
        match self {
            Flavour::Plain => false,
            Flavour::Tex => content().starts_with("\\end{code}"),
            Flavour::Markdown => may_start_with_backquote(&text.as_bytes()[line..]) && content() == "```",
            Flavour::Rst { block_indentation } => {
                !content().is_empty() && indentation(line_at(text, line)) < block_indentation
            }
            Flavour::Org => content().get(..9).is_some_and(|start| start.eq_ignore_ascii_case("#+end_src")),
            Flavour::Forester => line_at(text, line).starts_with('}'),
        }
    }

    fn opens_code(self, content: &str) -> bool {
        let content = content.trim();
        match self {
            Flavour::Plain => false,
            Flavour::Tex => has_command(content, "\\begin{code}"),
            Flavour::Markdown => content.ends_with("```") || content.ends_with("```agda"),
            Flavour::Rst { .. } => content.ends_with("::") && content.split_whitespace().next() != Some(".."),
            Flavour::Org => {
                let lower = content.to_ascii_lowercase();
                let rest = lower.split_once("#+begin_src agda2").map(|(_, rest)| rest);
                rest.is_some_and(|rest| rest.chars().next().is_none_or(char::is_whitespace))
            }
            Flavour::Forester => has_command(content, "\\agda{"),
        }
    }
}

fn line_at(text: &str, line: usize) -> &str {
    &text[line..line_end(text, line)]
}

/// It tells most lines of code at their first letter.
fn may_start_with_backquote(line: &[u8]) -> bool {
    line.iter().find(|&&byte| byte != b' ').is_some_and(|&first| first == b'`' || !first.is_ascii_graphic())
}

fn indentation(content: &str) -> usize {
    content.len() - content.trim_start().len()
}

fn first_filled_line(text: &str, mut line: usize) -> usize {
    while line < text.len() && line_at(text, line).trim().is_empty() {
        line = next_line(text, line);
    }
    line
}

fn is_named_fence(content: &str) -> bool {
    let name = content.trim().strip_prefix("```");
    name.is_some_and(|name| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-'))
}

/// Whether the command stands before any `%` comment, with a backslash that is not itself escaped.
fn has_command(content: &str, command: &str) -> bool {
    let mut characters = content.char_indices();
    while let Some((at, c)) = characters.next() {
        match c {
            '%' => break,
            '\\' if content[at..].starts_with(command) => return true,
            '\\' => _ = characters.next(),
            _ => {}
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_code(name: &str, text: &str, expected: &[&str]) {
        for line_break in ["\n", "\r\n", "\r"] {
            let mut flavour = Flavour::of(Path::new(name));
            let text = &text.replace('\n', line_break);
            let mut line = flavour.code_start(text, 0);
            let mut code = Vec::new();
            while line < text.len() {
                if flavour.ends_code(text, line) {
                    line = flavour.resume(text, line);
                } else {
                    code.extend(Some(line_at(text, line).trim()).filter(|content| !content.is_empty()));
                    line = next_line(text, line);
                }
            }
            assert_eq!(code, expected, "{name} with {line_break:?}");
        }
    }

    #[test]
    fn a_plain_file_is_all_code() {
        assert_code("A.lagda.agda", "a\n```\nb", &["a", "```", "b"]);
    }

    #[test]
    fn tex_ignores_marks_in_comments() {
        let text = "% \\begin{code}\nno\n5\\% \\begin{code}[hide]\na\n  \\end{code} no\n\\\\begin{code}\nno\n";
        assert_code("A.lagda", text, &["a"]);
        assert_code("A.lagda.tex", text, &["a"]);
    }

    #[test]
    fn markdown_skips_other_languages() {
        let text = "é\n```haskell\nno\n```\nno\n```agda\na\n```\n```\n```\n<!-- ```\nb";
        assert_code("A.lagda.md", text, &["a", "b"]);
        assert_code("A.lagda.typ", text, &["a", "b"]);
    }

    #[test]
    fn rst_follows_indentation() {
        let text =
            ".. note::\n\n  no\n\nSo::\n\n  a\n    b\n\n  c\nAnd::\nno\n\n  So::\n\n    d\n\n  no\n..\n  ::\n  e\n";
        assert_code("A.lagda.rst", text, &["a", "b", "c", "d", "e"]);
    }

    #[test]
    fn org_takes_only_agda2_in_any_case() {
        let text = "#+begin_src agda2-x\nno\n#+end_src\n#+BEGIN_SRC agda2 :tangle yes\na\n #+End_Src\nno";
        assert_code("A.lagda.org", text, &["a"]);
    }

    #[test]
    fn forester_keeps_indented_braces() {
        assert_code("A.lagda.tree", "\\p{no}\n\\agda{\na = record {\n  }\n}\nno", &["a = record {", "}"]);
    }
}
