//! Import declarations, and which names each lets in.

use std::hash::Hash;

use super::super::exports::Space;
use super::branches::{ALWAYS, SOMETIMES};
use super::lists::{self, List, Mention, Role};
use super::words::{self, Word};
use crate::languages::haskell::lexer::token::TokenType;
use crate::syntax::pieces::Pieces;
use crate::text::Span;

/// The well-known replacements of the Prelude that do not have that word in their name.
const PRELUDES: [&str; 6] = ["Foundation", "Protolude", "Relude", "RIO", "Universum", "Preamble"];

#[derive(Default, Hash, PartialEq)]
pub struct Import {
    pub module: Box<str>,
    /// Where the module's name is. It is empty for the implicit Prelude.
    pub span: Span,
    pub package: Option<Box<str>>,
    /// The qualifier of its names.
    pub alias: Box<str>,
    pub is_qualified: bool,
    /// `{-# SOURCE #-}`
    pub is_boot: bool,
    /// `None` lets in all that is not hidden.
    pub only: Option<List>,
    pub hidden: List,
    pub branch: u32,
}

impl Import {
    /// `words` start with `import`, and lie in `text`.
    pub fn read(words: &[Word], text: &str) -> Option<Import> {
        let (head, list) = words.until(&[TokenType::Open]);
        let name = head.iter().find(|word| word.kind == TokenType::ConId)?;
        let alias = head.windows(2).find(|pair| pair[0].is("as") && pair[1].kind == TokenType::ConId);
        let package = head.iter().find(|word| word.kind == TokenType::Literal);
        let before_name = &text[words[0].span.end as usize..name.span.start as usize];
        let is_source = |pragma: &str| pragma.trim_start().get(..6).is_some_and(|it| it.eq_ignore_ascii_case("SOURCE"));
        let mut import = Import {
            module: lists::module_name(name),
            span: name.span,
            package: package.map(|word| word.text.trim_matches('"').into()),
            alias: lists::module_name(alias.map_or(name, |pair| &pair[1])),
            is_qualified: head.iter().any(|word| word.is("qualified")),
            is_boot: before_name.split("{-#").skip(1).any(is_source),
            branch: words[0].branch,
            ..Import::default()
        };
        let (inside, after) = words::group(list);
        let is_unclosed = !list.is_empty() && inside.len() + 1 == list.len();
        if is_unclosed || !after.is_empty() || words.piece_starts().any(|at| words[at].branch != import.branch) {
            // Half typed, or cut up by `#if`: it may bring any name, and is sure to bring none.
            let is_qualified = head.iter().any(|word| word.is("qualified") && word.branch == import.branch);
            return Some(Import { branch: SOMETIMES, is_qualified, ..import });
        }
        let mut mentions = Vec::new();
        lists::read(inside, &mut mentions);
        if head.iter().any(|word| word.is("hiding")) {
            import.hidden = List::new(mentions);
        } else if !list.is_empty() {
            import.only = Some(List::new(mentions));
        }
        Some(import)
    }

    /// The import of the Prelude that nobody wrote.
    pub fn implicit(branch: u32) -> Import {
        Import { module: "Prelude".into(), alias: "Prelude".into(), branch, ..Import::default() }
    }

    /// Everything about the import but its place.
    pub fn content(&self) -> impl Hash {
        (
            &self.module,
            &self.package,
            &self.alias,
            self.is_qualified,
            self.is_boot,
            &self.only,
            &self.hidden,
            self.branch,
        )
    }

    /// Whether it is the import of the Prelude that nobody wrote.
    pub fn is_implicit(&self) -> bool {
        self.span.is_empty()
    }

    /// Whether it takes in, unqualified, a whole module that is named as replacements of the Prelude are.
    pub fn looks_like_a_prelude(&self) -> bool {
        let is_such_a_name = |part: &str| part.contains("Prelude") || PRELUDES.contains(&part);
        !self.is_implicit() && !self.is_qualified && self.only.is_none() && self.module.split('.').any(is_such_a_name)
    }

    /// The qualifier may be empty.
    pub fn answers_to(&self, qualifier: &str) -> bool {
        if qualifier.is_empty() { !self.is_qualified } else { *self.alias == *qualifier }
    }

    pub fn always_lists(&self, name: &str) -> bool {
        self.only.as_ref().is_some_and(|list| list.about(name).any(|mention| mention.branch == ALWAYS))
    }

    /// Whether the name could come in, whatever its parent is.
    pub fn may_admit(&self, name: &str, space: Space) -> bool {
        let hides = |mention: &Mention| match mention.role {
            Role::ChildOf(_) => space == Space::Value,
            Role::Capital => true,
            _ => mention.role == Role::Named(space),
        };
        match &self.only {
            Some(list) => list.about(name).next().is_some() || list.has_wildcard,
            None => !self.hidden.about(name).any(|mention| mention.branch == self.branch && hides(mention)),
        }
    }

    /// The branches in which an export comes in.
    pub fn admits(&self, name: &str, space: Space, parent: Option<&str>) -> Vec<u32> {
        let list = self.only.as_ref().unwrap_or(&self.hidden);
        let by_name = list.about(name).filter(|mention| match &mention.role {
            Role::Named(named) => *named == space,
            Role::Capital => space == Space::Type || self.only.is_none(),
            Role::ChildOf(owner) => space == Space::Value || parent == Some(owner),
            Role::AllChildren | Role::Module => false,
        });
        let by_parent = parent.into_iter().flat_map(|parent| list.wildcards(parent));
        let listed: Vec<_> = by_name.chain(by_parent).map(|mention| mention.branch).collect();
        match self.only {
            Some(_) => listed,
            None if listed.is_empty() => vec![self.branch],
            None if listed.contains(&self.branch) => Vec::new(),
            None => vec![SOMETIMES],
        }
    }
}
