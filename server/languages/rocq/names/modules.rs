//! Modules and compiled files, as far as they bear on syntax.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::module_commands::Filter;
use super::notation::Notation;
use super::passed_on::{NameIndex, PassedOn, StartIndex};
use crate::doubt::Doubt;
use crate::languages::rocq::plugins::Plugin;
use crate::syntax::closure::Join;
use crate::syntax::{Fingerprint, Meaning};

/// A name such as `Coq.Lists.List`, in its parts.
pub type FullName = Arc<[Box<str>]>;

/// What importing a module does.
#[derive(Clone)]
pub enum Effect {
    Notation(Arc<Notation>),
    Meaning(Arc<Definition>),
    Keywords(Arc<[Box<str>]>),
    Export(Arc<Module>, Filter),
    Names(Named),
    Doubt(SyntaxDoubt),
    /// `Set Warnings` turns `level-tolerance` on or off.
    ToleranceWarning {
        is_on: bool,
    },
}

/// A meaning of the notation with this key.
pub struct Definition {
    pub key: Fingerprint,
    pub meaning: Meaning,
}

/// Something that may have changed the syntax in a way that is not known.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum SyntaxDoubt {
    /// A file or a module that was not found, as its import names it.
    Import(Arc<str>),
    Other(Doubt),
}

impl SyntaxDoubt {
    /// Most plugins add next to nothing to terms, so after one a grouping is still likely.
    pub fn is_of_plugin(&self) -> bool {
        matches!(self, SyntaxDoubt::Other(Doubt::UnknownPlugin(_)))
    }
}

#[derive(Clone)]
pub struct Named {
    pub name: FullName,
    pub kind: NameKind,
    /// That of a custom entry is empty.
    pub module: Arc<Module>,
}

impl Named {
    pub fn last_part(&self) -> &str {
        self.name.last().map_or("", |last| last)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NameKind {
    Module,
    ModuleType,
    CustomEntry,
}

impl NameKind {
    pub fn of_module(is_type: bool) -> NameKind {
        if is_type { NameKind::ModuleType } else { NameKind::Module }
    }
}

#[derive(Default)]
pub struct Module {
    /// What it declares, and the modules that it exports.
    pub effects: Vec<Effect>,
    /// Those that it still waits for, if it is a functor.
    pub parameters: Vec<Arc<Module>>,
    passed_on: OnceLock<PassedOn>,
    starts: OnceLock<StartIndex>,
}

/// A copy is made to be changed, so it does not take over the indexes.
impl Clone for Module {
    fn clone(&self) -> Module {
        Module::new(self.effects.clone(), self.parameters.clone())
    }
}

/// What requiring a file does.
pub struct Library {
    pub named: Named,
    pub required: Vec<Arc<Library>>,
    pub plugins: Plugins,
    /// The file itself and all that it requires, directly or not.
    pub files: NameIndex,
    /// Those that any of `files` declares, in any of its modules.
    pub custom_entries: NameIndex,
}

/// A plugin changes the grammar as soon as its file is required, directly or not.
#[derive(Clone, Default)]
pub struct Plugins {
    /// The known ones.
    pub loaded: Vec<&'static Plugin>,
    /// A plugin that is not known, or a file that was not read and may load one.
    pub doubt: Option<SyntaxDoubt>,
}

impl Plugins {
    /// Whether both leave terms with the same syntax.
    pub fn are_like(&self, other: &Plugins) -> bool {
        let names = |plugins: &Plugins| {
            let of_terms = plugins.loaded.iter().filter(|it| !it.keywords.is_empty() || !it.rules.is_empty());
            BTreeSet::from_iter(of_terms.map(|plugin| plugin.name.as_str()))
        };
        self.doubt == other.doubt && names(self) == names(other)
    }
}

impl Module {
    pub fn new(effects: Vec<Effect>, parameters: Vec<Arc<Module>>) -> Module {
        Module { effects, parameters, passed_on: OnceLock::new(), starts: OnceLock::new() }
    }

    /// The module must be complete.
    pub fn passed_on(&self) -> &PassedOn {
        self.passed_on.get_or_init(|| PassedOn::of(&self.effects))
    }

    /// The module must be complete.
    pub fn starts(&self) -> &StartIndex {
        self.starts.get_or_init(|| StartIndex::of(&self.effects))
    }

    pub fn unknown(name: &str) -> Arc<Module> {
        Arc::new(Module::new(vec![Effect::Doubt(SyntaxDoubt::Import(name.into()))], Vec::new()))
    }

    pub fn in_doubt(doubt: Doubt) -> Arc<Module> {
        Arc::new(Module::new(vec![Effect::Doubt(SyntaxDoubt::Other(doubt))], Vec::new()))
    }

    pub fn inner(&self, name: &str, kind: NameKind) -> Option<&Named> {
        self.effects.iter().rev().find_map(|effect| match effect {
            Effect::Names(named) if named.kind == kind && named.last_part() == name => Some(named),
            _ => None,
        })
    }

    /// The names that importing it brings. A module that is exported twice counts at its later place.
    pub fn names_from_newest(&self) -> impl Iterator<Item = &Named> {
        let mut join = Join::default();
        join.enter(std::ptr::from_ref(self), || Some(self.effects.iter().rev()));
        std::iter::from_fn(move || {
            loop {
                match join.next_step()? {
                    Effect::Names(named) => return Some(named),
                    Effect::Export(module, filter) if filter.names => {
                        join.enter(Arc::as_ptr(module), || Some(module.effects.iter().rev()));
                    }
                    _ => {}
                }
            }
        })
    }

    /// A parameter shows only what its signature has, unless the functor exports it.
    pub fn applied_to(self: &Arc<Self>, argument: &Arc<Module>) -> Arc<Module> {
        let Some((parameter, rest)) = self.parameters.split_first() else { return self.clone() };
        let body = self.exporting(argument, parameter, 0);
        Arc::new(Module::new(body.as_ref().unwrap_or(self).effects.clone(), rest.to_vec()))
    }

    /// `None` if it does not export `old`.
    fn exporting(&self, new: &Arc<Module>, old: &Arc<Module>, depth: usize) -> Option<Arc<Module>> {
        /// Modules that each hold the next twice would otherwise take for ever.
        const DEEPEST: usize = 4;
        let replace = |module: &Arc<Module>| (depth < DEEPEST).then(|| module.exporting(new, old, depth + 1))?;
        let mut changed: Option<Module> = None;
        for (index, effect) in self.effects.iter().enumerate() {
            let replacement = match effect {
                Effect::Export(module, filter) if Arc::ptr_eq(module, old) => {
                    Some(Effect::Export(new.clone(), *filter))
                }
                Effect::Export(module, filter) => replace(module).map(|module| Effect::Export(module, *filter)),
                Effect::Names(named) => {
                    replace(&named.module).map(|module| Effect::Names(Named { module, ..named.clone() }))
                }
                _ => None,
            };
            if let Some(replacement) = replacement {
                changed.get_or_insert_with(|| self.clone()).effects[index] = replacement;
            }
        }
        changed.map(Arc::new)
    }

    /// `with Module A.B := replacement`
    pub fn with_inner(&self, path: &[&str], replacement: &Arc<Module>) -> Arc<Module> {
        let Some((first, rest)) = path.split_first() else { return replacement.clone() };
        let mut changed = self.clone();
        for effect in &mut changed.effects {
            if let Effect::Names(named) = effect
                && named.last_part() == *first
            {
                named.module = named.module.with_inner(rest, replacement);
            }
        }
        Arc::new(changed)
    }
}
