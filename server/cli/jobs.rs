//! Works through the files of a run in parallel.

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Failure, Outcome, complain};
use crate::limits;

pub trait Job: Sync {
    /// Its name with a cause.
    fn failure(&self, cause: &str) -> Failure;
}

/// Does `work` on each file, and gives the results in order. A file that fails is added to
/// `failures`, and does not stop the rest. With no `jobs` there is one for each core.
pub fn work_through<Input: Job, T: Send>(
    inputs: &[Input],
    jobs: Option<NonZeroUsize>,
    failures: &mut Vec<Failure>,
    work: impl Fn(&Input) -> Result<Option<T>, Failure> + Sync,
) -> Result<Vec<T>, Failure> {
    let progress = Progress::new(inputs.len());
    let one = |input: &Input| {
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(input)));
        progress.step();
        result.unwrap_or_else(|_| Err(input.failure("mixfix has a fault that this file brings out")))
    };
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let results: Vec<_> = match jobs.map_or_else(cores, NonZeroUsize::get).min(inputs.len()) {
        0 | 1 => inputs.iter().map(one).collect(),
        jobs => {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(limits::STACK_BYTES).build();
            let pool = pool.map_err(|error| format!("cannot start {jobs} jobs: {error}"))?;
            pool.install(|| inputs.par_iter().with_max_len(1).map(one).collect())
        }
    };
    progress.clear();
    Ok(results.into_iter().filter_map(|result| result.map_err(|failure| failures.push(failure)).ok()?).collect())
}

/// Each is told once: one broken mixfix.toml fails every file below it.
pub fn complain_of_all(failures: &[Failure]) -> Outcome {
    let mut told = FxHashSet::default();
    failures.iter().filter(|failure| told.insert(*failure)).map(|failure| complain(failure)).max().unwrap_or_default()
}

/// A counter on the terminal, once a run has taken long enough to need one.
struct Progress {
    total: usize,
    done: AtomicUsize,
    /// `None` if standard error is not a terminal.
    started: Option<Instant>,
}

impl Progress {
    const QUIET: Duration = Duration::from_millis(500);

    fn new(total: usize) -> Progress {
        Progress { total, done: AtomicUsize::new(0), started: std::io::stderr().is_terminal().then(Instant::now) }
    }

    fn step(&self) {
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        self.show(&format!("{done} of {} files", self.total));
    }

    fn clear(&self) {
        self.show("");
    }

    fn show(&self, line: &str) {
        if self.started.is_some_and(|started| started.elapsed() > Self::QUIET) {
            std::io::Write::write_all(&mut std::io::stderr(), format!("\r\x1b[K{line}").as_bytes()).ok();
        }
    }
}
