//! What is known of a name, and how the word of several providers adds up.

use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::super::exports::{Exports, Fixity, Space};
use super::branches::{ALWAYS, Branches, SOMETIMES};

#[derive(Clone)]
pub enum Answer {
    Absent,
    /// It may be there, with any fixity.
    Unknown,
    Known {
        binding: Binding,
        /// It is there whichever way the preprocessor goes.
        is_sure: bool,
    },
}

#[derive(Clone)]
pub struct Binding {
    pub fixity: Fixity,
    pub parent: Option<Arc<str>>,
    pub fields: Fields,
}

/// What tells the fields of a constructor.
#[derive(Clone)]
pub enum Fields {
    Unknown,
    /// Sorted.
    Listed(Arc<[Box<str>]>),
    AmongChildren(Arc<dyn Exports>),
}

/// What one provider gives for a name in one branch. `None` is a name that may be there, with any fixity.
pub type Offer = (Option<Binding>, u32);

impl Answer {
    pub fn settle(offers: &[Offer], branches: &Branches) -> Answer {
        let mut known = offers.iter().filter_map(|(binding, _)| binding.as_ref());
        let Some(mut binding) = known.next().cloned() else {
            return if offers.is_empty() { Answer::Absent } else { Answer::Unknown };
        };
        for other in known {
            if !agree(&binding.fixity, &other.fixity) {
                return Answer::Unknown;
            }
            binding.parent = binding.parent.or_else(|| other.parent.clone());
            binding.fields = match (binding.fields, &other.fields) {
                (Fields::Listed(own), Fields::Listed(other)) if own == *other => Fields::Listed(own),
                (library @ Fields::AmongChildren(_), Fields::AmongChildren(_)) => library,
                _ => Fields::Unknown,
            };
        }
        // Beside a known provider, another gives the same binding or makes every use of the name an error.
        let cover = branches.cover(offers.iter().filter(|offer| offer.0.is_some()).map(|offer| offer.1));
        match offers.iter().all(|(binding, branch)| binding.is_some() || cover.includes(*branch)) {
            true => Answer::Known { binding, is_sure: cover.includes(ALWAYS) },
            false => Answer::Unknown,
        }
    }

    /// The answer as handed on by something that stands in a branch.
    pub fn offer(self, branch: u32) -> Option<Offer> {
        match self {
            Answer::Absent => None,
            Answer::Unknown => Some((None, branch)),
            Answer::Known { binding, is_sure } => Some((Some(binding), if is_sure { branch } else { SOMETIMES })),
        }
    }

    pub fn binding(self) -> Option<Binding> {
        match self {
            Answer::Known { binding, .. } => Some(binding),
            Answer::Absent | Answer::Unknown => None,
        }
    }
}

pub fn agree(left: &Fixity, right: &Fixity) -> bool {
    (left.level, left.assoc) == (right.level, right.assoc)
}

/// The answers so far, by space and name.
#[derive(Default)]
pub struct Answers([RwLock<FxHashMap<Box<str>, Answer>>; 2]);

impl Answers {
    pub fn get_or_work_out(&self, name: &str, space: Space, work: impl FnOnce() -> Answer) -> Answer {
        let answers = &self.0[space as usize];
        if let Some(answer) = answers.read().unwrap_or_else(PoisonError::into_inner).get(name) {
            return answer.clone();
        }
        let answer = work();
        answers.write().unwrap_or_else(PoisonError::into_inner).insert(name.into(), answer.clone());
        answer
    }
}
