//! Exports a document's operators as a grammar for a parser generator.

mod build;
mod edges;
mod levels;
mod notation;
mod productions;
mod words;

pub use notation::{Notation, grammar};
