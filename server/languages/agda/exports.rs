//! What a file exports to its importers.
//!
//! Most imports of a file serve only its expressions, and have no say in what it exports. They are not read. So a first
//! answer reads few files, and an edit reaches only the modules that pass the edited one on.

use std::sync::Arc;

use super::Agda;
use super::names::disputes;
use super::names::module::Module;
use super::outline::{ModuleText, Purpose};
use super::parser::{Imports, Provenance};
use super::project::{Finder, Found};
use crate::files::{Importer, Query};
use crate::syntax::{Language, Reading};
use crate::text::Source;

/// After so many passes, each of which has missed an import, all the others are read at once.
const SPARING_PASSES: usize = 6;

/// The module that an import names. `None` unless every file that the name may stand for is read.
pub fn load(importer: &Importer, finder: &Finder, name: &str) -> Option<Arc<Module>> {
    let versions = finder.find(importer, name).into_iter().map(|found| importer.ask(ExportsOf(found)));
    let versions: Vec<_> = versions.collect::<Option<_>>()?;
    versions.into_iter().reduce(|one, other| disputes::either(&one, &other))
}

#[derive(PartialEq, Eq, Hash)]
pub struct ExportsOf(pub Found);

impl Query for ExportsOf {
    type Answer = Module;

    fn work_out(&self, importer: &Importer) -> Option<Module> {
        let (source, provenance) = match &self.0 {
            Found::File(path) => (importer.source(path)?, Provenance::File),
            Found::BuiltIn { name, text } => (Arc::new(Source::new(name, *text)), Provenance::BuiltIn(name)),
            Found::Standard(module) => {
                (Arc::new(Source::new(module.name, module.text())), Provenance::Standard(*module))
            }
        };
        let reading = Reading::shared(importer, &Agda, &source, Agda.first_state(importer, &source));
        let text = ModuleText::new(importer, &source, provenance, &reading.items());
        drop(reading);
        Some(exports_of(importer, &text))
    }
}

/// An import that is skipped stands in as a module that could not be read. If the exports turn out to rest on it, as
/// after `open import M` and `open N public` with `N` from `M`, it is read and the pass is made again.
fn exports_of(importer: &Importer, text: &ModuleText) -> Module {
    let mut imports = Imports::default();
    let mut skipped = Vec::new();
    let all: Vec<_> = text.imports().collect();
    for import in all.iter().filter(|import| import.is_public) {
        imports.entry(import.name.into()).or_insert_with(|| load(importer, &text.finder, import.name));
    }
    for import in &all {
        imports.entry(import.name.into()).or_insert_with(|| {
            skipped.push(import.name);
            Some(Module::unknown(Some(import.name)))
        });
    }
    let mut passes = 0;
    loop {
        let outline = text.outline(&imports, Purpose::Exports { has_skipped_imports: !skipped.is_empty() });
        passes += 1;
        if outline.missed_imports.is_empty() || skipped.is_empty() {
            return outline.exports;
        }
        let missed: Vec<_> = outline.missed_imports.iter().map(Option::as_deref).collect();
        let are_all_skipped = missed.iter().all(|name| name.is_some_and(|name| skipped.contains(&name)));
        let needs_all = !are_all_skipped || passes == SPARING_PASSES;
        for name in skipped.extract_if(.., |name| needs_all || missed.contains(&Some(name))) {
            imports.insert(name.into(), load(importer, &text.finder, name));
        }
    }
}
