//! Works out which operators the names of one run can be words of.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use typed_arena::Arena;

use super::entity::{Entity, Fixity, Sort, Symbol, operator, sections, words};
use super::environment::Environment;
use super::runs::Place;
use crate::engine::{Assoc, Operator};

/// One way to write an entity.
#[derive(Clone)]
pub struct Candidate {
    pub entity: Arc<Entity>,
    pub pattern: Arc<[Symbol]>,
}

/// What a name in a run can be.
#[derive(Default)]
pub struct Meaning {
    pub is_atom: bool,
    /// The operators that start with it.
    pub starts: SmallVec<[Candidate; 1]>,
    /// A module that could not be read may give it another meaning.
    pub is_unknown: bool,
}

/// The operators of one item, each made once. The candidates are kept so that their addresses stay theirs.
#[derive(Default)]
pub struct OperatorCache<'a> {
    made: FxHashMap<(usize, usize), (Candidate, Option<&'a Operator>)>,
}

impl<'a> OperatorCache<'a> {
    /// The operators for candidates that start with one word, or `None` if one cannot be expressed.
    ///
    /// Overloads on one level are one operator, and one with no fixity borrows another's.
    pub fn get(&mut self, candidates: &[Candidate], arena: &'a Arena<Operator>) -> Option<SmallVec<[&'a Operator; 2]>> {
        let mut operators = SmallVec::new();
        for (index, candidate) in candidates.iter().enumerate() {
            let own = candidate.entity.fixity.as_ref();
            let twins = || candidates.iter().enumerate().filter(|(_, other)| other.pattern == candidate.pattern);
            let is_closed = [candidate.pattern.first(), candidate.pattern.last()]
                .iter()
                .all(|end| matches!(end, Some(Symbol::Word(_))));
            let same_level = |other: &Candidate| {
                is_closed || other.entity.fixity.as_ref().map(|fixity| fixity.level) == own.map(|own| own.level)
            };
            let borrows = own.is_none() && !is_closed && twins().any(|(_, other)| other.entity.fixity.is_some());
            if borrows || twins().any(|(at, other)| at < index && same_level(other)) {
                continue;
            }
            let leans_otherwise = |own: &&Fixity| {
                twins().any(|(_, other)| {
                    same_level(other) && other.entity.fixity.as_ref().is_some_and(|other| other.assoc != own.assoc)
                })
            };
            let make =
                |fixity: Option<&Fixity>| operator(&candidate.pattern, fixity).map(|operator| &*arena.alloc(operator));
            operators.push(match own.filter(leans_otherwise) {
                Some(own) => make(Some(&Fixity { assoc: Assoc::None, ..own.clone() }))?,
                None => {
                    let key = (Arc::as_ptr(&candidate.entity).addr(), Arc::as_ptr(&candidate.pattern).addr());
                    self.made.entry(key).or_insert_with(|| (candidate.clone(), make(own))).1?
                }
            });
        }
        Some(operators)
    }
}

pub struct Resolver<'r> {
    pub env: &'r Environment<'r>,
    pub place: Place<'r>,
    pub names: &'r [&'r str],
}

