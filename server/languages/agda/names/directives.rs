//! What `using`, `hiding` and `renaming` leave of a module.

use std::sync::Arc;

use super::entity::{Entity, Fixity, Uncertainty};
use super::module::{Contents, Module};

#[derive(Default)]
pub struct Directives<'t> {
    /// `None` if there is no `using`, which is not the same as `using ()`.
    pub using: Option<Vec<ListedName<'t>>>,
    pub hiding: Vec<ListedName<'t>>,
    pub renaming: Vec<ListedName<'t>>,
}

/// `x`, `module M` or `x to infixl 6 y`, in the list of a directive.
pub struct ListedName<'t> {
    pub name: &'t str,
    pub is_module: bool,
    pub new_name: &'t str,
    pub fixity: Option<Fixity>,
    /// It has a fixity that cannot be read.
    pub is_malformed: bool,
}

impl<'t> Directives<'t> {
    pub fn leave_everything(&self) -> bool {
        self.using.is_none() && self.hiding.is_empty() && self.renaming.is_empty()
    }

    pub fn applied_to(&self, module: &Module) -> Module {
        let whole = module.contents();
        let mut chosen = Module::default();
        for listed in self.taken() {
            self.take(listed, whole, &mut chosen);
        }
        let hidden: Vec<_> = self.left_out().filter(|listed| !listed.is_module).map(|listed| listed.name).collect();
        let all_but = if self.using.is_none() { Some(&hidden[..]) } else { None };
        if let Some(hidden) = all_but {
            self.take_the_rest(hidden, whole, &mut chosen);
        }
        for unread in &module.unread {
            let sought = self.taken().filter(|listed| !listed.is_settled_by(whole));
            let sought: Vec<_> = sought.map(|listed| (listed.name, listed.new_name)).collect();
            chosen.unread.extend(unread.restricted(&sought, all_but));
        }
        chosen
    }

    fn taken(&self) -> impl Iterator<Item = &ListedName<'t>> {
        self.using.iter().flatten().chain(&self.renaming)
    }

    /// The names that do not come as they are.
    fn left_out(&self) -> impl Iterator<Item = &ListedName<'t>> {
        self.hiding.iter().chain(&self.renaming)
    }

    fn take(&self, listed: &ListedName, whole: &Contents, chosen: &mut Module) {
        if !listed.is_module
            && let Some(entities) = whole.names.get(listed.name)
        {
            entities.iter().for_each(|entity| chosen.add(&listed.applied_to(entity)));
        }
        if let Some(modules) = whole.modules.get(listed.name)
            && self.covers_module(listed, whole)
        {
            modules.iter().for_each(|module| chosen.add_module(listed.new_name.into(), module));
        }
    }

    fn take_the_rest(&self, hidden: &[&str], whole: &Contents, chosen: &mut Module) {
        for (name, entities) in &whole.names {
            if !hidden.contains(&&**name) {
                entities.iter().for_each(|entity| chosen.add(entity));
            }
        }
        for (name, modules) in &whole.modules {
            if !self.left_out().any(|listed| *listed.name == **name && self.covers_module(listed, whole)) {
                modules.iter().for_each(|module| chosen.add_module(name.clone(), module));
            }
        }
    }

    /// A plain name also stands for the module of that name, unless a directive names the module itself.
    fn covers_module(&self, listed: &ListedName, whole: &Contents) -> bool {
        let mut all = self.taken().chain(&self.hiding);
        listed.is_module
            || whole.names.contains_key(listed.name) && !all.any(|other| other.is_module && other.name == listed.name)
    }
}

impl ListedName<'_> {
    fn applied_to(&self, entity: &Arc<Entity>) -> Arc<Entity> {
        if self.is_malformed {
            entity.renamed(self.new_name, None).uncertain(Uncertainty::MalformedDeclaration)
        } else if self.new_name == self.name && self.fixity.is_none() {
            entity.clone()
        } else {
            entity.renamed(self.new_name, self.fixity.clone())
        }
    }

    /// A name that was found comes from no unread module too, unless it can be overloaded.
    fn is_settled_by(&self, whole: &Contents) -> bool {
        match whole.names.get(self.name) {
            Some(entities) if !self.is_module => {
                !entities.iter().any(|entity| entity.sort.overloads() && entity.pattern.is_some())
            }
            _ => whole.modules.contains_key(self.name),
        }
    }
}
