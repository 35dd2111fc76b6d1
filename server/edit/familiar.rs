//! Which meetings of two operators readers get right with no pair. The default style, the hints
//! and the hover all ask here, so a save never deletes a pair that a hint then draws again.

use std::sync::Arc;

use crate::engine::Meeting;
use crate::files::{Habit, Settings};
use crate::syntax::Habits;
use crate::workspace::Analysis;

pub struct Familiarity<'a> {
    /// The native language and own ones have no habits, since their purpose is to show every grouping.
    pub habits: Option<&'a dyn Habits>,
    pub settings: Arc<Settings>,
}

impl<'a> Familiarity<'a> {
    pub fn of(analysis: &Analysis<'a>) -> Self {
        Familiarity { habits: analysis.document.language.habits(), settings: analysis.settings() }
    }

    /// The project's settings decide, or else the language's habits. The answer is `None` if neither says.
    pub fn is_familiar(&self, meeting: Meeting) -> Option<bool> {
        match self.habit(meeting) {
            Some(habit) => Some(habit == Habit::Bare),
            None if self.is_kept_between(meeting) => Some(false),
            None => self.habits.map(|habits| habits.is_familiar(meeting)),
        }
    }

    /// Whether the project wants a pair here in every style, added if need be.
    pub fn needs_pair(&self, meeting: Meeting) -> bool {
        self.habit(meeting) == Some(Habit::Always)
    }

    /// Whether `keep-between` holds a pair here in every style.
    pub fn is_kept_between(&self, meeting: Meeting) -> bool {
        meeting.is_declared() && self.settings.keeps_between([&meeting.inner.name, &meeting.outer.name])
    }

    fn habit(&self, meeting: Meeting) -> Option<Habit> {
        self.settings.habit(&meeting.outer.name, &meeting.inner.name)
    }
}
