//! A language server and command line that shows how user-defined operators group.
//!
//! The supported interface is the `mixfix` program; docs/contributing/architecture.md maps the inside.

mod cli;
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
mod lsp;
mod machine;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod workspace;

/// Runs the `mixfix` command line on the arguments of this process.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
