//! Prolog beyond the cases: libraries, unresolved imports, the idiomatic style and hostile sizes.

use std::process::Command;

use crate::client::{Client, edited, range};
use crate::support::Project;

fn codes_from(command: &mut Command) -> Vec<String> {
    let output = command.output().unwrap();
    let found: Vec<serde_json::Value> =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|error| panic!("{error} in {output:?}"));
    found.iter().map(|each| each["code"].as_str().unwrap().to_owned()).collect()
}

const CHECK: [&str; 4] = ["check", "main.pl", "--format", "json"];

fn codes(files: &[(&str, &str)]) -> Vec<String> {
    codes_from(&mut Project::with(files).command(&CHECK))
}

fn formatted(style: &str, text: &str) -> String {
    let project = Project::with(&[("main.pl", text)]);
    let output = project.command(&["fmt", "main.pl", "--style", style]).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    project.read("main.pl")
}

const NONE: [&str; 0] = [];
const LIKES: &str = ":- module(ops, [op(700, xfx, likes)]).\n";

#[test]
fn the_built_in_table_knows_libraries_with_and_without_operators() {
    let imports = ":- use_module(library(lists)).\n:- use_module(library(clpfd)).\n";
    assert_eq!(codes(&[("main.pl", &format!("{imports}t(X #= 1).\n"))]), NONE);
    assert_eq!(codes(&[("main.pl", &format!("{imports}t(X #= 1 #= 2).\n"))]), ["missing-parens"]);
    assert_eq!(codes(&[("main.pl", &format!("{imports}t(a likes b).\n"))]), ["syntax"]);
    assert_eq!(codes(&[("main.pl", ":- expects_dialect(sicstus).\n:- block p(-).\n")]), NONE);
}

#[test]
fn settings_name_the_folders_of_aliases() {
    let settings = "[prolog]\nlibrary = [\"lib\"]\nsearch-paths = { app = [\"lib\"] }\n";
    for alias in ["library", "app"] {
        let main = format!(":- use_module({alias}(sub/ops)).\nt(a likes b likes c).\n");
        let files = [("main.pl", &*main), ("lib/sub/ops.pl", LIKES), ("mixfix.toml", settings)];
        assert_eq!(codes(&files), ["missing-parens"]);
        assert_eq!(codes(&files[..2]), ["unresolved-import"]);
    }
}

#[test]
fn an_installed_library_is_found_by_its_variable_or_its_program() {
    let project = Project::with(&[
        ("main.pl", ":- use_module(library(ops)).\nt(a likes b likes c).\n"),
        ("usr/bin/swipl", ""),
        ("usr/bin/swipl.exe", ""),
        ("usr/lib/swipl/library/lists.pl", ""),
        ("usr/lib/swipl/library/clp/ops.pl", LIKES),
    ]);
    for (variable, folder) in [("SWI_HOME_DIR", "usr/lib/swipl"), ("PATH", "usr/bin")] {
        assert_eq!(codes_from(project.command(&CHECK).env(variable, project.path(folder))), ["missing-parens"]);
    }
}

#[test]
fn an_unresolved_import_protects_what_may_depend_on_it() {
    let import = ":- use_module(absent).\n";
    let clause = "t(a likes (b * c), (foo) = x, foo - (y * z), (A * B) + C, (D), (E * F)).\n";
    assert_eq!(codes(&[("main.pl", &format!("{import}{clause}"))]), ["unresolved-import"]);
    assert_eq!(codes(&[("main.pl", &format!("{import}t(A = B = C).\n"))]), ["unresolved-import"]);
    let expected = clause.replace("(D), (E * F)", "D, E * F");
    assert_eq!(formatted("minimal", &format!("{import}{clause}")), format!("{import}{expected}"));
}

#[test]
fn an_edit_to_a_rule_that_only_leads_to_a_declaration_is_followed() {
    let text = "setup :- true.\ndeclare(Name) :- op(300, yfx, Name).\n:- setup.\nt(a + (b)).\n";
    let mut client = Client::start(&[("main.pl", text)]);
    client.open("main.pl", text);
    assert_eq!(edited(text, &client.format("main.pl")), text.replace("(b)", "b"));
    client.change("main.pl", 2, range((0, 9), (0, 13)), "declare(+)");
    let text = text.replace("true", "declare(+)");
    assert_eq!(edited(&text, &client.format("main.pl")), text);
}

