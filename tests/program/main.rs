//! Tests that run the built program as a user does. They share one crate, so they link once.

mod cases;
mod cli;
mod native;
mod client;
mod docs;
mod lsp;
mod prolog;
mod support;
