//! Installed programs, which are looked for and never run.

use std::env;
use std::path::{Path, PathBuf};

use super::{canonical, read_source};

/// The first program of that name on `PATH`, with links followed.
pub fn find_program(name: &str) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?).find_map(|folder| program_in(&folder, name))
}

/// The program of that name in a folder, with links followed.
pub fn program_in(folder: &Path, name: &str) -> Option<PathBuf> {
    let program = canonical(&folder.join(format!("{name}{}", env::consts::EXE_SUFFIX))).ok()?;
    Some(behind_shim(&program).unwrap_or(program))
}

/// On Windows, GHCup and Scoop make no link. They put `path = ...` in a file beside a small launcher.
fn behind_shim(program: &Path) -> Option<PathBuf> {
    let shim = read_source(&program.with_extension("shim")).ok()?;
    let mut settings = shim.text()[shim.content_start()..].lines().filter_map(|line| line.split_once('='));
    let (_, path) = settings.find(|(key, _)| key.trim() == "path")?;
    canonical(&program.parent()?.join(path.trim().trim_matches('"'))).ok()
}
