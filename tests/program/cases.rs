//! Small files with their right answers. docs/contributing/testing.md describes the format.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::support::{Project, repository};

/// One test for each `tests/cases/NAME.jsonl`.
macro_rules! case_files {
    ($($name:ident,)*) => {$(
        #[test]
        fn $name() {
            run_file(stringify!($name));
        }
    )*};
}

case_files! {
    agda,
    haskell,
    sml,
    native,
    prolog,
    rocq,
    yacc,
}

#[derive(Deserialize)]
struct Case {
    id: String,
    files: BTreeMap<String, String>,
    main: String,
    errors: BTreeSet<String>,
    groups: Option<Vec<String>>,
    minimal: Option<Vec<String>>,
}

#[derive(Deserialize)]
struct Diagnostic {
    severity: String,
    code: String,
}

#[derive(Deserialize)]
struct Explanation {
    nodes: Vec<Node>,
}

#[derive(Deserialize)]
struct Node {
    start: usize,
    end: usize,
    operator: String,
    parent: Option<usize>,
}

/// A mismatch is a value, not a panic, so that one run lists every failing case.
type Checked<T = ()> = Result<T, String>;

fn ensure(holds: bool, problem: impl Into<String>) -> Checked {
    if holds { Ok(()) } else { Err(problem.into()) }
}

fn run_file(name: &str) {
    let text = fs::read_to_string(repository().join(format!("tests/cases/{name}.jsonl"))).unwrap();
    let cases: Vec<Case> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(!cases.is_empty(), "{name}.jsonl holds no case");
    let failures: Vec<String> =
        cases.iter().filter_map(|case| Some(format!("{}: {}", case.id, Trial::new(case).verify().err()?))).collect();
    let (failed, all) = (failures.len(), cases.len());
    assert!(failures.is_empty(), "{failed} of {all} cases failed\n{}", failures.join("\n"));
}

/// A case, written out to a folder of its own.
struct Trial<'a> {
    case: &'a Case,
    project: Project,
}

impl<'a> Trial<'a> {
    fn new(case: &'a Case) -> Self {
        let files: Vec<_> = case.files.iter().map(|(name, text)| (&**name, &**text)).collect();
        Self { case, project: Project::with(&files) }
    }

    fn verify(&self) -> Checked {
        let (found, expected) = (self.errors()?, &self.case.errors);
        ensure(found == *expected, format!("errors {found:?}, expected {expected:?}"))?;
        if let Some(groups @ [_, ..]) = self.case.groups.as_deref() {
            self.verify_groups(groups)?;
        }
        if let Some(accepted @ [_, ..]) = self.case.minimal.as_deref() {
            self.verify_minimal(accepted)?;
        }
        Ok(())
    }

    fn verify_groups(&self, groups: &[String]) -> Checked {
        let source = &self.case.files[&self.case.main];
        let nodes = self.nodes()?;
        let crosses = |a: &Node, b: &Node| a.start < b.start && b.start < a.end && a.end < b.end;
        let crossing = nodes.iter().any(|a| nodes.iter().any(|b| crosses(a, b)));
        ensure(!crossing, "nodes overlap without nesting")?;
        groups.iter().try_for_each(|group| {
            let found = nodes.iter().any(|node| source.get(node.start..node.end) == Some(group));
            ensure(found, format!("no node for {group:?}"))
        })
    }

    fn verify_minimal(&self, accepted: &[String]) -> Checked {
        // Native files also get their spacing normalised, so their text is compared without it,
        // and their tree too.
        let native = self.case.main.ends_with(".mixfix");
        let squeeze = |text: &str| -> String { text.chars().filter(|c| !(native && c.is_whitespace())).collect() };
        let before = native.then(|| self.shape()).transpose()?;
        let once = self.format()?;
        let matches = accepted.iter().any(|text| squeeze(text) == squeeze(&once));
        ensure(matches, format!("formatted to {once:?}, expected {:?}", accepted[0]))?;
        if let Some(before) = before {
            ensure(self.shape()? == before, "formatting changed the tree")?;
        }
        if self.case.errors.is_empty() {
            ensure(self.errors()?.is_empty(), "formatting introduced an error")?;
        }
        ensure(self.format()? == once, "formatting twice differs from formatting once")
    }

    fn call(&self, args: [&str; 3]) -> Checked<String> {
        let output = self.project.run(&[&args[..], &[&self.case.main]].concat());
        let problem = format!("`{}` exited {}: {}", args.join(" "), output.code, output.stderr);
        ensure(matches!(output.code, 0 | 1), problem)?;
        Ok(output.stdout)
    }

    fn json<T: DeserializeOwned>(&self, command: &str) -> Checked<T> {
        serde_json::from_str(&self.call([command, "--format", "json"])?)
            .map_err(|error| format!("`{command}` printed unexpected JSON: {error}"))
    }

    fn errors(&self) -> Checked<BTreeSet<String>> {
        let found: Vec<Diagnostic> = self.json("check")?;
        Ok(found.into_iter().filter(|d| d.severity == "error").map(|d| d.code).collect())
    }

    fn nodes(&self) -> Checked<Vec<Node>> {
        Ok(self.json::<Explanation>("explain")?.nodes)
    }

    fn shape(&self) -> Checked<Vec<(String, Option<usize>)>> {
        Ok(self.nodes()?.into_iter().map(|node| (node.operator, node.parent)).collect())
    }

    fn format(&self) -> Checked<String> {
        self.call(["fmt", "--style", "minimal"])?;
        Ok(self.project.read(&self.case.main))
    }
}
