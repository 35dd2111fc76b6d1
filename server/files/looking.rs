//! Answers the questions about files, and asks them again to find what has changed.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::observations::{Answer, Cause, Digest, DiskChanges, Moment, Observation, Question};
use super::paths::matches_any;
use super::{Files, NamePatterns, lock};
use crate::host::{FileKind, FolderEntry, Metadata};
use crate::text::Source;

/// Up to this many questions are so quick to ask again that no earlier look is ever relied on.
const FEW_QUESTIONS: usize = 1_000;

/// With more, a look counts as recent for this long for each question: some fifty times what it takes.
const RECENT_FOR_EACH: Duration = Duration::from_micros(100);

/// A text that stands in for what is on disk.
#[derive(Clone)]
pub(super) struct Overlay {
    pub source: Arc<Source>,
    pub digest: Digest,
}

impl Files {
    /// Asks every question again. What rests on a changed answer is worked out anew when it is next wanted.
    pub fn look_again(&self) {
        self.look_again_distrusting(&FxHashSet::default());
    }

    /// Like `look_again`. Files at or below the `suspects` are read even if their metadata is the same.
    pub fn look_again_distrusting(&self, suspects: &FxHashSet<PathBuf>) {
        let started = self.host.now();
        for observation in self.observations.all() {
            if !self.is_vouched_for(&observation, suspects) {
                self.observations.update(&observation, self.answer(&observation.question), Cause::Disk);
            }
        }
        *lock(&self.last_look) = started;
    }

    /// Whether the workspace is so large, and the last look so recent, that another would cost more than it tells.
    pub fn has_looked_recently(&self) -> bool {
        let questions = self.observations.len();
        let since = self.host.now().checked_sub(*lock(&self.last_look));
        questions > FEW_QUESTIONS && since.is_some_and(|since| since < RECENT_FOR_EACH * questions as u32)
    }

    pub fn now(&self) -> Moment {
        self.observations.now()
    }

    pub fn disk_changes(&self) -> DiskChanges {
        self.observations.disk_changes()
    }

    /// Says that this program is about to give a file another content with the same meaning. That is no change.
    pub fn expect_rewrite(&self, old: &[u8], new: &[u8]) {
        self.observations.expect_rewrite(Digest::of(old), Digest::of(new));
    }

    /// Sets or lifts the text that stands in for a file. A text just like the one that was read changes nothing.
    pub fn set_overlay(&self, path: &Path, source: Option<Arc<Source>>) {
        self.overlaid_links.retain(|_, link| link != path);
        let target = self.host.link_target(path);
        match source {
            Some(source) => {
                if let Some(target) = &target {
                    self.overlaid_links.insert(target.clone(), path.to_owned());
                }
                let digest = self.digest_of_overlay(&source);
                self.overlays.insert(path.to_owned(), Overlay { source, digest });
            }
            None => drop(self.overlays.remove(path)),
        }
        for name in target.into_iter().chain([path.to_owned()]) {
            for question in [Question::Text, Question::IsOpen, Question::Kind] {
                self.ask_again(question(name.clone()));
            }
        }
    }

    pub(super) fn ask_again(&self, question: Question) {
        if let Some(observation) = self.observations.get(&question) {
            self.observations.update(&observation, self.answer(&question), Cause::Editor);
        }
    }

    /// A text that has been edited counts as new, which saves a pass over it at each key.
    fn digest_of_overlay(&self, source: &Source) -> Digest {
        match source.declarations() {
            Some(_) => Digest::of(self.edited_texts.fetch_add(1, std::sync::atomic::Ordering::Relaxed)),
            None => Digest::of(source.bytes()),
        }
    }

    fn is_vouched_for(&self, observation: &Observation, suspects: &FxHashSet<PathBuf>) -> bool {
        let (Question::Text(path) | Question::SavedText(path) | Question::Entries(path, _)) = &observation.question
        else {
            return false;
        };
        let Some(then) = observation.answer().holds_while else { return false };
        let is_suspect = !suspects.is_empty() && path.ancestors().any(|above| suspects.contains(above));
        !is_suspect && self.host.metadata(path).is_ok_and(|now| now == then)
    }

    fn answer(&self, question: &Question) -> Answer {
        match question {
            Question::Text(path) => match self.overlay(path, self.host.link_target(path).as_deref()) {
                Some(overlay) => Answer { digest: overlay.digest, holds_while: None },
                None => self.read_saved(path).1,
            },
            Question::SavedText(path) => self.read_saved(path).1,
            Question::IsOpen(path) => Answer::of(self.overlay(path, self.host.link_target(path).as_deref()).is_some()),
            Question::Kind(path) => Answer::of(self.kind(path)),
            Question::Entries(folder, names) => self.read_entries(folder, names).1,
            Question::RealPath(path) => Answer::of(self.host.real_path(path)),
            Question::LinkTarget(path) => Answer::of(self.host.link_target(path)),
            Question::Roots => Answer::of(self.roots()),
        }
    }

    /// An overlay holds under every name of its file. `target` is where `path` leads, if it is a link.
    pub(super) fn overlay(&self, path: &Path, target: Option<&Path>) -> Option<Overlay> {
        let at = |name: &Path| self.overlays.get(name).map(|overlay| overlay.clone());
        let real = target.unwrap_or(path);
        at(path).or_else(|| at(real)).or_else(|| at(&self.overlaid_links.get(real)?.clone()))
    }

    pub(super) fn kind(&self, path: &Path) -> Option<FileKind> {
        if self.overlays.contains_key(path) { Some(FileKind::File) } else { self.host.kind(path) }
    }

    pub(super) fn read_saved(&self, path: &Path) -> (Result<Vec<u8>, String>, Answer) {
        let holds_while = self.settled_metadata(path);
        let read = self.host.read_whole(path);
        let digest = match &read {
            Ok(bytes) => Digest::of(&bytes[..]),
            Err(cause) => Digest::of(cause),
        };
        (read, Answer { digest, holds_while })
    }

    pub(super) fn read_entries(&self, folder: &Path, names: NamePatterns) -> (io::Result<Vec<FolderEntry>>, Answer) {
        let holds_while = self.settled_metadata(folder);
        let entries = self.sorted_entries(folder, names);
        let digest = Digest::of(entries.as_ref().ok());
        (entries, Answer { digest, holds_while })
    }

    pub(super) fn sorted_entries(&self, folder: &Path, names: NamePatterns) -> io::Result<Vec<FolderEntry>> {
        let mut entries = self.host.entries(folder)?;
        entries.retain(|entry| matches_any(names, &entry.name));
        entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        Ok(entries)
    }

    /// `None` if it has changed so lately that a second change could get the same time from the disk's coarse clock.
    fn settled_metadata(&self, path: &Path) -> Option<Metadata> {
        let metadata = self.host.metadata(path).ok()?;
        let changed = metadata.stamp.changed;
        let counts_whole_seconds = changed.subsec_nanos() == 0;
        let tick = if counts_whole_seconds { Duration::from_secs(2) } else { Duration::from_millis(30) };
        if self.host.now().abs_diff(changed) > tick { Some(metadata) } else { None }
    }
}
