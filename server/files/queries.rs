//! What is worked out from files, remembered until something that it used has changed.
//!
//! Each answer keeps a list of what it used: observations, and the answers to other queries. After a change nothing is
//! thrown away. When an answer is next wanted, its list is gone through, and it is worked out again only if need be.

use std::any::{Any, TypeId};
use std::hash::Hash;
use std::sync::{Arc, Mutex};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::claims::Claims;
use super::observations::{Digest, Moment, Observation};
use super::{Importer, lock};
use crate::limits;

/// A question about the project, such as "what does this module export?". Its value is the key of its answer.
pub trait Query: Hash + Eq + Send + Sync + 'static {
    type Answer: Send + Sync + 'static;

    /// It may use only the query itself, and what it gets from `importer`. `None` is not remembered.
    fn work_out(&self, importer: &Importer) -> Option<Self::Answer>;

    /// Whether a new answer may pass for the old one. What was made from the old one is then not made again.
    fn is_same(_old: &Self::Answer, _new: &Self::Answer) -> bool {
        false
    }
}

pub(super) type AnyAnswer = Arc<dyn Any + Send + Sync>;

/// A query of any type.
trait AnyQuery: Any + Send + Sync {
    fn work_out(&self, importer: &Importer) -> Option<AnyAnswer>;
    fn is_same(&self, old: &AnyAnswer, new: &AnyAnswer) -> bool;
}

impl<Q: Query> AnyQuery for Q {
    fn work_out(&self, importer: &Importer) -> Option<AnyAnswer> {
        Some(Arc::new(Query::work_out(self, importer)?))
    }

    fn is_same(&self, old: &AnyAnswer, new: &AnyAnswer) -> bool {
        old.downcast_ref().zip(new.downcast_ref()).is_some_and(|(old, new)| Q::is_same(old, new))
    }
}

#[derive(Clone)]
pub(super) enum Use {
    Observation(Arc<Observation>),
    Query(Arc<Slot>),
}

impl Use {
    /// Equal for two uses of the same thing.
    pub fn address(&self) -> usize {
        match self {
            Use::Observation(observation) => Arc::as_ptr(observation).addr(),
            Use::Query(slot) => Arc::as_ptr(slot).addr(),
        }
    }
}

/// The place of one query's answer.
pub(super) struct Slot {
    query: Box<dyn AnyQuery>,
    memo: Mutex<Option<Memo>>,
}

#[derive(Clone)]
pub(super) struct Memo {
    answer: Option<AnyAnswer>,
    pub uses: Arc<[Use]>,
    /// The answer is known to have held then.
    pub checked_at: Moment,
    /// When the answer last came out otherwise than before.
    pub changed_at: Moment,
}

impl Slot {
    pub fn memo(&self) -> Option<Memo> {
        lock(&self.memo).clone()
    }

    fn answer_as_of(&self, moment: Moment) -> Option<AnyAnswer> {
        lock(&self.memo).as_ref().filter(|memo| memo.checked_at >= moment)?.answer.clone()
    }
}

#[derive(Default)]
pub(super) struct Queries {
    slots: DashMap<Digest, SmallVec<[Arc<Slot>; 1]>, FxBuildHasher>,
    claims: Claims,
}

impl Queries {
    fn slot<Q: Query>(&self, query: Q) -> Arc<Slot> {
        let mut alike = self.slots.entry(Digest::of((TypeId::of::<Q>(), &query))).or_default();
        let is_for_it = |slot: &&Arc<Slot>| (&*slot.query as &dyn Any).downcast_ref() == Some(&query);
        if let Some(known) = alike.iter().find(is_for_it) {
            return known.clone();
        }
        let slot = Arc::new(Slot { query: Box::new(query), memo: Mutex::default() });
        alike.push(slot.clone());
        slot
    }
}

/// Files that import one another would otherwise keep each other's answers alive.
impl Drop for Queries {
    fn drop(&mut self) {
        for alike in &self.slots {
            for slot in alike.value() {
                lock(&slot.memo).take();
            }
        }
    }
}

impl Importer<'_> {
    /// The answer to a query. If another thread is working it out, this one waits for that.
    ///
    /// `None` if the query has no answer, or if its answer would rest on itself, as in a cycle of imports.
    pub fn ask<Q: Query>(&self, query: Q) -> Option<Arc<Q::Answer>> {
        let slot = self.files.queries.slot(query);
        self.record(|| Use::Query(slot.clone()));
        let answer = slot.answer_as_of(self.as_of).or_else(|| self.refresh(&slot));
        answer?.downcast().ok()
    }

    /// Whether `ask` would answer at once, with no work and no check. This does not count as a use.
    pub fn has_answer<Q: Query>(&self, query: Q) -> bool {
        self.files.queries.slot(query).answer_as_of(self.as_of).is_some()
    }

    /// Brings a slot up to date, and gives its answer.
    fn refresh(&self, slot: &Arc<Slot>) -> Option<AnyAnswer> {
        if self.depth >= limits::IMPORT_DEPTH {
            return None;
        }
        let _claim = self.files.queries.claims.claim(Arc::as_ptr(slot).addr())?;
        let old = slot.memo();
        let uses = Mutex::default();
        let inner = self.for_inner_work(&uses);
        if let Some(old) = old.as_ref().filter(|old| old.answer.is_some() && inner.still_holds(old)) {
            *lock(&slot.memo) = Some(Memo { checked_at: inner.as_of, ..old.clone() });
            return old.answer.clone();
        }
        let answer = slot.query.work_out(&inner);
        let mut new = Memo { answer, uses: inner.uses(), checked_at: inner.as_of, changed_at: inner.as_of };
        match (old, &new.answer) {
            (Some(Memo { answer: Some(before), changed_at, .. }), Some(now)) if slot.query.is_same(&before, now) => {
                new.answer = Some(before);
                new.changed_at = changed_at;
            }
            (Some(Memo { answer: None, changed_at, .. }), None) => new.changed_at = changed_at,
            // The first answer changes nothing for anybody.
            (None, _) => new.changed_at = Moment::default(),
            _ => {}
        }
        *lock(&slot.memo) = Some(new.clone());
        new.answer
    }

    /// The uses are checked in the order in which they came, since a later one may make no sense once an earlier one
    /// has changed.
    fn still_holds(&self, memo: &Memo) -> bool {
        memo.checked_at >= self.as_of || !memo.uses.iter().any(|used| self.has_changed(used, memo.checked_at))
    }

    fn has_changed(&self, used: &Use, since: Moment) -> bool {
        let slot = match used {
            Use::Observation(observation) => return observation.has_changed_since(since),
            Use::Query(slot) => slot,
        };
        let is_checked = |memo: &Memo| memo.checked_at >= self.as_of;
        if !slot.memo().is_some_and(|memo| is_checked(&memo)) {
            self.refresh(slot);
        }
        slot.memo().is_none_or(|memo| !is_checked(&memo) || memo.changed_at > since)
    }
}
