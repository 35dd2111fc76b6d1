use crate::client::{Client, range};
use crate::support::Project;

const USE: &str = "structure V = struct infix ++ fun a ++ b = a end\nopen V\nfun t a b c = (a ++ b) * c\n";
const BASIS: &str = "$(SML_LIB)/basis/basis.mlb";
const TIGHT: &str = "infix 8 ++\n";

/// Whether `main.sml`, which holds `USE`, sees `++` above `*`, as nonfix, or as unknown.
#[derive(Debug, PartialEq)]
enum Sees {
    Infix,
    Nonfix,
    Unknown,
}

/// Each .mlb file gets the Basis as its first line.
#[track_caller]
fn check_sees(files: &[(&str, &str)], expected: Sees) {
    let project = Project::with(&[&[("src/main.sml", USE), ("lib/ops.sml", TIGHT)], files].concat());
    for (name, text) in files.iter().filter(|(name, _)| name.ends_with(".mlb")) {
        project.write(name, format!("{BASIS}\n{text}"));
    }
    assert_eq!(project.run(&["check"]).code, 0);
    let tree = project.run(&["explain", "src/main.sml", "--format", "json"]).json();
    let lists =
        |key: &str| tree[key].as_array().is_some_and(|nodes| nodes.iter().any(|node| node["operator"] == "_++_"));
    let before = project.read("src/main.sml");
    project.run(&["fmt", "--style", "minimal", "src/main.sml"]);
    let seen = match (lists("nodes"), project.read("src/main.sml") == before) {
        (true, false) => Sees::Infix,
        (false, false) => Sees::Nonfix,
        (false, true) => Sees::Unknown,
        (true, true) => panic!("known, but not formatted"),
    };
    assert_eq!(seen, expected, "{files:?}");
}

#[track_caller]
fn check_format(style: &str, before: &str, after: &str) {
    let project = Project::with(&[("a.sml", before)]);
    let output = project.run(&["check"]);
    assert_eq!(output.code, 0, "{}", output.stdout);
    project.run(&["fmt", "--style", style]);
    assert_eq!(project.read("a.sml"), after);
}

#[test]
fn a_name_that_another_file_declares_is_unknown() {
    check_sees(&[], Sees::Unknown);
    check_sees(&[("lib/ops.sml", "structure S = struct infix 8 ++ end")], Sees::Nonfix);
    check_sees(&[("lib/ops.sml", "local val a = 1 in infix 8 ++ end")], Sees::Unknown);
}

#[test]
fn an_mlb_file_passes_fixities_on_in_order() {
    check_sees(&[("a.mlb", "lib/ops.sml (* first *)\nsrc/main.sml")], Sees::Infix);
    check_sees(&[("a.mlb", "src/main.sml lib/ops.sml")], Sees::Nonfix);
    check_sees(&[("a.mlb", "ann \"warnUnused true\" in \"lib/ops.sml\" end src/main.sml")], Sees::Infix);
}

#[test]
fn local_in_an_mlb_file_hides_fixities() {
    check_sees(&[("a.mlb", "local lib/ops.sml in src/main.sml end")], Sees::Infix);
    check_sees(&[("a.mlb", "local lib/ops.sml in structure Ops end src/main.sml")], Sees::Nonfix);
    check_sees(&[("a.mlb", "local in lib/ops.sml end src/main.sml")], Sees::Infix);
}

#[test]
fn an_included_mlb_file_starts_from_nothing() {
    check_sees(&[("a.mlb", "lib/b.mlb src/main.sml"), ("lib/b.mlb", "ops.sml")], Sees::Infix);
    check_sees(&[("a.mlb", "lib/ops.sml src/b.mlb"), ("src/b.mlb", "main.sml")], Sees::Nonfix);
}

