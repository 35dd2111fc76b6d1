use crate::support::Project;

/// Each file is its name, its text before and its text after. The first is the one to name.
#[track_caller]
fn check_refix(operator: &str, fixity: &str, files: &[(&str, &str, &str)]) {
    let project = Project::with(&files.iter().map(|&(name, before, _)| (name, before)).collect::<Vec<_>>());
    let output = project.run(&["refix", files[0].0, operator, "--to", fixity]);
    assert_eq!(output.code, 0, "{}", output.stderr);
    for (name, _, after) in files {
        assert_eq!(project.read(name), *after, "{name}");
    }
}

#[track_caller]
fn check_refusal(arguments: &[&str], files: &[(&str, &str)], message: &str) {
    let project = Project::with(files);
    let output = project.run(&[&["refix"], arguments].concat());
    assert_eq!(output.code, 2);
    assert!(output.stderr.contains(message), "{}", output.stderr);
    files.iter().for_each(|(name, text)| assert_eq!(project.read(name), *text));
}

#[test]
fn pairs_come_and_go_only_for_the_operator() {
    check_refix(
        "+",
        "infixl 8",
        &[
            (
                "ops.mixfix",
                "infixl 6 _+_ _-_ -- sums\ninfixl 7 _*_\n",
                "infixl 6 _-_ -- sums\ninfixl 8 _+_\ninfixl 7 _*_\n",
            ),
            (
                "a/use.mixfix",
                "import \"../ops.mixfix\"\na + b*c\n(a + b) * ((c))\n(a * b) - c\n((a + b)) * c\n",
                "import \"../ops.mixfix\"\na + (b*c)\na + b * ((c))\n(a * b) - c\n((a + b)) * c\n",
            ),
            ("own.mixfix", "infixl 6 _+_\ninfixl 7 _*_\na + b * c\n", "infixl 6 _+_\ninfixl 7 _*_\na + b * c\n"),
        ],
    );
}

#[test]
fn a_clash_that_the_new_fixity_makes_is_mended() {
    check_refix(
        "_-_",
        "infix 6",
        &[("a.mixfix", "infixl 6 _-_\nprefix 9 -_\na - b - -c\n", "infix 6 _-_\nprefix 9 -_\n(a - b) - -c\n")],
    );
}

#[test]
fn a_prolog_list_is_split_in_its_export_list() {
    check_refix(
        "likes",
        "200 xfy",
        &[
            (
                "m.pl",
                ":- module(m, [op(700, xfx, [likes, hates])]).\n",
                ":- module(m, [op(700, xfx, [hates]), op(200, xfy, [likes])]).\n",
            ),
            (
                "u.pl",
                ":- use_module(m).\na + b likes c.\nt(X) :- X = (a likes b), foo(likes).\n",
                ":- use_module(m).\n(a + b) likes c.\nt(X) :- X = a likes b, foo(likes).\n",
            ),
        ],
    );
}

#[test]
fn a_prolog_operator_above_the_comma_gets_pairs_in_arguments() {
    check_refix(
        "to",
        "1100 xfx",
        &[(
            "a.pl",
            ":- op(700, xfx, to).\nf(a to b) :- c to d, e.\n",
            ":- op(1100, xfx, to).\nf((a to b)) :- (c to d), e.\n",
        )],
    );
}

#[test]
fn haskell_gets_a_declaration_where_the_default_held() {
    check_refix(
        "<+>",
        "infixr 2",
        &[
            (
                "Ops.hs",
                "module Ops where\n-- | Joins.\n(<+>) :: a\na <+> b = a\n",
                "module Ops where\n-- | Joins.\n(<+>) :: a\ninfixr 2 <+>\na <+> b = a\n",
            ),
            (
                "Use.hs",
                "module Use where\nimport Ops as O\nr a = a O.<+> a <+> a * 2\ns = (<+> (1 + 2))\nt (<+>) = 1 <+> 2 * 3\n",
                "module Use where\nimport Ops as O\nr a = ((a O.<+> a) <+> a) * 2\ns = (<+> 1 + 2)\nt (<+>) = 1 <+> 2 * 3\n",
            ),
        ],
    );
}

