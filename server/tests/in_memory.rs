//! Files in memory make a whole project, with no disk and no environment.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::edit::{FormatOptions, format};
use crate::features::hover;
use crate::files::{Style, Watching};
use crate::host::Memory;
use crate::limits::WORKSPACE_ENTRIES;
use crate::text::{Source, Span, apply_edits};
use crate::workspace::{Analysis, Found, Workspace};

const MINIMAL: FormatOptions = FormatOptions { style: Style::Minimal, line_width: 80 };

fn memory_with(files: &[(&str, &str)]) -> Arc<Memory> {
    let memory = Memory::default();
    for (name, text) in files {
        memory.write(&Path::new("project").join(name), *text);
    }
    Arc::new(memory)
}

fn formatted(analysis: &Analysis) -> String {
    apply_edits(&analysis.document.text(), &format(analysis, Span::EVERYTHING, MINIMAL).edits)
}

/// The first file has `a + (b <*> c)`, and only the others can tell that `<*>` binds tighter.
#[track_caller]
fn check(files: &[(&str, &str)], declaring_file: &str) {
    let workspace = Workspace::new(memory_with(files), Watching::Nothing);
    let (name, text) = files[0];
    let is_main = |found: Found| match found {
        Found::Source { path, .. } => Some(path).filter(|path| path.ends_with(name)),
        _ => None,
    };
    let path = workspace.search(&workspace.roots()[0]).find_map(is_main).expect("a search finds the file");
    let source = workspace.disk().try_source(&path).unwrap();
    let document = workspace.document(workspace.language_of(&path).unwrap(), source);
    let analysis = workspace.analyse(&document);
    let explanation = hover(&analysis, text.find("<*>").unwrap() as u32).unwrap().plain_text();
    assert!(explanation.starts_with("b <*> c\n") && explanation.contains(declaring_file), "{explanation}");
    assert_eq!(formatted(&analysis), text.replace("(b <*> c)", "b <*> c"));
}

const TABLE: (&str, &str) = ("lib/ops.mixfix", "infixl 6 _+_\ninfixl 7 _<*>_\n");

#[test]
fn native() {
    check(&[("src/a.mixfix", "import \"../lib/ops.mixfix\"\na + (b <*> c)\n"), TABLE], "ops.mixfix:2");
}

#[test]
fn an_own_language() {
    let settings = "[[language]]\nname = 'rules'\nfiles = ['*.rules']\noperators = 'lib/ops.mixfix'\n";
    check(&[("a.rules", "a + (b <*> c)\n"), TABLE, ("mixfix.toml", settings)], "ops.mixfix:2");
}

#[test]
fn a_yacc_table() {
    let grammar = "%token ID\n%token AP \"<*>\"\n%left '+'\n%left AP\n%%\ne: e '+' e | e AP e | ID ;\n";
    check(&[("a.mixfix", "import \"g.y\" (e)\na + (b <*> c)\n"), ("g.y", grammar)], "g.y:");
}

#[test]
fn agda() {
    let main = "module Main where\nopen import Ops\nf = λ a b c → a + (b <*> c)\n";
    let ops = "module Ops where\ninfixl 6 _+_\ninfixl 7 _<*>_\npostulate _+_ _<*>_ : Set\n";
    check(&[("src/Main.agda", main), ("lib/Ops.agda", ops), ("a.agda-lib", "include: src lib\n")], "Ops.agda:3");
}

#[test]
fn haskell() {
    let main = "import Prelude ((+))\nimport Ops\nf a b c = a + (b <*> c)\n";
    let ops = "module Ops where\nimport Prelude ()\ninfixl 7 <*>\na <*> b = a\n";
    let cabal = "name: a\nlibrary\n  hs-source-dirs: src lib\n  build-depends: base\n  exposed-modules: Main Ops\n";
    check(&[("src/Main.hs", main), ("lib/Ops.hs", ops), ("a.cabal", cabal)], "Ops.hs:3");
}

/// Nothing in `rules.pl` names the file that loads it. Only a listing of the project finds that.
#[test]
fn prolog() {
    let loader = ":- op(400, yfx, <*>).\n:- ['src/rules'].\n";
    check(&[("src/rules.pl", "f(a + (b <*> c)).\n"), ("load.pl", loader), ("pack.pl", "name(a).\n")], "load.pl:1");
}

#[test]
fn standard_ml() {
    let basis = "local $(SML_LIB)/basis/basis.mlb lib/ops.sml in src/main.sml end\n";
    let main = "fun f a b c = a + (b <*> c)\n";
    check(&[("src/main.sml", main), ("lib/ops.sml", "infix 7 <*>\n"), ("a.mlb", basis)], "ops.sml:1");
}

#[test]
fn lean() {
    let main = "import Ops\ndef t := a + (b <*> c)\n";
    let ops = "infixl:70 (priority := high) \" <*> \" => Nat.mul\n";
    let lakefile = "name = \"a\"\n[[lean_lib]]\nname = \"Ops\"\nsrcDir = \"lib\"\n";
    check(&[("Main.lean", main), ("lib/Ops.lean", ops), ("lakefile.toml", lakefile)], "Ops.lean:1");
}

#[test]
fn rocq() {
    let main = "From Lib Require Import Ops.\nCheck a + (b <*> c).\n";
    let ops = "Infix \"<*>\" := mult (at level 40, left associativity).\n";
    check(&[("Main.v", main), ("lib/Ops.v", ops), ("_CoqProject", "-Q lib Lib\nMain.v\n")], "Ops.v:1");
}

#[test]
fn a_compiler_that_is_installed_later_is_seen_without_a_restart() {
    let text = ":- use_module(library(shop)).\nf(a + (b <*> c)).\n";
    let memory = memory_with(&[("a.pl", text)]);
    memory.set_variable("PATH", "/opt/bin");
    let workspace = Workspace::new(memory.clone(), Watching::DiskAndEditor);
    let path = workspace.disk().absolute(Path::new("project/a.pl"));
    workspace.open(workspace.language_of(&path).unwrap(), Source::new(&path, text));
    let format_it = || formatted(&workspace.analyse(&workspace.get(&path).unwrap()));
    assert_eq!(format_it(), text);

    memory.write(Path::new(&format!("/opt/bin/swipl{}", std::env::consts::EXE_SUFFIX)), "");
    memory.write(Path::new("/opt/lib/swipl/library/lists.pl"), "");
    memory.write(Path::new("/opt/lib/swipl/library/shop.pl"), ":- module(shop, [op(400, yfx, <*>)]).\n");
    assert_eq!(workspace.poll(&FxHashSet::default()), std::slice::from_ref(&path));
    assert_eq!(format_it(), text.replace("(b <*> c)", "b <*> c"));
}

#[test]
fn a_workspace_that_is_too_large_to_search_is_unknown() {
    let files = [("mixfix.toml", ""), ("a.pl", "t((a * b) + c).\n"), ("a.sml", "val x = (a * b) + c\n")];
    let memory = memory_with(&files);
    for number in 0..WORKSPACE_ENTRIES {
        memory.write(Path::new(&format!("project/z{number}")), "");
    }
    let workspace = Workspace::new(memory, Watching::Nothing);
    for (name, text) in &files[1..] {
        let path = workspace.roots()[0].join("project").join(name);
        let document = workspace.document(workspace.language_of(&path).unwrap(), Arc::new(Source::new(&path, *text)));
        let analysis = workspace.analyse(&document);
        assert!(analysis.doubt().unwrap().to_string().contains("more than 200000 files"));
        assert_eq!(formatted(&analysis), *text);
    }
}
