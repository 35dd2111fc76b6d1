//! How a Haskell fixity follows its name from module to module.

use crate::support::Project;

const OPS: &str = "module Ops where\ninfixr 5 +++\na +++ b = a\n";

/// The right side of `a +++ (b +++ c)` after formatting, below some declarations.
#[track_caller]
fn formatted(project: &Project, declarations: &str) -> String {
    let head = format!("{{-# LANGUAGE CPP #-}}\nmodule M where\n{declarations}\nr a b c = ");
    project.write("M.hs", format!("{head}a +++ (b +++ c)\n"));
    let output = project.run(&["fmt", "--style", "minimal", "M.hs"]);
    assert_eq!(output.code, 0, "{output:?}");
    project.read("M.hs").strip_prefix(&head).unwrap().trim_end().to_owned()
}

#[test]
fn a_custom_prelude_hands_a_fixity_on() {
    let project = Project::with(&[("Ops.hs", OPS), ("Base.hs", "module Base (module X) where\nimport Ops as X\n")]);
    assert_eq!(formatted(&project, "import Base"), "a +++ b +++ c");
    assert_eq!(formatted(&project, "import Base hiding ((+++))\nimport Gone"), "a +++ (b +++ c)");
}

#[test]
fn an_unreadable_module_matters_only_in_a_branch_of_its_own() {
    let project = Project::with(&[("Ops.hs", OPS)]);
    assert_eq!(formatted(&project, "import Ops\nimport Gone"), "a +++ b +++ c");
    assert_eq!(formatted(&project, "#if A\nimport Ops\n#else\nimport Gone\n#endif"), "a +++ (b +++ c)");
}

#[test]
fn a_missing_module_is_no_error_and_names_the_settings() {
    let output = Project::with(&[("M.hs", "import Gone\nr = a <?> b <?> c\n")]).run(&["check"]);
    assert_eq!(output.code, 0, "{output:?}");
    assert!(
        output.stdout.contains("unresolved-import") && output.stdout.contains("haskell.source-paths"),
        "{output:?}"
    );
}

#[test]
fn a_declaration_for_an_imported_name_is_an_error() {
    let output = Project::with(&[("Ops.hs", OPS), ("M.hs", "import Ops\ninfixl 1 +++\n")]).run(&["check"]);
    assert_eq!(output.code, 1, "{output:?}");
    assert!(output.stdout.contains("`+++` is not defined in this module"), "{output:?}");
}

#[test]
fn the_module_that_declares_a_name_is_blamed_and_not_one_that_may_define_it() {
    let spliced = "{-# LANGUAGE TemplateHaskell #-}\nmodule Spliced where\npure []\n";
    let vector = "{-# LANGUAGE CPP #-}\nmodule Vector where\n#define LEVEL BASE\ninfixr LEVEL +++\na +++ b = a\n";
    let user = "module M where\nimport Spliced\nimport Gone\nimport Vector\nr a = a +++ (a +++ a) +++ a\n";
    let project = Project::with(&[("Spliced.hs", spliced), ("Vector.hs", vector), ("M.hs", user)]);
    let output = project.run(&["fmt", "--verbose", "M.hs"]);
    assert!(output.stderr.contains("its declaration in `Vector` is not understood"), "{output:?}");
    assert!(!output.stderr.contains("Spliced"), "{output:?}");
    assert_eq!(project.run(&["check", "Vector.hs"]).code, 0);
}
