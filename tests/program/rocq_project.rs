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
        project.command(words).envs(variable.map(|[name, folder]| (name, project.path(folder)))).output().unwrap()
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
fn with_no_installed_rocq_the_standard_library_is_built_in() {
    for import in
        ["Require Import ssreflect ssrbool.", "Require Import List ZArith Reals.", "From Stdlib Require Import Lia."]
    {
        assert_eq!(seen(&format!("{import}\n{TIGHT}"), &[], None), Sees::Tight, "{import}");
    }
    assert_eq!(seen(&format!("From Coq Require Import Absent.\n{TIGHT}"), &[], None), Sees::Unknown);
}

#[test]
fn the_project_and_the_installed_library_win_over_the_table() {
    check_sees("From Coq Require Import List.", &[("coq/theories/Lists/List.v", LOOSE)], Sees::Loose);
    assert_eq!(seen("Require Import List.", &[("_CoqProject", "-R . Own"), ("lib/List.v", LOOSE)], None), Sees::Loose);
    let twice = [("_CoqProject", "-R . Own"), ("a/List.v", LOOSE), ("b/List.v", LOOSE)];
    assert_eq!(seen(&format!("Require Import List.\n{TIGHT}"), &twice, None), Sees::Unknown);
}

#[test]
fn settings_name_folders() {
    let settings = "[rocq]\noptions = [\"-Q lib Lib\"]\n";
    assert_eq!(seen("Require Import Lib.Ops.", &[("mixfix.toml", settings), ("lib/Ops.v", TIGHT)], None), Sees::Tight);
}

#[test]
fn a_template_or_a_makefile_stands_in_for_a_project_file() {
    for name in ["_RocqProject.in", "_CoqProject.in", "Make", "Makefile"] {
        check_sees(
            "Require Import Lib.Ops.",
            &[(name, "FLAGS = x -Q lib Lib -Q src Src\n"), ("lib/Ops.v", TIGHT)],
            Sees::Tight,
        );
    }
    let with_no_prelude = [("Makefile", "FLAGS = -noinit -Q lib Lib -Q src Src\n"), ("lib/Ops.v", TIGHT)];
    check_sees("Require Import Lib.Ops.", &with_no_prelude, Sees::Unknown);
}

#[test]
fn a_makefile_gives_its_options_through_variables_and_the_shell() {
    for makefile in [
        "NAME := Lib\nrules:\n\t(echo \"-Q lib $(NAME)\"; \\\n echo '-Q src Src') > _CoqProject\n",
        "TOP = $(shell pwd)\nFLAGS=-Q ${TOP}/lib Lib\\n-Q src Src\\n\n",
        "TOP ?= .\nPRINT := printf -- '-Q %s/lib/ Lib\\n' '$(TOP)'; echo -Q src Src\n",
        "A = src\nB = lib\nF = $(foreach d,$(A),-Q $(d) Own.$(d)) $(foreach d, $(B), $(if $(d), -Q $(d) Lib))\n",
        "include names.mk\r\nNAME := $(NAME)\r\nFLAGS = -Q lib $(NAME) \\\r\n  -Q src Src\r\n",
    ] {
        let files = [("Makefile", makefile), ("names.mk", "NAME = Lib\n"), ("lib/Ops.v", TIGHT)];
        check_sees("Require Import Lib.Ops.", &files, Sees::Tight);
    }
}

#[test]
fn what_only_make_can_work_out_names_no_folder() {
    for makefile in [
        "DIR = $(word 2, lib old)\nFLAGS = -Q $(DIR) Lib -Q src Src\n",
        "DIR != echo lib\nFLAGS = -Q $(DIR) Lib -Q src Src\n",
        "DIR = x$(DIR)$(DIR)\nFLAGS = -Q $(DIR) Lib -Q src Src\n",
        "FLAGS = -Q src Src\nother:\n\tcd old && coqc -Q lib Lib Other.v\n",
        "FLAGS = -Q src Src\ninstall:\n\tcp -R lib Lib && coqc Main.v\n",
        "FLAGS = -Q lib Lib -Q src Src\n_CoqProject:\n\techo '-arg -noinit' $(FLAGS) > _CoqProject\n",
        "include flags.mk\nFLAGS += -Q lib Lib -Q src Src\n",
        &format!("FLAGS = -Q src Src {}\n", "-Q lib Lib ".repeat(50_000)),
    ] {
        let files = [("Makefile", makefile), ("flags.mk", "FLAGS=-noinit\n"), ("lib/Ops.v", TIGHT)];
        check_sees("Require Import Lib.Ops.", &files, Sees::Unknown);
    }
}

