//! The language server, as an editor meets it.

use serde_json::{Value, json};

use crate::client::{Client, edited, range};

const OPS: (&str, &str) = ("ops.mixfix", "infixl 6 _+_ _-_\ninfixl 7 _*_\ninfix 4 _==_\n");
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

fn markdown() -> Value {
    json!({ "textDocument": { "hover": { "contentFormat": ["markdown", "plaintext"] } } })
}

fn utf8() -> Value {
    json!({ "general": { "positionEncodings": ["utf-8", "utf-16"] } })
}

/// The first line of a plain hover in `MAIN`.
#[track_caller]
fn grouping(client: &mut Client, line: u32, column: u32) -> String {
    client.hover_text(MAIN, line, column).lines().next().unwrap().to_owned()
}

#[test]
fn a_plain_hover_shows_the_tree_and_the_declaration() {
    let hover = editing("a + b * c - d").hover(MAIN, 1, 6);
    let text = hover["contents"]["value"].as_str().unwrap();
    assert_eq!(hover["contents"]["kind"], "plaintext");
    assert_eq!(hover["range"], range((1, 4), (1, 9)));
    assert!(text.starts_with("(a + (b * c)) - d\n\n_*_ (infixl 7, ops.mixfix:2) binds tighter"), "{text}");
    assert!(text.contains("\n\n_-_\n├─ _+_\n"), "{text}");
}

#[test]
fn a_markdown_hover_links_to_the_declaration() {
    let mut client = editing_with("a + b * c", markdown());
    let text = client.hover_text(MAIN, 1, 6);
    assert!(text.starts_with("```text\na + (b * c)\n"), "{text}");
    assert!(text.contains(&format!("`_*_` (infixl 7, [ops.mixfix:2]({}#L2))", client.uri(OPS.0))), "{text}");
}

#[test]
fn backticks_fences_and_angle_brackets_stay_text() {
    let mut client = Client::start_with(&[("[x](_y_).mixfix", OPS.1)], json!({ "capabilities": markdown() }));
    client.open(MAIN, "import \"[x](_y_).mixfix\"\na + \"````<b>\" * c\n");
    let text = client.hover_text(MAIN, 1, 14);
    let (drawing, paragraph) = text.split_once("\n`````\n\n").expect(&text);
    assert!(drawing.starts_with("`````text\na + (\"````<b>\" * c)"), "{text}");
    assert!(paragraph.contains("so `````\"````<b>\" * c````` groups"), "{text}");
    assert!(paragraph.contains(r"[\[x\](\_y\_).mixfix:2](") && paragraph.contains("%28_y_%29.mixfix#L2)"), "{text}");
}

#[test]
fn columns_count_the_agreed_units() {
    for (capabilities, name, width) in [(json!({}), "utf-16", 2), (utf8(), "utf-8", 4)] {
        let mut client = editing_with("𝑥 + b * c", capabilities);
        assert_eq!(client.capabilities["positionEncoding"], name);
        client.change(MAIN, 2, range((1, width + 3), (1, width + 4)), "𝑦");
        assert_eq!(grouping(&mut client, 1, width + 1), "𝑥 + (𝑦 * c)");
        assert_eq!(client.hover(MAIN, 1, width + 1)["range"], range((1, 0), (1, 2 * width + 7)));
    }
}

#[test]
fn only_lf_crlf_and_cr_break_lines() {
    let mut client = editing("-- \u{c}\u{b}\u{85}\u{2028}\r\na + b\rc * d");
    assert_eq!(grouping(&mut client, 2, 2), "a + b");
    assert_eq!(grouping(&mut client, 3, 2), "c * d");
}

#[test]
fn a_change_may_replace_the_whole_text() {
    let mut client = editing("a + b");
    client.change(MAIN, 2, Value::Null, "infixr 6 _+_\na + b + c\n");
    assert_eq!(grouping(&mut client, 1, 2), "a + (b + c)");
}

#[test]
fn five_thousand_edits_in_one_burst_leave_the_right_text() {
    let mut client = editing("");
    let mut expected = String::new();
    for line in 1..=2500 {
        client.change(MAIN, 2 * line as i32, range((line, 0), (line, 0)), &format!("(x{line}) + \n"));
        client.change(MAIN, 2 * line as i32 + 1, range((line, 99), (line, 99)), "y");
        expected += &format!("x{line} + y\n");
    }
    assert_eq!(grouping(&mut client, 2500, 8), "x2500 + y");
    let typed = importing(&expected.replace('x', "(x").replace(" +", ") +"));
    assert_eq!(edited(&typed, &client.format(MAIN)).trim_end(), importing(&expected).trim_end());
    assert_eq!(client.diagnostics(MAIN, &["redundant-parens"; 5000])["version"], 5001);
}

