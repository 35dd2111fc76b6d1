//! Finds the package databases on the machine, without running GHC or a build tool.

use std::env;
use std::path::{Path, PathBuf};

use super::globs::expand;
use crate::files::{Importer, find_program};

/// GHC's own database, and for a project those that its build tool adds.
pub fn folders(importer: &Importer, project: Option<&Path>) -> Vec<PathBuf> {
    let home = env::home_dir().unwrap_or_default();
    let configured = |variable: &str, usual: PathBuf| env::var_os(variable).map_or(usual, PathBuf::from);
    let stack = configured("STACK_ROOT", home.join(".stack"));
    let ghcup = configured("GHCUP_INSTALL_BASE_PREFIX", home.clone()).join(".ghcup");
    let in_project = |pattern: &str| project.map(|folder| expand(importer, folder, pattern)).unwrap_or_default();

    // Stack builds with a GHC of its own, and names a folder after its version.
    let stack_builds = in_project(".stack-work/install/*/*/*");
    let stack_versions = stack_builds.iter().filter_map(|build| build.file_name()?.to_str());
    let of_stack =
        stack_versions.flat_map(|version| expand(importer, &stack, &format!("programs/*/ghc-{version}/bin/ghc")));
    let mut programs = of_stack.chain(find_program("ghc")).chain([ghcup.join("bin/ghc")]);
    let Some((global, version)) = programs.find_map(|program| global_database(importer, &program)) else {
        return Vec::new();
    };

    let mut folders = vec![global];
    let users = expand(importer, &home, ".ghc/*").into_iter();
    let of_this_version = users.filter(|folder| name_of(folder).ends_with(&format!("-{version}")));
    folders.extend(of_this_version.map(|folder| folder.join("package.conf.d")));
    if project.is_some() {
        let state = configured("XDG_STATE_HOME", home.join(".local/state"));
        for cabal in [configured("CABAL_DIR", home.join(".cabal")), state.join("cabal")] {
            folders.extend(expand(importer, &cabal, &format!("store/ghc-{version}-*/package.db")));
            folders.push(cabal.join(format!("store/ghc-{version}/package.db")));
        }
    }
    folders.extend(in_project(&format!("dist-newstyle/packagedb/ghc-{version}")));
    for build in stack_builds.iter().filter(|build| build.ends_with(&version)) {
        // The snapshot has the same platform, hash and version in its path.
        let shared = build.ancestors().nth(3).and_then(|install| build.strip_prefix(install).ok());
        folders.extend(shared.map(|shared| stack.join("snapshots").join(shared).join("pkgdb")));
        folders.push(build.join("pkgdb"));
    }
    folders.sort();
    folders.dedup();
    folders
}

/// The database of the GHC at this path, and its version.
fn global_database(importer: &Importer, program: &Path) -> Option<(PathBuf, String)> {
    let program = program.canonicalize().ok()?;
    let prefix = program.ancestors().nth(2)?;
    let named = ["lib", "lib64"].map(|lib| prefix.join(lib).join(name_of(&program)));
    let usual = named.into_iter().chain([prefix.join("lib/ghc"), prefix.join("lib")]);
    let versioned = std::iter::once_with(|| importer.list(&prefix.join("lib")).to_vec()).flatten();
    let libraries = usual.chain(versioned.filter(|folder| name_of(folder).starts_with("ghc-")));
    libraries.flat_map(|folder| [folder.join("package.conf.d"), folder.join("lib/package.conf.d")]).find_map(|folder| {
        // This package has the version of the compiler.
        let files = importer.list(&folder);
        let rest = files.iter().find_map(|file| name_of(file).strip_prefix("ghc-boot-th-")?.strip_suffix(".conf"))?;
        Some((folder, rest.split('-').next()?.to_owned()))
    })
}

fn name_of(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}
