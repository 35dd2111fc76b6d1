//! Languages that a description in mixfix.toml gives.

use serde_json::{Value, json};

use crate::client::{Client, edited, range};
use crate::support::Project;

const CALC: &str = include_str!("../../examples/described/mixfix.toml");

fn shipped_names() -> Vec<String> {
    Project::new().run(&["describe"]).stdout.lines().map(str::to_owned).collect()
}

fn minimal(settings: &str, name: &str, text: &str) -> String {
    let project = Project::with(&[("mixfix.toml", settings), (name, text)]);
    let done = project.run(&["fmt", "--style", "minimal"]);
    assert_eq!(done.code, 0, "{done:?}");
    project.read(name)
}

#[test]
fn each_shipped_description_is_short_and_holds_as_a_copy() {
    assert_eq!(shipped_names(), ["nix", "promql", "purescript", "sql", "swift"]);
    for name in shipped_names() {
        let text = Project::new().run(&["describe", &name]).stdout;
        let (before, rest) = text.split_once("table = '''").unwrap();
        let (_, after) = rest.split_once("'''").unwrap();
        assert!(before.lines().chain(after.lines()).count() < 100, "{name}");
        assert!(text.contains("examples = ["), "{name}");
        let checked = Project::with(&[("mixfix.toml", &text), ("a.mixfix", "")]).run(&["check"]);
        assert_eq!((checked.code, &*checked.stderr), (0, ""), "{name}");
    }
}

#[test]
fn a_mistake_is_reported_at_its_place() {
    for (old, new, place, cause) in [
        ("\"if CODE {...}\"", "\"if (CODE\"", ":9:26:", "a `(` is never closed"),
        ("[a-z]*']", "[a-z*']", ":7:13:", "is no regular expression: unclosed character class"),
        ("NAME (...)*", "NAME, (...)*", ":10:14:", "`NAME,` is not one token"),
        ("import $file", "import $path", ":15:3:", "`$path` is none of"),
        ("infixr $level $operator+", "infixr $operator+", ":14:3:", "needs `$level`"),
        ("prefix 3 not", "prefix not", ":23:10:", "on line 25: `prefix` needs a level first"),
        ("infixl 7 * /", "infixl 5 * /", ":19:3:", "groups as `let x = (a + b) * f(c, d - 1);`"),
        ("operands = [", "# [", ":9:9:", "needs the key `operands`"),
    ] {
        assert!(CALC.contains(old), "{old}");
        let text = "let x = (a * b) + c;\n";
        let project = Project::with(&[("mixfix.toml", &CALC.replace(old, new)), ("a.calc", text)]);
        for command in [&["check"][..], &["fmt", "a.calc"]] {
            let done = project.run(command);
            let is_told = done.stderr.contains(&format!("mixfix.toml{place}")) && done.stderr.contains(cause);
            assert!(done.code == 2 && is_told, "{new}: {done:?}");
        }
        assert_eq!(project.read("a.calc"), text);
    }
}

#[test]
fn an_unknown_language_is_refused_with_the_known_ones() {
    let done = Project::with(&[("mixfix.toml", "languages = [\"swiftt\"]\n")]).run(&["check"]);
    assert!(done.code == 2 && done.stderr.contains("\"sql\", \"swift\""), "{done:?}");
}

#[test]
fn without_edits_there_are_only_hovers() {
    let text = "let x = (a * b) + c;\nlet y = a == b == c;\n";
    let project = Project::with(&[("mixfix.toml", &CALC.replace("edits = true", "")), ("a.calc", text)]);
    assert_eq!(project.run(&["check", "--hints"]).stdout, "");
    assert!(project.run(&["fmt", "--verbose"]).stderr.contains("does not say `edits = true`"));
    assert_eq!(project.read("a.calc"), text);
    assert!(project.run(&["explain", "a.calc:1:17"]).stdout.starts_with("(a * b) + c\n"));
    assert!(project.run(&["explain", "a.calc:2:11"]).stdout.starts_with("Parentheses are missing"));
}

#[test]
fn the_default_style_keeps_a_pair_at_an_unfamiliar_meeting() {
    for (name, file, text) in [
        ("nix", "a.nix", "[ ((a && b) || c) ((a * b) + c) ]\n"),
        ("swift", "a.swift", "f((a && b) || c, (a * b) + c)\n"),
        ("sql", "a.sql", "select (a and b) or c, (a * b) + c;\n"),
        ("promql", "a.promql", "f((a and b) or c, (a * b) + c)\n"),
    ] {
        let project = Project::with(&[("mixfix.toml", &format!("languages = [\"{name}\"]\n")), (file, text)]);
        project.run(&["fmt"]);
        assert_eq!(project.read(file), text.replace("(a * b)", "a * b"));
    }
}

#[test]
fn init_turns_on_the_languages_that_it_sees() {
    let rules = "groups:\n- rules:\n  - expr: a + b\n";
    let project = Project::with(&[("a.nix", "1\n"), ("ci.yml", "expr: a + b\n")]);
    assert!(project.run(&["init"]).stdout.contains("since the project has such files: nix."));
    assert!(project.read("mixfix.toml").contains("languages = [\"nix\"]"));
    project.write("alerts.yml", rules);
    assert!(project.run(&["init"]).stdout.contains("it could also list: promql."));
}

