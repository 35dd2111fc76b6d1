//! Rocq's tokens. The keywords are those that hold at the place, and the longest wins.

use std::sync::LazyLock;

use unicode_general_category::{GeneralCategory, get_general_category};

use super::version::{Version, WHOLE_WORDS};
use crate::engine::descent::{Class, Lexeme};
use crate::syntax::{Vocabulary, Words};
use crate::text::{Span, skip_while};

/// Those that hold before any file is loaded.
pub const KEYWORDS: &str = "! # #[ % & ' ( () ) * + , - -> . .( .. / : := :> ; < <+ <- <: <<: <= = => > >-> ? @ @{ [ ] _ \
    `( `[ `{ { {| | } Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type Variable \
    as at cofix else end fix for forall fun if in let match return then where with";

/// The tokens as far as they can be known with no scope, which is enough for a command that declares.
pub fn lex_plainly(text: &str) -> Vec<Lexeme<'_>> {
    static PLAIN: LazyLock<Vocabulary> = LazyLock::new(|| {
        let mut vocabulary = Vocabulary::default();
        KEYWORDS.split(' ').for_each(|word| vocabulary.add(word, 0));
        vocabulary
    });
    lex(text, PLAIN.at(0), Version::default())
}

/// `text` starts between two sentences.
pub fn lex<'t>(text: &'t str, keywords: Words, version: Version) -> Vec<Lexeme<'t>> {
    let lexer = Lexer { text, keywords, version };
    let mut tokens = Vec::with_capacity(text.len() / 3);
    let mut at = skip_blanks(text, 0);
    let mut may_be_bullet = true;
    while let Some(first) = text[at..].chars().next() {
        may_be_bullet &= is_bullet(first);
        let (class, end) = if may_be_bullet { (Class::Keyword, at + 1) } else { lexer.token(at, first) };
        tokens.push(Lexeme { text: &text[at..end], span: Span::new(at, end), class });
        at = skip_blanks(text, end);
    }
    tokens
}

/// Braces count too: neither has a dot after it.
pub fn is_bullet(c: char) -> bool {
    matches!(c, '-' | '+' | '*' | '{' | '}')
}

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// Stops at a comment that never closes.
pub fn skip_blanks(text: &str, mut at: usize) -> usize {
    loop {
        at += text.as_bytes()[at..].iter().take_while(|&&byte| is_blank(byte)).count();
        match text[at..].starts_with("(*").then(|| comment_end(text, at)).flatten() {
            Some(end) => at = end,
            None => return at,
        }
    }
}

