//! What the cases of Lean cannot show: the other styles, the messages, and files outside the project.

use crate::support::Project;

const LAKEFILE: (&str, &str) = ("lakefile.toml", "name = \"shop\"\n");
const OPERATORS: &str = "infixl:70 \" ** \" => Nat.mul\n";
const USE: &str = "import Ops\ndef t := a + (b ** c)\n";
const BARE_USE: &str = "import Ops\ndef t := a + b ** c\n";

fn formatted(style: &str, text: &str) -> String {
    let project = Project::with(&[("A.lean", text)]);
    project.run(&["fmt", "--style", style]);
    project.read("A.lean")
}

#[test]
fn the_explicit_style_adds_pairs_only_where_they_are_mere_grouping() {
    assert_eq!(formatted("explicit", "def t := a + b * c\n"), "def t := a + (b * c)\n");
    for text in [
        "syntax:65 term:65 \" +++ \" term:66 : term\ndef t := a +++ b * c\n",
        "#check a + b * c\n",
        "def t := assert! a + b * c == d; 1\n",
        "notation \"twice\" x => x + x * x\n",
    ] {
        assert_eq!(formatted("explicit", text), text);
    }
}

#[test]
fn the_default_style_keeps_what_writers_of_lean_keep() {
    let kept = "theorem t : (a + b) + c = (f a) ^ 2 ∧ ¬(p = q) ∧ (∃ x, p x) := g (fun x => x)\n";
    assert_eq!(formatted("idiomatic", kept), kept);
    let sum = "notation:max \"∑ \" i \", \" r:67 => f i r\ntheorem t : (a * ∑ i, g i) ≤ b := h\n";
    assert_eq!(formatted("idiomatic", sum), sum);
    assert_ne!(formatted("minimal", sum), sum);
    assert_eq!(formatted("idiomatic", "theorem t : (f a) = (b + c) := h\n"), "theorem t : f a = b + c := h\n");
}

#[test]
fn a_refused_operator_has_a_fix_for_each_reading() {
    let said = Project::with(&[("A.lean", "theorem t : p = q = r := h\n")]).run(&["check"]).stdout;
    assert!(said.contains("`(p = q) = r`") && said.contains("`p = (q = r)`"), "{said}");
}

#[test]
fn a_missing_operand_is_an_error_only_with_the_version_of_the_table() {
    let project = Project::with(&[("A.lean", "def t := 1 +\n"), LAKEFILE]);
    assert!(project.run(&["check"]).stdout.contains("an operand is missing after `+`"));
    project.write("lean-toolchain", "leanprover/lean4:v4.20.0\n");
    assert_eq!(project.run(&["check"]).code, 0);
}

#[test]
fn another_toolchain_is_read_from_elan() {
    let sources = "elan/toolchains/leanprover--lean4---v4.20.0/src/lean/Init.lean";
    let project = Project::with(&[
        ("shop/A.lean", "def t := (a + b) * c\n"),
        ("shop/lakefile.toml", LAKEFILE.1),
        ("shop/lean-toolchain", "leanprover/lean4:v4.20.0\n"),
        (sources, "prelude\ninfixl:75 \" + \" => f\ninfixl:70 \" * \" => g\n"),
    ]);
    let mut command = project.command(&["fmt", "--style", "minimal", "shop/A.lean"]);
    command.env("ELAN_HOME", project.path("elan")).output().unwrap();
    assert_eq!(project.read("shop/A.lean"), "def t := a + b * c\n");
}

#[test]
fn an_import_is_unknown_until_the_source_path_has_it() {
    let project =
        Project::with(&[("shop/A.lean", USE), ("shop/lakefile.toml", LAKEFILE.1), ("far/Ops.lean", OPERATORS)]);
    let format = ["fmt", "--style", "minimal", "shop/A.lean"];
    project.run(&format);
    assert_eq!(project.read("shop/A.lean"), USE);
    assert!(project.run(&["check", "--verbose", "shop"]).stdout.contains("module `Ops` cannot be read"));

    project.command(&format).env("LEAN_SRC_PATH", project.path("far")).output().unwrap();
    assert_eq!(project.read("shop/A.lean"), BARE_USE);
}

#[test]
fn a_fetched_package_is_read_and_never_formatted() {
    let fetched = ".lake/packages/ops/Ops.lean";
    let operators = format!("{OPERATORS}def u := a + (b * c)\n");
    let project = Project::with(&[
        ("A.lean", USE),
        LAKEFILE,
        ("lake-manifest.json", r#"{"packages": [{"type": "git", "name": "ops"}]}"#),
        (".lake/packages/ops/lakefile.toml", "name = \"ops\"\n"),
        (fetched, &operators),
    ]);
    project.run(&["fmt", "--style", "minimal", "A.lean", fetched]);
    assert_eq!(project.read("A.lean"), BARE_USE);
    assert_eq!(project.read(fetched), operators);
}

#[test]
fn a_word_that_code_may_declare_freezes_only_the_commands_that_use_it() {
    let parser = "@[term_parser] def odd := leading_parser \"⊙\" >> termParser\n";
    let before = format!("{parser}def t := ⊙ a + (b * c)\ndef u := a + (b * c)\n");
    assert_eq!(formatted("minimal", &before), format!("{parser}def t := ⊙ a + (b * c)\ndef u := a + b * c\n"));
}

#[test]
fn refix_says_why_it_refuses() {
    let project = Project::with(&[("Ops.lean", OPERATORS)]);
    let output = project.run(&["refix", "Ops.lean", "**", "--to", "infixl:60"]);
    assert!(output.stderr.contains("the levels of Lean cannot be changed"), "{}", output.stderr);
    assert_eq!(project.read("Ops.lean"), OPERATORS);
}
