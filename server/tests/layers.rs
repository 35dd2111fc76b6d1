//! Imports point one way, towards the engine.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// A module may use only those after it, as in the table of docs/contributing/architecture.md.
const LAYERS: [&str; 20] = [
    "cli",
    "lsp",
    "web",
    "machine",
    "features",
    "grammar",
    "edit",
    "compare",
    "describe",
    "workspace",
    "languages",
    "syntax",
    "files",
    "host",
    "engine",
    "doubt",
    "codes",
    "text",
    "limits",
    "tables",
];

/// Each source file, from `server/`, with its code up to its own tests.
fn sources() -> Vec<(PathBuf, String)> {
    let server = Path::new(env!("CARGO_MANIFEST_DIR")).join("server");
    let mut found = Vec::new();
    for entry in ignore::Walk::new(&server) {
        let path = entry.unwrap().into_path();
        let name = path.strip_prefix(&server).unwrap().to_owned();
        let is_test = name.starts_with("tests") || name.ends_with("tests.rs");
        let is_root = name == Path::new("lib.rs") || name == Path::new("main.rs");
        if name.extension().is_some_and(|suffix| suffix == "rs") && !is_test && !is_root {
            let text = fs::read_to_string(path).unwrap().replace('\r', "");
            found.push((name, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned()));
        }
    }
    found
}

/// The word after each `start`, as `files` is in `crate::files::Importer`.
fn names_after<'c>(start: &str, code: &'c str) -> BTreeSet<&'c str> {
    let word = |rest: &'c str| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    code.split(start).skip(1).map(word).collect()
}

/// The name of the module that a path leads into after some steps.
fn module_at(path: &Path, steps: usize) -> &str {
    path.iter().nth(steps).unwrap().to_str().unwrap().trim_end_matches(".rs")
}

fn rank(module: &str) -> usize {
    LAYERS.iter().position(|layer| *layer == module).unwrap_or_else(|| panic!("`{module}` is in no layer"))
}

#[test]
fn no_module_uses_one_above_it() {
    let mut upward = Vec::new();
    for (path, code) in sources() {
        let above = names_after("crate::", &code).into_iter().filter(|used| rank(used) < rank(module_at(&path, 0)));
        upward.extend(above.map(|used| format!("{} uses {used}", path.display())));
    }
    assert_eq!(upward, [""; 0]);
}

#[test]
fn only_the_fronts_use_the_real_machine() {
    let users = sources().into_iter().filter(|(_, code)| names_after("crate::", code).contains("machine"));
    let modules: BTreeSet<_> = users.map(|(path, _)| module_at(&path, 0).to_owned()).collect();
    assert_eq!(Vec::from_iter(modules), ["cli", "lsp"]);
}

#[test]
fn no_language_uses_another_but_for_its_table() {
    let mut uses = BTreeSet::new();
    for (path, code) in sources().iter().filter(|(path, _)| path.starts_with("languages")) {
        let own = module_at(path, 1);
        let others = names_after("crate::languages::", code).into_iter().filter(|used| *used != own);
        uses.extend(others.map(|used| format!("{own} uses {used}")));
    }
    assert_eq!(Vec::from_iter(uses), ["native uses yacc", "own uses native", "own uses yacc"]);
}
