//! Puts off Ctrl-C and its like while files are half written.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

/// While one of these lives, a signal to end the program waits. It ends it when the last is dropped.
pub struct HeldSignals(());

struct State {
    holders: Mutex<usize>,
    is_unheld: Arc<AtomicBool>,
    /// The number of the signal that waits, or 0.
    waiting: Arc<AtomicUsize>,
}

static STATE: LazyLock<State> = LazyLock::new(|| {
    let state = State { holders: Mutex::new(0), is_unheld: Arc::new(true.into()), waiting: Arc::default() };
    #[cfg(unix)]
    catch_signals(&state);
    state
});

#[cfg(unix)]
fn catch_signals(state: &State) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    // Under `nohup` a hangup is ignored, and must stay so. Linux tells which are, as a mask.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let is_heeded = |signal: &i32| mask.is_none_or(|mask| mask & (1 << (signal - 1)) == 0);
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(is_heeded) {
        signal_hook::flag::register_usize(signal, state.waiting.clone(), signal as usize).ok();
        signal_hook::flag::register_conditional_default(signal, state.is_unheld.clone()).ok();
    }
}

impl HeldSignals {
    /// Fails once a signal waits, so that no new work begins.
    pub fn new() -> io::Result<HeldSignals> {
        let mut holders = STATE.holders.lock().unwrap_or_else(PoisonError::into_inner);
        *holders += 1;
        STATE.is_unheld.store(false, SeqCst);
        drop(holders);
        let held = HeldSignals(());
        held.check().map(|()| held)
    }

    /// Fails if a signal waits.
    pub fn check(&self) -> io::Result<()> {
        if STATE.waiting.load(SeqCst) == 0 { Ok(()) } else { Err(io::Error::other("the run was interrupted")) }
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        let mut holders = STATE.holders.lock().unwrap_or_else(PoisonError::into_inner);
        *holders -= 1;
        STATE.is_unheld.store(*holders == 0, SeqCst);
        #[cfg(unix)]
        if let (0, signal @ 1..) = (*holders, STATE.waiting.load(SeqCst)) {
            signal_hook::low_level::emulate_default_handler(signal as i32).ok();
        }
    }
}
