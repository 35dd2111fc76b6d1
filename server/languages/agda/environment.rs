//! The names in scope, and the contents of modules.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::entity::{Entity, Sort, words};

pub type Entities = SmallVec<[Arc<Entity>; 1]>;
pub type Modules = SmallVec<[Arc<Module>; 1]>;

/// What a module exports.
#[derive(Clone, Default)]
pub struct Module {
    pub names: FxHashMap<Arc<str>, Entities>,
    pub modules: FxHashMap<Arc<str>, Modules>,
    /// Those of `names` that can be written as operators.
    pub operators: Vec<Arc<Entity>>,
    /// It also has the contents of a module that could not be read.
    pub is_partial: bool,
}

impl Module {
    pub fn unknown() -> Arc<Module> {
        Arc::new(Module { is_partial: true, ..Module::default() })
    }

    pub fn add(&mut self, entity: &Arc<Entity>) {
        let known = self.names.entry(entity.name.clone()).or_default();
        if !known.iter().any(|other| Arc::ptr_eq(other, entity)) {
            known.push(entity.clone());
            self.operators.extend(entity.patterns().next().map(|_| entity.clone()));
        }
    }

    pub fn add_module(&mut self, name: Arc<str>, module: &Arc<Module>) {
        let known = self.modules.entry(name).or_default();
        if !known.iter().any(|other| Arc::ptr_eq(other, module)) {
            known.push(module.clone());
        }
    }

    pub fn add_all(&mut self, other: &Module) {
        other.names.values().flatten().for_each(|entity| self.add(entity));
        for (name, modules) in &other.modules {
            modules.iter().for_each(|module| self.add_module(name.clone(), module));
        }
        self.is_partial |= other.is_partial;
    }
}

/// Values in the order in which they came into scope, each with the start of the item that brought it.
type Stamped<T> = SmallVec<[(u32, T); 1]>;

/// Opening a module copies only its operators. Its other names are seldom asked for.
#[derive(Default)]
pub struct Bindings {
    names: FxHashMap<Arc<str>, Stamped<Arc<Entity>>>,
    by_word: FxHashMap<Arc<str>, Stamped<Arc<Entity>>>,
    modules: FxHashMap<Arc<str>, Stamped<Arc<Module>>>,
    opened: Stamped<Arc<Module>>,
    signatures: Stamped<Arc<Entity>>,
    partial_opens: Stamped<()>,
}

enum Undo {
    Name(Arc<str>),
    Word(Arc<str>),
    Module(Arc<str>),
    Open,
    PartialOpen,
    Signature,
}

/// The bindings of the file above an item, and on top of them those that come and go inside it.
#[derive(Default)]
pub struct Environment<'f> {
    file: Option<&'f Bindings>,
    pub own: Bindings,
    /// The start of the item at hand.
    pub at: u32,
    trail: Vec<Undo>,
}

impl<'f> Environment<'f> {
    pub fn inside(file: &'f Bindings, at: u32) -> Self {
        Environment { file: Some(file), at, ..Environment::default() }
    }

