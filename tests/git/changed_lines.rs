//! `fmt --changed`.

use crate::support::Project;
use crate::{commit, committed, git};

const OLD: &str = "x = (a * b) + 1\nf = g\n  ((a * b) + 2)\n  ((a * b) + 3)\ny = (a * b) + 4\n";

fn formatted(project: &Project, name: &str, flag: &str) -> String {
    let done = project.run(&["fmt", flag]);
    assert_eq!((done.code, &*done.stderr), (0, ""));
    project.read(name)
}

#[test]
fn only_the_changed_lines_are_formatted() {
    let project = committed(&[("A.hs", OLD), ("B.hs", OLD)]);
    project.write("A.hs", OLD.replace('3', "5"));
    project.write("New.hs", "x = (a * b) + 1\n");
    assert_eq!(formatted(&project, "A.hs", "--changed"), OLD.replace("(a * b) + 3", "a * b + 5"));
    assert_eq!([project.read("B.hs"), project.read("New.hs")], [OLD, "x = a * b + 1\n"]);
}

#[test]
fn an_earlier_revision_can_be_named() {
    let project = committed(&[("A.hs", OLD)]);
    project.write("A.hs", OLD.replace('4', "5"));
    commit(&project);
    assert_eq!(formatted(&project, "A.hs", "--changed"), OLD.replace('4', "5"));
    assert_eq!(formatted(&project, "A.hs", "--changed=HEAD~1"), OLD.replace("(a * b) + 4", "a * b + 5"));
}

#[test]
fn other_line_ends_and_a_new_name_are_no_change() {
    let project = committed(&[("A.hs", OLD)]);
    git(&project, &["mv", "A.hs", "B.hs"]);
    project.write("B.hs", OLD.replace('\n', "\r\n"));
    assert_eq!(formatted(&project, "B.hs", "--changed"), OLD.replace('\n', "\r\n"));
}

#[test]
fn without_the_revision_nothing_is_formatted() {
    let project = committed(&[("A.hs", "x = 1\n")]);
    let done = project.run(&["fmt", "--changed=nowhere"]);
    assert!(done.code == 2 && done.stderr.contains("`nowhere` is not a revision"), "{done:?}");
    let project = Project::with(&[("A.hs", OLD)]);
    let done = project.run(&["fmt", "--changed"]);
    assert!(done.code == 2 && done.stderr.contains("not in a git repository"), "{done:?}");
    assert_eq!(project.read("A.hs"), OLD);
}
