//! What holds after a `Require` that may mean any of several files, as when `configure` picks a folder.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::modules::{Effect, Library, Module, Named};
use super::passed_on::NameIndex;
use crate::doubt::Doubt;
use crate::syntax::{Fingerprint, fingerprint};

/// If the files differ in their syntax, an import is in doubt, though a bare `Require` is not.
pub fn one_of(mut libraries: Vec<Arc<Library>>, name: &str) -> Option<Arc<Library>> {
    let chosen = libraries.pop()?;
    if libraries.iter().any(|other| !other.plugins.are_like(&chosen.plugins)) {
        return None;
    }
    let mut digests = Digests::default();
    if libraries.iter().all(|other| digests.of(&other.named.module) == digests.of(&chosen.named.module)) {
        return Some(chosen);
    }
    let doubt = Doubt::NotUnderstood(format!("which of several files named {name} the build takes").into());
    let named = Named { module: Module::in_doubt(doubt), ..chosen.named.clone() };
    let mut files = NameIndex::default();
    files.add(&named);
    let plugins = chosen.plugins.clone();
    Some(Arc::new(Library { named, required: Vec::new(), plugins, files, custom_entries: NameIndex::default() }))
}

/// For each module by its address, all that it passes on, in order. That of a module with no syntax is empty.
#[derive(Default)]
struct Digests(FxHashMap<usize, Option<Fingerprint>>);

impl Digests {
    fn of(&mut self, module: &Arc<Module>) -> Option<Fingerprint> {
        let address = Arc::as_ptr(module).addr();
        if let Some(known) = self.0.get(&address) {
            return *known;
        }
        let parts: Vec<_> = module.effects.iter().filter_map(|effect| self.of_effect(effect)).collect();
        let digest = (!parts.is_empty()).then(|| fingerprint(parts));
        self.0.insert(address, digest);
        digest
    }

    fn of_effect(&mut self, effect: &Effect) -> Option<Fingerprint> {
        Some(match effect {
            Effect::Notation(it) => {
                fingerprint((it.key, it.is_parsed(), format!("{:?}", (it.level, it.lean, &it.holes, &it.hole_kinds))))
            }
            Effect::Keywords(words) => fingerprint(words),
            Effect::Export(module, filter) => fingerprint((self.of(module)?, filter)),
            Effect::Names(named) => fingerprint((named.last_part(), self.of(&named.module)?)),
            Effect::Doubt(doubt) => fingerprint(doubt),
            Effect::ToleranceWarning { is_on } => fingerprint(is_on),
            Effect::Meaning(_) => return None,
        })
    }
}
