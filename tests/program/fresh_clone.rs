//! What works with no compiler in sight: plugins, built-in tables, settings for a build, `check --fix` and `refix`.

use crate::support::Project;

const OPS: &str = "Infix \"<+>\" := plus (at level 45, left associativity).\n";

/// `minimal` deletes the pairs of the first file that are written `‹…›` and no other, and there is no error.
#[track_caller]
fn check_minimal(files: &[(&str, &str)]) {
    let (name, marked) = files[0];
    let project = Project::with(files);
    project.write(name, marked.replace('‹', "(").replace('›', ")"));
    let checked = project.run(&["check", name]);
    assert_eq!(checked.code, 0, "{checked:?}");
    project.run(&["fmt", "--style", "minimal", name]);
    assert_eq!(project.read(name), marked.replace(['‹', '›'], ""));
}

#[test]
fn known_plugins_need_no_installed_library() {
    let imports = [
        "From Equations Require Import Equations.",
        "From HB Require Import structures.",
        "From Bignums Require Import BigN.",
    ];
    for import in imports {
        check_minimal(&[("A.v", &format!("{import}\nCheck ‹a * b› + c.\n"))]);
    }
    check_minimal(&[(
        "A.v",
        "From elpi Require Import elpi.\nElpi Accumulate lp:{{ a. \"(* }}.\nCheck f (lib:core.eq a) + ‹b›.\n",
    )]);
}

#[test]
fn hierarchy_builder_exports_again_what_it_still_sees() {
    let text = "From HB Require Import structures.\n\
        Module Library.\n\
          Module One. Infix \"mod\" := minus (at level 55). End One.\n\
          Module Hidden. Module Two. Infix \"div\" := minus (at level 55). End Two. HB.export Two. End Hidden.\n\
          HB.export One.\n\
          HB.structure Definition Pointed := { T of (HasZero T) }.\n\
          Module Exports. HB.reexport. Export Pointed.Exports. End Exports.\n\
        End Library.\n\
        Check 2 * ‹f mod 3›.\n\
        Import Library.Exports.\n\
        Check 2 * (7 mod 3) + 2 * ‹f div 3›.\n";
    check_minimal(&[("A.v", text)]);
}

#[test]
fn an_elpi_program_that_opens_modules_is_a_doubt() {
    let text = "From elpi Require Import elpi.\nElpi Accumulate lp:{{ main [M] :- coq.env.import-module M. }}.\nCheck (a * b) + c.\n";
    check_minimal(&[("A.v", text)]);
}

#[test]
fn after_an_unknown_plugin_the_grouping_is_only_likely_until_a_setting_vouches_for_it() {
    let text = "Declare ML Module \"rocq-own.plugin\".\nCheck a * b + (c).\n";
    check_minimal(&[("A.v", text)]);
    let project = Project::with(&[("A.v", text)]);
    let hover = project.run(&["explain", "A.v:2"]).stdout;
    assert!(hover.contains("(a * b) + ") && hover.contains("This is not certain"), "{hover}");
    assert_eq!(project.run(&["explain", "--format", "json", "A.v"]).json()["nodes"], serde_json::json!([]));
    let settings = ("mixfix.toml", "[rocq]\nharmless-plugins = [\"rocq-own.plugin\"]\n");
    check_minimal(&[("A.v", &text.replace("(c)", "‹c›")), settings]);
}

#[test]
fn a_part_that_another_file_loads_is_left_alone() {
    let loader = "Infix \"mod\" := minus (at level 55).\nLoad \"parts/Part.v\".\n";
    let others = [("Main.v", loader), ("_CoqProject", "-R . Own")];
    check_minimal(&[("parts/Part.v", "Check 2 * (f mod 3).\n"), others[0], others[1]]);
    check_minimal(&[("parts/Part.v", "Require Import Bool.\nCheck 2 * (f mod 3).\n"), others[0], others[1]]);
    check_minimal(&[("parts/Whole.v", "Check 2 * ‹f mod 3›.\n"), others[0], others[1]]);
}

