//! When a comparison of two texts must settle for a rough answer.

use std::time::Instant;

/// Only a host with a clock gives one that can pass.
#[derive(Clone, Copy)]
pub struct Deadline(pub(super) Option<Instant>);

impl Deadline {
    pub const NEVER: Deadline = Deadline(None);

    pub fn at(instant: Instant) -> Deadline {
        Deadline(Some(instant))
    }

    #[expect(clippy::disallowed_methods, reason = "whoever had an instant to give has a clock")]
    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|instant| Instant::now() >= instant)
    }
}
