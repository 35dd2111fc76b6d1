//! `mixfix` in real repositories. These tests need git: `cargo test --test git`.
#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "they set up real files")]

mod changed_lines;
#[expect(dead_code, reason = "the other suite uses the rest")]
#[path = "../program/support.rs"]
mod support;
mod whole_project;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use support::{Output, Project};

const OPS: (&str, &str) = ("ops.mixfix", "infixl 6 _+_\ninfixl 7 _*_\n");
const USE: (&str, &str) = ("sub/use.mixfix", "import \"../ops.mixfix\"\na * b\na + b * c\n");
const TIGHT_SUM: &str = "infixl 8 _+_\ninfixl 7 _*_\n";
const CHANGE: &str = "`a + b * c` was `a + (b * c)` and is now `(a + b) * c`";

fn git(project: &Project, arguments: &[&str]) {
    let mut command = Command::new("git");
    // Inside a hook, these would point at the checkout's own repository.
    command.env_clear().envs(std::env::vars_os().filter(|(name, _)| !name.to_string_lossy().starts_with("GIT_")));
    command.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1").current_dir(project.root());
    let done = command.args(["-c", "user.name=test", "-c", "user.email="]).args(arguments).output();
    let done = done.expect("this suite needs git");
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
}

fn commit(project: &Project) {
    git(project, &["add", "--all"]);
    git(project, &["commit", "--message", "Change"]);
}

fn committed(files: &[(&str, &str)]) -> Project {
    let project = Project::with(files);
    git(&project, &["init"]);
    commit(&project);
    project
}

/// Everything under a folder, .git included.
fn contents(folder: &Path) -> BTreeMap<PathBuf, (SystemTime, Vec<u8>)> {
    let mut all = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let bytes = if path.is_dir() {
            all.extend(contents(&path));
            Vec::new()
        } else {
            fs::read(&path).unwrap()
        };
        all.insert(path.clone(), (path.metadata().unwrap().modified().unwrap(), bytes));
    }
    all
}

/// Every run also checks that nothing was written.
#[track_caller]
fn regroups(project: &Project, folder: &str, arguments: &[&str]) -> Output {
    let before = contents(project.root());
    let mut command = project.command(&[&["regroups"], arguments].concat());
    command.current_dir(project.path(folder)).env("GIT_CEILING_DIRECTORIES", project.root().parent().unwrap());
    let done = command.output().unwrap();
    assert!(before == contents(project.root()), "a file was written");
    done.into()
}

/// Each report is its `file:line:column`, and a part of its message.
#[track_caller]
fn check_in(project: &Project, folder: &str, since: &str, expected: &[(&str, &str)]) {
    let output = regroups(project, folder, &["--since", since, "--format", "json"]);
    let found = output.json().as_array().unwrap().clone();
    assert_eq!((output.code, found.len()), (i32::from(!expected.is_empty()), expected.len()), "{output:?}");
    for (found, (place, message)) in found.iter().zip(expected) {
        assert_eq!(format!("{}:{}:{}", found["file"].as_str().unwrap(), found["line"], found["column"]), *place);
        assert_eq!((&found["code"], &found["severity"]), (&"regrouped".into(), &"warning".into()));
        assert!(found["message"].as_str().unwrap().contains(message), "{found}");
    }
}

#[track_caller]
fn check(project: &Project, expected: &[(&str, &str)]) {
    check_in(project, "", "HEAD", expected);
}

/// Replaces `old` with `new` in the first file.
#[track_caller]
fn check_edit(files: &[(&str, &str)], [old, new]: [&str; 2], expected: (&str, &str)) {
    let project = committed(files);
    check(&project, &[]);
    project.write(files[0].0, files[0].1.replace(old, new));
    check(&project, &[expected]);
}

#[test]
fn native() {
    let message = format!("{CHANGE}: `_+_` went from infixl 6 to infixl 8 (");
    check_edit(&[OPS, USE], ["6", "8"], ("sub/use.mixfix:3:1", &message));
}

#[test]
fn prolog() {
    let files = [("m.pl", ":- module(m, [op(700, xfx, to)]).\n"), ("u.pl", ":- use_module(m).\nt(a + b to c).\n")];
    check_edit(
        &files,
        ["700", "200"],
        ("u.pl:2:3", "is now `a + (b to c)`: `_to_` went from 700 xfx to 200 xfx (m.pl:1)"),
    );
}

#[test]
fn haskell() {
    let files = [
        ("Ops.hs", "module Ops where\ninfixl 5 <+>\na <+> b = a\n"),
        ("Use.hs", "module Use where\nimport Ops\nr a = a <+> a * 2\n"),
    ];
    check_edit(&files, ["infixl 5 <+>\n", ""], ("Use.hs:3:7", "was `a <+> (a * 2)` and is now `(a <+> a) * 2`"));
}

#[test]
fn agda() {
    let files = [
        ("Ops.agda", "module Ops where\ninfixl 6 _+_\npostulate\n  T : Set\n  _+_ : T → T → T\n"),
        ("Use.agda", "module Use where\nopen import Ops\nf : T → T\nf a = a + a + a\n"),
    ];
    check_edit(&files, ["infixl", "infixr"], ("Use.agda:4:7", "from infixl 6 to infixr 6 (Ops.agda:2)"));
}

#[test]
fn rocq() {
    let ops = "Infix \"<+>\" := plus (at level 45, left associativity).\n";
    let files = [("Ops.v", ops), ("Use.v", "Require Import Ops.\nCheck 1 <+> 2 + 3.\n")];
    check_edit(&files, ["45", "55"], ("Use.v:2:7", "was `(1 <+> 2) + 3` and is now `1 <+> (2 + 3)`"));
}

