//! What is known of a name, and how the word of several providers adds up.

use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::super::exports::{Exports, Fixity, Space};
use super::branches::{ALWAYS, Branches, SOMETIMES};
use crate::doubt::{Doubt, Known};

#[derive(Clone)]
pub enum Answer {
    Absent,
    /// It may be there, with any fixity.
    Unknown(Doubt),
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
    /// The names are sorted.
    Listed(Arc<[Box<str>]>),
    AmongChildren(Arc<dyn Exports>),
}

/// What one provider gives for a name in one branch. A doubt is a name that may be there, with any fixity.
pub type Offer = (Known<Binding>, u32);

impl Answer {
    pub fn settle(name: &str, offers: &[Offer], branches: &Branches) -> Answer {
        // In code that compiles, a name that may come from elsewhere too is the one that is sure to be there.
        let has_sure = offers.iter().any(|(binding, branch)| binding.is_ok() && *branch == ALWAYS);
        let counted = offers.iter().filter(|(_, branch)| !has_sure || *branch != SOMETIMES);
        let mut known = counted.filter_map(|(binding, _)| binding.as_ref().ok());
        let Some(mut binding) = known.next().cloned() else {
            return reason(offers).map_or(Answer::Absent, Answer::Unknown);
        };
        for other in known {
            if !agree(&binding.fixity, &other.fixity) {
                let sources = "the definitions of that name that may be in scope".into();
                return Answer::Unknown(Doubt::Disputed { word: name.into(), sources });
            }
            binding.parent = binding.parent.or_else(|| other.parent.clone());
            binding.fields = match (binding.fields, &other.fields) {
                (Fields::Listed(own), Fields::Listed(other)) if own == *other => Fields::Listed(own),
                (library @ Fields::AmongChildren(_), Fields::AmongChildren(_)) => library,
                _ => Fields::Unknown,
            };
        }
        // Beside a known provider, another gives the same binding or makes every use of the name an error.
        let cover = branches.cover(offers.iter().filter(|offer| offer.0.is_ok()).map(|offer| offer.1));
        match reason(offers.iter().filter(|(_, branch)| !cover.includes(*branch))) {
            None => Answer::Known { binding, is_sure: cover.includes(ALWAYS) },
            Some(doubt) => Answer::Unknown(doubt),
        }
    }

    /// The answer as handed on by something that stands in a branch.
    pub fn offer(self, branch: u32) -> Option<Offer> {
        match self {
            Answer::Absent => None,
            Answer::Unknown(doubt) => Some((Err(doubt), branch)),
            Answer::Known { binding, is_sure } => Some((Ok(binding), if is_sure { branch } else { SOMETIMES })),
        }
    }

    pub fn binding(self) -> Option<Binding> {
        match self {
            Answer::Known { binding, .. } => Some(binding),
            Answer::Absent | Answer::Unknown(_) => None,
        }
    }
}

/// One reason for all the doubts among some offers. A doubt about a definition that was found comes first.
fn reason<'o>(offers: impl IntoIterator<Item = &'o Offer>) -> Option<Doubt> {
    let doubts = offers.into_iter().filter_map(|offer| offer.0.as_ref().err());
    doubts.fold(None, |so_far, next| match (so_far, next) {
        (Some(Doubt::UnreadImport { word, mut imports }), Doubt::UnreadImport { imports: more, .. }) => {
            for import in more {
                if !imports.contains(import) {
                    imports.push(import.clone());
                }
            }
            Some(Doubt::UnreadImport { word, imports })
        }
        (Some(first @ (Doubt::Disputed { .. } | Doubt::UnreadFixity { .. })), _) => Some(first),
        (None, _) | (_, Doubt::Disputed { .. } | Doubt::UnreadFixity { .. } | Doubt::UnreadImport { .. }) => {
            Some(next.clone())
        }
        (first, _) => first,
    })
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
