//! `refix`, `regroups` and `check` see what git sees.

use super::*;

const LOOSE_USE: &str = "import \"../lib/ops.mixfix\"\na + b * c\n";

#[track_caller]
fn check_refix(project: &Project, folder: &str, table: &str, users: &[&str]) {
    let output = project.run_in(folder, &["refix", table, "+", "--to", "infixl 8"]);
    assert_eq!(output.code, 0, "{output:?}");
    users.iter().for_each(|name| assert!(project.read(name).contains("a + (b * c)"), "{name}: {output:?}"));
}

#[test]
fn refix_looks_past_an_inner_mixfix_toml() {
    for (folder, table) in [("app", "../lib/ops.mixfix"), ("lib", "ops.mixfix")] {
        let project = committed(&[("lib/mixfix.toml", ""), ("lib/ops.mixfix", OPS.1), ("app/use.mixfix", LOOSE_USE)]);
        check_refix(&project, folder, table, &["app/use.mixfix"]);
    }
}

#[test]
fn refix_of_an_ignored_table_mends_the_repository_and_the_tables_own_folder() {
    for rules in [(".gitignore", "lib/\nbuilt/\n"), ("lib/.gitignore", "*\n!.gitignore\n")] {
        let near = ("lib/near/use.mixfix", "import \"../ops.mixfix\"\na + b * c\n");
        let others = [(".gitignore", "built/\n"), ("built/use.mixfix", LOOSE_USE), ("app/use.mixfix", LOOSE_USE)];
        let project = committed(&[&others[..], &[rules, ("lib/ops.mixfix", OPS.1), near]].concat());
        check_refix(&project, "", "lib/ops.mixfix", &["app/use.mixfix", near.0]);
        assert_eq!(project.read("built/use.mixfix"), LOOSE_USE);
    }
}

#[test]
fn the_repository_may_be_the_home_folder() {
    let project = committed(&[("lib/ops.mixfix", OPS.1), ("app/use.mixfix", LOOSE_USE)]);
    let mut command = project.command(&["refix", "ops.mixfix", "+", "--to", "infixl 8"]);
    let done = command.current_dir(project.path("lib")).env("HOME", project.root()).output().unwrap();
    assert!(done.status.success() && project.read("app/use.mixfix").contains("a + (b * c)"), "{done:?}");
}

#[test]
fn all_that_git_tracks_or_would_track_is_seen() {
    let users = [".checks/use.mixfix", "forced/use.mixfix", "listed/use.mixfix"];
    let project = Project::with(&[(".gitignore", "forced/\n"), (".ignore", "listed/\n"), ("lib/ops.mixfix", OPS.1)]);
    users.iter().for_each(|name| project.write(name, LOOSE_USE));
    git(&project, &["init"]);
    git(&project, &["add", "--force", "forced"]);
    commit(&project);
    project.write("lib/ops.mixfix", TIGHT_SUM);
    let places = users.map(|name| format!("{name}:2:1"));
    check(&project, &places.each_ref().map(|place| (&**place, CHANGE)));
    project.write("lib/ops.mixfix", OPS.1);
    project.write(".new/use.mixfix", LOOSE_USE);
    check_refix(&project, "", "lib/ops.mixfix", &[&users[..], &[".new/use.mixfix"]].concat());
}

#[test]
fn a_standard_ml_build_file_in_a_hidden_folder_counts() {
    let project = committed(&[
        ("ops.sml", "infix 1 ++\nfun a ++ b = a\n"),
        (".checks/all.mlb", "$(SML_LIB)/basis/basis.mlb ../ops.sml use.sml\n"),
        (".checks/use.sml", "val x = 1 ++ 2 + 3\n"),
    ]);
    let output = project.run(&["refix", "ops.sml", "++", "--to", "infix 7"]);
    assert_eq!(project.read(".checks/use.sml"), "val x = 1 ++ (2 + 3)\n", "{output:?}");
}

#[test]
fn a_gitignore_above_the_repository_has_no_say() {
    let bad = ("repo/bad.mixfix", "infix 4 _<_\na < b < c\n");
    let project =
        Project::with(&[(".gitignore", "*\n"), bad, ("repo/ops.mixfix", OPS.1), ("repo/sub/use.mixfix", USE.1)]);
    git(&project, &["init", "repo"]);
    assert_eq!(project.run_in("repo", &["check"]).code, 1);
    check_refix(&project, "repo", "ops.mixfix", &["repo/sub/use.mixfix"]);
}

#[test]
fn a_submodule_and_its_superproject_are_one_project() {
    let library = committed(&[OPS, USE]);
    for (folder, table) in [("", "lib/ops.mixfix"), ("lib", "ops.mixfix")] {
        let project = committed(&[("app/use.mixfix", LOOSE_USE)]);
        let origin = library.root().to_str().unwrap();
        git(&project, &["-c", "protocol.file.allow=always", "submodule", "add", origin, "lib"]);
        check_refix(&project, folder, table, &["app/use.mixfix", "lib/sub/use.mixfix"]);
    }
}

#[test]
fn a_file_that_is_not_checked_out_stops_refix() {
    let project = committed(&[OPS, USE]);
    git(&project, &["sparse-checkout", "set", "other"]);
    let output = project.run(&["refix", OPS.0, "+", "--to", "infixl 8"]);
    assert!(output.code == 2 && output.stderr.contains("sub/use.mixfix: it is not checked out"), "{output:?}");
    check(&project, &[]);
}

