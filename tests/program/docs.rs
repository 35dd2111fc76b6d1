//! Runs the examples in README.md and docs/. docs/contributing/testing.md describes how to write one.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::support::{Project, repository};

#[test]
fn examples_print_what_the_pages_show() {
    let bless = env::var_os("MIXFIX_BLESS").is_some_and(|value| value == "1");
    let mut commands = 0;
    let mut stale = String::new();
    for path in pages() {
        let shown = fs::read_to_string(&path).unwrap();
        let mut page = Page::new();
        let actual = page.replay(&shown);
        commands += page.commands;
        if actual == shown {
            continue;
        }
        if bless {
            fs::write(&path, actual).unwrap();
        } else {
            let diff = similar::TextDiff::from_lines(&shown, &actual);
            stale += &format!("{}\n{}", path.display(), diff.unified_diff());
        }
    }
    assert!(commands > 0, "no example ran");
    assert!(stale.is_empty(), "{stale}\nIf the new output is right, run with MIXFIX_BLESS=1.");
}

#[test]
fn every_diagnostic_code_has_a_heading() {
    let source = fs::read_to_string(repository().join("server/codes.rs")).unwrap();
    let page = fs::read_to_string(repository().join("docs/reference/diagnostics.md")).unwrap();
    let headings: Vec<&str> =
        page.lines().filter(|line| line.starts_with('#')).map(|line| line.trim_matches(['#', ' ', '`'])).collect();
    // The block ends at the first brace in column 1; the names of severities come after it.
    let (_, block) = source.split_once("impl Code {").unwrap();
    let codes: Vec<&str> =
        block.lines().take_while(|line| *line != "}").filter_map(|line| line.split('"').nth(1)).collect();
    assert!(codes.contains(&"missing-parens"), "the codes were not found: {codes:?}");
    let missing: Vec<_> = codes.iter().filter(|code| !headings.contains(code)).collect();
    assert!(missing.is_empty(), "docs/reference/diagnostics.md has no heading for {missing:?}");
}

fn pages() -> Vec<PathBuf> {
    let docs = ignore::Walk::new(repository().join("docs")).map(|entry| entry.unwrap().into_path());
    let docs = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    docs.chain([repository().join("README.md")]).collect()
}

/// The project in which one page's examples run, from top to bottom.
struct Page {
    project: Project,
    commands: usize,
}

impl Page {
    fn new() -> Self {
        let project = Project::new();
        copy_folder(&repository().join("examples"), &project.path("examples"));
        Self { project, commands: 0 }
    }

    /// The page again, with the real output under each command.
    fn replay(&mut self, text: &str) -> String {
        let mut result = String::new();
        let mut lines = text.split_inclusive('\n');
        while let Some(line) = lines.next() {
            result += line;
            if !line.starts_with("```") {
                continue;
            }
            let info = line.trim_start_matches('`');
            let fence = &line[..line.len() - info.len()];
            let mut body = String::new();
            let closing = loop {
                match lines.next().expect("a code block is not closed") {
                    line if line.trim_end() == fence => break line,
                    line => body += line,
                }
            };
            result += &self.block(info.trim(), body);
            result += closing;
        }
        result
    }

    fn block(&mut self, info: &str, body: String) -> String {
        if let Some((_, name)) = info.split_once(" file=") {
            self.project.write(name, &body);
        }
        if info != "console" {
            return body;
        }
        assert!(body.starts_with("$ "), "a console block must start with a command:\n{body}");
        let commands = body.lines().filter_map(|line| line.strip_prefix("$ "));
        commands.map(|command| format!("$ {command}\n{}", self.run(command))).collect()
    }

    fn run(&mut self, command: &str) -> String {
        self.commands += 1;
        match words(command).as_slice() {
            ["cat", name] => self.project.read(name),
            ["mixfix", args @ ..] => {
                let output = self.project.run(args);
                (output.stdout + &output.stderr).replace(&self.project.shown_root(), "/project")
            }
            _ => panic!("a console block can only run `mixfix ARGS` and `cat FILE`: {command}"),
        }
    }
}

/// Splits at spaces, but keeps a word in single or double quotes whole.
fn words(mut rest: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = rest.chars().next() {
        let (word, after) = match first {
            '\'' | '"' => rest[1..].split_once(first).expect("a quote is not closed"),
            _ => rest.split_once(' ').unwrap_or((rest, "")),
        };
        words.push(word);
        rest = after.trim_start();
    }
    words
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}
