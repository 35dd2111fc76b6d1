//! What a source module exports. Each name is worked out when it is first asked for, and only once.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::super::exports::Space;

use super::answer::{Answer, Answers, Offer, agree};
use super::branches::{ALWAYS, SOMETIMES};
use super::lists::{Mention, Role};
use super::module::Module;
use super::provider::Contents;
use crate::files::{Importer, Query};

pub struct Interface {
    pub module: Module,
    /// Its re-exports lead into a circle. Which import closes the circle depends on the file that is
    /// read first, but this does not, so all imports of such modules are cut.
    is_circular: bool,
    /// The `module M` exports, with their branches.
    whole_modules: Vec<(Box<str>, u32)>,
    /// It exports `T(..)` for a type that it does not bind.
    has_foreign_wildcard: bool,
    answers: Answers,
}

#[derive(PartialEq, Eq, Hash)]
struct InterfaceOf(PathBuf);

impl Query for InterfaceOf {
    type Answer = Interface;

    fn work_out(&self, importer: &Importer) -> Option<Interface> {
        let module = Module::in_file(importer, &self.0)?;
        Some(Interface::new(importer, &module))
    }
}

impl Interface {
    pub fn of(importer: &Importer, path: PathBuf) -> Option<Arc<Interface>> {
        importer.ask(InterfaceOf(path))
    }

    fn new(importer: &Importer, module: &Module) -> Interface {
        let mut whole_modules = Vec::new();
        let mut has_foreign_wildcard = false;
        // The qualifiers under which single names may come from an import.
        let mut qualifiers = FxHashSet::<Box<str>>::default();
        for mention in module.outline.exports.all() {
            if mention.role == Role::Module {
                whole_modules.push((mention.name.clone(), mention.branch));
            } else if !is_own(module, mention) {
                qualifiers.insert(mention.qualifier.clone());
                has_foreign_wildcard |= mention.role == Role::AllChildren;
            }
        }
        let is_whole = |alias: &str| whole_modules.iter().any(|(name, _)| **name == *alias);
        if module.outline.imports.iter().any(|import| import.is_qualified && is_whole(&import.alias)) {
            qualifiers.insert("".into());
        }
        let mut module = module.linked(importer, |import| {
            is_whole(&import.alias) || qualifiers.iter().any(|qualifier| import.answers_to(qualifier))
        });
        let mut is_circular = false;
        for (_, provider) in &mut module.links {
            if matches!(&provider.contents, Contents::Source(interface) if interface.is_circular) {
                provider.contents = Contents::Unsettled;
            }
            is_circular |= matches!(provider.contents, Contents::Unsettled);
        }
        Interface { module, is_circular, whole_modules, has_foreign_wildcard, answers: Answers::default() }
    }

    pub fn answer(&self, name: &str, space: Space) -> Answer {
        self.answers.get_or_work_out(name, space, || {
            let module = &self.module;
            let mut offers = Vec::new();
            if let Some(doubt) = &module.doubt {
                return Answer::Unknown(doubt.clone());
            }
            let own = module.own(name, space);
            for &branch in &module.outline.bare_headers {
                offers.extend(module.settle(name, &own).offer(branch));
            }
            if module.outline.name.is_none() {
                offers.extend(module.settle(name, &own).offer(ALWAYS));
            }
            for mention in module.outline.exports.about(name) {
                offers.extend(self.by_name(mention, space));
            }
            self.by_wildcard(name, space, &own, &mut offers);
            for (alias, branch) in &self.whole_modules {
                offers.extend(self.by_module(alias, name, space, &own).offer(*branch));
            }
            module.settle(name, &offers)
        })
    }

    fn by_name(&self, mention: &Mention, space: Space) -> Option<Offer> {
        let module = &self.module;
        let name = &*mention.name;
        let answer = match &mention.role {
            Role::Named(named) if *named == space => module.resolve(&mention.qualifier, name, space),
            Role::Capital if space == Space::Type => module.resolve(&mention.qualifier, name, space),
            Role::ChildOf(parent) => {
                // A child may be in scope under any qualifier. One with no parent is a bundled synonym.
                let mut offers = module.own(name, space);
                offers.extend(module.imported(name, space, |_| true));
                let has_parent = |offer: &Offer| parent_of(offer) == Some(parent);
                if space == Space::Type || offers.iter().any(has_parent) {
                    offers.retain(|offer| offer.0.is_err() || has_parent(offer));
                }
                let mut answer = module.settle(name, &offers);
                if let Answer::Known { binding, .. } = &mut answer {
                    binding.parent = Some(Arc::from(&**parent));
                }
                answer
            }
            _ => Answer::Absent,
        };
        answer.offer(mention.branch)
    }

    fn by_wildcard(&self, name: &str, space: Space, own: &[Offer], offers: &mut Vec<Offer>) {
        let module = &self.module;
        let exports = &self.module.outline.exports;
        let imported = if self.has_foreign_wildcard { module.imported(name, space, |_| true) } else { Vec::new() };
        let candidates = own.iter().map(|offer| (offer, true)).chain(imported.iter().map(|offer| (offer, false)));
        for (offer, is_bound_here) in candidates {
            let Ok(binding) = &offer.0 else {
                if exports.has_wildcard {
                    offers.push(offer.clone());
                }
                continue;
            };
            let wildcards = binding.parent.iter().flat_map(|parent| exports.wildcards(parent));
            for mention in wildcards.filter(|mention| is_bound_here || !is_own(module, mention)) {
                offers.push((offer.0.clone(), if mention.branch == ALWAYS { offer.1 } else { SOMETIMES }));
            }
        }
    }

    /// `module M` exports what is in scope both as `name` and as `M.name`.
    fn by_module(&self, alias: &str, name: &str, space: Space, own: &[Offer]) -> Answer {
        let module = &self.module;
        let mut offers = module.imported(name, space, |import| *import.alias == *alias && !import.is_qualified);
        if alias == module.name() {
            offers.extend_from_slice(own);
        }
        let qualified = module.imported(name, space, |import| *import.alias == *alias && import.is_qualified);
        if !qualified.is_empty() {
            let plain = module.settle(name, &module.imported(name, space, |import| !import.is_qualified));
            // Two bindings of one name and fixity cannot be told apart, so this is never sure.
            offers.extend(match (module.settle(name, &qualified), plain) {
                (_, Answer::Absent) | (Answer::Absent, _) => None,
                (Answer::Known { binding: left, .. }, Answer::Known { binding: right, .. }) => {
                    agree(&left.fixity, &right.fixity).then_some((Ok(left), SOMETIMES))
                }
                (Answer::Unknown(doubt), _) | (_, Answer::Unknown(doubt)) => Some((Err(doubt), SOMETIMES)),
            });
        }
        module.settle(name, &offers)
    }
}

fn parent_of(offer: &Offer) -> Option<&str> {
    offer.0.as_ref().ok()?.parent.as_deref()
}

/// Whether an export is bound in the module itself, however the preprocessor goes.
fn is_own(module: &Module, mention: &Mention) -> bool {
    let space = match mention.role {
        Role::Named(space) => space,
        Role::ChildOf(_) => Space::Value,
        _ => Space::Type,
    };
    let binders = module.binders(&mention.name).iter().filter(|binder| binder.space == space && binder.is_usable);
    (mention.qualifier.is_empty() || *mention.qualifier == *module.name())
        && module.outline.branches.cover(binders.map(|binder| binder.branch)).includes(mention.branch)
}