#[test]
fn the_values_that_a_variable_has_in_its_branches_must_agree() {
    let makefile = ("Makefile", "ifdef NEW\nDIR = new\nelse\nDIR = old\nendif\nFLAGS = -Q $(DIR) Lib -Q src Src\n");
    check_sees("Require Import Lib.Ops.", &[makefile, ("new/Ops.v", TIGHT), ("old/Ops.v", TIGHT)], Sees::Tight);
    check_sees("Require Import Lib.Ops.", &[makefile, ("new/Ops.v", TIGHT), ("old/Ops.v", LOOSE)], Sees::Unknown);
}

#[test]
fn folders_that_configure_picks_from_must_agree() {
    let makefile = ("Makefile", "DIRS := src $(ARCH)\nFLAGS := $(foreach d, $(DIRS), -R $(d) own.$(d))\n");
    check_sees("Require Import Ops.", &[makefile, ("arm/Ops.v", TIGHT), ("x86/Ops.v", TIGHT)], Sees::Tight);
    let differing = [makefile, ("arm/Ops.v", TIGHT), ("x86/Ops.v", LOOSE)];
    check_sees("Require Import Ops.", &differing, Sees::Unknown);
    check_sees(&format!("Require Ops.\n{TIGHT}"), &differing, Sees::Tight);
}

#[test]
fn a_file_that_the_build_makes_is_read_from_its_copy_or_its_template() {
    for name in ["_build/default/lib/Ops.v", "lib/Ops.v.in", "lib/Ops.vp"] {
        check_sees("Require Import Lib.Ops.", &[("_CoqProject", "-Q lib Lib"), (name, TIGHT)], Sees::Tight);
    }
    let filled = format!("@IMPORTS@\n{TIGHT}");
    check_sees("Require Import Lib.Ops.", &[("_CoqProject", "-Q lib Lib"), ("lib/Ops.v.in", &filled)], Sees::Unknown);
}

#[test]
fn a_summary_that_a_script_would_write_exports_its_folder() {
    let rule = "(rule (deps (source_tree .)) (action (with-stdout-to All.v (run ./list %{deps}))))";
    let files =
        |script| [("_CoqProject", "-Q lib Lib"), ("lib/dune", rule), ("lib/deep/Ops.v", TIGHT), ("lib/list", script)];
    check_sees("Require Import Lib.All.", &files("echo \"Require Export $name.\""), Sees::Tight);
    check_sees("Require Import Lib.All.", &files("cat $name"), Sees::Unknown);
}

#[test]
fn load_reads_a_file_in_place() {
    let project_file = ("_CoqProject", "-R . Own");
    for command in ["Load Ops.", "Load \"lib/Ops.v\".", "Require Import Loader."] {
        check_sees(command, &[project_file, ("lib/Ops.v", TIGHT), ("Loader.v", "Load Ops.\n")], Sees::Tight);
    }
    check_sees("Load Ops.", &[project_file, ("a/Ops.v", TIGHT), ("b/Ops.v", LOOSE)], Sees::Unknown);
    check_sees("Load Ops.", &[project_file, ("Ops.v", &format!("{TIGHT}Load Ops.\nLoad Ops.\n"))], Sees::Unknown);
}

