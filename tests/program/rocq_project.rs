//! How the files that a Rocq file requires are found. Each test has an installed Rocq of its own.

use crate::support::Project;

const PRELUDE: &str = "Reserved Notation \"x + y\" (at level 50, left associativity).\n";
const TIGHT: &str = "Infix \"<+>\" := plus (at level 40, left associativity).\n";
const LOOSE: &str = "Infix \"<+>\" := plus (at level 60, right associativity).\n";
const SETTINGS: (&str, &str) = ("mixfix.toml", "[rocq]\nlibrary = \"coq\"\n");

/// Which declaration of `<+>` a file sees.
#[derive(Debug, PartialEq)]
enum Sees {
    Tight,
    Loose,
    Unknown,
}

/// `src/Main.v` starts with `imports`. A variable names a folder of the project.
fn seen(imports: &str, files: &[(&str, &str)], variable: Option<[&str; 2]>) -> Sees {
    let project = Project::with(&[&[("coq/theories/Init/Prelude.v", PRELUDE)], files].concat());
    project.write("src/Main.v", format!("{imports}\nCheck (a <+> b) + c.\nCheck a <+> (b + c).\n"));
    let run = |words: &[&str]| {
        let mut command = project.command(words);
        command.env_clear().envs(project.home_variables());
        command.envs(variable.map(|[name, folder]| (name, project.path(folder)))).output().unwrap()
    };
    let checked = run(&["check", "src/Main.v"]);
    assert!(checked.status.success(), "{}", String::from_utf8_lossy(&checked.stdout));
    run(&["fmt", "--style", "minimal", "src/Main.v"]);
    let text = project.read("src/Main.v");
    match (text.contains("(a <+> b)"), text.contains("(b + c)")) {
        (false, true) => Sees::Tight,
        (true, false) => Sees::Loose,
        (true, true) => Sees::Unknown,
        (false, false) => panic!("both pairs went"),
    }
}

#[track_caller]
fn check_sees(imports: &str, files: &[(&str, &str)], expected: Sees) {
    assert_eq!(seen(imports, &[&[SETTINGS], files].concat(), None), expected, "{imports} with {files:?}");
}

#[test]
fn a_project_file_names_folders() {
    for name in ["_CoqProject", "_RocqProject"] {
        let files = |options| [(name, options), ("lib/deep/Ops.v", TIGHT)];
        check_sees("Require Import Lib.deep.Ops.", &files("-Q lib Lib"), Sees::Tight);
        check_sees("From Lib Require Import Ops.", &files("-Q lib Lib"), Sees::Tight);
        check_sees("Require Import Ops.", &files("-Q lib Lib -Q src Src"), Sees::Unknown);
        check_sees("Require Import Ops.", &files("-R lib Lib"), Sees::Tight);
    }
}

#[test]
fn dune_names_its_theories() {
    let files = [
        ("dune-project", "(lang dune 3.0)"),
        ("src/dune", "(rocq.theory (name Src) (theories Lib))"),
        ("lib/dune", "(coq.theory (name Lib))"),
        ("lib/Ops.v", TIGHT),
        ("src/Ops.v", LOOSE),
    ];
    check_sees("From Lib Require Import Ops.", &files, Sees::Tight);
    check_sees("Require Import Ops.", &files, Sees::Loose);
}

#[test]
fn variables_name_more_libraries_and_the_installed_one() {
    for name in ["COQPATH", "ROCQPATH"] {
        let files = [SETTINGS, ("more/Lib/Ops.v", TIGHT)];
        assert_eq!(seen("From Lib Require Import Ops.", &files, Some([name, "more"])), Sees::Tight);
    }
    for name in ["COQLIB", "ROCQLIB"] {
        let files = [("coq/user-contrib/Lib/Ops.v", TIGHT)];
        assert_eq!(seen("From Lib Require Import Ops.", &files, Some([name, "coq"])), Sees::Tight);
    }
}

#[test]
fn opam_has_a_switch_in_the_project_or_a_selected_one() {
    for switch in ["_opam", "home/.opam/proofs"] {
        let [prelude, library] =
            ["theories/Init/Prelude.v", "user-contrib/Lib/Ops.v"].map(|file| format!("{switch}/lib/coq/{file}"));
        let files = [(&*prelude, PRELUDE), (&*library, TIGHT), ("home/.opam/config", "switch: \"proofs\"\n")];
        assert_eq!(seen("From Lib Require Import Ops.", &files, None), Sees::Tight, "{switch}");
    }
}

#[test]
fn the_standard_library_has_both_its_names() {
    let old = [("coq/theories/Arith/Ops.v", TIGHT)];
    let new = [("coq/theories/BinNums/PosDef.v", ""), ("coq/user-contrib/Stdlib/Arith/Ops.v", TIGHT)];
    for import in ["From Coq Require Import Ops.", "From Stdlib Require Import Ops.", "Require Import Ops."] {
        check_sees(import, &old, Sees::Tight);
        check_sees(import, &new, Sees::Tight);
    }
}

#[test]
fn with_no_installed_rocq_the_prelude_and_ssreflect_are_built_in() {
    assert_eq!(seen(&format!("Require Import ssreflect ssrbool.\n{TIGHT}"), &[], None), Sees::Tight);
    assert_eq!(seen(&format!("Require Import List.\n{TIGHT}"), &[], None), Sees::Unknown);
}

#[test]
fn a_bare_name_in_an_installed_library_is_what_its_index_says() {
    let library = [
        ("coq/theories/Program/Basics.v", TIGHT),
        ("coq/user-contrib/Lib/Basics.v", LOOSE),
        ("coq/user-contrib/Lib/All.v", "Require Export Basics.\n"),
    ];
    let with_index = |text| [&library[..], &[("coq/user-contrib/Lib/All.glob", text)]].concat();
    check_sees("Require Import Lib.All.", &with_index("R15:20 Lib.Basics <> <> lib\n"), Sees::Loose);
    check_sees("Require Import Lib.All.", &with_index("R15:20 Coq.Program.Basics <> <> lib\n"), Sees::Tight);
    check_sees("Require Import Lib.All.", &library, Sees::Unknown);
}

#[test]
fn an_installed_library_that_clashes_with_the_prelude_was_built_without_it() {
    let own = format!("Reserved Notation \"x + y\" (at level 30).\nNotation \"x + y\" := (sum x y).\n{TIGHT}");
    let files = [("coq/user-contrib/Lib/Ops.v", &*own), ("_CoqProject", "-arg -noinit")];
    check_sees("Require Import Lib.Ops.", &files, Sees::Loose);
}

#[test]
fn an_import_may_use_a_level_that_the_prelude_made_lean() {
    let ops = "Infix \"<a>\" := f (at level 50).\nInfix \"<b>\" := f (at level 50, left associativity).\n";
    let ops = format!("{ops}Notation \"[ x ]\" := x.\n{TIGHT}");
    check_sees("Require Import Ops.", &[("src/Ops.v", &ops)], Sees::Tight);
}

#[test]
fn an_infix_that_is_declared_again_keeps_its_levels_in_a_later_rocq() {
    check_sees(&format!("{TIGHT}{TIGHT}"), &[("coq/theories/BinNums/PosDef.v", "")], Sees::Tight);
}
