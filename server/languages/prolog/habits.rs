//! Where writers of this language put parentheses, and where they leave them out.

use crate::engine::{Meeting, Role};
use crate::languages::Habits;

pub struct Written;

impl Habits for Written {
    fn is_familiar(&self, meeting: Meeting) -> bool {
        meeting.is_chain() || meeting.outer.role != Role::Declared
    }

    fn is_separator(&self, word: &str) -> bool {
        matches!(word, ":-" | "-->" | "->" | "=>" | "=")
    }
}
