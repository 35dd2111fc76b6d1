//! Chooses among the readings of a run in a place that allows only some of them.
//!
//! With a constructor `join` and another `_join_`, the expression `t join u` is ambiguous. The
//! pattern is not, since a variable takes no arguments there.

use super::Walker;
use super::operators::Meaning;
use super::patterns::Place;
use crate::doubt::{Doubt, Known};
use crate::engine::{Atom, Mark, NodeId, Operator, Token};
use crate::text::Span;

/// The most combinations of parts that are tried for the tokens of one run.
const TRIALS: usize = 1024;

#[derive(Clone, Copy)]
enum TokenPart<'a> {
    Operand,
    FirstWord(&'a Operator),
    LaterWord,
}

/// A token that can play several parts.
struct Fork<'a> {
    token: usize,
    parts: Vec<TokenPart<'a>>,
}

struct AllowedReading {
    trial: usize,
    /// Whether it has the module or the defined function outermost.
    is_headed: bool,
    nodes: Vec<(Span, Option<*const Operator>)>,
}

impl<'a> Walker<'_, 'a> {
    /// Groups again a run that was built since `mark`, with a fault. The fault stays unless exactly one reading is allowed.
    ///
    /// `meanings` are those of the last tokens. A token before them is a module, or a pattern lambda.
    pub fn choose_reading(
        &mut self,
        mark: Mark,
        tokens: &[Token<'a>],
        meanings: &[Option<&Meaning>],
        place: Place,
    ) -> Known<Option<NodeId>> {
        let skipped = tokens.len() - meanings.len();
        let fork = |(index, meaning): (usize, &Option<&Meaning>)| {
            let meaning = meaning.as_ref()?;
            let token = skipped + index;
            let mut parts: Vec<_> =
                tokens[token].starts.iter().map(|&operator| TokenPart::FirstWord(operator)).collect();
            if meaning.is_atom {
                parts.push(TokenPart::Operand);
            }
            if meaning.is_later_word {
                parts.push(TokenPart::LaterWord);
            }
            if parts.len() > 1 { Some(Fork { token, parts }) } else { None }
        };
        let forks: Vec<_> = meanings.iter().enumerate().filter_map(fork).collect();
        if forks.is_empty() {
            return Ok(None);
        }
        let trials =
            forks.iter().try_fold(1, |count, fork| Some(count * fork.parts.len()).filter(|&all| all <= TRIALS));
        let trials = trials.ok_or(Doubt::not_understood("a pattern in which so many words have two meanings"))?;

        let mut readings: Vec<AllowedReading> = Vec::new();
        for trial in 0..trials {
            self.tree.rewind(mark);
            let faults = self.tree.faults.len();
            let root = self.group_in_trial(tokens, &forks, trial);
            let head = self.applied(root);
            let is_headed = match skipped {
                0 => self.may_head_clause(head, place),
                _ => self.tree.span(head) == tokens[0].span,
            };
            let is_allowed = (is_headed || skipped == 0) && !(place.is_pattern() && self.applies_variable(mark, place));
            if self.tree.faults.len() == faults && is_allowed {
                let node = |id| (self.tree.span(id), self.tree.operator(id).map(std::ptr::from_ref));
                let mut nodes: Vec<_> = self.tree.built_since(mark).map(node).collect();
                nodes.sort();
                if readings.iter().all(|known| known.nodes != nodes) {
                    readings.push(AllowedReading { trial, is_headed, nodes });
                }
            }
        }
        if readings.iter().any(|reading| reading.is_headed) {
            readings.retain(|reading| reading.is_headed);
        }
        self.tree.rewind(mark);
        Ok(Some(match &readings[..] {
            [only] => self.group_in_trial(tokens, &forks, only.trial),
            _ => self.group_tokens(tokens),
        }))
    }

    /// The digits of `trial` say which part each fork plays.
    fn group_in_trial(&mut self, tokens: &[Token<'a>], forks: &[Fork<'a>], mut trial: usize) -> NodeId {
        let mut tokens = tokens.to_vec();
        for Fork { token, parts } in forks {
            let span = tokens[*token].span;
            tokens[*token] = match parts[trial % parts.len()] {
                TokenPart::Operand => Token { atom: Atom::Node(self.tree.leaf(span)), ..Token::leaf(span) },
                TokenPart::FirstWord(operator) => Token::word(span, [operator]),
                TokenPart::LaterWord => Token::word(span, []),
            };
            trial /= parts.len();
        }
        self.group_tokens(&tokens)
    }
}
