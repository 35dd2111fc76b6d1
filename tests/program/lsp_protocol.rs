//! What the Language Server Protocol asks of a server, also towards old editors and those yet to come.

use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::client::{Client, edited, range};
use crate::support::Project;

const MAIN: &str = "main.mixfix";

/// A text whose line 3 is the first of `body`.
fn with_operators(body: &str) -> String {
    format!("infixl 6 _+_\ninfixl 7 _*_\ninfix 4 _==_\n{body}")
}

fn editing(body: &str, capabilities: Value) -> Client {
    let mut client = Client::start_exactly(Project::new(), &["lsp"], json!({ "capabilities": capabilities }));
    client.open(MAIN, &with_operators(body));
    client
}

/// A process that lives until its input closes.
fn stand_in_editor() -> Child {
    Project::new().command(&["lsp"]).current_dir(".").stdin(Stdio::piped()).spawn().unwrap()
}

#[test]
fn unknown_values_in_initialize_are_ignored_and_known_ones_beside_them_count() {
    let capabilities = json!({
        "textDocument": {
            "hover": { "contentFormat": ["asciidoc", "markdown"] },
            "foldingRange": { "foldingRangeKind": { "valueSet": ["region", "proof"] } },
        },
        "workspace": { "workspaceEdit": { "resourceOperations": ["copy"], "failureHandling": "retry" } },
    });
    let initialize = json!({ "capabilities": capabilities, "trace": "compact" });
    let mut client = Client::start_exactly(Project::new(), &["lsp"], initialize);
    client.open(MAIN, &with_operators("a + b * c\n"));
    assert_eq!(client.hover(MAIN, 3, 2)["contents"]["kind"], "markdown");
}

#[test]
fn the_server_ends_with_the_process_that_initialize_names() {
    let mut editor = stand_in_editor();
    let mut client = Client::start_with(&[], json!({ "capabilities": {}, "processId": editor.id() }));
    editor.wait().unwrap();
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn the_server_ends_with_the_process_that_its_flag_names() {
    let mut editor = stand_in_editor();
    let flag = format!("--clientProcessId={}", editor.id());
    let mut client = Client::start_exactly(Project::new(), &["lsp", "--stdio", &flag], json!({ "capabilities": {} }));
    editor.wait().unwrap();
    assert_eq!(client.exit_code(), Some(1));
}

fn first_action(client: &mut Client) -> Value {
    let params = json!({ "range": range((3, 0), (3, 0)), "context": { "diagnostics": [] } });
    client.about(MAIN, "codeAction", params)[0].take()
}

#[test]
fn an_editor_that_takes_only_commands_gets_the_edit_when_it_runs_one() {
    let mut client = editing("(a * b) + c\n", json!({}));
    assert_eq!(client.capabilities["codeActionProvider"], true);
    let command = first_action(&mut client);
    assert_eq!(client.capabilities["executeCommandProvider"]["commands"][0], command["command"]);

    let running = client.ask("workspace/executeCommand", command);
    let asked = client.grant("workspace/applyEdit", json!({ "applied": true }));
    let edits = &asked["edit"]["changes"][client.uri(MAIN)];
    assert_eq!(edited(&with_operators("(a * b) + c\n"), edits), with_operators("a * b + c\n"));
    assert_eq!(client.reply_to(running)["error"], Value::Null);
}

#[test]
fn a_command_for_an_older_text_edits_nothing() {
    const CONTENT_MODIFIED: i32 = -32801;
    let mut client = editing("(a * b) + c\n", json!({}));
    let command = first_action(&mut client);
    client.change(MAIN, 2, range((3, 3), (3, 4)), "==");
    let running = client.ask("workspace/executeCommand", command);
    assert_eq!(client.reply_to(running)["error"]["code"], CONTENT_MODIFIED);
}

#[test]
fn the_kind_operator_is_only_for_an_editor_that_lists_its_kinds() {
    let listing = json!({ "textDocument": {
        "documentSymbol": { "symbolKind": { "valueSet": [25] } },
        "completion": { "completionItemKind": { "valueSet": [24] } },
    } });
    let kinds = |capabilities| {
        let mut client = editing("a \n", capabilities);
        let completions = client.about(MAIN, "completion", json!({ "position": { "line": 3, "character": 2 } }));
        [client.about(MAIN, "documentSymbol", json!({})), completions].map(|list| list[0]["kind"].as_u64().unwrap())
    };
    assert_eq!(kinds(listing), [25, 24]);
    assert!(kinds(json!({})).iter().all(|&kind| kind <= 18));
}

#[test]
fn tags_and_related_places_are_only_for_an_editor_that_takes_them() {
    let mut client = editing("(a * b) + c\na == b == c\n", json!({}));
    let found = client.wait_for(|message| message["params"]["diagnostics"].is_array())["params"].to_string();
    assert!(found.contains("redundant-parens") && found.contains("missing-parens"), "{found}");
    assert!(!found.contains("tags") && !found.contains("relatedInformation"), "{found}");
}

#[test]
fn a_final_line_break_is_added_on_request_and_only_where_we_set_the_layout() {
    let options = json!({ "options": { "tabSize": 2, "insertSpaces": true, "insertFinalNewline": true } });
    let mut client = Client::start(&[]);
    for (name, text, expected) in [
        ("a.mixfix", "infixl 6 _+_\na + b", "infixl 6 _+_\na + b\n"),
        ("b.mixfix", "infixl 6 _+_\r\na + b", "infixl 6 _+_\r\na + b\r\n"),
        ("C.hs", "x = 1 + 2", "x = 1 + 2"),
    ] {
        client.open(name, text);
        assert_eq!(edited(text, &client.about(name, "formatting", options.clone())), expected);
    }
    assert_eq!(client.format("a.mixfix"), json!([]));
}
