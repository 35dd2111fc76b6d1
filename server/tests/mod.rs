//! Tests that need the inside of the program: properties on random input, and fuzzing.

mod engine;
mod formatting;
mod fuzz;
mod random_workspace;
mod refix;
pub mod support;