#[test]
fn a_named_basis_holds_once_it_is_opened() {
    check_sees(&[("a.mlb", "basis B = bas lib/ops.sml end src/main.sml")], Sees::Nonfix);
    check_sees(
        &[("a.mlb", "basis A = bas end and B = let lib/ops.sml in bas end end open A B src/main.sml")],
        Sees::Nonfix,
    );
    check_sees(&[("a.mlb", "basis B = bas lib/ops.sml end basis C = B open C src/main.sml")], Sees::Infix);
}

#[test]
fn mlb_files_that_disagree_or_cannot_be_read_leave_it_unknown() {
    check_sees(&[("a.mlb", "lib/ops.sml src/main.sml"), ("b.mlb", "src/main.sml")], Sees::Unknown);
    check_sees(&[("a.mlb", "a.mlb src/main.sml")], Sees::Unknown);
    let with_variable = ("a.mlb", "$(VENDOR)/ops.sml src/main.sml");
    check_sees(&[with_variable], Sees::Unknown);
    check_sees(&[with_variable, ("mixfix.toml", "sml.path-variables.VENDOR = [\"lib\"]")], Sees::Infix);
}

#[test]
fn a_used_file_sees_what_its_loader_had() {
    check_sees(&[("all.sml", "use \"lib/ops.sml\"; use \"src/main.sml\";")], Sees::Infix);
    check_sees(&[("all.sml", "List.app use [\"src/main\", \"lib/ops\"];")], Sees::Nonfix);
    check_sees(&[("all.sml", "if true then use \"lib/ops.sml\" else (); use \"src/main.sml\";")], Sees::Unknown);
}

#[test]
fn a_cm_file_leaks_fixities_only_with_a_module() {
    let (group, ops) =
        (("a.cm", "Group is lib/ops.sml src/main.sml"), ("lib/ops.sml", "infix 8 ++ structure Ops = struct end"));
    check_sees(&[group, ops], Sees::Nonfix);
    check_sees(&[group, ops, ("src/main.sml", &format!("open Ops\n{USE}"))], Sees::Infix);
}

#[test]
fn after_an_unreadable_use_a_word_may_be_infix() {
    let text = |spare: &str| format!("use \"gone.sml\";\nval s = (a by b) * c\nval t = {spare} * c\n");
    check_format("minimal", &text("(f a)"), &text("f a"));
    let report = Project::with(&[("a.sml", &text("c"))]).run(&["check", "--format", "json"]).json();
    assert_eq!(report[0]["code"], "unresolved-import");
}

#[test]
fn fixities_end_with_a_functor_argument_and_outlast_abstype_and_local() {
    let (spare, bare) = ("val x = (a + b) * c", "val x = a + b * c");
    for (declaration, after) in [
        ("structure S = F(infix 8 +)", spare),
        ("structure S = let infix 8 + in struct end end", spare),
        ("abstype t = T with infix 8 + end", bare),
        ("local infix 1 + in local in infix 8 + end end", bare),
    ] {
        check_format("minimal", &format!("{declaration}\n{spare}\n"), &format!("{declaration}\n{after}\n"));
    }
}

#[test]
fn an_infix_head_keeps_its_pair() {
    let text = |head| format!("infix ++\nfun {head} = a\nfun ((a :: b) ++ c) d = a\n");
    check_format("minimal", &text("(a ++ (b))"), &text("(a ++ b)"));
}

#[test]
fn a_match_under_else_keeps_one_pair_before_a_bar() {
    let text = |body| format!("fun f 0 = {body}\n  | f _ = 1\n");
    check_format(
        "minimal",
        &text("(if a then (fn x => x) else (fn y => y))"),
        &text("if a then fn x => x else (fn y => y)"),
    );
}

#[test]
fn types_lose_only_their_spare_pairs() {
    check_format(
        "minimal",
        "datatype t = A of (int) * (int * int) * (int * int) * int\nsignature S = sig val f : ((a -> b) -> (a list)) list end\n",
        "datatype t = A of int * (int * int) * (int * int) * int\nsignature S = sig val f : ((a -> b) -> a list) list end\n",
    );
}

