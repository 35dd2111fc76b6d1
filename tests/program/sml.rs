use crate::support::Project;

const USE: &str = "fun t a b c = (a ++ b) * c\n";
const TIGHT: &str = "infix 8 ++\n";

/// Whether `main.sml`, which holds `USE`, sees `++` above `*`, as nonfix, or as unknown.
#[derive(Debug, PartialEq)]
enum Sees {
    Infix,
    Nonfix,
    Unknown,
}

#[track_caller]
fn check_sees(files: &[(&str, &str)], expected: Sees) {
    let project = Project::with(&[&[("src/main.sml", USE), ("lib/ops.sml", TIGHT)], files].concat());
    assert_eq!(project.run(&["check"]).code, 0);
    let tree = project.run(&["explain", "src/main.sml", "--format", "json"]).json();
    let lists =
        |key: &str| tree[key].as_array().is_some_and(|nodes| nodes.iter().any(|node| node["operator"] == "_++_"));
    let before = project.read("src/main.sml");
    project.run(&["fmt", "src/main.sml"]);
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
    check_sees(&[("a.mlb", "$(SML_LIB)/basis/basis.mlb\nlib/ops.sml (* first *)\nsrc/main.sml")], Sees::Infix);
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
