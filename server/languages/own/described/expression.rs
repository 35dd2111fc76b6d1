//! The regular expressions of a description. None can take more than linear time, or look far ahead.

use regex_automata::meta::{BuildError, Regex};
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input};

use crate::limits;
use crate::text::abbreviate;

pub struct RegularExpression(Regex);

impl RegularExpression {
    /// The error names the text and the cause.
    pub fn new(written: &str, ignores_case: bool) -> Result<RegularExpression, String> {
        let limit = Regex::config().nfa_size_limit(Some(limits::REGULAR_EXPRESSION_BYTES));
        let built = Regex::builder()
            .configure(limit)
            .syntax(syntax::Config::new().case_insensitive(ignores_case))
            .build(written);
        built
            .map(RegularExpression)
            .map_err(|error| format!("`{}` is no regular expression: {}", abbreviate(written, 40), cause_of(&error)))
    }

    /// The end of its match at an offset. An empty match does not count.
    pub fn end_at(&self, text: &str, at: usize) -> Option<usize> {
        self.0.search_half(&input_at(text, at)).map(|end| end.offset()).filter(|&end| end > at)
    }

    /// A text with `$1` in it, filled in from the match at an offset.
    pub fn fill_in(&self, text: &str, at: usize, template: &str) -> String {
        let mut groups = self.0.create_captures();
        self.0.search_captures(&input_at(text, at), &mut groups);
        groups.interpolate_string(text, template)
    }

    pub fn first_group<'t>(&self, text: &'t str) -> Option<&'t str> {
        let mut groups = self.0.create_captures();
        self.0.search_captures(&input_at(text, 0), &mut groups);
        Some(&text[groups.get_group(1)?.range()])
    }
}

fn input_at(text: &str, at: usize) -> Input<'_> {
    Input::new(text).range(at..text.floor_char_boundary(at + limits::DESCRIBED_TOKEN)).anchored(Anchored::Yes)
}

/// The library draws the place over several lines, and gives the cause in the last.
fn cause_of(error: &BuildError) -> String {
    let drawing = error.syntax_error().map_or("it is too large".to_owned(), ToString::to_string);
    drawing.lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned()
}
