//! What shows the grouping in the code, and explains text that is not in the file. `‸` marks the cursor.

use serde_json::{Value, json};

use crate::client::{Client, edited, range};
use crate::support::Project;

const AGDA: &str = "postulate\n  N : Set\n  _+_ _*_ : N → N → N\ninfixl 6 _+_\ninfixl 7 _*_\n";

/// An open file, and the position of its cursor.
pub fn opened(files: &[(&str, &str)], name: &str, marked: &str) -> (Client, Value) {
    let mut client = Client::start(files);
    client.open(name, &marked.replace('‸', ""));
    let before = marked.split_once('‸').unwrap().0;
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    (client, json!({ "line": before.matches('\n').count(), "character": column }))
}

fn ask(method: &str, name: &str, marked: &str, mut more: Value) -> Value {
    let (mut client, position) = opened(&[], name, marked);
    more["textDocument"] = json!({ "uri": client.uri(name) });
    more["position"] = position;
    client.request(method, more)
}

/// The last line with its left operands in `[ ]`, and its right ones in `{ }`.
fn shaded(name: &str, marked: &str) -> String {
    let found = ask("mixfix/operands", name, marked, json!({}));
    let mut edits = Vec::new();
    for operand in found["operands"].as_array().into_iter().flatten() {
        let marks = if operand["side"] == "left" { ["[", "]"] } else { ["{", "}"] };
        for (end, mark) in ["start", "end"].into_iter().zip(marks) {
            let at = &operand["range"][end];
            edits.push(json!({ "range": { "start": at, "end": at }, "newText": mark }));
        }
    }
    edited(&marked.replace('‸', ""), &edits.into()).lines().last().unwrap().to_owned()
}

fn revealed(name: &str, text: &str, asked: Value, shows_hints: bool) -> String {
    let params = json!({ "range": asked, "showsHints": shows_hints });
    let marks = ask("mixfix/reveal", name, &format!("‸{text}"), params);
    let edit = |mark: &Value| json!({ "range": { "start": mark["position"], "end": mark["position"] }, "newText": mark["label"] });
    edited(text, &marks.as_array().unwrap().iter().map(edit).collect())
}

