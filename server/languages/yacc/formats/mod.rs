//! The grammars of Happy, Menhir and lemon, which say what yacc's do in other words.

pub mod happy;
pub mod lemon;
pub mod menhir;

use super::lexer::TokenClass;
use crate::text::Span;

/// Collects the tokens that a yacc grammar with the same table would have.
#[derive(Default)]
struct Translation {
    tokens: Vec<(TokenClass, Span)>,
    sections: usize,
    /// The directive at hand has no bearing on the table, so its arguments are left out.
    is_in_other_directive: bool,
}

impl Translation {
    fn push(&mut self, class: TokenClass, span: Span) {
        if matches!(class, TokenClass::Section | TokenClass::Directive) {
            self.is_in_other_directive = false;
        }
        if class == TokenClass::Section {
            self.sections += 1;
        }
        if !self.is_in_other_directive || class == TokenClass::Unclosed {
            self.tokens.push((class, span));
        }
    }

    fn last_class(&self) -> Option<TokenClass> {
        self.tokens.last().map(|(class, _)| *class)
    }

    /// Makes one symbol of a name and what follows it, as in `list(expr)`. No rule of ours can then use it.
    fn extend_last_to(&mut self, end: usize) {
        if let Some((class, span)) = self.tokens.last_mut() {
            *class = TokenClass::Name;
            span.end = end as u32;
        }
    }
}

/// The end of the parentheses that open at `start`.
fn parentheses_end(text: &str, start: usize) -> Option<usize> {
    let mut depth = 0;
    let mut at = start;
    loop {
        match text.as_bytes().get(at)? {
            b'\'' | b'"' => at = crate::text::string_end(text, at).map_or(at, |end| end - 1),
            b'(' => depth += 1,
            b')' if depth == 1 => return Some(at + 1),
            b')' => depth -= 1,
            _ => {}
        }
        at += 1;
    }
}

/// The end of Haskell or OCaml code in braces. A quote after a letter is a part of a name there.
fn code_end(text: &str, start: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut depth = 0;
    let mut at = start;
    loop {
        at = match &bytes[at..] {
            [] => return None,
            [b'\\', b'{' | b'}', ..] => at + 2,
            [b'"', ..] => crate::text::string_end(text, at).unwrap_or(at + 1),
            [b'\'', b'\\', _, b'\'', ..] => at + 4,
            [b'\'', _, b'\'', ..] if !bytes[at - 1].is_ascii_alphanumeric() => at + 3,
            [b'}', ..] if depth == 1 => return Some(at + 1),
            [byte, ..] => {
                depth += i32::from(*byte == b'{') - i32::from(*byte == b'}');
                at + 1
            }
        };
    }
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
