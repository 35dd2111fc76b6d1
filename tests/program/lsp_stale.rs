//! After a change on disk or in the text, a running server answers as a new one does.

use std::fs::{self, File};
use std::time::SystemTime;

use serde_json::{Value, json};

use crate::client::{Client, edited, range};
use crate::support::Project;

const HASKELL_USE: &str = "import Ops\nmain = print ((2 *. 3) +. 1)\n";
const HASKELL_BARE: &str = "import Ops\nmain = print (2 *. 3 +. 1)\n";

fn haskell_ops(level: u8) -> String {
    format!("module Ops where\ninfixl 6 +.\ninfixl {level} *.\na +. b = a + b\na *. b = a * b\n")
}

/// A server with one file open, in the style that deletes most.
fn start(project: Project, name: &str) -> Client {
    let text = project.read(name);
    let options = json!({ "initializationOptions": { "mixfix": { "style": "minimal" } }, "capabilities": {} });
    let mut client = Client::start_in(project, options);
    client.open(name, &text);
    client
}

fn formatted(client: &mut Client, name: &str) -> String {
    let text = client.project.read(name);
    edited(&text, &client.format(name))
}

fn tell_watcher_saw(client: &mut Client, name: &str) {
    let changes = json!([{ "uri": client.uri(name), "type": 2 }]);
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
}

fn haskell_server() -> Client {
    let mut client = start(Project::with(&[("Ops.hs", &haskell_ops(7)), ("Main.hs", HASKELL_USE)]), "Main.hs");
    assert_eq!(formatted(&mut client, "Main.hs"), HASKELL_BARE);
    client
}

#[test]
fn a_save_sees_an_import_that_has_just_changed() {
    let mut client = haskell_server();
    for (level, expected) in [(5, HASKELL_USE), (7, HASKELL_BARE), (5, HASKELL_USE)] {
        client.project.write("Ops.hs", haskell_ops(level));
        assert_eq!(formatted(&mut client, "Main.hs"), expected);
    }
}

#[test]
fn no_code_action_rests_on_an_import_that_has_just_changed() {
    for only in [json!(["source.fixAll"]), json!(["quickfix"])] {
        let mut client = haskell_server();
        let asked = json!({ "range": range((1, 15), (1, 15)), "context": { "diagnostics": [], "only": only } });
        assert_eq!(client.about("Main.hs", "codeAction", asked.clone()).as_array().unwrap().len(), 1);
        client.project.write("Ops.hs", haskell_ops(5));
        assert_eq!(client.about("Main.hs", "codeAction", asked), json!([]));
    }
}

#[test]
fn no_hint_rests_on_an_import_that_has_just_changed() {
    let mut client = start(Project::with(&[("Ops.hs", &haskell_ops(7)), ("Main.hs", HASKELL_BARE)]), "Main.hs");
    let first_hint = |client: &mut Client| -> Value {
        client.about("Main.hs", "inlayHint", json!({ "range": range((0, 0), (2, 0)) }))[0]["position"].take()
    };
    assert_eq!(first_hint(&mut client), json!({ "line": 1, "character": 14 }));
    client.project.write("Ops.hs", haskell_ops(5));
    assert_eq!(first_hint(&mut client), json!({ "line": 1, "character": 19 }));
}

#[test]
fn an_import_that_keeps_its_size_and_time_is_read_again() {
    let mut client = haskell_server();
    for (level, expected) in [(7, HASKELL_BARE), (5, HASKELL_USE)] {
        client.project.write("Ops.hs", haskell_ops(level));
        let file = File::options().write(true).open(client.project.path("Ops.hs")).unwrap();
        file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
        tell_watcher_saw(&mut client, "Ops.hs");
        assert_eq!(formatted(&mut client, "Main.hs"), expected);
    }
}

#[test]
fn a_save_sees_that_an_open_import_has_changed_on_disk() {
    let mut client = haskell_server();
    client.open("Ops.hs", &haskell_ops(7));
    assert_eq!(formatted(&mut client, "Main.hs"), HASKELL_BARE);
    client.project.write("Ops.hs", haskell_ops(5));
    assert_eq!(formatted(&mut client, "Main.hs"), HASKELL_USE);
}

