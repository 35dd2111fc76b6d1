//! Lets one thread at a time do a piece of work, and the others wait for it, without a deadlock.

use std::collections::hash_map::Entry;
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread::{self, ThreadId};

use rustc_hash::FxHashMap;

use super::lock;

/// Any number that no other piece of work has.
type WorkId = usize;

#[derive(Default)]
pub(super) struct Claims {
    table: Mutex<Table>,
    released: Condvar,
}

#[derive(Default)]
struct Table {
    owners: FxHashMap<WorkId, ThreadId>,
    waits_for: FxHashMap<ThreadId, WorkId>,
}

/// The work is free again when this is dropped, so also after a panic.
pub(super) struct Claim<'c> {
    claims: &'c Claims,
    work: WorkId,
}

impl Claims {
    /// Waits until nobody else is doing the work. `None` if whoever does is itself waiting for this thread.
    pub fn claim(&self, work: WorkId) -> Option<Claim<'_>> {
        let this_thread = thread::current().id();
        let mut table = lock(&self.table);
        loop {
            if let Entry::Vacant(free) = table.owners.entry(work) {
                free.insert(this_thread);
                return Some(Claim { claims: self, work });
            }
            if table.is_held_up_by(work, this_thread) {
                return None;
            }
            table.waits_for.insert(this_thread, work);
            table = self.released.wait(table).unwrap_or_else(PoisonError::into_inner);
            table.waits_for.remove(&this_thread);
        }
    }
}

impl Table {
    /// Whether the work is the thread's own, or its owner waits for that thread, perhaps through others.
    fn is_held_up_by(&self, work: WorkId, thread: ThreadId) -> bool {
        let next = |owner: &&ThreadId| self.owners.get(self.waits_for.get(owner)?);
        std::iter::successors(self.owners.get(&work), next).any(|owner| *owner == thread)
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        let mut table = lock(&self.claims.table);
        table.owners.remove(&self.work);
        if table.waits_for.values().any(|awaited| *awaited == self.work) {
            self.claims.released.notify_all();
        }
    }
}

#[cfg(test)]
#[expect(clippy::disallowed_methods, reason = "these tests need real threads")]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn a_thread_cannot_claim_its_own_work_again() {
        let claims = Claims::default();
        let first = claims.claim(1);
        assert!(first.is_some() && claims.claim(1).is_none());
        drop(first);
        assert!(claims.claim(1).is_some());
    }

    #[test]
    fn of_two_threads_that_need_each_other_one_gives_way() {
        let claims = Claims::default();
        let both_have_begun = Barrier::new(2);
        let cross = |own, other| {
            let _own = claims.claim(own);
            both_have_begun.wait();
            claims.claim(other).is_some()
        };
        let (first, second) = thread::scope(|scope| {
            let first = scope.spawn(|| cross(1, 2));
            let second = cross(2, 1);
            (first.join().unwrap(), second)
        });
        assert_ne!(first, second);
    }
}
