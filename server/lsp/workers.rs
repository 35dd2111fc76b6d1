//! A few threads that do all slow work, the most wanted first.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use tokio::sync::oneshot;

use crate::files::lock;
use crate::machine::threads;

/// More threads would mostly wait for the same imports.
const MOST_FOR_BACKGROUND: usize = 8;

/// So many threads are kept free of background work, for a hover or a save.
const RESERVED: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// The user waits for it.
    Request,
    /// Those of the document that was last edited count as a request.
    Diagnostics,
    /// It goes through many files, and nobody waits for it.
    Search,
}

#[derive(Clone)]
pub struct Workers(Arc<Shared>);

struct Shared {
    queue: Mutex<Queue>,
    has_changed: Condvar,
}

struct Job {
    ticket: Ticket,
    work: Box<dyn FnOnce() + Send>,
}

#[derive(Clone, PartialEq)]
struct Ticket {
    document: PathBuf,
    urgency: Urgency,
}

struct Queue {
    waiting: VecDeque<Job>,
    running: Vec<Ticket>,
    threads: usize,
    most_threads: usize,
    last_edited: Option<PathBuf>,
}

impl Workers {
    pub fn new() -> Workers {
        let wanted = threads::cores().min(MOST_FOR_BACKGROUND) + RESERVED;
        Workers::at_most(threads::room_for(wanted))
    }

    fn at_most(most_threads: usize) -> Workers {
        let queue =
            Queue { waiting: VecDeque::new(), running: Vec::new(), threads: 0, most_threads, last_edited: None };
        Workers(Arc::new(Shared { queue: Mutex::new(queue), has_changed: Condvar::new() }))
    }

    pub fn note_edit(&self, document: &Path) {
        let mut queue = lock(&self.0.queue);
        queue.last_edited = Some(document.to_owned());
        // To wake a thread for nothing would cost a tenth of a keystroke's time.
        if !queue.waiting.is_empty() {
            self.0.has_changed.notify_one();
        }
    }

    /// The work is queued at once, and is done whether or not the result is awaited. That fails if the work panics.
    pub fn run<T: Send + 'static>(
        &self,
        document: &Path,
        urgency: Urgency,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> oneshot::Receiver<T> {
        let (sender, result) = oneshot::channel();
        let work: Box<dyn FnOnce() + Send> =
            Box::new(move || drop(catch_unwind(AssertUnwindSafe(|| sender.send(work())))));
        let mut queue = lock(&self.0.queue);
        let are_all_busy = queue.threads <= queue.running.len() + queue.waiting.len();
        if are_all_busy && queue.threads < queue.most_threads {
            let shared = self.0.clone();
            if threads::builder().spawn(move || shared.work_for_ever()).is_ok() {
                queue.threads += 1;
            }
        }
        if queue.threads == 0 {
            drop(queue);
            work();
        } else {
            queue.waiting.push_back(Job { ticket: Ticket { document: document.to_owned(), urgency }, work });
            self.0.has_changed.notify_one();
        }
        result
    }
}

impl Shared {
    fn work_for_ever(&self) {
        let mut queue = lock(&self.queue);
        loop {
            let Some(Job { ticket, work }) = queue.take_next() else {
                queue = self.has_changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            queue.running.push(ticket.clone());
            // The job that has just ended may have held back more than this one.
            if !queue.waiting.is_empty() {
                self.has_changed.notify_one();
            }
            drop(queue);
            work();
            queue = lock(&self.queue);
            if let Some(index) = queue.running.iter().position(|running| *running == ticket) {
                queue.running.swap_remove(index);
            }
        }
    }
}

impl Queue {
    /// The oldest of the most urgent jobs that may start.
    fn take_next(&mut self) -> Option<Job> {
        let ready = self.waiting.iter().enumerate().filter(|(_, job)| self.may_start(&job.ticket));
        let (index, _) = ready.min_by_key(|(_, job)| self.urgency_now(&job.ticket))?;
        self.waiting.remove(index)
    }

    fn urgency_now(&self, ticket: &Ticket) -> Urgency {
        let is_edited = self.last_edited.as_ref().is_some_and(|edited| edited.as_os_str() == ticket.document);
        if is_edited && ticket.urgency == Urgency::Diagnostics { Urgency::Request } else { ticket.urgency }
    }

    /// Neither background work nor one slow document may take every thread.
    fn may_start(&self, ticket: &Ticket) -> bool {
        let is_background = |ticket: &Ticket| self.urgency_now(ticket) != Urgency::Request;
        let in_background = self.running.iter().filter(|running| is_background(running)).count();
        if is_background(ticket) && in_background >= self.most_threads.saturating_sub(RESERVED).max(1) {
            return false;
        }
        let of_its_document = self.running.iter().filter(|running| running.document == ticket.document).count();
        of_its_document < self.most_threads.saturating_sub(1).max(1)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    /// Starts work that lasts until the sender is dropped.
    fn occupy(workers: &Workers, document: &str, urgency: Urgency) -> mpsc::Sender<()> {
        let (release, released) = mpsc::channel();
        let (begin, has_begun) = mpsc::channel();
        drop(workers.run(Path::new(document), urgency, move || begin.send(()).map(|()| released.recv())));
        has_begun.recv().unwrap();
        release
    }

    #[test]
    fn the_edited_document_goes_first_and_a_search_last() {
        let workers = Workers::at_most(1);
        let release = occupy(&workers, "busy", Urgency::Request);
        let (done, order) = mpsc::channel();
        let jobs = [("search", Urgency::Search), ("old", Urgency::Diagnostics), ("edited", Urgency::Diagnostics)];
        for (name, urgency) in jobs {
            let done = done.clone();
            drop(workers.run(Path::new(name), urgency, move || done.send(name)));
        }
        workers.note_edit(Path::new("edited"));
        drop(release);
        assert_eq!(order.iter().take(3).collect::<Vec<_>>(), ["edited", "old", "search"]);
    }

    #[test]
    fn a_request_does_not_wait_for_background_work_however_much_there_is() {
        let workers = Workers::at_most(3);
        let _release = occupy(&workers, "slow", Urgency::Diagnostics);
        let mut others: Vec<_> =
            (0..50).map(|_| workers.run(Path::new("other"), Urgency::Diagnostics, || ())).collect();
        assert_eq!(workers.run(Path::new("other"), Urgency::Request, || 7).blocking_recv(), Ok(7));
        assert!(others.iter_mut().all(|other| other.try_recv().is_err()));
        assert_eq!(lock(&workers.0.queue).threads, 3);
    }

    #[test]
    fn a_panic_costs_no_thread_and_work_is_done_even_with_none() {
        for workers in [Workers::at_most(0), Workers::at_most(1)] {
            let panics = workers.run(Path::new("a"), Urgency::Request, || -> u8 { panic!("on purpose") });
            assert!(panics.blocking_recv().is_err());
            assert_eq!(workers.run(Path::new("a"), Urgency::Request, || 7).blocking_recv(), Ok(7));
        }
    }
}