#[cfg(unix)]
fn link(project: &Project, name: &str, target: &str) {
    fs::remove_file(project.path(name)).ok();
    std::os::unix::fs::symlink(target, project.path(name)).unwrap();
}

#[cfg(unix)]
#[test]
fn a_linked_folder_that_gets_a_new_target_is_followed() {
    let ops = |level| format!("module Ops where\ninfixl 6 _+_\ninfixl {level} _*_\npostulate\n  a _+_ _*_ : Set\n");
    let text = "module M where\nopen import Ops\nx = a + (a * a)\n";
    let project = Project::with(&[("p.agda-lib", "include: src lib\n"), ("src/M.agda", text)]);
    project.write("v1/Ops.agda", ops(7));
    project.write("v2/Ops.agda", ops(5));
    link(&project, "lib", "v1");
    let mut client = start(project, "src/M.agda");
    assert_eq!(formatted(&mut client, "src/M.agda"), text.replace("(a * a)", "a * a"));
    link(&client.project, "lib", "v2");
    assert_eq!(formatted(&mut client, "src/M.agda"), text);
}

#[cfg(unix)]
#[test]
fn a_link_outside_the_project_that_gets_a_new_target_is_followed() {
    let store = Project::with(&[
        ("v1/ops.mixfix", "infixl 6 _+_\ninfixl 7 _*_\n"),
        ("v2/ops.mixfix", "infixl 6 _+_\ninfixl 5 _*_\n"),
    ]);
    let text = "import \"lib/ops.mixfix\"\na + (b * c)\n";
    let project = Project::with(&[("m.mixfix", text)]);
    link(&store, "current", "v1");
    link(&project, "lib", store.path("current").to_str().unwrap());
    let mut client = start(project, "m.mixfix");
    assert_eq!(formatted(&mut client, "m.mixfix"), text.replace("(b * c)", "b * c"));
    link(&store, "current", "v2");
    assert_eq!(formatted(&mut client, "m.mixfix"), text);
}

#[test]
fn a_file_that_is_no_longer_ignored_counts() {
    let text = "t(a + (b * c)).\n";
    let loader = ":- op(300, yfx, +).\n:- ['../../b/m'].\n";
    let project = Project::with(&[("a/.gitignore", "gen/\n"), ("a/gen/load.pl", loader), ("b/m.pl", text)]);
    let mut client = start(project, "b/m.pl");
    assert_eq!(formatted(&mut client, "b/m.pl"), "t(a + b * c).\n");
    client.project.write("a/.gitignore", "\n");
    assert_eq!(formatted(&mut client, "b/m.pl"), text);
}

#[test]
fn a_doubt_goes_with_the_hook_that_raised_it() {
    let text = "x.\ny.\nterm_expansion(k, X) :- mk(X).\nz.\nw.\nmk((:- op(200, xfy, -))).\nk.\nt(a - (b * c)).\n";
    let mut client = start(Project::with(&[("m.pl", text)]), "m.pl");
    assert!(formatted(&mut client, "m.pl").contains("(b * c)"));
    client.change("m.pl", 2, range((2, 0), (3, 0)), "");
    let without_hook = text.replace("term_expansion(k, X) :- mk(X).\n", "");
    assert!(edited(&without_hook, &client.format("m.pl")).ends_with("t(a - b * c).\n"));
}

#[test]
fn an_error_shows_once_a_stray_line_under_the_head_is_gone() {
    let ops = "module Lib.Ops where\ninfix 4 _<_\npostulate\n  A : Set\n  a : A\n  _<_ : A -> A -> A\n";
    let text = "module Lib.M where\n\n  z = a\nopen import Lib.Ops\nv = a\nw = a\nx = a < a < a\n";
    let mut client = start(Project::with(&[("Lib/Ops.agda", ops), ("Lib/M.agda", text)]), "Lib/M.agda");
    client.format("Lib/M.agda");
    client.change("Lib/M.agda", 2, range((2, 0), (3, 0)), "");
    assert_eq!(client.diagnostics("Lib/M.agda", &["missing-parens"])["version"], 2);
}
