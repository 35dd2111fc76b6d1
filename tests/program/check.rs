//! What `check` prints for people.

use crate::support::Project;

#[test]
fn an_import_is_told_once_and_only_if_a_grouping_depends_on_it() {
    let user = "import Gone ((<?>))\nimport Idle (idle)\nr a = a <?> a <?> a\n";
    let project = Project::with(&[("A.hs", user), ("B.hs", user)]);
    let output = project.run(&["check"]);
    assert_eq!((output.code, output.stdout.matches("Gone").count()), (0, 1), "{output:?}");
    assert!(output.stdout.contains("2 groupings") && !output.stdout.contains("Idle"), "{output:?}");
    assert!(output.stdout.ends_with("Checked 2 files: 0 errors, 0 warnings, 4 notes (shown by --verbose).\n"));
    assert_eq!(project.run(&["check", "--verbose"]).stdout.matches("cannot find module `Idle`").count(), 2);
    assert_eq!(project.run(&["check", "--format", "json"]).json().as_array().unwrap().len(), 4);
}

#[test]
fn many_imports_are_cut_off_after_those_that_matter_most() {
    let project = Project::new();
    for index in 0..100 {
        let uses = if index == 77 { "r a = a <?> a <?> a\ns a = a <?> a <?> a" } else { "r a = a <?> a <?> a" };
        project.write(&format!("M{index}.hs"), format!("import Gone{index}\n{uses}\n"));
    }
    let text = project.run(&["check"]).stdout;
    assert!(text.starts_with("info[unresolved-import]: `Gone77` was not read"), "{text}");
    assert!(text.contains("and 85 more imports") && text.lines().count() < 20, "{text}");
    assert_eq!(project.run(&["check", "--verbose"]).stdout.matches("was not read;").count(), 100);
}

#[test]
fn the_reason_for_whole_files_is_told_once() {
    let project = Project::with(&[("package.yaml", "name: [\n"), ("A.hs", "a = 1\n"), ("B.hs", "b = 1\n")]);
    let output = project.run(&["check"]);
    assert!(output.stdout.starts_with("info: A.hs and 1 more file are not checked: package.yaml"), "{output:?}");
    assert_eq!((output.code, output.stdout.lines().count()), (0, 2), "{output:?}");
}

#[test]
fn totals_end_a_run_that_found_something() {
    let project = Project::with(&[("a.pl", "p(X) :- X is 1+2 * 3.\nq :- a = b = c.\n"), ("b.pl", "p.\n")]);
    let output = project.run(&["check"]);
    assert!(output.code == 1 && output.stdout.ends_with("\n\nChecked 2 files: 1 error, 1 warning.\n"), "{output:?}");
    assert_eq!(project.run(&["check", "b.pl"]).stdout, "");
}
