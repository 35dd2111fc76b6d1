//! What the language server offers beyond hovers and formatting, over real stdio.

use serde_json::{Value, json};

use crate::client::{Client, edited, range};

const OPS: (&str, &str) = ("ops.mixfix", "infixl 6 _+_ _-_\ninfixl 7 _*_\ninfix 4 _==_\nprefix 1 if_then_else_\n");
const MAIN: &str = "main.mixfix";

/// A text whose line 1 is the first of `body`.
fn importing(body: &str) -> String {
    format!("import \"ops.mixfix\"\n{body}\n")
}

fn editing(body: &str) -> Client {
    editing_with(body, json!({}))
}

fn editing_with(body: &str, capabilities: Value) -> Client {
    let mut client = Client::start_with(&[OPS], json!({ "capabilities": capabilities }));
    client.open(MAIN, &importing(body));
    client
}

/// The parameters of a request about a place in `MAIN`.
fn at(client: &Client, line: u32, character: u32) -> Value {
    let position = json!({ "line": line, "character": character });
    json!({ "textDocument": { "uri": client.uri(MAIN) }, "position": position })
}

#[track_caller]
fn ask_at(client: &mut Client, method: &str, line: u32, character: u32) -> Value {
    client.about(MAIN, method, at(client, line, character))
}

/// One field of each in a list, named by a JSON pointer.
#[track_caller]
fn each(list: &Value, pointer: &str) -> Vec<Value> {
    list.as_array().expect("a list").iter().map(|item| item.pointer(pointer).cloned().unwrap_or_default()).collect()
}

fn hints(client: &mut Client) -> Value {
    client.about(MAIN, "inlayHint", json!({ "range": range((0, 0), (99, 0)) }))
}

/// `body` as the editor shows it, with its hints.
fn drawn(client: &mut Client, body: &str) -> String {
    let insertion = |hint: &Value| json!({ "range": { "start": hint["position"], "end": hint["position"] }, "newText": hint["label"] });
    let insertions = hints(client).as_array().unwrap().iter().map(insertion).collect();
    edited(&importing(body), &insertions).lines().nth(1).unwrap().to_owned()
}

fn actions(client: &mut Client, column: u32, only: Value) -> Value {
    let context = json!({ "diagnostics": [], "only": only });
    client.about(MAIN, "codeAction", json!({ "range": range((1, column), (1, column)), "context": context }))
}

fn uses_of_plus(client: &Client, with_declaration: bool) -> Value {
    let mut params = at(client, 1, 2);
    params["context"] = json!({ "includeDeclaration": with_declaration });
    params
}

#[test]
fn hints_draw_a_pair_and_can_write_it() {
    let body = "𝑥 + b * c + d";
    let mut client = editing(body);
    assert_eq!(drawn(&mut client, body), "𝑥 + └b * c┘ + d");
    for edits in each(&hints(&mut client), "/textEdits") {
        assert_eq!(edited(&importing(body), &edits), importing("𝑥 + (b * c) + d"));
    }
    let in_part = client.about(MAIN, "inlayHint", json!({ "range": range((1, 0), (1, 7)) }));
    assert_eq!(each(&in_part, "/label"), ["└"]);
}

#[test]
fn the_editors_hint_setting_is_live_and_overrides_the_file() {
    let body = "a + b * c + d";
    let initialize = json!({ "capabilities": { "workspace": { "inlayHint": { "refreshSupport": true } } } });
    let mut client = Client::start_with(&[OPS, ("mixfix.toml", "hints = \"none\"\n")], initialize);
    client.open(MAIN, &importing(body));
    assert_eq!(drawn(&mut client, body), body);
    client.configure(json!({ "inlayHints": "all" }));
    client.grant("workspace/inlayHint/refresh", Value::Null);
    assert_eq!(drawn(&mut client, body), "└a + └b * c┘┘ + d");
    client.configure(json!({ "inlayHints": true }));
    assert!(client.shown().contains("`mixfix.inlayHints` must be"));
    assert_eq!(drawn(&mut client, body), body);
}

