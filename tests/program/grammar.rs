use crate::support::Project;

#[test]
fn a_table_with_ambiguous_words_is_refused_with_the_reason() {
    for (table, reason) in [
        ("prefix 1 if_then_ if_then_else_\n", "`if_then_` and `if_then_else_` start alike"),
        ("closed |_|\ninfixl 1 _|_\n", "`|` may continue `|_|` or start `_|_`"),
        ("infixl 9 __\ninfixl 1 _-_\nprefix 2 -_\n", "start `-_` as a juxtaposed operand"),
        ("infixl 1 _!_\npostfix 2 _!\n", "`_!` and `_!_` start alike"),
    ] {
        let output = Project::with(&[("t.mixfix", table)]).run(&["grammar", "t.mixfix", "--to", "ebnf"]);
        assert_eq!((output.code, &*output.stdout), (2, ""), "{table}");
        assert!(output.stderr.contains(reason), "{}", output.stderr);
    }
}

#[test]
fn a_grammar_that_is_too_large_is_refused() {
    let table: String = (0..900).map(|n| format!("{} {n} w{n}\n", ["prefix", "infixl", "postfix"][n % 3])).collect();
    let output = Project::with(&[("t.mixfix", &table)]).run(&["grammar", "t.mixfix", "--to", "bison"]);
    assert_eq!(output.code, 2);
    assert!(output.stderr.contains("more than 200000 productions"), "{}", output.stderr);
}

#[test]
fn a_yacc_file_is_refused_with_the_way_to_its_operators() {
    let grammar = ("calc.y", "%token ID\n%left '+'\n%%\nexpr: expr '+' expr | ID;\n");
    let project = Project::with(&[grammar, ("t.mixfix", "import \"calc.y\" (expr)\n")]);
    let output = project.run(&["grammar", "calc.y", "--to", "bison"]);
    assert!(output.code == 2 && output.stderr.contains("`import \"calc.y\" (expr)`"), "{output:?}");
    assert!(project.run(&["grammar", "t.mixfix", "--to", "bison"]).stdout.contains("expr \"+\" e1"));
}

#[test]
fn a_grammar_that_lacks_operators_comes_with_a_warning() {
    for (line, code) in [("import \"absent.mixfix\"", "unresolved-import"), ("infixl _*_", "bad-declaration")] {
        let project = Project::with(&[("t.mixfix", &format!("{line}\ninfixl 6 _+_\n"))]);
        let output = project.run(&["grammar", "t.mixfix", "--to", "ebnf"]);
        assert!(output.stderr.starts_with(&format!("warning[{code}]: t.mixfix:1: ")), "{output:?}");
    }
}
