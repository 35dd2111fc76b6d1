//! The places in an item where fixities change: declarations, the ends of their scopes, and `use`.

use crate::engine::Assoc;
use crate::languages::sml::SUFFIXES;
use crate::languages::sml::lexer::{SmlKind, Token};
use crate::syntax::TokenKind;
use crate::syntax::{Fingerprint, fingerprint};
use crate::text::{Span, line_end, line_start};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Frame {
    /// Its fixities end with it.
    Closed,
    /// Those after `in` go on.
    Local,
    Abstype,
    Signature,
}

#[derive(Clone, Copy, Debug, Hash)]
pub enum Fixity {
    Nonfix,
    Infix {
        level: u8,
        is_right: bool,
    },
    /// `infix 0x8` has level 8 in SML/NJ and 0 in Poly/ML.
    Hexadecimal,
    /// Haskell's `infixl`, which is no keyword here.
    Foreign,
}

/// How sure it is that a file is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Certainty {
    Certain,
    /// The `use` is inside a function, a condition, a loop or a handler.
    Conditional,
    /// A string names the file, as in `load "ops.sml"`, and may find its way to `use`.
    Mentioned,
}

#[derive(Debug, Hash)]
pub enum Change {
    Open(Frame),
    In,
    Close,
    Declare {
        fixity: Fixity,
        names: Vec<Span>,
    },
    Illegal {
        span: Span,
        cause: &'static str,
        /// The identifiers that it may be meant for.
        names: Vec<Span>,
    },
    /// The span is the string that names the file, or `use` if the name is computed.
    Use {
        span: Span,
        certainty: Certainty,
    },
    /// `fun use …`, after which the name may load nothing.
    RebindUse,
    Semicolon,
}

impl Change {
    /// The fingerprint has no offsets in it.
    pub fn fingerprint(&self, text: &str) -> Fingerprint {
        match self {
            Change::Declare { fixity, names } => {
                fingerprint((fixity, names.iter().map(|&name| &text[name]).collect::<Vec<_>>()))
            }
            Change::Illegal { span, cause, names } => {
                fingerprint((&text[*span], cause, names.iter().map(|&name| &text[name]).collect::<Vec<_>>()))
            }
            Change::Use { span, certainty } => fingerprint((&text[*span], certainty)),
            _ => fingerprint(self),
        }
    }
}

pub struct Event {
    /// The index of the last token that it takes.
    pub token: usize,
    pub change: Change,
}

pub fn assoc(is_right: bool) -> Assoc {
    if is_right { Assoc::Right } else { Assoc::Left }
}