#[test]
fn diagnostics_carry_the_version_and_go_when_mended_or_closed() {
    let mut client = editing("a == b == c");
    assert_eq!(client.diagnostics(MAIN, &["missing-parens"])["version"], 1);
    client.change(MAIN, 7, range((1, 2), (1, 4)), "+");
    assert_eq!(client.diagnostics(MAIN, &[])["version"], 7);
    client.change(MAIN, 8, range((1, 2), (1, 3)), "==");
    assert_eq!(client.diagnostics(MAIN, &["missing-parens"])["diagnostics"][0]["severity"], 1);
    client.close(MAIN);
    client.diagnostics(MAIN, &[]);
    assert_eq!(client.hover(MAIN, 1, 2), Value::Null);
}

#[test]
fn an_error_points_at_the_declaration_of_each_operator() {
    let mut client = Client::start(&[OPS]);
    client.open(MAIN, &importing("infixr 6 _^_\na + b ^ c"));
    let published = client.diagnostics(MAIN, &["missing-parens"]);
    let related = published["diagnostics"][0]["relatedInformation"].as_array().unwrap();
    let places: Vec<_> = related
        .iter()
        .map(|each| json!([each["location"]["uri"], each["location"]["range"]["start"]["line"]]))
        .collect();
    assert_eq!(places, [json!([client.uri(OPS.0), 0]), json!([client.uri(MAIN), 1])]);
    assert_eq!(related[1]["message"], "`_^_` is infixr 6 (main.mixfix:2)");
}

#[test]
fn only_the_parentheses_of_a_spare_pair_are_faded() {
    let mut client = editing("a + (b * c)");
    let published = client.diagnostics(MAIN, &["redundant-parens"; 2]);
    for (hint, at) in published["diagnostics"].as_array().unwrap().iter().zip([4, 10]) {
        let expected = [&json!(4), &json!([1]), &range((1, at), (1, at + 1))];
        assert_eq!([&hint["severity"], &hint["tags"], &hint["range"]], expected);
    }
    for at in [4, 7, 10] {
        let request =
            json!({ "range": range((1, at), (1, at)), "context": { "diagnostics": [], "only": ["quickfix"] } });
        let actions = client.about(MAIN, "codeAction", request);
        assert_eq!(actions[0]["title"], "Remove these parentheses");
        assert_eq!(actions[0]["diagnostics"], published["diagnostics"]);
    }
}

#[test]
fn each_reading_has_a_quick_fix() {
    let (body, here) = ("a == b == c", range((1, 7), (1, 7)));
    let mut client = editing(body);
    let actions = client.about(MAIN, "codeAction", json!({ "range": here, "context": { "diagnostics": [] } }));
    let fixed = |action: &Value| edited(&importing(body), &action["edit"]["changes"][client.uri(MAIN)]);
    let mut results: Vec<_> = actions.as_array().unwrap().iter().map(fixed).collect();
    results.sort();
    assert_eq!(results, [importing("(a == b) == c"), importing("a == (b == c)")]);

    let on_save = json!({ "range": here, "context": { "diagnostics": [], "only": ["source.organizeImports"] } });
    assert_eq!(client.about(MAIN, "codeAction", on_save), json!([]));

    let mut client = editing_with(body, json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } }));
    let actions = client.about(MAIN, "codeAction", json!({ "range": here, "context": { "diagnostics": [] } }));
    assert_eq!(actions[0]["edit"]["documentChanges"][0]["textDocument"]["version"], 1);
}

#[test]
fn formatting_makes_small_edits_to_a_document_or_a_range() {
    let body = "𝑥 + (b * c)\nd + (e * f)";
    let mut client = editing(body);
    let edits = client.format(MAIN);
    assert_eq!(edited(&importing(body), &edits), importing("𝑥 + b * c\nd + e * f"));
    assert_eq!(edits[0], json!({ "range": range((1, 5), (1, 6)), "newText": "" }));
    let params = json!({ "range": range((2, 0), (3, 0)), "options": { "tabSize": 2, "insertSpaces": true } });
    let edits = client.about(MAIN, "rangeFormatting", params);
    assert_eq!(edited(&importing(body), &edits), importing("𝑥 + (b * c)\nd + e * f"));
}

