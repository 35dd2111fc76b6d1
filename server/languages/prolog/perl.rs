//! Tells Perl, which also uses `.pl`, by how the file starts.

use crate::text::filled_lines;

const STATEMENT_WORDS: [&str; 17] = [
    "use", "no", "package", "require", "my", "our", "local", "sub", "print", "printf", "say", "return", "BEGIN",
    "eval", "while", "foreach", "if",
];

pub fn is_perl(text: &str) -> bool {
    let mut lines = filled_lines(text).map(str::trim).filter(|line| !line.is_empty());
    let Some(mut line) = lines.next() else { return false };
    if line.starts_with("#!") {
        if line.contains("perl") {
            return true;
        }
        line = lines.next().unwrap_or_default();
    }
    ["=pod", "=head", "=encoding"].iter().any(|word| line.starts_with(word)) || is_statement(line)
}

fn is_statement(line: &str) -> bool {
    let code = line.split(" #").next().unwrap_or(line).trim_end();
    let (word, rest) = code.split_at(code.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(code.len()));
    let starts_like_one = match (word, rest.as_bytes()) {
        ("", [b'$' | b'@', next, ..]) => next.is_ascii_alphabetic() || matches!(next, b'|' | b'_' | b':'),
        (_, [b' ' | b'\t', ..]) => STATEMENT_WORDS.contains(&word),
        _ => false,
    };
    let is_rule = rest.contains(":-") || rest.contains("-->") || rest.trim_start().starts_with("=>");
    starts_like_one && !is_rule && !code.ends_with('.')
}
