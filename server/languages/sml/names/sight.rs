//! The values that a file has in sight. Any other name may have been made infix outside the workspace.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::basis;
use super::bindings::{Bindings, Module, Names};
use crate::files::{Importer, Query};
use crate::languages::sml::items::tokens_of_all;
use crate::languages::sml::lexer::Dialect;
use crate::languages::sml::project::{Project, Summary};
use crate::languages::sml::reading_of;
use crate::syntax::Item;
use crate::text::Source;

pub struct Sight {
    /// What the file itself binds, in each stretch between two files that it uses and that were not read.
    own: Vec<Names>,
    /// The modules that it opens, and the top levels that are loaded with it.
    others: Vec<Namespace>,
    of_basis: FxHashSet<&'static str>,
}

/// What a file has for others.
struct Exports {
    path: PathBuf,
    top_level: Names,
    modules: Vec<(Module, Names)>,
    opened: Vec<Box<str>>,
    /// The names that it binds with no `op`, each with its offset.
    bare: Vec<(Box<str>, u32)>,
}

/// A module of a file, or with `None` its top level.
#[derive(Clone)]
struct Namespace {
    file: Arc<Exports>,
    module: Option<usize>,
}

impl Exports {
    fn new(path: &Path, bindings: Bindings) -> Exports {
        let bare = bindings.bare().map(|value| (value.name.clone(), value.offset)).collect();
        let (top_level, of_modules) = bindings.exported();
        let modules = bindings.modules.into_iter().zip(of_modules).collect();
        Exports { path: path.to_owned(), top_level, modules, opened: bindings.opened, bare }
    }

    fn of(importer: &Importer, path: &Path) -> Option<Arc<Exports>> {
        importer.ask(ExportsOf(path.to_owned()))
    }

    /// In a run that checks many files, those that come later share the answer, and need not lex this one again.
    fn of_own_file(importer: &Importer, source: &Arc<Source>, items: &[Item], dialect: Dialect) -> Arc<Exports> {
        let is_shared = !importer.follows_changes()
            && importer.is_what_importers_see(source)
            && Summary::of(importer, source.path()).is_some_and(|summary| summary.dialect == dialect);
        if is_shared && let Some(shared) = Exports::of(importer, source.path()) {
            return shared;
        }
        Arc::new(Exports::new(source.path(), Bindings::of(source.text(), &tokens_of_all(items))))
    }
}

#[derive(PartialEq, Eq, Hash)]
struct ExportsOf(PathBuf);

impl Query for ExportsOf {
    type Answer = Exports;

    fn work_out(&self, importer: &Importer) -> Option<Exports> {
        let source = importer.source(&self.0)?;
        let reading = reading_of(importer, &source, Summary::of(importer, &self.0)?.dialect);
        Some(Exports::new(&self.0, Bindings::of(source.text(), &tokens_of_all(&reading.items()))))
    }
}

fn modules_named(file: &Arc<Exports>, name: &str) -> Vec<Namespace> {
    let indices = (0..file.modules.len()).filter(|&index| *file.modules[index].0.name == *name);
    indices.map(|index| Namespace { file: file.clone(), module: Some(index) }).collect()
}

impl Namespace {
    fn values(&self) -> &Names {
        self.module.map_or(&self.file.top_level, |index| &self.file.modules[index].1)
    }

    fn mentions(&self) -> &[Box<str>] {
        self.module.map_or(&self.file.opened, |index| &self.file.modules[index].0.mentions)
    }
}

impl Sight {
    /// `stretch_at` counts the unread files that are used before an offset.
    pub fn new(
        importer: &Importer,
        project: &Project,
        source: &Arc<Source>,
        items: &[Item],
        dialect: Dialect,
        stretch_at: impl Fn(u32) -> usize,
    ) -> Sight {
        let exports = Exports::of_own_file(importer, source, items, dialect);
        let mut own = vec![Names::default(); stretch_at(u32::MAX) + 1];
        for (name, offset) in &exports.bare {
            own[stretch_at(*offset)].insert(name.clone());
        }
        let mut sight = Sight { own, others: Vec::new(), of_basis: FxHashSet::default() };
        let top_level = |file| Namespace { file, module: None };
        let loaded = project.loaded_with(source.path()).filter_map(|path| Exports::of(importer, path));
        sight.others.extend(loaded.map(top_level));
        sight.open(importer, project, top_level(exports));
        sight
    }

    /// Takes in the modules that a namespace mentions, and those that they mention.
    fn open(&mut self, importer: &Importer, project: &Project, start: Namespace) {
        let mut pending = vec![start];
        let mut seen = FxHashSet::default();
        while let Some(namespace) = pending.pop() {
            for name in namespace.mentions() {
                let mut found = modules_named(&namespace.file, name);
                // In `structure List = struct open List … end` the second is another.
                found.retain(|each| each.module != namespace.module);
                if found.is_empty() {
                    self.of_basis.extend(basis::values_of(name));
                    let files = project.nearest_with_module(name, &namespace.file.path);
                    let files = files.filter_map(|path| Exports::of(importer, path));
                    found.extend(files.flat_map(|file| modules_named(&file, name)));
                }
                found.retain(|each| seen.insert((Arc::as_ptr(&each.file), each.module)));
                self.others.extend_from_slice(&found);
                pending.append(&mut found);
            }
        }
    }

    /// Whether the file itself shows that the name is not infix in this stretch.
    pub fn is_own(&self, name: &str, stretch: usize) -> bool {
        self.own[stretch].contains(name) || basis::is_at_top_level(name)
    }

    pub fn is_imported(&self, name: &str) -> bool {
        self.of_basis.contains(name) || self.others.iter().any(|namespace| namespace.values().contains(name))
    }
}
