//! The setting `keep-between`.

use serde_json::json;

use crate::client::{Client, edited, range};
use crate::support::Project;

const FIXITIES: &str = "infixl 2 _||_\ninfixl 3 _&&_\ninfixl 5 _<<_\ninfixl 6 _+_ _-_\nprefix 9 -_\nclosed ⟦_⟧\n";
const LISTS: &str = r#"[["&&", "_||_"], ["+", "<<"]]"#;

#[track_caller]
fn check_file(setting: &str, file: &str, before: &str, after: &str) {
    for style in ["idiomatic", "minimal"] {
        let project = Project::with(&[("mixfix.toml", &format!("keep-between = {setting}\n")), (file, before)]);
        let output = project.run(&["fmt", "--style", style]);
        assert_eq!(output.code, 0, "{}", output.stderr);
        assert_eq!(project.read(file), after, "{style}");
        assert_eq!(project.run(&["fmt", "--check", "--style", style]).code, 0, "{style}");
    }
}

#[track_caller]
fn check(setting: &str, before: &str, after: &str) {
    check_file(setting, "a.mixfix", &format!("{FIXITIES}{before}\n"), &format!("{FIXITIES}{after}\n"));
}

#[test]
fn all_keeps_one_pair_between_different_operators() {
    check("\"all\"", "(a + b) - c || ((d && e))", "(a + b) - c || (d && e)");
    check("\"all\"", "((a + b) + (c))", "a + b + c");
    check("\"all\"", "⟦ (a + b) ⟧", "⟦ a + b ⟧");
}

#[test]
fn a_list_keeps_pairs_only_between_its_own_operators() {
    check(LISTS, "(a && b) || ((c + d) << e)", "(a && b) || (c + d) << e");
    check(LISTS, "(a + b) && c", "a + b && c");
    check(LISTS, "(a && b) && c", "a && b && c");
}

#[test]
fn a_pattern_tells_prefix_from_infix() {
    check(r#"[["_-_", "<<"]]"#, "(a - b) << (-c)", "(a - b) << -c");
    check(r#"[["-", "<<"]]"#, "(a - b) << (-c)", "(a - b) << (-c)");
}

#[test]
fn no_pair_is_added() {
    check("\"all\"", "a && b || (c)", "a && b || c");
}

#[test]
fn it_holds_in_prolog() {
    let before = "p((a * b) + e, e + (c mod d), (a + b) + c).\n";
    check_file("\"all\"", "a.pl", before, "p((a * b) + e, e + (c mod d), a + b + c).\n");
    check_file(r#"[["mod", "+"]]"#, "a.pl", before, "p(a * b + e, e + (c mod d), a + b + c).\n");
}

#[test]
fn it_holds_for_a_qualified_operator() {
    let text = |expression: &str| {
        "module A where\npostulate a : Set\nmodule M where\n  infixl 6 _+_\n  infixl 7 _*_\n  \
         postulate _+_ _*_ : Set → Set → Set\nx = "
            .to_owned()
            + expression
    };
    let before = text("(a) M.+ (a M.* a)\n");
    check_file(r#"[["+", "_*_"]]"#, "A.agda", &before, &text("a M.+ (a M.* a)\n"));
}

#[test]
fn an_editor_neither_fades_nor_removes_a_kept_pair() {
    let mut client = Client::start(&[("mixfix.toml", &format!("keep-between = {LISTS}\n"))]);
    let text = format!("{FIXITIES}(a && b) || (c + d)\n");
    client.open("a.mixfix", &text);
    let faded = client.diagnostics("a.mixfix", &["redundant-parens"; 2]);
    assert_eq!(faded["diagnostics"][0]["range"]["start"], json!({"line": 6, "character": 12}));
    let request = json!({"range": range((6, 0), (6, 0)), "context": {"diagnostics": [], "only": ["source.fixAll"]}});
    let actions = client.about("a.mixfix", "codeAction", request);
    let edits = &actions[0]["edit"]["changes"][client.uri("a.mixfix")];
    assert_eq!(edited(&text, edits), format!("{FIXITIES}(a && b) || c + d\n"));
}

#[test]
fn another_value_is_refused() {
    for value in ["\"mixed\"", r#"["&&", "||"]"#, "[[1, 2]]", "true"] {
        let project = Project::with(&[("mixfix.toml", &format!("keep-between = {value}\n")), ("a.mixfix", "a\n")]);
        let output = project.run(&["fmt"]);
        assert_eq!(output.code, 2);
        assert!(output.stderr.contains("`keep-between` must be \"all\" or a list of lists"), "{}", output.stderr);
    }
}
