//! What is worked out from files is worked out once, and again only after a change that it used.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Barrier};

use crate::files::{Files, Importer, Query, Watching};
use crate::host::Memory;

/// The files that a file leads to, where each line of a file names another.
#[derive(Clone)]
struct Reached {
    file: PathBuf,
    runs: Arc<AtomicUsize>,
}

impl PartialEq for Reached {
    fn eq(&self, other: &Reached) -> bool {
        self.file == other.file
    }
}

impl Eq for Reached {}

impl std::hash::Hash for Reached {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.file.hash(state);
    }
}

impl Query for Reached {
    type Answer = Vec<String>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<String>> {
        self.runs.fetch_add(1, Ordering::SeqCst);
        let mut reached = Vec::new();
        for name in importer.source(&self.file)?.text().split_whitespace() {
            let further = importer.ask(Reached { file: importer.absolute(Path::new(name)), runs: self.runs.clone() });
            reached.push(name.to_owned());
            reached.extend(further.unwrap_or_default().iter().cloned());
        }
        Some(reached)
    }

    fn is_same(old: &Vec<String>, new: &Vec<String>) -> bool {
        old == new
    }
}

struct Trial {
    memory: Arc<Memory>,
    files: Files,
    runs: Arc<AtomicUsize>,
}

impl Trial {
    fn with(texts: &[(&str, &str)]) -> Trial {
        let memory = Arc::new(Memory::default());
        texts.iter().for_each(|(name, text)| memory.write(Path::new(name), *text));
        let files = Files::new(memory.clone(), Arc::new(crate::languages::file_rules()), Watching::Disk);
        Trial { memory, files, runs: Arc::default() }
    }

    fn reached_from(&self, name: &str) -> String {
        let importer = self.files.importer();
        importer.ask(Reached { file: importer.absolute(Path::new(name)), runs: self.runs.clone() }).unwrap().join(" ")
    }

    /// What `a` then leads to, and how many files were read again for that.
    fn after_writing(&self, name: &str, text: &str) -> (String, usize) {
        self.memory.write(Path::new(name), text);
        self.files.look_again();
        self.runs.store(0, Ordering::SeqCst);
        (self.reached_from("a"), self.runs.load(Ordering::SeqCst))
    }
}

#[test]
fn a_change_goes_only_as_far_as_it_makes_a_difference() {
    let trial = Trial::with(&[("a", "b"), ("b", "c"), ("c", ""), ("d", "")]);
    assert_eq!(trial.reached_from("a"), "b c");
    assert_eq!(trial.after_writing("d", " "), ("b c".to_owned(), 0));
    assert_eq!(trial.after_writing("c", ""), ("b c".to_owned(), 0));
    assert_eq!(trial.after_writing("c", " "), ("b c".to_owned(), 1));
    assert_eq!(trial.after_writing("c", "d"), ("b c d".to_owned(), 4));
}

#[test]
fn a_file_that_was_missing_is_used_once_it_is_there() {
    let trial = Trial::with(&[("a", "b"), ("c", "")]);
    assert_eq!(trial.reached_from("a"), "b");
    assert_eq!(trial.after_writing("b", "c").0, "b c");
}

#[test]
fn a_cycle_ends_and_can_be_broken() {
    let trial = Trial::with(&[("a", "b"), ("b", "a")]);
    assert_eq!(trial.reached_from("a"), "b a");
    assert_eq!(trial.after_writing("b", "").0, "b");
    assert_eq!(trial.reached_from("b"), "");
}

#[test]
fn threads_share_their_work_and_a_cycle_holds_none_up() {
    const FILES: usize = 200;
    const THREADS: usize = 4;
    let trial = Trial::with(&[]);
    (0..FILES)
        .for_each(|number| trial.memory.write(Path::new(&number.to_string()), ((number + 1) % FILES).to_string()));
    let start = Barrier::new(THREADS);
    std::thread::scope(|scope| {
        for first in (0..FILES).step_by(FILES / THREADS) {
            let ask = {
                let trial = &trial;
                let start = &start;
                move || (start.wait(), trial.reached_from(&first.to_string()))
            };
            crate::machine::threads::builder().spawn_scoped(scope, ask).unwrap();
        }
    });
    assert_eq!(trial.runs.load(Ordering::SeqCst), FILES);
}
