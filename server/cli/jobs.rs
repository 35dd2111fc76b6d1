//! Works through the files of a run in parallel.

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::{Failure, Outcome, complain};
use crate::machine::threads;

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
) -> Vec<T> {
    let progress = Progress::new(inputs.len());
    let one = |input: &Input| {
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(input)));
        progress.step();
        result.unwrap_or_else(|_| Err(input.failure("mixfix has a fault that this file brings out")))
    };
    let next = AtomicUsize::new(0);
    let job = || {
        let take_next = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < inputs.len());
        std::iter::from_fn(take_next).map(|index| (index, one(&inputs[index]))).collect::<Vec<_>>()
    };
    let wanted = jobs.map_or_else(threads::cores, NonZeroUsize::get).min(inputs.len());
    // This thread is one of the jobs, so all gets done however few others can start.
    let others = threads::room_for(wanted.saturating_sub(1));
    let mut results = std::thread::scope(|scope| {
        let others: Vec<_> = (0..others).map_while(|_| threads::builder().spawn_scoped(scope, job).ok()).collect();
        let mut results = job();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    progress.clear();
    results.sort_by_key(|(index, _)| *index);
    let mut done = Vec::new();
    for (_, result) in results {
        match result {
            Ok(value) => done.extend(value),
            Err(failure) => failures.push(failure),
        }
    }
    done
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
