//! Steps through the tokens under the layout rule.

use smallvec::SmallVec;

use super::Parser;
use super::syntax::Form;
use crate::engine::NodeId;
use crate::languages::haskell::token::{Kind, Token};
use crate::limits;
use crate::text::Span;

pub type Nodes = SmallVec<[NodeId; 6]>;

/// The last token of the piece that each token starts, and the first bracket without a partner.
pub fn pair_brackets(tokens: &[Token]) -> (Vec<u32>, Option<Span>) {
    let mut partners: Vec<u32> = (0..tokens.len() as u32).collect();
    let (mut open, mut stray) = (SmallVec::<[(usize, Kind); 16]>::new(), None);
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open => open.push((index, Kind::Close)),
            Kind::OpenBracket => open.push((index, Kind::CloseBracket)),
            Kind::OpenBrace => open.push((index, Kind::CloseBrace)),
            Kind::OpenQuote => open.push((index, Kind::CloseQuote)),
            Kind::Close | Kind::CloseBracket | Kind::CloseBrace | Kind::CloseQuote => match open.last().copied() {
                Some((opening, closing)) if closing == token.kind => {
                    partners[opening] = index as u32;
                    open.pop();
                }
                last => stray = stray.or(Some(last.map_or(index, |(opening, _)| opening))),
            },
            _ => {}
        }
    }
    let stray = stray.or(open.last().map(|(opening, _)| *opening)).map(|index| tokens[index]);
    // Which brackets of Template Haskell are tokens depends on an extension that may be unseen.
    (partners, stray.filter(|token| !matches!(token.kind, Kind::OpenQuote | Kind::CloseQuote)).map(|token| token.span))
}

impl<'p> Parser<'p, '_> {
    pub(super) fn peek(&self) -> Option<Kind> {
        self.kind_at(self.at)
    }

    /// `None` at the end of the item, and where layout ends the block's entry.
    pub(super) fn kind_at(&self, index: usize) -> Option<Kind> {
        let token = self.tokens.get(index)?;
        (!token.starts_line || token.column > self.offside || index == self.item_start).then_some(token.kind)
    }

    pub(super) fn is_word(&self, word: &str) -> bool {
        self.peek().is_some() && &self.text[self.tokens[self.at].span] == word
    }

    /// Takes the next token, which must be there.
    pub(super) fn bump(&mut self) -> Span {
        self.at += 1;
        self.tokens[self.at - 1].span
    }

    pub(super) fn eat(&mut self, kind: Kind) -> Option<Span> {
        (self.peek() == Some(kind)).then(|| self.bump())
    }

    /// Goes on as if the token were there, but then nothing may be edited.
    pub(super) fn expect(&mut self, kind: Kind) -> Span {
        self.eat(kind).unwrap_or_else(|| {
            self.give_up();
            Span::empty_at(self.end())
        })
    }

    /// The end of the last token taken.
    pub(super) fn end(&self) -> u32 {
        self.tokens[..self.at].last().map_or(0, |token| token.span.end)
    }

    pub(super) fn span_from(&self, start: usize) -> Span {
        let end = Span::empty_at(self.end());
        if start < self.at { self.tokens[start].span.to(end) } else { end }
    }

    pub(super) fn form(&mut self, form: Form, start: usize, children: &[NodeId]) -> NodeId {
        // A placeholder stands at the end of the token before, which may be outside.
        let span = children.first().map_or(self.span_from(start), |&id| self.span_from(start).to(self.tree.span(id)));
        self.tree.form(form as u8, span, children)
    }

    pub(super) fn leaf_from(&mut self, start: usize) -> NodeId {
        self.tree.leaf(self.span_from(start))
    }

    pub(super) fn skip_piece(&mut self) {
        self.at = self.partners.get(self.at).map_or(self.at, |&last| last as usize + 1);
    }

    /// The kinds of the pieces from here to the end of the entry or bracket.
    pub(super) fn pieces_ahead(&self) -> impl Iterator<Item = (usize, Kind)> {
        let next = |&index: &usize| self.partners.get(index).map(|&last| last as usize + 1);
        let pieces = std::iter::successors(Some(self.at), next).map_while(|index| Some((index, self.kind_at(index)?)));
        pieces.take_while(|(_, kind)| {
            !matches!(kind, Kind::Semicolon | Kind::Close | Kind::CloseBracket | Kind::CloseBrace | Kind::CloseQuote)
        })
    }

    /// Whether a token of one kind comes before any of the others.
    pub(super) fn comes_first(&self, wanted: Kind, others: &[Kind]) -> bool {
        let mut kinds = self.pieces_ahead().map(|(_, kind)| kind);
        kinds.find(|kind| *kind == wanted || others.contains(kind)) == Some(wanted)
    }

    /// One leaf for all up to a token of one of the kinds: text with no grouping to show or change.
    pub(super) fn opaque(&mut self, until: &[Kind]) -> NodeId {
        let start = self.at;
        let last = self.pieces_ahead().take_while(|(_, kind)| !until.contains(kind)).last();
        self.at = last.map_or(start, |(index, _)| self.partners[index] as usize + 1);
        self.leaf_from(start)
    }

    /// Guards every recursion. Past the limit, the rest of the item is not read.
    pub(super) fn nested(&mut self, read: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        if self.depth >= limits::NESTING {
            let start = self.at;
            self.tree.report_too_deep(self.tokens.get(start).map_or(Span::default(), |token| token.span));
            self.at = self.tokens.len();
            return self.leaf_from(start);
        }
        self.depth += 1;
        let id = read(self);
        self.depth -= 1;
        id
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
            while this.peek().is_some_and(|kind| kind != Kind::CloseBrace) {
                parts.push(entry(this));
                if this.eat(Kind::Comma).is_none() {
                    break;
                }
            }
            this.expect(Kind::CloseBrace);
        });
    }

    /// The block after a layout keyword. That of a `do` may be as far left as the block round it.
    pub(super) fn block(&mut self, is_do: bool, mut entry: impl FnMut(&mut Self) -> NodeId) -> NodeId {
        self.nested(|this| {
            let (start, mut entries) = (this.at, Nodes::new());
            match this.tokens.get(start) {
                Some(first) if first.kind == Kind::OpenBrace => this.with_offside(0, |this| {
                    this.bump();
                    this.entries(&mut entries, &mut entry);
                    this.expect(Kind::CloseBrace);
                }),
                Some(first) if first.column + u32::from(is_do) > this.offside => {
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
            if token.kind == Kind::Semicolon {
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
            if self.at == start || self.peek().is_some_and(|kind| kind != Kind::Semicolon) {
                break;
            }
        }
        self.item_start = usize::MAX;
    }
}
