//! The lists of names after `module`, `import` and `hiding`.

use super::super::exports::Space;
use super::words::{self, Word};
use crate::languages::haskell::lexer::token::TokenType;
use crate::syntax::pieces::Pieces;

/// One thing that a list says about a name. `T(.., P)` makes three.
#[derive(Hash, PartialEq)]
pub struct Mention {
    pub qualifier: Box<str>,
    pub name: Box<str>,
    pub role: Role,
    pub branch: u32,
}

#[derive(Hash, PartialEq)]
pub enum Role {
    Named(Space),
    /// `T` alone: a type, and after `hiding` also a constructor.
    Capital,
    /// The name is in the parentheses after this type or class.
    ChildOf(Box<str>),
    /// The `(..)` of the type or class.
    AllChildren,
    Module,
}

#[derive(Default, Hash, PartialEq)]
pub struct List {
    /// They are sorted by name.
    mentions: Vec<Mention>,
    pub has_wildcard: bool,
}

impl List {
    pub fn new(mut mentions: Vec<Mention>) -> List {
        mentions.sort_by(|left, right| left.name.cmp(&right.name));
        List { has_wildcard: mentions.iter().any(|mention| mention.role == Role::AllChildren), mentions }
    }

    pub fn all(&self) -> &[Mention] {
        &self.mentions
    }

    pub fn about(&self, name: &str) -> impl Iterator<Item = &Mention> {
        let first = self.mentions.partition_point(|mention| *mention.name < *name);
        self.mentions[first..].iter().take_while(move |mention| *mention.name == *name)
    }

    /// The mentions of `parent(..)`.
    pub fn wildcards(&self, parent: &str) -> impl Iterator<Item = &Mention> {
        self.about(parent).filter(|mention| mention.role == Role::AllChildren)
    }
}

/// Reads what is between a list's parentheses. Commas count for nothing, as `#if` can double or drop them.
pub fn read(mut words: &[Word], mentions: &mut Vec<Mention>) {
    let mut add = |qualifier: &str, name: &str, role, branch| {
        mentions.push(Mention { qualifier: qualifier.into(), name: name.into(), role, branch });
    };
    let mut keyword = None;
    while let [first, after @ ..] = words {
        let is_pattern = first.is("pattern") && words::prefix_name(after).is_some();
        let (name, rest) = match words::prefix_name(words) {
            Some(named) if !is_pattern => named,
            _ => {
                keyword = Some(first.kind);
                words = after;
                continue;
            }
        };
        let has_children =
            rest.begins_with(TokenType::Open) && !words::prefix_name(rest).is_some_and(|(name, _)| name.is_symbol());
        let (mut children, rest) = if has_children { words::group(rest) } else { (&[][..], rest) };
        let role = match keyword.take() {
            Some(TokenType::Module) => Role::Module,
            Some(TokenType::Type) => Role::Named(Space::Type),
            _ if has_children => Role::Named(Space::Type),
            Some(TokenType::VarId | TokenType::Data) => Role::Named(Space::Value),
            _ if name.is_constructor() => Role::Capital,
            _ => Role::Named(Space::Value),
        };
        match role {
            Role::Module => add("", &module_name(name), role, name.branch),
            _ => add(name.qualifier, name.text, role, name.branch),
        }
        while let [child, after @ ..] = children {
            if child.kind == TokenType::DotDot {
                add(name.qualifier, name.text, Role::AllChildren, child.branch);
            } else if child.is_symbol() || matches!(child.kind, TokenType::VarId | TokenType::ConId) {
                add(name.qualifier, child.text, Role::ChildOf(name.text.into()), child.branch);
            }
            children = after;
        }
        words = rest;
    }
}

pub fn module_name(word: &Word) -> Box<str> {
    if word.qualifier.is_empty() { word.text.into() } else { format!("{}.{}", word.qualifier, word.text).into() }
}