#[test]
fn an_unsaved_fixity_reaches_an_open_importer_until_it_is_discarded() {
    let mut client = editing("a + b + c");
    client.open(OPS.0, OPS.1);
    client.diagnostics(MAIN, &[]);
    client.change(OPS.0, 2, range((0, 5), (0, 6)), "");
    assert_eq!(client.diagnostics(MAIN, &["missing-parens"])["version"], 1);
    client.change(OPS.0, 3, range((0, 5), (0, 5)), "r");
    assert_eq!(grouping(&mut client, 1, 2), "a + (b + c)");
    client.close(OPS.0);
    assert_eq!(grouping(&mut client, 1, 2), "(a + b) + c");
}

#[test]
fn a_change_on_disk_is_seen_with_or_without_word_from_the_editor() {
    let mut client = editing("a + b + c");
    client.diagnostics(MAIN, &[]);
    client.project.write(OPS.0, "infix 6 _+_\n");
    client.diagnostics(MAIN, &["missing-parens"]);
    client.project.write(OPS.0, "infixr 6 _+_\n");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(grouping(&mut client, 1, 2), "a + (b + c)");
    client.project.write(OPS.0, OPS.1);
    client.notify("textDocument/didSave", json!({ "textDocument": { "uri": client.uri(OPS.0) } }));
    assert_eq!(grouping(&mut client, 1, 2), "(a + b) + c");
}

#[test]
fn broken_settings_are_shown_once_and_stop_formatting() {
    let mut client = Client::start(&[OPS, ("mixfix.toml", "stile = \"explicit\"\n")]);
    for name in [MAIN, "other.mixfix"] {
        client.open(name, &importing("(a) + b"));
        client.diagnostics(name, &[]);
        assert_eq!(client.format(name), Value::Null);
    }
    assert!(client.shown().contains("mixfix.toml:1:1: unknown key `stile`"));
    client.project.write("mixfix.toml", "");
    client.diagnostics(MAIN, &["redundant-parens"; 2]);
    assert_ne!(client.format(MAIN), Value::Null);
    assert!(client.unread().iter().all(|message| message["method"] != "window/showMessage"));
}

#[test]
fn the_editors_style_overrides_the_file_unless_it_is_null() {
    let initialize = json!({ "capabilities": {}, "initializationOptions": { "style": "minimal" } });
    let mut client = Client::start_with(&[OPS, ("mixfix.toml", "style = \"explicit\"\n")], initialize);
    let text = importing("a + (b * c) - d");
    client.open(MAIN, &text);
    assert_eq!(edited(&text, &client.format(MAIN)), importing("a + b * c - d"));
    client.notify("workspace/didChangeConfiguration", json!({ "settings": { "mixfix": { "style": null } } }));
    assert_eq!(edited(&text, &client.format(MAIN)), importing("(a + (b * c)) - d"));
    client.notify("workspace/didChangeConfiguration", json!({ "settings": { "mixfix": { "style": "tidy" } } }));
    assert!(client.shown().contains("`mixfix.style` must be"));
}

#[test]
fn settings_are_pulled_from_an_editor_that_offers_them() {
    let mut client = editing_with("a + (b * c)", json!({ "workspace": { "configuration": true } }));
    client.diagnostics(MAIN, &["redundant-parens"; 2]);
    for (style, codes) in [(json!("explicit"), &[][..]), (Value::Null, &["redundant-parens"; 2])] {
        let request = client.wait_for(|message| message["method"] == "workspace/configuration");
        assert_eq!(request["params"]["items"][0]["section"], "mixfix");
        client.send(json!({ "jsonrpc": "2.0", "id": request["id"], "result": [{ "style": style }] }).to_string());
        client.diagnostics(MAIN, codes);
        client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    }
}

#[test]
fn documents_that_are_no_files_go_by_their_language_id() {
    let mut client = editing("a + b + c");
    client.open_as("untitled:Untitled-1", "mixfix", &importing("a + b * c"));
    assert!(client.hover_text("untitled:Untitled-1", 1, 2).starts_with("a + (b * c)"));
    client.open_as("untitled:Untitled-2", "prolog", "p(X) :- X is 1 + 2 * 3.\n");
    assert!(client.hover_text("untitled:Untitled-2", 0, 15).contains("1 + (2 * 3)"));
    // An old revision must not stand in for the file.
    client.open_as(&client.uri(OPS.0).replace("file://", "git:"), "mixfix", "infixr 6 _+_\n");
    assert_eq!(grouping(&mut client, 1, 2), "(a + b) + c");
}

#[test]
fn a_uri_is_matched_by_its_path_and_answered_as_it_was_spelled() {
    let mut client = Client::start(&[OPS]);
    let lower_case = client.uri("é t.mixfix").replace("%C3%A9", "%c3%a9");
    client.open(&lower_case, &importing("a == b == c"));
    client.diagnostics(&lower_case, &["missing-parens"]);
    assert_ne!(client.hover("é t.mixfix", 1, 2), Value::Null);
}

