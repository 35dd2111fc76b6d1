//! `--help`, the completions and the manual page. tests/install.sh gives the last two to real shells and to `man`.

use crate::support::Project;

const MAIN: &str = "import Ops\n\nx = a + b * c <+> d\n";

fn help(command: &str) -> String {
    let output = Project::new().run(&[command, "--help"]);
    assert_eq!(output.code, 0, "{output:?}");
    output.stdout
}

/// The lines under a heading, without their indentation.
fn section<'h>(help: &'h str, heading: &str) -> Vec<&'h str> {
    let under = help.lines().skip_while(|line| *line != heading).skip(1);
    under.take_while(|line| line.is_empty() || line.starts_with(' ')).map(str::trim).collect()
}

fn commands() -> Vec<String> {
    let help = Project::new().run(&["-h"]).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<_> = names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect();
    assert!(names.len() >= 11, "{help}");
    names
}

#[test]
fn every_command_has_an_example_and_a_part_in_the_manual_page() {
    let page = Project::new().run(&["manual"]).stdout;
    for command in commands() {
        let (help, call) = (help(&command), format!("mixfix {command}"));
        assert!(section(&help, "Examples:").iter().any(|line| line.contains(&call)), "{help}");
        assert!(page.contains(&format!(".SH \"{}\"", call.to_uppercase())), "{call} is not in {page}");
    }
}

#[test]
fn the_examples_of_the_commands_that_read_files_run() {
    for command in ["explain", "check", "fmt", "init", "grammar", "operators", "refix"] {
        let help = help(command);
        for example in section(&help, "Examples:").iter().filter_map(|line| line.strip_prefix("mixfix ")) {
            let project = Project::with(&[
                ("Main.hs", MAIN),
                ("Ops.hs", "module Ops where\ninfixl 5 <+>\na <+> b = a\n"),
                ("ops.pl", ":- op(700, xfx, likes).\nmary likes wine.\n"),
                ("ops.mixfix", "infixl 6 _+_\n"),
                ("src/A.hs", "x = 1\n"),
                ("vendor/B.hs", "x = 1\n"),
            ]);
            let call = example.split("  ").next().unwrap();
            // A blank inside quotes does not end a word.
            let words = call.split('\'').enumerate().flat_map(|(index, piece)| match index % 2 {
                0 => piece.split_whitespace().collect(),
                _ => vec![piece],
            });
            let output = project.run(&words.collect::<Vec<_>>());
            assert_eq!(output.code, 0, "{call}: {output:?}");
        }
    }
}

#[test]
fn each_style_does_what_the_help_shows() {
    let help = help("fmt");
    let lines = section(&help, "Styles:");
    let (_, before) = lines[0].split_once(" of ").unwrap();
    for style in ["idiomatic", "minimal", "explicit"] {
        let after = lines.iter().find_map(|line| line.strip_prefix(style)).unwrap().trim();
        let arguments = ["fmt", "--style", style, "--stdin-filename", "A.hs", "-"];
        let output = Project::new().run_with_input(&arguments, format!("x = {before}\n"));
        assert_eq!(output.stdout, format!("x = {after}\n"));
    }
}

#[test]
fn each_shell_gets_completions_and_another_is_refused() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let output = Project::new().run(&["completions", shell]);
        assert!(output.code == 0 && output.stdout.contains("stdin-filename"), "{output:?}");
    }
    let output = Project::new().run(&["completions", "csh"]);
    assert!(output.code == 2 && output.stderr.contains("zsh"), "{output:?}");
}