#[test]
fn a_layout_block_moves_along_with_a_new_pair() {
    let module =
        |fixity, body| format!("module M where\n{fixity} `op`\ninfixl 1 |>\na `op` b = a\na |> b = a\n{body}\n");
    let before = module("infixl 9", "r a = a `op` a + a |> do a\n                         a");
    let after = module("infixl 2", "r a = (a `op` a) + a |> do a\n                           a");
    check_refix("op", "infixl 2", &[("M.hs", &before, &after)]);
}

#[test]
fn a_haskell_list_is_split_with_its_commas() {
    let module = |declaration, body| format!("module M where\n{declaration}\na +++ b = a\na *** b = a\nr a = {body}\n");
    let (before, after) =
        (module("infixl 5 +++, ***", "a +++ a *** a"), module("infixl 5 +++\ninfixl 6 ***", "(a +++ a) *** a"));
    check_refix("(***)", "infixl 6", &[("M.hs", &before, &after)]);
}

#[test]
fn agda_is_refixed_in_types_and_patterns() {
    let module = |declaration, body| {
        format!(
            "module M where\n{declaration}data T : Set where\n  z : T\n  _∷_ : T → T → T\ninfixl 6 _+_\npostulate _+_ : T → T → T\n{body}\n"
        )
    };
    let before = module("", "f : T → T\nf (a ∷ (b ∷ c)) = a ∷ b + c");
    let after = module("infixr 5 _∷_\n", "f : T → T\nf (a ∷ b ∷ c) = (a ∷ b) + c");
    check_refix("_∷_", "infixr 5", &[("M.agda", &before, &after)]);
}

#[test]
fn standard_ml_is_refixed_through_use_and_in_a_let() {
    check_refix(
        "++",
        "infixr 7",
        &[
            ("ops.sml", "infix ++ --;\n", "infix --;\ninfixr 7 ++;\n"),
            (
                "main.sml",
                "use \"ops.sml\";\nval x = a ++ b + c ++ d\n",
                "use \"ops.sml\";\nval x = (a ++ (b + c)) ++ d\n",
            ),
        ],
    );
    check_refix(
        "++",
        "infix 7",
        &[("a.sml", "val x = let infix 1 ++ in a ++ b + c end\n", "val x = let infix 7 ++ in a ++ (b + c) end\n")],
    );
}

#[test]
fn a_use_that_is_not_certain_stops_everything() {
    let ops = ("ops.mixfix", "infixl 6 _+_\ninfixl 7 _*_\na + b * c\n");
    let arguments = ["ops.mixfix", "+", "--to", "infixl 8"];
    check_refusal(
        &arguments,
        &[ops, ("b.mixfix", "import \"ops.mixfix\"\nimport \"gone.mixfix\"\na + b ? c\n")],
        "b.mixfix:3:3",
    );
    check_refusal(
        &["a.sml", "++", "--to", "infix 7"],
        &[("a.sml", "infix 1 ++\n"), ("b.sml", "val x = a ++ b + c\n")],
        "b.sml:1:11",
    );
    let rules = "module M where\ninfixl 1 +++\na +++ b = a\n{-# RULES \"r\" forall a. a +++ a + a = a #-}\n";
    check_refusal(&["M.hs", "+++", "--to", "infixl 7"], &[("M.hs", rules)], "M.hs:4:1");
}

#[test]
fn what_cannot_be_done_is_explained() {
    let twice = [("a.mixfix", "infixl 6 _+_\ninfixl 7 _+_\n")];
    check_refusal(&["a.mixfix", "+", "--to", "infixl 8"], &twice, "declared on lines 1, 2");
    check_refusal(&["a.mixfix", "+", "--to", "left 8"], &twice, "is no fixity here");
    check_refusal(&["a.mixfix", "*", "--to", "infixl 8"], &twice, "declares no operator `*`");
    check_refusal(&["a.pl", "+", "--to", "200 xfy"], &[("a.pl", "a.\n")], "is 500 yfx (built in)");
    let project = Project::with(&twice);
    assert_eq!(project.run(&["refix", "a.mixfix:2", "+", "--to", "infixr 1"]).code, 0);
    assert_eq!(project.read("a.mixfix"), "infixl 6 _+_\ninfixr 1 _+_\n");
}

