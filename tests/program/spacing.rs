//! The warning `misleading-spacing`.

use serde_json::{Value, json};

use crate::client::{Client, edited, range};
use crate::support::Project;

const CODE: &str = "misleading-spacing";

/// A file name, and a text with `§` in the place of an expression.
type Template = (&'static str, &'static str);

const NATIVE: Template = ("main.mixfix", "infix 4 _==_\ninfixl 6 _+_ _-_\ninfixl 7 _*_ _/_\n§\n");
const PROLOG: Template = ("main.pl", "p(X) :- X = (§).\n");
const HASKELL: Template = ("Main.hs", "module Main where\nf a b c d = §\n");
const SML: Template = ("main.sml", "fun f a b c d = §\n");
const AGDA: Template = (
    "Main.agda",
    "module Main where\npostulate\n  A : Set\n  a b c : A\n  _+_ _*_ : A → A → A\ninfixl 6 _+_\ninfixl 7 _*_\nx = §\n",
);

/// Expects one warning with these fixes, or none if there are no fixes.
#[track_caller]
fn check((name, template): Template, expression: &str, fixes: &[&str]) {
    let output = Project::with(&[(name, &template.replace('§', expression))]).run(&["check", name]);
    assert_eq!(output.code, 0, "{output:?}");
    let warnings = output.stdout.matches(&format!("warning[{CODE}]")).count();
    assert_eq!(warnings, usize::from(!fixes.is_empty()), "{name}: {expression}\n{}", output.stdout);
    let helps = output.stdout.lines().filter(|line| line.contains("= help:"));
    let offered: Vec<_> = helps.map(|line| &line[line.find('`').unwrap() + 1..line.len() - 1]).collect();
    assert_eq!(offered, fixes, "{name}: {expression}");
}

fn codes(name: &str, text: &str) -> Vec<Value> {
    let found = Project::with(&[(name, text)]).run(&["check", "--format", "json", name]).json();
    found.as_array().unwrap().iter().map(|each| each["code"].clone()).collect()
}

#[test]
fn plain_arithmetic_is_reported_in_each_language() {
    for language in [NATIVE, PROLOG, HASKELL, SML] {
        check(language, "a+b * c", &["a + b * c", "(a+b) * c"]);
        check(language, "a * b+c", &["a * b + c", "a * (b+c)"]);
        check(language, "a+b   *   c", &["a + b * c", "(a+b) * c"]);
        check(language, "a+b * c*d", &["a + b * c*d", "(a+b) * c*d"]);
        check(language, "d + a+b * c", &["d + a + b * c", "d + (a+b) * c"]);
        check(language, "a - b-c", &["a - b - c", "a - (b-c)"]);
        check(language, "a / b*c", &["a / b * c", "a / (b*c)"]);
    }
}

#[test]
fn spacing_that_says_nothing_false_is_not_reported() {
    for language in [NATIVE, PROLOG, HASKELL, SML] {
        for quiet in ["a + b*c", "a+b*c", "a + b * c", "(a+b) * c", "a+(b * c)", "a + b-c", "a+b *c", "a+b\n  * c"] {
            check(language, quiet, &[]);
        }
    }
}

#[test]
fn the_first_fix_leaves_no_new_warning() {
    check(NATIVE, "a==b+c * d", &["a == b + c * d", "(b+c) * d"]);
}

#[test]
fn words_are_reported_and_idioms_are_not() {
    check(PROLOG, "a+b mod c", &["a + b mod c", "(a+b) mod c"]);
    for idiom in ["lists:append(A, B), c", "a=b, c", "a,b = c", "P = name/2", "P = K-V", "- a+b", r"\+ a=b"] {
        check(PROLOG, idiom, &[]);
    }
    check(HASKELL, "a+b `div` 2", &["a + b `div` 2", "(a+b) `div` 2"]);
    check(HASKELL, "a `div` b*c", &["a `div` b * c", "a `div` (b*c)"]);
    for idiom in ["a:b ++ c", "length a-1", "a.b $ c", "a+b {- twice -} * c"] {
        check(HASKELL, idiom, &[]);
    }
    check(SML, "a+b div 2", &["a + b div 2", "(a+b) div 2"]);
    for idiom in ["a::b @ c", "length a-1", "a=b andalso c"] {
        check(SML, idiom, &[]);
    }
}

