use serde_json::json;

use crate::support::{Output, Project};

const TABLE: &str = "infixl 6 _+_ _-_\nprefix 8 -_\na + b\ninfix 4.5 _<_\n";

fn run(table: &str, arguments: &[&str]) -> Output {
    Project::with(&[("a.mixfix", table)]).run(&[&["operators"], arguments].concat())
}

#[test]
fn operators_are_listed_tightest_first_as_they_hold_at_a_line() {
    let rows = "-_   prefix 8  a.mixfix:2\n\n_+_  infixl 6  a.mixfix:1\n_-_  infixl 6  a.mixfix:1\n";
    assert_eq!(run(TABLE, &["a.mixfix:3"]).stdout, rows);
    let all = run(TABLE, &["a.mixfix", "--format", "json"]).json();
    assert_eq!(all["operators"][0]["left"], json!(null));
    assert_eq!(all["operators"][0]["right"], json!({"level": 8, "associativity": "unspecified"}));
    assert_eq!(all["operators"][3]["left"], json!({"level": 4.5, "associativity": "none"}));
    assert_eq!(all.get("numbering"), None);
}

#[test]
fn prolog_priorities_are_shown_as_written() {
    let project = Project::with(&[("a.pl", ":- op(1, xfy, ===>).\n")]);
    let first = &project.run(&["operators", "a.pl", "--format", "json"]).json()["operators"];
    let own = first.as_array().unwrap().iter().find(|each| each["line"] == 1).unwrap();
    assert_eq!(own["right"], json!({"level": 1, "associativity": "right"}));
}

#[test]
fn a_bare_word_stands_for_each_of_its_patterns() {
    let all = run(TABLE, &["a.mixfix", "--pair", "-", "_<_", "--format", "json"]).json();
    let grouped: Vec<_> = all["pairs"].as_array().unwrap().iter().map(|pair| &pair["grouped"]).collect();
    assert_eq!(grouped, ["(- a) < b", "(a - b) < c", "a < (b - c)"]);
    let output = run(TABLE, &["a.mixfix", "--pair", "+", "?"]);
    assert_eq!((output.code, &*output.stderr), (2, "error: a.mixfix: `?` is not an operator here\n"));
}

#[test]
fn a_cycle_of_three_is_its_own_witness() {
    let table = "infixl 1 _+_\ninfixl 2 _*_\ninfixl 3 _^_\ninfixl 9 _._\nallow _+_ in left _^_, right _^_\n";
    let answer = &run(table, &["a.mixfix", "--format", "json"]).json()["numbering"];
    assert_eq!(answer["possible"], false);
    let witness = answer["witness"].to_string();
    assert!(["_+_", "_*_", "_^_"].iter().all(|name| witness.contains(name)) && !witness.contains("_._"), "{witness}");
}

#[test]
fn a_numbering_groups_as_the_locations_do() {
    let table = "infixl 1 _+_\ninfixr 2 _*_\nprefix 0 -_\npostfix 5 _!\nclosed [_]\nallow _+_ in left _*_, right _*_\n";
    let answer = &run(table, &["a.mixfix", "--format", "json"]).json()["numbering"];
    let lines: Vec<_> = answer["declarations"].as_array().unwrap().iter().map(|line| line.as_str().unwrap()).collect();
    assert_eq!(lines, ["postfix 4 _!", "infixl 3 _+_", "infixr 2 _*_", "prefix 1 -_", "closed [_]"]);
}

#[test]
fn thousands_of_operators_are_listed_without_a_numbering() {
    let table: String = (0..3000).map(|level| format!("infixl {level} _op{level}_\n")).collect();
    let all = run(&(table + "forbid _op1_ in left _op0_\n"), &["a.mixfix", "--format", "json"]).json();
    assert_eq!((all["operators"].as_array().unwrap().len(), &all["numbering"]), (3000, &json!({"possible": null})));
}