#[test]
fn a_selection_grows_along_the_tree() {
    let positions = json!([{ "line": 1, "character": 4 }, { "line": 99, "character": 0 }]);
    let found = editing("a + b * c - d").about(MAIN, "selectionRange", json!({ "positions": positions }));
    let chain = std::iter::successors(found.get(0), |step| step.get("parent"));
    let ranges: Vec<_> = chain.map(|step| step["range"].clone()).collect();
    assert_eq!(ranges[..4], [(4, 5), (4, 9), (0, 9), (0, 13)].map(|(start, end)| range((1, start), (1, end))));
    assert_eq!(found.as_array().unwrap().len(), 2);
}

#[test]
fn a_selection_in_a_deep_tree_still_reaches_the_whole() {
    let body = format!("a{}", " + b".repeat(500));
    let found = editing(&body).about(MAIN, "selectionRange", json!({ "positions": [{ "line": 1, "character": 0 }] }));
    let outermost = std::iter::successors(found.get(0), |step| step.get("parent")).last().unwrap();
    assert_eq!(outermost["range"], range((1, 0), (1, 2001)));
}

#[test]
fn an_operator_leads_to_its_declaration_and_its_other_words() {
    let mut client = editing("if a then b * c else d");
    for method in ["definition", "declaration"] {
        let place = ask_at(&mut client, method, 1, 12);
        assert_eq!([&place["uri"], &place["range"]["start"]["line"]], [&json!(client.uri(OPS.0)), &json!(1)]);
    }
    let words = each(&ask_at(&mut client, "documentHighlight", 1, 6), "/range");
    assert_eq!(words, [(0, 2), (5, 9), (16, 20)].map(|(start, end)| range((1, start), (1, end))));
}

#[test]
fn uses_are_found_in_every_folder_that_is_open_now() {
    let user = "import \"../ops.mixfix\"\nx + y\n";
    let marked = format!("\u{feff}{user}");
    let mut client =
        Client::start(&[OPS, ("a/x.mixfix", user), ("b/y.mixfix", &marked), ("a/z.mixfix", "infixl 1 _+_\nx + y\n")]);
    client.open(MAIN, &importing("a + b"));
    for (added, removed, names) in
        [("a", "", &["a/x.mixfix", MAIN][..]), ("b", "none", &["a/x.mixfix", "b/y.mixfix", MAIN])]
    {
        let folders = |name| json!([{ "uri": client.uri(name), "name": name }]);
        let event = json!({ "added": folders(added), "removed": folders(removed) });
        client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
        let found = client.about(MAIN, "references", uses_of_plus(&client, false));
        assert_eq!(each(&found, "/uri"), names.iter().map(|name| client.uri(name)).collect::<Vec<_>>());
        assert_eq!(each(&found, "/range"), vec![range((1, 2), (1, 3)); names.len()]);
    }
    let found = client.about(MAIN, "references", uses_of_plus(&client, true));
    assert!(each(&found, "/uri").contains(&client.uri(OPS.0).into()), "{found}");
}

#[test]
fn a_search_shows_progress_and_can_be_cancelled() {
    let mut client = editing("a + b");
    let mut params = uses_of_plus(&client, false);
    params["workDoneToken"] = "short".into();
    client.about(MAIN, "references", params.clone());
    for kind in ["begin", "end"] {
        client.wait_for(|message| message["params"]["token"] == "short" && message["params"]["value"]["kind"] == kind);
    }

    let text = importing(&"a + b * c\n".repeat(2000));
    (0..300).for_each(|number| client.project.write(&format!("{number}.mixfix"), &text));
    params["workDoneToken"] = "long".into();
    let id = client.ask("textDocument/references", params);
    client.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.reply_to(id)["error"]["code"], -32800);
    client.wait_for(|message| message["params"]["token"] == "long" && message["params"]["value"]["kind"] == "end");
    assert!(
        client
            .unread()
            .iter()
            .all(|message| message["params"]["token"] != "long" || message["params"]["value"]["percentage"] != 100)
    );
    assert!(client.hover_text(MAIN, 1, 2).starts_with("a + b"));
}

