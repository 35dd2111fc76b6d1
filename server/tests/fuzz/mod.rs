//! Seeded mutation of real files. `cargo test` makes a few hundred rounds on the cases, and
//! tests/fuzz.py runs the same tests for minutes on the corpora.

mod finds;
mod input;
mod mutation;
mod promises;
mod wording;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::host::Host;
use crate::machine::Machine;
use crate::tests::support::path_of;
use input::Input;
use promises::Workspaces;

const QUICK_ROUNDS: usize = 150;

const SHOWN_OF_A_KIND: usize = 6;

/// This is far above what a few kilobytes take, on a busy machine too.
const HANG: Duration = Duration::from_secs(300);

struct Seed {
    path: PathBuf,
    text: String,
}

/// The files that `MIXFIX_FUZZ_FILES` lists, or else those of the cases.
fn seeds(languages: &[&str]) -> Vec<Seed> {
    if let Some(list) = std::env::var_os("MIXFIX_FUZZ_FILES") {
        let seed = |path: &str| {
            Some(Seed { path: path.into(), text: Machine.read_source(Path::new(path)).ok()?.text().to_owned() })
        };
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

fn outcome(workspaces: &Workspaces, path: &Path, input: &Input) -> Result<(), String> {
    let said = |panic: Box<dyn std::any::Any + Send>| match panic.downcast::<String>() {
        Ok(message) => Err(format!("a panic\n{message}")),
        Err(_) => Err("a panic".to_owned()),
    };
    catch_unwind(AssertUnwindSafe(|| promises::check(workspaces, path, input))).unwrap_or_else(said)
}

fn fuzz(languages: &'static [&str], is_edited: bool) {
    let (sender, inputs) = mpsc::sync_channel::<(PathBuf, Input)>(64);
    let work = move || {
        let workspaces = Workspaces::default();
        let mut rng = Rng::with_seed(setting("MIXFIX_FUZZ_SEED").unwrap_or(1));
        let mut seeds = seeds(languages);
        let is_description = |seed: &Seed| !is_edited && seed.text.contains("\noperands = [");
        seeds.retain(|seed| workspaces.batch.language_of(&seed.path).is_some() || is_description(seed));
        let limit = setting("MIXFIX_FUZZ_SECONDS").map(Duration::from_secs);
        let start = Instant::now();
        let mut finds = BTreeMap::<String, usize>::new();
        let mut rounds = 0;
        while limit.map_or(rounds < QUICK_ROUNDS, |limit| rounds % 64 != 0 || time_used(start) < limit) {
            let seed = &seeds[rng.usize(..seeds.len())];
            let other = &seeds[rng.usize(..seeds.len())];
            let text = if is_description(seed) {
                mutation::with_a_value_changed(&mut rng, &seed.text)
            } else {
                mutation::mutant(&mut rng, &seed.text, &other.text)
            };
            let edits = if is_edited { mutation::edits(&mut rng, &text) } else { Vec::new() };
            let input = Input { text, edits, choices: rng.u64(..) };
            sender.send((seed.path.clone(), input.clone())).unwrap();
            let run = |input: &Input| outcome(&workspaces, &seed.path, input).err();
            let kind = |broken: String| {
                let suffix = seed.path.extension().unwrap_or_default().display();
                format!("{suffix}: {}", broken.lines().next().unwrap_or_default())
            };
            if let Some(broken) = run(&input).map(kind) {
                let count = finds.entry(broken.clone()).or_default();
                *count += 1;
                if *count <= SHOWN_OF_A_KIND {
                    let small = input.shrunk(|input| run(input).map(kind).as_ref() == Some(&broken));
                    eprintln!("FIND {}: {small:?}\n{}", seed.path.display(), run(&small).unwrap_or(broken));
                }
            }
            rounds += 1;
        }
        println!("{rounds} rounds on {} files in {} s", seeds.len(), time_used(start).as_secs());
        finds
    };
    let worker = std::thread::Builder::new().stack_size(crate::limits::STACK_BYTES).spawn(work).unwrap();
    let mut last = None;
    loop {
        match inputs.recv_timeout(HANG) {
            Ok(input) => last = Some(input),
            Err(RecvTimeoutError::Timeout) => panic!("a hang on {last:?}"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let finds = worker.join().unwrap();
    assert!(finds.is_empty(), "{finds:?}");
}

macro_rules! targets {
    ($($language:ident),*) => {
        $(#[test]
        fn $language() {
            fuzz(&[stringify!($language)], false);
        })*

        #[test]
        fn incremental() {
            fuzz(&[$(stringify!($language)),*], true);
        }
    };
}

targets!(agda, described, haskell, lean, native, prolog, rocq, sml, yacc);
