use crate::support::Project;

#[track_caller]
fn check_format(table: &str, before: &str, after: &str) {
    let project = Project::with(&[("a.mixfix", &format!("{table}\n{before}\n"))]);
    assert_eq!(project.run(&["check"]).code, 0);
    for _ in 0..2 {
        project.run(&["fmt"]);
        assert_eq!(project.read("a.mixfix"), format!("{table}\n{after}\n"));
    }
}

#[track_caller]
fn check_codes(text: &str, codes: &[&str]) {
    let found = Project::with(&[("a.mixfix", text)]).run(&["check", "--format", "json"]).json();
    assert_eq!(found.as_array().unwrap().iter().map(|each| each["code"].as_str().unwrap()).collect::<Vec<_>>(), codes);
}

#[test]
fn two_dashes_are_an_operator_only_where_they_touch_an_operand() {
    let table = "postfix 9 _--\nprefix 8 --_\ninfixl 6 +";
    check_format(table, "(i--) + (--j) -- (note)", "i-- + --j -- (note)");
    check_format(table, "(--j) + i", "--j + i");
    check_format("infixl 6 +", "(a) + b--(note)\n--also (a) note", "a + b--(note)\n--also (a) note");
}

#[test]
fn a_call_operator_keeps_its_own_parentheses() {
    check_format("postfix 9 _(_) _()\ninfixl 6 +", "(f)((a + b)) + (g ( ))", "f(a + b) + g()");
}

#[test]
fn comments_in_a_pair_stay_where_they_are() {
    check_format("infixl 6 +", "a + ( {- one -} b -- two\n  )", "a + {- one -} b -- two\n  ");
    check_format("infixl 6 +", "a\n( -- note\n  b)", "a\n( -- note\n  b)");
}

#[test]
fn words_are_not_run_together() {
    check_format("prefix 8 - not\ninfixl 6 +", "-(-a) + not(b)", "- -a + not b");
}

#[test]
fn nothing_is_reported_or_changed_that_an_unread_import_could_explain() {
    check_format("import \"absent.mixfix\"\ninfixl 6 +", "(a <> b) <> c\n(a + b) + c", "(a <> b) <> c\na + b + c");
    check_codes("import \"absent.mixfix\"\na <> b\n", &["unresolved-import"]);
}

#[test]
fn files_may_import_each_other() {
    let project = Project::with(&[
        ("a.mixfix", "import \"b.mixfix\"\ninfixl 6 +\n(a * b) + c\n"),
        ("b.mixfix", "import \"a.mixfix\"\ninfixl 7 *\n"),
    ]);
    assert_eq!(project.run(&["fmt"]).code, 0);
    assert!(project.read("a.mixfix").ends_with("\na * b + c\n"));
}

#[test]
fn illegal_declarations_are_named() {
    for declaration in [
        "infixl _+_",
        "infixl 6",
        "closed 3 [_]",
        "prefix 1 a__",
        "closed (_)",
        "postfix 1 _(",
        "allow _+_ in left _+_",
        "import x",
    ] {
        check_codes(declaration, &["bad-declaration"]);
    }
}

#[test]
fn half_typed_text_has_one_error_and_a_tree() {
    for text in ["a +", "+ a", "(a + b", "a + b)", "a b + c", "if a + b then", "a + ()", "a + \"b", "a + b {- c"] {
        let text = format!("infixl 6 +\nprefix 1 if_then_else_\n{text}\n");
        check_codes(&text, &["syntax"]);
        let nodes = Project::with(&[("a.mixfix", &text)]).run(&["explain", "a.mixfix", "--format", "json"]).json();
        assert!(nodes["nodes"].as_array().unwrap().iter().any(|node| node["operator"] == "_+_"), "{text}");
    }
}

#[test]
fn a_declared_minus_does_not_take_a_comment_apart() {
    let text = |pairs| format!("infixl 6 _-_\nprefix 9 -_\na - b -- note (kept)\nc --d\n{pairs}\n");
    let project = Project::with(&[("a.mixfix", &text("-(-a)"))]);
    assert_eq!(project.run(&["check"]).code, 0);
    project.run(&["fmt"]);
    assert_eq!(project.read("a.mixfix"), text("- -a"));
}

#[test]
fn a_comma_between_operators_is_warned_of_and_keeps_its_meaning() {
    for declaration in ["infixl 6 +, -", "infixl 6 + , -", "infixl 6 +,-", "postfix 9 _!, _?"] {
        check_codes(declaration, &["stray-comma"]);
    }
    for declaration in ["infixl 6 \"+,\" -", "infixl 1 , ;", "infixl 1 _,_ _;_", "closed ⟨_,_⟩ [_]"] {
        check_codes(declaration, &[]);
    }
    check_format("infixl 6 +, -", "(a +, b) - c", "a +, b - c");
}

#[test]
fn a_number_that_letters_touch_is_warned_of_where_a_blank_would_matter() {
    let table = "infixl 6 +\ninfixl 7 __\ninfixr 8 ^\n";
    check_codes(&format!("{table}3x^2\ne^2x\n"), &["misleading-spacing", "misleading-spacing"]);
    check_codes(&format!("{table}3 x^2 + (3x)^2 + 2x + 0xff^2 + 2e3^2\n"), &[]);
    check_codes("infixr 8 ^\n10px^2\n", &[]);
}

#[test]
fn a_hover_names_no_juxtaposition_that_the_table_lacks() {
    let hover = Project::with(&[("a.mixfix", "infix 4 >\nf(a{b}) > 5\n")]).run(&["explain", "a.mixfix:2:9"]).stdout;
    assert!(hover.contains("_>_ is infix 4") && !hover.contains("__"), "{hover}");
}

#[test]
fn an_import_that_declares_nothing_says_so() {
    let project = Project::with(&[("a.mixfix", "import \"b.mixfix\"\n"), ("b.mixfix", "-- later\n")]);
    let told = project.run(&["check", "--verbose", "a.mixfix"]).stdout;
    assert!(told.contains("`b.mixfix` declares no operator"), "{told}");
}
