//! Every question that was put to the disk or the editor, with the answer that it got.
//!
//! All else is worked out from these answers. So it still holds as long as asking again gives the same.

use std::hash::{BuildHasher, Hash};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::{NamePatterns, lock};
use crate::host::Metadata;

/// How many changes had been noticed at some time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(u64);

/// Stands for an answer, which is wanted only to see whether it has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Digest(u64);

impl Digest {
    pub fn of(answer: impl Hash) -> Digest {
        Digest(FxBuildHasher.hash_one(answer))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// What does the file hold, in the editor if it is open there?
    Text(PathBuf),
    /// What does the file hold on disk?
    SavedText(PathBuf),
    IsOpen(PathBuf),
    /// Is there a file, a folder or nothing?
    Kind(PathBuf),
    /// Which entries of the folder have one of these names?
    Entries(PathBuf, NamePatterns),
    RealPath(PathBuf),
    LinkTarget(PathBuf),
    /// Which folders is the workspace made of?
    Roots,
}

#[derive(Clone, Copy)]
pub(super) struct Answer {
    pub digest: Digest,
    /// While the file or folder has just this metadata, it need not be read again.
    pub holds_while: Option<Metadata>,
}

impl Answer {
    pub fn of(answer: impl Hash) -> Answer {
        Answer { digest: Digest::of(answer), holds_while: None }
    }
}

/// Who is behind a change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Editor,
    Disk,
}

pub(super) struct Observation {
    pub question: Question,
    last: Mutex<Last>,
}

struct Last {
    answer: Answer,
    changed_at: Moment,
}

impl Observation {
    pub fn answer(&self) -> Answer {
        lock(&self.last).answer
    }

    pub fn has_changed_since(&self, moment: Moment) -> bool {
        lock(&self.last).changed_at > moment
    }
}

/// How many changes on disk have been noticed, to things that were read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct DiskChanges {
    /// A folder has gained or lost an entry.
    of_listings: u64,
    of_files: u64,
}

impl DiskChanges {
    /// Whether files have at most come or gone in folders that were searched. In a busy folder they do so all the
    /// time, so work that is done anew for that could never end.
    pub fn are_only_in_listings_since(self, earlier: DiskChanges) -> bool {
        self.of_files == earlier.of_files
    }
}

#[derive(Default)]
pub(super) struct Observations {
    all: DashMap<Question, Arc<Observation>, FxBuildHasher>,
    changes: AtomicU64,
    /// Other versions of the workspace count their changes here too.
    disk_changes: Arc<Mutex<DiskChanges>>,
    /// For each content that this program has rewritten with the same meaning, the new one.
    own_rewrites: DashMap<Digest, Digest, FxBuildHasher>,
}

impl Observations {
    /// None yet, for another version of the same workspace.
    pub fn sibling(&self) -> Observations {
        Observations { disk_changes: self.disk_changes.clone(), ..Observations::default() }
    }

    pub fn now(&self) -> Moment {
        Moment(self.changes.load(Ordering::SeqCst))
    }

    pub fn disk_changes(&self) -> DiskChanges {
        *lock(&self.disk_changes)
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn all(&self) -> Vec<Arc<Observation>> {
        self.all.iter().map(|entry| entry.value().clone()).collect()
    }

    pub fn get(&self, question: &Question) -> Option<Arc<Observation>> {
        self.all.get(question).map(|known| known.clone())
    }

    pub fn expect_rewrite(&self, old: Digest, new: Digest) {
        self.own_rewrites.insert(old, new);
    }

    /// Takes down an answer. If the question has had another one, that is a change.
    pub fn record(&self, question: Question, answer: Answer, cause: Cause) -> Arc<Observation> {
        let observation = self.get(&question).unwrap_or_else(|| {
            let last = Mutex::new(Last { answer, changed_at: Moment::default() });
            self.all.entry(question.clone()).or_insert(Arc::new(Observation { question, last })).clone()
        });
        self.update(&observation, answer, cause);
        observation
    }

    pub fn update(&self, observation: &Observation, answer: Answer, cause: Cause) {
        // The lock is held until the change has its moment, so whoever sees that moment also sees the change.
        let mut last = lock(&observation.last);
        let before = last.answer.digest;
        let is_own_rewrite = || self.own_rewrites.get(&before).is_some_and(|after| *after == answer.digest);
        if before != answer.digest && !is_own_rewrite() {
            last.changed_at = Moment(self.changes.fetch_add(1, Ordering::SeqCst) + 1);
            match (cause, &observation.question) {
                (Cause::Disk, Question::Entries(..)) => lock(&self.disk_changes).of_listings += 1,
                (Cause::Disk, _) => lock(&self.disk_changes).of_files += 1,
                (Cause::Editor, _) => {}
            }
        }
        last.answer = answer;
    }
}
