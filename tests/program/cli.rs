use crate::support::Project;

const TABLE: &str = "infixl 6 _+_ _-_\ninfixl 7 _*_\ninfix 4 _<_\n";

fn project(expression: &str) -> Project {
    Project::with(&[("ops.mixfix", TABLE), ("a.mixfix", &format!("import \"ops.mixfix\"\n{expression}\n"))])
}

#[test]
fn explain_draws_the_tree_and_gives_the_reason() {
    let output = project("a + b * c - d").run(&["explain", "a.mixfix:2:7"]);
    let reason = "_*_ (infixl 7, ops.mixfix:2) binds tighter than _+_ and _-_ (6), so b * c groups first.";
    let tree = "_-_\n├─ _+_\n│  ├─ a\n│  └─ _*_  ◀\n│     ├─ b\n│     └─ c\n└─ d\n";
    assert_eq!(output.stdout, format!("(a + (b * c)) - d\n\n{reason}\n\n{tree}"));
}

#[test]
fn a_line_with_no_expression_is_no_failure_but_a_line_past_the_end_is() {
    let project = project("a + b");
    let output = project.run(&["explain", "a.mixfix:1"]);
    assert_eq!((output.code, &*output.stdout), (0, ""));
    let output = project.run(&["explain", "a.mixfix:9"]);
    assert_eq!((output.code, &*output.stderr), (2, "error: a.mixfix: there is no line 9; the lines are 1 to 2\n"));
}

#[test]
fn a_large_tree_is_cut_down_round_the_cursor() {
    let output = project(&vec!["a"; 500].join(" + ")).run(&["explain", "a.mixfix:2:999"]);
    assert!(output.stdout.contains('◀') && output.stdout.lines().count() < 40, "{}", output.stdout);
}

#[test]
fn check_walks_folders_but_not_what_git_ignores() {
    let project = project("a < b < c");
    project.write(".gitignore", "built/\n");
    project.write("built/b.mixfix", "a +\n");
    let output = project.run(&["check", "--format", "json"]);
    assert_eq!((output.code, output.json().as_array().unwrap().len()), (1, 1));
    assert_eq!(project.run(&["check", "--format", "json", "built/b.mixfix"]).json()[0]["code"], "syntax");
}

#[test]
fn fmt_check_and_diff_write_nothing() {
    let project = project("(a) + b");
    let output = project.run(&["fmt", "--check"]);
    assert_eq!((output.code, &*output.stdout), (1, "would change a.mixfix\n"));
    assert!(project.run(&["fmt", "--diff"]).stdout.ends_with("-(a) + b\n+a + b\n"));
    assert!(project.read("a.mixfix").contains("(a)"));
}

#[test]
fn standard_input_has_the_imports_of_its_name() {
    let output =
        project("a").run_with_input(&["fmt", "-", "--stdin-filename", "b.mixfix"], "import \"ops.mixfix\"\n(a*b)+c\n");
    assert_eq!(output.stdout, "import \"ops.mixfix\"\na * b + c\n");
}

#[test]
fn an_annotation_cannot_be_broken_out_of() {
    let project = Project::with(&[("a,b:c.mixfix", "infix 4 %\n\"%0A::error::x\" % b % c\n")]);
    let output = project.run(&["check", "--format", "github"]);
    assert_eq!(output.stdout.lines().count(), 1);
    assert!(output.stdout.starts_with("::error file=a%2Cb%3Ac.mixfix,line=2,") && output.stdout.contains("%250A"));
}

#[test]
fn an_annotation_has_its_path_from_the_checkout() {
    let project = Project::with(&[("pkg/bad.mixfix", "infix 4 _<_\na < b < c\n")]);
    for name in [".", "./bad.mixfix", "../pkg/bad.mixfix"] {
        let mut command = project.command(&["check", "--format", "github", name]);
        let done = command.current_dir(project.path("pkg")).env("GITHUB_WORKSPACE", project.root()).output().unwrap();
        assert!(done.stdout.starts_with(b"::error file=pkg/bad.mixfix,"), "{done:?}");
    }
    let output = project.run(&["check", "--format", "github", "./pkg/bad.mixfix"]);
    assert!(output.stdout.starts_with("::error file=pkg/bad.mixfix,"), "{output:?}");
}

#[test]
fn an_answer_that_an_unread_import_leaves_empty_names_it() {
    let project = Project::with(&[("a.mixfix", "import \"absent.mixfix\"\na + b * c\n")]);
    for command in ["explain", "operators"] {
        let output = project.run(&[command, "a.mixfix:2"]);
        assert!(output.code == 0 && format!("{output:?}").contains("`absent.mixfix`"), "{output:?}");
    }
}

#[test]
fn the_help_explains_formats_styles_and_standard_input() {
    let help = |command| Project::new().run(&[command, "--help"]).stdout;
    assert!(help("check").contains("GitHub Actions"));
    assert!(help("fmt").contains("keeps none") && help("fmt").contains("`-` is standard input"));
}
