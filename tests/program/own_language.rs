//! A project's own language, from `[[language]]` in mixfix.toml.

use serde_json::{Value, json};

use crate::client::{Client, edited, range};
use crate::support::Project;

const OPERATORS: (&str, &str) = ("ops.mixfix", "infixl 6 _+_ _-_\ninfixl 7 _*_\nprefix 9 -_\ninfix 4 _==_\n");
const LANGUAGE: &str =
    "style = 'minimal'\n[[language]]\nname = 'calc'\nfiles = ['**/*.calc']\noperators = 'ops.mixfix'\n";

#[track_caller]
fn formatted(settings: &str, operators: (&str, &str), text: &str) -> String {
    let project = Project::with(&[("mixfix.toml", settings), operators, ("src/a.calc", text)]);
    let output = project.run(&["fmt"]);
    assert_eq!(output.code, 0, "{output:?}");
    project.read("src/a.calc")
}

#[test]
fn only_parentheses_change_whatever_the_syntax() {
    for (keys, before, after) in [
        ("", "a  +  (b*c)\n  (d)\n(a\n  + b) * (c)\n", "a  +  b*c\n  d\n(a\n  + b) * c\n"),
        ("item-end = 'indent'", "(a * b)\n  + c\n(d)\n", "a * b\n  + c\nd\n"),
        ("item-end = ';'", "(a * b)\n+ c; (d);\n", "a * b\n+ c; d;\n"),
        ("item-end = '.'", "(1.5 * b) + c. (d).\n", "1.5 * b + c. d.\n"),
        ("item-end = ';'\nstrings = [\"'\"]", "('(;)') + (b);\n", "'(;)' + b;\n"),
        ("line-comments = ['--']", "a-(-b) --(c)\n", "a- -b --(c)\n"),
        ("block-comments = [['/*', '*/']]", "(a) /* /* (b)\n*/ + (c)\n", "a /* /* (b)\n*/ + c\n"),
        ("block-comments = [['(*', '*)']]\nnested-comments = true", "(a) (* (* *) (b) *)\n", "a (* (* *) (b) *)\n"),
    ] {
        assert_eq!(formatted(&format!("{LANGUAGE}{keys}"), OPERATORS, before), after, "{keys}");
    }
}

#[test]
fn operators_come_from_a_yacc_grammar() {
    let settings = LANGUAGE.replace("ops.mixfix", "ops.y") + "nonterminal = 'e'";
    let grammar = "%token N\n%left '*'\n%left '+'\n%%\ne: N | e '+' e | e '*' e;\n";
    assert_eq!(formatted(&settings, ("ops.y", grammar), "(a + b) * c\n(a * b) + c\n"), "a + b * c\n(a * b) + c\n");
}

#[test]
fn a_walk_reports_bad_settings_with_their_line() {
    for (settings, message) in [
        (
            format!("{LANGUAGE}item-ends = ';'"),
            ":6:1: unknown key `language.item-ends`; the nearest valid key is `language.item-end`",
        ),
        (format!("{LANGUAGE}line-comments = ['']"), ":6:1: `language.line-comments` must be"),
        (format!("{LANGUAGE}block-comments = [['/*']]"), ":6:1: `language.block-comments` must be"),
        (LANGUAGE.replace("**/*", "["), ":4:1: `language.files` must be"),
        (LANGUAGE.replace("name = 'calc'", ""), ":2:1: `[[language]]` needs the key `name`"),
        (LANGUAGE.replace("[[language]]", "[language]"), "double brackets"),
    ] {
        let output = Project::with(&[("mixfix.toml", &settings), ("a.calc", "a\n")]).run(&["check"]);
        assert!(output.code == 2 && output.stderr.contains(message), "{output:?}");
    }
}

#[test]
fn missing_operators_are_reported() {
    let output = Project::with(&[("mixfix.toml", LANGUAGE), ("a.calc", "a + b\n")]).run(&["check"]);
    let message =
        "mixfix.toml:5:14: the `operators` of the language `calc` are in `ops.mixfix`, but there is no such file";
    assert!(output.code == 2 && output.stderr.contains(message), "{output:?}");
}

fn patterns(client: &mut Client) -> Value {
    client.wait_for(|message| message["method"] == "mixfix/patterns")["params"]["patterns"].take()
}

fn save(client: &mut Client, name: &str, text: &str) {
    client.project.write(name, text);
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
}

#[test]
fn an_editor_gets_the_features() {
    let mut client = Client::start(&[("mixfix.toml", &format!("{LANGUAGE}strings = [\"'\"]")), OPERATORS]);
    assert_eq!(patterns(&mut client), json!([{ "base": client.uri("").trim_end_matches('/'), "glob": "**/*.calc" }]));
    let (name, text) = ("a b.calc", "'a' + (b * 2)\n");
    client.open(name, text);
    assert!(client.hover_text(name, 0, 4).contains("infixl 6"));
    assert_eq!(edited(text, &client.format(name)), "'a' + b * 2\n");
    let tokens = client.about(name, "semanticTokens/full", json!({}));
    let colours: Vec<_> = tokens["data"].as_array().unwrap().iter().skip(3).step_by(5).collect();
    assert_eq!(colours, [3, 1, 4, 1, 2]);
    let position = json!({ "position": { "line": 0, "character": 4 } });
    assert_eq!(client.about(name, "completion", position.clone()).as_array().unwrap().len(), 5);
    assert!(client.about(name, "definition", position).to_string().contains("ops.mixfix"));
}

