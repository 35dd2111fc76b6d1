//! The `-Q` and `-R` options of a Makefile that calls Rocq itself, or that writes the project file.
//!
//! `make` is never run. Where it could give an option several values, each is an optional root, and all must agree.

mod variables;
mod written;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::variables::{Value, Variables};
use self::written::{Loop, WrittenRoot};
use super::options::Options;
use super::root::Root;
use crate::doubt::{Doubt, Known};
use crate::files::{Importer, Query};
use crate::languages::rocq::lexer::is_name;
use crate::text::Source;

/// With one of these, the files start with another syntax.
const LOADING_OPTIONS: [&str; 8] =
    ["-noinit", "-nois", "-ri", "-re", "-rifrom", "-refrom", "-require-import", "-require-export"];

/// Each may take many steps to expand.
const MOST_OPTIONS: usize = 500;

/// Those of the Makefile in a folder. `None` if there is none, or it names no folder.
pub fn options(importer: &Importer, folder: &Path) -> Known<Option<Options>> {
    match importer.ask(MakefileIn(folder.to_owned())) {
        Some(remembered) => Arc::unwrap_or_clone(remembered),
        None => read_options(importer, folder),
    }
}

/// Every folder of a project asks for the same Makefile.
#[derive(PartialEq, Eq, Hash)]
struct MakefileIn(PathBuf);

impl Query for MakefileIn {
    type Answer = Known<Option<Options>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        Some(read_options(importer, &self.0))
    }
}

fn read_options(importer: &Importer, folder: &Path) -> Known<Option<Options>> {
    let Some(source) = read(importer, &folder.join("Makefile")) else { return Ok(None) };
    let mut lines = written::lines(&source);
    if written::roots(&lines).next().is_none() {
        return Ok(None);
    }
    for name in written::included_names(&lines) {
        if let Some(included) = read(importer, &folder.join(name)) {
            lines.extend(written::lines(&included));
        }
    }
    let unread = |cause: String| Doubt::UnreadProject {
        file: source.path().to_owned(),
        cause: format!("{cause}; write a _CoqProject file").into(),
    };
    if written::roots(&lines).nth(MOST_OPTIONS).is_some() {
        return Err(unread(format!("it has more than {MOST_OPTIONS} options that name a folder")));
    }
    let makefile = Makefile { importer, folder, variables: Variables::of(&lines) };
    let roots: Vec<_> = written::roots(&lines).flat_map(|root| makefile.roots_for(&root)).collect();
    if roots.is_empty() {
        return Ok(None);
    }
    if let Some(option) = lines.iter().flat_map(|line| line.split([' ', '='])).find(|it| LOADING_OPTIONS.contains(it)) {
        return Err(unread(format!("it is not known which files get `{option}`")));
    }
    Ok(Some(Options { roots: one_for_each_folder(roots), ..Options::default() }))
}

fn read(importer: &Importer, file: &Path) -> Option<Arc<Source>> {
    importer.source_unasked(&importer.first_file([file.to_owned()])?)
}

/// A folder that is named outright keeps that name.
fn one_for_each_folder(all: Vec<Root>) -> Vec<Root> {
    let (optional, mut roots): (Vec<_>, Vec<_>) = all.into_iter().partition(|root| root.is_optional);
    for root in optional {
        if roots.iter().all(|known| known.folder != root.folder) {
            roots.push(root);
        }
    }
    roots
}

struct Makefile<'m> {
    importer: &'m Importer<'m>,
    folder: &'m Path,
    variables: Variables<'m>,
}

impl Makefile<'_> {
    /// All that an option may become, of the folders that are there.
    fn roots_for(&self, written: &WrittenRoot) -> Vec<Root> {
        let placeholder = written.repetition.as_ref().map(|it| it.placeholder.as_str());
        // The two are expanded together, so that a variable has one value in both.
        let expansion = self.variables.expand(&format!("{} {}", written.folder, written.name), placeholder);
        let is_settled = expansion.is_whole && expansion.values.len() == 1;
        let mut roots = Vec::new();
        for value in expansion.values {
            let value = Value { is_certain: value.is_certain && is_settled, ..value };
            let turns = match &written.repetition {
                Some(repetition) => self.turns(repetition, &value),
                None => vec![value],
            };
            roots.extend(turns.iter().filter_map(|turn| self.root(turn, written.takes_endings)));
        }
        roots
    }

    /// The option once for each item of the loop's list. If some items are not known, any subfolder may be one.
    fn turns(&self, repetition: &Loop, option: &Value) -> Vec<Value> {
        let Some((before, _)) = option.text.split_once(&repetition.placeholder) else { return vec![option.clone()] };
        let mut items = Vec::new();
        for word in repetition.list.split_whitespace() {
            let expansion = self.variables.expand(word, None);
            items.extend(expansion.values);
            if !expansion.is_whole {
                items.extend(self.subfolders(before));
            }
        }
        let turn = |item: &Value| Value {
            text: option.text.replace(&repetition.placeholder, &item.text),
            is_certain: option.is_certain && item.is_certain,
        };
        items.iter().filter(|item| !item.text.is_empty()).map(turn).collect()
    }

    fn subfolders(&self, parent: &str) -> Vec<Value> {
        let folders = self.importer.folders_in(&self.folder.join(parent));
        let names = folders.iter().filter_map(|folder| folder.file_name()?.to_str());
        names.map(|name| Value { text: name.to_owned(), is_certain: false }).collect()
    }

    fn root(&self, option: &Value, takes_endings: bool) -> Option<Root> {
        let (folder, name) = option.text.split_once(' ')?;
        let path = self.folder.join(folder);
        if folder.is_empty() || !name.split('.').all(is_name) || !self.importer.is_folder(&path) {
            return None;
        }
        let root = Root::new(&self.importer.real_folder(&path), name, takes_endings);
        Some(Root { is_optional: !option.is_certain, ..root })
    }
}
