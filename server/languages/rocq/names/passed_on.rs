//! What a module passes on, as an index.
//!
//! A file that is only required needs little from its own imports: the level of a notation, or the module behind a
//! name. It looks those up here, and so only the file that is shown joins its closure.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::modules::{Effect, NameKind, Named, SyntaxDoubt};
use super::notation::Notation;
use crate::syntax::{Fingerprint, Merge, SharedMap, fingerprint};

#[derive(Default)]
pub struct PassedOn {
    pub notations: NotationIndex,
    pub names: NameIndex,
    pub first_doubt: Option<SyntaxDoubt>,
}

impl PassedOn {
    pub fn of(effects: &[Effect]) -> PassedOn {
        let mut all = PassedOn::default();
        for effect in effects {
            match effect {
                Effect::Notation(notation) => all.notations.add(notation),
                Effect::Names(named) => all.names.add(named),
                Effect::Doubt(doubt) => all.first_doubt = all.first_doubt.or_else(|| Some(doubt.clone())),
                Effect::Export(module, filter) => {
                    let exported = module.passed_on();
                    if filter.notations {
                        all.notations.add_all(&exported.notations);
                    }
                    if filter.names {
                        all.names.add_all(&exported.names);
                    }
                    all.first_doubt = all.first_doubt.or_else(|| exported.first_doubt.clone());
                }
                Effect::Meaning(_) | Effect::Keywords(_) | Effect::ToleranceWarning { .. } => {}
            }
        }
        all
    }
}

/// Notations by their keys.
#[derive(Clone, Default)]
pub struct NotationIndex(SharedMap<Variants>);

/// The declarations of one notation that differ from one another, the oldest first.
struct Variants(SmallVec<[Arc<Notation>; 1]>);

impl NotationIndex {
    pub fn add(&mut self, notation: &Arc<Notation>) {
        self.0.add(notation.key, Variants(smallvec![notation.clone()]));
    }

    fn add_all(&mut self, later: &NotationIndex) {
        self.0.add_all(&later.0);
    }

    /// The oldest comes first.
    pub fn with_key(&self, key: Fingerprint) -> &[Arc<Notation>] {
        self.0.get(key).map_or(&[], |variants| &variants.0)
    }
}

/// The oldest notation with each start. Only some versions of Rocq need it, so it is made apart.
#[derive(Clone, Default)]
pub struct StartIndex(SharedMap<First>);

struct First(Arc<Notation>);

impl StartIndex {
    pub fn of(effects: &[Effect]) -> StartIndex {
        let mut all = StartIndex::default();
        for effect in effects {
            match effect {
                Effect::Notation(notation) => all.add(notation),
                Effect::Export(module, filter) if filter.notations => all.0.add_all(&module.starts().0),
                _ => {}
            }
        }
        all
    }

    pub fn add(&mut self, notation: &Arc<Notation>) {
        for start in &notation.starts {
            self.keep_first(start.key, notation);
            if !start.splits_words {
                self.keep_first(key_of_whole(start.key), notation);
            }
        }
    }

    fn keep_first(&mut self, key: Fingerprint, notation: &Arc<Notation>) {
        if self.0.get(key).is_none() {
            self.0.add(key, First(notation.clone()));
        }
    }

    /// With `needs_whole`, a notation counts only if the start does not end between two of its words.
    pub fn first(&self, start: Fingerprint, needs_whole: bool) -> Option<&Arc<Notation>> {
        self.0.get(if needs_whole { key_of_whole(start) } else { start }).map(|first| &first.0)
    }
}

fn key_of_whole(start: Fingerprint) -> Fingerprint {
    fingerprint((start, "whole"))
}

impl Merge for Variants {
    fn merged_with(&self, later: &Variants) -> Option<Variants> {
        let is_new = |notation: &&Arc<Notation>| !self.0.iter().any(|known| known.is_declared_like(notation));
        let mut new = later.0.iter().filter(is_new).peekable();
        new.peek()?;
        Some(Variants(self.0.iter().chain(new).cloned().collect()))
    }
}

impl Merge for First {
    fn merged_with(&self, _: &First) -> Option<First> {
        None
    }
}

/// Modules, files or custom entries, by the last part of their names.
#[derive(Clone, Default)]
pub struct NameIndex(SharedMap<Namesakes>);

pub enum Namesakes {
    One(Named),
    /// Their order decides which is meant, and the index does not know it.
    Several,
}

impl NameIndex {
    pub fn add(&mut self, named: &Named) {
        self.0.add(fingerprint(named.last_part()), Namesakes::One(named.clone()));
    }

    pub fn add_all(&mut self, later: &NameIndex) {
        self.0.add_all(&later.0);
    }

    pub fn get(&self, last_part: &str) -> Option<&Namesakes> {
        self.0.get(fingerprint(last_part))
    }
}

impl Merge for Namesakes {
    fn merged_with(&self, later: &Namesakes) -> Option<Namesakes> {
        match (self, later) {
            (Namesakes::Several, _) => None,
            (Namesakes::One(one), Namesakes::One(other)) if are_the_same(one, other) => None,
            _ => Some(Namesakes::Several),
        }
    }
}

fn are_the_same(one: &Named, other: &Named) -> bool {
    let has_same_content = one.kind == NameKind::CustomEntry || Arc::ptr_eq(&one.module, &other.module);
    has_same_content && one.kind == other.kind && one.name == other.name
}