#[test]
fn actions_write_pairs_out_and_remove_one_or_all() {
    let body = "(a) + (b * c) - d * e";
    let mut client = editing(body);
    let mut results = |column, only| {
        let mut edits = each(&actions(&mut client, column, only), "/edit/changes");
        edits.retain(|changes| !changes.is_null());
        Vec::from_iter(edits.iter().map(|changes| edited(&importing(body), &changes[client.uri(MAIN)])))
    };
    assert_eq!(results(9, json!(["quickfix"])), [importing("(a) + b * c - d * e")]);
    assert_eq!(results(14, json!(["refactor"]))[0], importing("((a) + (b * c)) - (d * e)"));
    for kind in ["source", "source.fixAll", "source.fixAll.mixfix", "source.removeParentheses.mixfix"] {
        assert_eq!(results(20, json!([kind])), [importing("a + b * c - d * e")]);
    }
    assert!(results(9, json!(["source.fix", "source.fixAll.other"])).is_empty());
    assert!(each(&actions(&mut client, 9, Value::Null), "/kind").contains(&json!("source.fixAll.mixfix")));
}

#[test]
fn nothing_is_removed_on_save_under_broken_settings() {
    let mut client = Client::start(&[OPS, ("mixfix.toml", "stile = \"explicit\"\n")]);
    client.open(MAIN, &importing("a + (b * c)"));
    assert_eq!(actions(&mut client, 0, json!(["source.fixAll"])), json!([]));
}

#[test]
fn tokens_are_relative_and_named_by_the_legend() {
    let mut client = editing("𝑥 + 12");
    let data: Vec<usize> =
        serde_json::from_value(client.about(MAIN, "semanticTokens/full", json!({}))["data"].take()).unwrap();
    let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let tokens: Vec<_> =
        data.chunks(5).map(|token| (token[0], token[1], token[2], legend[token[3]].as_str().unwrap())).collect();
    assert_eq!(
        tokens,
        [(0, 0, 6, "keyword"), (0, 7, 12, "string"), (1, 0, 2, "variable"), (0, 3, 1, "operator"), (0, 2, 2, "number")]
    );
}

#[test]
fn symbols_come_in_the_form_that_the_editor_takes() {
    let nested = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    for (capabilities, line) in [(json!({}), "/location/range/start/line"), (nested, "/selectionRange/start/line")] {
        let symbols = editing_with("infixr 8 _^_", capabilities).about(MAIN, "documentSymbol", json!({}));
        assert_eq!([each(&symbols, "/name"), each(&symbols, line)], [[json!("_^_")], [json!(1)]]);
    }
}

#[test]
fn an_operator_completes_as_a_snippet_or_as_its_words() {
    let snippets = json!({ "textDocument": { "completion": { "completionItem": { "snippetSupport": true } } } });
    for (capabilities, text) in [(snippets, "if $1 then $2 else $3"), (json!({}), "if then else")] {
        let items = ask_at(&mut editing_with("a + i", capabilities), "completion", 1, 5);
        let item = items.as_array().unwrap().iter().find(|item| item["label"] == "if_then_else_").unwrap();
        assert_eq!(item["textEdit"], json!({ "range": range((1, 4), (1, 5)), "newText": text }));
    }
}

#[test]
fn a_host_language_keeps_its_own_tokens_symbols_and_completions() {
    let mut client = Client::start(&[]);
    client.open("a.pl", ":- op(700, xfx, ===).\np(X) :- X is 1 + 2 * 3.\n");
    assert_ne!(client.hover("a.pl", 1, 15), Value::Null);
    for method in ["semanticTokens/full", "documentSymbol", "completion"] {
        assert_eq!(client.about("a.pl", method, at(&client, 1, 15)), Value::Null, "{method}");
    }
}

#[test]
fn the_tree_carries_the_users_code_as_plain_text() {
    let mut client = editing("a + \"```<b>\" * c");
    let tree = client.request("mixfix/tree", at(&client, 1, 13));
    assert_eq!(tree["expression"], "a + (\"```<b>\" * c)");
    assert!(tree["explanation"].as_str().unwrap().contains("infixl 7"), "{tree}");
    let nodes = tree["nodes"].as_array().unwrap();
    let leaf = nodes.iter().find(|node| node["label"] == "\"```<b>\"").unwrap();
    assert_eq!([&leaf["range"], &leaf["isOperator"]], [&range((1, 4), (1, 12)), &json!(false)]);
    let parent = &nodes[leaf["parent"].as_u64().unwrap() as usize];
    assert_eq!([&parent["label"], &parent["isFocus"]], [&json!("_*_"), &json!(true)]);
    assert_eq!(nodes[0].get("parent"), Some(&Value::Null));
    assert_eq!(client.request("mixfix/tree", at(&client, 99, 0)), Value::Null);
}