fn hover(name: &str, marked: &str) -> String {
    ask("textDocument/hover", name, marked, json!({}))["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

fn explained(language: &str, text: &str) -> String {
    let done = Project::new().run(&["explain", "--language", language, "--expr", text]);
    assert_eq!(done.code, 0, "{done:?}");
    done.stdout
}

#[test]
fn the_operands_of_the_operator_under_the_cursor_are_shaded() {
    assert_eq!(shaded("A.hs", "x = f a ‸+ b * c - d\n"), "x = [f a] + {b * c} - d");
    assert_eq!(shaded("A.hs", "x = f a +‸ b\n"), "x = [f a] + {b}");
    assert_eq!(shaded("A.hs", "f :: a ‸-> b -> c\n"), "f :: [a] -> {b -> c}");
    assert_eq!(shaded("a.pl", "p :- ‸\\+ a, b.\n"), "p :- \\+ {a}, b.");
    assert_eq!(shaded("A.agda", &format!("{AGDA}f : N → N\nf m = {{! m + m ‸* m !}}\n")), "f m = {! m + [m] * {m} !}");
}

#[test]
fn nothing_is_shaded_off_an_operator_or_where_the_grouping_is_not_known() {
    for marked in ["x = ‸a + b\n", "x = a ‸== b == c\n", "import Lost\nx = a ‸<+> b * c\n", "x = \"a ‸+ b\"\n"]
    {
        assert_eq!(shaded("A.hs", marked), marked.replace('‸', "").lines().last().unwrap());
    }
}

#[test]
fn every_implied_pair_of_a_range_is_revealed() {
    let text = "x = f a b + c * d || e && g\ny = a + b * c\n";
    let first_line = range((0, 0), (0, 27));
    assert_eq!(
        revealed("A.hs", text, first_line.clone(), false),
        "x = └└f a b┘ + └c * d┘┘ || └e && g┘\ny = a + b * c\n"
    );
    assert_eq!(revealed("A.hs", text, first_line, true), "x = └└f a b┘ + └c * d┘┘ || e && g\ny = a + b * c\n");
    assert_eq!(
        revealed("A.hs", text, range((0, 12), (0, 17)), false),
        "x = f a b + └c * d┘ || e && g\ny = a + b * c\n"
    );
    assert_eq!(revealed("A.hs", "x = a + b == c == d\n", range((0, 0), (1, 0)), false), "x = a + b == c == d\n");
}

#[test]
fn the_hover_answers_a_students_question() {
    for (name, marked, expected) in [
        (
            "A.hs",
            "x = abs ‸-1\n",
            "abs - 1\n\nThis - subtracts, whatever the blanks. A negative argument is written abs (-1).",
        ),
        ("a.sml", "val x = abs ‸-1\n", "A negative argument is written abs (~1)."),
        ("A.hs", "f x xs = negate x‸:xs\n", "(negate x) : xs\n"),
        ("A.hs", "f a b = not a ‸== b\n", "(not a) == b\n"),
        ("A.hs", "f :: Int ‸-> Int -> Int\n", "Int -> (Int -> Int)\n\n-> groups to the right"),
        ("A.agda", &format!("{AGDA}f : N ‸→ N → N\n"), "N → (N → N)\n\n→ groups to the right"),
        ("A.agda", &format!("{AGDA}f : N → N\nf m = {{! m ‸+ m * m !}}\n"), "m + (m * m)\n"),
        ("A.hs", "f = ‸\\x -> x + 1\n", "as far to the right as it can: here it is x + 1."),
        ("A.v", "Check ‸forall x, x = x -> True.\n", "here it is x = x -> True."),
        ("a.pl", "p :- a ‸; b ; c.\n", "xfy means infix, grouping to the right."),
        ("A.hs", "f a b c d e = a || b ‸&& c == d == e\n", "a || (b && (c == d == e))\n"),
        ("A.v", "Check fun a b => b <= a -> a ^ 2 ‸- 3 * b <= a.\n", "binds less tightly than"),
    ] {
        let found = hover(name, marked);
        assert!(found.contains(expected), "{marked}{found}");
    }
    assert!(!hover("a.pl", "a ‸:- b.\n").contains("need"));
}

#[test]
fn added_parentheses_are_coloured_where_the_editor_draws_html() {
    let general = json!({ "markdown": { "parser": "marked", "allowedTags": ["strong", "code", "span"] } });
    let capabilities = json!({ "general": general, "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let mut client = Client::start_with(&[], json!({ "capabilities": capabilities }));
    client.open("A.hs", "x = (a + b) * c < \"<i>\"\n");
    let text = client.hover_text("A.hs", 0, 12);
    let answer = text.lines().next().unwrap();
    assert_eq!((answer.matches("<strong>").count(), answer.matches("&#40;").count()), (2, 2), "{answer}");
    assert!(!answer.contains("<i>"), "{answer}");
}

#[test]
fn a_text_is_explained_with_what_a_language_has_built_in() {
    for (language, text, answer) in [
        ("haskell", "not a == b || c", "(not a == b) || c"),
        ("Haskell", "Int -> Maybe a -> Int", "Int -> (Maybe a -> Int)"),
        ("haskell", "Couldn't match expected type ‘a -> b -> c’ with ‘Int’", "a -> (b -> c)"),
        ("rocq", "n : nat\n============\nn + 0 * 1 = n", "(n + (0 * 1)) = n"),
        ("agda", "Goal: A → B → C", "A → (B → C)"),
        ("prolog", "X is 1 + 2 * 3.", "X is (1 + (2 * 3))"),
        ("sml", "1 :: 2 :: xs", "1 :: (2 :: xs)"),
        ("nix", "a // b ++ c", "a // (b ++ c)"),
    ] {
        assert_eq!(explained(language, text).lines().next().unwrap(), answer);
    }
    assert!(explained("haskell", "a <+> b * c").starts_with("The fixity of <+> is unknown"));
    let refused = Project::new().run(&["explain", "--language", "cobol", "--expr", "a"]);
    assert!(refused.code == 2 && refused.stderr.contains("the names are agda, haskell"), "{refused:?}");
}

#[test]
fn a_text_is_explained_with_the_operators_of_a_line() {
    let project = Project::with(&[("a.sml", "val a = 1\ninfix 8 ++\nval b = 2\ninfix 1 ++\n"), ("A.agda", AGDA)]);
    let first_line =
        |place, text| project.run(&["explain", "--expr", text, place]).stdout.lines().next().map(str::to_owned);
    assert_eq!(first_line("a.sml:3", "x ++ y * z").unwrap(), "(x ++ y) * z");
    assert_eq!(first_line("a.sml", "x ++ y * z").unwrap(), "x ++ (y * z)");
    assert_eq!(first_line("A.agda", "j + k * j").unwrap(), "j + (k * j)");
    let nodes = project.run(&["explain", "--format", "json", "--expr", "x ++ y * z", "a.sml"]).json();
    assert_eq!([&nodes["nodes"][1]["start"], &nodes["nodes"][1]["end"]], [5, 10]);
}

#[test]
fn a_selection_is_explained_also_in_a_comment() {
    let text = "‸-- >>> 1 + 2 * 3\nx = a <+> b * c where\n  infixl 8 <+>\n  (<+>) = max\n";
    let explain = |params| ask("mixfix/explain", "A.hs", text, params);
    assert_eq!(explain(json!({ "range": range((0, 3), (0, 16)) }))["tree"]["expression"], "1 + (2 * 3)");
    assert_eq!(explain(json!({ "range": range((1, 4), (1, 15)) }))["tree"]["expression"], "(a <+> b) * c");
    let unread = explain(json!({ "range": range((1, 0), (1, 0)), "text": "abc" }));
    assert_eq!((&unread["tree"], &unread["text"]), (&Value::Null, &json!("`abc` has no operator that is known here")));
}

#[test]
fn check_and_explain_read_standard_input() {
    let project = Project::with(&[("Ops.hs", "module Ops where\ninfix 4 ~=\na ~= b = a\n")]);
    let text = "import Ops\nx = 1 ~= 2 ~= 3\ny = 1 + 2 ~= 3\n";
    let checked = project.run_with_input(&["check", "-", "--stdin-filename", "A.hs"], text);
    assert!(checked.code == 1 && checked.stdout.contains("A.hs:2:7"), "{checked:?}");
    let explained = project.run_with_input(&["explain", "-:3", "--stdin-filename", "A.hs"], text);
    assert!(explained.stdout.starts_with("(1 + 2) ~= 3\n"), "{explained:?}");
    assert_eq!(project.run_with_input(&["check", "-", "Ops.hs"], text).code, 2);
}

#[test]
fn a_tree_is_exported_as_text_and_as_svg() {
    let export = |format| ask("mixfix/export", "A.hs", "x = \"</svg>\" ‸< b && c\n", json!({ "format": format }));
    assert!(export("text").as_str().unwrap().starts_with("(\"</svg>\" < b) && c\n\n&&\n├─ <"));
    let svg = export("svg").as_str().unwrap().to_owned();
    assert_eq!((svg.matches("<rect").count(), svg.matches("</svg>").count()), (5, 1));
    assert!(svg.contains(">&amp;&amp;</text>"));
}

#[test]
fn the_operators_in_scope_are_listed_with_their_places() {
    let text = "infixl 6 _+_\ninfixl 7 _*_\na ‸+ b\n";
    let all = ask("mixfix/operators", "a.mixfix", text, json!({}));
    assert_eq!([&all[0]["operator"], &all[1]["fixity"]], ["_*_", "infixl 6"]);
    assert_eq!(ask("mixfix/fixity", "a.mixfix", text, json!({}))["origin"], all[1]["origin"]);
    assert_eq!(all[1]["location"]["range"]["start"]["line"], 0);
}