/// A scope with no declaration and no `use` in it leaves no events, so most items have none.
pub fn events(text: &str, tokens: &[Token]) -> Vec<Event> {
    let mut events = Vec::<Event>::new();
    let mut open = Vec::<(usize, SmlKind)>::new();
    // How many events there were after the last that counts for more than nesting.
    let mut needed = 0;
    let mut is_deferred = false;
    for (index, token) in tokens.iter().enumerate() {
        let change = match token.kind {
            kind if kind == SmlKind::Open || kind.opens_block() => {
                open.push((events.len(), kind));
                Change::Open(frame(kind))
            }
            SmlKind::In => Change::In,
            SmlKind::Close if open.last().is_none_or(|(_, kind)| *kind != SmlKind::Open) => continue,
            SmlKind::Close | SmlKind::End => {
                // A parenthesis that is still open at an `end` was never closed.
                while let Some((start, kind)) = open.pop() {
                    if start >= needed {
                        events.truncate(start);
                    } else {
                        events.push(Event { token: index, change: Change::Close });
                    }
                    if kind != SmlKind::Open || token.kind == SmlKind::Close {
                        break;
                    }
                }
                continue;
            }
            SmlKind::Semicolon if open.is_empty() => Change::Semicolon,
            SmlKind::Fixity => {
                events.push(declaration(text, tokens, index));
                needed = events.len();
                continue;
            }
            SmlKind::Fun
            | SmlKind::Fn
            | SmlKind::If
            | SmlKind::Case
            | SmlKind::While
            | SmlKind::Handle
            | SmlKind::AndAlso
            | SmlKind::OrElse => {
                is_deferred = true;
                continue;
            }
            SmlKind::Name
                if &text[token.span] == "use"
                    && index == 1
                    && matches!(tokens[0].kind, SmlKind::Fun | SmlKind::Val) =>
            {
                Change::RebindUse
            }
            SmlKind::Name if &text[token.span] == "infixl" => {
                let Some(event) = foreign_declaration(text, tokens, index) else { continue };
                events.push(event);
                needed = events.len();
                continue;
            }
            SmlKind::Name | SmlKind::LongName if is_use(text, tokens, index) => {
                events.extend(uses(text, tokens, index, is_deferred));
                needed = events.len();
                continue;
            }
            SmlKind::Text if names_source(&text[token.span]) => {
                let is_used = |event: &Event| matches!(event.change, Change::Use { span, .. } if span == token.span);
                if !events[..needed].iter().rev().any(is_used) {
                    let change = Change::Use { span: token.span, certainty: Certainty::Mentioned };
                    events.push(Event { token: index, change });
                    needed = events.len();
                }
                continue;
            }
            _ => continue,
        };
        events.push(Event { token: index, change });
    }
    for _ in open.iter().filter(|(_, kind)| *kind == SmlKind::Open) {
        events.push(Event { token: tokens.len(), change: Change::Close });
    }
    // Only the first token of an item can close what an earlier one opened.
    if tokens.first().is_some_and(|first| first.kind == SmlKind::End) {
        events.insert(0, Event { token: 0, change: Change::Close });
    }
    events
}

fn names_source(string: &str) -> bool {
    SUFFIXES.iter().any(|end| string.trim_end_matches('"').ends_with(end))
}

fn frame(kind: SmlKind) -> Frame {
    match kind {
        SmlKind::Local => Frame::Local,
        SmlKind::Abstype => Frame::Abstype,
        SmlKind::Sig => Frame::Signature,
        _ => Frame::Closed,
    }
}

fn declaration(text: &str, tokens: &[Token], keyword: usize) -> Event {
    let word = &text[tokens[keyword].span];
    let rest = &tokens[keyword + 1..];
    let number = rest.first().filter(|token| token.kind == SmlKind::Atom);
    let is_name = |token: &&Token| matches!(token.kind, SmlKind::Name | SmlKind::LongName | SmlKind::Equals);
    let first_name = if number.is_some() { 1 } else { 0 };
    let names: Vec<_> = rest[first_name..].iter().take_while(is_name).collect();
    let level = number.map_or(Some(0), |number| {
        let digits = &text[number.span];
        digits.strip_prefix("0x").map_or(digits.parse(), |hex| u8::from_str_radix(hex, 16)).ok()
    });
    let qualified = names.iter().find(|name| name.kind == SmlKind::LongName);
    let length = first_name + names.len();
    let has_intruder = rest.get(length).is_some_and(|token| is_intruder(text, token));
    let may_belong = |token: &&Token| is_name(token) || is_intruder(text, token) || token.kind == SmlKind::Close;
    let illegal = |span, cause| {
        let names = rest[first_name..].iter().take_while(may_belong).filter(is_name);
        Change::Illegal { span, cause, names: names.map(|name| unqualified(text, name.span)).collect() }
    };
    let change = match (number, level, qualified) {
        (Some(number), ..) if word == "nonfix" => illegal(number.span, "`nonfix` takes no level"),
        (Some(number), None | Some(10..), _) => illegal(number.span, "a level must be a digit from 0 to 9"),
        (_, _, Some(name)) => illegal(name.span, "a qualified name cannot have a fixity"),
        _ if names.is_empty() => illegal(tokens[keyword].span, "an identifier that is not reserved must follow"),
        _ if has_intruder => {
            illegal(rest[length].span, "only identifiers, with blanks between them, can follow the level")
        }
        _ => Change::Declare {
            fixity: match level {
                _ if number.is_some_and(|number| text[number.span].starts_with("0x")) => Fixity::Hexadecimal,
                Some(level) if word != "nonfix" => Fixity::Infix { level, is_right: word == "infixr" },
                _ => Fixity::Nonfix,
            },
            names: names.iter().map(|name| name.span).collect(),
        },
    };
    Event { token: keyword + length, change }
}

