//! Which files depend on which.

use std::path::Path;
use std::sync::PoisonError;

use rustc_hash::FxHashSet;

use super::Files;

impl Files {
    /// Whether something that was worked out for `user` came from `path`, directly or through others.
    pub fn is_used_by(&self, path: &Path, user: &Path) -> bool {
        let Some(users) = &self.users else { return false };
        let users = users.lock().unwrap_or_else(PoisonError::into_inner);
        let mut seen = FxHashSet::from_iter([path]);
        let mut pending = vec![path];
        while let Some(used) = pending.pop() {
            pending.extend(users.get(used).into_iter().flatten().map(|user| &**user).filter(|&user| seen.insert(user)));
        }
        seen.contains(user)
    }
}