#[test]
fn every_option_is_read() {
    let check = |options: &str, imports, expected| {
        let text = format!("-R lib Lib {options}");
        check_sees(
            imports,
            &[("_CoqProject", &text), ("lib/Ops.v", TIGHT), ("lib/old/Ops.v", LOOSE), ("more", "-arg -q")],
            expected,
        );
    };
    check("-arg -compat -arg 8.18 -arg -emacs --rocq-package own -f more", "Require Import Lib.Ops.", Sees::Tight);
    check("", "Require Import Ops.", Sees::Unknown);
    check("-arg \"-exclude-dir old\"", "Require Import Ops.", Sees::Tight);
    check("-arg \"-l ./lib/Ops.v\"", "", Sees::Tight);
    check("-arg -brand-new", "Require Import Lib.Ops.", Sees::Unknown);
    let required = [("_CoqProject", "-arg \"-require Lib.Ops\""), ("coq/user-contrib/Lib/Ops.v", LOOSE)];
    check_sees("Import Ops.", &required, Sees::Loose);
    check_sees(TIGHT, &required, Sees::Tight);
}

#[test]
fn a_package_of_9_3_is_found_by_its_meta_file() {
    let files =
        [("_CoqProject", "-arg \"-package ops\""), ("ops/META", "rocqpath = \"Lib\"\n"), ("ops/rocq.d/Ops.v", TIGHT)];
    check_sees("Require Import Lib.Ops.", &files, Sees::Tight);
}

#[test]
fn a_stale_project_file_of_a_vendored_folder_is_passed_over() {
    let files = [
        ("_CoqProject", "-Q vendor Own.Vendor -Q src Own.Src"),
        ("vendor/_CoqProject", "-Q . Old"),
        ("vendor/All.v", "Require Export Own.Vendor.Ops.\n"),
        ("vendor/Ops.v", TIGHT),
    ];
    check_sees("Require Import Own.Vendor.All.", &files, Sees::Tight);
}

#[test]
fn a_clone_beside_the_project_gives_its_library() {
    let files =
        [("src/_CoqProject", "-Q . Own"), ("clone/_CoqProject", "-R theories Lib"), ("clone/theories/Ops.v", TIGHT)];
    check_sees("From Lib Require Import Ops.", &files, Sees::Tight);
    check_sees("Require Import Ops.", &files, Sees::Unknown);
}

#[test]
fn a_clone_may_name_its_library_in_a_subfolder_and_with_any_build_tool() {
    for (name, text) in [("_CoqProject", "-Q . Lib"), ("dune", "(coq.theory (name Lib))"), ("Makefile", "F = -R . Lib")]
    {
        let name = format!("clone/theories/{name}");
        let files = [("src/_CoqProject", "-Q . Own"), (&name, text), ("clone/theories/Ops.v", TIGHT)];
        check_sees("From Lib Require Import Ops.", &files, Sees::Tight);
    }
}

#[test]
fn among_clones_a_full_name_counts_before_an_ending() {
    let clone = [("clone/_CoqProject", "-Q core Lib.Core -Q more Lib.More"), ("src/_CoqProject", "-Q . Own")];
    let files = [clone[0], clone[1], ("clone/core/Ops.v", TIGHT), ("clone/more/Core/Ops.v", LOOSE)];
    check_sees("From Lib Require Import Core.Ops.", &files, Sees::Tight);
    check_sees("From Lib Require Import Ops.", &files, Sees::Unknown);
}

#[test]
fn a_project_in_a_subfolder_sees_the_clones_beside_its_repository_or_archive() {
    for (folder, top_file) in [("own/coq/proofs", "own/.git/HEAD"), ("own/proofs", "own/README")] {
        let main = format!("{folder}/Main.v");
        let project = Project::with(&[
            (top_file, ""),
            (&format!("{folder}/_CoqProject"), "-Q . Own"),
            (&main, "From Lib Require Import Ops.\nCheck (a <+> b) + c.\n"),
            ("clone/_CoqProject", "-Q . Lib"),
            ("clone/Ops.v", TIGHT),
        ]);
        project.run_in("own", &["fmt", "--style", "minimal"]);
        assert!(project.read(&main).ends_with("Check a <+> b + c.\n"), "{folder}");
    }
}

