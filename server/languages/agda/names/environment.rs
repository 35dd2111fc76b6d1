//! The names that are in scope at a place.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::entity::{Entity, Sort};
use super::module::{Module, Modules};
use super::unread::UnreadModule;
use crate::text::{Extent, Timeline};

type ByName<T> = FxHashMap<Arc<str>, Timeline<T>>;

/// Opening a module copies only its operators. Its other names are seldom asked for.
#[derive(Default)]
pub struct Bindings {
    names: ByName<Arc<Entity>>,
    by_word: ByName<Arc<Entity>>,
    modules: ByName<Arc<Module>>,
    opened: Timeline<Arc<Module>>,
    signatures: Timeline<Arc<Entity>>,
    /// Those of `opened` that were not read in full.
    partial_opens: Timeline<Arc<Module>>,
    /// By the name of the file's module.
    imports: ByName<Imported>,
}

#[derive(Clone)]
pub struct Imported {
    /// `None` if the module is applied to arguments, so that its name stands for a copy.
    pub alias: Option<Arc<str>>,
    pub contents: Arc<Module>,
}

/// One thing that comes into scope.
enum InScope {
    Name(Arc<Entity>),
    /// An operator, under one of its words.
    Word(Arc<str>, Arc<Entity>),
    Module(Arc<str>, Arc<Module>),
    Import(Arc<str>, Imported),
    Opened(Arc<Module>),
    PartialOpen(Arc<Module>),
    Signature(Arc<Entity>),
}

impl Bindings {
    fn add(&mut self, extent: Extent, new: &InScope) {
        match new {
            InScope::Name(entity) => add_named(&mut self.names, &entity.name, extent, entity),
            InScope::Word(word, entity) => add_named(&mut self.by_word, word, extent, entity),
            InScope::Module(name, module) => add_named(&mut self.modules, name, extent, module),
            InScope::Import(name, imported) => add_named(&mut self.imports, name, extent, imported),
            InScope::Opened(module) => self.opened.add(extent, module.clone()),
            InScope::PartialOpen(module) => self.partial_opens.add(extent, module.clone()),
            InScope::Signature(entity) => self.signatures.add(extent, entity.clone()),
        }
    }

    /// Takes back the last `add`.
    fn remove(&mut self, last: &InScope) {
        match last {
            InScope::Name(entity) => remove_named(&mut self.names, &entity.name),
            InScope::Word(word, _) => remove_named(&mut self.by_word, word),
            InScope::Module(name, _) => remove_named(&mut self.modules, name),
            InScope::Import(name, _) => remove_named(&mut self.imports, name),
            InScope::Opened(_) => self.opened.remove_last(),
            InScope::PartialOpen(_) => self.partial_opens.remove_last(),
            InScope::Signature(_) => self.signatures.remove_last(),
        }
    }
}

fn add_named<T: Clone>(all: &mut ByName<T>, name: &Arc<str>, extent: Extent, value: &T) {
    all.entry(name.clone()).or_default().add(extent, value.clone());
}

fn remove_named<T>(all: &mut ByName<T>, name: &str) {
    if let Some(timeline) = all.get_mut(name) {
        timeline.remove_last();
    }
}

/// The bindings of the file above an item, and on top of them those that come and go inside it.
#[derive(Default)]
pub struct Environment<'f> {
    /// Those of the blocks around the item, innermost first, and last those of the file.
    outer: Vec<&'f Bindings>,
    pub own: Bindings,
    /// The start of the item at hand.
    pub at: u32,
    /// All that is in `own`, in the order in which it came.
    trail: Vec<(Extent, InScope)>,
    /// Only modules and signatures will be looked up.
    skips_names: bool,
}

impl<'f> Environment<'f> {
    pub fn inside(outer: impl Iterator<Item = &'f Bindings>, at: u32) -> Self {
        Environment { outer: outer.collect(), at, ..Environment::default() }
    }

    pub fn without_names() -> Self {
        Environment { skips_names: true, ..Environment::default() }
    }