#[test]
fn an_add_on_to_mathcomp_is_built_in_unless_it_is_there() {
    let user = "From mathcomp Require Import bigenough.\nCheck ‹a * b› + c.\n";
    let doubted = user.replace('‹', "(").replace('›', ")");
    let own = ("own/_CoqProject", "-Q . Own");
    check_minimal(&[("own/A.v", &doubted), own]);

    let modules = ["ssreflect", "ssrfun", "ssrbool", "eqtype", "ssrnat", "seq", "choice", "fintype"];
    let paths = modules.map(|module| format!("math-comp/{module}.v"));
    let mut files = vec![("own/A.v", user), own, ("math-comp/_CoqProject", "-R . mathcomp")];
    files.extend(paths.iter().map(|path| (path.as_str(), "")));
    check_minimal(&files);

    files[0].1 = &doubted;
    files.extend([("add-on/_CoqProject", "-R . mathcomp"), ("add-on/bigenough.v", "Require Import Gone.\n")]);
    check_minimal(&files);
}

#[test]
fn a_project_names_its_version_in_settings_or_for_opam() {
    let text = "Require Import ssreflect ssrfun.\nNotation \"! x\" := x (at level 2).\nCheck ! ‹x.1›.\n";
    check_minimal(&[("A.v", &text.replace('‹', "(").replace('›', ")"))]);
    check_minimal(&[("A.v", text), ("mixfix.toml", "[rocq]\nversion = \"9.2\"\n")]);
    let opam = "opam-version: \"2.0\"\ndepends: [\n  \"rocq-core\" {>= \"9.0\"}\n]\n";
    check_minimal(&[("A.v", text), ("_CoqProject", "-Q . Own"), ("own.opam", opam)]);
}

#[test]
fn check_fix_writes_the_pairs_that_rocq_asks_for() {
    let text = "Check 2 ^ - 1 + 3 ^ - 4. (* keep *)\nCheck (1) + f fun x => x.\n";
    let project = Project::with(&[("A.v", text)]);
    let output = project.run(&["check", "--fix"]);
    assert_eq!(project.read("A.v"), "Check 2 ^ (- 1 + 3 ^ (- 4)). (* keep *)\nCheck (1) + f fun x => x.\n");
    assert_eq!((output.code, &*output.stderr), (1, "Fixed 1 file.\n"));
    assert!(output.stdout.contains("1 error, 0 warnings"), "{output:?}");
}

#[test]
fn check_fix_leaves_what_is_not_reported() {
    let text = "Check 2 ^ - 1.\n";
    let quiet = [
        ("mixfix.toml", "silence = [\"level-tolerance\"]\n"),
        ("mixfix.toml", "[rocq]\nversion = \"8.20\"\n"),
        ("_CoqProject", "-arg -w -arg -level-tolerance"),
    ];
    for file in quiet {
        let project = Project::with(&[("A.v", text), file]);
        assert_eq!(project.run(&["check", "--fix"]).stdout, "");
        assert_eq!(project.read("A.v"), text, "{file:?}");
    }
}

#[test]
fn refix_moves_a_notation_and_keeps_each_meaning() {
    let declaration =
        "Notation \"x <+> y\" := (plus x y) (left associativity, at (* tight *) level 45, format \"x  <+>  y\").\n";
    let project = Project::with(&[("Ops.v", declaration), ("Use.v", "Require Import Ops.\nCheck a <+> b + c.\n")]);
    assert_eq!(project.run(&["refix", "Ops.v", "<+>", "--to", "at level 55"]).code, 0);
    assert_eq!(project.read("Ops.v"), declaration.replace("45", "55"));
    assert_eq!(project.read("Use.v"), "Require Import Ops.\nCheck (a <+> b) + c.\n");
}

