//! Seeded mutation of real files. `cargo test` makes a few hundred rounds on the cases, and
//! tests/fuzz.py runs the same tests for minutes on the corpora.

mod finds;
mod mutation;
mod promises;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::testing::path_of;
use crate::files::read_source;
use crate::workspace::Workspace;

const QUICK_ROUNDS: usize = 150;

/// Far above what a few kilobytes take, on a busy machine too.
const HANG: Duration = Duration::from_secs(300);

struct Seed {
    path: PathBuf,
    text: String,
}

/// The files that `MIXFIX_FUZZ_FILES` lists, or else those of the cases.
fn seeds(languages: &[&str]) -> Vec<Seed> {
    if let Some(list) = std::env::var_os("MIXFIX_FUZZ_FILES") {
        let seed =
            |path: &str| Some(Seed { path: path.into(), text: read_source(Path::new(path)).ok()?.text().to_owned() });
        return std::fs::read_to_string(list).unwrap().lines().filter_map(seed).collect();
    }
    let mut seeds = Vec::new();
    for language in languages {
        let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/cases/{language}.jsonl"));
        for line in std::fs::read_to_string(cases).unwrap().lines() {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            let files = case["files"].as_object().unwrap().iter();
            seeds.extend(
                files.map(|(name, text)| Seed { path: path_of(name), text: text.as_str().unwrap().to_owned() }),
            );
        }
    }
    seeds
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap())
}

/// Processor time where the system tells it, so that a busy machine does not shorten a run.
fn time_used(since: Instant) -> Duration {
    let told = std::fs::read_to_string("/proc/thread-self/schedstat").ok();
    let nanoseconds = told.and_then(|told| told.split(' ').next()?.parse().ok()).filter(|&used| used > 0);
    nanoseconds.map_or_else(|| since.elapsed(), Duration::from_nanos)
}

/// A check takes a number for its own random choices, and returns the promise that is broken.
type Check = fn(&Workspace, &Path, &str, u64) -> Result<(), String>;

fn outcome(check: Check, workspace: &Workspace, path: &Path, text: &str, choices: u64) -> Result<(), String> {
    let said = |panic: Box<dyn std::any::Any + Send>| match panic.downcast::<String>() {
        Ok(message) => Err(format!("a panic\n{message}")),
        Err(_) => Err("a panic".to_owned()),
    };
    catch_unwind(AssertUnwindSafe(|| check(workspace, path, text, choices))).unwrap_or_else(said)
}

fn fuzz(languages: &'static [&str], check: Check) {
    let (sender, inputs) = mpsc::sync_channel::<String>(0);
    let work = move || {
        let (workspace, mut rng) = (Workspace::new(false), Rng::with_seed(setting("MIXFIX_FUZZ_SEED").unwrap_or(1)));
        let mut seeds = seeds(languages);
        seeds.retain(|seed| workspace.language_of(&seed.path).is_some());
        let (limit, start) = (setting("MIXFIX_FUZZ_SECONDS").map(Duration::from_secs), Instant::now());
        let (mut finds, mut rounds) = (BTreeMap::<String, Vec<String>>::new(), 0);
        while limit.map_or(rounds < QUICK_ROUNDS, |limit| rounds % 64 != 0 || time_used(start) < limit) {
            let (seed, other) = (&seeds[rng.usize(..seeds.len())], &seeds[rng.usize(..seeds.len())]);
            let (text, choices) = (mutation::mutant(&mut rng, &seed.text, &other.text), rng.u64(..));
            sender.send(text.clone()).unwrap();
            let run = |text: &str| outcome(check, &workspace, &seed.path, text, choices).err();
            let kind = |broken: String| broken.lines().next().unwrap_or_default().to_owned();
            if let Some(broken) =
                run(&text).map(kind).filter(|broken| finds.get(broken).is_none_or(|all| all.len() < 6))
            {
                let small = mutation::shrunk(text, |text| run(text).map(kind).as_ref() == Some(&broken));
                let find = format!(
                    "{}, choices {choices}: {small:?}\n{}",
                    seed.path.display(),
                    run(&small).unwrap_or_default()
                );
                eprintln!("FIND {find}");
                finds.entry(broken).or_default().push(find);
            }
            rounds += 1;
        }
        println!("{rounds} rounds on {} files in {} s", seeds.len(), time_used(start).as_secs());
        finds
    };
    let worker = std::thread::Builder::new().stack_size(crate::limits::STACK_BYTES).spawn(work).unwrap();
    let mut last = String::new();
    loop {
        match inputs.recv_timeout(HANG) {
            Ok(text) => last = text,
            Err(RecvTimeoutError::Timeout) => panic!("a hang on {last:?}"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let finds = worker.join().unwrap();
    assert!(finds.is_empty(), "{:?}", finds.keys());
}

macro_rules! targets {
    ($($language:ident),*) => {
        $(#[test]
        fn $language() {
            fuzz(&[stringify!($language)], promises::of_a_text);
        })*

        #[test]
        fn incremental() {
            fuzz(&[$(stringify!($language)),*], promises::of_edits);
        }
    };
}

targets!(agda, haskell, native, prolog, sml, yacc);
