//! A language server and command line that shows how user-defined operators group.
//!
//! The supported interface is the `mixfix` program; docs/contributing/architecture.md maps the inside.

// The web page uses only a part of what the other fronts do.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

mod codes;
mod compare;
mod describe;
mod doubt;
mod edit;
mod engine;
mod features;
mod files;
mod grammar;
mod host;
mod languages;
mod limits;
mod syntax;
mod tables;
mod text;
#[cfg(target_family = "wasm")]
mod web;
mod workspace;

// Only these may touch the machine. clippy.toml lists what that means.
#[cfg(not(target_family = "wasm"))]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
mod cli;
#[cfg(not(target_family = "wasm"))]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
mod lsp;
#[cfg(not(target_family = "wasm"))]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
mod machine;
#[cfg(test)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
mod tests;

/// Runs the `mixfix` command line on the arguments of this process.
#[cfg(not(target_family = "wasm"))]
pub fn run() -> std::process::ExitCode {
    cli::run()
}