#[test]
fn a_doubt_goes_with_the_hook_that_raised_it() {
    let hook = "term_expansion(k, X) :- mk(X).\n";
    let text = format!("x.\ny.\n{hook}z.\nw.\nmk((:- op(200, xfy, -))).\nk.\nt(a - (b * c)).\n");
    let mut client = Client::start(&[("main.pl", &text)]);
    client.open("main.pl", &text);
    assert_eq!(edited(&text, &client.format("main.pl")), text);
    client.change("main.pl", 2, range((2, 0), (3, 0)), "");
    let text = text.replace(hook, "");
    assert_eq!(edited(&text, &client.format("main.pl")), text.replace("(b * c)", "b * c"));
}

#[test]
fn no_grouping_is_shown_after_a_computed_import() {
    let project = Project::with(&[("main.pl", "need(F) :- use_module(F).\n:- need(ops).\nt(A + B * C).\n")]);
    let shown = project.run(&["explain", "main.pl:3:5"]).stdout;
    assert!(shown.contains("computes which file to load"), "{shown}");
}

#[test]
fn a_grouping_after_a_missing_file_is_shown_as_not_certain() {
    let project = Project::with(&[("main.pl", "s(A + B * C).\n:- use_module(absent).\nt(A + B * C).\n")]);
    assert!(!project.run(&["explain", "main.pl:1:5"]).stdout.contains("not certain"));
    let shown = project.run(&["explain", "main.pl:3:5"]).stdout;
    assert!(shown.contains("A + (B * C)") && shown.contains("not certain") && shown.contains("absent"), "{shown}");
}

#[test]
fn a_missing_file_matters_only_if_it_could_give_operators() {
    assert_eq!(codes(&[("main.pl", ":- use_module(absent, [p/1]).\n")]), NONE);
    let through = |directive| codes(&[("main.pl", ":- use_module(mid).\n"), ("mid.pl", directive)]);
    assert_eq!(through(":- module(mid, []).\n:- use_module(absent).\n"), NONE);
    assert_eq!(through(":- module(mid, []).\n:- reexport(absent).\n"), ["unresolved-import"]);
}

#[test]
fn an_operator_in_user_arrives_from_any_depth_but_yields_to_a_local_one() {
    let with = |main| {
        let mid = ":- module(mid, []).\n:- use_module(deep).\n";
        codes(&[("main.pl", main), ("mid.pl", mid), ("deep.pl", ":- module(deep, []).\n:- op(700, xfx, user:to).\n")])
    };
    assert_eq!(with(":- module(main, []).\n:- use_module(mid).\nt(a to b to c).\n"), ["missing-parens"]);
    assert_eq!(with(":- module(main, [op(700, xfy, to)]).\n:- use_module(mid).\nt(a to b to c).\n"), NONE);
}

#[test]
fn illegal_declarations_are_reported_and_computed_ones_are_not() {
    for goal in ["op(a, xfx, b)", "op(-1, xfx, b)", "op(200, xfx, 1)", "op(200, xfx, ',')", "op(200, xfx, '|')"] {
        assert_eq!(codes(&[("main.pl", &format!(":- {goal}.\n"))]), ["bad-declaration"], "{goal}");
    }
    assert_eq!(codes(&[("main.pl", ":- op(200, xfx, [to, 1]).\nt(a to b).\n")]), ["bad-declaration"]);
    assert_eq!(codes(&[("main.pl", ":- current_op(P, T, =), op(P, T, to).\nt(a to b).\n")]), NONE);
}

#[test]
fn the_idiomatic_style_keeps_what_writers_keep() {
    let text = "p :- ( a -> b ; c ).\nq(X) :- X is (1 << 4) + 2.\nr((name)/1, (=)).\n";
    assert_eq!(formatted("idiomatic", text), text);
    assert_eq!(formatted("minimal", text), "p :- a -> b ; c.\nq(X) :- X is 1 << 4 + 2.\nr(name/1, =).\n");
    assert_eq!(formatted("idiomatic", "q(X) :- X is (1 * 4) + 2.\n"), "q(X) :- X is 1 * 4 + 2.\n");
}

#[test]
fn an_added_pair_never_turns_a_prefix_operator_into_a_functor() {
    assert_eq!(formatted("explicit", "t(\\+a=b, a-b*c, - 1^2).\n"), "t(\\+ (a=b), a-(b*c), - 1^2).\n");
}