#[test]
fn refix_mends_a_clash_between_two_libraries() {
    let both = "Require Import One Other.\nCheck a <+> b.\n";
    let project = Project::with(&[("One.v", OPS), ("Other.v", &OPS.replace("45", "55")), ("Both.v", both)]);
    assert_eq!(project.run(&["check"]).code, 1);
    let output = project.run(&["refix", "One.v", "<+>", "--to", "at level 55"]);
    assert!(output.code == 0 && output.stderr.contains("this clash is mended"), "{output:?}");
    assert_eq!(project.run(&["check"]).code, 0);
}

#[test]
fn refix_refuses_what_it_cannot_keep_in_rocq() {
    let users = [
        "Goal True. assert (a <+> b + c = d). Abort.\n",
        "Ltac own := (a <+> b + c).\n",
        "Infix \"<+>\" := mult (at level 45, left associativity) : own_scope.\n",
    ];
    for user in users {
        let project = Project::with(&[("Ops.v", OPS), ("Use.v", &format!("Require Import Ops.\n{user}"))]);
        let output = project.run(&["refix", "Ops.v", "<+>", "--to", "at level 55"]);
        assert!(output.code != 0 && output.stderr.contains("Use.v:2:"), "{output:?}");
        assert_eq!(project.read("Ops.v"), OPS);
    }
}

#[test]
fn the_hover_on_a_reserved_notation_says_what_it_means() {
    let ops = "Reserved Notation \"x <+> y\" (at level 45).\nNotation \"x <+> y\" := (max x y) : nat_scope.\n";
    let user = "Require Import Ops.\nCheck a <+> b.\nInfix \"<+>\" := orb : bool_scope.\nCheck a <+> b.\n";
    let project = Project::with(&[("Ops.v", ops), ("A.v", user)]);
    let hover = |place| project.run(&["explain", place]).stdout.replace('\n', " ");
    assert!(hover("A.v:2").contains("In nat_scope it means (max x y) (Ops.v:2)."), "{}", hover("A.v:2"));
    assert!(hover("A.v:4").contains("It has a meaning in bool_scope (A.v:3) and in nat_scope (Ops.v:2)."));
}

#[test]
fn a_missing_library_gets_one_line_of_advice() {
    let advice = |files: &[(&str, &str)]| {
        let said = Project::with(files).run(&["check"]).stdout;
        Vec::from_iter(said.lines().filter_map(|line| line.strip_prefix("  = help: "))).join("\n")
    };
    let sources =
        [("A.v", "From Paco Require Import paco.\nCheck a + b.\n"), ("B.v", "Require Import Paco.x.\nCheck a + b.\n")];
    assert_eq!(
        advice(&sources),
        "no project file was found: write `-Q FOLDER NAME` in _CoqProject, or under `rocq.options` in mixfix.toml"
    );
    assert!(advice(&[sources[0], ("_CoqProject", "-Q . Own")]).starts_with("install the library `Paco`"));
    let agda = [("A.agda", "open import Cubical.Core\nx = a ∙ b\n"), ("a.agda-lib", "depend: cubical\ninclude: .\n")];
    assert_eq!(advice(&agda), "install the library `cubical`, or clone it beside this project");
}

const SUMS: &str = "module A where\nopen import Data.Nat\nf = λ a → a + ‹a * a›\n";

#[test]
fn agda_has_its_standard_library_built_in_for_a_project_that_wants_it() {
    for library in [
        "depend: standard-library\ninclude: .\n",
        "depend: standard-library-2.2\ninclude: .\n",
        "include: . standard-library/src\n",
    ] {
        check_minimal(&[("A.agda", SUMS), ("a.agda-lib", library)]);
    }
    let unknown = SUMS.replace('‹', "(").replace('›', ")");
    for library in
        ["include: .\n", "depend: standard-library-0.9\ninclude: .\n", "depend: standard-library-9.0\ninclude: .\n"]
    {
        check_minimal(&[("A.agda", &unknown), ("a.agda-lib", library)]);
    }
}

