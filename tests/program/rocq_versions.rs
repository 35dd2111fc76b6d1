//! What differs between versions of Rocq, and the declarations that they all refuse.

use crate::support::Project;

const PRELUDE: &str = "Reserved Notation \"x + y\" (at level 50, left associativity).\n\
    Reserved Notation \"x * y\" (at level 40, left associativity).\n\
    Reserved Notation \"x = y\" (at level 70).\n";

/// No Rocq is installed.
const UNKNOWN: &str = "unknown";

/// A project with `A.v`, and a library that has the files by which a version is known.
fn project(version: &str, text: &str) -> Project {
    let project = Project::with(&[("mixfix.toml", "[rocq]\nlibrary = \"coq\"\n"), ("A.v", text)]);
    let marks: &[&str] = match version {
        UNKNOWN => return project,
        "8.16" => &["Compat/Coq816"],
        "8.20" => &["Compat/Coq820"],
        "9.0" => &["Compat/Coq820", "BinNums/PosDef"],
        "9.1" => &["BinNums/PosDef", "Compat/Rocq90"],
        "9.2" => &["BinNums/PosDef", "Compat/Rocq90", "Compat/Rocq91"],
        "9.3" => &["BinNums/PosDef", "Compat/Rocq90", "Compat/Rocq91", "Compat/Rocq92"],
        other => panic!("{other} is no version"),
    };
    project.write("coq/theories/Init/Prelude.v", PRELUDE);
    for mark in marks {
        project.write(&format!("coq/theories/{mark}.v"), "");
    }
    project
}

/// In each version, `minimal` deletes the pairs written `‹…›` and no other, and there is no error.
#[track_caller]
fn check_minimal(versions: &[&str], marked: &str) {
    for version in versions {
        let project = project(version, &marked.replace('‹', "(").replace('›', ")"));
        let checked = project.run(&["check", "A.v"]);
        assert_eq!(checked.code, 0, "{version}: {}", checked.stdout);
        project.run(&["fmt", "--style", "minimal", "A.v"]);
        assert_eq!(project.read("A.v"), marked.replace(['‹', '›'], ""), "{version}");
    }
}

/// The lines of `A.v` that get `level-tolerance`.
fn warned_lines(project: &Project) -> Vec<usize> {
    let shown = project.run(&["check", "A.v"]).stdout;
    let warnings = shown.split("warning[level-tolerance]").skip(1);
    warnings.map(|warning| warning.split("A.v:").nth(1).unwrap().split(':').next().unwrap().parse().unwrap()).collect()
}

#[test]
fn one_shared_word_gives_a_level_only_before_9_2() {
    let declarations = "Notation \"x 'looks' 'big'\" := x (at level 60).\nNotation \"x 'looks' 'small'\" := x.\n";
    check_minimal(&["8.20", "9.0", "9.1", UNKNOWN], &format!("{declarations}Check a * (b looks small).\n"));
    check_minimal(&["9.2", "9.3"], &format!("{declarations}Check a * ‹b looks small›.\n"));
    check_minimal(&[UNKNOWN], &format!("{declarations}Check ‹a * b› looks big.\n"));
}

#[test]
fn levels_that_were_only_for_printing_are_kept_since_8_20() {
    let declarations = "Reserved Notation \"x == y\" (at level 17, y at level 16, only printing).\n\
        Notation \"x == y\" := (x = y) (at level 70).\n";
    check_minimal(&["8.16"], &format!("{declarations}Check 0 == ‹1 + 1›.\n"));
    check_minimal(&["8.20", "9.2", UNKNOWN], &format!("{declarations}Check 0 == (1 + 1).\nCheck ‹1 * 1› + 1.\n"));
}

#[test]
fn a_notation_that_versions_declare_differently_stops_the_edits_of_its_sentence() {
    let declarations = "Notation \"x <+> y\" := (f x y) (at level 60, only printing).\n\
        Notation \"x <+> y\" := (f x y) (at level 30, right associativity).\n";
    check_minimal(&["8.16", "9.2"], &format!("{declarations}Check ‹a <+> b› + c.\n"));
    check_minimal(&[UNKNOWN], &format!("{declarations}Check (a <+> b) + c.\nCheck ‹a * b› + c.\n"));
}

