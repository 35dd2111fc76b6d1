//! A literate Haskell file is read and formatted as the same code in a plain file is.

use std::collections::BTreeMap;
use std::fs;

use serde::Deserialize;

use crate::support::{Output, Project, repository, with_slashes};

#[derive(Deserialize)]
struct Case {
    id: String,
    files: BTreeMap<String, String>,
    main: String,
}

/// Read as code, it would be an error, declare a fixity and lose a pair.
const PROSE: &str = "Some (prose), with a == b == c and\ninfixl 0 +\n";

/// One way to make a literate file of a plain one.
struct Form {
    opening: String,
    /// Stands before each line that starts with a small letter.
    interruption: String,
    /// Starts each line of code.
    track: &'static str,
    closing: &'static str,
}

#[test]
fn bird_tracks_are_read_as_their_plain_twin() {
    // A track of eight columns leaves the tab stops where they are.
    compare_all_cases(&Form {
        opening: String::new(),
        interruption: format!("\n{PROSE}\n"),
        track: ">       ",
        closing: "",
    });
}

#[test]
fn code_blocks_are_read_as_their_plain_twin() {
    compare_all_cases(&Form {
        opening: format!("{PROSE}\\begin{{code}}\n"),
        interruption: format!("\\end{{code}}\n{PROSE}\\begin{{code}}\n"),
        track: "",
        closing: "\n\\end{code}\n",
    });
}

impl Form {
    fn write(&self, plain: &str) -> String {
        let mut literate = self.opening.clone();
        for line in plain.split_inclusive('\n') {
            if line.starts_with(char::is_lowercase) {
                literate += &self.interruption;
            }
            // The preprocessor's lines have no track.
            if !line.starts_with('#') {
                literate += self.track;
            }
            literate += line;
        }
        literate + self.closing
    }

    /// Prose that was edited is not taken out, so it shows as a difference.
    fn code_of(&self, literate: &str) -> String {
        let inside = literate.strip_prefix(&self.opening).unwrap().strip_suffix(self.closing).unwrap();
        let code = inside.replace(&self.interruption, "");
        code.split_inclusive('\n').map(|line| line.strip_prefix(self.track).unwrap_or(line)).collect()
    }
}

fn compare_all_cases(form: &Form) {
    let text = fs::read_to_string(repository().join("tests/cases/haskell.jsonl")).unwrap();
    let cases = text.lines().map(|line| serde_json::from_str::<Case>(line).unwrap());
    // What a script says about its build counts only on its first lines, so it has no twin.
    let has_twin = |case: &Case| case.main.ends_with(".hs") && !case.files[&case.main].starts_with("#!");
    let cases: Vec<_> = cases.filter(has_twin).collect();
    assert!(cases.len() > 150);
    let plain = outcomes(&cases, ".hs", str::to_owned);
    let literate = outcomes(&cases, ".lhs", |code| form.write(code));
    assert!(plain.iter().any(|outcome| !outcome.codes.is_empty()));
    assert!(plain.iter().any(|outcome| outcome.minimal != outcome.explicit));
    let mut failures = Vec::new();
    for ((case, plain), literate) in cases.iter().zip(plain).zip(literate) {
        let literate = Outcome {
            codes: literate.codes,
            minimal: form.code_of(&literate.minimal),
            explicit: form.code_of(&literate.explicit),
        };
        // To join two lines would delete a track, so a parenthesis on a line of its own stays there.
        let joins_lines = plain.minimal.lines().count() < case.files[&case.main].lines().count();
        let agree =
            if joins_lines && !form.track.is_empty() { literate.codes == plain.codes } else { literate == plain };
        if !agree {
            failures.push(format!("{}:\n  {literate:?}\n  {plain:?}", case.id));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[derive(Debug, PartialEq)]
struct Outcome {
    codes: Vec<String>,
    minimal: String,
    /// This style writes out how the operators group.
    explicit: String,
}

/// Each case gets a folder, in which its main file has this suffix and is written by `write`.
fn outcomes(cases: &[Case], suffix: &str, write: impl Fn(&str) -> String) -> Vec<Outcome> {
    let project = Project::new();
    let mut mains = Vec::new();
    for case in cases {
        let main = case.main.replace(".hs", suffix);
        for (name, text) in &case.files {
            if *name == case.main {
                project.write(&format!("{}/{main}", case.id), write(text));
            } else {
                // A package file may name the main file.
                project.write(&format!("{}/{name}", case.id), text.replace(&case.main, &main));
            }
        }
        mains.push(format!("{}/{main}", case.id));
    }
    let findings = run_on(&project, ["check", "--format", "json"], &mains).json();
    run_on(&project, ["fmt", "--style", "minimal"], &mains);
    let minimal: Vec<_> = mains.iter().map(|main| project.read(main)).collect();
    run_on(&project, ["fmt", "--style", "explicit"], &mains);
    let mut outcomes = Vec::new();
    for (main, minimal) in mains.iter().zip(minimal) {
        let all = findings.as_array().unwrap().iter();
        let own = all.filter(|finding| with_slashes(finding["file"].as_str().unwrap()) == *main);
        let codes = own.map(|finding| finding["code"].to_string()).collect();
        outcomes.push(Outcome { codes, minimal, explicit: project.read(main) });
    }
    outcomes
}

fn run_on(project: &Project, command: [&str; 3], files: &[String]) -> Output {
    let arguments: Vec<_> = command.into_iter().chain(files.iter().map(String::as_str)).collect();
    project.run(&arguments)
}
