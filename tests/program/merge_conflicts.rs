//! A file with conflict markers gets no edit, and what it declares is unknown to others.

use serde_json::json;

use crate::client::{Client, edited, range};
use crate::samples::SAMPLES;
use crate::support::Project;

/// Both sides are empty, so that only the markers themselves can make a difference.
const CONFLICT: &str = "<<<<<<< HEAD\n=======\n>>>>>>> other\n";

#[test]
fn a_file_with_a_conflict_gets_one_note_and_no_edit() {
    for sample in SAMPLES {
        let project = sample.project();
        let text = sample.before() + CONFLICT;
        project.write(sample.main(), &text);
        let output = project.run(&["fmt", sample.main()]);
        assert_eq!(project.read(sample.main()), text);
        let reason = "the file is in the middle of a merge: it has conflict markers";
        assert_eq!(output.stderr, format!("note: {} is left alone: {reason}\n", sample.main()));

        let found = project.run(&["check", "--hints", "--format", "json", sample.main()]).json();
        let codes_and_lines: Vec<_> = found.as_array().unwrap().iter().map(|it| (&it["code"], &it["line"])).collect();
        assert_eq!(codes_and_lines, [(&json!("merge-conflict"), &json!(sample.before().lines().count() + 1))]);
    }
}

#[test]
fn nothing_rests_on_an_import_or_a_project_file_with_a_conflict() {
    for sample in SAMPLES {
        for (name, _) in sample.files[1..].iter().filter(|(name, _)| *name != "mixfix.toml") {
            let project = sample.project();
            project.write(name, project.read(name) + CONFLICT);
            let output = project.run(&["fmt", sample.main()]);
            assert_eq!(project.read(sample.main()), sample.before(), "{name}");
            assert!(output.stderr.contains("is the marker of a merge conflict"), "{output:?}");
            assert_eq!(project.run(&["check", sample.main()]).code, 0, "{name}");
        }
    }
}

#[test]
fn a_prolog_file_is_in_doubt_where_the_sides_of_its_loader_differ() {
    let loader = "<<<<<<< HEAD\n:- op(300, yfx, foo).\n=======\n:- op(700, xfx, foo).\n>>>>>>> other\n:- [m].\n";
    let project = Project::with(&[("load.pl", loader), ("m.pl", "t(a foo (b * c)).\nu((a * b) + c).\n")]);
    project.run(&["fmt", "--style", "minimal", "m.pl"]);
    assert_eq!(project.read("m.pl"), "t(a foo (b * c)).\nu(a * b + c).\n");
}

#[test]
fn an_editor_follows_the_markers_as_they_come_and_go() {
    let ops = "infixl 6 _+_\ninfixl 7 _*_\n(x)\n";
    let text = "import \"ops.mixfix\"\na + (b * c)\n";
    let mut client = Client::start(&[("ops.mixfix", ops)]);
    client.open("ops.mixfix", ops);
    client.open("a.mixfix", text);
    client.diagnostics("a.mixfix", &["redundant-parens"; 2]);

    client.change("ops.mixfix", 2, range((3, 0), (3, 0)), ">>>>>>");
    client.change("ops.mixfix", 3, range((3, 6), (3, 6)), ">");
    client.diagnostics("ops.mixfix", &["merge-conflict"]);
    assert_eq!(client.format("ops.mixfix"), json!([]));
    assert_eq!(client.format("a.mixfix"), json!([]));

    client.change("ops.mixfix", 4, range((3, 0), (3, 7)), "");
    client.diagnostics("ops.mixfix", &["redundant-parens"; 2]);
    assert_eq!(edited(text, &client.format("a.mixfix")), text.replace("(b * c)", "b * c"));
}