#[test]
fn without_git_refix_searches_everything_and_regroups_says_what_it_lacks() {
    let project = committed(&[OPS, USE]);
    project.write(".gitignore", "sub/\n");
    let run =
        |arguments: &[&str]| Output::from(project.command(arguments).env("PATH", "/nonexistent").output().unwrap());
    let output = run(&["regroups", "--since", "HEAD"]);
    assert!(output.code == 2 && output.stderr.starts_with("error: git was not found"), "{output:?}");
    let output = run(&["refix", OPS.0, "+", "--to", "infixl 8"]);
    assert!(output.stderr.contains("git was not found") && project.read(USE.0).contains("(b * c)"), "{output:?}");
}

#[test]
#[cfg(unix)]
fn regroups_follows_links_as_they_were() {
    let link = |project: &Project, target| std::os::unix::fs::symlink(target, project.path("ops.mixfix")).unwrap();
    for is_tracked in [true, false] {
        let ignored = (".gitignore", if is_tracked { "" } else { "/ops.mixfix\n" });
        let project = Project::with(&[("real/ops.mixfix", OPS.1), ("real/tight.mixfix", TIGHT_SUM), USE, ignored]);
        link(&project, "real/ops.mixfix");
        git(&project, &["init"]);
        commit(&project);
        check(&project, &[]);
        if is_tracked {
            fs::remove_file(project.path("ops.mixfix")).unwrap();
            link(&project, "real/tight.mixfix");
            check(&project, &[("sub/use.mixfix:3:1", CHANGE)]);
            git(&project, &["checkout", "ops.mixfix"]);
        }
        project.write("real/ops.mixfix", TIGHT_SUM);
        check(&project, &[("sub/use.mixfix:3:1", CHANGE)]);
    }
}

#[test]
fn regroups_skips_what_is_excluded() {
    let project = committed(&[OPS, USE, ("mixfix.toml", "exclude = ['sub']\n")]);
    project.write(OPS.0, TIGHT_SUM);
    check(&project, &[]);
}

#[test]
fn a_clone_that_lacks_the_past_says_how_to_fetch_it() {
    let origin = committed(&[OPS, USE]);
    origin.write(OPS.0, TIGHT_SUM);
    commit(&origin);
    git(&origin, &["config", "uploadpack.allowFilter", "true"]);
    for (option, message, cure) in [
        ("--depth=1", "which is a shallow clone", &["fetch", "--deepen=1"][..]),
        ("--filter=blob:none", "ops.mixfix: at HEAD^: this clone lacks its content", &["diff", "--stat", "HEAD^"]),
        ("--filter=tree:0", "the files of `HEAD^` cannot be listed", &["diff", "--stat", "HEAD^"]),
    ] {
        let clone = Project::new();
        git(&clone, &["clone", option, &format!("file://{}", origin.root().display()), "."]);
        let output = regroups(&clone, "", &["--since", "HEAD^"]);
        let says_it = output.stderr.contains(message) && output.stderr.contains(&format!("`git {}`", cure.join(" ")));
        assert!(output.code == 2 && says_it && output.stderr.lines().count() == 1, "{output:?}");
        git(&clone, cure);
        check_in(&clone, "", "HEAD^", &[("sub/use.mixfix:3:1", CHANGE)]);
    }
}

#[test]
fn old_settings_that_are_refused_are_no_excuse_to_skip_a_language() {
    let language = "[[language]]\nname = 'r'\nfiles = ['*.rules']\noperators = 'ops.mixfix'\n";
    let project = committed(&[OPS, ("a.rules", "a + b * c\n"), ("mixfix.toml", &format!("old-key = 1\n{language}"))]);
    project.write("mixfix.toml", language);
    let output = regroups(&project, "", &["--since", "HEAD"]);
    assert!(output.code == 2 && output.stderr.contains("mixfix.toml:1:1: unknown key `old-key`"), "{output:?}");
}

#[test]
fn blanks_and_comments_do_not_hide_a_regrouping() {
    for respaced in ["a + b\n  * c", "a+b*c", "a   + -- sum\n          b *c"] {
        let project = committed(&[OPS, USE]);
        project.write(USE.0, USE.1.replace("a + b * c", respaced));
        check(&project, &[]);
        project.write(OPS.0, TIGHT_SUM);
        check(&project, &[("sub/use.mixfix:3:1", "`_+_` went from infixl 6 to infixl 8")]);
    }
}

#[test]
fn a_tree_that_blanks_alone_have_changed_has_not_regrouped() {
    let project = committed(&[("a.pl", "t(X) :- X = - (a) * b, Y = -(a) ^ b.\n")]);
    project.write("a.pl", "t(X) :- X = -(a) * b, Y = - (a) ^ b.\n");
    check(&project, &[]);
}

#[test]
fn a_line_is_followed_into_another_file() {
    let other = |line: &str| format!("import \"ops.mixfix\"\nx\ny\n{line}z\n");
    let project = committed(&[OPS, USE, ("other.mixfix", &other(""))]);
    project.write(OPS.0, TIGHT_SUM);
    project.write("other.mixfix", other("a + b * c\n"));
    check(&project, &[("sub/use.mixfix:3:1", CHANGE)]);
    project.write(USE.0, USE.1.replace("a + b * c\n", ""));
    check(&project, &[("other.mixfix:4:1", CHANGE)]);
}

#[test]
fn an_annotation_has_its_path_from_the_top() {
    let project = committed(&[OPS, USE, ("top.mixfix", "import \"ops.mixfix\"\na + b * c\n")]);
    project.write(OPS.0, TIGHT_SUM);
    let output = regroups(&project, "sub", &["--since", "HEAD", "--format", "github"]);
    assert!(output.stdout.contains("file=sub/use.mixfix,") && output.stdout.contains("file=top.mixfix,"), "{output:?}");
}
