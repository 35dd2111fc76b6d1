//! Steps through the tokens under the layout rule.

use super::syntax::Form;
use super::{Parser, not_understood};
use crate::doubt::Doubt;
use crate::engine::NodeId;
use crate::languages::haskell::lexer::token::{Token, TokenType};
use crate::syntax::{Cursor, Nodes, Progress, TokenKind};
use crate::text::Span;

impl<'a> Cursor<'a> for Parser<'_, 'a> {
    type Token = Token;

    #[inline]
    fn place(&self) -> (&[Token], usize) {
        (self.tokens, self.at)
    }

    #[inline]
    fn progress(&mut self) -> Progress<'_, 'a> {
        Progress { at: &mut self.at, depth: &mut self.depth, tree: &mut self.tree }
    }

    fn give_up(&mut self) {
        if self.peek().is_some() {
            let token = &self.tokens[self.at];
            self.tree.freeze(token.span, not_understood(self.text, token));
        } else {
            self.tree.freeze(Span::empty_at(self.end()), Doubt::not_understood("text that ends too soon"));
        }
    }

    /// `None` at the end of the item, and where layout ends the block's entry.
    #[inline]
    fn kind_at(&self, index: usize) -> Option<TokenType> {
        let token = self.tokens.get(index)?;
        let is_in_entry = !token.starts_line || token.column > self.offside || index == self.item_start;
        is_in_entry.then_some(token.kind)
    }
}

impl Parser<'_, '_> {
    pub(super) fn is_word(&self, word: &str) -> bool {
        self.peek().is_some() && &self.text[self.tokens[self.at].span] == word
    }

    pub(super) fn form(&mut self, form: Form, start: usize, children: &[NodeId]) -> NodeId {
        // A placeholder stands at the end of the token before, which may be outside.
        let span = children.first().map_or(self.span_from(start), |&id| self.span_from(start).to(self.tree.span(id)));
        self.tree.form(form as u8, span, children)
    }

    pub(super) fn skip_piece(&mut self) {
        self.at = self.partners.get(self.at).map_or(self.at, |&last| last as usize + 1);
    }

    /// The kinds of the pieces from here to the end of the entry or bracket.
    pub(super) fn pieces_ahead(&self) -> impl Iterator<Item = (usize, TokenType)> {
        let next = |&index: &usize| self.partners.get(index).map(|&last| last as usize + 1);
        let pieces = std::iter::successors(Some(self.at), next).map_while(|index| Some((index, self.kind_at(index)?)));
        pieces.take_while(|(_, kind)| *kind != TokenType::Semicolon && !kind.closes_bracket())
    }

    /// Whether a token of one kind comes before any of the others.
    pub(super) fn comes_first(&self, wanted: TokenType, others: &[TokenType]) -> bool {
        let mut kinds = self.pieces_ahead().map(|(_, kind)| kind);
        kinds.find(|kind| *kind == wanted || others.contains(kind)) == Some(wanted)
    }

    /// One leaf for all up to a token of one of the kinds: text with no grouping to show or change.
    pub(super) fn opaque(&mut self, until: &[TokenType]) -> NodeId {
        let start = self.at;
        let last = self.pieces_ahead().take_while(|(_, kind)| !until.contains(kind)).last();
        self.at = last.map_or(start, |(index, _)| self.partners[index] as usize + 1);
        self.leaf_from(start)
    }

    pub(super) fn with_offside<T>(&mut self, column: u32, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.offside, column);
        let result = read(self);
        self.offside = outer;
        result
    }

    pub(super) fn in_mode<T>(&mut self, in_pattern: bool, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.in_pattern, in_pattern);
        let result = read(self);
        self.in_pattern = outer;
        result
    }

    /// The entries between braces, separated by commas. Layout rests in there.
    pub(super) fn braced(&mut self, parts: &mut Nodes, mut entry: impl FnMut(&mut Self) -> NodeId) {
        self.bump();
        self.with_offside(0, |this| {
            while this.peek().is_some_and(|kind| kind != TokenType::CloseBrace) {
                parts.push(entry(this));
                if this.eat(TokenType::Comma).is_none() {
                    break;
                }
            }
            this.expect(TokenType::CloseBrace);
        });
    }

    /// The block after a layout keyword.
    pub(super) fn block(&mut self, entry: impl FnMut(&mut Self) -> NodeId) -> NodeId {
        self.block_from(self.offside + 1, entry)
    }

    /// The block of a `do` may be as far left as the block around it.
    pub(super) fn do_block(&mut self, statement: impl FnMut(&mut Self) -> NodeId) -> NodeId {
        self.block_from(self.offside, statement)
    }

    fn block_from(&mut self, leftmost_column: u32, mut entry: impl FnMut(&mut Self) -> NodeId) -> NodeId {
        self.nested(|this| {
            let start = this.at;
            let mut entries = Nodes::new();
            match this.tokens.get(start) {
                Some(first) if first.kind == TokenType::OpenBrace => this.with_offside(0, |this| {
                    this.bump();
                    this.entries(&mut entries, &mut entry);
                    this.expect(TokenType::CloseBrace);
                }),
                Some(first) if first.column >= leftmost_column => {
                    this.with_offside(first.column, |this| this.entries(&mut entries, &mut entry));
                }
                _ => {}
            }
            this.form(Form::Block, start, &entries)
        })
    }

    /// A block also ends at a token that cannot go on with it.
    fn entries(&mut self, entries: &mut Nodes, entry: &mut impl FnMut(&mut Self) -> NodeId) {
        let own_depth = self.tokens[..self.at].last().map_or(0, |keyword| keyword.nesting.depth);
        while let Some(token) =
            self.tokens.get(self.at).filter(|token| !token.starts_line || token.column >= self.offside)
        {
            if token.kind == TokenType::Semicolon {
                self.at += 1;
                continue;
            }
            let start = self.at;
            if !token.kind.can_start_entry() {
                break;
            }
            self.item_start = start;
            // A block that opened in a branch must end with it.
            if token.nesting.shared >= own_depth {
                self.hazards.excuse(&self.tokens[start..=start]);
            }
            entries.push(entry(self));
            if self.at == start || self.peek().is_some_and(|kind| kind != TokenType::Semicolon) {
                break;
            }
        }
        self.item_start = usize::MAX;
    }
}
