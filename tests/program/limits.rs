//! Input at and past the limits of docs/reference/limits.md: a right answer or a clear refusal, and the file whole.

use std::fs::File;

use serde_json::json;

use crate::client::Client;
use crate::samples::SAMPLES;
use crate::support::Project;

/// A file name, and its text with `@` for an expression.
type Frame = (&'static str, &'static str);

const NATIVE: Frame = ("a.mixfix", "import \"ops.mixfix\"\n@\n");
const OWN: Frame = ("a.rules", "@\n");
const YACC: Frame = ("a.mixfix", "import \"g.y\" (e)\n@\n");
const PROLOG: Frame = ("a.pl", "f(X) :- X = @.\n");
const HASKELL: Frame = ("A.hs", "f a = @\n");
const SML: Frame = ("a.sml", "val x = @\n");
const ROCQ: Frame = ("A.v", "Check @.\n");
const AGDA: Frame =
    ("A.agda", "infixl 6 _+_\ninfix 1 if_then_ if_then_else_\npostulate a _+_ if_then_ if_then_else_ : Set\nf = @\n");

const COMPANIONS: [(&str, &str); 3] = [
    ("ops.mixfix", "infixl 6 _+_\nprefix 1 if_then_ if_then_else_\n"),
    (
        "g.y",
        "%token ID\n%precedence \"then\"\n%precedence \"else\"\n%left '+'\n%%\ne: e '+' e | \"if\" e \"then\" e | \"if\" e \"then\" e \"else\" e | ID;\n",
    ),
    (
        "mixfix.toml",
        "style = \"minimal\"\nline-width = 9_000_000\n\
         [[language]]\nname = \"rules\"\nfiles = [\"*.rules\"]\noperators = \"ops.mixfix\"\n",
    ),
];

fn project_with((name, frame): Frame, expression: &str) -> Project {
    let project = Project::with(&COMPANIONS);
    project.write(name, frame.replace('@', expression));
    project
}

/// `check` gives the codes, `explain` answers or says why not, and `fmt` leaves `formatted`.
#[track_caller]
fn check_extreme(frame @ (name, _): Frame, expression: &str, codes: &[&str], formatted: &str) {
    let project = project_with(frame, expression);
    let found = project.run(&["check", "--format", "json", name]).json();
    assert_eq!(found.as_array().unwrap().iter().map(|each| &each["code"]).collect::<Vec<_>>(), codes, "{frame:?}");
    let explained = project.run(&["explain", name]);
    assert_eq!(explained.code, 0);
    assert_eq!(explained.stderr.contains("too-complex"), codes.contains(&"too-complex"), "{frame:?}: {explained:?}");
    assert!(!codes.is_empty() || explained.stdout.contains("├─ "), "{frame:?}: {explained:?}");
    assert_eq!(project.run(&["fmt", name]).code, 0);
    assert!(project.read(name) == frame.1.replace('@', formatted), "{frame:?}");
}

fn nested(depth: usize) -> String {
    format!("{}a + a{}", "(".repeat(depth), ")".repeat(depth))
}

#[test]
fn nested_parentheses_all_go_where_there_is_no_limit_on_nesting() {
    for frame in [NATIVE, OWN, YACC, PROLOG] {
        check_extreme(frame, &nested(200_000), &[], "a + a");
    }
}

#[test]
fn nested_parentheses_are_too_complex_past_the_limit() {
    for frame in [AGDA, HASKELL, SML, ROCQ] {
        check_extreme(frame, &nested(200_000), &["too-complex"], &nested(200_000));
        check_extreme(frame, &nested(1_000), &[], "a + a");
    }
}

#[test]
fn unclosed_parentheses_get_one_fault_of_a_kind() {
    let unclosed = "(".repeat(200_000) + "a";
    for frame in [NATIVE, OWN, YACC, PROLOG] {
        check_extreme(frame, &unclosed, &["syntax"], &unclosed);
    }
    check_extreme(AGDA, &unclosed, &["too-complex", "syntax"], &unclosed);
    for frame in [HASKELL, SML, ROCQ] {
        check_extreme(frame, &unclosed, &["too-complex"], &unclosed);
    }
}

#[test]
fn a_chain_of_operators_has_no_limit() {
    let chain = |first: &str, length| first.to_owned() + &" + a".repeat(length);
    for frame in [NATIVE, OWN, YACC, PROLOG, AGDA, HASKELL, SML, ROCQ] {
        check_extreme(frame, &chain("(a)", 300_000), &[], &chain("a", 300_000));
    }
}

fn ifs(elses: usize) -> String {
    format!("{}a + a{}", "if a then ".repeat(400), " else a".repeat(elses))
}

#[test]
fn dangling_ifs_are_settled_or_end_the_search() {
    for frame in [NATIVE, OWN, AGDA] {
        check_extreme(frame, &ifs(200), &["too-complex"], &ifs(200));
    }
    // yacc gives each `else` to the nearest `if`.
    check_extreme(YACC, &ifs(200), &[], &ifs(200));
    let prolog = ("a.pl", ":- op(200, fy, if), op(800, xfy, then), op(800, xfy, else).\nf :- @.\n");
    check_extreme(prolog, &ifs(200), &[], &ifs(200));
    // In these every `if` has an `else`.
    for frame in [HASKELL, SML, ROCQ] {
        check_extreme(frame, &ifs(400), &[], &ifs(400));
        let project = project_with(frame, &format!("({})", ifs(200)));
        let before = project.read(frame.0);
        assert_eq!(["check", "explain", "fmt"].map(|command| project.run(&[command, frame.0]).code), [0; 3]);
        assert!(project.read(frame.0) == before);
    }
}

#[test]
fn the_server_outlives_extreme_documents() {
    let mut client = Client::start(&COMPANIONS);
    let unclosed = "(".repeat(200_000);
    client.open("calm.pl", "f(a + b * c).\n");
    for (name, frame) in [NATIVE, OWN, PROLOG, AGDA, HASKELL, SML, ROCQ] {
        client.open(name, &frame.replace('@', &unclosed));
        assert!(client.hover_text("calm.pl", 0, 4).contains("a + (b * c)"));
        assert_eq!(client.format(name), json!([]));
    }
}

#[test]
fn a_file_past_the_size_limit_is_refused() {
    for sample in &SAMPLES {
        let (project, size) = (sample.project(), (64 << 20) + 1);
        let path = project.path(sample.main());
        File::options().write(true).open(&path).unwrap().set_len(size).unwrap();
        for command in ["check", "fmt", "explain"] {
            let output = project.run(&[command, sample.main()]);
            let message = format!("error: {}: it is larger than the limit of 64 MiB\n", sample.main());
            assert_eq!((output.code, output.stderr), (2, message));
        }
        assert_eq!(path.metadata().unwrap().len(), size);
    }
    let output = Project::new().run_with_input(&["fmt", "-"], vec![b' '; (64 << 20) + 1]);
    assert!(output.code == 2 && output.stdout.is_empty() && output.stderr.contains("limit of 64 MiB"));
}
