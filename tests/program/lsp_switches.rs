//! The editor's settings that turn mixfix off, or keep it out of the way of a language's main server.

use serde_json::{Value, json};

use crate::client::{Client, edited};
use crate::support::Project;

const HASKELL: (&str, &str) = ("A.hs", "infixl 6 <+>\na <+> b = a\nx = (first) <+> second * 2\n");
const NATIVE: (&str, &str) = ("a.mixfix", "infixl 6 _+_\ninfixl 7 _*_\nfirst + second * 2\n");

fn editing_both() -> Client {
    let mut client = Client::start(&[HASKELL, NATIVE]);
    for (name, text) in [HASKELL, NATIVE] {
        client.open(name, text);
    }
    client
}

fn has_answer(client: &mut Client, name: &str, method: &str, column: u32) -> bool {
    let params = json!({ "position": { "line": 2, "character": column }, "context": { "includeDeclaration": true } });
    !client.about(name, method, params).is_null()
}

#[test]
fn turned_off_it_answers_nothing_and_takes_its_diagnostics_back() {
    let mut client = editing_both();
    client.diagnostics(HASKELL.0, &["redundant-parens"; 2]);
    client.configure(json!({ "enable": false }));
    client.diagnostics(HASKELL.0, &[]);
    assert_eq!([client.hover(HASKELL.0, 2, 12), client.format(HASKELL.0)], [Value::Null, Value::Null]);
    client.configure(json!({ "enable": true }));
    client.diagnostics(HASKELL.0, &["redundant-parens"; 2]);
}

#[test]
fn a_hover_can_be_kept_to_the_operators_and_parentheses_of_a_host_language() {
    let (parenthesis, operator, after_operator, name) = (4, 12, 15, 18);
    let mut client = editing_both();
    assert!(has_answer(&mut client, HASKELL.0, "hover", name));

    client.configure(json!({ "hover": "operators" }));
    let columns = [parenthesis, operator, after_operator, name];
    assert_eq!(columns.map(|column| has_answer(&mut client, HASKELL.0, "hover", column)), [true, true, true, false]);
    assert!(client.hover_text(HASKELL.0, 0, 10).contains("infixl 6"));
    assert!(has_answer(&mut client, NATIVE.0, "hover", 10));

    client.configure(json!({ "hover": "none" }));
    assert!(!has_answer(&mut client, NATIVE.0, "hover", 6));
}

#[test]
fn definitions_can_be_left_to_the_main_server_while_the_declaration_stays() {
    let methods = ["definition", "references", "documentHighlight", "declaration"];
    let mut client = editing_both();
    assert_eq!(methods.map(|method| has_answer(&mut client, HASKELL.0, method, 12)), [true; 4]);
    client.configure(json!({ "definition": "own-languages" }));
    assert_eq!(methods.map(|method| has_answer(&mut client, HASKELL.0, method, 12)), [false, false, false, true]);
    assert_eq!(methods.map(|method| has_answer(&mut client, NATIVE.0, method, 6)), [true; 4]);
}

#[test]
fn diagnostics_can_be_kept_to_problems_or_turned_off() {
    let mut client = Client::start(&[]);
    client.open("A.hs", "x = (1)\ny = 1 == 2 == 3\n");
    client.diagnostics("A.hs", &["redundant-parens", "redundant-parens", "missing-parens"]);
    client.configure(json!({ "diagnostics": "problems" }));
    client.diagnostics("A.hs", &["missing-parens"]);
    client.configure(json!({ "diagnostics": "none" }));
    client.diagnostics("A.hs", &[]);
}

#[test]
fn a_wrong_value_is_named_and_counts_as_none() {
    let mut client = editing_both();
    client.configure(json!({ "hover": "never" }));
    let message = client.shown();
    assert!(message.contains("`mixfix.hover`") && message.contains("\"operators\""), "{message}");
    assert!(has_answer(&mut client, HASKELL.0, "hover", 18));
}

#[test]
fn each_folder_has_its_own_settings() {
    let project = Project::with(&[("one/a.mixfix", NATIVE.1), ("two/a.mixfix", NATIVE.1)]);
    let uri = |name| tower_lsp::lsp_types::Url::from_file_path(project.path(name)).unwrap();
    let folders = json!([{ "uri": uri("one"), "name": "one" }, { "uri": uri("two"), "name": "two" }]);
    let capabilities = json!({ "workspace": { "configuration": true, "workspaceFolders": true } });
    let mut client = Client::start_in(project, json!({ "capabilities": capabilities, "workspaceFolders": folders }));

    // The wrong value makes the server speak, which shows that it has taken the settings in.
    let asked = client.grant("workspace/configuration", json!([{}, { "style": "explicit" }, { "hover": 0 }]));
    client.shown();
    let scopes = [0, 1, 2].map(|index| &asked["items"][index]["scopeUri"]);
    assert_eq!(scopes, [&Value::Null, &folders[0]["uri"], &folders[1]["uri"]]);
    for (name, last_line) in [("one/a.mixfix", "first + (second * 2)"), ("two/a.mixfix", "first + second * 2")] {
        client.open(name, NATIVE.1);
        assert_eq!(edited(NATIVE.1, &client.format(name)).lines().last(), Some(last_line));
    }
}