#[test]
fn an_editor_that_pulls_is_told_when_to_and_gets_no_pushes() {
    let yes = json!({ "refreshSupport": true });
    let workspace = json!({ "diagnostics": yes, "inlayHint": yes, "semanticTokens": yes });
    let mut client = editing_with("a + b + c", json!({ "textDocument": { "diagnostic": {} }, "workspace": workspace }));
    assert_eq!(client.capabilities["diagnosticProvider"]["interFileDependencies"], true);
    assert_eq!(client.about(MAIN, "diagnostic", json!({})), json!({ "kind": "full", "items": [] }));
    client.project.write(OPS.0, "infix 6 _+_\n");
    for what in ["diagnostic", "inlayHint", "semanticTokens"] {
        client.grant(&format!("workspace/{what}/refresh"), Value::Null);
    }
    assert_eq!(each(&client.about(MAIN, "diagnostic", json!({}))["items"], "/code"), ["missing-parens"]);
    client.close(MAIN);
    assert_eq!(client.about(MAIN, "diagnostic", json!({}))["items"], json!([]));
    assert!(client.unread().iter().all(|message| message["method"] != "textDocument/publishDiagnostics"));
}

#[test]
fn an_editor_that_cannot_be_told_to_pull_gets_pushes() {
    let mut client = editing_with("a == b == c", json!({ "textDocument": { "diagnostic": {} } }));
    assert_eq!(client.capabilities["diagnosticProvider"], Value::Null);
    client.diagnostics(MAIN, &["missing-parens"]);
}

#[test]
fn an_editor_that_can_watch_files_is_asked_to() {
    let mut client =
        editing_with("a", json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } }));
    let params = client.grant("client/registerCapability", Value::Null);
    let patterns = each(&params["registrations"][0]["registerOptions"]["watchers"], "/globPattern");
    assert!(
        ["**/*.mixfix", "**/*.agda", "**/mixfix.toml"].iter().all(|one| patterns.contains(&json!(one))),
        "{params}"
    );
}

#[test]
fn every_request_outlives_a_position_past_the_end_and_an_unopened_document() {
    let mut client = editing("a + b * c");
    let mut params = at(&client, u32::MAX, u32::MAX);
    params["positions"] = json!([params["position"]]);
    params["range"] = range((u32::MAX, u32::MAX), (70, 0));
    params["context"] = json!({ "diagnostics": [], "includeDeclaration": true, "triggerKind": 1 });
    for method in
        ["inlayHint", "selectionRange", "definition", "documentHighlight", "references", "codeAction", "completion"]
    {
        client.about(MAIN, method, params.clone());
        assert_eq!(client.about("never.mixfix", method, params.clone()), Value::Null, "{method}");
    }
}

#[cfg(debug_assertions)]
#[test]
fn a_panic_in_one_handler_leaves_the_process_answering() {
    let mut client = editing("a + b");
    let id = client.ask("mixfix/panic", json!({ "uri": client.uri(MAIN) }));
    assert_eq!(client.reply_to(id)["error"]["code"], -32603);
    client.change(MAIN, 2, Value::Null, &importing("a == b == c"));
    client.diagnostics(MAIN, &["missing-parens"]);
    assert_eq!(ask_at(&mut client, "definition", 1, 2)["uri"], client.uri(OPS.0));
}

#[test]
fn the_word_that_a_begun_operator_waits_for_comes_first() {
    let items = ask_at(&mut editing("if a == b th"), "completion", 1, 12);
    assert_eq!(items[0]["textEdit"], json!({ "range": range((1, 10), (1, 12)), "newText": "then" }));
    let items = ask_at(&mut editing("a == b th"), "completion", 1, 9);
    assert!(!each(&items, "/label").contains(&json!("then")));
}
