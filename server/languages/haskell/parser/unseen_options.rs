//! The pairs that would matter under an option of GHC that no file shows. None is deleted, and none is added.

use super::Parser;
use super::expressions::starts_operand;
use crate::doubt::Doubt;
use crate::engine::{Flag, Kind as Node, NodeId, Role};
use crate::languages::haskell::exports::Space;
use crate::languages::haskell::extensions::{Extension, Extensions};
use crate::languages::haskell::lexer;
use crate::languages::haskell::lexer::token::{Token, TokenType, is_upper};
use crate::languages::haskell::spacing::joins;
use crate::languages::haskell::unseen::STEALING;
use crate::syntax::TokenKind;

impl Parser<'_, '_> {
    /// Takes the pair that opened at the token `start` and has just closed.
    pub(super) fn guard_against_unseen_options(&mut self, start: usize, id: NodeId) {
        let content = self.tree.children(id)[0];
        // Only the innermost of `((a))` has to stay.
        if self.tree.is_pair(content) {
            return;
        }
        let mut open = start;
        let mut close = self.at - 1;
        while open > 0 && self.tokens[open - 1].kind == TokenType::Open && self.partners[open - 1] as usize == close + 1
        {
            open -= 1;
            close += 1;
        }
        let pair = Pair {
            text: self.text,
            extensions: self.extensions,
            before: &self.tokens[..open],
            open: self.tokens[open],
            content: &self.tokens[start + 1..self.at - 1],
            close: self.tokens[close],
            after: &self.tokens[close + 1..],
            holds: match self.tree.operator(content) {
                None => Holds::Atom,
                Some(operator) if operator.role == Role::Application => Holds::Call,
                Some(_) => Holds::Operator,
            },
        };
        if pair.matters() {
            self.neither_delete_nor_add(id);
        } else if pair.parts_a_field_from_its_record() {
            self.tree.set(id, Flag::NeverAdded);
        }
        if self.hazards.has_capitals(start..self.at) {
            self.tree.set(id, Flag::Pinned);
        }
    }

    /// Takes such a pair in a type. Under NoStarIsType, the `*` of `(a * b) ^ c` is an operator.
    pub(super) fn guard_against_star_as_operator(&mut self, start: usize, id: NodeId) {
        let mut at = start + 1;
        while at < self.at - 1 {
            if self.is_star_between_operands(at) {
                return self.neither_delete_nor_add(id);
            }
            at = self.partners[at] as usize + 1;
        }
    }

    /// In `* -> *` a star can only be the kind.
    fn is_star_between_operands(&self, at: usize) -> bool {
        let before = self.tokens[at - 1].kind;
        let follows_operand = before.closes_bracket()
            || matches!(before, TokenType::VarId | TokenType::ConId | TokenType::Literal | TokenType::Wildcard);
        self.extensions.has(Extension::StarIsType)
            && matches!(&self.text[self.tokens[at].span], "*" | "★")
            && follows_operand
            && starts_operand(self.tokens[at + 1].kind)
    }

    /// Under CPP, a name that nothing binds may be the macro of an option such as `-Dwidth=3+4`.
    pub(super) fn guard_against_unseen_macros(&mut self) {
        let Some(bound) = self.locals.all_bound.take() else { return };
        if !self.tree.has_pairs() {
            return;
        }
        let mut shows_macro = vec![false; self.tree.size()];
        for (leaf, token) in std::mem::take(&mut self.names_in_expressions) {
            let (qualifier, name) = token.name(self.text);
            if bound.contains(name) {
                continue;
            }
            match self.globals.fixity(qualifier, name, Space::Value) {
                Ok(_) => {}
                Err(Doubt::Unresolved { .. }) => shows_macro[leaf.index()] = true,
                // An import that was not read may bind it. A pair around just the name speaks for a macro.
                Err(_) => self.tree.flag_pair(leaf, Flag::Pinned),
            }
        }
        for id in self.tree.bottom_up() {
            if !self.tree.children(id).iter().any(|child| shows_macro[child.index()]) {
                continue;
            }
            match self.tree.kind(id) {
                Node::Pair => self.neither_delete_nor_add(id),
                Node::Apply(_) | Node::Fence(_) => shows_macro[id.index()] = true,
                _ => {}
            }
        }
    }

    fn neither_delete_nor_add(&mut self, pair: NodeId) {
        self.tree.set(pair, Flag::Pinned);
        self.tree.set(pair, Flag::NeverAdded);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Atom,
    Call,
    Operator,
}

/// A pair, with the tokens on each side of it. Of `((a))`, `open` and `close` are the outer parentheses.
struct Pair<'t> {
    text: &'t str,
    extensions: Extensions,
    before: &'t [Token],
    open: Token,
    content: &'t [Token],
    close: Token,
    after: &'t [Token],
    holds: Holds,
}

