//! Stdio. tower-lsp quits at the first message that it cannot read and goes on reading after
//! `exit`, so it is given only sound messages, and its input ends with `exit`.

use std::io::{self, BufRead, Read, Write};
use std::pin::Pin;
use std::process::ExitCode;
use std::sync::mpsc;
use std::task::{Context, Poll};
use std::thread;

use serde::Deserialize;
use serde_json::{Value, json};
use tokio::io::{AsyncWrite, AsyncWriteExt, DuplexStream};
use tokio::runtime::Handle;
use tower_lsp::jsonrpc::{Request, Response};
use tower_lsp::lsp_types::DidChangeTextDocumentParams;

use super::guard::{NOT_A_MESSAGE, NOT_JSON};
use super::repair::repaired;
use super::sync::UNREADABLE_CHANGE;
use super::tolerance::make_readable;

/// The messages of stdin, and the exit code, which is sent before they end.
pub fn read_stdin(runtime: Handle) -> io::Result<(DuplexStream, mpsc::Receiver<ExitCode>)> {
    // Unbounded, so that an editor that writes without reading cannot block both sides.
    let (input, mut pipe) = tokio::io::duplex(usize::MAX);
    let (sender, exit_code) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut stdin = io::stdin().lock();
        let mut code = ExitCode::FAILURE;
        while let Some(body) = read_frame(&mut stdin) {
            let mut message = sound_message(&body);
            if message["method"] == "shutdown" {
                // Some clients send `null` or `{}`, which tower-lsp refuses.
                message.as_object_mut().and_then(|fields| fields.remove("params"));
                code = ExitCode::SUCCESS;
            }
            if message["method"] == "initialize"
                && let Some(params) = message.get_mut("params")
            {
                make_readable(params);
            }
            if message["method"] == "textDocument/didChange" {
                rename_if_unreadable(&mut message);
            }
            let body = message.to_string();
            let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
            if runtime.block_on(pipe.write_all(frame.as_bytes())).is_err() || message["method"] == "exit" {
                break;
            }
        }
        sender.send(code).ok();
        drop(pipe);
    })?;
    Ok((input, exit_code))
}

/// tower-lsp would drop such a change in silence, and later edits would be made for the old text.
fn rename_if_unreadable(change: &mut Value) {
    if DidChangeTextDocumentParams::deserialize(&change["params"]).is_err() {
        let document = json!({ "uri": change["params"]["textDocument"]["uri"] });
        *change = json!({ "jsonrpc": "2.0", "method": UNREADABLE_CHANGE, "params": document });
    }
}

/// The next body, which is empty if its header gives no length. `None` at the end of the input.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = 0;
    let mut has_header = false;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
        // Anywhere in the line: the rest of a body that was longer than announced may come first.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().unwrap_or(0);
        }
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
    Some(body)
}

/// The message in a body, or else a notification that makes the guard report the fault.
fn sound_message(body: &[u8]) -> Value {
    let fault = match serde_json::from_slice::<Value>(body).or_else(|_| serde_json::from_str(&repaired(body))) {
        Ok(value)
            if value.is_object() && (Request::deserialize(&value).is_ok() || Response::deserialize(&value).is_ok()) =>
        {
            return value;
        }
        Ok(_) => NOT_A_MESSAGE,
        Err(_) => NOT_JSON,
    };
    json!({ "jsonrpc": "2.0", "method": fault })
}

/// Writes at once, where tokio's stdout would take two trips to another thread for each message.
///
/// Errors are dropped, since tower-lsp panics on them. An editor that is gone closes the input too.
pub struct Stdout;

impl AsyncWrite for Stdout {
    fn poll_write(self: Pin<&mut Self>, _: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        io::stdout().write_all(bytes).ok();
        Poll::Ready(Ok(bytes.len()))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        io::stdout().flush().ok();
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.poll_flush(context)
    }
}
