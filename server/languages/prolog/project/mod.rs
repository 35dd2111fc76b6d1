//! What loading a file, and all that it loads, does to the operators.

mod aliases;
pub mod built_in;
pub mod computed_goals;
mod conflicts;
pub mod directives;
pub mod library;
pub mod loader;
pub mod neighbours;
pub mod routines;
pub mod runs;
pub mod settings;
pub mod steps;
pub mod tables;
pub mod terms;