/// Whether a token can neither be in a list of identifiers nor end it, as in `infix 6 ++, **` and `infix 6 (++)`.
fn is_intruder(text: &str, token: &Token) -> bool {
    let is_number = text[token.span].trim_start_matches('~').starts_with(|c: char| c.is_ascii_digit());
    is_number || matches!(token.kind, SmlKind::Comma | SmlKind::Op | SmlKind::Open)
}

/// The `@` of `List.@`.
fn unqualified(text: &str, name: Span) -> Span {
    let qualifier = text[name].rfind('.').map_or(0, |dot| dot + 1);
    Span { start: name.start + qualifier as u32, ..name }
}

/// `infixl 6 ++` on a line of its own. A function may be called `infixl` too, so it is no error.
fn foreign_declaration(text: &str, tokens: &[Token], keyword: usize) -> Option<Event> {
    let start = tokens[keyword].span.start as usize;
    let end = line_end(text, start);
    let length = tokens[keyword + 1..].iter().take_while(|token| (token.span.start as usize) < end).count();
    let (level, rest) = tokens[keyword + 1..][..length].split_first()?;
    let names: Vec<_> = rest.iter().filter(|token| token.kind == SmlKind::Name).map(|name| name.span).collect();
    let is_alone = text[line_start(text, start)..start].trim().is_empty()
        && rest.iter().all(|token| matches!(token.kind, SmlKind::Name | SmlKind::Comma | SmlKind::Semicolon));
    if !is_alone || names.is_empty() || text[level.span].parse::<u8>().is_err() {
        return None;
    }
    Some(Event { token: keyword, change: Change::Declare { fixity: Fixity::Foreign, names } })
}

/// Whether it is the `use` that loads a file, as far as its neighbours tell, and not a variable.
fn is_use(text: &str, tokens: &[Token], index: usize) -> bool {
    let name = &text[tokens[index].span];
    let before = tokens[..index].last();
    let is_applied = |next: &Token| match next.kind {
        SmlKind::Text => true,
        _ if name != "use" && name != "PolyML.use" => false,
        SmlKind::OpenBracket => true,
        SmlKind::Name | SmlKind::LongName | SmlKind::Open => {
            tokens[0].kind != SmlKind::Fun
                && before.is_none_or(|before| is_mapper(text, before) || index <= 4 && before.kind == SmlKind::Equals)
        }
        _ => false,
    };
    (name == "use" || name.ends_with(".use")) && tokens.get(index + 1).is_some_and(is_applied)
}

fn is_mapper(text: &str, token: &Token) -> bool {
    matches!(&text[token.span], "app" | "List.app" | "map" | "List.map")
}

/// `use "a"`, `use ("a")` and `app use ["a", "b"]` name their files.
fn uses(text: &str, tokens: &[Token], index: usize, is_deferred: bool) -> Vec<Event> {
    let rest = &tokens[index + 1..];
    let is_list =
        rest[0].kind == SmlKind::OpenBracket && tokens[..index].last().is_some_and(|before| is_mapper(text, before));
    let length = rest[1..].iter().take_while(|token| matches!(token.kind, SmlKind::Text | SmlKind::Comma)).count();
    let is_literal = rest.get(length + 1).is_some_and(|token| token.kind.closes_bracket());
    let certainty = if is_deferred { Certainty::Conditional } else { Certainty::Certain };
    let load = |span| Event { token: index, change: Change::Use { span, certainty } };
    let files = match rest[0].kind {
        SmlKind::Text => &rest[..1],
        kind if is_literal && (is_list || kind == SmlKind::Open) => &rest[1..=length],
        _ if is_deferred => return Vec::new(),
        _ => return vec![load(tokens[index].span)],
    };
    files.iter().filter(|file| file.kind == SmlKind::Text).map(|file| load(file.span)).collect()
}
