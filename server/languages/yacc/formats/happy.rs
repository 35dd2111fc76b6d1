//! The tokens of a Happy grammar, as far as they bear on its table.

use super::{Translation, code_end, is_name_part, parentheses_end};
use crate::languages::yacc::lexer::TokenClass;
use crate::text::{Span, line_end, nested_comment_end, skip_while, string_end};

const TABLE_DIRECTIVES: [&str; 5] = ["%left", "%right", "%nonassoc", "%prec", "%shift"];

const OTHER_DIRECTIVES: &str = "%attribute %attributetype %error %errorhandlertype %expect %importedidentity %lexer \
    %monad %name %partial %token %tokentype";

pub fn lex(text: &str) -> Vec<(TokenClass, Span)> {
    let mut found = Translation::default();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        at = if first.is_whitespace() || first == '\u{feff}' {
            at + first.len_utf8()
        } else if rest.starts_with("--") {
            line_end(text, at)
        } else {
            take(text, at, &mut found).unwrap_or_else(|| {
                found.push(TokenClass::Unclosed, Span::new(at, text.len()));
                text.len()
            })
        };
    }
    found.tokens
}

/// Takes what stands at `at`, and returns its end. `None` if it is never closed.
fn take(text: &str, at: usize, found: &mut Translation) -> Option<usize> {
    let (class, end) = match &text.as_bytes()[at..] {
        [b'{', b'-', ..] => return nested_comment_end(text, at, "{-", "-}"),
        // A header, a trailer and the second half of a type signature are all code too.
        [b'{', ..] if found.sections == 0 || found.last_class() == Some(TokenClass::Action) => {
            return code_end(text, at);
        }
        [b'{', ..] => (TokenClass::Action, code_end(text, at)?),
        [b':', b':', ..] => return after_signature(text, at, found),
        [b'(', ..] if found.last_class() == Some(TokenClass::Name) => {
            let end = parentheses_end(text, at)?;
            found.extend_last_to(end);
            return Some(end);
        }
        [b'%', b'%', ..] => (TokenClass::Section, at + 2),
        [b'%', ..] => {
            let end = skip_while(text, at + 1, |c| is_name_part(c) || c == '.');
            if OTHER_DIRECTIVES.split(' ').any(|other| text[at..end].split('.').next() == Some(other)) {
                found.is_in_other_directive = true;
                return Some(end);
            }
            found.is_in_other_directive = false;
            (if TABLE_DIRECTIVES.contains(&&text[at..end]) { TokenClass::Directive } else { TokenClass::Stray }, end)
        }
        [b'\'' | b'"', ..] => (TokenClass::Character, string_end(text, at)?),
        [b':', ..] => (TokenClass::Colon, at + 1),
        [b'|', ..] => (TokenClass::Bar, at + 1),
        [b';', ..] => (TokenClass::Semicolon, at + 1),
        [b'#', ..] => {
            // A preprocessor may decide anything.
            found.is_in_other_directive = false;
            (TokenClass::Stray, at + 1)
        }
        _ if text[at..].starts_with(is_name_part) => (TokenClass::Name, skip_while(text, at, is_name_part)),
        _ => (TokenClass::Stray, text.ceil_char_boundary(at + 1)),
    };
    found.push(class, Span::new(at, end));
    Some(end)
}

/// The name before `:: { Type }` stays only if the rule does not repeat it.
fn after_signature(text: &str, at: usize, found: &mut Translation) -> Option<usize> {
    let end = code_end(text, at + text[at..].find('{')?)?;
    let mut next = skip_while(text, end, char::is_whitespace);
    while text[next..].starts_with("--") {
        next = skip_while(text, line_end(text, next), char::is_whitespace);
    }
    if !text[next..].starts_with(':') {
        found.tokens.pop();
    }
    Some(end)
}
