//! The Haskell in the inputs of hsc2hs, alex and happy, which has their headers and fixity declarations.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::files::NamePatterns;
use crate::languages::haskell::lexer::token::is_symbol;
use crate::text::{Source, line_end, next_line, skip_while};

pub const SUFFIXES: [&str; 3] = ["hsc", "x", "y"];

/// The files with one of those suffixes, and the inputs of c2hs, which are never read.
pub const INPUTS: NamePatterns = &["*.hsc", "*.x", "*.y", "*.chs"];

pub fn is_generator_input(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| SUFFIXES.iter().any(|known| suffix == *known))
}

/// The source with blanks for all that is not Haskell, so that offsets stay. `None` for a plain module.
/// A generator adds names of its own, so what is not found here may still be exported.
pub fn haskell_part(source: &Source) -> Option<Arc<Source>> {
    let text = match source.path().extension()?.to_str()? {
        "hsc" => without_constructs(source.text()),
        "x" | "y" => header_and_trailer(source.text()).unwrap_or_default(),
        _ => return None,
    };
    Some(Arc::new(Source::new(source.path(), text)))
}

fn blanks(text: &str) -> String {
    text.bytes().map(|byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' }).collect()
}

/// The blocks of code before and after the rules, if their braces stand at the start of a line.
fn header_and_trailer(text: &str) -> Option<String> {
    let starts = std::iter::successors(Some(0), |&at| Some(next_line(text, at)).filter(|&next| next < text.len()));
    let line = |at: usize| text[at..line_end(text, at)].trim_end();
    let opens = |&at: &usize| text[at..].starts_with('{') && !text[at..].starts_with("{-");
    let header_start = starts.clone().find(opens)?;
    let header_end = starts.clone().find(|&at| at > header_start && line(at) == "}")?;
    let last_brace = text.trim_end().strip_suffix('}').map(str::len);
    let trailer_start = starts.filter(|&at| at > header_end && line(at) == "{").last();
    let trailer = trailer_start.zip(last_brace).map_or(text.len()..text.len(), |(start, end)| start + 1..end);
    let header: Range<usize> = header_start + 1..header_end;
    let before = &text[..header.start];
    let rules = &text[header.end..trailer.start];
    let hides_a_declaration = rules.lines().any(|line| line.trim_start_matches(['{', ' ']).starts_with("infix"));
    let is_understood = !hides_a_declaration && text[header.clone()].contains("module");
    is_understood.then(|| [&blanks(before), &text[header], &blanks(rules), &text[trailer]].concat())
}

/// Each `#const X` or `#{peek a, b}` becomes a name, each line for the C compiler goes, and `##` becomes `#`.
fn without_constructs(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    while let Some(first) = text[kept.len()..].chars().next() {
        let rest = &text[kept.len()..];
        let after = rest.strip_prefix('#').map(|after| after.trim_start_matches([' ', '\t']));
        let construct = after.filter(|after| after.starts_with(|c: char| c == '{' || c.is_ascii_alphabetic()));
        let piece = match (first, construct) {
            (_, Some(construct)) => replacement(&rest[..construct_length(rest)], construct),
            ('{', _) if rest.starts_with("{-") => rest[..rest.find("-}").map_or(rest.len(), |end| end + 2)].to_owned(),
            ('-', _) if rest.starts_with("-- ") => rest[..line_end(rest, 0)].to_owned(),
            ('\'', _) if rest.starts_with("'\"'") || rest.starts_with("'#'") => rest[..3].to_owned(),
            ('"', _) => rest[..string_length(rest)].to_owned(),
            _ if is_symbol(first) => {
                let symbol = &rest[..skip_while(rest, 0, is_symbol)];
                let plain = symbol.replace("##", "#");
                plain.clone() + &" ".repeat(symbol.len() - plain.len())
            }
            _ => first.to_string(),
        };
        kept.push_str(&piece);
    }
    kept
}

fn replacement(whole: &str, after_hash: &str) -> String {
    let keyword = after_hash.trim_start_matches(['{', ' ']);
    match &keyword[..skip_while(keyword, 0, |c| c.is_ascii_alphabetic())] {
        "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => whole.to_owned(),
        "include" | "define" | "undef" | "let" | "def" | "enum" | "error" | "warning" => blanks(whole),
        "type" => format!("X{}", blanks(&whole[1..])),
        _ => format!("x{}", blanks(&whole[1..])),
    }
}

/// Up to its closing brace, or else to the end of its line or a bracket that it did not open.
fn construct_length(text: &str) -> usize {
    let is_braced = text[1..].trim_start().starts_with('{');
    let mut depth = 0;
    for (at, c) in text.char_indices() {
        match c {
            '(' | '[' | '{' => depth += 1,
            '}' if is_braced && depth == 1 => return at + 1,
            ')' | ']' | '}' if depth > 0 => depth -= 1,
            ')' | ']' | '}' => return at,
            '\n' if depth == 0 && !text[..at].trim_end_matches('\r').ends_with('\\') => return at,
            _ => {}
        }
    }
    text.len()
}

fn string_length(text: &str) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, c)) = characters.next() {
        match c {
            '\\' => _ = characters.next(),
            '"' | '\n' => return at + 1,
            _ => {}
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_constructs_of_hsc2hs_leave_names_and_blanks() {
        let text = "#include <a.h>\na <##> b = (#const A) + #{size\n t} -- #x\ns = \"#y\\\"#z\"\n";
        let kept = "              \na <#>  b = (x       ) + x     \n    -- #x\ns = \"#y\\\"#z\"\n";
        assert_eq!(without_constructs(text), kept);
    }

    #[test]
    fn of_a_grammar_the_first_and_last_block_stay() {
        let kept = header_and_trailer("{\nmodule P where\n}\n%%\ne : e { a }\n{\ninfixr 5 +++\n}\n");
        assert_eq!(kept.unwrap(), " \nmodule P where\n \n  \n           \n \ninfixr 5 +++\n");
        assert_eq!(header_and_trailer("{\nmodule P where\n}\n%%\n{ infixr 5 +++\n}\n"), None);
    }
}
