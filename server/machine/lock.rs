//! Keeps two runs from rewriting one project at once.
//!
//! `refix` relies on the parentheses that `fmt` is about to delete, and `fmt` on the fixity that `refix` is about to
//! change. So one waits for the other. The locks are on the folders themselves, and leave no file behind.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// After this long, the other run may well be suspended.
const PATIENCE: Duration = Duration::from_secs(60);
const PAUSE: Duration = Duration::from_millis(10);

/// While it lives, no other run has a lock on its folder, on one above it or on one below it.
pub struct FolderLock {
    _held: Vec<File>,
}

impl FolderLock {
    /// Locks the innermost folder that holds all of `folders`. `on_wait` is called once if another run has it.
    ///
    /// Where folders cannot be locked, as on Windows, the look at the disk before each write is the only guard.
    pub fn around(folders: &[PathBuf], on_wait: impl FnOnce(&Path)) -> Result<FolderLock, String> {
        let holds_all = |above: &&Path| folders.iter().all(|folder| folder.starts_with(above));
        let Some(top) = folders.first().and_then(|first| first.ancestors().find(holds_all)) else {
            return Ok(FolderLock { _held: Vec::new() });
        };
        let started = Instant::now();
        let mut on_wait = Some(on_wait);
        loop {
            if let Some(lock) = FolderLock::try_to_take(top) {
                return Ok(lock);
            }
            if started.elapsed() > PATIENCE {
                return Err(format!(
                    "another run of mixfix is still writing in {}; no file was changed",
                    top.display()
                ));
            }
            if started.elapsed() > PATIENCE / 60
                && let Some(tell) = on_wait.take()
            {
                tell(top);
            }
            std::thread::sleep(PAUSE);
        }
    }

    /// Runs in two folders side by side share the locks on the folders above them.
    fn try_to_take(top: &Path) -> Option<FolderLock> {
        let mut held = Vec::new();
        for folder in top.ancestors().filter(|folder| folder.is_dir()) {
            let Ok(opened) = File::open(folder) else { continue };
            let outcome = if folder == top { opened.try_lock() } else { opened.try_lock_shared() };
            match outcome {
                Ok(()) => held.push(opened),
                Err(TryLockError::WouldBlock) => return None,
                Err(TryLockError::Error(_)) => {}
            }
        }
        Some(FolderLock { _held: held })
    }
}
