//! Which files `refix` sees where there is no git, and what it does about those that it cannot mend.

use crate::support::{Output, Project, with_slashes};

const TABLE: &str = "infixl 6 _+_\ninfixl 7 _*_\n";
const HASKELL_TABLE: (&str, &str) = ("Ops.hs", "module Ops where\ninfixl 6 <+>\na <+> b = a - b\n");

fn user_of(table: &str) -> String {
    format!("import \"{table}\"\na + b * c\n")
}

fn refix(project: &Project, folder: &str, table: &str, more: &[&str]) -> Output {
    let operator = if table.ends_with(".hs") { "<+>" } else { "+" };
    project.run_in(folder, &[&["refix", table, operator, "--to", "infixl 8"], more].concat())
}

#[track_caller]
fn check_mended(project: &Project, output: &Output, name: &str) {
    assert!(output.code == 0 && project.read(name).contains("a + (b * c)"), "{name}: {output:?}");
}

/// `refix` stops with the message, and goes on if it is told to. The second file never changes.
#[track_caller]
fn check_stopped_by(files: &[(&str, &str)], message: &str) {
    let (project, table, name) = (Project::with(files), files[0], files[1].0);
    let output = refix(&project, "", table.0, &[]);
    assert!(output.code == 2 && output.stderr.contains(message), "{output:?}");
    assert_eq!(project.read(table.0), table.1);
    let output = refix(&project, "", table.0, &["--despite", name]);
    assert!(output.code == 0 && output.stderr.contains(&format!("warning: {name}")), "{output:?}");
    assert!(project.read(table.0).contains("infixl 8") && project.read(name) == files[1].1);
}

#[test]
fn the_enclosing_package_is_searched_and_named() {
    let project = Project::with(&[
        ("p.cabal", "name: p\nexecutable p\n  main-is: Main.hs\n  other-modules: Ops\n  hs-source-dirs: app lib\n"),
        ("lib/Ops.hs", HASKELL_TABLE.1),
        ("app/Main.hs", "import Ops\nmain = print (9 <+> 2 * 3)\n"),
    ]);
    let output = refix(&project, "lib", "Ops.hs", &[]);
    assert_eq!(output.stderr, format!("note: searched 2 files in {}\n", project.shown_root()));
    assert_eq!(with_slashes(&output.stdout), "changed Ops.hs\nchanged ../app/Main.hs\n");
    assert_eq!(project.read("app/Main.hs"), "import Ops\nmain = print (9 <+> (2 * 3))\n");
}

#[test]
fn the_outermost_mark_counts_and_hidden_folders_are_searched() {
    for mark in ["mixfix.toml", "a.agda-lib", "cabal.project", "pack.pl", "sources.mlb"] {
        let user = user_of("../lib/ops.mixfix");
        let project = Project::with(&[
            (mark, ""),
            ("lib/mixfix.toml", ""),
            ("lib/ops.mixfix", TABLE),
            (".app/use.mixfix", &user),
        ]);
        check_mended(&project, &refix(&project, "lib", "ops.mixfix", &[]), ".app/use.mixfix");
    }
}

#[test]
fn the_present_folder_is_searched_when_the_table_is_beside_it() {
    let project = Project::with(&[("lib/ops.mixfix", TABLE), ("app/use.mixfix", &user_of("../lib/ops.mixfix"))]);
    check_mended(&project, &refix(&project, "app", "../lib/ops.mixfix", &[]), "app/use.mixfix");
}

#[test]
fn a_use_in_a_kind_of_file_that_is_not_read_stops_it() {
    for name in ["Use.hsc", "Use.chs", "Parser.y"] {
        let user = (name, "module Use where\nimport Ops\nv = 9 <+> 2 * 3\n");
        check_stopped_by(&[HASKELL_TABLE, user], &format!("{name}:3:7: `<+>`: it may be this operator"));
    }
    let project = Project::with(&[HASKELL_TABLE, ("Use.hsc", "import Ops ((<+>))\nv = a <+>> b\n")]);
    assert_eq!(refix(&project, "", "Ops.hs", &[]).code, 0);
}

#[test]
fn a_use_in_a_macro_or_a_quasi_quote_stops_it() {
    let macros = "{-# LANGUAGE CPP #-}\nimport Ops\n#define V \\\n  (9 <+> 2 * 3)\nv = V\n";
    check_stopped_by(&[HASKELL_TABLE, ("Use.hs", macros)], "Use.hs:4:6: `<+>`: it may be this operator");
    let quotes = "{-# LANGUAGE QuasiQuotes #-}\nimport Ops\nv = [text|#{9 <+> 2 * 3}|]\n";
    check_stopped_by(&[HASKELL_TABLE, ("Use.hs", quotes)], "Use.hs:3:15: `<+>`: it may be this operator");
}

#[test]
fn a_use_under_a_package_file_that_is_not_understood_stops_it() {
    let user = ("app/Main.hs", "import Ops\n-- 1 <+> 2\nmain = print (9 <+> 2 * 3)\n");
    let package = ("app/package.yaml", "name: p\ndependencies: [base\nexecutable:\n  main: Main.hs\n");
    let project = Project::with(&[HASKELL_TABLE, user, package]);
    let output = refix(&project, "", "Ops.hs", &[]);
    assert!(output.code == 2 && with_slashes(&output.stderr).contains("app/Main.hs:3:17: `<+>`: "), "{output:?}");
    assert!(!output.stderr.contains("Main.hs:2:") && project.read("Ops.hs") == HASKELL_TABLE.1, "{output:?}");
}