#[test]
fn an_open_document_follows_the_settings_and_the_operators() {
    let mut client = Client::start(&[OPERATORS]);
    assert_eq!(patterns(&mut client), json!([]));
    client.open("a.calc", "a + b\n");
    client.change("a.calc", 2, range((0, 5), (0, 5)), " # c");
    assert_eq!(client.hover("a.calc", 0, 2), Value::Null);

    save(&mut client, "mixfix.toml", LANGUAGE);
    assert_eq!(patterns(&mut client)[0]["glob"], "**/*.calc");
    client.diagnostics("a.calc", &["syntax"]);

    save(&mut client, "mixfix.toml", &format!("{LANGUAGE}line-comments = ['#']"));
    client.diagnostics("a.calc", &[]);
    save(&mut client, "ops.mixfix", "infixr 3 _+_\n");
    assert!(client.hover_text("a.calc", 0, 2).contains("infixr 3"));

    save(&mut client, "mixfix.toml", "");
    assert_eq!(patterns(&mut client), json!([]));
    assert_eq!(client.hover("a.calc", 0, 2), Value::Null);
}

#[test]
fn patterns_cover_a_project_in_a_subfolder() {
    let mut client = Client::start(&[("inner/mixfix.toml", LANGUAGE), ("inner/ops.mixfix", OPERATORS.1)]);
    let expected = json!([{ "base": client.uri("inner"), "glob": "**/*.calc" }]);
    client.wait_for(|message| message["params"]["patterns"] == expected);
    client.open("inner/a.calc", "a + b\n");
    assert!(client.hover_text("inner/a.calc", 0, 2).contains("infixl 6"));
}

#[cfg(unix)]
#[test]
fn patterns_and_places_go_through_the_link_that_the_editor_opened() {
    let project = Project::with(&[("real/project/mixfix.toml", LANGUAGE), ("real/project/ops.mixfix", OPERATORS.1)]);
    std::os::unix::fs::symlink("real", project.path("link")).unwrap();
    let root = tower_lsp::lsp_types::Url::from_file_path(project.path("link/project")).unwrap().to_string();
    let mut client = Client::start_in(project, json!({ "rootUri": root, "capabilities": {} }));
    assert_eq!(patterns(&mut client), json!([{ "base": root, "glob": "**/*.calc" }]));
    let name = format!("{root}/a.calc");
    client.open(&name, "a + b\n");
    let place = client.about(&name, "definition", json!({ "position": { "line": 0, "character": 2 } }));
    assert_eq!(place["uri"], format!("{root}/ops.mixfix"));
}

#[test]
fn comments_and_words_have_colours() {
    let settings = format!("{LANGUAGE}line-comments = ['#']");
    let mut client = Client::start(&[("mixfix.toml", &settings), ("ops.mixfix", "infixl 2 _or_\n")]);
    client.open("a.calc", "a or b # why\n");
    let data = client.about("a.calc", "semanticTokens/full", json!({}))["data"].take();
    let data: Vec<usize> = serde_json::from_value(data).unwrap();
    let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let tokens: Vec<_> = data.chunks(5).map(|token| (token[2], legend[token[3]].as_str().unwrap())).collect();
    assert_eq!(tokens, [(1, "variable"), (2, "keyword"), (1, "variable"), (5, "comment")]);
}

#[test]
fn text_that_is_not_understood_stops_all_edits_and_says_why() {
    let text = "(a * b) + c\n2 *\n  (3 + 4)\n";
    let project = Project::with(&[("mixfix.toml", LANGUAGE), OPERATORS, ("a.calc", text)]);
    for style in ["minimal", "explicit"] {
        let told = project.run(&["fmt", "--verbose", "--style", style, "a.calc"]).stderr;
        assert!(told.contains("a.calc:2:3: left alone: the whole file, since this text is not understood"), "{told}");
        assert_eq!(project.read("a.calc"), text);
    }
}

#[test]
fn edits_and_fading_stop_and_come_back_as_the_text_is_typed() {
    let mut client = Client::start(&[("mixfix.toml", LANGUAGE), OPERATORS]);
    client.open("a.calc", "(a * b) + c\nd\ne\nf\n2\n");
    client.diagnostics("a.calc", &["redundant-parens", "redundant-parens"]);

    client.change("a.calc", 2, range((4, 1), (4, 1)), " *");
    client.diagnostics("a.calc", &["syntax"]);
    assert!(client.format("a.calc").as_array().is_none_or(Vec::is_empty));
    assert!(client.hover_text("a.calc", 0, 8).contains("infixl 6"));

    client.change("a.calc", 3, range((4, 3), (4, 3)), " 3");
    client.diagnostics("a.calc", &["redundant-parens", "redundant-parens"]);
    assert_eq!(edited("(a * b) + c\nd\ne\nf\n2 * 3\n", &client.format("a.calc")), "a * b + c\nd\ne\nf\n2 * 3\n");
}
