//! Tests that need the inside of the program: properties on random input, and fuzzing.

mod descent;
mod engine;
mod example;
mod formatting;
mod fuzz;
mod in_memory;
mod items;
mod layers;
mod queries;
mod random_workspace;
mod refix;
mod schema;
pub mod support;
