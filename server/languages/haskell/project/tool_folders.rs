//! Where GHC, GHCup, Cabal, Stack and nix keep their files.

use std::path::PathBuf;

use crate::files::Importer;

pub struct ToolFolders {
    /// The user's own packages, for each version of GHC.
    pub ghc: PathBuf,
    pub ghcup: PathBuf,
    pub cabal: Vec<PathBuf>,
    pub stack: PathBuf,
    /// The compilers that Stack has installed.
    pub stack_programs: Vec<PathBuf>,
    /// The library folder of the GHC of a nix shell, with the shell's packages.
    pub nix_library: Option<PathBuf>,
}

impl ToolFolders {
    pub fn new(importer: &Importer) -> ToolFolders {
        let variable = |name| importer.path_variable(name);
        let home = importer.home_folder().unwrap_or_default();
        // Only Windows sets APPDATA.
        let usual = |tool| variable("APPDATA").map_or_else(|| home.join(format!(".{tool}")), |data| data.join(tool));
        let base = variable("GHCUP_INSTALL_BASE_PREFIX");
        let ghcup = if cfg!(windows) {
            base.unwrap_or_else(|| r"C:\".into()).join("ghcup")
        } else {
            base.unwrap_or_else(|| home.clone()).join(".ghcup")
        };
        let state = variable("XDG_STATE_HOME").unwrap_or_else(|| home.join(".local/state"));
        let data = importer.data_folder().unwrap_or_default();
        let in_data = variable("STACK_XDG").map(|_| data.join("stack"));
        let stack = variable("STACK_ROOT").or(in_data).unwrap_or_else(|| usual("stack"));
        let local_programs = variable("LOCALAPPDATA").map(|data| data.join("Programs").join("stack"));
        ToolFolders {
            ghc: usual("ghc"),
            ghcup,
            cabal: vec![variable("CABAL_DIR").unwrap_or_else(|| usual("cabal")), state.join("cabal")],
            stack_programs: local_programs.into_iter().chain([stack.join("programs")]).collect(),
            stack,
            nix_library: variable("NIX_GHC_LIBDIR"),
        }
    }
}
