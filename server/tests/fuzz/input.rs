//! What one round tries, and how to make a failing one small.

use proptest::prelude::*;
use proptest::test_runner::TestError;

use crate::tests::support::seeded_runner;
use crate::text::Span;

#[derive(Clone, Debug)]
pub struct Input {
    pub text: String,
    /// Each edit is made to the result of the one before.
    pub edits: Vec<(Span, String)>,
    /// This seeds the random choices of a check.
    pub choices: u64,
}

impl Input {
    pub fn shrunk(mut self, fails: impl Fn(&Input) -> bool) -> Input {
        while let Some(fewer) = self.with_fewer_edits().into_iter().find(&fails) {
            self = fewer;
        }
        let choices = self.choices;
        match &self.edits[..] {
            [] => {
                let input = |text: &str| Input { text: text.to_owned(), edits: Vec::new(), choices };
                input(&shrunk(self.text, |text| fails(&input(text))))
            }
            [(span, new)] => {
                let input = |[before, old, after, new]: [String; 4]| Input {
                    text: format!("{before}{old}{after}"),
                    edits: vec![(Span::new(before.len(), before.len() + old.len()), new)],
                    choices,
                };
                let text = &self.text;
                let range = span.range();
                let mut parts = [&text[..range.start], &text[span.range()], &text[range.end..], new].map(str::to_owned);
                for index in (0..parts.len()).cycle().take(2 * parts.len()) {
                    parts[index] = shrunk(parts[index].clone(), |part| {
                        let mut parts = parts.clone();
                        parts[index] = part.to_owned();
                        fails(&input(parts))
                    });
                }
                input(parts)
            }
            _ => self,
        }
    }

    /// Two smaller inputs: one without the last edit, and one with the first already made.
    fn with_fewer_edits(&self) -> Vec<Input> {
        let [(span, new), _, ..] = &self.edits[..] else { return Vec::new() };
        let mut shorter = self.clone();
        let mut later = self.clone();
        shorter.edits.pop();
        later.edits.remove(0);
        later.text.replace_range(span.range(), new);
        vec![shorter, later]
    }
}

/// A short text that still fails: first without some lines, and then without some characters.
fn shrunk(text: String, fails: impl Fn(&str) -> bool) -> String {
    let fewer_lines = fewest(&text.split_inclusive('\n').collect::<Vec<_>>(), &fails);
    fewest(&fewer_lines.split_inclusive(|_| true).collect::<Vec<_>>(), &fails)
}

fn fewest(parts: &[&str], fails: &impl Fn(&str) -> bool) -> String {
    let text = |kept: Vec<bool>| parts.iter().zip(kept).filter(|(_, kept)| *kept).map(|(part, _)| *part).collect();
    let all_parts = vec![proptest::bool::weighted(1.0); parts.len()].prop_map(text);
    let passes = |text: String| if fails(&text) { Err(TestCaseError::fail("")) } else { Ok(()) };
    match seeded_runner(1).run(&all_parts, passes) {
        Err(TestError::Fail(_, smallest)) => smallest,
        _ => parts.concat(),
    }
}

#[test]
fn a_failing_text_is_cut_down() {
    assert_eq!(shrunk("one\ntwo (x)\nthree\n".to_owned(), |text| text.contains('(') && text.contains('h')), "(h");
}
