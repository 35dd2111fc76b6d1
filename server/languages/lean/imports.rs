//! Puts the syntax of all that a file imports into its grammar.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::Import;
use super::grammar::part::Name;
use super::grammar::table::{ImportKind, TABLE};
use super::grammar::{Grammar, Sight};
use super::outline::{Header, Outline, OutlineOf};
use super::project::Project;
use crate::files::Importer;
use crate::text::Span;

/// A module that was not found or not read, with the place of the file's own import that leads to it.
pub struct Unread {
    pub module: Name,
    pub place: Span,
}

/// How much of a module's own imports comes with it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Depth {
    Public,
    Private,
    Everything,
}

enum Step {
    Visit(Name, Depth),
    /// A module's own syntax comes after that of its imports, whose pieces it may name.
    Declare(Arc<Outline>),
}

pub fn bring_in(
    importer: &Importer,
    project: &Project,
    file: &Path,
    header: &Header,
    grammar: &mut Grammar,
) -> Vec<Unread> {
    let init = Import { module: "Init".into(), is_public: true, sees_private_imports: false, place: Span::default() };
    let mut join =
        Join { importer, project, file, grammar, visited: FxHashMap::default(), of_lean: FxHashSet::default() };
    let mut unread = Vec::new();
    for import in header.imports_init().then_some(&init).into_iter().chain(&header.imports) {
        let depth = match (header.is_module, import.sees_private_imports) {
            (false, _) => Depth::Everything,
            (true, true) => Depth::Private,
            (true, false) => Depth::Public,
        };
        let lacking = join.follow(import.module.clone(), depth);
        unread.extend(lacking.into_iter().take(1).map(|module| Unread { module, place: import.place }));
    }
    unread
}

struct Join<'j> {
    importer: &'j Importer<'j>,
    project: &'j Project,
    file: &'j Path,
    grammar: &'j mut Grammar,
    visited: FxHashMap<Name, Depth>,
    of_lean: FxHashSet<&'static str>,
}

impl Join<'_> {
    /// Gives the modules that could not be read. It uses a list, since imports may be thousands deep.
    fn follow(&mut self, module: Name, depth: Depth) -> Vec<Name> {
        let mut unread = Vec::new();
        let mut pending = vec![Step::Visit(module, depth)];
        while let Some(step) = pending.pop() {
            let (module, depth) = match step {
                Step::Visit(module, depth) => (module, depth),
                Step::Declare(outline) => {
                    self.declare(&outline);
                    continue;
                }
            };
            let earlier = self.visited.get(&module).copied();
            if earlier >= Some(depth) {
                continue;
            }
            self.visited.insert(module.clone(), depth);
            if self.take_from_table(&module, depth) {
                continue;
            }
            let Some(outline) = self.file_of(&module).and_then(|path| self.importer.ask(OutlineOf(path))) else {
                unread.push(module);
                continue;
            };
            if earlier.is_none() && outline.source.is_some() {
                pending.push(Step::Declare(outline.clone()));
            }
            pending.extend(
                outline.header.imports.iter().rev().filter_map(|import| next_step(&outline.header, import, depth)),
            );
            if outline.header.imports_init() && !self.visited.contains_key("Init") {
                pending.push(Step::Visit("Init".into(), depth));
            }
        }
        unread
    }

    fn file_of(&self, module: &Name) -> Option<PathBuf> {
        self.project.file_of(self.importer, module).filter(|path| path != self.file)
    }

    fn take_from_table(&mut self, module: &str, depth: Depth) -> bool {
        let kind = match depth {
            Depth::Public => ImportKind::FromModule,
            Depth::Private => ImportKind::All,
            Depth::Everything => ImportKind::FromPlainFile,
        };
        if !self.project.uses_table() {
            return false;
        }
        let Some(brought) = TABLE.brought_by(module, kind) else { return false };
        for declaring in brought {
            if self.of_lean.insert(declaring) {
                self.grammar.add_module_of_lean(declaring);
            }
        }
        true
    }

    fn declare(&mut self, outline: &Outline) {
        let Some(source) = &outline.source else { return };
        for each in &outline.passed_on {
            let sight = Sight::everywhere(each.scope.clone());
            self.grammar.declare(&each.declaration, &each.namespace, &sight, source, each.anchor);
        }
    }
}

fn next_step(header: &Header, import: &Import, depth: Depth) -> Option<Step> {
    let is_public = import.is_public || !header.is_module;
    let further = match depth {
        Depth::Everything => Depth::Everything,
        Depth::Private if import.sees_private_imports => Depth::Private,
        Depth::Private => Depth::Public,
        Depth::Public => is_public.then_some(Depth::Public)?,
    };
    Some(Step::Visit(import.module.clone(), further))
}