    /// Newest first.
    fn visible<'s, T: 's>(
        &'s self,
        select: impl Fn(&'s Bindings) -> Option<&'s Stamped<T>>,
    ) -> impl Iterator<Item = &'s T> {
        let above =
            self.file.and_then(&select).map_or(&[][..], |all| &all[..all.partition_point(|(from, _)| *from < self.at)]);
        above.iter().chain(select(&self.own).into_iter().flatten()).rev().map(|(_, value)| value)
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn unwind(&mut self, mark: usize) {
        for undo in self.trail.drain(mark..) {
            match undo {
                Undo::Name(name) => drop(self.own.names.get_mut(&name).and_then(SmallVec::pop)),
                Undo::Word(word) => drop(self.own.by_word.get_mut(&word).and_then(SmallVec::pop)),
                Undo::Module(name) => drop(self.own.modules.get_mut(&name).and_then(SmallVec::pop)),
                Undo::Open => drop(self.own.opened.pop()),
                Undo::PartialOpen => drop(self.own.partial_opens.pop()),
                Undo::Signature => drop(self.own.signatures.pop()),
            }
        }
    }

    /// The names declared or bound since a mark.
    pub fn declared_since(&self, mark: usize) -> Vec<Arc<Entity>> {
        let entity = |undo: &Undo| match undo {
            Undo::Name(name) => self.declared(name).cloned(),
            _ => None,
        };
        self.trail[mark..].iter().filter_map(entity).collect()
    }

    pub fn declare(&mut self, entity: &Arc<Entity>) {
        self.own.names.entry(entity.name.clone()).or_default().push((self.at, entity.clone()));
        self.trail.push(Undo::Name(entity.name.clone()));
        self.index(entity);
    }

    pub fn note_signature(&mut self, entity: Arc<Entity>) {
        self.own.signatures.push((self.at, entity));
        self.trail.push(Undo::Signature);
    }

    pub fn declare_module(&mut self, name: &str, module: Arc<Module>) {
        let name: Arc<str> = name.into();
        self.own.modules.entry(name.clone()).or_default().push((self.at, module));
        self.trail.push(Undo::Module(name));
    }

    pub fn open(&mut self, module: Arc<Module>) {
        module.operators.iter().for_each(|entity| self.index(entity));
        if module.is_partial {
            self.own.partial_opens.push((self.at, ()));
            self.trail.push(Undo::PartialOpen);
        }
        self.own.opened.push((self.at, module));
        self.trail.push(Undo::Open);
    }

    fn index(&mut self, entity: &Arc<Entity>) {
        for word in entity.patterns().flat_map(|pattern| words(pattern)) {
            self.own.by_word.entry(word.clone()).or_default().push((self.at, entity.clone()));
            self.trail.push(Undo::Word(word.clone()));
        }
    }

    /// Whether an open module could not be read, so that any unknown name may be an operator's word.
    pub fn is_in_doubt(&self) -> bool {
        self.visible(|bindings| Some(&bindings.partial_opens)).next().is_some()
    }

    /// The functions that have a type signature, newest first.
    pub fn signatures(&self) -> impl Iterator<Item = &Arc<Entity>> {
        self.visible(|bindings| Some(&bindings.signatures))
    }

    fn declared(&self, name: &str) -> Option<&Arc<Entity>> {
        self.visible(|bindings| bindings.names.get(name)).next()
    }

    /// Everything that an unqualified name can mean, newest first.
    pub fn named<'s>(&'s self, name: &'s str) -> impl Iterator<Item = &'s Arc<Entity>> {
        let opened = self.visible(|bindings| Some(&bindings.opened));
        self.visible(move |bindings| bindings.names.get(name))
            .chain(opened.filter_map(move |module| module.names.get(name)).flatten())
    }

    /// The operators that have a word, hidden ones too.
    pub fn with_word<'s>(&'s self, word: &'s str) -> impl Iterator<Item = &'s Arc<Entity>> {
        self.visible(move |bindings| bindings.by_word.get(word))
    }

    /// Whether a variable, or a nearer definition, has taken the name. Constructors overload instead.
    pub fn is_hidden(&self, entity: &Arc<Entity>) -> bool {
        self.declared(&entity.name)
            .is_some_and(|newest| newest.sort != Sort::Constructor && !Arc::ptr_eq(newest, entity))
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.file.into_iter().chain([&self.own]).flat_map(|bindings| bindings.by_word.keys()).map(|word| &**word)
    }

    /// The modules that a possibly dotted name can mean. An import's own name has dots too.
    pub fn modules_called(&self, path: &str) -> Modules {
        let mut found = Modules::new();
        for end in path.match_indices('.').map(|(at, _)| at).chain([path.len()]) {
            let opened =
                self.visible(|bindings| Some(&bindings.opened)).filter_map(|module| module.modules.get(&path[..end]));
            let mut reached: Modules =
                self.visible(|bindings| bindings.modules.get(&path[..end])).chain(opened.flatten()).cloned().collect();
            for step in path[end..].split('.').skip(1) {
                let inner = |module: &Arc<Module>| match module.modules.get(step) {
                    None if module.is_partial => Modules::from_elem(Module::unknown(), 1),
                    inner => inner.cloned().unwrap_or_default(),
                };
                reached = reached.iter().flat_map(inner).collect();
            }
            found.extend(reached);
        }
        found
    }
}