#[test]
fn a_chain_keeps_its_pair_on_a_level_that_was_there_before_its_first_notation() {
    for declarations in [
        "Infix \"|>\" := f (at level 90, left associativity).",
        "Notation \"! x\" := x (at level 20, x at level 45).\nInfix \"|>\" := f (at level 45, left associativity).",
    ] {
        check_minimal(&["8.16", "9.0"], &format!("{declarations}\nCheck ‹a |> b› |> c.\n"));
        check_minimal(&["9.2", "9.3", UNKNOWN], &format!("{declarations}\nCheck (a |> b) |> c.\n"));
    }
    check_minimal(&["9.2", UNKNOWN], "Infix \"|>\" := f (at level 45, left associativity).\nCheck ‹a |> b› |> c.\n");
}

#[test]
fn the_new_terms_of_9_3_are_read_only_there() {
    check_minimal(&["9.3"], "Check if x + ‹y * z› is S n then ‹1› else 2.\n");
    check_minimal(&["9.3"], "Variant t := C of ‹a * b› & ‹c›.\nDefinition f & ‹a * b› := {| ‹r› with x := ‹1› |}.\n");
    check_minimal(&["9.3"], "Check {| x := ‹1›; y := 2 |}.\nCheck {| (f r) with x := 1 |}.\n");
    check_minimal(&["9.2"], "Check if x + ‹y * z is S n› then 1 else 2.\n");
    check_minimal(&[UNKNOWN], "Check if x + (y * z) is S n then (1) else 2.\nCheck ‹is› + ‹of›.\n");

    let text = "Check if x + y * z is S n then 1 else 2.\n";
    for (version, expected) in [("9.3", text.replace("y * z", "(y * z)")), (UNKNOWN, text.to_owned())] {
        let project = project(version, text);
        project.run(&["fmt", "--style", "explicit", "A.v"]);
        assert_eq!(project.read("A.v"), expected);
    }
}

#[test]
fn level_200_takes_an_infix_notation_since_9_3() {
    let declaration = "Infix \"<|\" := f (at level 200, right associativity).\n";
    check_minimal(&["9.3"], &format!("{declaration}Check (fun x => x) <| ‹a <| b›.\nCheck fun x => ‹x <| a›.\n"));
    check_minimal(&[UNKNOWN], &format!("{declaration}Check (fun x => x) <| (a).\nCheck ‹a›.\n"));
}

#[test]
fn a_binder_at_level_10_shares_its_start_with_one_at_200_since_9_3() {
    let declarations = "Notation \"'some' x , p\" := p (at level 10, x name, p at level 200).\n\
        Notation \"'some' x : t , p\" := p (at level 200, x name).\n";
    check_minimal(&["9.3"], &format!("{declarations}Check some x, ‹a = b›.\nCheck some x : t, ‹a = b›.\n"));
}

#[test]
fn with_no_installed_rocq_a_pair_stays_that_some_version_needs() {
    let start = "Require Import ssreflect ssrfun.\nNotation \"! x\" := x (at level 2).\n";
    check_minimal(&[UNKNOWN], &format!("{start}Check (! x).1 + ‹y›.\nCheck ! x.1 + (y).\nCheck ‹x.1› + ‹y›.\n"));
}

#[test]
fn custom_entries_of_one_name_are_told_apart_since_9_2() {
    let module = |name: &str, brackets: &str, level: u8| {
        format!(
            "Module {name}.\nDeclare Custom Entry exp.\nNotation \"{brackets}\" := x (x custom exp at level 99).\n\
             Notation \"x\" := x (in custom exp at level 0, x constr at level 0).\n\
             Notation \"x + y\" := x (in custom exp at level {level}).\nEnd {name}.\n"
        )
    };
    let both = module("A", "[[ x ]]", 50) + &module("B", "<< x >>", 30);
    let again = |entry, level| format!("Notation \"x + y\" := y (in custom {entry} at level {level}).\n");
    check_minimal(
        &["9.2", UNKNOWN],
        &format!("{both}Import A B.\n{}{}Check ‹1›.\n", again("A.exp", 50), again("exp", 30)),
    );
    check_minimal(&["9.2"], &format!("{both}{}Check (1).\n", again("exp", 30)));
    let clashing = project("9.2", &format!("{both}Import A B.\n{}", again("A.exp", 30)));
    assert!(clashing.run(&["check", "A.v"]).stdout.contains("error[bad-declaration]"));
}

