//! A clause's tree seen as a Prolog term, whichever notation it is written in.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::engine::{Kind, NodeId, Tree};
use crate::languages::prolog::lexer::{Lexer, TokenKind, unquoted};
use crate::languages::prolog::parser::Construct;
use crate::text::Span;

#[derive(Clone, Copy)]
pub struct Term<'t> {
    tree: &'t Tree<'t>,
    text: &'t str,
    id: NodeId,
}

impl<'t> Term<'t> {
    pub fn root(tree: &'t Tree<'t>, text: &'t str) -> Option<Self> {
        Some(Term { tree, text, id: tree.core(tree.root?) })
    }

    pub fn span(self) -> Span {
        self.tree.span(self.id)
    }

    pub fn span_with_pairs(self) -> Span {
        self.tree.span(self.tree.pairs_round(self.id).last().unwrap_or(self.id))
    }

    pub fn written(self) -> &'t str {
        &self.text[self.span()]
    }

    pub fn is_variable(self) -> bool {
        self.kind() == Some(TokenKind::Variable)
    }

    pub fn atom(self) -> Option<Cow<'t, str>> {
        match self.kind()? {
            TokenKind::Name if self.is_negative_number() => None,
            TokenKind::Name => Some(self.written().into()),
            TokenKind::QuotedName => Some(unquoted(self.written())),
            TokenKind::Open(b'[') => Some("[]".into()),
            TokenKind::Open(b'{') => Some("{}".into()),
            _ => None,
        }
    }

    pub fn atom_or_string(self) -> Option<Cow<'t, str>> {
        let is_string = self.kind() == Some(TokenKind::Text) && self.written().starts_with('"');
        if is_string { Some(unquoted(self.written())) } else { self.atom() }
    }

    pub fn small_integer(self) -> Option<u16> {
        let digits: String = self.written().chars().filter(|&c| c != '_' && !c.is_whitespace()).collect();
        let (radix, digits) = match (digits.split_once('\''), digits.split_at_checked(2)) {
            _ if self.kind()? != TokenKind::Number => return None,
            (Some(("0", character)), _) => return u16::try_from(u32::from(character.parse::<char>().ok()?)).ok(),
            (Some((radix, digits)), _) => (radix.parse().ok().filter(|radix| (2..=36).contains(radix))?, digits),
            (_, Some(("0x", digits))) => (16, digits),
            (_, Some(("0o", digits))) => (8, digits),
            (_, Some(("0b", digits))) => (2, digits),
            _ => (10, &*digits),
        };
        u16::from_str_radix(digits, radix).ok()
    }

    /// The name of a compound.
    pub fn functor(self) -> Option<Cow<'t, str>> {
        match self.tree.kind(self.id) {
            Kind::Apply(operator) => operator.words().next().map(Cow::from),
            _ if self.is(Construct::Compound) => self.children().next()?.atom(),
            _ => None,
        }
    }

    /// The name of an atom or a compound.
    pub fn name(self) -> Option<Cow<'t, str>> {
        self.functor().or_else(|| self.atom())
    }

    pub fn subterms(self) -> impl Iterator<Item = Self> {
        self.tree.descend(Some(self.id), |_| true).map(move |id| Term { id, ..self })
    }

    pub fn all_arguments(self) -> SmallVec<[Self; 3]> {
        self.children().skip(usize::from(self.is(Construct::Compound))).collect()
    }

    /// The arguments, if it has this name and so many.
    pub fn arguments<const ARITY: usize>(self, name: &str) -> Option<[Self; ARITY]> {
        if self.functor()? == name { self.all_arguments().as_slice().try_into().ok() } else { None }
    }

    /// `{Goals}`, as a grammar rule has them.
    pub fn is_in_braces(self) -> bool {
        self.is(Construct::Braces)
    }

    pub fn elements(self) -> Option<Vec<Self>> {
        let is_empty = || self.kind() == Some(TokenKind::Open(b'['));
        (self.is(Construct::List) || is_empty()).then(|| self.children().collect())
    }

    /// `Module:Term` in its two parts. The innermost module counts.
    pub fn unqualified(mut self) -> (Option<Box<str>>, Self) {
        let mut module = None;
        while let Some((name, inner)) = self.arguments(":").and_then(|[name, inner]| Some((name.atom()?, inner))) {
            (module, self) = (Some(name.into()), inner);
        }
        (module, self)
    }

    fn is(self, construct: Construct) -> bool {
        matches!(self.tree.kind(self.id), Kind::Form(label) if label == construct as u8)
    }

    fn children(self) -> impl Iterator<Item = Self> {
        self.tree.children(self.id).iter().map(move |&id| Term { id: self.tree.core(id), ..self })
    }

    fn kind(self) -> Option<TokenKind> {
        matches!(self.tree.kind(self.id), Kind::Leaf).then(|| Lexer::new(self.written()).token().0)
    }

    fn is_negative_number(self) -> bool {
        matches!(self.written().as_bytes(), [b'-', b'0'..=b'9', ..])
    }
}
