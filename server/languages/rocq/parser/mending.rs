//! Tells a sentence that is wrong from one that is not understood. It is wrong only if it reads
//! to its end once a pair or an operand is supposed.

use super::Parser;
use super::grammar::SENTENCE;
use crate::codes::Code;
use crate::engine::descent::{Class, Lexeme, Stuck};
use crate::engine::{Fault, Kind, Tree};
use crate::languages::rocq::names::words::pairs_opened_by;
use crate::languages::rocq::operators::{LOOSEST, TERM};
use crate::text::Span;

const MOST_FAULTS: usize = 4;

/// Whether it could be mended. If so, the tree is that of the mended sentence, with the faults.
pub fn mend<'a>(
    parser: Parser<'_, 'a>,
    tree: &mut Tree<'a>,
    tokens: &[Lexeme],
    start: usize,
    mut stuck: Stuck,
) -> bool {
    let mut tokens = tokens.to_vec();
    let mut faults = Vec::new();
    let mark = tree.mark();
    while faults.len() < MOST_FAULTS {
        let candidates = [
            with_pair(parser, tree, &tokens, stuck.at),
            with_operand(&tokens, stuck.at),
            with_partner(&tokens, stuck.at),
        ];
        let mut further = None;
        for (mended, fault) in candidates.into_iter().flatten() {
            match parser.read(tree, &mended, start, SENTENCE, 0) {
                Ok(Some(read)) if read.end == mended.len() && lacks_only_operands(tree) => {
                    parser.accept(tree, &read);
                    tree.faults = faults.into_iter().chain([fault]).collect();
                    return true;
                }
                Err(next) => {
                    let got_further = mended.len() - next.at < tokens.len() - stuck.at;
                    // In `((a + b.` one `)` is supposed, and the parser is stuck at the dot again, for the other.
                    let awaits_more_at_the_dot =
                        fault.code == Code::Syntax && next.at + 1 == mended.len() && mended[stuck.at].text == ")";
                    if further.is_none() && (got_further || awaits_more_at_the_dot) {
                        further = Some((mended, fault, next));
                    }
                }
                _ => tree.rewind(mark),
            }
        }
        let Some((mended, fault, next)) = further else { break };
        tokens = mended;
        stuck = next;
        faults.push(fault);
    }
    false
}

/// `Definition x := .` is for the compiler to report.
fn lacks_only_operands(tree: &Tree) -> bool {
    let is_operand =
        |id| tree.holder(id).and_then(|holder| tree.operator(holder)).is_some_and(|outer| outer.is_declared());
    tree.bottom_up().filter(|&id| matches!(tree.kind(id), Kind::Missing)).all(is_operand)
}

type Mended<'t, 'a> = Option<(Vec<Lexeme<'t>>, Fault<'a>)>;

fn supposed(text: &str, offset: u32) -> Lexeme<'_> {
    Lexeme { text, span: Span::empty_at(offset), class: Class::Keyword }
}

/// `k fun x => x`: an argument gets no second try.
fn with_pair<'t, 'a>(parser: Parser<'_, 'a>, tree: &mut Tree<'a>, tokens: &[Lexeme<'t>], at: usize) -> Mended<'t, 'a> {
    let first = *tokens.get(at).filter(|first| first.class == Class::Keyword)?;
    let mark = tree.mark();
    let fits_bare = !matches!(parser.read(tree, tokens, at, TERM, 9), Ok(None));
    tree.rewind(mark);
    let end = parser.read(tree, tokens, at, TERM, LOOSEST).ok()??.end;
    tree.rewind(mark);
    let span = first.span.to(tokens[end - 1].span);
    let mended =
        [&tokens[..at], &[supposed("(", span.start)], &tokens[at..end], &[supposed(")", span.end)], &tokens[end..]]
            .concat();
    let message = format!("a term that starts with `{}` needs parentheses here", first.text);
    (!fits_bare).then(|| (mended, Fault::missing_pair(span, Some(first.span), message)))
}

fn with_operand<'t, 'a>(tokens: &[Lexeme<'t>], at: usize) -> Mended<'t, 'a> {
    tokens.get(at).filter(|next| matches!(next.text, "." | ")"))?;
    let last = tokens[..at].last()?;
    let mended = [&tokens[..at], &[supposed("_", last.span.end)], &tokens[at..]].concat();
    Some((mended, Fault::new(Code::Syntax, last.span, format!("an operand is missing after `{}`", last.text))))
}

/// A `(` that is open at the end of the sentence, or a `)` that closes nothing.
fn with_partner<'t, 'a>(tokens: &[Lexeme<'t>], at: usize) -> Mended<'t, 'a> {
    let mut open = Vec::new();
    for token in tokens.get(..at)? {
        match pairs_opened_by(token) {
            1.. => open.push(token),
            0 => {}
            _ => drop(open.pop()),
        }
    }
    let (mended, lone) = match (tokens.get(at)?.text, open.last()) {
        (".", Some(&opening)) => {
            ([&tokens[..at], &[supposed(")", tokens[at - 1].span.end)], &tokens[at..]].concat(), opening)
        }
        (")", None) => ([&tokens[..at], &tokens[at + 1..]].concat(), &tokens[at]),
        _ => return None,
    };
    Some((mended, Fault::new(Code::Syntax, lone.span, format!("this `{}` has no partner", lone.text))))
}
