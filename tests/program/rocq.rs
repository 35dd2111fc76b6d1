//! How Rocq's terms are read and edited. These need only the prelude, whether it is installed or built in.

use serde_json::{Value, json};

use crate::client::{Client, edited, range};
use crate::support::Project;

const OPS: &str = "Infix \"<+>\" := plus (at level 45, left associativity).\n";

fn codes(found: &Value) -> Vec<&str> {
    found.as_array().unwrap().iter().map(|each| each["code"].as_str().unwrap()).collect()
}

/// `minimal` deletes the pairs written `‹…›` and no other, and there is no error.
#[track_caller]
fn check_minimal(marked: &str) {
    let project = Project::with(&[("A.v", &marked.replace('‹', "(").replace('›', ")"))]);
    let checked = project.run(&["check"]);
    assert_eq!(checked.code, 0, "{}", checked.stdout);
    project.run(&["fmt", "--style", "minimal"]);
    assert_eq!(project.read("A.v"), marked.replace(['‹', '›'], ""));
}

/// The text of each known application.
fn applications(text: &str) -> Vec<&str> {
    let tree = Project::with(&[("A.v", text)]).run(&["explain", "--format", "json", "A.v"]).json();
    let offset = |node: &Value, key: &str| node[key].as_u64().unwrap() as usize;
    tree["nodes"].as_array().unwrap().iter().map(|node| &text[offset(node, "start")..offset(node, "end")]).collect()
}

#[test]
fn a_tolerated_level_has_a_warning_whose_fix_writes_the_pair() {
    // A library that does not exist hides the machine's own Rocq, which may be too old to warn.
    let mut client = Client::start(&[("mixfix.toml", "[rocq]\nlibrary = \"absent\"\n")]);
    let text = "Check 2 ^ - 1 + 3.\n";
    client.open("A.v", text);
    let found = client.diagnostics("A.v", &["level-tolerance"])["diagnostics"].clone();
    assert_eq!((&found[0]["severity"], &found[0]["range"]), (&json!(2), &range((0, 10), (0, 17))));
    let asked = json!({ "range": found[0]["range"], "context": { "diagnostics": found, "only": ["quickfix"] } });
    let fixes = client.about("A.v", "codeAction", asked);
    assert_eq!(edited(text, &fixes[0]["edit"]["changes"][client.uri("A.v")]), "Check 2 ^ (- 1 + 3).\n");
}

#[test]
fn a_pair_stays_if_the_term_would_only_be_tolerated_without_it() {
    check_minimal("Check (1 < 2) = True.\nCheck True = (~ False).\nCheck True /\\ ‹forall x : nat, True›.\n");
}

#[test]
fn a_clash_between_imports_names_both_places_and_stops_edits() {
    let both = "Require Import One.\nRequire Import Two.\nCheck (1).\n";
    let project = Project::with(&[("One.v", OPS), ("Two.v", &OPS.replace("45", "55")), ("Both.v", both)]);
    let checked = project.run(&["check"]);
    assert_eq!(checked.code, 1);
    for part in ["error[bad-declaration]", "Both.v:2:16", "(One.v:1)", "(Two.v:1)"] {
        assert!(checked.stdout.contains(part), "{part} is not in {}", checked.stdout);
    }
    project.run(&["fmt"]);
    assert_eq!(project.read("Both.v"), both);
}

#[test]
fn an_infix_may_be_declared_again_at_its_level() {
    check_minimal(&format!(
        "{OPS}{OPS}Infix \"++\" := app (at level 60, right associativity).\nCheck ‹1 <+> 2› + 3.\n"
    ));
}

#[test]
fn a_custom_entry_may_be_left_empty() {
    let declarations = "Declare Custom Entry share.\nNotation \"\" := 1 (in custom share).\n\
        Notation \"{ q }\" := q (in custom share at level 1, q constr).\n\
        Notation \"l |-> q v\" := (l + q + v) (at level 20, q custom share at level 1).\n";
    check_minimal(&format!("{declarations}Check ‹1 |-> 2› + ‹1 |-> {{ 3 }} 2›.\n"));
}

#[test]
fn a_notation_that_is_only_printed_changes_nothing() {
    check_minimal("Notation \"\" := 0 (only printing).\nCheck ‹1 * 2› + 3.\n");
}

#[test]
fn a_choice_of_patterns_is_no_notation() {
    let text =
        "Notation \"( x | y )\" := (x = y) (at level 0).\nCheck match 1 with S (0 | 1) => (2 | 4) | _ => True end.\n";
    assert_eq!(applications(text), ["x = y", "(2 | 4)"]);
}

#[test]
fn a_plain_term_in_a_tactic_is_shown_and_never_edited() {
    let text = "Goal True. rewrite (f (a + b * c)). try (idtac || fail). intros (p & q). exact (1). exact (f fun x => x). Qed.\n";
    assert_eq!(applications(text), ["a + b * c", "b * c"]);
    check_minimal(text);
}