#[test]
fn the_blanks_of_a_word_and_a_tight_divider_are_not_reported() {
    for quiet in ["N mod 3=:=0", "N mod 10+1", "a*b mod c", "A=B + 1", "A=<B - 1", "a -> b;c", "a;B = c", "a->B = c"] {
        check(PROLOG, quiet, &[]);
    }
    for quiet in ["a ^ b::c", "a=b - 1", "a mod 2=0", "a:=b + 1"] {
        check(SML, quiet, &[]);
    }
    check(HASKELL, "a==b + 1", &[]);
    check(HASKELL, "a||b && c", &["a || b && c", "(a||b) && c"]);
}

#[test]
fn a_pair_stays_even_where_its_loss_would_not_be_reported() {
    let text = "p(N) :- (N mod 3)=:=0, N=(1 + 2).\n";
    let project = Project::with(&[("a.pl", text), ("mixfix.toml", "[meetings.bare]\n'=:=' = ['mod']\n'=' = ['+']\n")]);
    assert_eq!(project.run(&["fmt"]).code, 0);
    assert_eq!(project.read("a.pl"), text);
}

#[test]
fn agda_has_a_tight_operator_only_between_brackets() {
    check(AGDA, "(a)+(b) * c", &["(a) + (b) * c", "((a)+(b)) * c"]);
    check(AGDA, "a+b * c", &[]);
}

#[test]
fn doubt_errors_and_fences_silence_it() {
    assert!(!codes("Main.hs", "module Main where\nimport Lost\nx = a<+>b <#> c\n").contains(&json!(CODE)));
    assert_eq!(codes("main.pl", "p :- X is a+b * c, Y is 1 * .\n"), ["syntax"]);
    assert_eq!(codes("main.pl", "% mixfix: off\np(a+b * c).\n% mixfix: on\nq.\nr(a+b * c).\n"), [CODE]);
}

#[test]
fn no_fix_is_offered_where_blanks_would_break_the_layout() {
    let text = "module Main where\nf a b c = a+b * do g\n                   c\n";
    let output = Project::with(&[("Main.hs", text)]).run(&["check", "Main.hs"]);
    assert!(output.stdout.contains(CODE) && !output.stdout.contains("help:"), "{output:?}");
}

#[test]
fn an_editor_keeps_the_warning_across_edits_and_offers_the_safe_fix_first() {
    let (name, text) = ("main.pl", "% mixfix: off\np.\nq(a+b * c).\n");
    let mut client = Client::start(&[]);
    client.open(name, text);
    client.diagnostics(name, &[]);
    client.change(name, 2, range((0, 2), (0, 13)), "open");
    assert_eq!(client.diagnostics(name, &[CODE])["diagnostics"][0]["severity"], 2);
    client.change(name, 3, range((0, 2), (0, 6)), "note");
    assert_eq!(client.diagnostics(name, &[CODE])["version"], 3);

    let context = json!({ "diagnostics": [], "only": ["quickfix"] });
    let actions = client.about(name, "codeAction", json!({ "range": range((2, 3), (2, 3)), "context": context }));
    let offer = |action: &Value| {
        let fixed = edited("% note\np.\nq(a+b * c).\n", &action["edit"]["changes"][client.uri(name)]);
        format!("{} gives {}", action["title"].as_str().unwrap(), fixed.lines().last().unwrap())
    };
    assert_eq!(
        actions.as_array().unwrap().iter().map(offer).collect::<Vec<_>>(),
        ["Keep the meaning: a + b * c gives q(a + b * c).", "Change the meaning: (a+b) * c gives q((a+b) * c)."]
    );
}

#[test]
fn the_idiomatic_style_does_not_bring_it_about() {
    let project = Project::with(&[("a.sml", "val x = a+(b * c)\nval y = a + (b * c)\n")]);
    project.run(&["fmt"]);
    assert_eq!(project.read("a.sml"), "val x = a+(b * c)\nval y = a + b * c\n");
}
