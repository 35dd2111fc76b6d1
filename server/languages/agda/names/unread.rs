//! What a module that could not be read may bring into scope.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::doubt::Doubt;

#[derive(Clone)]
pub struct UnreadModule {
    /// `None` for a module that no import accounts for.
    pub import: Option<Arc<str>>,
    /// It may bring any name but these. `None` after a `using`.
    all_but: Option<BTreeSet<Arc<str>>>,
    /// The names that a `using` or `renaming` asked for.
    listed: BTreeSet<Arc<str>>,
}

impl UnreadModule {
    pub fn whole(import: Option<Arc<str>>) -> UnreadModule {
        UnreadModule { import, all_but: Some(BTreeSet::new()), listed: BTreeSet::new() }
    }

    pub fn may_define(&self, name: &str) -> bool {
        self.all_but.as_ref().is_some_and(|hidden| !hidden.contains(name)) || self.listed.contains(name)
    }

    /// Whether the word may belong to one of its operators. A name with no `_` may have any notation.
    pub fn may_spell(&self, word: &str) -> bool {
        let has_word =
            |name: &str| name.split('_').any(|own| word.split('_').any(|part| !own.is_empty() && own == part));
        self.all_but.is_some() || self.listed.iter().any(|name| !name.contains('_') || has_word(name))
    }

    /// What directives leave of it: the new name of each `(old, new)`, and all but `hidden` if that is given.
    pub fn restricted(&self, taken: &[(&str, &str)], hidden: Option<&[&str]>) -> Option<UnreadModule> {
        let taken = taken.iter().filter(|(old, _)| self.may_define(old));
        let mut listed: BTreeSet<Arc<str>> = taken.map(|&(_, new)| new.into()).collect();
        let mut all_but = None;
        if let Some(hidden) = hidden {
            listed.extend(self.listed.iter().filter(|name| !hidden.contains(&&***name)).cloned());
            all_but = self.all_but.clone();
            all_but.iter_mut().for_each(|all_but| all_but.extend(hidden.iter().map(|&name| name.into())));
        }
        (all_but.is_some() || !listed.is_empty()).then(|| UnreadModule { import: self.import.clone(), all_but, listed })
    }

    /// Adds what the same import brings by another way.
    pub fn extend(&mut self, other: &UnreadModule) {
        self.listed.extend(other.listed.iter().cloned());
        match (&mut self.all_but, &other.all_but) {
            (Some(own), Some(other)) => own.retain(|name| other.contains(name)),
            (None, other) => self.all_but.clone_from(other),
            (Some(_), None) => {}
        }
    }
}

/// The doubt about a word that may come from one of `sources`, or from nowhere in sight if there is none.
pub fn doubt_about<'u>(word: &str, sources: impl Iterator<Item = &'u UnreadModule>) -> Doubt {
    let imports: BTreeSet<_> = sources.filter_map(|unread| unread.import.clone()).collect();
    if imports.is_empty() {
        return Doubt::Unresolved { word: word.into() };
    }
    Doubt::UnreadImport { word: word.into(), imports: imports.into_iter().collect() }
}
