//! Works out which operators the names of one run can be words of.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use typed_arena::Arena;

use super::patterns::Place;
use crate::doubt::{Doubt, Known};
use crate::engine::{Assoc, Operator};
use crate::languages::agda::names::entity::{Entity, Fixity, Sort, Symbol, is_closed, operator, sections, words};
use crate::languages::agda::names::environment::Environment;

/// The names that are in scope with no import.
pub const DEFAULT_SORTS: [&str; 2] = ["Set", "Prop"];

/// A run with this many atoms is too long to be gone through for each of its names.
pub const LONG_RUN: usize = 64;

/// One way to write an entity.
#[derive(Clone)]
pub struct Candidate {
    pub entity: Arc<Entity>,
    pub pattern: Arc<[Symbol]>,
}

impl Candidate {
    /// Whether it is a notation that binds a variable.
    pub fn binds(&self) -> bool {
        self.pattern.iter().any(Symbol::is_binder)
    }

    fn level(&self) -> Option<f64> {
        self.entity.fixity.as_ref().map(|fixity| fixity.level)
    }

    /// Whether the two are overloads that count as one operator.
    fn is_one_with(&self, other: &Candidate) -> bool {
        self.pattern == other.pattern && (is_closed(&self.pattern) || self.level() == other.level())
    }
}

/// Whether a candidate has no fixity, and all its namesakes that have one agree on the level.
fn borrows_fixity(candidate: &Candidate, all: &[Candidate]) -> bool {
    if candidate.level().is_some() || is_closed(&candidate.pattern) {
        return false;
    }
    let namesakes =
        all.iter().filter(|other| other.pattern == candidate.pattern && other.entity.name == candidate.entity.name);
    let mut levels = namesakes.filter_map(Candidate::level);
    levels.next().is_some_and(|first| levels.all(|level| level == first))
}

/// What a name in a run can be.
#[derive(Default)]
pub struct Meaning {
    pub is_atom: bool,
    /// The operators that start with it.
    pub starts: SmallVec<[Candidate; 1]>,
    /// It can go on with an operator that another name of the run starts.
    pub is_later_word: bool,
    /// It is a word of some operator in scope, though perhaps the run lacks the other words.
    pub is_part: bool,
}

impl Meaning {
    /// Whether it can be a word of an operator in this run.
    pub fn is_used(&self) -> bool {
        !self.starts.is_empty() || self.is_later_word
    }
}

/// The operators of one item, each made once. The candidates are kept so that their addresses stay theirs.
#[derive(Default)]
pub struct OperatorCache<'a> {
    made: FxHashMap<(usize, usize), (Candidate, Option<&'a Operator>)>,
}

impl<'a> OperatorCache<'a> {
    /// The operators for candidates that start with one word.
    ///
    /// Overloads on one level are one operator, and one with no fixity borrows another's.
    pub fn get(&mut self, candidates: &[Candidate], arena: &'a Arena<Operator>) -> Known<SmallVec<[&'a Operator; 2]>> {
        const WORDLESS: Doubt = Doubt::not_understood("a notation with no word");
        let mut operators = SmallVec::new();
        for (index, candidate) in candidates.iter().enumerate() {
            let own = candidate.entity.fixity.as_ref();
            if borrows_fixity(candidate, candidates)
                || candidates[..index].iter().any(|each| candidate.is_one_with(each))
            {
                continue;
            }
            let leans_otherwise = |own: &&Fixity| {
                let overloads = candidates.iter().filter(|other| candidate.is_one_with(other));
                overloads.filter_map(|other| other.entity.fixity.as_ref()).any(|other| other.assoc != own.assoc)
            };
            let make =
                |fixity: Option<&Fixity>| operator(&candidate.pattern, fixity).map(|operator| &*arena.alloc(operator));
            operators.push(match own.filter(leans_otherwise) {
                Some(own) => make(Some(&Fixity { assoc: Assoc::None, ..own.clone() })).ok_or(WORDLESS)?,
                None => {
                    let key = (Arc::as_ptr(&candidate.entity).addr(), Arc::as_ptr(&candidate.pattern).addr());
                    self.made.entry(key).or_insert_with(|| (candidate.clone(), make(own))).1.ok_or(WORDLESS)?
                }
            });
        }
        Ok(operators)
    }
}

pub struct Resolver<'r> {
    pub env: &'r Environment<'r>,
    pub place: Place<'r>,
    pub names: &'r [&'r str],
}

impl Resolver<'_> {
    /// What each of `names` can be.
    pub fn meanings(&self) -> Vec<Meaning> {
        let unsettled = |name: &&str| {
            let (is_part, starts) = self.candidates(name);
            Meaning { is_atom: !is_part, starts, is_part, is_later_word: false }
        };
        let mut meanings: Vec<_> = self.names.iter().map(unsettled).collect();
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
            meaning.is_later_word = later_words.contains(name);
            let is_used = meaning.is_used();
            meaning.is_atom = match is_used {
                true => self.is_atom_too(name),
                false => meaning.is_atom || self.place.is_pattern() || self.is_atom_too(name),
            };
            if !meaning.is_atom && !is_used {
                // Half-typed text still gets its tree.
                meaning.starts = self.candidates(name).1;
            }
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
        let mut is_part = false;
        let mut starts = SmallVec::new();
        let mut consider = |entity: &Arc<Entity>| {
            let Some(pattern) = &entity.pattern else { return };
            if !words(pattern).any(|each| **each == *word) {
                return;
            }
            is_part |= !is_section;
            let mut spellings = SmallVec::<[_; 1]>::from_buf([pattern.clone()]);
            if self.may_be_sectioned(entity, is_section) {
                spellings.extend(sections(pattern).into_iter().map(Arc::from));
            }
            for pattern in spellings {
                if words(&pattern).next().is_some_and(|first| **first == *own) {
                    starts.push(Candidate { entity: entity.clone(), pattern });
                }
            }
        };
        match qualifier {
            Some(qualifier) => {
                let modules = self.env.modules_called(qualifier);
                modules
                    .iter()
                    .flat_map(|module| &module.contents().operators)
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

    /// Whether the run may hold a section of the operator. In `if b then_else_` the first word does not show it.
    fn may_be_sectioned(&self, entity: &Entity, starts_as_section: bool) -> bool {
        if self.place.is_pattern() || !entity.has_sections() {
            return false;
        }
        let has_later_words = entity.words().nth(1).is_some();
        starts_as_section
            || has_later_words && self.names.len() < LONG_RUN && self.names.iter().any(|name| name.contains('_'))
    }

    fn admits(&self, entity: &Arc<Entity>) -> bool {
        let Place::Pattern(defined) = self.place else { return true };
        // A copattern has a field at its head, and the function further in.
        let may_project = defined.is_some_and(|defined| self.names.first() != Some(&&*defined.name));
        let may_stand = entity.sort == Sort::Constructor
            || may_project
                && (entity.sort == Sort::Field || defined.is_some_and(|defined| Arc::ptr_eq(defined, entity)));
        may_stand && !entity.pattern.iter().flat_map(|pattern| pattern.iter()).any(Symbol::is_binder)
    }

    /// Whether a word of an operator is also a name by itself.
    fn is_atom_too(&self, name: &str) -> bool {
        match self.place {
            Place::Expression => self.resolves(name) || DEFAULT_SORTS.contains(&name),
            Place::Pattern(_) => {
                self.place.defines(name) || self.env.find_sort(name, |entity| entity.sort.overloads()).is_some()
            }
        }
    }

    pub fn resolves(&self, name: &str) -> bool {
        self.env.sort_of(name).is_some()
    }
}
