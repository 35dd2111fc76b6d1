//! How Agda modules are found, and how formatting treats columns.

use crate::support::Project;

const OPERATORS: &str = "infixl 6 _+_\ninfixl 7 _*_\npostulate\n  N : Set\n  _+_ _*_ : N → N → N\n";

fn operators(module: &str) -> String {
    format!("module {module} where\n{OPERATORS}")
}

/// Formats a file on a machine with no Agda, whose home is the project's folder `home`.
#[track_caller]
fn format(project: &Project, name: &str, style: &str) -> String {
    let output = project.run(&["fmt", "--style", style, name]);
    assert_eq!(output.code, 0, "{output:?}");
    project.read(name)
}

/// The spare pair goes only if the import's fixities are known.
#[track_caller]
fn assert_finds(project: &Project, name: &str, module: &str, import: &str) {
    let text = |body| format!("module {module} where\nopen import {import}\nf = λ a → {body}\n");
    project.write(name, text("a + (a * a)"));
    assert_eq!(format(project, name, "minimal"), text("a + a * a"));
}

#[test]
fn the_module_name_implies_the_root() {
    let project = Project::with(&[("src/B/Ops.lagda.md", &format!("Prose (\n```agda\n{}```\n", operators("B.Ops")))]);
    assert_finds(&project, "src/A/Main.agda", "A.Main", "B.Ops");
}

#[test]
fn settings_add_roots() {
    let settings = "[agda]\ninclude = [\"vendor\"]\n";
    let project = Project::with(&[("mixfix.toml", settings), ("vendor/Ops.agda", &operators("Ops"))]);
    assert_finds(&project, "src/Main.agda", "Main", "Ops");
}

#[test]
fn a_dependency_finds_its_own_dependencies() {
    let project = Project::with(&[
        ("home/.agda/libraries", "-- mine\n~/mid/mid.agda-lib\n${HOME}/base/base.agda-lib\n"),
        ("home/mid/mid.agda-lib", "name: mid\ninclude: ../outside\ndepend: base-1.2\n"),
        ("home/outside/Mid.agda", "module Mid where\nopen import Ops public\n"),
        ("home/base/base.agda-lib", "name: base-1.2\ninclude: my\\ src -- note\ndepend: mid\n"),
        ("home/base/my src/Ops.agda", &operators("Ops")),
        ("app/app.agda-lib", "include: src\ndepend: mid\n"),
    ]);
    assert_finds(&project, "app/src/Main.agda", "Main", "Mid");
    assert_finds(&project, "app/src/Other.agda", "Other", "Ops");
}

#[test]
fn a_file_in_no_library_uses_the_defaults() {
    let project = Project::with(&[
        ("home/.config/agda/libraries-2.8.0", "~/base/base.agda-lib\n"),
        ("home/.config/agda/defaults", "base\n"),
        ("home/base/base.agda-lib", "name: base-1.2\ninclude: .\n"),
        ("home/base/Ops.agda", &operators("Ops")),
    ]);
    assert_finds(&project, "Main.agda", "Main", "Ops");
}

#[test]
fn builtins_need_no_agda() {
    assert_finds(&Project::new(), "Main.agda", "Main", "Agda.Builtin.Nat");
}

#[track_caller]
fn assert_formats(style: &str, before: &str, after: &str) {
    let text = |body| format!("{}{body}", operators("Main"));
    let project = Project::with(&[("Main.agda", &text(before))]);
    assert_eq!(format(&project, "Main.agda", style), text(after));
    assert_eq!(format(&project, "Main.agda", style), text(after), "a second run");
}

#[test]
fn columns_stay_within_an_item() {
    let before = "f = λ where\n  (α)  → α\n  αβγδ → α\n";
    assert_formats("idiomatic", before, "f = λ where\n  α    → α\n  αβγδ → α\n");
    // Only a separator is padded, so the pair stays.
    let table = "f = λ α →\n  (α * α)  + α +\n  α        + α\n";
    assert_formats("idiomatic", table, table);
    assert_formats("minimal", table, "f = λ α →\n  α * α  + α +\n  α        + α\n");
}

#[test]
fn columns_stay_between_items() {
    assert_formats("idiomatic", "f : N → N\nf (a) = a\nf abc = abc\n", "f : N → N\nf a   = a\nf abc = abc\n");
}

#[test]
fn a_comment_is_padded_before_and_never_inside() {
    let before = "f = (N)  -- a  b\ng = N    -- c  d\n";
    assert_formats("idiomatic", before, "f = N    -- a  b\ng = N    -- c  d\n");
    assert_formats("idiomatic", "f = (N) -- a  b\ng = N --      d\n", "f = N -- a  b\ng = N --      d\n");
}

/// A project with two versions of a library, which differ in the level of `_+_`.
fn two_versions(plain: &str, versioned: &str) -> Project {
    Project::with(&[
        ("home/.agda/libraries", &format!("~/{plain}/ops.agda-lib\n")),
        ("home/.agda/libraries-2.6.1", &format!("~/{versioned}/ops.agda-lib\n")),
        ("home/new/ops.agda-lib", "name: ops\ninclude: .\n"),
        ("home/new/Ops.agda", &operators("Ops")),
        ("home/old/ops.agda-lib", "name: ops\ninclude: .\n"),
        ("home/old/Ops.agda", &operators("Ops").replace("infixl 6", "infixl 8")),
        ("app/app.agda-lib", "name: app\ninclude: .\ndepend: ops\n"),
    ])
}

