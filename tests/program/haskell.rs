use crate::support::Project;

/// Takes the extensions, then the declarations.
fn module(extensions: &str, body: &str) -> String {
    format!("{{-# LANGUAGE {extensions} #-}}\nmodule M where\n{body}\n")
}

#[track_caller]
fn check_style(style: &str, extensions: &str, before: &str, after: &str) {
    let project = Project::with(&[("M.hs", &module(extensions, before))]);
    let output = project.run(&["check"]);
    assert_eq!(output.code, 0, "{}", output.stdout);
    for _ in 0..2 {
        project.run(&["fmt", "--style", style]);
        assert_eq!(project.read("M.hs"), module(extensions, after));
    }
}

#[track_caller]
fn check_format(extensions: &str, before: &str, after: &str) {
    check_style("minimal", extensions, before, after);
}

#[track_caller]
fn check_unchanged(extensions: &str, text: &str) {
    check_format(extensions, text, text);
}

#[track_caller]
fn check_errors(body: &str, expected: &[&str]) {
    let found = Project::with(&[("M.hs", &module("Haskell2010", body))]).run(&["check", "--format", "json"]).json();
    let errors = found.as_array().unwrap().iter().filter(|each| each["severity"] == "error");
    assert_eq!(errors.map(|each| each["code"].as_str().unwrap()).collect::<Vec<_>>(), expected, "{found}");
}

#[test]
fn a_bind_statement_hides_a_name_from_the_next_statement_on() {
    check_format(
        "Haskell2010",
        "r a = do\n  div <- pure ((a * a) `div` 2)\n  pure ((a * a) `div` 2)",
        "r a = do\n  div <- pure (a * a `div` 2)\n  pure ((a * a) `div` 2)",
    );
    check_unchanged("RecursiveDo", "r a = mdo\n  x <- pure ((a * a) `div` 2)\n  div <- x\n  x");
}

#[test]
fn a_binder_holds_in_its_own_clause_guard_and_lambda_only() {
    check_format(
        "Haskell2010",
        "r a\n  | Just mod <- a = (a * a) `mod` 2\n  | otherwise = (a * a) `mod` 2\ns a = (\\mod -> (a * a) `mod` 2, (a * a) `mod` 2)",
        "r a\n  | Just mod <- a = (a * a) `mod` 2\n  | otherwise = a * a `mod` 2\ns a = (\\mod -> (a * a) `mod` 2, a * a `mod` 2)",
    );
    check_format(
        "Haskell2010",
        "r a = (a * a) `div` (a * a) `mod` 2\n  where f div = 1\n        (mod, _) = a",
        "r a = a * a `div` (a * a) `mod` 2\n  where f div = 1\n        (mod, _) = a",
    );
}

#[test]
fn a_view_function_binds_nothing() {
    check_format("ViewPatterns", "r (div 1 -> a) = (a * a) `div` 2", "r (div 1 -> a) = a * a `div` 2");
}

#[test]
fn an_unknown_operator_keeps_the_pairs_that_depend_on_it() {
    check_format(
        "Haskell2010",
        "import Unseen\nr a = (a <?> a) + (id a)\ns a = (id a) <?> (a * a)\nt a = a == a <?> a == (a)",
        "import Unseen\nr a = (a <?> a) + id a\ns a = id a <?> (a * a)\nt a = a == a <?> a == (a)",
    );
    check_unchanged("RecordWildCards", "import Unseen\nr C{..} a = (a * a) `div` 2");
}

#[test]
fn a_negative_number_is_one_pattern_beside_any_constructor() {
    check_format("Haskell2010", "data P = Int :* Int\nr ((-1) :* (-2)) = 0", "data P = Int :* Int\nr (-1 :* -2) = 0");
}

