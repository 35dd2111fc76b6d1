//! A literate file is read as the plain file with the same code is.

use std::fs;

use serde_json::Value;

use crate::support::{Project, repository};

/// How one kind of literate file marks its code.
struct Markup {
    suffix: &'static str,
    opening: &'static str,
    indentation: &'static str,
    closing: &'static str,
}

const TEX: Markup = Markup { suffix: ".lagda", opening: "\\begin{code}\n", indentation: "", closing: "\\end{code}\n" };
const MARKDOWN: Markup = Markup { suffix: ".lagda.md", opening: "```agda\n", indentation: "", closing: "```\n" };

const MARKUPS: [Markup; 7] = [
    TEX,
    Markup { suffix: ".lagda.tex", ..TEX },
    MARKDOWN,
    Markup { suffix: ".lagda.typ", ..MARKDOWN },
    Markup { suffix: ".lagda.rst", opening: "Code::\n\n", indentation: "  ", closing: "\n" },
    Markup { suffix: ".lagda.org", opening: "#+begin_src agda2\n", indentation: "", closing: "#+end_src\n" },
    Markup { suffix: ".lagda.tree", opening: "\\agda{\n", indentation: " ", closing: "}\n" },
];

/// It would change the result if it were taken for code.
const PROSE: &str = "infixl 9 _+_ is (prose), and so is -} this.\n\n";

impl Markup {
    /// Starts a new block of code after each empty line that a declaration of the file follows.
    fn around(&self, code: &str) -> String {
        let mut text = format!("{PROSE}{}", self.opening);
        let mut follows_empty_line = false;
        for line in code.lines() {
            if follows_empty_line && line.starts_with(char::is_alphabetic) {
                text += &format!("{}{PROSE}{}", self.closing, self.opening);
            }
            // Git writes the markers of a merge conflict in the first column.
            let is_marker = ["<<<<<<<", "=======", ">>>>>>>"].iter().any(|marker| line.starts_with(marker));
            let indentation = if is_marker { "" } else { self.indentation };
            text += &format!("{indentation}{line}\n");
            follows_empty_line = line.is_empty();
        }
        text + self.closing
    }
}

/// Each file of the cases whose sources are all plain, in a folder for its case: the path without the suffix, and the code.
fn plain_files() -> Vec<(String, String)> {
    let mut files = Vec::new();
    let cases = fs::read_to_string(repository().join("tests/cases/agda.jsonl")).unwrap();
    for line in cases.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let own = case["files"].as_object().unwrap();
        if !own.keys().all(|name| name.ends_with(".agda")) {
            continue;
        }
        for (name, code) in own {
            let path = format!("{}/{}", case["id"].as_str().unwrap(), name.trim_end_matches(".agda"));
            files.push((path, code.as_str().unwrap().trim_start_matches('\u{feff}').to_owned()));
        }
    }
    files
}

/// The code of each diagnostic, with its file's path without the suffix.
fn diagnostics(project: &Project) -> Vec<(String, String)> {
    let found = project.run(&["check", "--format", "json"]).json();
    let summary = |each: &Value| {
        let path = each["file"].as_str().unwrap().split('.').next().unwrap();
        (path.to_owned(), each["code"].as_str().unwrap().to_owned())
    };
    let mut all: Vec<_> = found.as_array().unwrap().iter().map(summary).collect();
    all.sort();
    all
}

#[test]
fn each_literate_form_is_checked_and_formatted_as_its_plain_twin() {
    let files = plain_files();
    assert!(files.len() > 100);
    let plain = Project::new();
    for (path, code) in &files {
        plain.write(&format!("{path}.agda"), code);
    }
    let expected_diagnostics = diagnostics(&plain);
    plain.run(&["fmt", "--style", "minimal"]);

    for markup in MARKUPS {
        let suffix = markup.suffix;
        let literate = Project::new();
        for (path, code) in &files {
            literate.write(&format!("{path}{suffix}"), markup.around(code));
        }
        assert_eq!(diagnostics(&literate), expected_diagnostics, "{suffix}");
        literate.run(&["fmt", "--style", "minimal"]);
        for (path, _) in &files {
            let expected = markup.around(&plain.read(&format!("{path}.agda")));
            assert_eq!(literate.read(&format!("{path}{suffix}")), expected, "{path}{suffix}");
        }
    }
}