#[test]
fn the_in_of_eval_ends_no_let() {
    assert_eq!(applications("Ltac t x := let y := eval red in (x + 1) in (one y || other y).\n"), ["x + 1"]);
}

#[test]
fn a_tactic_that_is_handed_to_another_is_no_term() {
    assert_eq!(applications("Goal True. each (rewrite a / b). exact (a / b). Qed.\n"), ["a / b"]);
    let text = "Require Import ssrmatching.\nLtac each := again (f 1 (case x as y)); exact (a / b).\n";
    assert_eq!(applications(text), ["a / b"]);
}

#[test]
fn nothing_is_edited_after_what_cannot_be_read() {
    for unread in
        ["Require Absent.", "Declare ML Module \"own.plugin\".", "Load Other.", "Notation \"x +\" := (at level)."]
    {
        check_minimal(&format!("Check ‹1›.\n{unread}\nCheck (2).\nCheck S fun x => x.\n"));
    }
}

#[test]
fn nothing_is_edited_after_a_malformed_declaration() {
    for malformed in [
        "Notation \"x 'op' y\" := (plus x y) (at level 40, at level 60).",
        "Notation \"x 'op' y\" := (plus x y) (at level 40, left associativity, right associativity).",
        "Notation \"x 'op' y\" := (plus x y) (at level 40, z at level 3).",
        "Notation \"x 'op' y\" := (plus x y) (at level 40, x at level 3).",
        "Notation \"x 'op' x\" := (plus x x) (at level 40).",
        "Notation \"_ 'op' y\" := (S y) (at level 40).",
        "Notation \"x 'op'\" := (S x) (level 40).",
        "Notation x 'op' y := (plus x y) (at level 40).",
        "Infix op := plus (at level 40).",
        "Infix \"op\" := plus (at level 40, y at level 3).",
        "Reserved \"x 'op' y\" (at level 40).",
        "Definition one := 1\nInfix \"op\" := plus (at level 40).",
        "Definition one := 1\nRequire Import Arith.",
        "Fixpoint f (n : nat) := n where \"x 'op'\" := (f x) (at levle 40).",
    ] {
        check_minimal(&format!("Check ‹1›.\n{malformed}\nCheck 2 * (7 op 3).\n"));
    }
    check_minimal("Notation twice x := (x + x).\nNotation one := 1 (only parsing).\nCheck ‹1›.\n");
}

#[test]
fn a_broken_notation_ends_with_its_section() {
    check_minimal("Section S.\nNotation \"x +\" := (at level).\nCheck (1).\nEnd S.\nCheck ‹2›.\n");
}

#[test]
fn the_declaration_of_a_notation_is_where_its_level_is() {
    let ops = "Reserved Notation \"x <+> y\" (at level 45).\nNotation \"x <+> y\" := (plus x y).\n";
    let mut client = Client::start(&[("Ops.v", ops)]);
    client.open_as("Use.v", "rocq", "Require Import Ops.\nCheck 1 <+> 2 + 3.\n");
    assert!(client.hover_text("Use.v", 1, 9).contains("(1 <+> 2) + 3"));
    let place = client.about("Use.v", "declaration", json!({ "position": { "line": 1, "character": 9 } }));
    let place = place.get(0).unwrap_or(&place);
    assert_eq!((&place["uri"], &place["range"]["start"]["line"]), (&json!(client.uri("Ops.v")), &json!(0)));
}

#[test]
fn operators_lists_what_holds_at_a_line_with_binders_last() {
    let project = Project::with(&[("A.v", &format!("Section S.\n{OPS}Check 1.\nEnd S.\nCheck 2.\n"))]);
    let [inside, after] = ["A.v:3", "A.v:5"].map(|place| project.run(&["operators", place]).stdout);
    assert!(inside.contains("_<+>_") && !after.contains("_<+>_"), "{inside}{after}");
    assert!(after.find("_->_").unwrap() < after.find("exists_,_").unwrap(), "{after}");
}

#[test]
fn the_text_tells_rocq_from_verilog() {
    let verilog = "(* keep *)\nmodule m(input a);\n  always @(*) b = (a * a) + 1;\nendmodule\n";
    let project = Project::with(&[("m.v", verilog), ("A.v", "Check 1.\n")]);
    assert_eq!(codes(&project.run(&["check", "--format", "json"]).json()), [""; 0]);
    let formatted = project.run(&["fmt"]);
    assert!(!formatted.stderr.contains("m.v") && project.read("m.v") == verilog, "{formatted:?}");

    let mut client = Client::start(&[]);
    client.open_as("m.v", "verilog", verilog);
    assert_eq!(client.hover("m.v", 2, 21), Value::Null);
    client.open_as("A.v", "verilog", "Check a + b * c.\n");
    assert!(client.hover_text("A.v", 0, 12).contains("a + (b * c)"));
}