#[test]
fn pairs_that_are_more_than_grouping_stay() {
    check_unchanged(
        "ScopedTypeVariables, BangPatterns",
        "r :: (forall a. a -> a)\nr = id\n(s) = 1\nt = let (!x) = 1 in x",
    );
    check_unchanged("PatternSynonyms", "pattern P :: () => (Eq a => T a)\npattern P <- T");
    check_unchanged("TypeOperators", "infixl 9 +\ninfixl 0 :&\ndata a + b = (a + b) :& Int");
    check_unchanged("KindSignatures", "r :: Proxy [(a :: k)]\nr = Proxy\ndata D = D deriving (C Int)");
}

#[test]
fn syntax_newer_than_ghc_9_0_is_read() {
    check_format(
        "OverloadedRecordDot",
        "r a = (a.b).c + (id a).b + map (.b) (a)",
        "r a = a.b.c + (id a).b + map (.b) a",
    );
    check_format(
        "GHC2024",
        "r = \\cases\n  (Just a) (b) -> (a + b)\n  _ _ -> 0",
        "r = \\cases\n  (Just a) b -> a + b\n  _ _ -> 0",
    );
    check_format("MultilineStrings", "r = (\"\"\"\n  (a) \"\n  \"\"\") ++ (r)", "r = \"\"\"\n  (a) \"\n  \"\"\" ++ r");
    check_format("LinearTypes", "r :: (a) %1 -> (b -> c)\nr = r", "r :: a %1 -> b -> c\nr = r");
}

#[test]
fn whole_declarations_under_a_condition_are_formatted() {
    check_format(
        "CPP",
        "instance C T where\n#if A\n  r = (1)\n#else\n  r = (2)\n#endif\n#if 0\nit's (off\n#endif\ns = (3)",
        "instance C T where\n#if A\n  r = 1\n#else\n  r = 2\n#endif\n#if 0\nit's (off\n#endif\ns = 3",
    );
}

#[test]
fn a_block_that_outlasts_its_branch_is_left_alone() {
    let split = "#if A\nr div = do\n  r\n#else\nr a = do\n  r\n#endif\n  (r * r) `div` r";
    check_unchanged("CPP", split);
    let record = "d =\n#if A\n  D { a = (1)\n#else\n  D { a = (2)\n#endif\n  }";
    check_format("CPP", &format!("{record}\ns = (3)"), &format!("{record}\ns = 3"));
}

#[test]
fn opposite_conditions_cover_every_build() {
    let head =
        "import Unseen\n#if NEW(1)\nimport Data.Function ((&))\n#endif\n#if !(NEW(1))\ninfixl 1 &\na & f = f a\n#endif";
    check_format("CPP", &format!("{head}\nr = (1 + 2) & r"), &format!("{head}\nr = 1 + 2 & r"));
}

#[test]
fn a_section_asks_only_which_way_its_operand_groups() {
    check_format("Haskell2010", "r f = (`r` (f . f))", "r f = (`r` f . f)");
    check_style("idiomatic", "Haskell2010", "r f = (`r` (f . f))", "r f = (`r` (f . f))");
}

#[test]
fn a_macro_from_an_included_file_is_left_alone() {
    let text = module("CPP", "#include \"m.h\"\nr a = square(a)");
    let project = Project::with(&[("M.hs", &text), ("m.h", "#define square(x) x * x\n")]);
    project.run(&["fmt"]);
    assert_eq!(project.read("M.hs"), text);
}

#[test]
fn a_macro_call_is_left_alone() {
    check_unchanged("CPP", "#define square(x) x * x\nr a = square((a)) + (a)\ns a = TWICE(a)");
}

#[test]
fn a_tab_counts_to_the_next_stop() {
    check_format("Haskell2010", "r = do\n\t(id r)\n        (id r)", "r = do\n\tid r\n        id r");
}

