//! The note on an edited fixity, and the action that restores the meaning.

use serde_json::{Value, json};

use crate::client::{Client, edited, range};

const OPS: &str = "infixl 7 _*_\ninfixl 6 _+_\na + b * c\n";
const USE: &str = "import \"ops.mixfix\"\n𝑥 * y + z\nx * y\n(x + y) * z\n";
const FILES: [(&str, &str); 3] =
    [("ops.mixfix", OPS), ("use.mixfix", USE), ("apart.mixfix", "infixl 7 _*_\ninfixl 6 _+_\na + b * c\n")];

fn set_level(client: &mut Client, version: i32, level: &str) {
    client.change("ops.mixfix", version, range((1, 7), (1, 8)), level);
}

fn with_tighter_sum(capabilities: Value) -> Client {
    let mut client = Client::start_with(&FILES, json!({ "capabilities": capabilities }));
    client.open("ops.mixfix", OPS);
    client.diagnostics("ops.mixfix", &[]);
    set_level(&mut client, 2, "8");
    client
}

/// Waits for a note that lists this many places.
#[track_caller]
fn note(client: &mut Client, places: usize) -> Value {
    loop {
        let note = client.diagnostics("ops.mixfix", &["fixity-changed"])["diagnostics"][0].take();
        if note["relatedInformation"].as_array().unwrap().len() == places {
            return note;
        }
    }
}

fn restoring_action(client: &mut Client, line: u32) -> Option<Value> {
    let params = json!({ "range": range((line, 0), (line, 0)), "context": { "diagnostics": [] } });
    let actions = client.about("ops.mixfix", "codeAction", params);
    actions.as_array().unwrap().iter().find(|action| action["title"].as_str().unwrap().starts_with("Restore")).cloned()
}

fn save(client: &mut Client, name: &str, text: &str) {
    client.project.write(name, text);
    client.notify("textDocument/didSave", json!({ "textDocument": { "uri": client.uri(name) } }));
}

#[test]
fn the_note_counts_and_places_what_regrouped_also_in_closed_files() {
    let mut client = with_tighter_sum(json!({}));
    let note = note(&mut client, 2);
    assert_eq!(note["message"], "2 expressions now group differently from the saved version");
    assert_eq!((&note["range"], &note["severity"]), (&range((1, 0), (1, 12)), &json!(3)));
    let place =
        |name, range, message| json!({ "location": { "uri": client.uri(name), "range": range }, "message": message });
    let places = [
        place("ops.mixfix", range((2, 0), (2, 9)), "`a + b * c` was `a + (b * c)` and is now `(a + b) * c`"),
        place("use.mixfix", range((1, 0), (1, 10)), "`𝑥 * y + z` was `(𝑥 * y) + z` and is now `𝑥 * (y + z)`"),
    ];
    assert_eq!(note["relatedInformation"], json!(places));
}

#[test]
fn the_note_goes_after_an_undo() {
    let mut client = with_tighter_sum(json!({}));
    note(&mut client, 2);
    set_level(&mut client, 3, "6");
    assert_eq!(client.diagnostics("ops.mixfix", &[])["version"], 3);
    assert_eq!(restoring_action(&mut client, 1), None);
}

/// Waits until the note speaks of a saved edit.
fn saved_with_tighter_sum() -> Client {
    let mut client = with_tighter_sum(json!({}));
    save(&mut client, "ops.mixfix", &OPS.replace('6', "8"));
    while !note(&mut client, 2)["message"].as_str().unwrap().ends_with("before this fixity was edited") {}
    client
}

#[test]
fn the_note_outlives_a_save_and_leaves_new_code_alone() {
    let mut client = saved_with_tighter_sum();
    client.open("use.mixfix", USE);
    client.change("use.mixfix", 2, range((4, 0), (4, 0)), "p + q * r\n");
    save(&mut client, "use.mixfix", &format!("{USE}p + q * r\n"));
    let edits = &restoring_action(&mut client, 1).unwrap()["edit"]["changes"][client.uri("use.mixfix")];
    assert_eq!(edited(USE, edits), USE.replace("𝑥 * y", "(𝑥 * y)"));
}

