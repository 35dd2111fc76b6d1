//! The command line.

mod check;
mod completions;
mod describe;
mod explain;
mod fmt;
mod grammar;
mod help;
mod init;
mod inputs;
mod jobs;
mod left_alone;
mod manual;
mod moved_lines;
mod operators;
mod printable;
mod refix;
mod regroups;
mod report;
mod rewriting;
mod unknowns;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};

use crate::files::Watching;
use crate::limits;
use crate::machine::{self, FolderLock, threads};
use crate::workspace::Workspace;

/// Shows how user-defined operators group, finds missing parentheses and removes spare ones.
///
/// It reads Agda, Haskell, Lean, Prolog, Standard ML, Rocq, yacc and its own .mixfix files, and follows their imports with no
/// compiler. Other languages need only a description, and some come with it. Where a fixity is unknown, it says so and changes nothing.
#[derive(Parser)]
#[command(name = "mixfix", version, max_term_width = 100, after_long_help = help::PROGRAM)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve an editor on standard input and output
    #[command(after_long_help = help::LSP)]
    Lsp {
        /// Accepted for editors that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// End when this process, the editor's, has ended
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process_id: Option<u32>,
    },
    /// Show how expressions group, and why
    #[command(after_long_help = help::EXPLAIN)]
    Explain(explain::Arguments),
    /// Report missing parentheses and illegal declarations
    #[command(after_long_help = help::CHECK)]
    Check(check::Arguments),
    /// Remove the parentheses that are not needed, in place
    ///
    /// The style `idiomatic` keeps the spare pairs that the language's users write on purpose, `minimal` keeps
    /// none, and `explicit` adds pairs to show how operators group.
    ///
    /// The path `-` is standard input.
    #[command(after_help = "The path `-` formats standard input. See `--help` for the styles.", after_long_help = help::FMT)]
    Fmt(fmt::Arguments),
    /// Learn how the project in this folder writes parentheses, and add that to its mixfix.toml
    #[command(after_long_help = help::INIT)]
    Init(init::Arguments),
    /// Print the description of a language that comes with mixfix, to copy and change
    #[command(after_long_help = help::DESCRIBE)]
    Describe(describe::Arguments),
    /// Write the operators as an unambiguous grammar, with no precedence declarations
    #[command(after_long_help = help::GRAMMAR)]
    Grammar(grammar::Arguments),
    /// List the operators in scope, or show how two of them group
    #[command(after_long_help = help::OPERATORS)]
    Operators(operators::Arguments),
    /// Change an operator's fixity, and keep the tree of every expression that uses it
    #[command(after_long_help = help::REFIX)]
    Refix(refix::Arguments),
    /// Report expressions whose text is the same as at a git revision, but whose tree is not
    #[command(after_long_help = help::REGROUPS)]
    Regroups(regroups::Arguments),
    /// Print a script that completes commands and flags in a shell
    #[command(after_long_help = help::COMPLETIONS)]
    Completions(completions::Arguments),
    /// Print the manual page, for `man`
    #[command(after_long_help = help::MANUAL)]
    Manual,
}

/// The exit code. The worst of a run's outcomes is the run's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    #[default]
    Clean = 0,
    Found = 1,
    Failed = 2,
}

/// Why a job could not be done, naming the file.
type Failure = String;

pub fn run() -> ExitCode {
    let command = Arguments::try_parse().unwrap_or_else(|error| mistyped_flag(&error).unwrap_or(error).exit()).command;
    // The signal for passing `ulimit -f` would end the run. Once it is caught, only that write fails.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default()).ok();
    let job = move || {
        let done = match command {
            Command::Lsp { client_process_id, .. } => return crate::lsp::serve(client_process_id),
            Command::Explain(arguments) => explain::run(&arguments),
            Command::Check(arguments) => check::run(&arguments),
            Command::Fmt(arguments) => fmt::run(&arguments),
            Command::Init(arguments) => init::run(&arguments),
            Command::Describe(arguments) => describe::run(&arguments),
            Command::Grammar(arguments) => grammar::run(&arguments),
            Command::Operators(arguments) => operators::run(&arguments),
            Command::Refix(arguments) => refix::run(&arguments),
            Command::Regroups(arguments) => regroups::run(&arguments),
            Command::Completions(arguments) => completions::run(&arguments),
            Command::Manual => manual::run(),
        };
        ExitCode::from(done.unwrap_or_else(|failure| complain(&failure)) as u8)
    };
    match threads::builder().spawn(job) {
        Ok(worker) => worker.join().unwrap_or(ExitCode::from(Outcome::Failed as u8)),
        Err(error) => {
            let stack = limits::STACK_BYTES >> 20;
            let failure =
                format!("cannot start a thread with a stack of {stack} MiB: {error}; is `ulimit -v` too low?");
            ExitCode::from(complain(&failure) as u8)
        }
    }
}

/// For a command that writes no source file.
fn reading_workspace() -> Workspace {
    Workspace::new(machine::host(), Watching::Nothing)
}

/// Waits for any other run that is rewriting files in or around these folders.
fn lock_folders(folders: &[PathBuf]) -> Result<FolderLock, Failure> {
    let tell = |folder: &Path| remark(&format!("note: waiting for another run of mixfix in {}", folder.display()));
    FolderLock::around(folders, tell)
}

/// An operator may start with a hyphen, so in `refix FILE --dif +` it is the `+` that seems one too many.
fn mistyped_flag(error: &clap::Error) -> Option<clap::Error> {
    let strict = |refix: clap::Command| refix.mut_arg("operator", |operator| operator.allow_hyphen_values(false));
    let other = Arguments::command().mut_subcommand("refix", strict).try_get_matches().err()?;
    let blamed = other.get(ContextKind::InvalidArg)?.to_string();
    let is_flag = blamed.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic));
    (error.kind() == ErrorKind::UnknownArgument && is_flag).then_some(other)
}

fn complain(failure: &str) -> Outcome {
    remark(&format!("error: {failure}"));
    Outcome::Failed
}

/// A line on standard error. If that is closed there is no one left to tell.
fn remark(line: &str) {
    writeln!(io::stderr(), "{}", printable::printable_line(line)).ok();
}

/// Writes to standard output. A reader that has gone, like `head`, is no failure.
fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(bytes.as_ref()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot write the output: {error}")),
        _ => Ok(()),
    }
}