impl Resolver<'_> {
    /// One for each of `names`.
    pub fn meanings(&self) -> Vec<Meaning> {
        let unsettled = |name: &&str| {
            let (is_part, starts) = self.candidates(name);
            Meaning { is_atom: !is_part, starts, is_unknown: false }
        };
        let mut meanings: Vec<_> = self.names.iter().map(unsettled).collect();
        let is_in_doubt = self.env.is_in_doubt();
        // As in Agda, an operator counts only if all of its words are in the run.
        let is_long = |candidate: &Candidate| words(&candidate.pattern).nth(1).is_some();
        let mut later_words = FxHashSet::default();
        if meanings.iter().any(|meaning| meaning.starts.iter().any(is_long)) {
            let present: FxHashSet<&str> = self.names.iter().copied().collect();
            for Meaning { starts, .. } in &mut meanings {
                starts.retain(|candidate| words(&candidate.pattern).skip(1).all(|word| present.contains(&**word)));
                later_words.extend(starts.iter().flat_map(|candidate| words(&candidate.pattern).skip(1)).cloned());
            }
        }
        for (&name, meaning) in self.names.iter().zip(&mut meanings) {
            let is_used = !meaning.starts.is_empty() || later_words.contains(name);
            meaning.is_atom = match is_used {
                true => self.is_atom_too(name),
                false => meaning.is_atom || self.place.is_pattern() || self.entity(name).is_some(),
            };
            if !meaning.is_atom && !is_used {
                // Half-typed text still gets its tree.
                meaning.starts = self.candidates(name).1;
            }
            meaning.is_unknown = (is_in_doubt || name.contains('.')) && !is_used && self.is_unknown(name, is_in_doubt);
        }
        meanings
    }

    /// Whether the name is a word of any operator, and the operators that start with it.
    fn candidates(&self, name: &str) -> (bool, SmallVec<[Candidate; 1]>) {
        let (qualifier, own) = name.rsplit_once('.').map_or((None, name), |(qualifier, own)| (Some(qualifier), own));
        let is_section = own.contains('_');
        // Even a name in scope may be a section too, so `cong +_` is ambiguous and `cong (+_)` is not.
        if is_section && self.place.is_pattern() {
            return (false, SmallVec::new());
        }
        let word = own.split('_').find(|word| !word.is_empty()).unwrap_or(own);
        let (mut is_part, mut starts) = (false, SmallVec::new());
        let mut consider = |entity: &Arc<Entity>| {
            for pattern in entity.patterns().filter(|pattern| words(pattern).any(|each| **each == *word)) {
                is_part |= !is_section;
                let mut offer = |pattern: Arc<[Symbol]>| {
                    if words(&pattern).next().is_some_and(|first| **first == *own) {
                        starts.push(Candidate { entity: entity.clone(), pattern });
                    }
                };
                offer(pattern.clone());
                let has_section = || self.names.iter().any(|name| name.contains('_'));
                if !self.place.is_pattern()
                    && (is_section || words(pattern).nth(1).is_some() && self.names.len() < 64 && has_section())
                {
                    sections(pattern).into_iter().for_each(|section| offer(section.into()));
                }
            }
        };
        match qualifier {
            Some(qualifier) => {
                let modules = self.env.modules_called(qualifier);
                modules
                    .iter()
                    .flat_map(|module| &module.operators)
                    .filter(|entity| self.admits(entity))
                    .for_each(consider);
            }
            None => {
                let is_in_sight = |entity: &&Arc<Entity>| {
                    self.admits(entity) && (self.place.is_pattern() || !self.env.is_hidden(entity))
                };
                self.env.with_word(word).filter(is_in_sight).for_each(&mut consider);
            }
        }
        (is_part, starts)
    }

    fn admits(&self, entity: &Arc<Entity>) -> bool {
        match self.place {
            Place::Expression => true,
            Place::Pattern { defined, is_head } => {
                // A copattern has a field at its head, and the function further in.
                let may_project = is_head && defined.is_some_and(|defined| self.names.first() != Some(&&*defined.name));
                entity.sort == Sort::Constructor
                    || entity.sort == Sort::Field && may_project
                    || may_project && defined.is_some_and(|defined| Arc::ptr_eq(defined, entity))
            }
        }
    }

    /// Whether a word of an operator is also a name by itself.
    fn is_atom_too(&self, name: &str) -> bool {
        match self.place {
            Place::Expression => self.entity(name).is_some(),
            Place::Pattern { defined, .. } => {
                self.is_constructor(name) || defined.is_some_and(|defined| *defined.name == *name)
            }
        }
    }

    pub fn is_constructor(&self, name: &str) -> bool {
        name.contains('.') && self.entity(name).is_some()
            || self.env.named(name).any(|entity| entity.sort == Sort::Constructor)
    }

    fn entity(&self, name: &str) -> Option<Arc<Entity>> {
        match name.rsplit_once('.') {
            Some((qualifier, own)) => {
                self.env.modules_called(qualifier).iter().find_map(|module| module.names.get(own)?.first().cloned())
            }
            None => self.env.named(name).next().cloned(),
        }
    }

    fn is_unknown(&self, name: &str, is_in_doubt: bool) -> bool {
        let is_sort =
            |prefix| name.strip_prefix(prefix).is_some_and(|rest| rest.chars().all(|c| c.is_numeric() || c == 'ω'));
        match (self.entity(name), name.rsplit_once('.')) {
            (Some(entity), _) => entity.sort == Sort::Doubtful,
            (None, Some((qualifier, _))) => {
                let modules = self.env.modules_called(qualifier);
                modules.iter().any(|module| module.is_partial) || modules.is_empty() && is_in_doubt
            }
            (None, None) => !is_sort("Set") && !is_sort("Prop"),
        }
    }
}