#[test]
fn perl_gets_no_answers_even_when_typed_into_a_prolog_file() {
    let perl = "#!/usr/bin/perl\nuse strict;\nmy $x = (1) + 2 * 3;\n";
    let mut client = Client::start(&[]);
    client.open("opened.pl", perl);
    assert_eq!([client.hover("opened.pl", 2, 12), client.format("opened.pl")], [Value::Null, Value::Null]);
    client.open("typed.pl", "");
    client.change("typed.pl", 2, range((0, 0), (0, 0)), perl);
    assert_eq!(client.format("typed.pl"), Value::Null);
    let published = client.wait_for(|message| message["params"]["version"] == 2);
    assert_eq!(published["params"]["diagnostics"], json!([]));
}

#[test]
fn a_document_past_the_size_limit_is_refused_with_a_message() {
    let mut client = editing("a + b");
    client.open("huge.mixfix", &" ".repeat((64 << 20) + 1));
    assert!(client.shown().contains("larger than the limit of 64 MiB"));
    assert_eq!(client.format("huge.mixfix"), Value::Null);
    assert_eq!(grouping(&mut client, 1, 2), "a + b");
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_goes_on() {
    let mut client = editing("a + b");
    for (body, code) in [("{ oops", -32700), ("", -32700), ("[\"2.0\"]", -32600), ("{\"id\": 1}", -32600)] {
        client.send(body);
        assert_eq!(client.wait_for(|message| message["error"].is_object())["error"]["code"], code, "{body}");
    }
    client.write(b"Content-Length: many\r\n\r\n{}");
    assert_eq!(client.wait_for(|message| message["error"].is_object())["error"]["code"], -32700);
    let id = client.ask("textDocument/hover", json!({ "position": "here" }));
    assert_eq!(client.reply_to(id)["error"]["code"], -32602);
    assert_eq!(grouping(&mut client, 1, 2), "a + b");
}

#[test]
fn an_edit_with_a_stray_byte_or_a_lone_surrogate_is_kept() {
    let cases: [(Value, &[u8], u32); 4] =
        [(json!({}), b"\xe9", 1), (utf8(), b"\xe9", 1), (json!({}), br"\ud83d", 1), (utf8(), br"\ud83d", 3)];
    for (capabilities, stray, width) in cases {
        let mut client = editing_with("a + b", capabilities);
        let changes = json!([{ "range": range((1, 4), (1, 4)), "text": "\"<stray>\" * " }]);
        let params = json!({ "textDocument": { "uri": client.uri(MAIN), "version": 2 }, "contentChanges": changes });
        let body = json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params }).to_string();
        let (before, after) = body.split_once("<stray>").unwrap();
        client.send([before.as_bytes(), stray, after.as_bytes()].concat());
        assert_eq!(client.hover(MAIN, 1, 7 + width)["range"], range((1, 4), (1, 10 + width)));
    }
}

#[test]
fn a_position_past_the_end_is_clamped() {
    let mut client = editing("a + b");
    assert_eq!(client.hover(MAIN, u32::MAX, u32::MAX), Value::Null);
    client.change(MAIN, 2, range((1, 500), (1, 600)), " * c");
    client.change(MAIN, 3, range((70, 0), (50, 9)), "d - e");
    assert_eq!(grouping(&mut client, 1, 2), "a + (b * c)");
    assert_eq!(grouping(&mut client, 2, 2), "d - e");
}

#[test]
fn an_unopened_or_foreign_document_gets_null() {
    let mut client = editing("a + b");
    client.open("notes.txt", "a + b");
    for name in ["never.mixfix", "notes.txt"] {
        client.change(name, 2, range((0, 0), (0, 1)), "x");
        assert_eq!([client.hover(name, 0, 2), client.format(name)], [Value::Null, Value::Null]);
        client.close(name);
    }
    assert_eq!(grouping(&mut client, 1, 2), "a + b");
}

#[test]
fn shutdown_and_exit_end_with_0() {
    for params in [Value::Null, json!({}), json!([])] {
        let mut client = editing("a + b");
        let id = client.ask("shutdown", params);
        client.notify("exit", Value::Null);
        assert_eq!(client.reply_to(id).get("result"), Some(&Value::Null));
        assert_eq!(client.exit_code(), Some(0));
    }
}

#[test]
fn exit_alone_ends_with_1() {
    let mut client = editing("a + b");
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn the_server_ends_when_its_input_closes() {
    let mut client = editing_with("a + b", json!({ "workspace": { "configuration": true } }));
    client.write(b"Content-Length: 99999999999\r\n\r\n{");
    client.close_input();
    assert_eq!(client.exit_code(), Some(1));
}