#[test]
fn the_note_can_be_dismissed() {
    let mut client = saved_with_tighter_sum();
    let params = json!({ "range": range((1, 0), (1, 0)), "context": { "diagnostics": [], "only": ["quickfix"] } });
    let dismissal = client.about("ops.mixfix", "codeAction", params)[1]["command"].take();
    client.request("workspace/executeCommand", dismissal);
    assert_eq!(restoring_action(&mut client, 1), None);
}

#[test]
fn a_fixity_that_comes_from_a_checkout_gets_no_note() {
    let mut client = Client::start(&FILES);
    client.open("ops.mixfix", OPS);
    client.diagnostics("ops.mixfix", &[]);
    client.project.write("ops.mixfix", OPS.replace("6 ", "8  "));
    client.change("ops.mixfix", 2, range((1, 7), (1, 8)), "8 ");
    while client.diagnostics("ops.mixfix", &[])["version"] != 2 {}
    assert_eq!(restoring_action(&mut client, 1), None);
}

#[test]
fn a_change_that_regroups_nothing_has_no_note() {
    let mut client = with_tighter_sum(json!({}));
    note(&mut client, 2);
    set_level(&mut client, 3, "5");
    assert_eq!(client.diagnostics("ops.mixfix", &[])["version"], 3);
    assert_eq!(restoring_action(&mut client, 1), None);
}

#[test]
fn the_note_follows_another_document() {
    let mut client = with_tighter_sum(json!({}));
    note(&mut client, 2);
    client.open("use.mixfix", USE);
    client.change("use.mixfix", 2, range((1, 0), (1, 6)), "(𝑥 * y)");
    assert_eq!(note(&mut client, 1)["message"], "1 expression now groups differently from the saved version");
    // It is closed without saving.
    client.close("use.mixfix");
    note(&mut client, 2);
}

#[test]
fn the_note_follows_a_save_of_another_document() {
    let mut client = with_tighter_sum(json!({}));
    note(&mut client, 2);
    let longer = format!("{USE}p + q * r\n");
    client.open("use.mixfix", &longer);
    client.diagnostics("use.mixfix", &[]);
    assert!(restoring_action(&mut client, 1).is_some());
    save(&mut client, "use.mixfix", &longer);
    note(&mut client, 3);
}

#[test]
fn the_action_only_adds_pairs_in_one_edit() {
    let mut client = with_tighter_sum(json!({}));
    note(&mut client, 2);
    assert_eq!(restoring_action(&mut client, 0), None);
    let action = restoring_action(&mut client, 1).unwrap();
    assert_eq!(action["title"], "Restore the saved meaning with parentheses");
    let changes = &action["edit"]["changes"];
    assert_eq!(changes.as_object().unwrap().len(), 2);
    assert_eq!(edited(OPS, &changes[client.uri("ops.mixfix")]), OPS.replace("b * c", "(b * c)"));
    assert_eq!(edited(USE, &changes[client.uri("use.mixfix")]), USE.replace("𝑥 * y", "(𝑥 * y)"));
}

#[test]
fn the_action_edits_the_unsaved_text_of_an_open_document() {
    let mut client = with_tighter_sum(json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } }));
    note(&mut client, 2);
    let unsaved = format!("-- new\n{USE}p + q * r\n");
    client.open("use.mixfix", &unsaved);
    let changes = restoring_action(&mut client, 1).unwrap()["edit"]["documentChanges"].take();
    assert_eq!(changes[0]["textDocument"], json!({ "uri": client.uri("ops.mixfix"), "version": 2 }));
    assert_eq!(changes[1]["textDocument"], json!({ "uri": client.uri("use.mixfix"), "version": 1 }));
    assert_eq!(edited(&unsaved, &changes[1]["edits"]), unsaved.replace("𝑥 * y", "(𝑥 * y)"));
}
