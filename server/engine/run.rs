//! A run: the flat tokens of one expression, which a language hands over to be grouped.

use super::pratt::{Choices, Pratt};
use super::search::{self, Found};
use super::{NodeId, Operator, Tree, readings};
use crate::codes::Code;
use crate::text::Span;

#[derive(Clone, Copy)]
pub struct Run<'r, 'a> {
    pub text: &'r str,
    pub tokens: &'r [Token<'a>],
    /// The operator between two operands that stand side by side, if the language has one.
    pub juxtaposition: Option<&'a Operator>,
    /// Where the expression is missing, if there are no tokens.
    pub at: u32,
}

/// A token with everything that it could be. Unless it is a finished node, it can also be a
/// later word of any operator that has such a word.
#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub span: Span,
    pub atom: Atom,
    /// The operators whose first word it is.
    pub starts: Starts<'a>,
}

/// A list of operators in the room of two pointers, since a long run has many tokens.
#[derive(Clone, Debug)]
pub enum Starts<'a> {
    Few(Option<&'a Operator>),
    Many(Box<[&'a Operator]>),
}

impl<'a> std::ops::Deref for Starts<'a> {
    type Target = [&'a Operator];

    fn deref(&self) -> &Self::Target {
        match self {
            Starts::Few(operator) => operator.as_slice(),
            Starts::Many(operators) => operators,
        }
    }
}

impl<'a> FromIterator<&'a Operator> for Starts<'a> {
    fn from_iter<I: IntoIterator<Item = &'a Operator>>(operators: I) -> Self {
        let mut operators = operators.into_iter();
        match (operators.next(), operators.next()) {
            (Some(first), Some(second)) => Starts::Many([first, second].into_iter().chain(operators).collect()),
            (first, _) => Starts::Few(first),
        }
    }
}

/// Whether a token can be an operand by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    No,
    Leaf,
    Node(NodeId),
}

impl<'a> Token<'a> {
    pub fn leaf(span: Span) -> Self {
        Token { span, atom: Atom::Leaf, starts: Starts::Few(None) }
    }

    pub fn node(tree: &Tree, id: NodeId) -> Self {
        Token { span: tree.span(id), atom: Atom::Node(id), starts: Starts::Few(None) }
    }

    pub fn word(span: Span, starts: impl IntoIterator<Item = &'a Operator>) -> Self {
        Token { span, atom: Atom::No, starts: starts.into_iter().collect() }
    }

    pub(super) fn can_begin_operand(&self) -> bool {
        self.atom != Atom::No || self.starts.iter().any(|operator| !operator.left.is_open())
    }
}

impl<'a> Run<'_, 'a> {
    /// Adds the run's tree to `tree`. There always is one: what is wrong goes into `tree.faults`.
    pub fn group(&self, tree: &mut Tree<'a>) -> NodeId {
        if let [token] = self.tokens {
            match token.atom {
                Atom::Node(id) => return id,
                Atom::Leaf if token.starts.is_empty() => return tree.leaf(token.span),
                _ => {}
            }
        }
        let mark = tree.mark();
        let Some(parse) = Pratt::parse(self, tree, Choices::OnlyOne, &[]) else {
            tree.rewind(mark);
            return self.group_shared_words(tree);
        };
        if parse.clashes > 0 && !parse.is_broken {
            tree.faults.extend(readings::of_clash(self, tree.table, &[Choices::OnlyOne]));
        }
        parse.root
    }

    fn group_shared_words(&self, tree: &mut Tree<'a>) -> NodeId {
        let Found::Derivations(mut derivations) = search::derive(self, Some(tree.table)) else {
            return self.give_up(tree);
        };
        if derivations.len() > 1 {
            tree.faults.push(readings::of_ambiguity(self, &derivations));
        } else if derivations.is_empty() {
            // Without the table, any derivation is one that parentheses could bring about.
            let Found::Derivations(relaxed) = search::derive(self, None) else { return self.give_up(tree) };
            derivations = relaxed;
            let choices: Vec<_> = derivations.iter().map(|each| Choices::Given(&each.parts)).collect();
            match readings::of_clash(self, tree.table, &choices) {
                Some(fault) => tree.faults.push(fault),
                None if choices.is_empty() => {}
                None => tree.report(
                    Code::MissingParens,
                    self.span(),
                    "a word here goes to the wrong operator without parentheses",
                ),
            }
        }
        let choices = derivations.first().map_or(Choices::First, |first| Choices::Given(&first.parts));
        Pratt::parse(self, tree, choices, &[]).map_or_else(|| self.give_up(tree), |parse| parse.root)
    }

    fn give_up(&self, tree: &mut Tree<'a>) -> NodeId {
        let message = "operators here share so many words that the search for a grouping passed its limit";
        tree.report(Code::TooComplex, self.span(), message);
        tree.leaf(self.span())
    }

    pub(super) fn span(&self) -> Span {
        match self.tokens {
            [] => Span::empty_at(self.at),
            [first, .., last] => first.span.to(last.span),
            [only] => only.span,
        }
    }

    /// The text of a token, if it can be a word.
    pub(super) fn word(&self, index: usize) -> Option<&str> {
        let token = self.tokens.get(index)?;
        (!matches!(token.atom, Atom::Node(_))).then(|| &self.text[token.span])
    }
}
