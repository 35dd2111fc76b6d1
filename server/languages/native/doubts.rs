//! The expressions whose grouping may rest on something that was not read or not understood.

use super::lexer::{TokenRole, lex};
use super::names::View;
use super::syntax::Syntax;
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::Tree;
use crate::languages::yacc::{Harm, TableDoubt};
use crate::text::Span;

/// `tree` is that of `text`, with its faults.
pub fn doubt_about(syntax: &Syntax, text: &str, view: View, tree: &Tree) -> Option<Doubt> {
    from_imports(syntax, text, view, tree).or_else(|| from_declarations(syntax, text, view, tree))
}

/// For the operator with a pattern, which may have any shape.
pub fn unknown_pattern(pattern: &str, reason: Doubt) -> TableDoubt {
    // The comma of `_+_, _-_` is no word.
    let pattern = match pattern {
        "," | "_," => pattern,
        _ => pattern.strip_suffix(',').unwrap_or(pattern),
    };
    let pieces = pattern.split(|c: char| c.is_whitespace() || matches!(c, '_' | '(' | ')' | '"'));
    let words: Vec<_> = pieces.filter(|word| !word.is_empty()).map(str::to_owned).collect();
    if words.is_empty() && pattern.contains('(') {
        return TableDoubt::with_reason(vec![vec!["(".to_owned()]], Harm::WrongTree, reason);
    }
    if words.is_empty() {
        // This is juxtaposition. Without it, two operands side by side are a syntax error.
        return TableDoubt::with_reason(Vec::new(), Harm::FalseSyntaxError, reason);
    }
    TableDoubt::with_reason(vec![words], Harm::WrongTree, reason)
}

/// An unread file may declare a word that is taken for an atom here.
fn from_imports(syntax: &Syntax, text: &str, view: View, tree: &Tree) -> Option<Doubt> {
    let imports = view.unread_imports();
    if imports.is_empty() || tree.faults.is_empty() && view.juxtaposition().is_none() {
        return None;
    }
    let from = tree.faults.first().map_or(0, |fault| fault.span.start);
    let words = lex(syntax, text, view.words())
        .filter(|(lexeme, _)| matches!(lexeme, TokenRole::Atom | TokenRole::Stray(_) | TokenRole::Word));
    let nearest = words.map(|(_, span)| span).min_by_key(|span| span.start.abs_diff(from));
    Some(Doubt::UnreadImport { word: nearest.map_or(text.trim(), |span| &text[span]).into(), imports })
}

fn from_declarations(syntax: &Syntax, text: &str, view: View, tree: &Tree) -> Option<Doubt> {
    view.unread_declarations().next()?;
    let is_broken = tree.faults.iter().any(|fault| fault.code == Code::Syntax);
    let mut operators = tree.bottom_up().filter_map(|id| tree.operator(id));
    let juxtaposes = operators.any(|operator| operator.parts.is_empty());
    let harm = match tree.faults[..] {
        _ if is_broken || juxtaposes => Harm::FalseSyntaxError,
        [] => Harm::WrongTree,
        _ => Harm::FalseError,
    };
    let tokens: Vec<_> = lex(syntax, text, view.words()).map(|(_, span)| span).collect();
    let has_word = |word: &str| {
        // A word that no operator has may have been cut in pieces, or taken for a comment.
        let may_be_hidden = is_broken || syntax.opens_line_comment(word);
        if may_be_hidden { text.contains(word) } else { tokens.iter().any(|&token| starts_word(text, token, word)) }
    };
    let threats = view.unread_declarations().filter(|unread| unread.threatens(harm, has_word));
    // They come in no order, and each run must give the same reason.
    threats.map(|unread| &unread.reason).min_by_key(|reason| reason.to_string()).cloned()
}

/// Whether the lexer would find `word` at a token, if that word were declared.
fn starts_word(text: &str, token: Span, word: &str) -> bool {
    token.len() <= word.len() && text[token.start as usize..].starts_with(word)
}