#[test]
fn a_long_bracket_is_read_in_parts() {
    let lines = |expression: &str| (0..1_000).map(|n| format!("  a{n} = {expression};\n")).collect::<String>();
    let file = |expression: &str| format!("x: (x * 2) + {{\n{}}}.a0 + (x * 3)\n", lines(expression));
    assert_eq!(minimal("languages = [\"nix\"]\n", "a.nix", &file("(x * x) + 1")), file("x * x + 1"));
    let unclosed = format!("x: {{\n{}", lines("(x * x) + 1"));
    assert_eq!(minimal("languages = [\"nix\"]\n", "a.nix", &unclosed), unclosed);
}

#[test]
fn no_pattern_takes_more_than_its_steps() {
    let settings = CALC
        .replace("\"if CODE {...}\"", "\"(NAME* | TEXT)* (CODE NAME?)* TEXT never\"")
        .replace("symbols = [", "names = ['[a-z]+', '(?s)(.*)*(.*)*never']\nsymbols = [");
    let text = format!("let x = {} (a * b) + c;\n", "a + ".repeat(3_000));
    let project = Project::with(&[("mixfix.toml", &settings), ("a.calc", &text)]);
    assert!(project.run(&["check"]).stdout.contains("too-complex"));
    project.run(&["fmt"]);
    assert_eq!(project.read("a.calc"), text);
}

#[test]
fn a_file_gives_the_same_with_other_line_ends_and_a_byte_order_mark() {
    let yaml = "rules:\n  - expr: |\n      (a * b) +\n      c\n    for: (a * b) + c\n";
    let swift = "let x = (a * b)\n  + c // (a * b) + c\nlet y = -x\n";
    for (name, text) in [("a.yaml", yaml), ("a.swift", swift)] {
        for saved in [text.to_owned(), text.replace('\n', "\r\n"), text.replace('\n', "\r"), format!("\u{feff}{text}")]
        {
            let formatted = minimal("languages = [\"promql\", \"swift\"]\n", name, &saved);
            assert_eq!(formatted, saved.replacen("(a * b)", "a * b", 1));
        }
    }
}

#[test]
fn refix_changes_a_declaration_and_mends_its_importers() {
    let user = "import \"ops.calc\";\nlet x = a + b <> c;\n";
    let project = Project::with(&[("mixfix.toml", CALC), ("ops.calc", "infixl 8 <> ><; # two\n"), ("a.calc", user)]);
    let done = project.run(&["refix", "ops.calc", "<>", "--to", "infixr 5"]);
    assert_eq!(done.code, 0, "{done:?}");
    assert_eq!(project.read("ops.calc"), "infixl 8 ><; # two\ninfixr 5 <>;\n");
    assert_eq!(project.read("a.calc"), user.replace("b <> c", "(b <> c)"));
}

#[test]
fn refix_moves_a_swift_operator_to_another_group() {
    let project = Project::with(&[
        ("mixfix.toml", "languages = [\"swift\"]\n"),
        ("Sources/A/Ops.swift", "infix operator <> : MultiplicationPrecedence\n"),
        ("Sources/A/Use.swift", "let x = a + b <> c\n"),
    ]);
    let done = project.run(&["refix", "Sources/A/Ops.swift", "<>", "--to", "ComparisonPrecedence"]);
    assert_eq!(done.code, 0, "{done:?}");
    assert_eq!(project.read("Sources/A/Ops.swift"), "infix operator <> : ComparisonPrecedence\n");
    assert_eq!(project.read("Sources/A/Use.swift"), "let x = a + (b <> c)\n");
}

#[test]
fn an_editor_follows_a_declaration_as_it_is_typed() {
    let operators = "infixl 8 <>;\n";
    let user = "import \"ops.calc\";\nlet x = a + b <> c;\nlet y = (a * b) + c;\n";
    let mut client = Client::start(&[("mixfix.toml", CALC), ("ops.calc", operators), ("a.calc", user)]);
    client.open("ops.calc", operators);
    client.open("a.calc", user);
    assert!(client.hover_text("a.calc", 1, 14).contains("a + (b <> c)"));
    assert_eq!(edited(user, &client.format("a.calc")), user.replace("(a * b)", "a * b"));
    let mut declared_at = |character: u32| -> Value {
        let found = client.about("a.calc", "declaration", json!({ "position": { "line": 1, "character": character } }));
        if found.is_array() { found[0].clone() } else { found }
    };
    assert_eq!(declared_at(14)["range"], range((0, 9), (0, 11)));
    let in_table = declared_at(10);
    assert!(in_table["uri"].as_str().unwrap().ends_with("mixfix.toml"));
    assert_eq!(in_table["range"], range((26, 9), (26, 10)));

    client.change("ops.calc", 2, range((0, 7), (0, 8)), "5");
    assert!(client.hover_text("a.calc", 1, 14).contains("(a + b) <> c"));
    let note = client.diagnostics("ops.calc", &["fixity-changed"]);
    assert!(note["diagnostics"][0]["message"].as_str().unwrap().starts_with("1 expression now groups"));
}

#[test]
fn the_status_says_which_stretches_are_no_runs() {
    let mut client = Client::start(&[("mixfix.toml", CALC)]);
    client.open("a.calc", "let x = a + b;\nlet y = a + b then c;\n");
    let status = client.request("mixfix/status", json!({ "textDocument": { "uri": client.uri("a.calc") } }));
    assert_eq!((&status["groupings"], &status["unknownGroupings"]), (&json!(2), &json!(1)));
    let reason =
        "`a + b then c` is not read as an expression: `then` is no operator, no stop and no part of an operand";
    assert_eq!(status["reasons"][0]["message"], reason);
}
