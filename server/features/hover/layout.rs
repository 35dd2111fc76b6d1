//! The parts of a hover, and the room that an editor has for them.

use crate::describe::{Phrase, WrittenOut};
use crate::text::Span;

/// What VS Code shows of a hover without scrolling.
const ROWS: usize = 13;
pub const COLUMNS: usize = 90;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// The application or declaration under the cursor.
    pub span: Span,
    /// The code with its parentheses written out. There is none if it is not known how it groups.
    pub answer: Option<WrittenOut>,
    pub reason: Vec<Phrase>,
    /// What may follow the reason, best first: trees, samples, or code that has no known tree.
    pub drawings: Vec<String>,
}

impl Hover {
    /// Each function marks up one part: the answer, each phrase of the reason, and the drawing.
    pub fn marked_up(
        &self,
        answer: impl Fn(&WrittenOut) -> String,
        phrase: impl Fn(&Phrase) -> String,
        drawing: impl Fn(&str) -> String,
    ) -> String {
        let reason = self.reason.iter().map(phrase).collect();
        let parts = [self.answer.as_ref().map(answer), Some(reason), self.drawings.first().map(|best| drawing(best))];
        parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
    }

    pub fn plain_text(&self) -> String {
        self.marked_up(|answer| answer.text.clone(), |phrase| phrase.text().to_owned(), str::to_owned)
    }

    /// Drops the drawings that an editor has no room for.
    pub fn fitted(mut self) -> Hover {
        let candidates = std::mem::take(&mut self.drawings);
        self.with_first_that_fits(candidates)
    }

    /// The candidates after that one are never drawn.
    pub fn with_first_that_fits(mut self, candidates: impl IntoIterator<Item = String>) -> Hover {
        // An empty line stands between the reason and the drawing.
        let room = ROWS.saturating_sub(rows_of(&self.plain_text()) + 1);
        self.drawings.extend(candidates.into_iter().find(|drawing| rows_of(drawing) <= room));
        self
    }
}

fn rows_of(text: &str) -> usize {
    text.lines().map(|line| line.chars().count().div_ceil(COLUMNS).max(1)).sum()
}
