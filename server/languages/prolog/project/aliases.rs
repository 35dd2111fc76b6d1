//! The folders that a project's `file_search_path/2` facts give to aliases.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::terms::Term;
use crate::files::Importer;
use crate::languages::prolog::names::View;
use crate::languages::prolog::{PROFILE, Prolog, parser};
use crate::syntax::{State, split};
use crate::text::Source;

pub const PREDICATE: &str = "file_search_path";

/// A file as a directive names it: `alias(path)`, or a path from the directive's own folder.
#[derive(Clone)]
pub struct FileSpec {
    pub alias: Option<String>,
    pub path: String,
}

impl FileSpec {
    /// Reads `name`, `folder/name` and `alias(folder/name)`.
    pub fn of(term: Term) -> Option<FileSpec> {
        let (alias, term) = match (term.functor(), term.all_arguments().as_slice()) {
            (Some(alias), &[inner]) => (Some(alias.into_owned()), inner),
            _ => (None, term),
        };
        let (mut pending, mut segments) = (vec![term], Vec::new());
        while let Some(term) = pending.pop() {
            match term.arguments("/") {
                Some([folder, name]) => pending.extend([name, folder]),
                None => segments.push(term.atom_or_string()?),
            }
        }
        Some(FileSpec { alias, path: segments.join("/") })
    }
}

#[derive(Clone)]
pub struct Fact {
    pub alias: String,
    pub meaning: FileSpec,
    /// That of the file that states it.
    pub folder: PathBuf,
}

pub fn of_workspace(importer: &Importer, root: &Path) -> Option<Arc<Vec<Fact>>> {
    importer.memo(root, 0, |importer| {
        let all = importer.files_under(root);
        let files = all.iter().filter(|path| PROFILE.claims(path));
        Some(files.filter_map(|path| importer.source_unasked(path)).flat_map(|source| of_file(&source)).collect())
    })
}

fn of_file(source: &Source) -> Vec<Fact> {
    let mut facts = Vec::new();
    let items = if source.text().contains(PREDICATE) { split(&Prolog, source, State::default()) } else { Vec::new() };
    for item in items.iter().filter(|item| item.text.contains(PREDICATE)) {
        let tree = parser::parse(item.text, View::STANDARD);
        let stated = Term::root(&tree, item.text).into_iter().flat_map(stated_by);
        facts.extend(stated.map(|(alias, meaning)| Fact { alias, meaning, folder: source.folder().to_owned() }));
    }
    facts
}

/// A clause is a fact itself, or a directive that asserts some.
fn stated_by(clause: Term) -> Vec<(String, FileSpec)> {
    let parts: Vec<_> = clause.arguments(":-").into_iter().flat_map(|[body]| body.subterms()).collect();
    let asserted =
        parts.iter().filter_map(|goal| ["assert", "asserta", "assertz"].iter().find_map(|it| goal.arguments(it)));
    // As in `prolog_load_context(directory, Here)`.
    let is_own_folder = |variable: Term| {
        let mut asked = parts.iter().filter_map(|goal| goal.arguments("prolog_load_context"));
        asked.any(|[key, value]| key.written() == "directory" && value.written() == variable.written())
    };
    let read = |fact: Term| {
        let [alias, meaning] = fact.unqualified().1.arguments(PREDICATE)?;
        let own_folder = || is_own_folder(meaning).then(|| FileSpec { alias: None, path: ".".to_owned() });
        Some((alias.atom()?.into_owned(), FileSpec::of(meaning).or_else(own_folder)?))
    };
    asserted.map(|[fact]| fact).chain([clause]).filter_map(read).collect()
}
