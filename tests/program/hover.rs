//! What a hover and the tree panel show. `‸` marks the cursor.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::client::Client;
use crate::support::Project;

fn ask(method: &str, name: &str, marked: &str) -> Value {
    let mut client = Client::start(&[]);
    client.open(name, &marked.replace('‸', ""));
    let before = marked.split_once('‸').unwrap().0;
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    let position = json!({ "line": before.matches('\n').count(), "character": column });
    client.request(method, json!({ "textDocument": { "uri": client.uri(name) }, "position": position }))
}

/// Empty if there is none.
fn hover(name: &str, marked: &str) -> String {
    ask("textDocument/hover", name, marked)["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

#[track_caller]
fn check(name: &str, marked: &str, expected: Expect) {
    expected.assert_eq(&hover(name, marked));
}

fn labels(tree: &Value) -> Vec<&str> {
    tree["nodes"].as_array().unwrap().iter().map(|node| node["label"].as_str().unwrap()).collect()
}

#[test]
fn the_answer_comes_first_then_the_reason_and_the_clause_is_left_out() {
    let expected = "(5 + (N * 4)) - (N - 2)\n\n\
        * (400 yfx, built in) binds tighter than + and - (500), so N * 4 groups first. \
        yfx means infix, grouping to the left. In Prolog a lower number binds tighter.\n\n\
        -\n├─ +\n│  ├─ 5\n│  └─ *  ◀\n│     ├─ N\n│     └─ 4\n└─ N - 2";
    assert_eq!(hover("a.pl", "cost(N, C) :- C is 5 + N ‸* 4 - (N - 2).\n"), expected);
}

#[test]
fn the_reason_names_the_rivals_as_the_language_spells_them() {
    check(
        "a.sml",
        "val x = 1 ‸+ 2 * 3\n",
        expect![[r#"
        1 + (2 * 3)

        + (infix 6, the Basis) binds less tightly than * (7), so 2 * 3 groups first.

        +  ◀
        ├─ 1
        └─ *
           ├─ 2
           └─ 3"#]],
    );
    check(
        "a.sml",
        "val x = 1 - 2 ‸- 3\n",
        expect![[r#"
        (1 - 2) - 3

        - (infix 6, the Basis) groups to the left, so 1 - 2 groups first.

        -  ◀
        ├─ -
        │  ├─ 1
        │  └─ 2
        └─ 3"#]],
    );
    check(
        "A.hs",
        "x = 1 ‸+ 4 `div` 2\n",
        expect![[r#"
        1 + (4 `div` 2)

        + (infixl 6, GHC.Num in base) binds less tightly than `div` (7), so 4 `div` 2 groups first.

        +  ◀
        ├─ 1
        └─ `div`
           ├─ 4
           └─ 2"#]],
    );
    check(
        "a.pl",
        "p(X) :- X is - X ‸- 1.\n",
        expect![[r#"
            X is ((- X) - 1)

            - (500 yfx, built in) binds tighter than is (700), so - X - 1 groups first. It binds less tightly than prefix - (200). yfx means infix, grouping to the left. In Prolog a lower number binds tighter.

            is
            ├─ X
            └─ -  ◀
               ├─ -
               │  └─ X
               └─ 1"#]],
    );
    check(
        "a.pl",
        "p :- a‸, b.\n",
        expect![[r#"
            p :- (a, b)

            , (1000 xfy, built in) binds tighter than :- (1200), so a, b groups first. xfy means infix, grouping to the right. In Prolog a lower number binds tighter.

            :-
            ├─ p
            └─ ,  ◀
               ├─ a
               └─ b"#]],
    );
}

#[test]
fn a_hover_fits_thirteen_lines_of_ninety_columns() {
    let long = "a_rather_long_name(With, Several, Arguments, In, It)";
    let goals = format!("  {long} = {long} + {long} * {long},\n").repeat(20);
    let clause = format!("p :-\n{goals}  {long} = {long} + {long} * {long} - {long},\n{goals}  true.\n");
    let steps = "  a + a + a + a ≡⟨ f (a + a) (a + a + a) ⟩\n".repeat(20);
    let proof = format!("infixr 2 _≡⟨_⟩_\ninfixl 6 _+_\npostulate _≡⟨_⟩_ _+_ a f : Set\np =\n{steps}  a\n");
    for (name, text, words) in
        [("a.pl", &clause, [" :-", " =", " +", " *"]), ("A.agda", &proof, [" + a ≡", " + a + a ≡", " ≡", " ⟩"])]
    {
        for word in words {
            let at = text.rfind(word).unwrap() + 1;
            let shown = hover(name, &format!("{}‸{}", &text[..at], &text[at..]));
            let rows: usize = shown.lines().map(|line| line.chars().count().div_ceil(90).max(1)).sum();
            assert!(rows <= 13 && shown.contains('◀'), "{shown}");
        }
    }
}

#[test]
fn an_unknown_fixity_is_said_first_and_has_no_tree() {
    for (expression, flat) in [("1 ‸+ 2 <+> 3", "1 + 2 <+> 3"), ("1 ‸<+> 2", "1 <+> 2")] {
        let text = hover("A.hs", &format!("import Absent\nx = {expression}\n"));
        assert!(text.starts_with("The fixity of <+> is unknown: it may come from Absent"), "{text}");
        assert!(text.ends_with(&format!("\n\n{flat}")), "{text}");
    }
    check(
        "A.hs",
        "import Absent\nx = (1 + 2 <+> 3) ‸* 4\n",
        expect![[r#"
            (1 + 2 <+> 3) * 4

            * is infixl 7 (GHC.Num in base): it groups to the left. Here it takes (1 + 2 <+> 3) and 4.

            *  ◀
            ├─ 1 + 2 <+> 3
            └─ 4"#]],
    );
}

#[test]
fn operators_that_clash_have_no_tree() {
    let text = hover("A.hs", "x = 1 ‸== 2 == 3\n");
    assert!(
        text.starts_with("Parentheses are missing") && text.ends_with("\n\neither (1 == 2) == 3\n    or 1 == (2 == 3)"),
        "{text}"
    );
}

#[test]
fn a_fixity_declaration_has_a_hover() {
    check(
        "a.pl",
        ":- op(700, xfx, ‸likes).\n",
        expect![[r#"
            likes is 700 xfx (a.pl:1): it groups neither to the left nor to the right. It binds tighter than := (800), and less tightly than : (600). In Prolog a lower number binds tighter.

            a likes b := c  →  (a likes b) := c
            a likes b : c   →  a likes (b : c)"#]],
    );
    check(
        "A.hs",
        "infixr 5 +++, ‸<+>\na <+> b = a\na +++ b = a\n",
        expect![[r#"
        a <+> (b <+> c)

        <+> is infixr 5 (A.hs:1): it groups to the right. It binds tighter than < (4), and less tightly than + (6).

        a <+> b < c  →  (a <+> b) < c
        a <+> b + c  →  a <+> (b + c)"#]],
    );
    check(
        "A.hs",
        "x = 1 where\n  infixr 5 ‸%%\n  a %% b = a\n",
        expect!["%% is infixr 5 (A.hs:2): it groups to the right."],
    );
    check(
        "A.agda",
        "‸infixl 6 _+_\npostulate _+_ : Set\n",
        expect![[r#"
        (a + b) + c

        _+_ is infixl 6 (A.agda:1): it groups to the left."#]],
    );
    check(
        "a.sml",
        "infix 6 ‸++\n",
        expect![[r#"
        (a ++ b) ++ c

        ++ is infix 6 (a.sml:1): it groups to the left. It binds tighter than @ (5), and less tightly than * (7).

        a ++ b @ c  →  (a ++ b) @ c
        a ++ b * c  →  a ++ (b * c)"#]],
    );
    check(
        "a.mixfix",
        "infixl 6 _+_\nprefix 9 ‸-_\n",
        expect![[r#"
        -_ is prefix 9 (a.mixfix:2). It binds tighter than _+_ (6).

        - a + b  →  (- a) + b"#]],
    );
    check(
        "a.y",
        "%left ‸'+'\n%%\ne: e '+' e | ID;\n",
        expect![[r#"
        '+'

        '+' is %left 1 (a.y:1).

        a + b + c  →  (a + b) + c"#]],
    );
}

#[test]
fn a_comment_and_a_string_have_none() {
    assert_eq!(hover("a.pl", "t(X) :-\n  first(X),\n  % so‸me words\n  second(X).\n"), "");
    assert_eq!(hover("A.hs", "x = 1 {- ‸+ -} + 2\n"), "");
    assert_eq!(hover("A.hs", "x = \"a ‸+ b\" ++ y\n"), "");
    assert_eq!(hover("a.mixfix", "infixl 6 _+_\n\"a‸b\" + c\n"), "");
    assert_eq!(hover("a.y", "%left '+'\n%%\ne: e /* ‸sum */ '+' e | ID;\n"), "");
}

#[test]
fn a_comment_is_not_shown_as_code() {
    check(
        "A.hs",
        "x = f {- why -} 1 ‸+ 2\n",
        expect![[r#"
            (f 1) + 2

            + (infixl 6, GHC.Num in base) binds less tightly than function application, so f 1 groups first.

            +  ◀
            ├─ f 1
            └─ 2"#]],
    );
}

#[test]
fn explain_keeps_the_whole_tree() {
    let project = Project::with(&[("a.pl", &format!("p(X) :- X is 1 * 2{}.\n", " + 3".repeat(30)))]);
    let text = project.run(&["explain", "a.pl:1:16"]).stdout;
    assert!(text.contains("\n\n:-\n├─ p(X)\n") && text.matches("─ +\n").count() == 30, "{text}");
}

#[test]
fn the_panel_draws_a_long_chain_flat_and_folds_what_is_far() {
    let tree = ask("mixfix/tree", "a.pl", "p :- a, b, c, d = 1, e ‸= 1 + 2, f, g, h, i.\n");
    assert_eq!(labels(&tree), [":-", "p", ",", "3 more", "d = 1", "=", "e", "+", "1", "2", "f", "3 more"]);
    assert_eq!(tree["nodes"][2]["note"], "8 in a row, grouped to the right");
    assert_eq!([&tree["nodes"][4]["isFolded"], &tree["nodes"][5]["isFocus"]], [true, true]);
    assert_eq!(tree["phrases"][0], json!({ "text": "=", "isCode": true }));
}

#[test]
fn the_panel_draws_no_guessed_tree() {
    let tree = ask("mixfix/tree", "A.hs", "import Absent\nx = 1 ‸+ 2 <+> 3\n");
    assert_eq!(labels(&tree), ["1 + 2 <+> 3"]);
}

#[test]
fn an_operator_that_may_not_be_chained_does_not_seem_to_lack_a_side() {
    let said = hover("a.mixfix", "infixl 6 _+_\nforbid _+_ in left _+_\na ‸+ b + c\n");
    assert!(said.contains("keeps it from being chained"), "{said}");
}

#[test]
fn where_yacc_only_shifts_both_operators_are_named() {
    let mut client = Client::start(&[("calc.y", "%token N\n%%\ne : e '+' e | e '*' e | N ;\n")]);
    client.open("a.mixfix", "import \"calc.y\" (e)\na * b + c\n");
    let place = json!({ "textDocument": { "uri": client.uri("a.mixfix") }, "position": { "line": 1, "character": 2 } });
    let said = client.request("textDocument/hover", place)["contents"]["value"].to_string();
    assert_eq!(said.matches("between _*_ and _+_, so the parser shifts").count(), 1, "{said}");
}
