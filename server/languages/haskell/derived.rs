//! The derived instances that depend on a fixity. Those of `Show` and `Read` place parentheses by the level of an
//! infix constructor, whichever way it groups.

use std::sync::Arc;

use super::lexer::lexed::Lexed;
use super::lexer::token::{Token, TokenType};

use super::names;
use crate::syntax::Item;
use crate::syntax::redeclare::Change;
use crate::text::Span;

/// Where the items derive an instance that the change alters, at offsets of their file, and how it alters it.
pub fn changed_instances(change: &Change, items: &[Item], is_declaring: bool) -> Vec<(Span, String)> {
    let constructors = changed_constructors(change);
    if constructors.is_empty() {
        return Vec::new();
    }
    let mut found = Vec::new();
    for &item in items.iter().filter(|item| item.text.contains("deriving")) {
        for deriving in derivings(item) {
            let is_about_it = |constructor: &&Constructor| match &deriving.subject {
                Subject::Declaration(span) => is_declaring && span.covers(constructor.place),
                Subject::Named(types) => types.contains(&&*constructor.type_name),
            };
            let Some(Constructor { type_name, .. }) = constructors.iter().find(is_about_it) else { continue };
            for &(class, span) in &deriving.classes {
                let effect = match class {
                    "Show" => "may print other parentheses",
                    "Read" => "may refuse text that it reads now",
                    _ => continue,
                };
                let word = change.word;
                found.push((
                    span,
                    format!("this derived instance of `{type_name}` follows the level of `{word}`, so it {effect}"),
                ));
            }
        }
    }
    found
}

struct Constructor {
    /// Where it is in the declaring file.
    place: Span,
    type_name: Arc<str>,
}

/// The operator's definitions as an infix constructor, unless its level stays.
fn changed_constructors(change: &Change) -> Vec<Constructor> {
    let naming_it = || change.declaring.iter().copied().filter(|item| item.text.contains(change.word));
    let mut found = Vec::new();
    for item in naming_it().filter(|item| item.text.contains("data")) {
        for (span, type_name) in names::constructors_named(item, change.word) {
            if is_infix(&Lexed::of(item).tokens, span) {
                found.push(Constructor { place: span.shifted(item.anchor), type_name });
            }
        }
    }
    if !found.is_empty() {
        let new_level = change.fixity.split_once(' ').and_then(|(_, level)| level.parse::<u8>().ok());
        // A first declaration counts even at level 9, since it makes the constructor of a GADT infix.
        if naming_it().find_map(|item| names::declared_level(item, change.word)) == new_level {
            found.clear();
        }
    }
    found
}

/// ``a `C` b``, `a :+ b` and the `(:+) :: a -> b -> T` of a GADT, but not `C a b` or `(:+) a b`.
fn is_infix(tokens: &[Token], name: Span) -> bool {
    let at = tokens.partition_point(|token| token.span.start < name.start);
    let kinds: Vec<_> = tokens[at..].iter().take(3).map(|token| token.kind).collect();
    match kinds[..] {
        [TokenType::ConSym, TokenType::Close, TokenType::DoubleColon | TokenType::Comma] => true,
        [TokenType::ConSym, TokenType::Close, ..] => false,
        [TokenType::ConSym, ..] | [TokenType::ConId, TokenType::Backtick, ..] => true,
        _ => false,
    }
}

/// A `deriving` clause or declaration. Its places are offsets of the file.
struct Deriving<'t> {
    classes: Vec<(&'t str, Span)>,
    subject: Subject<'t>,
}

enum Subject<'t> {
    /// The data declaration that the clause belongs to, up to the clause.
    Declaration(Span),
    /// The names after the class in `deriving instance Show (T a)`.
    Named(Vec<&'t str>),
}

fn derivings<'t>(item: Item<'t>) -> Vec<Deriving<'t>> {
    let tokens = &Lexed::of(item).tokens;
    let mut found = Vec::new();
    let mut data_keyword = Span::default();
    for (at, token) in tokens.iter().enumerate() {
        // The `newtype` of `deriving newtype` declares nothing.
        if token.kind == TokenType::Data && (at == 0 || tokens[at - 1].kind != TokenType::Deriving) {
            data_keyword = token.span;
        } else if token.kind == TokenType::Deriving {
            let clause = clause_after(&tokens[at + 1..], tokens[0].column);
            let head_start =
                clause.iter().rposition(|token| matches!(token.kind, TokenType::Instance | TokenType::FatArrow));
            let capitals = clause[head_start.unwrap_or(0)..]
                .iter()
                .filter(|token| matches!(token.kind, TokenType::ConId | TokenType::ConSym));
            let mut classes: Vec<_> =
                capitals.map(|name| (name.name(item.text).1, name.span.shifted(item.anchor))).collect();
            let subject = match head_start {
                Some(_) => Subject::Named(classes.drain(classes.len().min(1)..).map(|(name, _)| name).collect()),
                None => Subject::Declaration(data_keyword.to(token.span).shifted(item.anchor)),
            };
            found.push(Deriving { classes, subject });
        }
    }
    found
}

/// The tokens up to the next clause or declaration. A declaration starts its line in the column `margin`.
fn clause_after(tokens: &[Token], margin: u32) -> &[Token] {
    let ends_it = |token: &Token| {
        matches!(token.kind, TokenType::Deriving | TokenType::Semicolon) || token.starts_line && token.column <= margin
    };
    &tokens[..tokens.iter().position(ends_it).unwrap_or(tokens.len())]
}
