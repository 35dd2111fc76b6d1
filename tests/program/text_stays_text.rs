//! File names and users' text cannot steer a terminal or a CI log.

use crate::support::Project;

const CLASH: &str = "infix 4 _<_\na < b < c\n";

#[cfg(unix)]
#[test]
fn a_file_name_in_a_label_stays_text() {
    let output = Project::with(&[("n\x1b[2J.mixfix", CLASH)]).run(&["check"]);
    assert!(output.stdout.contains("`_<_` is infix 4 (n\u{fffd}[2J.mixfix:1)"), "{output:?}");
    assert!(!output.stdout.contains('\x1b'));
}

#[cfg(unix)]
#[test]
fn a_file_name_makes_no_line_of_its_own() {
    let name = "b\n::warning::made up.mixfix";
    for text in ["a\0b", CLASH, "infixl 6 _+_\n(a) + b\n", "<<<<<<< HEAD\n"] {
        let project = Project::with(&[(name, text)]);
        for command in [&["check", "--format", "github"][..], &["check"], &["fmt", "--check", "--verbose"]] {
            let output = project.run(&[command, &[name]].concat());
            assert!(!(output.stdout.clone() + &output.stderr).contains("\n::warning::"), "{output:?}");
        }
    }
}

#[test]
fn a_mark_that_reorders_text_is_replaced_in_a_fix() {
    let output = Project::with(&[("a.pl", "t('\u{202e}x' = b = c).\n")]).run(&["check"]);
    assert!(output.stdout.contains("help: write") && !output.stdout.contains('\u{202e}'), "{output:?}");
}

#[test]
fn a_word_in_a_grammar_stays_text() {
    let output = Project::with(&[("a.mixfix", "infixl 6 _+\x1b_\n")]).run(&["grammar", "a.mixfix", "--to", "ebnf"]);
    assert!(output.stdout.contains('+') && !output.stdout.contains('\x1b'), "{output:?}");
}

#[test]
fn both_levels_of_a_yacc_rule_are_shown_whole() {
    let grammar =
        "%token ID\n%left '>'\n%left '&'\n%left SHR\n%%\nexpr: ID | expr '&' expr | expr '>' '>' expr %prec SHR ;\n";
    let project = Project::with(&[("g.y", grammar), ("a.mixfix", "import \"g.y\" (expr)\na & b > > c\n")]);
    let output = project.run(&["explain", "a.mixfix"]);
    assert!(output.stdout.contains("to its right") && !output.stdout.contains('…'), "{output:?}");
}
