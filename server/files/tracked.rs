//! A value that its owner keeps, such as a document's scope, with a record of what it was made from.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use super::observations::{Moment, Question};
use super::queries::{Memo, Use};
use super::{Files, Importer, lock};

pub struct Tracked<T> {
    pub value: T,
    uses: Arc<[Use]>,
    checked_at: Mutex<Moment>,
}

impl Files {
    pub fn track<T>(&self, work: impl FnOnce(&Importer) -> T) -> Tracked<T> {
        let uses = Mutex::default();
        let importer = self.importer().for_inner_work(&uses);
        let value = work(&importer);
        Tracked { value, uses: importer.uses(), checked_at: Mutex::new(importer.as_of) }
    }

    /// For asking which values still hold. It goes through what they share only once.
    pub fn inspection(&self) -> Inspection {
        Inspection { now: self.observations.now(), verdicts: FxHashMap::default() }
    }
}

impl<T> Tracked<T> {
    /// The files whose text went into the value, directly or through others.
    pub fn files_read(&self) -> FxHashSet<PathBuf> {
        let mut read = FxHashSet::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![self.uses.clone()];
        while let Some(uses) = pending.pop() {
            for used in uses.iter().filter(|used| seen.insert(used.address())) {
                match used {
                    Use::Query(slot) => pending.extend(slot.memo().map(|memo| memo.uses)),
                    Use::Observation(observation) => {
                        if let Question::Text(path) | Question::Kind(path) = &observation.question {
                            read.insert(path.clone());
                        }
                    }
                }
            }
        }
        read
    }
}

/// It works nothing out and waits for nobody, so it is quick. Where only new work could tell, it says "changed".
pub struct Inspection {
    now: Moment,
    /// Whether each answer that has been looked at still holds.
    verdicts: FxHashMap<usize, bool>,
}

impl Inspection {
    /// It knows of the changes that have been noticed, and does not look at the disk.
    pub fn still_holds<T>(&mut self, tracked: &Tracked<T>) -> bool {
        let checked_at = *lock(&tracked.checked_at);
        let holds = self.are_unchanged(&tracked.uses, checked_at);
        if holds {
            *lock(&tracked.checked_at) = checked_at.max(self.now);
        }
        holds
    }

    fn are_unchanged(&mut self, uses: &[Use], since: Moment) -> bool {
        since >= self.now || uses.iter().all(|used| self.is_unchanged(used, since))
    }

    fn is_unchanged(&mut self, used: &Use, since: Moment) -> bool {
        match used {
            Use::Observation(observation) => !observation.has_changed_since(since),
            Use::Query(slot) => {
                slot.memo().is_some_and(|memo| memo.changed_at <= since && self.memo_holds(used.address(), &memo))
            }
        }
    }

    fn memo_holds(&mut self, address: usize, memo: &Memo) -> bool {
        if let Some(&verdict) = self.verdicts.get(&address) {
            return verdict;
        }
        // An answer in a cycle meets this verdict of its own.
        self.verdicts.insert(address, false);
        let verdict = self.are_unchanged(&memo.uses, memo.checked_at);
        self.verdicts.insert(address, verdict);
        verdict
    }
}
