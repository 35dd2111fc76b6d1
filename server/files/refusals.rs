//! The files that are needed and are there, but cannot be used. The user is told of each once.

use std::path::{Path, PathBuf};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

#[derive(Default)]
pub(super) struct Refusals(DashMap<PathBuf, Refusal, FxBuildHasher>);

struct Refusal {
    cause: String,
    is_told: bool,
}

impl Refusals {
    pub fn add(&self, path: &Path, cause: &str) {
        let is_known = self.0.get(path).is_some_and(|known| known.cause == cause);
        if !is_known {
            self.0.insert(path.to_owned(), Refusal { cause: cause.to_owned(), is_told: false });
        }
    }

    pub fn forget(&self, path: &Path) {
        self.0.remove(path);
    }

    /// Those that are new since the last call, in order, each with its message.
    pub fn take_untold(&self) -> Vec<(PathBuf, String)> {
        let mut untold = Vec::new();
        for mut entry in self.0.iter_mut() {
            let (path, refusal) = entry.pair_mut();
            if !refusal.is_told {
                refusal.is_told = true;
                untold
                    .push((path.clone(), format!("{} is needed, but is not read: {}", path.display(), refusal.cause)));
            }
        }
        untold.sort();
        untold
    }
}
