//! Two versions of a file, and the expressions that group otherwise in the second.

mod overlap;
mod passage;
mod regroups;

pub use overlap::{Match, Overlap, Versions, errors, has_changed};
pub use regroups::{Regrouping, regrouped, regroups};