#[test]
fn conventions_and_chains_keep_their_pairs() {
    let chain = "val c = (a andalso b) andalso (c andalso d) orelse (e orelse f)\n";
    check_format("minimal", chain, chain);
    let kept = "val f = fn (x : int) => (case foldl (op +) 0 x of _ => 1)\n";
    check_format("idiomatic", kept, kept);
}

#[test]
fn a_parenthesis_without_a_partner_is_an_error() {
    let project = Project::with(&[("a.sml", "val a = (1 + 2\nval b = 1 + 2)\nstructure S = F(val c = 1)\n")]);
    let report = project.run(&["check", "--format", "json"]).json();
    let places: Vec<_> =
        report.as_array().unwrap().iter().map(|each| format!("{}:{}", each["line"], each["column"])).collect();
    assert_eq!(places, ["1:9", "2:14"]);
}

#[track_caller]
fn check_minimal(files: &[(&str, &str)], name: &str, expected: &str) {
    let project = Project::with(files);
    let output = project.run(&["check"]);
    assert_eq!(output.code, 0, "{}", output.stdout);
    project.run(&["fmt", "--style", "minimal"]);
    assert_eq!(project.read(name), expected);
}

#[test]
fn the_basis_in_an_mlb_file_holds_over_earlier_fixities() {
    let (spare, bare) = ("val x = (1 + 2) * 3\n", "val x = 1 + 2 * 3\n");
    for (description, after) in [
        (format!("ops.sml {BASIS} main.sml"), spare),
        (format!("{BASIS} ops.sml main.sml"), bare),
        (format!("{BASIS} ops.sml $(SML_LIB)/basis/mlton.mlb main.sml"), bare),
    ] {
        check_minimal(&[("a.mlb", &description), ("ops.sml", "infix 9 +\n"), ("main.sml", spare)], "main.sml", after);
    }
}

#[test]
fn without_the_basis_an_mlb_file_leaves_its_operators_unknown() {
    let main = ("main.sml", "fun t f g x = f < (g x)\n");
    check_minimal(&[("a.mlb", "main.sml"), main], "main.sml", main.1);
    check_minimal(&[("a.mlb", &format!("local {BASIS} in structure List end main.sml")), main], "main.sml", main.1);
}

#[test]
fn a_word_of_an_mlb_file_that_is_not_understood_leaves_the_rest_unknown() {
    check_sees(&[("a.mlb", "open Missing src/main.sml")], Sees::Unknown);
    check_sees(&[("a.mlb", "lib src/main.sml")], Sees::Unknown);
    check_sees(&[("a.mlb", "structure A = B and C; signature S src/main.sml")], Sees::Nonfix);
}

#[test]
fn a_fixity_leaks_only_within_its_own_cm_file() {
    let (spare, bare) = ("val x = (Util.one + 2) * 3\n", "val x = Util.one + 2 * 3\n");
    let files = [
        ("a/sources.cm", "Group is $/basis.cm util.sml"),
        ("a/util.sml", "infix 9 +\nstructure Util = struct val one = 1 end\n"),
        ("b/util.sml", "structure Util = struct val one = 1 end\n"),
        ("b/main.sml", spare),
    ];
    for (members, after) in [
        ("../a/util.sml", bare),
        ("util.sml", spare),
        ("../a/sources.cm", spare),
        ("\n#if defined(A)\n../a/util.sml\n#else\n../a/sources.cm\n#endif\n", spare),
        ("../a/util.sml util.sml", spare),
    ] {
        let description = format!("Group is $/basis.cm {members} main.sml");
        check_minimal(&[&files[..], &[("b/sources.cm", &description)]].concat(), "b/main.sml", after);
    }
}