#[test]
fn standard_ml() {
    let files = [("ops.sml", "infix 1 ++;\n"), ("use.sml", "use \"ops.sml\";\nval x = a ++ b + c\n")];
    check_edit(&files, ["1", "7"], ("use.sml:2:9", "was `a ++ (b + c)` and is now `(a ++ b) + c`"));
}

#[test]
fn a_changed_import_is_a_cause() {
    let files = [USE, OPS, ("tight.mixfix", TIGHT_SUM)];
    check_edit(&files, ["ops", "tight"], ("sub/use.mixfix:3:1", "tight.mixfix:1)"));
}

#[test]
fn a_rule_that_comes_or_goes_is_named() {
    let plain = "infixl 6 _+_\ninfixl 7 _*_\n-- none\na + b * c\n";
    let (allow, forbid) = ("allow _+_ in left _*_", "forbid _*_ in right _+_");
    let cause = |when| format!("a rule {when} decides how `_+_` before `_*_` groups (a.mixfix:3)");
    let place = "a.mixfix:4:1";
    check_edit(&[("a.mixfix", plain)], ["-- none", allow], (place, &format!("{CHANGE}: {}", cause("now"))));
    check_edit(&[("a.mixfix", plain)], ["-- none", forbid], (place, &format!("needs parentheses: {}", cause("now"))));
    check_edit(&[("a.mixfix", &plain.replace("-- none", allow))], [allow, ""], (place, &cause("no longer")));
}

#[test]
fn a_new_clash_is_not_blamed_on_the_text_that_it_surrounds() {
    let project = committed(&[("a.mixfix", "infix 4 _==_\ninfixl 6 _+_\na == b + c\n")]);
    project.write("a.mixfix", "infix 4 _==_\ninfixl 6 _+_\na == b + c == d\n");
    check(&project, &[]);
}

#[test]
fn a_renamed_file_is_followed_and_a_new_one_has_no_past() {
    let project = committed(&[OPS, USE]);
    project.write(OPS.0, TIGHT_SUM);
    git(&project, &["mv", USE.0, "sub/moved.mixfix"]);
    project.write("new.mixfix", "import \"ops.mixfix\"\nx + y * z\n");
    check(&project, &[("sub/moved.mixfix:3:1", CHANGE)]);
}

#[test]
fn a_deleted_file_is_not_reported_but_is_still_read_as_an_import() {
    let project = committed(&[OPS, USE, ("gone.mixfix", "import \"ops.mixfix\"\nx + y * z\n")]);
    git(&project, &["rm", OPS.0, "gone.mixfix"]);
    project.write(USE.0, format!("{TIGHT_SUM}a * b\na + b * c\n"));
    check(&project, &[("sub/use.mixfix:4:1", CHANGE)]);
}

#[test]
fn from_a_subfolder_the_whole_repository_is_compared() {
    let project = committed(&[OPS, USE, ("top.mixfix", "import \"ops.mixfix\"\na + b * c\n")]);
    project.write(OPS.0, TIGHT_SUM);
    check_in(&project, "sub", "HEAD", &[("use.mixfix:3:1", CHANGE), ("../top.mixfix:2:1", CHANGE)]);
}

#[test]
fn an_older_revision_can_be_named() {
    let project = committed(&[OPS, USE]);
    git(&project, &["tag", "--annotate", "first", "--message", "First"]);
    project.write(OPS.0, TIGHT_SUM);
    commit(&project);
    check(&project, &[]);
    for since in ["HEAD~1", "first"] {
        check_in(&project, "", since, &[("sub/use.mixfix:3:1", CHANGE)]);
    }
}

#[test]
fn line_ends_may_differ_between_the_revision_and_the_work_tree() {
    let text = |end| "import \"ops.mixfix\"\na +\n  b * c\n".replace('\n', end);
    for (old, new) in [("\r\n", "\r\n"), ("\n", "\r\n"), ("\r\n", "\n")] {
        let project = committed(&[OPS, ("use.mixfix", &text(old))]);
        project.write("use.mixfix", text(new));
        check(&project, &[]);
        project.write(OPS.0, TIGHT_SUM);
        check(&project, &[("use.mixfix:2:1", "is now `(a + b) * c`")]);
        fs::rename(project.path("use.mixfix"), project.path("moved.mixfix")).unwrap();
        check(&project, &[("moved.mixfix:2:1", "is now `(a + b) * c`")]);
    }
}

#[test]
fn text_and_github_formats() {
    let project = committed(&[OPS, USE]);
    let clean = regroups(&project, "", &["--since", "HEAD"]);
    assert_eq!((clean.code, &*clean.stdout, &*clean.stderr), (0, "", ""));
    project.write(OPS.0, TIGHT_SUM);
    for (format, start) in
        [("text", "warning[regrouped]: "), ("github", "::warning file=sub/use.mixfix,line=3,col=1,title=regrouped::")]
    {
        let output = regroups(&project, "", &["--since", "HEAD", "--format", format]);
        assert!(output.code == 1 && output.stdout.starts_with(&format!("{start}{CHANGE}")), "{output:?}");
    }
}

#[test]
fn outside_a_repository_it_says_so() {
    let output = regroups(&Project::with(&[OPS]), "", &["--since", "HEAD"]);
    assert!(output.code == 2 && output.stderr.contains("is not in a git repository"), "{output:?}");
}

#[test]
fn a_bad_revision_is_refused() {
    let project = committed(&[OPS, USE]);
    for name in ["absent", "", "HEAD~5", "HEAD:ops.mixfix", "HEAD:sub", "HEAD..HEAD", "^HEAD", "--all", "-h"] {
        let output = regroups(&project, "", &[&format!("--since={name}")]);
        assert!(output.code == 2 && output.stderr.contains(&format!("`{name}` is not a revision")), "{output:?}");
    }
}
