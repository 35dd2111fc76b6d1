//! What the server says of itself: the status of a document, the log, and mistakes in mixfix.toml.

use serde_json::{Value, json};

use crate::client::{Client, range};

fn status(client: &mut Client, name: &str) -> Value {
    client.request("mixfix/status", json!({ "textDocument": { "uri": client.uri(name) } }))
}

fn logged(client: &mut Client, words: &str) -> String {
    let has_words = |message: &Value| message["params"]["message"].as_str().is_some_and(|text| text.contains(words));
    let found = client.wait_for(|message| message["method"] == "window/logMessage" && has_words(message));
    found["params"]["message"].as_str().unwrap().to_owned()
}

#[test]
fn the_status_names_the_language_the_settings_and_what_is_unknown() {
    let mut client = Client::start(&[("mixfix.toml", "style = 'minimal'\n")]);
    client.open("A.hs", "import Lost ((<#>))\nx = 1 + 2 * 3\ny = 1 <#> 2 + 3\n");
    let mut found = status(&mut client, "A.hs");
    let reasons = found["reasons"].take();
    let expected = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "language": "Haskell",
        "isHostLanguage": true,
        "lineComment": null, "leftAlone": null,
        "settingsFile": client.uri("mixfix.toml"),
        "settingsProblem": null,
        "style": "minimal",
        "inlayHints": "unfamiliar",
        "groupings": 4,
        "unknownGroupings": 2,
        "reasons": null,
    });
    assert_eq!(found, expected);
    assert!(reasons[0]["message"].as_str().unwrap().contains("Lost"), "{reasons}");
    assert_eq!(status(&mut client, "Unopened.hs"), Value::Null);
}

#[test]
fn the_status_says_why_a_document_is_left_alone() {
    let mut client = Client::start(&[("mixfix.toml", "exclude = ['vendor/**']\n")]);
    client.open("vendor/A.hs", "x = 1\n");
    client.open("script.pl", "#!/usr/bin/perl\nuse strict;\n");
    client.open("B.hs", "x = 1\n");
    let why = |client: &mut Client, name| status(client, name)["leftAlone"].to_string();
    assert!(why(&mut client, "vendor/A.hs").contains("`exclude`"));
    assert!(why(&mut client, "script.pl").contains("Perl"));
    client.configure(json!({ "enable": false }));
    assert!(why(&mut client, "B.hs").contains("`mixfix.enable`"));
}

#[test]
fn the_log_names_the_program_and_how_each_document_is_read() {
    let mut client = Client::start(&[("mixfix.toml", "")]);
    assert!(logged(&mut client, " runs from ").contains(env!("CARGO_PKG_VERSION")));
    client.open("a.pl", "a.\n");
    assert!(logged(&mut client, "a.pl is read as Prolog").ends_with("mixfix.toml"));
}

#[test]
fn a_mistake_in_the_settings_is_a_diagnostic_there_until_it_is_mended() {
    let mut client = Client::start(&[("inner/mixfix.toml", "# é\nstyle = 'tidy'\n")]);
    let found = client.diagnostics("inner/mixfix.toml", &["bad-settings"])["diagnostics"][0].take();
    assert_eq!(found["range"], range((1, 0), (1, 14)));
    assert!(found["message"].as_str().unwrap().contains("idiomatic"), "{found}");

    client.project.write("inner/mixfix.toml", "style = 'minimal'\n");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    client.diagnostics("inner/mixfix.toml", &[]);
}

#[test]
fn a_missing_table_of_operators_is_a_diagnostic_at_its_name() {
    let settings = "[[language]]\nname = 'calc'\nfiles = ['*.calc']\noperators = 'lost.mixfix'\n";
    let found = Client::start(&[("mixfix.toml", settings)]).diagnostics("mixfix.toml", &["bad-settings"]);
    assert_eq!(found["diagnostics"][0]["range"]["start"], json!({ "line": 3, "character": 13 }));
}
