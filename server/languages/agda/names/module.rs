//! What a module exports.
//!
//! A module lists only what it declares and which modules it passes on. These are joined when a name is first looked
//! up in it, so the links of a chain of `open … public` copy nothing.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::entity::Entity;
use super::unread::UnreadModule;

pub type Entities = SmallVec<[Arc<Entity>; 1]>;
pub type Modules = SmallVec<[Arc<Module>; 1]>;

#[derive(Default)]
pub struct Module {
    exports: Vec<Export>,
    /// The modules that could not be read, whose contents it also has.
    pub unread: Vec<UnreadModule>,
    joined: OnceLock<Contents>,
}

enum Export {
    Name(Arc<Entity>),
    Module(Arc<str>, Arc<Module>),
    AllOf(Arc<Module>),
}

/// All that a module exports, by name.
#[derive(Default)]
pub struct Contents {
    pub names: FxHashMap<Arc<str>, Entities>,
    pub modules: FxHashMap<Arc<str>, Modules>,
    /// Those of `names` that can be written as operators.
    pub operators: Vec<Arc<Entity>>,
}

impl Module {
    /// A module that could not be read. `None` if no import accounts for it.
    pub fn unknown(import: Option<&str>) -> Arc<Module> {
        Arc::new(Module { unread: vec![UnreadModule::whole(import.map(Arc::from))], ..Module::default() })
    }

    /// The module of this name that one of `sources` may have.
    pub fn within<'u>(sources: impl Iterator<Item = &'u UnreadModule>, name: &str) -> Option<Arc<Module>> {
        let mut module = Module::default();
        for source in sources.filter(|source| source.may_define(name)) {
            module.add_unread(&UnreadModule::whole(source.import.clone()));
        }
        (!module.unread.is_empty()).then(|| Arc::new(module))
    }

    /// One module with the contents of all.
    pub fn pooled(modules: &[Arc<Module>]) -> Arc<Module> {
        match modules {
            [first, rest @ ..] if rest.iter().all(|other| Arc::ptr_eq(first, other)) => first.clone(),
            _ => {
                let mut pool = Module::default();
                modules.iter().for_each(|module| pool.add_all(module));
                Arc::new(pool)
            }
        }
    }

    pub fn add_unread(&mut self, unread: &UnreadModule) {
        match self.unread.iter_mut().find(|known| known.import == unread.import) {
            Some(known) => known.extend(unread),
            None => self.unread.push(unread.clone()),
        }
    }

    pub fn add(&mut self, entity: &Arc<Entity>) {
        self.export(Export::Name(entity.clone()));
    }

    pub fn add_module(&mut self, name: Arc<str>, module: &Arc<Module>) {
        self.export(Export::Module(name, module.clone()));
    }

    pub fn add_all(&mut self, other: &Arc<Module>) {
        self.export(Export::AllOf(other.clone()));
        other.unread.iter().for_each(|unread| self.add_unread(unread));
    }

    fn export(&mut self, export: Export) {
        self.joined.take();
        self.exports.push(export);
    }

    pub fn contents(&self) -> &Contents {
        self.joined.get_or_init(|| self.join())
    }

    /// A module that is passed on in several ways is visited once.
    fn join(&self) -> Contents {
        let mut contents = Contents::default();
        contents.names.reserve(self.exports.len());
        let mut visited = FxHashSet::default();
        let mut pending = vec![self.exports.iter()];
        while let Some(exports) = pending.last_mut() {
            match exports.next() {
                Some(Export::Name(entity)) => contents.add(entity),
                Some(Export::Module(name, module)) => contents.add_module(name, module),
                Some(Export::AllOf(module)) => {
                    if visited.insert(Arc::as_ptr(module)) {
                        pending.push(module.exports.iter());
                    }
                }
                None => drop(pending.pop()),
            }
        }
        contents
    }
}

impl Contents {
    fn add(&mut self, entity: &Arc<Entity>) {
        let known = self.names.entry(entity.name.clone()).or_default();
        if known.iter().any(|other| Arc::ptr_eq(other, entity)) {
            return;
        }
        known.push(entity.clone());
        if entity.pattern.is_some() {
            self.operators.push(entity.clone());
        }
    }

    fn add_module(&mut self, name: &Arc<str>, module: &Arc<Module>) {
        let known = self.modules.entry(name.clone()).or_default();
        if !known.iter().any(|other| Arc::ptr_eq(other, module)) {
            known.push(module.clone());
        }
    }
}