#[test]
fn explicit_braces_round_a_module_are_one_item() {
    let text = |body| format!("module M where {{\nr a = {body};\ninfixl 8 +++;\na +++ b = a }}\n");
    let project = Project::with(&[("M.hs", &text("(a +++ a) * a"))]);
    project.run(&["fmt", "--style", "minimal"]);
    assert_eq!(project.read("M.hs"), text("a +++ a * a"));
}

#[test]
fn the_idiomatic_style_keeps_conventions() {
    let kept = "r :: (Eq a) => (a -> b) -> (a -> b)\nr f = case f of (x:xs) -> f (x { n = 1 }) >>= (\\y -> y == (-1))\n\
                data D = D deriving (Eq)\n(D a) +++ b = case (if a then b else a) of _ -> a";
    check_style(
        "idiomatic",
        "Haskell2010",
        &format!("{kept}\ns f = f $ (\\x -> (f x))"),
        &format!("{kept}\ns f = f $ \\x -> f x"),
    );
}

#[test]
fn the_explicit_style_wraps_operands_unless_a_block_would_move() {
    let block = "s f = f . f $ do f\n                 f";
    check_style(
        "explicit",
        "Haskell2010",
        &format!("r a = -a + a * id a\n{block}"),
        &format!("r a = (-a) + (a * id a)\n{block}"),
    );
}

#[test]
fn errors_are_those_of_grouping() {
    check_errors("r = mapM_ \\x -> x", &["missing-parens"]);
    check_errors("r a = (a + (a * 2)", &["syntax"]);
    check_errors("r = 1 where { infixl 3 +++ }", &["bad-declaration"]);
    check_errors("r = if 1 then", &[]);
}

#[test]
fn in_arrow_notation_the_pairs_of_expressions_go_and_those_of_commands_stay() {
    let procedure =
        |input| format!("p = proc (x, y) -> do\n  rec z <- f -< {input}\n  (g -< z) <> (| h (k a) (g -< y) |)");
    check_format("Arrows", &procedure("(x * y) + (1)"), &procedure("x * y + 1"));
    check_unchanged("Arrows", "p = proc (+) -> (a * b) + c -< d");
}

/// The operators of the applications that are known, and of those that are not.
fn known_and_unknown(body: &str) -> [String; 2] {
    let found = Project::with(&[("M.hs", &module("CPP", body))]).run(&["explain", "M.hs", "--format", "json"]).json();
    ["nodes", "unknown"]
        .map(|key| found[key].as_array().unwrap().iter().map(|it| it["operator"].as_str().unwrap()).collect())
}

#[test]
fn a_macro_leaves_the_other_statements_known() {
    assert_eq!(
        known_and_unknown("#define TWICE(x) x x\nf = g $ do\n  a + b * c\n  TWICE(d + e)"),
        ["_+__*_", "_$__+_"]
    );
}

#[test]
fn a_condition_inside_an_operand_leaves_the_operators_round_it_known() {
    assert_eq!(known_and_unknown("f = g $ [a\n#if A\n  + b\n#endif\n  ]"), ["_$_", "_+_"]);
    assert_eq!(known_and_unknown("f = g $ [a\n#if A\n  ] ++ [b\n#endif\n  ]"), ["", "_$__++_"]);
}

#[test]
fn a_bound_name_in_capitals_is_no_macro() {
    let text = |body| format!("data T = DIGIT_0\nf a = DIGIT_0 == {body}");
    check_format("CPP", &text("(a + 1)"), &text("a + 1"));
    check_unchanged("CPP", "f a = DIGIT_0 == (a + 1)");
}

#[test]
fn each_branch_may_close_the_same_pragma() {
    check_unchanged("CPP", "{-# RULES\n#if A\n\"a\" f = (g) #-}\n#else\n\"b\" f = (h) #-}\n#endif");
}

#[test]
fn no_pair_is_added_that_would_close_in_one_branch_only() {
    let text = "f = g $ h $ case a of\n  A -> b\n#if OLD\n  B -> c\n#endif";
    check_style("explicit", "CPP", text, text);
}
