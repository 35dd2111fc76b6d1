//! A module that may be any of several, such as two installed versions of it.

use std::sync::Arc;

use super::super::exports::{Export, Exports, Space};
use crate::doubt::Doubt;
use crate::engine::Assoc;

/// The names of all of them, each with a fixity only if those that have the name agree on it.
pub fn of(mut modules: Vec<Arc<dyn Exports>>) -> Option<Arc<dyn Exports>> {
    if modules.len() > 1 { Some(Arc::new(Agreement(modules))) } else { modules.pop() }
}

struct Agreement(Vec<Arc<dyn Exports>>);

impl Agreement {
    fn merged(&self, list: impl Fn(&dyn Exports) -> Vec<Export>) -> Vec<Export> {
        let mut all: Vec<_> = self.0.iter().flat_map(|module| list(&**module)).collect();
        all.sort_by_cached_key(|export| (export.name.clone(), export.space == Space::Type));
        all.dedup_by(|one, other| one.name == other.name && one.space == other.space);
        all.iter().filter_map(|export| self.find(&export.name, export.space)).collect()
    }
}

impl Exports for Agreement {
    fn find(&self, name: &str, space: Space) -> Option<Export> {
        let found: Vec<_> = self.0.iter().filter_map(|module| module.find(name, space)).collect();
        let is_sure = found.len() == self.0.len() && found.iter().all(|export| export.is_sure);
        let is_agreed = found.iter().all(|export| grouping(export) == grouping(&found[0]));
        let mut export = Export { is_sure, ..found.into_iter().next()? };
        if !is_agreed {
            export.fixity =
                Err(Doubt::Disputed { word: name.into(), sources: "the packages that may provide it".into() });
        }
        Some(export)
    }

    fn children(&self, parent: &str) -> Vec<Export> {
        self.merged(|module| module.children(parent))
    }

    fn operators(&self) -> Vec<Export> {
        self.merged(|module| module.operators())
    }
}

fn grouping(export: &Export) -> Option<(u8, Assoc)> {
    export.fixity.as_ref().ok().map(|fixity| (fixity.level, fixity.assoc))
}