#[test]
fn only_a_version_that_has_the_warning_gives_level_tolerance() {
    for (version, expected) in [("8.16", 0), ("9.1", 0), ("9.2", 1), ("9.3", 1), (UNKNOWN, 1)] {
        let text = "Infix \"~\" := f (at level 60).\nCheck a ~ b ~ c.\n";
        assert_eq!(warned_lines(&project(version, text)).len(), expected, "{version}");
    }
    check_minimal(&["8.16", "9.2"], "Set Warnings \"-level-tolerance\".\nCheck (a + b = c) = d.\n");
}

#[test]
fn the_project_may_turn_level_tolerance_off() {
    for (file, text, expected) in [
        ("_CoqProject", "-arg -w -arg -level-tolerance", 0),
        ("_CoqProject", "-arg \"-w -notation-overridden,-parsing\"", 0),
        ("_CoqProject", "-arg -w -arg -all -arg -w -arg +level-tolerance", 1),
        ("_CoqProject", "-arg -w -arg -notation-overridden", 1),
        ("dune", "(coq.theory (name A) (flags :standard -w -deprecated-since-9.2))", 0),
    ] {
        let project = project("9.2", "Check a = b = c.\n");
        project.write(file, text);
        assert_eq!(warned_lines(&project).len(), expected, "{text}");
    }
}

#[test]
fn set_warnings_holds_as_long_as_in_rocq() {
    let text = "Section S. Local Set Warnings OFF. TERM End S.\n\
        TERM\n\
        Module M. Section S. Set Warnings OFF. End S. TERM End M.\n\
        Import M. TERM\n\
        Module N. #[export] Set Warnings OFF. End N. TERM\n\
        Import N. TERM\n\
        Set Warnings \"level-tolerance\". TERM\n";
    let text = text.replace("OFF", "\"-level-tolerance\"").replace("TERM", "Check a = b = c.");
    assert_eq!(warned_lines(&project("9.2", &text)), [2, 4, 5, 7]);
}

#[test]
fn what_every_version_refuses_is_an_error_that_says_why() {
    for (first, second, reason) in [
        ("\"[[ x ]]\" (at level 0)", "\"[[ x ]]\" (at level 0, x at level 200)", "in the same words"),
        ("\"[[ x ]]\" (x ident)", "\"[[ x ]]\" (x name)", "only one kind"),
        ("\"x ~ y\" (at level 45)", "\"x ~ y\" (at level 55, only printing)", "only one level"),
        ("\"!\"", "\"x ~ y\" (at level 9, left associativity)", "level 9 always groups to the right"),
        ("\"!\"", "\"x ~ y\" (at level 100, left associativity)", "level 100 always groups to the right"),
        ("\"!\"", "\"x ~ y\" (at level 10, right associativity)", "level 10 always groups to the left"),
        ("\"!\" (at level 42, left associativity)", "\"x ?\" (at level 42, left associativity)", "has no operand"),
    ] {
        for version in ["8.16", "9.2", UNKNOWN] {
            let text = format!("Reserved Notation {first}.\nReserved Notation {second}.\n");
            let checked = project(version, &text).run(&["check", "A.v"]);
            assert!(checked.code == 1 && checked.stdout.contains(reason), "{version}: {text}{}", checked.stdout);
        }
    }
}

#[test]
fn a_clash_between_files_of_one_name_gives_their_folders() {
    let project = project("9.2", "Require Import P.one.Ops P.two.Ops.\n");
    project.write("_CoqProject", "-Q . P");
    project.write("one/Ops.v", "Infix \"~\" := f (at level 45).\n");
    project.write("two/Ops.v", "Infix \"~\" := f (at level 55).\n");
    let shown = project.run(&["check", "A.v"]).stdout.replace('\\', "/");
    assert!(shown.contains("45 in one/Ops.v, and") && shown.contains("55 in two/Ops.v:"), "{shown}");
}

#[test]
fn a_notation_has_a_line_only_if_it_was_read_from_a_file() {
    for (version, is_built_in) in [(UNKNOWN, true), ("9.2", false)] {
        let listed = project(version, "Check 1.\n").run(&["operators", "--format", "json", "A.v"]).json();
        let sum = listed["operators"].as_array().unwrap().iter().find(|each| each["operator"] == "_+_").unwrap();
        assert_eq!([sum["file"].is_null(), sum["line"].is_null()], [is_built_in; 2], "{sum}");
    }
}
