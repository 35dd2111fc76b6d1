//! An editor's edits hold whichever of the open files get saved, and are made for the text that it has.

use serde_json::{Value, json};

use crate::client::{Client, edited, range};

const OPS: &str = "infixl 6 _+_\ninfixl 7 _*_\n";
const USE: &str = "import \"ops.mixfix\"\n(a + b) * (c)\n";

fn formatted(client: &mut Client, name: &str, text: &str) -> String {
    edited(text, &client.format(name))
}

fn fix_all(client: &mut Client, name: &str) -> Value {
    let context = json!({ "diagnostics": [], "only": ["source.fixAll"] });
    client.about(name, "codeAction", json!({ "range": range((0, 0), (0, 0)), "context": context }))
}

#[test]
fn a_pair_that_the_saved_fixity_needs_stays_until_the_new_one_is_saved() {
    let tighter = OPS.replace('6', "8");
    let mut client = Client::start(&[("ops.mixfix", OPS), ("use.mixfix", USE)]);
    client.open("ops.mixfix", &tighter);
    client.open("use.mixfix", USE);
    assert_eq!(formatted(&mut client, "use.mixfix", USE), USE.replace("(c)", "c"));
    let faded = client.diagnostics("use.mixfix", &["redundant-parens"; 2]);
    assert_eq!(faded["diagnostics"][0]["range"]["start"], json!({ "line": 1, "character": 10 }));

    client.project.write("ops.mixfix", format!("{tighter}\n"));
    assert_eq!(formatted(&mut client, "use.mixfix", USE), "import \"ops.mixfix\"\na + b * c\n");
}

#[test]
fn fix_all_keeps_a_pair_that_a_saved_fixity_needs_through_a_chain_of_imports() {
    let ops = "module Ops where\ninfixl 6 <+>\ninfixl 7 <.>\nx <+> y = x + y\nx <.> y = x * y\n";
    let main = "import All\nmain = print $ (1 <+> 2) <.> 3\n";
    let all = "module All (module Ops) where\nimport Ops\n";
    let mut client = Client::start(&[("Ops.hs", ops), ("All.hs", all), ("Main.hs", main)]);
    client.project.write("mixfix.toml", "style = 'minimal'\n");
    client.open("Ops.hs", ops);
    client.open("Main.hs", main);
    client.change("Ops.hs", 2, range((1, 7), (1, 8)), "8");
    assert_eq!(fix_all(&mut client, "Main.hs"), json!([]));
    client.project.write("Ops.hs", ops.replace('6', "8") + "\n");
    assert_eq!(fix_all(&mut client, "Main.hs").as_array().unwrap().len(), 1);
}

#[test]
fn a_pair_stays_if_saving_only_one_of_two_imports_would_need_it() {
    let text = "import \"sum.mixfix\"\nimport \"product.mixfix\"\n(a + b) * (c)\n";
    let mut client = Client::start(&[("sum.mixfix", "infixl 6 _+_\n"), ("product.mixfix", "infixl 5 _*_\n")]);
    client.open("sum.mixfix", "infixl 8 _+_\n");
    client.open("product.mixfix", "infixl 7 _*_\n");
    client.open("use.mixfix", text);
    assert_eq!(formatted(&mut client, "use.mixfix", text), text.replace("(c)", "c"));
}

#[test]
fn nothing_changes_while_an_import_has_never_been_saved() {
    let mut client = Client::start(&[]);
    client.open("ops.mixfix", &OPS.replace('6', "8"));
    client.open("use.mixfix", USE);
    assert!(formatted(&mut client, "use.mixfix", USE).contains("(a + b)"));
}

#[test]
fn unsaved_files_that_are_not_imported_do_not_count() {
    let mut client = Client::start(&[("ops.mixfix", OPS)]);
    (0..6).for_each(|number| client.open(&format!("other{number}.mixfix"), OPS));
    client.open("use.mixfix", USE);
    assert_eq!(formatted(&mut client, "use.mixfix", USE), USE.replace("(c)", "c"));
}

#[test]
fn a_change_that_cannot_be_read_gives_the_document_up() {
    let unreadable = [(json!(null), json!(null)), (json!(2), json!({ "start": { "line": 0, "character": -1 } }))];
    for (version, range) in unreadable {
        let mut client = Client::start(&[]);
        client.open("a.pl", "f((a)).\n");
        let document = json!({ "uri": client.uri("a.pl"), "version": version });
        let changes = json!([{ "range": range, "text": "other(b).\n" }]);
        client.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
        assert_eq!(client.format("a.pl"), json!(null));
        assert!(client.shown().contains("a change that could not be read"));
    }
}

#[test]
fn a_request_that_starts_with_a_dollar_is_answered() {
    let mut client = Client::start(&[]);
    let id = client.ask("$/unknown", json!({}));
    assert_eq!(client.reply_to(id)["error"]["code"], -32601);
}

#[cfg(unix)]
#[test]
fn a_linked_file_keeps_a_pair_that_its_other_name_needs() {
    let project = crate::support::Project::with(&[("lib/ops.mixfix", OPS), ("lib/use.mixfix", USE)]);
    project.write("app/ops.mixfix", OPS.replace('6', "8"));
    std::os::unix::fs::symlink("../lib/use.mixfix", project.path("app/use.mixfix")).unwrap();
    let mut client = Client::start_in(project, json!({ "capabilities": {} }));
    client.open("app/use.mixfix", USE);
    assert_eq!(formatted(&mut client, "app/use.mixfix", USE), USE.replace("(c)", "c"));
}
