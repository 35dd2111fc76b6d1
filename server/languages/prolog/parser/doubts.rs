//! Tells text that is wrong from text that may be right under operators which we do not know.

use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Fault, NodeId, Token, Tree};
use crate::languages::prolog::characters::is_symbol;
use crate::languages::prolog::dialects;
use crate::languages::prolog::lexer::{Lexer, TokenKind, unquoted};
use crate::languages::prolog::names::View;
use crate::text::Span;

/// Why a word may be read otherwise, in a run that can be grouped as it is.
pub fn of_word(written: &str, view: View) -> Option<Doubt> {
    let name = match written {
        "[" => "[]".into(),
        "{" => "{}".into(),
        _ if written.starts_with('\'') => unquoted(written),
        _ => written.into(),
    };
    view.doubt_about_name(&name).or_else(|| match written {
        "[" | "{" => Some(Doubt::not_understood("brackets that are a prefix operator and have no operand")),
        _ if written.starts_with(is_symbol) => of_other_system(&name, view),
        _ => None,
    })
}

/// Why a pair between two operators may be needed, although their known priorities make it spare.
pub fn of_pair(tree: &Tree, pair: NodeId, view: View) -> Option<Doubt> {
    let operators = [tree.operator(tree.core(pair))?, tree.operator(tree.parent(pair)?)?];
    // No declaration can change the comma.
    let word = operators.into_iter().filter_map(|operator| operator.words().next()).find(|word| *word != ",")?;
    view.doubt_from_imports(word)
}

/// Why the operators that meet in a run may have other priorities. No declaration can change the comma.
pub fn of_meeting(text: &str, tokens: &[Token], view: View) -> Option<Doubt> {
    if !view.follows_computed_import() {
        return None;
    }
    let operators = tokens.iter().filter(|token| !token.starts.is_empty());
    let second = operators.map(|token| &text[token.span]).filter(|word| *word != ",").nth(1)?;
    view.doubt_from_imports(second)
}

/// Why the errors of a run may be none.
pub fn of_faults(text: &str, tokens: &[Token], faults: &[Fault], view: View) -> Option<Doubt> {
    // Two operators that clash may have other priorities after an import that was not read.
    let clash = faults.iter().find_map(|fault| fault.between.as_ref());
    if let Some(doubt) = clash.and_then(|[first, _]| view.doubt_from_imports(&text[first.span])) {
        return Some(doubt);
    }
    if tokens.len() <= 1 {
        return None;
    }
    let fault = faults.iter().find(|fault| fault.code == Code::Syntax)?;
    let name = |token: &Token| {
        let written = &text[token.span];
        match Lexer::new(written).token() {
            (TokenKind::Name, span) => Some(written[span].into()),
            (TokenKind::QuotedName, span) => Some(unquoted(&written[span])),
            _ => None,
        }
    };
    let at = tokens.partition_point(|token| token.span.start < fault.span.start);
    let near = tokens[at.saturating_sub(1)..tokens.len().min(at + 1)].iter().filter_map(name);
    // `a likes b` fails at `likes`, and `neg a` at `a`, so a word before the place is a suspect only if it starts an operand.
    let inner_word = if at + 1 < tokens.len() { name(&tokens[at]) } else { None };
    let nearest_first = inner_word.into_iter().chain(near.clone());
    let (known, unknown): (Vec<_>, Vec<_>) =
        nearest_first.chain(tokens.iter().filter_map(name)).partition(|name| view.is_operator(name));
    let unread = || unknown.iter().chain(&known).find_map(|name| view.doubt_about_name(name));
    let is_near_doubt = near.clone().any(|name| view.doubt_about_name(&name).is_some());
    let other_system = if is_near_doubt { None } else { near.clone().find_map(|name| of_other_system(&name, view)) };
    other_system
        .or_else(unread)
        .or_else(|| tokens.windows(2).find_map(|pair| of_neighbours(&text[pair[0].span], &text[pair[1].span])))
}

/// Why a clause with a syntax error at `fault` may not be meant for SWI-Prolog's reader.
pub fn of_clause(text: &str, fault: Span, view: View) -> Option<Doubt> {
    let rest = &text[fault.start as usize..];
    if rest.starts_with("/*") && rest.contains("*/") {
        Some(Doubt::not_understood("a comment that only ends in systems where comments do not nest"))
    } else if text.contains("(|)") && !view.is_swi() {
        Some(Doubt::not_understood("a bar as an atom, which only some systems allow"))
    } else {
        // SWI-Prolog reports no error in a branch that it passes over.
        view.is_conditional()
            .then_some(Doubt::not_understood("text in a branch of if/1 that may be for another system"))
    }
}

fn of_other_system(name: &str, view: View) -> Option<Doubt> {
    let system = view.other_system_with(name)?;
    Some(Doubt::Disputed { word: name.into(), sources: format!("SWI-Prolog and {system}").into() })
}

fn of_neighbours(first: &str, second: &str) -> Option<Doubt> {
    let dispute =
        |word: &str, sources: &'static str| Some(Doubt::Disputed { word: word.into(), sources: sources.into() });
    match (first, second) {
        ("|", "|") => dispute("||", "SWI-Prolog and Trealla Prolog"),
        ("=" | "==" | r"\=" | r"\==", _) if dialects::is_declaration_word(second) => {
            dispute(second, "SWI-Prolog and ISO Prolog")
        }
        _ => None,
    }
}
