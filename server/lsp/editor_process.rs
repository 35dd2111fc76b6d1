//! Ends the server when its editor has died without closing the input.

use std::time::Duration;

use process_alive::{Pid, State};

const INTERVAL: Duration = Duration::from_secs(1);

/// An editor outside the server's container cannot be seen, and is not taken for dead.
pub fn watch(process_id: Option<u32>) {
    let is_dead = |id: u32| process_alive::state(Pid::from(id)) == State::Dead;
    let Some(id) = process_id.filter(|&id| id != 0 && !is_dead(id)) else { return };
    tokio::spawn(async move {
        while !is_dead(id) {
            tokio::time::sleep(INTERVAL).await;
        }
        std::process::exit(1);
    });
}