#[test]
fn a_closing_marker_that_is_left_in_a_comment_does_not_hide_an_import() {
    check_sees("Require Import Ops.", &[("src/Ops.v", &format!("(*\n>>>>>>> master\n*)\n{TIGHT}"))], Sees::Tight);
    check_sees("Require Import Ops.", &[("src/Ops.v", &format!("{TIGHT}>>>>>>> master\n"))], Sees::Unknown);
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

#[test]
fn a_folder_that_is_given_a_name_loses_the_empty_one() {
    let files = |options| [("src/_CoqProject", options), ("src/Ops.v", LOOSE), ("coq/theories/Arith/Ops.v", TIGHT)];
    check_sees("Require Import Ops.", &files("-Q . Course"), Sees::Tight);
    check_sees("Require Import Course.Ops.", &files("-Q . Course"), Sees::Loose);
    check_sees("Require Import Ops.", &files("-R . Course"), Sees::Loose);
    check_sees("Require Import Ops.", &files("-Q other Course"), Sees::Loose);
}

#[test]
fn the_working_folder_is_searched_without_those_below_it() {
    let files = [("_CoqProject", "-Q src Src"), ("Arith/Ops.v", LOOSE), ("coq/theories/Arith/Ops.v", TIGHT)];
    check_sees("Require Import Arith.Ops.", &files, Sees::Tight);
}

#[test]
fn a_name_that_a_second_root_may_have_taken_away_is_unknown_if_another_file_has_it() {
    let own = [("src/_CoqProject", "-R . All -Q lib Lib"), ("src/lib/Ops.v", LOOSE)];
    check_sees("Require Import Ops.", &own, Sees::Loose);
    check_sees("Require Import Ops.", &[&own[..], &[("coq/theories/Arith/Ops.v", TIGHT)]].concat(), Sees::Unknown);
}

/// `top` is the dune file above the theory, and `fields` are the theory's.
#[track_caller]
fn check_dune(top: &str, fields: &str, more: &[(&str, &str)], expected: Sees) {
    let theory = format!("(coq.theory (name Src) {fields})");
    let files = [
        ("dune-project", "(lang dune 3.8)"),
        ("dune", top),
        ("src/dune", &theory),
        ("src/Tight.v", TIGHT),
        ("src/Loose.v", LOOSE),
    ];
    check_sees("", &[&files[..], more].concat(), expected);
}

#[test]
fn the_standard_flags_of_dune_are_those_of_its_env_stanzas() {
    let env = "(env (_ (coq (flags :standard -ri Lib.Tight))))";
    let library = [("coq/user-contrib/Lib/Tight.v", TIGHT), ("coq/user-contrib/Lib/Loose.v", LOOSE)];
    let with = |file| [library[0], library[1], file];
    check_dune(env, "", &library, Sees::Tight);
    check_dune(env, "(flags (:standard -w -all))", &library, Sees::Tight);
    check_dune(env, "(flags -ri Lib.Loose)", &library, Sees::Loose);
    check_dune(env, "(flags (:standard \\ Lib.Tight) Lib.Loose)", &library, Sees::Loose);
    check_dune("", "", &with(("dune-workspace", env)), Sees::Tight);
    check_dune("(include flags.inc)", "", &with(("flags.inc", env)), Sees::Tight);
    check_dune(env, "(modules_flags (Main (-ri Lib.Loose)))", &library, Sees::Loose);
    check_dune(env, "(modules_flags (Loose (-ri Lib.Loose)))", &library, Sees::Tight);
}

#[test]
fn flags_of_dune_that_are_not_certain_stop_edits() {
    let library = [("coq/user-contrib/Lib/Tight.v", TIGHT)];
    let fields = "(flags :standard -ri Lib.Tight)";
    check_dune("(env (dev (coq (flags -w -all))))", fields, &library, Sees::Tight);
    for top in [
        "(env (release (coq (flags -noinit))))",
        "(env (_ (coq (flags (:include flags.sexp)))))",
        "(subdir src (env (_ (coq (flags -noinit)))))",
        "(include absent.inc)",
    ] {
        check_dune(top, fields, &library, Sees::Unknown);
    }
}

#[test]
fn a_theory_without_the_standard_library_has_no_prelude() {
    let own = format!("Reserved Notation \"x + y\" (at level 30).\n{TIGHT}");
    let files = [("dune-project", "(lang dune 3.8)"), ("src/dune", "(coq.theory (name Src) (stdlib no))")];
    check_sees(&own, &files, Sees::Loose);
}

#[test]
fn the_newest_import_that_brings_names_decides_what_a_module_name_means() {
    let modules = format!(
        "Module A. Module Syntax. {TIGHT} End Syntax. End A.\nModule B. Module Syntax. {LOOSE} End Syntax. End B.\n\
         Module All. Export A. End All.\nModule Twice. Export A B A. End Twice.\n"
    );
    for (imports, expected) in [
        ("Import All B.", Sees::Loose),
        ("Import All B All.", Sees::Tight),
        ("Import Twice.", Sees::Tight),
        ("Import A. Import (notations) B.", Sees::Tight),
        ("Import A. Import -(notations) B.", Sees::Loose),
        ("Import B. Import (hints) All.", Sees::Loose),
        ("Module C. Export (notations) B. End C. Import A C.", Sees::Tight),
    ] {
        check_sees(&format!("{modules}{imports}\nImport Syntax."), &[], expected);
    }
}

#[test]
fn a_chain_of_exports_may_have_any_length() {
    let link = |number: usize| (format!("src/F{number}.v"), format!("Require Export F{}.\n", number - 1));
    let chain: Vec<_> = (1..=2_500).map(link).collect();
    let mut files = vec![("src/F0.v", TIGHT)];
    files.extend(chain.iter().map(|(name, text)| (name.as_str(), text.as_str())));
    check_sees("Require Import F2500.", &files, Sees::Tight);
}

#[test]
fn files_that_require_each_other_are_unknown() {
    let first = format!("Require Export B.\n{TIGHT}");
    check_sees("Require Import A.", &[("src/A.v", &first), ("src/B.v", "Require Export A.\n")], Sees::Unknown);
}

#[test]
fn a_required_file_takes_a_level_from_what_its_imports_export() {
    let files = |opening| {
        [
            ("src/Low.v", "Reserved Notation \"x <+> y\" (at level 40, left associativity).\n"),
            ("src/Middle.v", opening),
            ("src/Ops.v", "Require Import Middle.\nInfix \"<+>\" := plus.\n"),
        ]
    };
    check_sees("Require Import Ops.", &files("Require Export Low.\n"), Sees::Tight);
    check_sees("Require Import Ops.", &files("Require Import Low.\n"), Sees::Unknown);
    check_sees("Require Import Ops.", &files("Require Export -(notations) Low.\n"), Sees::Unknown);
}

#[test]
fn of_two_exported_modules_with_one_name_the_later_is_meant() {
    let tight = format!("Module Ops.\n{TIGHT}End Ops.\n");
    let loose = format!("Module Ops.\n{LOOSE}End Ops.\n");
    let files = |both| [("src/A.v", tight.as_str()), ("src/B.v", loose.as_str()), ("src/Both.v", both)];
    check_sees("Require Import Both. Import Ops.", &files("Require Export A B.\n"), Sees::Loose);
    check_sees("Require Import Both. Import Ops.", &files("Require Export A B A.\n"), Sees::Tight);
    check_sees("Require Import Both. Import A.Ops.", &files("Require Export A B.\n"), Sees::Tight);
}

#[test]
fn of_two_required_files_with_one_name_the_one_loaded_last_is_meant() {
    let files =
        |both| [("_CoqProject", "-Q src Src"), ("src/a/Ops.v", TIGHT), ("src/b/Ops.v", LOOSE), ("src/Both.v", both)];
    check_sees("Require Src.Both. Import Ops.", &files("Require Src.a.Ops Src.b.Ops.\n"), Sees::Loose);
    check_sees("Require Src.Both. Import Ops.", &files("Require Src.b.Ops Src.a.Ops.\n"), Sees::Tight);
}
