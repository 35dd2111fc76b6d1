//! Small files with their right answers. docs/contributing/testing.md describes the format.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use expect_test::expect_file;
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
    described,
    haskell,
    lean,
    sml,
    native,
    prolog,
    rocq,
    yacc,
}

/// A misspelt key is refused, since the check that it names would never be made.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    id: String,
    #[serde(default)]
    about: String,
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
    line: usize,
    column: usize,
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
    let cases = read_cases(name);
    let mut failures = Vec::new();
    let mut places = Vec::new();
    for case in &cases {
        match Trial::new(case).verify() {
            Ok(errors) => places.extend(errors.iter().map(|error| place_of(case, error))),
            Err(problem) => failures.push(format!("{} ({}): {problem}", case.id, case.about)),
        }
    }
    assert!(failures.is_empty(), "{} of {} cases failed\n{}", failures.len(), cases.len(), failures.join("\n"));
    // A case lists only the codes of its errors. The snapshot says how many there are, and where.
    // When it differs, the failure shows how, and says that `UPDATE_EXPECT=1` accepts the change.
    places.sort();
    expect_file![repository().join(format!("tests/cases/{name}.errors"))].assert_eq(&places.concat());
}

fn read_cases(name: &str) -> Vec<Case> {
    let text = fs::read_to_string(repository().join(format!("tests/cases/{name}.jsonl"))).unwrap();
    let mut cases = Vec::new();
    let mut ids = BTreeSet::new();
    for (number, line) in (1..).zip(text.lines()) {
        let case: Case = serde_json::from_str(line).unwrap_or_else(|error| panic!("{name}.jsonl:{number}: {error}"));
        assert!(ids.insert(case.id.clone()), "{name}.jsonl:{number}: an earlier case has the id `{}`", case.id);
        cases.push(case);
    }
    assert!(!cases.is_empty(), "{name}.jsonl holds no case");
    cases
}

/// A line of the snapshot.
fn place_of(case: &Case, error: &Diagnostic) -> String {
    format!("{} {}:{} {}\n", case.id, error.line, error.column, error.code)
}

#[test]
fn a_misspelt_key_is_refused() {
    let right = r#"{"id": "a", "files": {}, "main": "a.pl", "errors": [], "groups": []}"#;
    assert!(serde_json::from_str::<Case>(right).is_ok());
    assert!(serde_json::from_str::<Case>(&right.replace("groups", "group")).is_err());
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

    /// Gives the errors of the case as it was written.
    fn verify(&self) -> Checked<Vec<Diagnostic>> {
        let errors = self.errors()?;
        let found: BTreeSet<_> = errors.iter().map(|error| error.code.clone()).collect();
        let expected = &self.case.errors;
        ensure(found == *expected, format!("errors {found:?}, expected {expected:?}"))?;
        if let Some(groups @ [_, ..]) = self.case.groups.as_deref() {
            self.verify_groups(groups)?;
        }
        if let Some(accepted @ [_, ..]) = self.case.minimal.as_deref() {
            self.verify_minimal(accepted)?;
        }
        Ok(errors)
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

    fn errors(&self) -> Checked<Vec<Diagnostic>> {
        let found: Vec<Diagnostic> = self.json("check")?;
        Ok(found.into_iter().filter(|each| each.severity == "error").collect())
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