#[test]
fn an_excluded_or_generated_file_is_never_edited_but_stops_it_if_it_would_regroup() {
    let (table, user) = (("ops.mixfix", TABLE), user_of("ops.mixfix"));
    let settings = ("mixfix.toml", "exclude = ['theirs*']\n");
    let message = "theirs.mixfix:2:1: `a + b * c`: it would regroup, and the file is excluded";
    check_stopped_by(&[table, ("theirs.mixfix", &user), settings], message);
    check_stopped_by(&[table, ("made.mixfix", &format!("-- @generated\n{user}"))], "and the file is generated");
    let safe = "import \"ops.mixfix\"\n(a + b) * c\n";
    let project = Project::with(&[table, ("theirs.mixfix", safe), settings]);
    assert_eq!((refix(&project, "", "ops.mixfix", &[]).code, &*project.read("theirs.mixfix")), (0, safe));
}

#[test]
fn a_file_that_cannot_be_decoded_stops_it_but_a_binary_one_does_not() {
    let utf32: String = user_of("ops.mixfix").chars().flat_map(|c| [c, '\0', '\0', '\0']).collect();
    check_stopped_by(&[("ops.mixfix", TABLE), ("use.mixfix", &utf32)], "use.mixfix: it is UTF-32");
    let project = Project::with(&[("ops.mixfix", TABLE), ("data.mixfix", "\x7fELF\x02\x01\x01\0\0\0+")]);
    assert_eq!(refix(&project, "", "ops.mixfix", &[]).code, 0);
}

#[test]
fn a_file_of_another_language_is_named_but_does_not_stop_it() {
    let project = Project::with(&[("a.pl", ":- op(700, xfx, to).\n"), ("tool.pl", "use strict;\n# up to here\n")]);
    let output = project.run(&["refix", "a.pl", "to", "--to", "200 xfx"]);
    assert!(output.code == 0 && output.stderr.contains("warning: tool.pl:2:6: `to`"), "{output:?}");
}

#[cfg(unix)]
mod on_unix {
    use std::os::unix::fs::symlink;
    use std::os::unix::process::ExitStatusExt;
    use std::process::Stdio;

    use rustix::process::{Pid, Signal, kill_process};

    use super::*;
    use crate::file_system::has_draft;

    #[test]
    fn a_table_is_followed_through_a_link_whichever_name_is_given() {
        for name in ["real/ops.mixfix", "app/ops.mixfix"] {
            let user = user_of("ops.mixfix");
            let project =
                Project::with(&[("real/ops.mixfix", TABLE), ("real/use.mixfix", &user), ("app/use.mixfix", &user)]);
            symlink("../real/ops.mixfix", project.path("app/ops.mixfix")).unwrap();
            let output = refix(&project, "", name, &[]);
            ["app/use.mixfix", "real/use.mixfix"].iter().for_each(|user| check_mended(&project, &output, user));
            assert!(project.path("app/ops.mixfix").is_symlink() && output.stdout.lines().count() == 3, "{output:?}");
        }
    }

    #[test]
    fn a_folder_behind_a_link_is_searched_but_a_link_that_leads_up_is_not_followed() {
        let user = user_of("../project/ops.mixfix");
        let project =
            Project::with(&[("project/ops.mixfix", TABLE), ("shared/use.mixfix", &user), ("other/use.mixfix", &user)]);
        symlink("../shared", project.path("project/shared")).unwrap();
        symlink("..", project.path("project/up")).unwrap();
        check_mended(&project, &refix(&project, "project", "ops.mixfix", &[]), "shared/use.mixfix");
        assert_eq!(project.read("other/use.mixfix"), user);
    }

    #[test]
    fn a_linked_use_that_needs_other_pairs_under_each_name_stops_it() {
        let project = Project::with(&[
            ("lib/ops.mixfix", TABLE),
            ("lib/use.mixfix", &user_of("ops.mixfix")),
            ("app/ops.mixfix", "infixl 9 _+_\ninfixl 7 _*_\n"),
        ]);
        symlink("../lib/use.mixfix", project.path("app/use.mixfix")).unwrap();
        let output = refix(&project, "", "lib/ops.mixfix", &[]);
        assert!(output.code == 2 && output.stderr.contains("it is the same file as app/use.mixfix"), "{output:?}");
    }

    /// Sends the signal as soon as `is_time` holds. Whenever it lands, the outcome must be whole.
    fn check_interrupted(signal: Signal, is_time: impl Fn(&Project) -> bool) {
        let (project, user) = (Project::with(&[("ops.mixfix", TABLE)]), user_of("ops.mixfix"));
        let names: Vec<_> = (100..300).map(|number| format!("u{number}.mixfix")).collect();
        names.iter().for_each(|name| project.write(name, &user));
        let mut command = project.command(&["refix", "ops.mixfix", "+", "--to", "infixl 8"]);
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            if is_time(&project) {
                kill_process(Pid::from_child(&child), signal).unwrap();
                break;
            }
        }
        let status = child.wait().unwrap();
        let is_changed = project.read("ops.mixfix") != TABLE;
        assert!(status.signal() == Some(signal.as_raw()) || status.success() && is_changed, "{status}");
        assert!(names.iter().all(|name| (project.read(name) != user) == is_changed) && !has_draft(&project));
    }

    #[test]
    fn a_signal_among_the_drafts_leaves_none() {
        [Signal::INT, Signal::TERM].into_iter().for_each(|signal| check_interrupted(signal, has_draft));
    }

    #[test]
    fn a_signal_among_the_renames_changes_all_files() {
        for signal in [Signal::INT, Signal::TERM] {
            check_interrupted(signal, |project| project.read("u299.mixfix").contains('('));
        }
    }
}