#[test]
fn rare_tokens_hide_their_parentheses_and_full_stops() {
    let text = "#!/usr/bin/env swipl\nt({|html||(a). |}, 16'ff, 0'., 1 000, 1.0Inf, f(), [ ](a), X.put(a), (b)).\n\
                :- op(100, yf, []).\nt(a[(b)]).\nend_of_file.\n((free text\n";
    assert_eq!(codes(&[("main.pl", text)]), NONE);
    assert_eq!(formatted("minimal", text), text.replace("(b)", "b"));
}

#[test]
fn damaged_clauses_get_one_error_each() {
    for text in ["t(a.", "t([a).", "t(a)).", "t('a).", "t(a)", "/* a t.", "t([a|b,c]).", "p :- \\+{a}.", "0'"] {
        assert_eq!(codes(&[("main.pl", text)]), ["syntax"], "{text}");
    }
}

#[test]
fn perl_is_left_alone() {
    for start in ["#!/usr/bin/perl\n", "use strict;\n", "# Adds up.\n", "package Sum;\n"] {
        let text = format!("{start}print((1 + 2) . \"a\");\n");
        let project = Project::with(&[("sum.pl", &text)]);
        assert_eq!((project.run(&["check", "."]).code, project.run(&["fmt", "."]).code), (0, 0), "{start}");
        assert_eq!(project.read("sum.pl"), text);
    }
}

#[test]
fn other_languages_under_our_suffixes_are_passed_over() {
    let project = Project::with(&[
        ("call.pl", "chdir(\"/\");\nprint \"n\" .\n  ($n + 1) . \"\\n\";\n"),
        ("hash.pl", "%conf = (\n  a => (1),\n);\n"),
        ("app.pro", "TEMPLATE = app\nINCLUDEPATH += .\nSOURCES += main.cpp\n"),
        ("part.pro", "include(common.pri)\nQT += core\n"),
        ("rules.pro", "-keep class a.B { *; }\n-dontwarn a.**\n"),
        ("notes.pro", "# Add rules here.\n"),
        ("sum.pro", "; Adds up.\npro sum, a\n  print, (a)\nend\n"),
        ("board.pro", "{\n  \"name\": \"a\"\n}\n"),
        ("sine.plt", "set terminal png\n# Draw it.\nplot (sin(x))\n"),
        ("Makefile.prolog", "DIST ?= all\n# Builds it.\nall:\n\tswipl -g (main)\n"),
    ]);
    assert_eq!(codes_from(&mut project.command(&["check", ".", "--format", "json"])), NONE);
    assert_eq!(project.run(&["fmt", "--check", "--style", "minimal", "."]).code, 0);
}

#[test]
fn a_half_typed_file_is_still_prolog() {
    for text in ["likes(ann, ", "a(1)\nb(2)\n", "p :- q ;\n", "oops oops\np :- q.\n", "a(1).\nb(2) c\n"] {
        assert_eq!(codes(&[("main.pl", text)]).first().map(String::as_str), Some("syntax"), "{text}");
    }
}

#[test]
fn the_operators_of_other_systems_are_no_errors() {
    let texts = [
        ":- non_counted_backtracking p/1.\n",
        ":- help(p(?term, :callable)).\n",
        "p(X) :- not q(X), X .<. 3.\n#show p/1.\n",
        "p(X) :- X = dynamic, q.\n",
        "p.\n/* a/*.pl */ t.\n",
    ];
    for text in texts {
        assert_eq!(codes(&[("main.pl", text)]), NONE, "{text}");
    }
    assert_eq!(codes(&[("main.pl", ":- use_module(library(lists)).\nt(X #= 1).\n")]), ["syntax"]);
    assert_eq!(codes(&[("main.pl", "t(not a).\n:- op(900, fy, not).\n")]), ["syntax"]);
}

#[test]
fn depth_costs_no_stack() {
    let (open, close) = ("(".repeat(200_000), ")".repeat(200_000));
    assert_eq!(codes(&[("main.pl", &format!(":- {open}op(200, xfx, to){close}.\nt(a to b).\n"))]), NONE);
    assert_eq!(codes(&[("main.pl", &format!("t :- {open}a.\n"))]), ["syntax"]);
}

