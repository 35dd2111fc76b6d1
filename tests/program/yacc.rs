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

#[test]
fn the_grammar_of_another_generator_is_passed_over_but_gives_a_table() {
    let happy = "%name p\n%tokentype { Char }\n%left '+' -- below '*'\n%left '*'\n%%\nexpr : expr '+' expr { 1 }\n";
    let menhir = "%token PLUS\n%left PLUS\n%%\nexpr: a = expr PLUS b = expr { a + b }\n";
    let ocamlyacc = "%token PLUS\n%left PLUS\n%start expr\n%type <int> expr\n%%\nexpr: expr PLUS expr { $1 + $3 };\n";
    let lemon = "%left PLUS.\nexpr(A) ::= expr(B) PLUS expr(C). { A = B + C; }\n";
    for (name, grammar) in [("g.y", happy), ("g.y", menhir), ("g.y", ocamlyacc), ("g.mly", menhir), ("g.y", lemon)] {
        let project = Project::with(&[(name, grammar)]);
        let checked = project.run(&["check", "."]);
        assert!(checked.code == 0 && checked.stdout.is_empty(), "{checked:?}");
        project.write("a.mixfix", format!("import \"{name}\" (expr) PLUS=\"+\"\n(a + b) + c\n"));
        project.run(&["fmt"]);
        assert!(project.read("a.mixfix").ends_with("\na + b + c\n"), "{grammar}");
    }
}

#[test]
fn another_format_is_named_in_the_refusal() {
    for (name, format) in [("Calc.g4", "ANTLR"), ("grammar.js", "tree-sitter"), ("calc.pest", "pest")] {
        let project = Project::with(&[(name, "expr : ID ;\n"), ("a.mixfix", &format!("import \"{name}\" (expr)\n"))]);
        let found = messages(&project, "a.mixfix");
        assert!(found.len() == 1 && found[0].contains("unresolved-import") && found[0].contains(format), "{found:?}");
    }
}

#[test]
fn an_import_that_gives_no_operator_says_so() {
    let grammar = format!("{GRAMMAR}line: expr ';' ;\n");
    let project = Project::with(&[("g.y", &grammar), ("a.mixfix", "import \"g.y\" (line)\na\n")]);
    let told = project.run(&["operators", "a.mixfix"]).stderr;
    assert!(told.contains("`g.y` gives no operator for `line`; try the nonterminal `expr`"), "{told}");
}

#[test]
fn a_grammar_that_bison_refuses_is_named_with_the_place() {
    let project = Project::with(&[("g.y", &format!("#if A\n{GRAMMAR}")), ("a.mixfix", "import \"g.y\" (expr)\n")]);
    assert!(messages(&project, "a.mixfix")[0].contains("the text `#if A` on line 1 is not understood"));
    assert!(messages(&project, "g.y").is_empty());
}

#[test]
fn both_levels_of_a_rule_are_shown_whole() {
    let grammar =
        "%token ID\n%left '>'\n%left '&'\n%left SHR\n%%\nexpr: ID | expr '&' expr | expr '>' '>' expr %prec SHR ;\n";
    let project = Project::with(&[("g.y", grammar), ("a.mixfix", "import \"g.y\" (expr)\na & b > > c\n")]);
    let hover = project.run(&["explain", "a.mixfix"]).stdout;
    assert!(hover.contains("%left 1 to its left and %left 3 to its right"), "{hover}");
}