    /// What is in scope, newest first.
    fn visible<'s, T: 's>(
        &'s self,
        select: impl Fn(&'s Bindings) -> Option<&'s Timeline<T>>,
    ) -> impl Iterator<Item = &'s T> {
        let own = select(&self.own).map_or(&[][..], Timeline::entries);
        let outer = self.outer.iter().filter_map(move |bindings| select(bindings));
        own.iter().rev().map(|(_, value)| value).chain(outer.flat_map(|timeline| timeline.all_at(self.at).rev()))
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn unwind(&mut self, mark: usize) {
        for (_, last) in self.trail.drain(mark..).rev() {
            self.own.remove(&last);
        }
    }

    /// Like `unwind`, but gives what goes out of scope.
    pub fn leave(&mut self, mark: usize) -> Bindings {
        let mut left = Bindings::default();
        for (extent, each) in &self.trail[mark..] {
            left.add(*extent, each);
        }
        self.unwind(mark);
        left
    }

    /// The names declared or bound since a mark.
    pub fn declared_since(&self, mark: usize) -> Vec<Arc<Entity>> {
        let declared = self.trail[mark..].iter().filter_map(|(_, each)| match each {
            InScope::Name(entity) => self.declared(&entity.name).cloned(),
            _ => None,
        });
        declared.collect()
    }

    /// It holds for the items after the one at hand, which reads its own declarations for itself.
    fn bring(&mut self, new: InScope) {
        let extent = Extent::from(self.at + 1);
        self.own.add(extent, &new);
        self.trail.push((extent, new));
    }

    pub fn declare(&mut self, entity: &Arc<Entity>) {
        if !self.skips_names {
            self.bring(InScope::Name(entity.clone()));
            self.index(entity);
        }
    }

    pub fn note_signature(&mut self, entity: Arc<Entity>) {
        self.bring(InScope::Signature(entity));
    }

    pub fn declare_module(&mut self, name: &str, module: Arc<Module>) {
        self.bring(InScope::Module(name.into(), module));
    }

    pub fn note_import(&mut self, name: &str, imported: Imported) {
        self.bring(InScope::Import(name.into(), imported));
    }

    /// The earlier imports of a module, newest first.
    pub fn imports_of<'s>(&'s self, name: &'s str) -> impl Iterator<Item = &'s Imported> {
        self.visible(move |bindings| bindings.imports.get(name))
    }

    pub fn open(&mut self, module: Arc<Module>) {
        if !self.skips_names {
            module.contents().operators.iter().for_each(|entity| self.index(entity));
        }
        if !module.unread.is_empty() {
            self.bring(InScope::PartialOpen(module.clone()));
        }
        self.bring(InScope::Opened(module));
    }

    fn index(&mut self, entity: &Arc<Entity>) {
        for word in entity.words() {
            self.bring(InScope::Word(word.clone(), entity.clone()));
        }
    }

    /// The open modules that could not be read.
    pub fn unread(&self) -> impl Iterator<Item = &UnreadModule> {
        self.visible(|bindings| Some(&bindings.partial_opens)).flat_map(|module| &module.unread)
    }

    /// Where the signatures of a block that starts here will begin.
    pub fn signature_mark(&self) -> usize {
        self.own.signatures.entries().len()
    }

    /// The functions with a type signature since a mark, or else in the block of the item. Newest first.
    pub fn signatures(&self, mark: Option<usize>) -> impl Iterator<Item = &Arc<Entity>> {
        let count = mark.map_or(usize::MAX, |mark| self.own.signatures.entries().len().saturating_sub(mark));
        let own = self.own.signatures.entries().iter().rev().map(|(_, entity)| entity);
        let above = self.outer.first().into_iter().flat_map(|block| block.signatures.all_at(self.at).rev());
        own.chain(above).take(count)
    }

    fn declared(&self, name: &str) -> Option<&Arc<Entity>> {
        self.visible(|bindings| bindings.names.get(name)).next()
    }

    /// Everything that an unqualified name can mean, newest first.
    pub fn named<'s>(&'s self, name: &'s str) -> impl Iterator<Item = &'s Arc<Entity>> {
        let opened = self.visible(|bindings| Some(&bindings.opened));
        self.visible(move |bindings| bindings.names.get(name))
            .chain(opened.filter_map(move |module| module.contents().names.get(name)).flatten())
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
                modules.iter().filter_map(|module| module.contents().names.get(own)).flatten().find_map(sort)
            }
            None => self.named(name).find_map(sort),
        }
    }

    /// The modules that a possibly dotted name can mean. An import's own name has dots too.
    pub fn modules_called(&self, path: &str) -> Modules {
        let mut found = Modules::new();
        for end in path.match_indices('.').map(|(at, _)| at).chain([path.len()]) {
            let opened = self
                .visible(|bindings| Some(&bindings.opened))
                .filter_map(|module| module.contents().modules.get(&path[..end]));
            let mut reached: Modules =
                self.visible(|bindings| bindings.modules.get(&path[..end])).chain(opened.flatten()).cloned().collect();
            for step in path[end..].split('.').skip(1) {
                let inner = |module: &Arc<Module>| match module.contents().modules.get(step) {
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

    /// The modules of a name that the file itself declares or imports, and that no `open` has brought.
    pub fn modules_declared_as(&self, name: &str) -> Modules {
        self.visible(|bindings| bindings.modules.get(name)).cloned().collect()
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
