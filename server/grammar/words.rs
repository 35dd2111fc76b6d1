//! Refuses the tables in which one token of lookahead cannot tell what a word is doing.

use super::productions::Meetings;
use crate::engine::{Operator, Part};

pub fn check(meetings: &Meetings) -> Result<(), String> {
    let operators = meetings.operators;
    let starting = |word: &str, is_open: bool| {
        operators.iter().find(|each| each.left.is_open() == is_open && each.words().next() == Some(word))
    };
    let has_juxtaposition = operators.iter().any(|each| each.parts.is_empty());
    for (at, a) in operators.iter().enumerate() {
        let name = &a.name;
        if !a.shift_rules.is_empty() {
            return Err(format!("`{name}` rests on yacc's default shift, as a dangling `else` does"));
        }
        if a.greedy || !a.narrow_holes.is_empty() {
            return Err(format!("`{name}` has a hole that takes more or less than an expression"));
        }
        let closers = a.parts.windows(2).filter_map(|pair| match pair {
            [Part::Hole, Part::Word(word)] => Some(&**word),
            _ => None,
        });
        let closers = closers.chain(a.repeats.iter().map(|repeat| &*repeat.separator));
        for word in closers.clone() {
            if let Some(b) = starting(word, true) {
                return Err(format!("after an operand, `{word}` may continue `{name}` or start `{}`", b.name));
            }
        }
        let first_after_operand = if a.left.is_open() { a.words().next() } else { None };
        for word in closers.chain(first_after_operand) {
            if has_juxtaposition && let Some(b) = starting(word, false) {
                let other = &b.name;
                return Err(format!("`{word}` may belong to `{name}`, or start `{other}` as a juxtaposed operand"));
            }
        }
        for (other, b) in operators.iter().enumerate().skip(at + 1) {
            if a.left.is_open() != b.left.is_open() || a.parts.first() != b.parts.first() {
                continue;
            }
            // The left operand is finished before the words that tell the two apart are read.
            let agree = !a.left.is_open() || meetings.are_alike(at, other);
            if !agree || !part_ways(a, b, |word| starting(word, false).is_some()) {
                return Err(format!("`{name}` and `{}` start alike, and the next word may not tell which", b.name));
            }
        }
    }
    Ok(())
}

/// Whether, where the two patterns first differ, the next token picks one.
fn part_ways(a: &Operator, b: &Operator, starts_operand: impl Fn(&str) -> bool) -> bool {
    if !a.repeats.is_empty() || !b.repeats.is_empty() {
        return false;
    }
    let shared = a.parts.iter().zip(&b.parts).take_while(|(a, b)| a == b).count();
    let next = |each: &Operator| each.parts.get(shared).cloned().or(each.right.is_open().then_some(Part::Hole));
    match (next(a), next(b)) {
        (Some(Part::Word(_)), Some(Part::Word(_))) => true,
        (Some(Part::Word(word)), Some(Part::Hole)) | (Some(Part::Hole), Some(Part::Word(word))) => {
            !starts_operand(&word)
        }
        _ => false,
    }
}
