//! What loading a file, and all that it loads, does to the operators.

pub mod aliases;
pub mod built_in;
pub mod calls;
pub mod computed_goals;
mod conflicts;
pub mod directives;
pub mod file_steps;
mod goals;
pub mod library;
pub mod loader;
pub mod neighbours;
mod own_code;
pub mod runs;
pub mod settings;
pub mod sieve;
pub mod steps;
pub mod tables;
pub mod terms;