#[test]
fn a_file_that_cannot_be_written_leaves_all_as_they_were() {
    let files = [("a.mixfix", "infixl 6 _+_\ninfixl 7 _*_\n"), ("z.mixfix", "import \"a.mixfix\"\na + b * c\n")];
    let project = Project::with(&files);
    let mut permissions = std::fs::metadata(project.path("z.mixfix")).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(project.path("z.mixfix"), permissions).unwrap();
    let output = project.run(&["refix", "a.mixfix", "+", "--to", "infixl 8"]);
    let last = output.stderr.lines().last().unwrap();
    assert_eq!((output.code, last), (2, "error: z.mixfix: it is read-only; no file was changed"));
    files.iter().for_each(|(name, text)| assert_eq!(project.read(name), *text));
    assert_eq!(std::fs::read_dir(project.root()).unwrap().count(), 2);
}

#[test]
fn line_ends_and_encoding_stay() {
    let project = Project::new();
    project.write("a.mixfix", b"-- caf\xe9\r\ninfixl 6 _+_ _-_\r\na + b - c\r\n");
    assert_eq!(project.run(&["refix", "a.mixfix", "-", "--to", "infixl 7"]).code, 0);
    assert_eq!(
        std::fs::read(project.path("a.mixfix")).unwrap(),
        b"-- caf\xe9\r\ninfixl 6 _+_\r\ninfixl 7 _-_\r\n(a + b) - c\r\n"
    );
}

#[test]
fn a_file_that_may_see_the_new_fixity_gets_pairs_that_hold_either_way() {
    check_refix(
        "+",
        "infix 8",
        &[
            ("basis.sml", "infix 6 +\n", "infix 8 +\n"),
            ("loose.sml", "val x = f a + b * c\nval y = a + b\n", "val x = f a + (b * c)\nval y = a + b\n"),
        ],
    );
}

#[test]
fn only_an_sml_fixity_that_leaves_its_file_casts_doubt_on_others() {
    let (stray, unsure) = ("infix 2 ++\n", "val y = a ++ b\n");
    for (start, end) in [("structure S = struct", "end"), ("local", "in end")] {
        let text = |level, sum| format!("{start}\ninfix {level} ++\nval x = {sum}\n{end}\n");
        check_refix(
            "++",
            "infix 8",
            &[
                ("own.sml", &text(6, "a ++ b * c"), &text(8, "a ++ (b * c)")),
                ("stray.sml", stray, stray),
                ("unsure.sml", unsure, unsure),
            ],
        );
    }
    check_refusal(
        &["own.sml", "++", "--to", "infix 8"],
        &[("own.sml", "local val a = 1 in\ninfix 6 ++\nend\n"), ("unsure.sml", unsure)],
        "unsure.sml:1:11: `++`: it may be this operator",
    );
}

#[test]
fn a_level_that_the_compiler_would_refuse_is_refused() {
    let files = [("O.agda", "module O where\ninfixl 6 _+_\npostulate _+_ : Set\n")];
    for fixity in ["infixl 8.", "infixl 8.e1", "infixl .5", "infixl +8"] {
        check_refusal(&["O.agda", "+", "--to", fixity], &files, "is no fixity here");
    }
    check_refix("+", "infixl -8.5", &[("O.agda", files[0].1, &files[0].1.replace('6', "-8.5"))]);
}

#[test]
fn a_mistyped_flag_is_not_taken_for_the_operator() {
    let files = [("a.mixfix", "infixl 6 _+_ _->_\n")];
    check_refusal(&["a.mixfix", "--dif", "+", "--to", "infixl 8"], &files, "unexpected argument '--dif'");
    check_refusal(&["a.mixfix", "->", "--dif", "--to", "infixl 8"], &files, "unexpected argument '--dif'");
}

#[test]
fn the_line_of_a_definition_picks_its_declaration() {
    let project = Project::with(&[("Ops.hs", "module Ops where\ninfixl 6 <+>\na <+> b = a - b\n")]);
    assert_eq!(project.run(&["refix", "Ops.hs:3", "<+>", "--to", "infixl 8"]).code, 0);
    assert_eq!(project.read("Ops.hs"), "module Ops where\ninfixl 8 <+>\na <+> b = a - b\n");
}
