//! Installed programs, which are looked for and never run.

use std::env;
use std::path::PathBuf;

/// The first program of that name on `PATH`, with links followed.
pub fn find_program(name: &str) -> Option<PathBuf> {
    let name = format!("{name}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH")?).find_map(|folder| folder.join(&name).canonicalize().ok())
}