/// Comments nest, and a string in one hides `*)`.
pub fn comment_end(text: &str, start: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = start + 2;
    let mut depth = 1usize;
    while depth > 0 {
        at += memchr::memchr3(b'(', b')', b'"', &bytes[at..])?;
        (at, depth) = match bytes[at] {
            b'"' => (string_end(text, at)?, depth),
            b'(' if bytes.get(at + 1) == Some(&b'*') => (at + 2, depth + 1),
            // The star of `(*)` only opens.
            b')' if bytes[at - 1] == b'*' && bytes[at - 2] != b'(' => (at + 1, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

/// A doubled quote stands for one.
pub fn string_end(text: &str, mut at: usize) -> Option<usize> {
    while text[at..].starts_with('"') {
        at += 2 + memchr::memchr(b'"', &text.as_bytes()[at + 1..])?;
    }
    Some(at)
}

/// Elpi's `lp:{{ … }}` holds a program in another language. Its braces nest.
pub fn quotation_end(text: &str, start: usize) -> Option<usize> {
    let mut rest = text.get(start..)?.strip_prefix("lp:{{")?;
    let mut depth = 1usize;
    while depth > 0 {
        let Some(brace) = rest.find(['{', '}']) else { return Some(text.len()) };
        rest = &rest[brace..];
        let mark = if rest.starts_with("{{") || rest.starts_with("}}") { &rest[..2] } else { &rest[..1] };
        match mark {
            "{{" => depth += 1,
            "}}" => depth -= 1,
            _ => {}
        }
        rest = &rest[mark.len()..];
    }
    Some(text.len() - rest.len())
}

pub fn unquoted(string: &str) -> String {
    string[1..string.len() - 1].replace("\"\"", "\"")
}

fn is_letter(c: char) -> bool {
    use GeneralCategory::{LowercaseLetter, ModifierLetter, OtherLetter, TitlecaseLetter, UppercaseLetter};
    if c.is_ascii() {
        return c.is_ascii_alphabetic();
    }
    matches!(
        get_general_category(c),
        UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
    ) || ('\u{1d00}'..='\u{1dff}').contains(&c)
}

pub fn is_name_start(c: char) -> bool {
    is_letter(c) || matches!(c, '_' | '\u{a0}')
}

pub fn is_name_part(c: char) -> bool {
    use GeneralCategory::{DecimalNumber, LetterNumber, NonspacingMark, OtherNumber};
    match c {
        '0'..='9' | '\'' => true,
        _ if c.is_ascii() => is_name_start(c),
        '²' | '³' | '¹' | '⁰' | '⁴'..='⁹' => false,
        _ => {
            is_name_start(c)
                || matches!(get_general_category(c), DecimalNumber | LetterNumber | OtherNumber | NonspacingMark)
        }
    }
}

pub fn is_name(word: &str) -> bool {
    word.starts_with(is_name_start) && word.chars().all(is_name_part)
}

pub fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit()) && number_end(word, 0) == word.len()
}

struct Lexer<'l> {
    text: &'l str,
    keywords: Words<'l>,
    version: Version,
}

impl Lexer<'_> {
    fn token(&self, start: usize, first: char) -> (Class, usize) {
        let text = self.text;
        let next = start + first.len_utf8();
        match first {
            '"' => string_end(text, start).map_or((Class::Unknown, text.len()), |end| (Class::Text, end)),
            '(' if text[next..].starts_with('*') => (Class::Unknown, text.len()),
            '0'..='9' => (Class::Number, number_end(text, start)),
            '?' if text[next..].starts_with(is_name_start) => {
                (Class::Placeholder, skip_while(text, next, is_name_part))
            }
            '.' if text[next..].starts_with(is_name_start) => {
                let end = skip_while(text, next, is_name_part);
                self.keyword(start, end).unwrap_or((Class::Unknown, end))
            }
            _ if is_name_start(first) => match quotation_end(text, start) {
                Some(end) => (Class::Unknown, end),
                None => self.name(start),
            },
            _ => match self.keyword(start, next) {
                Some((_, end))
                    if &text[start..end] == "." && !text.as_bytes().get(end).copied().is_none_or(is_blank) =>
                {
                    (Class::Unknown, end)
                }
                found => found.unwrap_or((Class::Unknown, next)),
            },
        }
    }

    fn name(&self, start: usize) -> (Class, usize) {
        let text = self.text;
        let mut class = Class::Name;
        let mut end = skip_while(text, start, is_name_part);
        if let Some(keyword) = self.keyword(start, end) {
            return keyword;
        }
        while text[end..].strip_prefix('.').is_some_and(|field| field.starts_with(is_name_start)) {
            let field_end = skip_while(text, end + 1, is_name_part);
            if self.keyword(end, field_end).is_some() {
                break;
            }
            class = Class::QualifiedName;
            end = field_end;
        }
        (class, end)
    }

    /// The longest that reaches at least to `least_end`.
    fn keyword(&self, start: usize, least_end: usize) -> Option<(Class, usize)> {
        let rest = &self.text[start..];
        let has_whole_words = self.version.has(WHOLE_WORDS);
        let cuts_letters = |length: usize| rest[..length].ends_with(is_letter) && rest[length..].starts_with(is_letter);
        let fits = |length| start + length >= least_end && !(has_whole_words == Some(true) && cuts_letters(length));
        let length = self.keywords.longest(rest, fits)?;
        let is_disputed = has_whole_words.is_none() && cuts_letters(length);
        Some((if is_disputed { Class::Unknown } else { Class::Keyword }, start + length))
    }
}

fn number_end(text: &str, start: usize) -> usize {
    let digits = |from: usize, prefix: &str, radix| {
        let first = from + prefix.len();
        let has_digit =
            text[from..].strip_prefix(prefix).is_some_and(|rest| rest.starts_with(|c: char| c.is_digit(radix)));
        has_digit.then(|| skip_while(text, first, |c| c.is_digit(radix) || c == '_'))
    };
    let (whole, radix, exponents) = match digits(start, "0x", 16).or_else(|| digits(start, "0X", 16)) {
        Some(end) => (end, 16, ["p", "p+", "p-", "P", "P+", "P-"]),
        None => (digits(start, "", 10).unwrap_or(start), 10, ["e", "e+", "e-", "E", "E+", "E-"]),
    };
    let end = digits(whole, ".", radix).unwrap_or(whole);
    exponents.into_iter().find_map(|mark| digits(end, mark, 10)).unwrap_or(end)
}

/// Whether two texts need a blank between them. `keywords` may hold more than those at the place.
pub fn joins(before: &str, after: &str, keywords: Words) -> bool {
    /// No keyword is expected to be longer. If one is, the proof refuses the edit.
    const LONGEST_KEYWORD: usize = 24;
    let (Some(last), Some(first)) = (before.chars().next_back(), after.chars().next()) else { return false };
    let goes_on_after_dot =
        || after[1..].starts_with(|c: char| is_name_start(c) || last.is_ascii_digit() && c.is_ascii_digit());
    let joins_by_kind = match (last, first) {
        ('(', '*') | ('*', ')') | ('"', '"') | ('[', '|') => true,
        // Ltac2 reads `&x` and `$x` as one.
        ('?' | '.' | '&' | '$', _) if is_name_start(first) => true,
        (_, '.') => is_name_part(last) && goes_on_after_dot(),
        _ => is_name_part(last) && is_name_part(first),
    };
    let tail = &before[before.ceil_char_boundary(before.len().saturating_sub(LONGEST_KEYWORD))..];
    let both = format!("{tail}{}", &after[..after.floor_char_boundary(LONGEST_KEYWORD)]);
    let is_in_name = |at: usize| both[..at].ends_with(is_letter) && both[at..].starts_with(is_letter);
    let spans_both =
        |at: usize| !is_in_name(at) && keywords.longest(&both[at..], |length| at + length > tail.len()).is_some();
    joins_by_kind || tail.char_indices().any(|(at, _)| spans_both(at))
}