#[test]
fn an_installed_standard_library_wins() {
    check_minimal(&[
        ("own/A.agda", "module A where\nopen import Data.Nat\nf = λ a → a + (a * a)\ng = λ a → ‹a + a› * a\n"),
        ("own/a.agda-lib", "depend: standard-library\ninclude: .\n"),
        ("std/std.agda-lib", "name: standard-library\ninclude: .\n"),
        ("std/Data/Nat.agda", "module Data.Nat where\ninfixl 7 _+_\ninfixl 6 _*_\npostulate _+_ _*_ : Set\n"),
    ]);
}

#[test]
fn where_versions_of_the_standard_library_differ_only_a_named_one_is_known() {
    // Version 1.7 gives `_^_` no fixity, and later ones `infixr 8`.
    let text = "module A where\nopen import Data.Nat\nf = λ a → a * ‹a ^ a›\n";
    check_minimal(&[("A.agda", text), ("a.agda-lib", "depend: standard-library-2.3\ninclude: .\n")]);
    check_minimal(&[
        ("A.agda", &text.replace('‹', "(").replace('›', ")")),
        ("a.agda-lib", "depend: standard-library\ninclude: .\n"),
    ]);
}

#[test]
fn settings_give_a_haskell_folder_its_options() {
    let user = "import Ops\nx = [| ‹1 +++ 2› + 3 |]\ny = (WIDTH) * 2\n";
    let ops = ("lib/Ops.hs", "module Ops where\ninfixl 7 +++\na +++ b = a\n");
    let settings = "[haskell.options]\ntests = [\"-XTemplateHaskell -XCPP -DWIDTH=1+2 -ilib\"]\n";
    check_minimal(&[("tests/deep/A.hs", user), ops, ("mixfix.toml", settings)]);
    check_minimal(&[
        ("other/A.hs", &user.replace('‹', "(").replace('›', ")").replace("(WIDTH)", "1")),
        ops,
        ("mixfix.toml", settings),
    ]);
}

#[test]
fn a_setting_vouches_for_a_ghc_plugin() {
    let pragma = "{-# OPTIONS_GHC -fplugin=Own.Plugin #-}\n";
    check_minimal(&[("A.hs", &format!("{pragma}x = (1 * 2) + 3\n"))]);
    let settings = ("mixfix.toml", "[haskell]\nharmless-plugins = [\"Own.Plugin\"]\n");
    check_minimal(&[("A.hs", &format!("{pragma}x = ‹1 * 2› + 3\n")), settings]);
}

#[test]
fn a_level_may_be_a_macro_that_is_one_number_in_every_build() {
    let ops = |definitions| {
        format!("{{-# LANGUAGE CPP #-}}\nmodule Ops where\n{definitions}\ninfixl LEVEL +++\na +++ b = a\n")
    };
    check_minimal(&[
        ("A.hs", "import Ops\nx = ‹1 +++ 2› + 3\ny = (1 + 2) +++ 3\n"),
        ("Ops.hs", &ops("#define LEVEL 7")),
    ]);
    for unsure in ["#ifndef LEVEL\n#define LEVEL 7\n#endif", "#define LEVEL 7\n#undef LEVEL\n#define LEVEL 5", ""] {
        check_minimal(&[("A.hs", "import Ops\nx = (1 +++ 2) + 3\n"), ("Ops.hs", &ops(unsure))]);
    }
}

#[test]
fn an_scc_pragma_keeps_only_the_pairs_beside_it() {
    let text = "a = {-# SCC \"a\" #-} ‹1 * 2› + 3\nb = id $ {-# SCC b #-} (1 + 2)\nc = 1 + ({-# SCC c #-} 2)\nd = (‹1›, {-# SCC d #-} 2)\n";
    check_minimal(&[("A.hs", text)]);
}
