//! Exports a document's operators as a grammar for a parser generator.

mod build;
mod edges;
mod ladder;
mod levels;
mod names;
mod notation;
mod productions;
mod words;

pub use notation::{Form, Notation, grammar};
