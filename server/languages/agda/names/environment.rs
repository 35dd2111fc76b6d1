//! The names in scope, and the contents of modules.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::entity::{Entity, Sort};
use super::unread::Unread;

pub type Entities = SmallVec<[Arc<Entity>; 1]>;
pub type Modules = SmallVec<[Arc<Module>; 1]>;

/// What a module exports.
#[derive(Clone, Default)]
pub struct Module {
    pub names: FxHashMap<Arc<str>, Entities>,
    pub modules: FxHashMap<Arc<str>, Modules>,
    /// Those of `names` that can be written as operators.
    pub operators: Vec<Arc<Entity>>,
    /// The modules that could not be read, whose contents it also has.
    pub unread: Vec<Unread>,
}

impl Module {
    /// A module that could not be read. `None` if no import accounts for it.
    pub fn unknown(import: Option<&str>) -> Arc<Module> {
        Arc::new(Module { unread: vec![Unread::whole(import.map(Arc::from))], ..Module::default() })
    }

    /// The module of this name that one of `sources` may have.
    fn within<'u>(sources: impl Iterator<Item = &'u Unread>, name: &str) -> Option<Arc<Module>> {
        let mut module = Module::default();
        for source in sources.filter(|source| source.may_define(name)) {
            module.add_unread(&Unread::whole(source.import.clone()));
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

    pub fn add_unread(&mut self, unread: &Unread) {
        match self.unread.iter_mut().find(|known| known.import == unread.import) {
            Some(known) => known.extend(unread),
            None => self.unread.push(unread.clone()),
        }
    }

    pub fn add(&mut self, entity: &Arc<Entity>) {
        let known = self.names.entry(entity.name.clone()).or_default();
        if !known.iter().any(|other| Arc::ptr_eq(other, entity)) {
            known.push(entity.clone());
            self.operators.extend(entity.pattern.as_ref().map(|_| entity.clone()));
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
        other.unread.iter().for_each(|unread| self.add_unread(unread));
    }
}

/// Values in the order in which they came into scope, each with the start of the item that brought it.
type Stamped<T> = SmallVec<[(u32, T); 1]>;

type ByName<T> = FxHashMap<Arc<str>, Stamped<T>>;

/// Opening a module copies only its operators. Its other names are seldom asked for.
#[derive(Default)]
pub struct Bindings {
    names: ByName<Arc<Entity>>,
    by_word: ByName<Arc<Entity>>,
    modules: ByName<Arc<Module>>,
    opened: Stamped<Arc<Module>>,
    signatures: Stamped<Arc<Entity>>,
    /// Those of `opened` that were not read in full.
    partial_opens: Stamped<Arc<Module>>,
    /// By the name of the file's module.
    imports: ByName<Imported>,
}

#[derive(Clone)]
pub struct Imported {
    /// `None` if the module is applied to arguments, so that its name stands for a copy.
    pub alias: Option<Arc<str>>,
    pub contents: Arc<Module>,
}

enum Undo {
    Name(Arc<str>),
    Word(Arc<str>),
    Module(Arc<str>),
    Import(Arc<str>),
    Open,
    PartialOpen,
    Signature,
}

/// The bindings of the file above an item, and on top of them those that come and go inside it.
#[derive(Default)]
pub struct Environment<'f> {
    /// Those of the blocks round the item, innermost first, and last those of the file.
    outer: Vec<&'f Bindings>,
    pub own: Bindings,
    /// The start of the item at hand.
    pub at: u32,
    trail: Vec<Undo>,
}

impl<'f> Environment<'f> {
    pub fn inside(outer: impl Iterator<Item = &'f Bindings>, at: u32) -> Self {
        Environment { outer: outer.collect(), at, ..Environment::default() }
    }

    /// Newest first.
    fn visible<'s, T: 's>(
        &'s self,
        select: impl Fn(&'s Bindings) -> Option<&'s Stamped<T>>,
    ) -> impl Iterator<Item = &'s T> {
        let own = select(&self.own).map_or(&[][..], |all| all);
        let outer = self.outer.iter().filter_map(move |bindings| select(bindings)).map(|all| self.above(all));
        own.iter().rev().chain(outer.flat_map(|all| all.iter().rev())).map(|(_, value)| value)
    }

    fn above<'s, T>(&self, all: &'s [(u32, T)]) -> &'s [(u32, T)] {
        &all[..all.partition_point(|(from, _)| *from < self.at)]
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
                Undo::Import(name) => drop(self.own.imports.get_mut(&name).and_then(SmallVec::pop)),
                Undo::Open => drop(self.own.opened.pop()),
                Undo::PartialOpen => drop(self.own.partial_opens.pop()),
                Undo::Signature => drop(self.own.signatures.pop()),
            }
        }
    }

    /// Like `unwind`, but gives what goes out of scope.
    pub fn leave(&mut self, mark: usize) -> Bindings {
        fn take<T>(from: &mut ByName<T>, into: &mut ByName<T>, name: Arc<str>) {
            let last = from.get_mut(&name).and_then(SmallVec::pop);
            into.entry(name).or_default().extend(last);
        }
        let own = &mut self.own;
        let mut left = Bindings::default();
        for undo in self.trail.drain(mark..).rev() {
            match undo {
                Undo::Name(name) => take(&mut own.names, &mut left.names, name),
                Undo::Word(word) => take(&mut own.by_word, &mut left.by_word, word),
                Undo::Module(name) => take(&mut own.modules, &mut left.modules, name),
                Undo::Import(name) => take(&mut own.imports, &mut left.imports, name),
                Undo::Open => left.opened.extend(own.opened.pop()),
                Undo::PartialOpen => left.partial_opens.extend(own.partial_opens.pop()),
                Undo::Signature => left.signatures.extend(own.signatures.pop()),
            }
        }
        let entities = left.names.values_mut().chain(left.by_word.values_mut()).chain([&mut left.signatures]);
        entities.for_each(|all| all.reverse());
        left.modules.values_mut().chain([&mut left.opened, &mut left.partial_opens]).for_each(|all| all.reverse());
        left.imports.values_mut().for_each(|all| all.reverse());
        left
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

    pub fn note_import(&mut self, name: &str, imported: Imported) {
        let name: Arc<str> = name.into();
        self.own.imports.entry(name.clone()).or_default().push((self.at, imported));
        self.trail.push(Undo::Import(name));
    }

    /// The earlier imports of a module, newest first.
    pub fn imports_of<'s>(&'s self, name: &'s str) -> impl Iterator<Item = &'s Imported> {
        self.visible(move |bindings| bindings.imports.get(name))
    }

    pub fn open(&mut self, module: Arc<Module>) {
        module.operators.iter().for_each(|entity| self.index(entity));
        if !module.unread.is_empty() {
            self.own.partial_opens.push((self.at, module.clone()));
            self.trail.push(Undo::PartialOpen);
        }
        self.own.opened.push((self.at, module));
        self.trail.push(Undo::Open);
    }

    fn index(&mut self, entity: &Arc<Entity>) {
        for word in entity.words() {
            self.own.by_word.entry(word.clone()).or_default().push((self.at, entity.clone()));
            self.trail.push(Undo::Word(word.clone()));
        }
    }

    /// The open modules that could not be read.
    pub fn unread(&self) -> impl Iterator<Item = &Unread> {
        self.visible(|bindings| Some(&bindings.partial_opens)).flat_map(|module| &module.unread)
    }

    /// Where the signatures of a block that starts here will begin.
    pub fn signature_mark(&self) -> usize {
        self.own.signatures.len()
    }

    /// The functions with a type signature since a mark, or else in the block of the item. Newest first.
    pub fn signatures(&self, mark: Option<usize>) -> impl Iterator<Item = &Arc<Entity>> {
        let count = mark.map_or(usize::MAX, |mark| self.own.signatures.len().saturating_sub(mark));
        let above = self.outer.first().map_or(&[][..], |block| self.above(&block.signatures));
        above.iter().chain(&self.own.signatures).rev().take(count).map(|(_, entity)| entity)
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
        let all = self.outer.iter().copied().chain([&self.own]).flat_map(|bindings| bindings.by_word.keys());
        all.map(|word| &**word).collect::<FxHashSet<_>>().into_iter()
    }

    /// The sort of the newest meaning of a name.
    pub fn sort_of(&self, name: &str) -> Option<Sort> {
        self.find_sort(name, |_| true)
    }

    /// Whether any meaning of a name is of this sort.
    pub fn is_of_sort(&self, name: &str, sort: Sort) -> bool {
        self.find_sort(name, |entity| entity.sort == sort).is_some()
    }

    pub fn find_sort(&self, name: &str, test: impl Fn(&Entity) -> bool) -> Option<Sort> {
        let sort = |entity: &Arc<Entity>| test(entity).then_some(entity.sort);
        match name.rsplit_once('.') {
            Some((qualifier, own)) => {
                let modules = self.modules_called(qualifier);
                modules.iter().filter_map(|module| module.names.get(own)).flatten().find_map(sort)
            }
            None => self.named(name).find_map(sort),
        }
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
                    Some(inner) => inner.clone(),
                    None => Module::within(module.unread.iter(), step).into_iter().collect(),
                };
                reached = reached.iter().flat_map(inner).collect();
            }
            for module in reached {
                if !found.iter().any(|known| Arc::ptr_eq(known, &module)) {
                    found.push(module);
                }
            }
        }
        found
    }

    /// Like `modules_called`, but with an unknown module in place of none.
    pub fn modules_or_unread(&self, path: &str) -> Modules {
        let mut found = self.modules_called(path);
        if found.is_empty() {
            let outermost = path.split('.').next().unwrap_or(path);
            found.push(Module::within(self.unread(), outermost).unwrap_or_else(|| Module::unknown(None)));
        }
        found
    }
}
