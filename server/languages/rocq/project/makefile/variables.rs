//! The variables of a Makefile. Conditions are not evaluated, so a variable has the values of all its branches.

use rustc_hash::{FxHashMap, FxHashSet};

/// A variable that names itself would otherwise be expanded for ever.
const MOST_STEPS: usize = 1_000;

/// No path that long is worth looking for.
const LONGEST_TEXT: usize = 1_000;

#[derive(Clone)]
pub struct Value {
    pub text: String,
    /// Every build has it, whichever way the conditions fall.
    pub is_certain: bool,
}

pub struct Expansion {
    pub values: Vec<Value>,
    /// Otherwise there are more values, which only `make` can work out.
    pub is_whole: bool,
}

struct Assignment<'m> {
    text: &'m str,
    is_conditional: bool,
    /// It is `+=`, and so leaves the earlier values in place.
    appends: bool,
}

pub struct Variables<'m> {
    assignments: FxHashMap<&'m str, Vec<Assignment<'m>>>,
}

impl<'m> Variables<'m> {
    pub fn of(lines: &'m [String]) -> Variables<'m> {
        let mut assignments = FxHashMap::<_, Vec<_>>::default();
        for name in ["CURDIR", "PWD"] {
            assignments.insert(name, vec![Assignment { text: ".", is_conditional: false, appends: false }]);
        }
        let mut open_conditions = 0_usize;
        for line in lines {
            match line.split_whitespace().next() {
                Some("ifeq" | "ifneq" | "ifdef" | "ifndef") => open_conditions += 1,
                Some("endif") => open_conditions = open_conditions.saturating_sub(1),
                _ => {
                    if let Some((name, assignment)) = assignment(line, open_conditions > 0) {
                        assignments.entry(name).or_default().push(assignment);
                    }
                }
            }
        }
        Variables { assignments }
    }

    /// Puts each word of a variable in its place, one at a time. The placeholder of a loop stays as it is.
    pub fn expand(&self, written: &str, placeholder: Option<&str>) -> Expansion {
        let mut expansion = Expansion { values: Vec::new(), is_whole: true };
        let mut pending = vec![Value { text: written.to_owned(), is_certain: true }];
        let mut seen = FxHashSet::default();
        while let Some(value) = pending.pop() {
            if seen.len() + pending.len() > MOST_STEPS || value.text.len() > LONGEST_TEXT {
                expansion.is_whole = false;
                break;
            }
            if !seen.insert(value.text.clone()) {
                continue;
            }
            let Some(reference) = first_reference(&value.text, placeholder) else {
                expansion.values.push(value);
                continue;
            };
            let words = self.words_of(reference);
            expansion.is_whole &= words.is_whole;
            let filled_in = |word: &Value| Value {
                text: value.text.replace(reference, &word.text),
                is_certain: value.is_certain && word.is_certain,
            };
            pending.extend(words.values.iter().rev().map(filled_in));
        }
        expansion
    }

    fn words_of(&self, reference: &str) -> Expansion {
        let name = reference.trim_start_matches(['$', '(', '{']).trim_end_matches([')', '}']);
        let Some(assignments) = self.assignments.get(name) else {
            return Expansion { values: Vec::new(), is_whole: false };
        };
        let is_set_once = assignments.iter().filter(|assignment| !assignment.appends).count() <= 1;
        let mut words = Expansion { values: Vec::new(), is_whole: true };
        for assignment in assignments {
            let is_certain = is_set_once && !assignment.is_conditional;
            if calls_function(assignment.text) {
                words.is_whole = false;
            } else {
                let own = assignment.text.trim().split(' ').map(|word| Value { text: word.to_owned(), is_certain });
                words.values.extend(own);
            }
        }
        words
    }
}

fn assignment(line: &str, is_conditional: bool) -> Option<(&str, Assignment<'_>)> {
    let (target, text) = line.split_once('=')?;
    let mut words = target.trim_end_matches([':', '+', '?']).split_whitespace();
    let name = words.next_back()?;
    if !words.all(|word| matches!(word, "override" | "export")) {
        return None;
    }
    // After `!=` stands a command of the shell.
    let text = if target.ends_with('!') { "$(shell )" } else { text };
    Some((name, Assignment { text, is_conditional, appends: target.ends_with('+') }))
}

/// The first `$(NAME)`, or whatever else starts with `$`.
fn first_reference<'t>(text: &'t str, placeholder: Option<&str>) -> Option<&'t str> {
    let reference_at = |(at, _): (usize, &str)| text[at..].split_inclusive([')', '}']).next();
    text.match_indices('$').filter_map(reference_at).find(|reference| Some(*reference) != placeholder)
}

/// A function has a blank after its name, as in `$(wildcard *.v)`.
fn calls_function(text: &str) -> bool {
    text.split('$').skip(1).any(|rest| rest.split([')', '}']).next().is_some_and(|inside| inside.contains(' ')))
}
