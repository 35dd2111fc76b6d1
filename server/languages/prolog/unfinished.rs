//! A clause that is being typed has no full stop yet, so the reader takes the next clause for a part of it.

use super::clause::Clause;
use super::lexer::TokenKind;
use super::names::View;
use super::parser::parse_clause;
use crate::codes::Code;
use crate::engine::{Fault, Tree};
use crate::text::Span;

/// Each try costs a parse, and few people leave more clauses open than this.
const MOST_TRIES: usize = 4;

/// Where a whole clause starts in column 1 of a faulty one, the errors are moved out of it.
pub fn keep_errors_in_first_clause(tree: &mut Tree, clause: &Clause, view: View) {
    if tree.errors().next().is_none() {
        return;
    }
    let text = clause.text;
    let may_start_a_clause = |(kind, span): (TokenKind, Span)| {
        matches!(kind, TokenKind::Name | TokenKind::QuotedName) && text[..span.start as usize].ends_with('\n')
    };
    let mut starts = clause.tokens().windows(2).filter(|pair| may_start_a_clause(pair[1])).take(MOST_TRIES);
    let Some(&[(_, last), _]) = starts.find(|pair| is_whole_clause(&text[pair[1].1.start as usize..], view)) else {
        return;
    };
    let first = &text[..last.end as usize];
    let stop = if last_joins_a_stop(first) { " ." } else { "." };
    if parse_clause(&Clause::lex(&format!("{first}{stop}")), view).errors().next().is_none() {
        let fault = Fault::new(Code::Syntax, last, "this clause lacks its full stop");
        tree.faults = vec![Fault { lacks: Some(stop), ..fault }];
        return;
    }
    let is_inside = |span: &Span| span.end <= last.end;
    tree.faults.retain(|fault| is_inside(&fault.span) && fault.readings.iter().flatten().all(is_inside));
    for fault in &mut tree.faults {
        fault.pivots.retain(|pivot| is_inside(&pivot.within));
    }
    if tree.errors().next().is_none() {
        tree.report(Code::Syntax, last, "this clause is not finished");
    }
}

fn last_joins_a_stop(text: &str) -> bool {
    Clause::lex(&format!("{text}.")).tokens().last().is_none_or(|(kind, _)| *kind != TokenKind::FullStop)
}

/// Whether it is a fact, a rule or a directive, and not the rest of some term.
fn is_whole_clause(text: &str, view: View) -> bool {
    let tree = parse_clause(&Clause::lex(text), view);
    let outermost = tree.root.and_then(|root| tree.operator(tree.core(root)));
    let is_neck = |word: &str| matches!(word, ":-" | "-->" | "=>" | "?-" | ":");
    tree.errors().next().is_none() && outermost.is_none_or(|operator| operator.words().any(is_neck))
}
