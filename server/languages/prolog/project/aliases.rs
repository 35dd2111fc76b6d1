//! The folders that a project's `file_search_path/2` facts give to aliases.

use std::path::PathBuf;

use super::terms::Term;
use crate::files::{Importer, Query};
use crate::languages::prolog::clause::Clause;
use crate::languages::prolog::names::View;
use crate::languages::prolog::{PROFILE, Prolog, parser};
use crate::syntax::{Reading, State};

pub const PREDICATE: &str = "file_search_path";

/// A file as a directive names it: `alias(path)`, or a path from the directive's own folder.
#[derive(Clone, PartialEq)]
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
        let mut pending = vec![term];
        let mut segments = Vec::new();
        while let Some(term) = pending.pop() {
            match term.arguments("/") {
                Some([folder, name]) => pending.extend([name, folder]),
                None => segments.push(term.atom_or_string()?),
            }
        }
        Some(FileSpec { alias, path: segments.join("/") })
    }
}

#[derive(Clone, PartialEq)]
pub struct Fact {
    pub alias: String,
    pub meaning: FileSpec,
    /// The folder of the file that states it.
    pub folder: PathBuf,
}

#[derive(PartialEq, Eq, Hash)]
pub struct FactsOfWorkspace(pub PathBuf);

impl Query for FactsOfWorkspace {
    type Answer = Vec<Fact>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<Fact>> {
        let all = importer.files_under(&self.0);
        let files = all.iter().filter(|path| PROFILE.claims(path));
        Some(
            files.filter_map(|path| importer.ask(FactsOfFile(path.clone()))).flat_map(|facts| facts.to_vec()).collect(),
        )
    }

    fn is_same(old: &Vec<Fact>, new: &Vec<Fact>) -> bool {
        old == new
    }
}

#[derive(PartialEq, Eq, Hash)]
struct FactsOfFile(PathBuf);

impl Query for FactsOfFile {
    type Answer = Vec<Fact>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<Fact>> {
        let FactsOfFile(path) = self;
        let mut facts = Vec::new();
        if importer.try_source(path).is_ok_and(|source| source.text().contains(PREDICATE))
            && let Some(source) = importer.source_unasked(path)
        {
            let reading = Reading::shared(importer, &Prolog, &source, State::default());
            for item in reading.items().into_iter().filter(|item| item.text.contains(PREDICATE)) {
                let tree = parser::parse_clause(&Clause::of(item), View::STANDARD);
                let stated = Term::root(&tree, item.text).into_iter().flat_map(stated_by);
                facts.extend(stated.map(|(alias, meaning)| Fact {
                    alias,
                    meaning,
                    folder: source.folder().to_owned(),
                }));
            }
        }
        Some(facts)
    }

    fn is_same(old: &Vec<Fact>, new: &Vec<Fact>) -> bool {
        old == new
    }
}

/// A clause is a fact itself, or a directive that asserts some.
fn stated_by(clause: Term) -> Vec<(String, FileSpec)> {
    let parts: Vec<_> = clause.arguments(":-").into_iter().flat_map(|[body]| body.subterms()).collect();
    let asserted =
        parts.iter().filter_map(|goal| ["assert", "asserta", "assertz"].iter().find_map(|it| goal.arguments(it)));
    // A variable may get its folder from `prolog_load_context(directory, Here)`.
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
