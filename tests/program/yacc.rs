use crate::support::Project;

const GRAMMAR: &str = "%token ID AND\n%left AND\n%left '+' '-'\n%left '*'\n%%\nexpr: expr AND expr\n  | expr '+' expr\n  \
                       | expr '-' expr\n  | expr '*' expr\n  | '-' expr\n  | expr '%' expr\n  | expr '.' field\n  | ID ;\nfield: ID ID ;\n";

fn messages(project: &Project, file: &str) -> Vec<String> {
    let found = project.run(&["check", "--format", "json", file]).json();
    found
        .as_array()
        .unwrap()
        .iter()
        .map(|each| format!("{} {} {}", each["line"], each["code"], each["message"]))
        .collect()
}

#[test]
fn a_rule_that_cannot_be_used_is_named_with_the_reason() {
    let project = Project::with(&[("g.y", GRAMMAR), ("a.mixfix", "import \"g.y\" (expr)\n")]);
    let found = messages(&project, "a.mixfix");
    assert_eq!(found.len(), 2);
    assert!(found[0].contains("unusable-rule") && found[0].contains("`AND` has no spelling"), "{found:?}");
    assert!(
        found[1].contains("expr: expr '.' field` (line 12)") && found[1].contains("nonterminal `field`"),
        "{found:?}"
    );
}

#[test]
fn a_token_is_spelled_by_the_import_or_the_settings() {
    for (import, settings) in [("AND=\"&&\"", ""), ("", "[yacc.spellings]\nAND = [\"and\", \"&&\"]\n")] {
        let text = format!("import \"g.y\" (expr) {import}\n(a + b) && c\n");
        let project = Project::with(&[("g.y", GRAMMAR), ("a.mixfix", &text), ("mixfix.toml", settings)]);
        project.run(&["fmt"]);
        assert!(project.read("a.mixfix").ends_with("\na + b && c\n"));
        assert_eq!(project.read("g.y"), GRAMMAR);
    }
}

#[test]
fn a_grammar_gets_warnings_for_levels_that_it_may_not_mean() {
    let found = messages(&Project::with(&[("g.y", GRAMMAR)]), "g.y");
    let codes: Vec<_> = found.iter().map(|each| each.split('"').take(2).collect::<String>()).collect();
    assert_eq!(codes, ["10 inherited-level", "11 no-level", "12 no-level"]);
}

#[test]
fn a_hover_in_a_grammar_gives_the_level_its_source_and_samples() {
    let hover = Project::with(&[("g.y", GRAMMAR)]).run(&["explain", "g.y:10:9"]).stdout;
    assert!(hover.contains("expr: '-' expr is %left 2 (g.y:3). The rule goes by '-', its last token."), "{hover}");
    assert!(hover.contains("- a * b") && hover.contains("- (a * b)"), "{hover}");
}

#[test]
fn an_else_that_bison_would_strand_is_missing_parens() {
    let grammar = "%left '-'\n%precedence \"then\"\n%precedence \"else\"\n%%\n\
                   e: \"if\" e \"then\" e | \"if\" e \"then\" e \"else\" e | e '-' e | ID;";
    let project = Project::with(&[("g.y", grammar), ("a.mixfix", "import \"g.y\" (e)\nif a then b - c else d\n")]);
    assert!(project.run(&["check"]).stdout.contains("write `if a then (b - c) else d`"));
}

#[test]
fn an_underscore_in_a_token_is_not_taken_for_a_hole() {
    let grammar = "%left \"not\" \"in\" \"not_in\"\n%left '+'\n%precedence '_'\n%%\n\
                   e: e \"not_in\" e | e \"not\" e \"in\" e | e '+' e | '_' e | ID;";
    let text = "import \"g.y\" (e)\n(_ a) + b\n(a + b) not_in c\n(a + b) not c in d\na b\n";
    let project = Project::with(&[("g.y", grammar), ("a.mixfix", text)]);
    let found = messages(&project, "a.mixfix");
    assert!(found.len() == 1 && found[0].starts_with("5 \"syntax\""), "{found:?}");
    project.run(&["fmt", "--style", "minimal"]);
    assert_eq!(project.read("a.mixfix"), "import \"g.y\" (e)\n_ a + b\na + b not_in c\na + b not c in d\na b\n");
}
