//! Installed programs, which are looked for and never run.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};

use super::Importer;

impl Importer<'_> {
    /// The first program of that name on `PATH`, with links followed.
    pub fn find_program(&self, name: &str) -> Option<PathBuf> {
        self.folders_variable("PATH").iter().find_map(|folder| self.program_in(folder, name))
    }

    /// The program of that name in a folder, with links followed.
    pub fn program_in(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let program = self.real_path(&folder.join(format!("{name}{EXE_SUFFIX}")))?;
        Some(self.behind_shim(&program).unwrap_or(program))
    }

    /// On Windows, GHCup and Scoop make no link. They put `path = ...` in a file beside a small launcher.
    fn behind_shim(&self, program: &Path) -> Option<PathBuf> {
        let shim = self.try_source(&program.with_extension("shim")).ok()?;
        let mut settings = shim.text()[shim.content_start()..].lines().filter_map(|line| line.split_once('='));
        let (_, path) = settings.find(|(key, _)| key.trim() == "path")?;
        self.real_path(&program.parent()?.join(path.trim().trim_matches('"')))
    }
}
