//! Turns the tokens of an expression into runs for the engine.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::lexer::{Lexeme, lex};
use super::names::View;
use super::syntax::Syntax;
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Edge, NodeId, Operator, Part, Role, Run, Token, Tree};
use crate::languages::yacc::Harm;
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
    let (mut tokens, mut opened, mut stray) = (Vec::new(), Vec::<(Span, usize)>::new(), None);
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
            Lexeme::End => {}
            Lexeme::Atom => tokens.push(Token::leaf(span)),
            Lexeme::Open if !parentheses_are_words => opened.push((span, tokens.len())),
            Lexeme::Close if !parentheses_are_words => match opened.pop() {
                Some(open) => close(tree, &mut tokens, open, Some(span)),
                None => stray = stray.or(Some((span, "no parenthesis is open here"))),
            },
            Lexeme::Open => tokens.push(Token::word(span, view.starting_with("(").chain([&*GROUP]))),
            Lexeme::Word | Lexeme::Close => tokens.push(Token::word(span, view.starting_with(&text[span]))),
            Lexeme::Stray(problem) => {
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
    if let Some(reason) =
        doubt_from_imports(syntax, text, view, tree).or_else(|| doubt_from_rules(syntax, text, view, tree))
    {
        tree.doubt_since(mark, reason);
    }
    root
}

/// An unread file may declare a word that is taken for an atom here.
fn doubt_from_imports(syntax: &Syntax, text: &str, view: View, tree: &Tree) -> Option<Doubt> {
    let imports = view.unread_imports();
    if imports.is_empty() || tree.faults.is_empty() && view.juxtaposition().is_none() {
        return None;
    }
    let from = tree.faults.first().map_or(0, |fault| fault.span.start);
    let words = lex(syntax, text, view.words())
        .filter(|(lexeme, _)| matches!(lexeme, Lexeme::Atom | Lexeme::Stray(_) | Lexeme::Word));
    let nearest = words.map(|(_, span)| span).min_by_key(|span| span.start.abs_diff(from));
    Some(Doubt::UnreadImport { word: nearest.map_or(text.trim(), |span| &text[span]).into(), imports })
}

fn doubt_from_rules(syntax: &Syntax, text: &str, view: View, tree: &Tree) -> Option<Doubt> {
    view.unread_rules().next()?;
    let is_broken = tree.faults.iter().any(|fault| fault.code == Code::Syntax);
    let harm = match tree.faults[..] {
        [] => Harm::WrongTree,
        _ if is_broken => Harm::FalseSyntaxError,
        _ => Harm::FalseError,
    };
    let words: FxHashSet<_> = lex(syntax, text, view.words()).map(|(_, span)| &text[span]).collect();
    // A word that no operator has may have been cut in pieces.
    let has_word = |word: &str| words.contains(word) || is_broken && text.contains(word);
    view.unread_rules().find(|unread| unread.threatens(harm, has_word)).map(|unread| unread.reason.clone())
}
