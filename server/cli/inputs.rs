//! Finds the files of a run, loads them, and works through them in parallel.

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Failure, Outcome, complain, remark};
use crate::files::{absolute, read_source, real_folder};
use crate::limits;
use crate::text::Source;
use crate::workspace::{Analysis, Document, Workspace};

#[derive(clap::Args)]
pub struct Inputs {
    /// Files, and folders to search with .gitignore honoured [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How many files to work on at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

/// A file as the user would name it.
pub struct Input {
    pub path: PathBuf,
    /// As the workspace knows it.
    pub absolute: PathBuf,
    /// It was on the command line, and not found in a folder.
    pub is_named: bool,
}

impl Input {
    pub fn named(path: &Path) -> Input {
        Input { path: path.to_owned(), absolute: absolute(path), is_named: true }
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub fn failure(&self, cause: impl std::fmt::Display) -> Failure {
        format!("{}: {cause}", self.name())
    }

    /// `None` if the file turns out to be in another language.
    pub fn load(&self, workspace: &Workspace) -> Result<Option<Document>, Failure> {
        let source = read_source(&self.absolute).map_err(|cause| self.failure(cause))?;
        self.document(workspace, source)
    }

    pub fn document(&self, workspace: &Workspace, source: Source) -> Result<Option<Document>, Failure> {
        if let Some(problem) = &workspace.settings(source.path()).problem {
            return Err(problem.clone());
        }
        let language = workspace.language_of(source.path()).ok_or_else(|| {
            self.failure(format!("no language has such files; names must end in {}", workspace.suffixes().join(", ")))
        })?;
        if let Some(reason) = language.disowns(&source) {
            if self.is_named {
                remark(&format!("note: {} is left alone: {reason}", self.name()));
            }
            return Ok(None);
        }
        let document = workspace.document(language, Arc::new(source));
        document.check_encoding().map_err(|cause| self.failure(cause))?;
        Ok(Some(document))
    }
}

impl Inputs {
    /// Does `work` on each file. One that fails is reported, and does not stop the rest.
    pub fn each<T: Send>(
        &self,
        workspace: &Workspace,
        work: impl Fn(&Input, &Analysis) -> Result<T, Failure> + Sync,
    ) -> Result<(Vec<T>, Outcome), Failure> {
        self.each_of(workspace, |_| true, work)
    }

    /// Like `each`, for the files whose absolute path passes a test.
    pub fn each_of<T: Send>(
        &self,
        workspace: &Workspace,
        is_wanted: impl Fn(&Path) -> bool,
        work: impl Fn(&Input, &Analysis) -> Result<T, Failure> + Sync,
    ) -> Result<(Vec<T>, Outcome), Failure> {
        let folders = self.paths.iter().filter(|path| path.is_dir()).map(|path| real_folder(path));
        workspace.set_roots(folders.chain(workspace.roots()).collect());
        let (mut inputs, mut failures) = self.find(workspace);
        inputs.retain(|input| is_wanted(&input.absolute));
        let progress = Progress::new(inputs.len());
        let one = |input: &Input| {
            let attempt =
                || input.load(workspace)?.map(|document| work(input, &workspace.analyse(&document))).transpose();
            let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(attempt));
            progress.step();
            result.unwrap_or_else(|_| Err(input.failure("mixfix has a fault that this file brings out")))
        };
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let results: Vec<_> = match self.jobs.map_or_else(cores, NonZeroUsize::get).min(inputs.len()) {
            0 | 1 => inputs.iter().map(one).collect(),
            jobs => {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(limits::STACK_BYTES).build();
                let pool = pool.map_err(|error| format!("cannot start {jobs} jobs: {error}"))?;
                pool.install(|| inputs.par_iter().with_max_len(1).map(one).collect())
            }
        };
        progress.clear();
        warn_of_refusals(workspace, &inputs);
        let done =
            results.into_iter().filter_map(|result| result.map_err(|failure| failures.push(failure)).ok()?).collect();
        // One broken mixfix.toml fails every file below it.
        let mut told = FxHashSet::default();
        let outcome = failures.iter().filter(|failure| told.insert(*failure)).map(|failure| complain(failure)).max();
        Ok((done, outcome.unwrap_or_default()))
    }

    fn find(&self, workspace: &Workspace) -> (Vec<Input>, Vec<Failure>) {
        let (mut inputs, mut failures) = (Vec::new(), Vec::new());
        let (here, mut seen) = ([PathBuf::from(".")], FxHashSet::default());
        // Two names for one file would race to rewrite it.
        let mut add = |input: Input, may_be_link: bool| {
            let target = may_be_link.then(|| std::fs::canonicalize(&input.absolute).ok()).flatten();
            inputs.extend(seen.insert(target.unwrap_or_else(|| input.absolute.clone())).then_some(input));
        };
        for root in if self.paths.is_empty() { &here } else { &self.paths[..] } {
            if !root.is_dir() {
                add(Input::named(root), true);
                continue;
            }
            let (real, shown) = (real_folder(root), root.strip_prefix("./").unwrap_or(root));
            for found in workspace.files_under(&real) {
                match found {
                    Ok((absolute, is_link)) => {
                        let path = shown.join(absolute.strip_prefix(&real).unwrap_or(&absolute));
                        add(Input { path, absolute, is_named: false }, is_link);
                    }
                    Err(failure) => failures.push(failure),
                }
            }
        }
        (inputs, failures)
    }
}

/// Names the imports and project files that could not be used. An input has a message of its own.
pub fn warn_of_refusals(workspace: &Workspace, inputs: &[Input]) {
    for (path, message) in workspace.take_refusals() {
        if !inputs.iter().any(|input| input.absolute == path) {
            remark(&format!("warning: {message}"));
        }
    }
}

/// A folder as it is reached from the present one, if either holds the other.
pub fn from_here(folder: &Path) -> PathBuf {
    let here = absolute(Path::new("."));
    match (folder.strip_prefix(&here), here.strip_prefix(folder)) {
        (Ok(below), _) => Path::new(".").join(below),
        (_, Ok(above)) => above.iter().map(|_| "..").collect(),
        _ => folder.to_owned(),
    }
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
