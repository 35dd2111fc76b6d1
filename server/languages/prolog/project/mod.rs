//! What loading a file, and all that it loads, does to the operators.

pub mod directives;
pub mod library;
pub mod loader;
pub mod neighbours;
pub mod routines;
pub mod steps;
pub mod tables;
pub mod terms;