#[test]
fn includes_that_multiply_stop_at_a_limit() {
    let project = Project::with(&[("main.pl", ":- include(f0).\n"), ("f40.pl", ":- include(main).\n")]);
    for index in 0..40 {
        project.write(&format!("f{index}.pl"), format!(":- include(f{}).\n", index + 1).repeat(2));
    }
    assert_eq!(codes_from(&mut project.command(&CHECK)), ["too-complex"]);
}

fn codes_under(settings: &str, text: &str) -> Vec<String> {
    codes(&[("mixfix.toml", &format!("[prolog]\n{settings}\n")), ("main.pl", text)])
}

#[test]
fn a_dialect_has_its_own_operators_and_libraries() {
    assert_eq!(codes_under("dialect = 'gnu'", "t :- X #= 1 #= 2.\n"), ["missing-parens"]);
    assert_eq!(codes_under("dialect = 'iso'", ":- dynamic a/1.\n"), ["syntax"]);
    assert_eq!(codes_under("dialect = 'sicstus'", ":- block p(-).\nt :- ( foreach(X, L) do p(X) ).\n"), NONE);
    assert_eq!(codes_under("dialect = 'scryer'", ":- use_module(library(clpz)).\nt(#X #= 1, -{a}).\n"), NONE);
    assert_eq!(codes_under("dialect = 'trealla'", ":- use_module(library(clpfd)).\n"), ["unresolved-import"]);
}

#[test]
fn a_project_shows_its_dialect_unless_it_names_several() {
    let main = ("main.pl", ":- use_module(library(clpz)).\nt(X #= 1 #= 2).\n:- dynamic a/1.\n");
    assert_eq!(codes(&[main, ("Makefile", "test:\n\tscryer-prolog main.pl\n")]), ["missing-parens"]);
    assert_eq!(codes(&[main, ("Makefile", "test:\n\t@tpl main.pl\n")]), ["missing-parens"]);
    assert_eq!(codes(&[main, ("Makefile", "tpl:\n\tcp -r tpl out\n")]), ["unresolved-import"]);
    assert_eq!(codes(&[main, ("Makefile", "test:\n\tscryer-prolog a.pl\n\tswipl b.pl\n")]), ["unresolved-import"]);
}

#[test]
fn the_settings_declare_more_operators() {
    let settings = "operators = ['op(700, xfx, [likes, hates])']";
    assert_eq!(codes_under(settings, "t(a likes b).\nt(a likes b hates c).\n"), ["missing-parens"]);
    let project = Project::with(&[("mixfix.toml", "prolog.operators = ['op(7000, xfx, a)']\n"), ("main.pl", "t.\n")]);
    let said = project.run(&["check"]).stderr;
    assert!(
        said.contains("mixfix.toml:1:8: `prolog.operators` must") && said.contains("op(700, xfx, likes)"),
        "{said}"
    );
}

#[test]
fn aliases_come_from_the_facts_of_the_project_if_they_lead_to_one_file() {
    let (main, ops) = (("main.pl", ":- use_module(model(ops)).\nt(a likes b likes c).\n"), ("src/model/ops.pl", LIKES));
    let chained = "user:file_search_path(model, app(model)).\n";
    for root in [
        "user:file_search_path(app, src).\n",
        ":- prolog_load_context(directory, Here), asserta(user:file_search_path(app, Here)).\n",
    ] {
        assert_eq!(
            codes(&[main, ops, ("pack.pl", "name(a).\n"), ("src/load.pl", &format!("{root}{chained}"))]),
            ["missing-parens"]
        );
    }
    let two = ("load.pl", "file_search_path(model, 'src/model').\nfile_search_path(model, old).\n");
    assert_eq!(codes(&[main, ops, two, ("old/ops.pl", LIKES)]), ["unresolved-import"]);
}

#[test]
fn the_library_of_a_pack_is_its_folder_prolog() {
    let main = ("main.pl", ":- use_module(library(shop/ops)).\nt(a likes b).\n");
    assert_eq!(codes(&[main, ("pack.pl", "name(shop).\n"), ("prolog/shop/ops.pl", LIKES)]), NONE);
}

#[test]
fn a_chr_file_starts_with_the_operators_of_chr() {
    let rules = |body| format!(":- chr_constraint leq/2.\nsame @ leq(X, Y) <=> X = Y | Z is {body}.\n");
    let project = Project::with(&[("a.chr", &rules("(X * 2) + 1"))]);
    assert!(project.command(&["fmt"]).status().unwrap().success());
    assert_eq!(project.read("a.chr"), rules("X * 2 + 1"));
}
