//! The language server: a thin front over `features` and `Workspace`.
//!
//! One thread takes the messages in order and makes every change. A request takes a `Snapshot`
//! there and is answered from a worker, so slow work in one document holds up no other. Only a
//! hover on a short item is answered on the spot.

mod actions;
mod backend;
mod capabilities;
mod commands;
mod completion;
mod configuration;
mod diagnostics;
mod documents;
mod editing_requests;
mod editor;
mod editor_process;
mod editor_settings;
mod folders;
mod formatting;
mod guard;
mod hints;
mod hover;
mod keeping;
mod locations;
mod log;
mod markdown;
mod navigation;
mod outbox;
mod patterns;
mod positions;
mod preferences;
mod progress;
mod questions;
mod refresh;
mod regrouped;
mod repair;
mod reported;
mod settings_files;
mod snapshot;
mod state;
mod status;
mod symbols;
mod sync;
mod tokens;
mod tolerance;
mod transport;
mod tree;
mod workers;

use std::io;
use std::process::ExitCode;

use tower_lsp::{LspService, Server};

use self::backend::Backend;

/// Requests wait in the workers' queue, which knows what is urgent. Past this many, no further message is read.
const REQUESTS_IN_FLIGHT: usize = 10_000;

/// Serves one editor on stdio, until it says `exit`, closes the input or dies. The thread must have a deep stack.
pub fn serve(editor_process: Option<u32>) -> ExitCode {
    match run(editor_process) {
        Ok(code) => code,
        Err(cause) => {
            eprintln!("error: the language server stopped: {cause}");
            ExitCode::from(2)
        }
    }
}

fn run(editor_process: Option<u32>) -> io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let (input, exit_code) = transport::read_stdin(runtime.handle().clone())?;
    runtime.block_on(async {
        editor_process::watch(editor_process);
        let builder = LspService::build(Backend::new)
            .custom_method(status::METHOD, Backend::status)
            .custom_method(tree::METHOD, Backend::tree)
            .custom_method(hints::REVEAL, Backend::reveal)
            .custom_method(questions::OPERANDS, Backend::operands)
            .custom_method(questions::EXPLAIN, Backend::explain)
            .custom_method(questions::EXPORT, Backend::export)
            .custom_method(questions::OPERATORS, Backend::operators)
            .custom_method(questions::FIXITY, Backend::fixity)
            .custom_method(sync::UNREADABLE_CHANGE, Backend::unreadable_change);
        #[cfg(debug_assertions)]
        let builder = builder.custom_method("mixfix/panic", Backend::panic);
        let (service, socket) = builder.finish();
        let server = Server::new(input, transport::Stdout, socket).concurrency_level(REQUESTS_IN_FLIGHT);
        server.serve(guard::Guard(service)).await;
    });
    // Nobody waits for work that is still under way.
    runtime.shutdown_background();
    Ok(exit_code.try_recv().unwrap_or(ExitCode::FAILURE))
}
