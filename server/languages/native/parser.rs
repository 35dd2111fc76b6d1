//! Turns the tokens of an expression into runs for the engine.

use std::sync::LazyLock;

use super::doubts::doubt_about;
use super::lexer::{TokenRole, lex};
use super::names::View;
use super::numbers::warn_of_touching_letters;
use super::syntax::Syntax;
use crate::codes::Code;
use crate::engine::{Edge, NodeId, Operator, Part, Role, Run, Token, Tree};
use crate::text::{Span, abbreviate};

static GROUP: LazyLock<Operator> = LazyLock::new(|| {
    let parts = [Part::Word("(".into()), Part::Hole, Part::Word(")".into())];
    Operator::new(Edge::Closed, parts, Edge::Closed).with_role(Role::Group)
});

pub fn parse<'a>(syntax: &Syntax, text: &str, view: View<'a>, tree: &mut Tree<'a>) -> Option<NodeId> {
    let mark = tree.mark();
    // With `_(_)` declared, only the engine can tell a grouping pair from an operator's own.
    let parentheses_are_words = view.words().has("(");
    let juxtaposition = view.juxtaposition();
    let group = |tree: &mut Tree<'a>, tokens: &[Token<'a>], at| Run { text, tokens, juxtaposition, at }.group(tree);
    let mut tokens = Vec::new();
    let mut opened = Vec::<(Span, usize)>::new();
    let mut stray = None;
    let close =
        |tree: &mut Tree<'a>, tokens: &mut Vec<Token<'a>>, (open, first): (Span, usize), close: Option<Span>| {
            let content = group(tree, &tokens[first..], open.end);
            let node = match close {
                Some(close) => tree.pair(open.to(close), content),
                None => tree.form(0, open.to(tree.span(content)), &[content]),
            };
            tokens.truncate(first);
            tokens.push(Token::node(tree, node));
        };
    for (lexeme, span) in lex(syntax, text, view.words()) {
        match lexeme {
            TokenRole::End => {}
            TokenRole::Atom => tokens.push(Token::leaf(span)),
            TokenRole::Open if !parentheses_are_words => opened.push((span, tokens.len())),
            TokenRole::Close if !parentheses_are_words => match opened.pop() {
                Some(open) => close(tree, &mut tokens, open, Some(span)),
                None => stray = stray.or(Some((span, "no parenthesis is open here"))),
            },
            TokenRole::Open => tokens.push(Token::word(span, view.starting_with("(").chain([&*GROUP]))),
            TokenRole::Word | TokenRole::Close => tokens.push(Token::word(span, view.starting_with(&text[span]))),
            TokenRole::Stray(problem) => {
                stray = stray.or(Some((span, problem)));
                tokens.push(Token::leaf(span));
            }
        }
    }
    stray = stray.or(opened.last().map(|(open, _)| (*open, "this parenthesis is never closed")));
    while let Some(open) = opened.pop() {
        close(tree, &mut tokens, open, None);
    }
    let root = (!tokens.is_empty()).then(|| group(tree, &tokens, 0));
    if let Some((span, problem)) = stray {
        // Any other fault is likely to follow from this one.
        tree.faults.clear();
        tree.report(Code::Syntax, span, format!("{problem}: `{}`", abbreviate(&text[span], 30)));
    }
    if let Some(reason) = doubt_about(syntax, text, view, tree) {
        tree.doubt_since(mark, reason);
    } else if let Some(juxtaposition) = juxtaposition
        && tree.faults.is_empty()
    {
        warn_of_touching_letters(text, juxtaposition, tree);
    }
    root
}