impl Pair<'_> {
    /// Whether it would be needed under an extension that is believed to be off.
    fn matters(&self) -> bool {
        self.hides_a_keyword()
            || self.precedes_a_field()
            || self.follows_a_hashed_name()
            || self.may_be_a_section_of_minus()
            || self.follows_a_prefix()
            || self.precedes_a_prefix()
            || self.would_join()
    }

    /// `\(cases) -> a` has a parameter, and `\cases -> a` has none. In `(static f) x`, only `f` is static.
    fn hides_a_keyword(&self) -> bool {
        match self.first_word().map(|first| self.spelling(first)) {
            Some("cases") => self.before.last().is_some_and(|last| last.kind == TokenType::Lambda),
            Some("static") => self.holds != Holds::Atom,
            _ => false,
        }
    }

    /// `(f x).name`, but not `(f x) . name`.
    fn precedes_a_field(&self) -> bool {
        let [dot, name, ..] = self.after else { return false };
        self.holds != Holds::Atom
            && self.may_lack(Extension::OverloadedRecordDot)
            && self.spelling(dot) == "."
            && touch(&self.close, dot)
            && touch(dot, name)
            && self.is_variable(name)
    }

    /// `p.q.x` must not become `p.(q.x)`. Where that stands already, the dot is no field's, and the pair may go.
    fn parts_a_field_from_its_record(&self) -> bool {
        self.may_lack(Extension::OverloadedRecordDot)
            && self.before.last().is_some_and(|dot| self.spelling(dot) == "." && touch(dot, &self.open))
            && self.first_word().is_some_and(|name| self.is_variable(name))
    }

    /// In `I# (f x)` the `#` is no operator.
    fn follows_a_hashed_name(&self) -> bool {
        let [.., name, hashes] = self.before else { return false };
        self.holds != Holds::Atom
            && self.may_lack(Extension::MagicHash)
            && matches!(name.kind, TokenType::VarId | TokenType::ConId | TokenType::Literal | TokenType::Wildcard)
            && touch(name, hashes)
            && self.spelling(hashes).chars().all(|c| c == '#')
    }

    /// Under LexicalNegation `(- 1)` is a section, and `(-1)` is a number.
    fn may_be_a_section_of_minus(&self) -> bool {
        let [minus, operand, ..] = self.content else { return false };
        self.may_lack(Extension::LexicalNegation) && self.spelling(minus) == "-" && !touch(minus, operand)
    }

    /// `f $(g x)`, `a %(M b) -> c` and `-(a ^ b)`, but not `f $ (g x)` or `f$(g x)`.
    fn follows_a_prefix(&self) -> bool {
        let Some(symbol) = self.before.last().filter(|symbol| self.is_prefix(symbol)) else { return false };
        match self.spelling(symbol) {
            "$" | "$$" => self.may_lack(Extension::TemplateHaskellQuotes),
            "%" => self.may_lack(Extension::LinearTypes),
            "-" => self.minus_may_bind_tighter(),
            _ => false,
        }
    }

    /// LexicalNegation gives a `-` the next atom alone, and NegativeLiterals does so if that is a number.
    fn minus_may_bind_tighter(&self) -> bool {
        let starts_with_number =
            self.content.first().is_some_and(|first| self.spelling(first).starts_with(|c: char| c.is_ascii_digit()));
        let may_become_a_literal = starts_with_number
            && self.may_lack(Extension::NegativeLiterals)
            && !self.extensions.has(Extension::LexicalNegation);
        may_become_a_literal || self.holds != Holds::Atom && self.may_lack(Extension::LexicalNegation)
    }

    /// In `(f . g) $x` the `$x` may be an argument, and so may `?x`, `-x` and `#x`.
    fn precedes_a_prefix(&self) -> bool {
        let Some(symbol) = self.after.first().filter(|symbol| self.is_prefix(symbol)) else { return false };
        let extension = match self.spelling(symbol) {
            "$" | "$$" => Extension::TemplateHaskellQuotes,
            "#" => Extension::OverloadedLabels,
            "?" => Extension::ImplicitParams,
            "-" => Extension::LexicalNegation,
            _ => return false,
        };
        self.holds == Holds::Operator && self.may_lack(extension)
    }

    /// `(a)#b` and `[(x)|x <- xs]`, where deleting it would leave no space that an extension needs.
    fn would_join(&self) -> bool {
        let before = &self.text[..self.open.span.start as usize];
        let after = &self.text[self.close.span.end as usize..];
        let tight = ['#', '?', '|', '"'];
        if !before.ends_with(tight) && !after.starts_with(tight) {
            return false;
        }
        // The pairs at the ends of the content may go too.
        let Some(first) = self.first_word() else { return false };
        let Some(last) = self.content.iter().rfind(|token| token.kind != TokenType::Close) else { return false };
        let content = &self.text[first.span.to(last.span)];
        let bracketed = if before.ends_with('[') { &format!("[{content}") } else { content };
        self.join_only_under_more_extensions(before, content) || self.join_only_under_more_extensions(bracketed, after)
    }

    fn join_only_under_more_extensions(&self, before: &str, after: &str) -> bool {
        joins(before, after, self.extensions.with(&STEALING)) && !joins(before, after, self.extensions)
    }

    fn may_lack(&self, extension: Extension) -> bool {
        !self.extensions.always_has(extension)
    }

    fn spelling(&self, token: &Token) -> &str {
        &self.text[token.span]
    }

    /// The first token of the content that is no `(`.
    fn first_word(&self) -> Option<&Token> {
        self.content.iter().find(|token| token.kind != TokenType::Open)
    }

    /// Whether it is a variable with no qualifier, as the name of a field is.
    fn is_variable(&self, token: &Token) -> bool {
        token.kind == TokenType::VarId && !self.spelling(token).starts_with(is_upper)
    }

    /// GHC's rule: a symbol is a prefix if it touches an operand after it, and none before it.
    fn is_prefix(&self, symbol: &Token) -> bool {
        !lexer::ends_operand(&self.text[..symbol.span.start as usize])
            && lexer::starts_operand(&self.text[symbol.span.end as usize..])
    }
}

fn touch(left: &Token, right: &Token) -> bool {
    left.span.end == right.span.start
}
