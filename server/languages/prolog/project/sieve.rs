//! Picks out, by their tokens, the few clauses that may declare or load something.
//!
//! Parsing all the others only to find nothing would take as long again as checking them.

use smallvec::{SmallVec, smallvec};

use super::aliases;
use super::goals::{GOALS, HOOKS, READER_SETTINGS, goal_arguments};
use crate::languages::prolog::clause::Clause;
use crate::languages::prolog::lexer::TokenKind;
use crate::text::Span;

/// Passes every clause from which a step would be taken, or that may define an alias.
pub fn may_declare(clause: &Clause) -> bool {
    if clause.is_directive() {
        return true;
    }
    let mut has_list = false;
    for (index, &(kind, span)) in clause.tokens().iter().enumerate() {
        let name = match kind {
            TokenKind::Name => &clause.text[span],
            TokenKind::QuotedName => clause.text[span].trim_matches('\''),
            _ => {
                has_list |= kind == TokenKind::Open(b'[');
                continue;
            }
        };
        if is_telling(name) && clause.tokens().get(index + 1).is_some_and(|&(next, _)| may_follow_goal(next)) {
            return true;
        }
    }
    has_list && may_list_files(clause)
}

#[inline]
fn is_telling(name: &str) -> bool {
    /// One bit for each length that such a name has. Most names fail this test, which is quicker.
    const LENGTHS: u64 = lengths(&GOALS) | lengths(&HOOKS) | lengths(&READER_SETTINGS) | lengths(&[aliases::PREDICATE]);
    let has_such_length = name.len() < 64 && LENGTHS & (1 << name.len()) != 0;
    has_such_length
        && (GOALS.contains(&name)
            || HOOKS.contains(&name)
            || READER_SETTINGS.contains(&name)
            || name == aliases::PREDICATE)
}

const fn lengths(names: &[&str]) -> u64 {
    match names.split_first() {
        Some((first, rest)) => 1 << first.len() | lengths(rest),
        None => 0,
    }
}

/// A goal's name has arguments, or is an argument.
fn may_follow_goal(next: TokenKind) -> bool {
    matches!(next, TokenKind::Open(b'(') | TokenKind::Comma | TokenKind::Bar | TokenKind::Close(b')' | b']'))
}

/// Tells `p :- q, [file].` from `p :- q([file]).` and `p --> [word].`, without grouping anything.
fn may_list_files(clause: &Clause) -> bool {
    let text = clause.text;
    // For the clause and each open bracket, this says whether goals stand in it.
    let mut holds_goals: SmallVec<[bool; 16]> = smallvec![false];
    let mut is_grammar_rule = false;
    let mut previous = (TokenKind::EndOfText, Span::default());
    for &(kind, span) in clause.tokens() {
        match kind {
            TokenKind::Open(bracket) => {
                let is_among_goals = holds_goals.last() == Some(&true);
                let follows_name = previous.0 == TokenKind::Name;
                let follows_data_name = || follows_name && goal_arguments(&text[previous.1]).is_empty();
                // `X = [a]` is data.
                if bracket == b'['
                    && is_among_goals
                    && !follows_data_name()
                    && starts_like_file(&text[span.end as usize..])
                {
                    return true;
                }
                holds_goals.push(match bracket {
                    b'(' => is_among_goals && !(previous.1.end == span.start && follows_data_name()),
                    b'{' => is_grammar_rule,
                    _ => false,
                });
            }
            TokenKind::Close(_) => _ = holds_goals.pop(),
            TokenKind::Name => match (&text.as_bytes()[span.range()], holds_goals.last_mut()) {
                (b":-" | b"=>", Some(innermost)) => *innermost = true,
                (b"-->", _) => is_grammar_rule = true,
                _ => {}
            },
            _ => {}
        }
        previous = (kind, span);
    }
    false
}

fn starts_like_file(text: &str) -> bool {
    text.trim_start().starts_with(|c: char| c.is_alphabetic() || "_'\"%/(".contains(c))
}

#[cfg(test)]
mod tests {
    use super::super::directives::StepReader;
    use super::super::goals::names_a_goal;
    use super::*;
    use crate::languages::prolog::Prolog;
    use crate::syntax::{State, split};
    use crate::text::Source;

    #[test]
    fn no_clause_of_the_cases_is_passed_over_that_has_a_step() {
        let mut passed_over = 0;
        for line in include_str!("../../../../tests/cases/prolog.jsonl").lines() {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            for (name, text) in case["files"].as_object().unwrap() {
                let source = Source::new(name, text.as_str().unwrap());
                for item in split(&Prolog, &source, State::default()) {
                    let is_in_table = !item.text.contains(['-', '>']) && !names_a_goal(item.text);
                    if is_in_table || !may_declare(&Clause::of(item)) {
                        assert!(StepReader::steps_alone(item).is_empty(), "{}", item.text);
                        passed_over += 1;
                    }
                }
            }
        }
        assert!(passed_over > 100);
    }
}