#[test]
fn refix_does_not_make_a_plain_value_infix() {
    for text in [
        "val width = 3;\n",
        "val width = 3;\nval area = Int.max (width, 2);\n",
        "fun f width y = y;\n",
        "val width = 3;\nfun f a b = a;\nval x = f width 2;\n",
    ] {
        let project = Project::with(&[("a.sml", text)]);
        let output = project.run(&["refix", "a.sml", "width", "--to", "infix 6"]);
        assert_eq!((output.code, &*project.read("a.sml")), (2, text), "{output:?}");
    }
}

#[test]
fn in_a_folder_that_hol_builds_its_operators_are_unknown_and_the_rest_is_formatted() {
    let text = |spare| format!("val by = 1\nval a = (x by y) = z\nval b = f {spare} (g ``p = (q /\\ r)``)\n");
    check_minimal(&[("Holmakefile", ""), ("src/a.sml", &text("(`(a)`)"))], "src/a.sml", &text("`(a)`"));
}

#[test]
fn a_path_with_a_variable_may_be_that_of_a_file_that_changes_the_basis() {
    let (spare, bare) = ("val x = 1 + (2 * 3)\n", "val x = 1 + 2 * 3\n");
    for (path, after) in [("$(V)/ops.sml", spare), ("lib/$(V).sml", spare), ("$(V)/other.sml", bare)] {
        let description = format!("{BASIS} {path} main.sml");
        let files = [("a.mlb", &*description), ("lib/ops.sml", "infix 9 +\n"), ("main.sml", spare)];
        check_minimal(&files, "main.sml", after);
    }
}

#[test]
fn a_variable_of_the_target_means_any_of_the_files_that_fit() {
    let project = ("a.mlb", "lib/ops-$(TARGET_OS).sml src/main.sml");
    check_sees(&[project, ("lib/ops-linux.sml", TIGHT), ("lib/ops-darwin.sml", TIGHT)], Sees::Infix);
    check_sees(&[project, ("lib/ops-linux.sml", TIGHT), ("lib/ops-darwin.sml", "val a = 1\n")], Sees::Unknown);
}

#[test]
fn the_libraries_of_mlton_pass_no_fixity_on() {
    let project = Project::with(&[
        ("a.mlb", &format!("{BASIS}\n$(SML_LIB)/mlyacc-lib/mlyacc-lib.mlb a.sml")),
        ("a.sml", "val a = 1\n"),
    ]);
    assert_eq!(project.run(&["check", "--format", "json"]).stdout.trim(), "[]");
}

#[test]
fn no_pair_is_added_to_a_chain_that_compilers_nest_differently() {
    let function = |body| format!("fun f a b c = {body}\n");
    check_format("explicit", &function("a andalso b andalso c < 1"), &function("a andalso b andalso (c < 1)"));
}

#[test]
fn a_standalone_program_passes_its_fixities_only_to_those_that_load_it() {
    let settings = ("mixfix.toml", "sml.standalone = ['lib']\n");
    check_sees(&[settings], Sees::Nonfix);
    check_sees(&[settings, ("a.mlb", "lib/ops.sml src/main.sml")], Sees::Infix);
    check_sees(&[("mixfix.toml", "sml.standalone = ['li']\n")], Sees::Unknown);
}

#[test]
fn a_declaration_is_followed_when_an_edit_only_moves_it() {
    let operators = "val a = 1\ninfix 8 ++\n";
    let main = "use \"ops.sml\";\nval x = a ++ a * a\n";
    let mut client = Client::start(&[("ops.sml", operators), ("main.sml", main)]);
    client.open("ops.sml", operators);
    client.open("main.sml", main);
    let before = client.hover_text("main.sml", 1, 10);
    assert!(before.contains("ops.sml:2"), "{before}");
    client.change("ops.sml", 2, range((0, 0), (0, 0)), "val b = 2\n");
    let after = client.hover_text("main.sml", 1, 10);
    assert!(after.contains("ops.sml:3"), "{after}");
}
