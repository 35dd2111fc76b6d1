//! Tests that run the built program as a user does. They share one crate, so they link once.

mod agda;
mod agda_project;
mod cases;
mod cli;
mod client;
mod docs;
mod file_system;
mod files;
mod grammar;
mod haskell;
mod haskell_names;
mod haskell_project;
mod keep_between;
mod lsp;
mod lsp_features;
mod lsp_regrouped;
mod native;
mod operators;
mod own_language;
mod prolog;
mod refix;
mod samples;
mod sml;
mod spacing;
mod support;
mod yacc;
