//! An editor's side of the protocol, over the real stdio of `mixfix lsp`.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::support::Project;

/// Only there to turn a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub project: Project,
    /// The server's, from its answer to `initialize`.
    pub capabilities: Value,
    server: Child,
    incoming: Receiver<Value>,
    /// Messages that have arrived and that nobody has asked for yet.
    unread: Vec<Value>,
    last_id: u64,
}

impl Client {
    /// An editor with only the capabilities that all have today, in a project of `(name, text)` files.
    pub fn start(files: &[(&str, &str)]) -> Client {
        Client::start_with(files, json!({ "capabilities": {} }))
    }

    pub fn start_with(files: &[(&str, &str)], initialize: Value) -> Client {
        Client::start_in(Project::with(files), initialize)
    }

    pub fn start_in(project: Project, mut initialize: Value) -> Client {
        let of_documents = &mut initialize["capabilities"]["textDocument"];
        of_documents["codeAction"]["codeActionLiteralSupport"] = json!({ "codeActionKind": { "valueSet": [] } });
        of_documents["publishDiagnostics"]["relatedInformation"] = true.into();
        of_documents["publishDiagnostics"]["versionSupport"] = true.into();
        of_documents["publishDiagnostics"]["tagSupport"] = json!({ "valueSet": [1] });
        Client::start_exactly(project, &["lsp"], initialize)
    }

    /// Adds no capability. The root is the project's, unless `initialize` names one.
    pub fn start_exactly(project: Project, arguments: &[&str], mut initialize: Value) -> Client {
        let mut server = project.command(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = mpsc::channel();
        thread::spawn(move || std::iter::from_fn(|| read_message(&mut output)).try_for_each(|each| sender.send(each)));
        let mut client =
            Client { project, capabilities: Value::Null, server, incoming, unread: Vec::new(), last_id: 0 };
        if initialize["rootUri"].is_null() {
            initialize["rootUri"] = client.uri("").into();
        }
        client.capabilities = client.request("initialize", initialize)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    /// The URI of a file in the project. A name with a scheme is one already.
    pub fn uri(&self, name: &str) -> String {
        let in_project = || Url::from_file_path(self.project.root().canonicalize().unwrap().join(name)).unwrap();
        if name.contains(':') { name.to_owned() } else { in_project().into() }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: impl AsRef<[u8]>) {
        let body = body.as_ref();
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// Sends a request and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params }).to_string());
        self.last_id
    }

    #[track_caller]
    pub fn reply_to(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let reply = self.reply_to(id);
        reply.get("result").unwrap_or_else(|| panic!("{reply}")).clone()
    }

    /// Takes the first message that passes the test.
    #[track_caller]
    pub fn wait_for(&mut self, test: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&test) {
                return self.unread.remove(index);
            }
            match self.incoming.recv_timeout(PATIENCE) {
                Ok(message) => self.unread.push(message),
                Err(error) => panic!("{error}, with these unread: {:#?}", self.unread),
            }
        }
    }

    pub fn unread(&self) -> &[Value] {
        &self.unread
    }

    /// Opens a document at version 1.
    pub fn open_as(&mut self, name: &str, language: &str, text: &str) {
        let item = json!({ "uri": self.uri(name), "languageId": language, "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.open_as(name, "plaintext", text);
    }

    /// A null range replaces the whole text.
    pub fn change(&mut self, name: &str, version: i32, range: Value, text: &str) {
        let document = json!({ "uri": self.uri(name), "version": version });
        let changes = json!([{ "range": range, "text": text }]);
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// A `textDocument/` request.
    #[track_caller]
    pub fn about(&mut self, name: &str, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(name) });
        self.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    pub fn hover(&mut self, name: &str, line: u32, character: u32) -> Value {
        self.about(name, "hover", json!({ "position": { "line": line, "character": character } }))
    }

    #[track_caller]
    pub fn hover_text(&mut self, name: &str, line: u32, character: u32) -> String {
        self.hover(name, line, character)["contents"]["value"].as_str().expect("a hover").to_owned()
    }

    #[track_caller]
    pub fn format(&mut self, name: &str) -> Value {
        self.about(name, "formatting", json!({ "options": { "tabSize": 2, "insertSpaces": true } }))
    }

    /// Waits until a document's diagnostics have these codes. Earlier ones are passed over.
    #[track_caller]
    pub fn diagnostics(&mut self, name: &str, codes: &[&str]) -> Value {
        let uri = self.uri(name);
        loop {
            let is_about_it = |message: &Value| message["params"]["uri"] == uri;
            let params = self.wait_for(is_about_it)["params"].take();
            if params["diagnostics"].as_array().unwrap().iter().map(|each| &each["code"]).eq(codes) {
                return params;
            }
        }
    }

    /// The next message for the user.
    #[track_caller]
    pub fn shown(&mut self) -> String {
        let message = self.wait_for(|message| message["method"] == "window/showMessage");
        message["params"]["message"].as_str().unwrap().to_owned()
    }

    /// Grants the server's next request of this method, and returns its parameters.
    #[track_caller]
    pub fn grant(&mut self, method: &str, result: Value) -> Value {
        let mut request = self.wait_for(|message| message["method"] == method);
        self.send(json!({ "jsonrpc": "2.0", "id": request["id"], "result": result }).to_string());
        request["params"].take()
    }

    /// Gives the section `mixfix` of the editor's settings anew.
    pub fn configure(&mut self, section: Value) {
        self.notify("workspace/didChangeConfiguration", json!({ "settings": { "mixfix": section } }));
    }

    pub fn close_input(&mut self) {
        self.server.stdin = None;
    }

    /// Waits for the server to end by itself.
    pub fn exit_code(&mut self) -> Option<i32> {
        loop {
            match self.incoming.recv_timeout(PATIENCE) {
                Ok(message) => self.unread.push(message),
                Err(RecvTimeoutError::Disconnected) => return self.server.wait().unwrap().code(),
                Err(RecvTimeoutError::Timeout) => panic!("the server is still running"),
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.server.kill().ok();
        self.server.wait().ok();
    }
}

fn read_message(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&count| count > 0)?;
    }
    let mut body = vec![0; header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

/// From one `(line, column)` to another.
pub fn range(start: (u32, u32), end: (u32, u32)) -> Value {
    json!({ "start": { "line": start.0, "character": start.1 }, "end": { "line": end.0, "character": end.1 } })
}

/// The text after edits that are in order and count UTF-16 units.
pub fn edited(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.flat_map(str::encode_utf16).count() + position["character"].as_u64().unwrap() as usize
    };
    let mut units: Vec<_> = text.encode_utf16().collect();
    for edit in edits.as_array().expect("a list of edits").iter().rev() {
        let replaced = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(replaced, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}
