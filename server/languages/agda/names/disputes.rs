//! One module in place of two versions of it, when it is not known which of them Agda reads.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::entity::{Entity, Uncertainty};
use super::module::Module;

/// The names of both. Those that the two read differently are marked as disputed.
pub fn either(one: &Arc<Module>, other: &Arc<Module>) -> Arc<Module> {
    Merged::default().either(one, other)
}

/// The merged modules are kept by the addresses of the two versions, since many modules may export one inner module.
#[derive(Default)]
struct Merged(FxHashMap<[*const Module; 2], Arc<Module>>);

impl Merged {
    fn either(&mut self, one: &Arc<Module>, other: &Arc<Module>) -> Arc<Module> {
        if Arc::ptr_eq(one, other) {
            return one.clone();
        }
        let key = [one, other].map(Arc::as_ptr);
        if let Some(known) = self.0.get(&key) {
            return known.clone();
        }
        let mut merged = Module::default();
        for (own, rival) in [(one, other), (other, one)] {
            let is_first = Arc::ptr_eq(own, one);
            for (name, entities) in &own.contents().names {
                let is_agreed = match rival.contents().names.get(name) {
                    Some(rivals) if are_alike(entities, rivals) && !is_first => continue,
                    Some(rivals) => are_alike(entities, rivals),
                    None => !rival.unread.iter().any(|unread| unread.may_define(name)),
                };
                for entity in entities {
                    merged.add(&match twin_of(entity, rival) {
                        Some(twin) if !twin.reads_like(entity) => entity.uncertain(Uncertainty::VersionsDiffer),
                        // One of the two is enough, and both would make each use ambiguous.
                        Some(_) if !is_first => Entity::new(name, entity.sort, None, None),
                        Some(_) => entity.clone(),
                        None if is_agreed => entity.clone(),
                        None => entity.uncertain(Uncertainty::VersionsDiffer),
                    });
                }
            }
            for (name, modules) in &own.contents().modules {
                for module in modules {
                    match rival.contents().modules.get(name) {
                        Some(_) if !is_first => {}
                        Some(rivals) => {
                            rivals.iter().for_each(|rival| merged.add_module(name.clone(), &self.either(module, rival)))
                        }
                        None => merged.add_module(name.clone(), module),
                    }
                }
            }
            own.unread.iter().for_each(|unread| merged.add_unread(unread));
        }
        self.0.entry(key).or_insert(Arc::new(merged)).clone()
    }
}

/// The name to which the other version has moved a `syntax` declaration.
fn twin_of<'m>(entity: &Entity, rival: &'m Module) -> Option<&'m Arc<Entity>> {
    if entity.has_sections() {
        return None;
    }
    let with_its_words =
        || rival.contents().operators.iter().filter(|it| it.pattern == entity.pattern && !it.has_sections());
    if with_its_words().any(|other| other.name == entity.name) { None } else { with_its_words().next() }
}

fn are_alike(one: &[Arc<Entity>], other: &[Arc<Entity>]) -> bool {
    let is_within = |some: &[Arc<Entity>], all: &[Arc<Entity>]| {
        some.iter().all(|entity| all.iter().any(|other| entity.reads_like(other)))
    };
    is_within(one, other) && is_within(other, one)
}
