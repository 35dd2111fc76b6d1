//! The tokens of a Menhir or ocamlyacc grammar, as far as they bear on its table.

use super::{Translation, code_end, is_name_part, parentheses_end};
use crate::languages::yacc::lexer::{TokenClass, tag_end};
use crate::text::{Span, line_end, nested_comment_end, skip_while, string_end};

const TABLE_DIRECTIVES: [&str; 5] = ["%token", "%left", "%right", "%nonassoc", "%prec"];
const OTHER_DIRECTIVES: [&str; 5] = ["%attribute", "%on_error_reduce", "%parameter", "%start", "%type"];

#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<(TokenClass, Span)>,
    /// The names of the rules that Menhir writes out wherever they are used.
    pub inlined: Vec<Span>,
}

#[derive(Default)]
struct Lexer<'t> {
    text: &'t str,
    found: Translation,
    inlined: Vec<Span>,
    follows_inline: bool,
    /// Several productions share the next action.
    shares_action: bool,
}

pub fn lex(text: &str) -> Lexed {
    let mut lexer = Lexer { text, ..Lexer::default() };
    let mut at = 0;
    // What follows the second `%%` is OCaml.
    while at < text.len() && lexer.found.sections < 2 {
        at = lexer.take(at).unwrap_or_else(|| {
            lexer.found.push(TokenClass::Unclosed, Span::new(at, text.len()));
            text.len()
        });
    }
    Lexed { tokens: lexer.found.tokens, inlined: lexer.inlined }
}

impl Lexer<'_> {
    /// Takes what stands at `at`, and returns its end. `None` if it is never closed.
    fn take(&mut self, at: usize) -> Option<usize> {
        let text = self.text;
        let last = self.found.last_class();
        let follows_symbol = matches!(last, Some(TokenClass::Name | TokenClass::String));
        let (class, end) = match &text.as_bytes()[at..] {
            [b'(', b'*', ..] => return nested_comment_end(text, at, "(*", "*)"),
            [b'/', b'*', ..] => return Some(at + 2 + text[at + 2..].find("*/")? + 2),
            [b'/', b'/', ..] => return Some(line_end(text, at)),
            [b'%', b'{', ..] => return Some(at + text[at..].find("%}")? + 2),
            [b'[', b'@', ..] | [b'%', b'[', ..] => return Some(at + text[at..].find(']')? + 1),
            [b'<', ..] => return tag_end(text, at).or_else(|| Some(at + text[at..].find('>')? + 1)),
            [b'%', b'%', ..] => (TokenClass::Section, at + 2),
            [b'%', ..] => return Some(self.take_directive(at)),
            [b'{', ..] => (TokenClass::Action, code_end(text, at)?),
            [b':', b'=', ..] => (TokenClass::Colon, at + 2),
            [b'=', b'=', ..] => {
                self.inlined.extend(self.found.tokens.last().map(|(_, name)| *name));
                (TokenClass::Colon, at + 2)
            }
            [b':', ..] => (TokenClass::Colon, at + 1),
            [b'|', ..] if last == Some(TokenClass::Colon) => return Some(at + 1),
            [b'|', ..] => (TokenClass::Bar, at + 1),
            [b';' | b',' | b'~' | b'=', ..] => return Some(at + 1),
            [b'"', ..] => (TokenClass::String, string_end(text, at)?),
            [b'(', ..] => {
                let end = parentheses_end(text, at)?;
                if self.names_a_value(end) {
                    return Some(end);
                }
                (if follows_symbol { TokenClass::Name } else { TokenClass::Stray }, end)
            }
            [b'?' | b'+' | b'*', ..] if follows_symbol => (TokenClass::Name, at + 1),
            _ if text[at..].starts_with(is_name_part) => return Some(self.take_name(at)),
            _ if text[at..].starts_with(|c: char| c.is_whitespace() || c == '\u{feff}') => {
                return Some(text.ceil_char_boundary(at + 1));
            }
            _ => (TokenClass::Stray, text.ceil_char_boundary(at + 1)),
        };
        match class {
            TokenClass::Name => self.found.extend_last_to(end),
            _ => self.found.push(class, Span::new(at, end)),
        }
        match class {
            TokenClass::Bar => self.shares_action = follows_symbol,
            TokenClass::Colon => self.shares_action = false,
            _ => {}
        }
        Some(end)
    }

    /// Whether the text that ends there is the `a` of `a = expr`.
    fn names_a_value(&self, end: usize) -> bool {
        let rest = self.text[end..].trim_start();
        rest.starts_with('=') && !rest.starts_with("==")
    }

    fn take_name(&mut self, at: usize) -> usize {
        let end = skip_while(self.text, at, is_name_part);
        let span = Span::new(at, end);
        if &self.text[span] != "let" && !self.names_a_value(end) {
            self.found.push(TokenClass::Name, span);
            if std::mem::take(&mut self.follows_inline) {
                self.inlined.push(span);
            }
        }
        end
    }

    fn take_directive(&mut self, at: usize) -> usize {
        let end = skip_while(self.text, at + 1, is_name_part);
        let name = &self.text[at..end];
        // It would hold for each of the productions, and we would give it to the last alone.
        let is_for_several = self.shares_action && self.found.last_class() == Some(TokenClass::Action);
        self.found.is_in_other_directive = OTHER_DIRECTIVES.contains(&name);
        match name {
            "%public" => {}
            "%inline" => self.follows_inline = true,
            _ if TABLE_DIRECTIVES.contains(&name) && !is_for_several => {
                self.found.push(TokenClass::Directive, Span::new(at, end));
            }
            _ => self.found.push(TokenClass::Stray, Span::new(at, end)),
        }
        end
    }
}
