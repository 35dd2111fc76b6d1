//! The names that may be operators in a module, for completion and for the list of operators.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::module::Module;
use super::provider::{Contents, Provider};
use crate::languages::haskell::lexer::token::is_symbol;

/// Qualifiers and names. Some of them may turn out not to be in scope.
pub fn candidates(module: &Module) -> BTreeSet<(&str, Box<str>)> {
    let mut found: BTreeSet<_> = own(module).chain([":".into()]).map(|name| ("", name)).collect();
    for (import, provider) in &module.links {
        let qualifier = if import.is_qualified { &*import.alias } else { "" };
        found.extend(reachable(provider).into_iter().map(|name| (qualifier, name)));
    }
    found
}

fn own(module: &Module) -> impl Iterator<Item = Box<str>> {
    let symbols = module.outline.binders.iter().map(|binder| &binder.name).filter(|name| name.starts_with(is_symbol));
    symbols.chain(module.outline.fixities.iter().map(|declaration| &declaration.name)).cloned()
}

fn reachable(provider: &Provider) -> Vec<Box<str>> {
    let mut names = Vec::new();
    let mut pending = vec![provider];
    let mut seen = FxHashSet::default();
    while let Some(provider) = pending.pop() {
        names.extend(provider.declared.iter().flat_map(|declared| declared.operators()).map(|export| export.name));
        match &provider.contents {
            Contents::Library(exports) => names.extend(exports.operators().into_iter().map(|export| export.name)),
            Contents::Source(interface) if seen.insert(Arc::as_ptr(interface)) => {
                names.extend(own(&interface.module));
                pending.extend(interface.module.links.iter().map(|(_, provider)| provider));
            }
            _ => {}
        }
    }
    names
}
