//! What passes between an item and the others of its `where` or instance.

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use super::Parser;
use super::instances::Class;
use super::locals::Locals;
use crate::doubt::{Doubt, Known};
use crate::languages::haskell::exports::Fixity;
use crate::languages::haskell::lexer::lex;
use crate::languages::haskell::lexer::token::{Token, TokenType};
use crate::languages::haskell::mode::Mode;
use crate::languages::haskell::names::Globals;
use crate::syntax::pair_brackets;
use crate::text::Span;

/// What an item sees of the blocks around it. A binding is `None` if there is none.
pub trait Surroundings {
    fn is_top_level(&self) -> bool {
        false
    }

    /// The class of the instance that the item is a member of.
    fn class(&self) -> Option<Class> {
        None
    }

    fn outer_binding(&self, _name: &str) -> Option<Known<Fixity>> {
        None
    }

    /// What is bound by the items that follow the item's last word, `where`.
    fn binding_in_own_block(&self, _name: &str) -> Option<Known<Fixity>> {
        None
    }
}

/// A left-hand side binds the same wherever it stands.
struct Anywhere;

impl Surroundings for Anywhere {}

pub struct Local {
    pub name: Box<str>,
    pub span: Span,
    pub fixity: Known<Fixity>,
}

/// What the other items of a block see of one.
pub struct LeftSide {
    pub defined: Vec<Local>,
    pub parameters: Vec<Local>,
    pub fixities: Vec<Local>,
    /// The class, if it is the head of an instance.
    pub class: Option<Class>,
    /// It may bind names that it does not spell out.
    pub has_wildcard: bool,
}

impl LeftSide {
    /// Only the `watched` names are listed, or else all that it spells out.
    pub fn read(text: &str, mode: Mode, globals: &Globals, watched: Option<&FxHashSet<&str>>) -> LeftSide {
        let tokens = lex(text, mode);
        let variables = || {
            tokens.iter().filter(|token| matches!(token.kind, TokenType::VarId | TokenType::VarSym | TokenType::Minus))
        };
        let spelled = || variables().map(|token| token.name(text).1).collect();
        let (partners, stray) = pair_brackets(&tokens);
        let arena = Arena::with_capacity(0);
        let mut parser = Parser::new(text, &tokens, &partners, mode, globals, &Anywhere, &arena);
        parser.locals = Locals::watching(watched.cloned().unwrap_or_else(spelled));
        parser.depth = 1;
        parser.block(Parser::declaration);

        let end = tokens.last().map_or(0, |last| last.span.end);
        let (mut defined, parameters, fixities) = parser.locals.into_lists(text, end);
        let is_broken =
            stray.is_some() || parser.at < tokens.len() || tokens.iter().any(|token| token.kind == TokenType::Broken);
        if is_broken {
            let doubted = |token: &Token| Local {
                name: text[token.span].into(),
                span: token.span,
                fixity: Err(Doubt::not_understood("a local declaration that may bind this name")),
            };
            let is_watched = |token: &&Token| watched.is_none_or(|watched| watched.contains(&text[token.span]));
            defined.extend(variables().filter(is_watched).map(doubted));
        }
        let is_wild = |token: &Token| {
            matches!(token.kind, TokenType::DotDot | TokenType::Splice)
                || token.kind == TokenType::Literal && text[token.span].starts_with('[')
        };
        LeftSide { defined, parameters, fixities, class: parser.last_class, has_wildcard: tokens.iter().any(is_wild) }
    }
}