#[test]
fn a_fixity_is_unknown_where_two_libraries_files_disagree() {
    let text = |last| {
        format!("module Use where\nopen import Ops\nu = λ a → (a + a) * a\nv = λ a → a + (a * a)\nw = λ a → {last}\n")
    };
    for project in [two_versions("new", "old"), two_versions("old", "new")] {
        project.write("app/Use.agda", text("(a * a) * a"));
        assert_eq!(format(&project, "app/Use.agda", "minimal"), text("a * a * a"));
    }
}

#[test]
fn two_libraries_files_that_agree_raise_no_doubt() {
    assert_finds(&two_versions("new", "new"), "app/Use.agda", "Use", "Ops");
}

#[test]
fn nothing_is_edited_under_a_broken_library_file() {
    let text = format!("{}f = λ a → a + (a * a)\n", operators("Main"));
    let project = Project::with(&[("app.agda-lib", "name: app\ninclude src\n"), ("Main.agda", &text)]);
    assert_eq!(format(&project, "Main.agda", "minimal"), text);
}

#[test]
fn a_text_that_is_only_named_like_agda_is_left_alone() {
    let text = "Copyright (c) the authors.\nYou may 1) copy this, and\n2) change it (\"freely).\n";
    let project = Project::with(&[("LICENSE.agda", text)]);
    let output = project.run(&["check", "."]);
    assert_eq!((output.code, &*output.stdout), (0, ""));
    project.run(&["fmt", "--style", "minimal", "."]);
    assert_eq!(project.read("LICENSE.agda"), text);
}

#[test]
fn a_dependency_that_is_not_registered_is_found_in_a_submodule_or_beside_the_project() {
    for checkout in ["app/lib/base", "base-master"] {
        let project = Project::with(&[
            ("app/app.agda-lib", "name: app\ninclude: src\ndepend: base\n"),
            (&format!("{checkout}/base.agda-lib"), "name: base-1.2\ninclude: src\n"),
            (&format!("{checkout}/src/Ops.agda"), &operators("Ops")),
        ]);
        assert_finds(&project, "app/src/Main.agda", "Main", "Ops");
    }
}

#[test]
fn of_two_checkouts_neither_is_taken() {
    let text = "module Main where\nopen import Ops\nf = λ a → a + (a * a)\n";
    let project = Project::with(&[("app/app.agda-lib", "include: .\ndepend: base\n"), ("app/Main.agda", text)]);
    for checkout in ["one", "other"] {
        project.write(&format!("{checkout}/base.agda-lib"), "name: base\ninclude: .\n");
        project.write(&format!("{checkout}/Ops.agda"), operators("Ops"));
    }
    assert_eq!(format(&project, "app/Main.agda", "minimal"), text);
}

#[test]
fn the_wrapper_of_nix_names_the_libraries_file() {
    let project = Project::with(&[
        ("store/a/b/base.agda-lib", "name: base\ninclude: .\n"),
        ("store/a/b/Ops.agda", &operators("Ops")),
        ("app/app.agda-lib", "include: .\ndepend: base\n"),
        ("app/Main.agda", "module Main where\nopen import Ops\nf = λ a → a + (a * a)\n"),
    ]);
    project.write("store/libraries", project.path("store/a/b/base.agda-lib").display().to_string());
    let wrapper = format!("#!/bin/sh\nexec agda --library-file={} \"$@\"\n", project.path("store/libraries").display());
    project.write(&format!("bin/agda{}", std::env::consts::EXE_SUFFIX), wrapper);
    let mut command = project.command(&["fmt", "app/Main.agda"]);
    assert!(command.env("PATH", project.path("bin")).status().unwrap().success());
    assert!(project.read("app/Main.agda").ends_with("a + a * a\n"));
}

#[test]
fn a_module_passes_on_what_it_takes_from_an_import_that_is_not_public() {
    let inner: String = operators("Inner").lines().map(|line| format!("  {line}\n")).collect();
    let outer = format!("module Outer where\n{}", inner.trim_start());
    let ways = [
        "open import Outer\nopen Inner public",
        "open import Outer using (module Inner)\nopen Inner public",
        "open import Outer renaming (module Inner to I)\nopen I public",
        "import Outer\nopen Outer.Inner public",
        "import Outer as O\nopen O\nopen module I = Inner public",
        "open import Outer\nprivate module I = Inner\nopen I public",
        "open import Outer\nprivate\n  module P where\n    module I = Inner\nopen P.I public",
        "open import Outer\nmodule _ where\n  open Inner public",
    ];
    for way in ways {
        let project =
            Project::with(&[("Outer.agda", &outer), ("Middle.agda", &format!("module Middle where\n{way}\n"))]);
        assert_finds(&project, "Main.agda", "Main", "Middle");
    }
}

#[test]
fn an_import_that_no_export_rests_on_is_not_read() {
    let project = Project::with(&[
        ("Conflict.agda", "module Conflict where\n<<<<<<< HEAD\n=======\n>>>>>>> other\n"),
        ("Ops.agda", &format!("module Ops where\nopen import Conflict\n{OPERATORS}")),
        ("Main.agda", "module Main where\nopen import Ops\n"),
    ]);
    let output = project.command(&["check", "Main.agda"]).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert!(!String::from_utf8_lossy(&output.stderr).contains("Conflict"), "{output:?}");
}
