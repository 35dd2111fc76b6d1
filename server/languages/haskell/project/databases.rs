//! Finds the package databases on the machine, without running GHC or a build tool.

use std::path::{Path, PathBuf};

use super::globs::expand;
use super::plan::Plan;
use super::tool_folders::ToolFolders;
use crate::files::Importer;

/// GHC's own database, and for a project those that its build tool adds.
pub fn folders(importer: &Importer, project: Option<&Path>, named_compilers: &[String]) -> Vec<PathBuf> {
    let tools = ToolFolders::new(importer);
    let builds = project.map(|project| stack_builds(importer, project, &tools.stack)).unwrap_or_default();

    // Stack builds with a GHC of its own.
    let of_stack = builds.iter().flat_map(|build| {
        // A build for some kind of system has a name like `ghc-tinfo6-9.8.4`.
        let patterns = ["*/ghc", "*/ghc-*"].map(|start| format!("{start}-{}/bin", build.version));
        let under = |programs| patterns.iter().flat_map(move |pattern| expand(importer, programs, pattern));
        tools.stack_programs.iter().flat_map(|programs| under(programs)).collect::<Vec<_>>()
    });
    let of_stack = of_stack.filter_map(|folder| importer.program_in(&folder, "ghc"));
    let find = |name: &str| {
        let of_ghcup =
            || importer.program_in(&tools.ghcup.join("ghc").join(name.strip_prefix("ghc-")?).join("bin"), "ghc");
        importer.find_program(name).or_else(|| importer.program_in(&tools.ghcup.join("bin"), name)).or_else(of_ghcup)
    };
    let planned = project.and_then(|project| Plan::of(importer, project).compiler_id.clone());
    let mut named = of_stack.chain(named_compilers.iter().chain(&planned).filter_map(|name| find(name)));
    let found = named
        .find_map(|program| global_database(importer, &program))
        .or_else(|| with_version(importer, tools.nix_library.as_ref()?.join("package.conf.d")))
        .or_else(|| global_database(importer, &importer.find_program("ghc")?))
        .or_else(|| global_database(importer, &importer.program_in(&tools.ghcup.join("bin"), "ghc")?));
    let Some((global, version)) = found else { return Vec::new() };

    let mut folders = vec![global];
    let users = expand(importer, &tools.ghc, "*").into_iter();
    let of_this_version = users.filter(|folder| name_of(folder).ends_with(&format!("-{version}")));
    folders.extend(of_this_version.map(|folder| folder.join("package.conf.d")));
    if let Some(project) = project {
        for cabal in &tools.cabal {
            folders.extend(expand(importer, cabal, &format!("store/ghc-{version}-*/package.db")));
            folders.push(cabal.join(format!("store/ghc-{version}/package.db")));
        }
        folders.push(project.join(format!("dist-newstyle/packagedb/ghc-{version}")));
    }
    let of_this_version = builds.iter().filter(|build| build.version == version);
    folders.extend(of_this_version.flat_map(|build| &build.folders).map(|folder| folder.join("pkgdb")));
    folders.sort();
    folders.dedup();
    folders
}

struct StackBuild {
    /// The version of GHC.
    version: String,
    /// The folder of the project's snapshot, and its own.
    folders: [PathBuf; 2],
}

fn stack_builds(importer: &Importer, project: &Path, stack: &Path) -> Vec<StackBuild> {
    let install = project.join(".stack-work").join("install");
    let with_snapshot = |own: PathBuf| Some([stack.join("snapshots").join(own.strip_prefix(&install).ok()?), own]);
    let found = |pattern| expand(importer, &install, pattern).into_iter().filter_map(with_snapshot);
    // The path has the platform, a hash and the version.
    let spelled = found("*/*/*").map(|folders| StackBuild { version: name_of(&folders[1]).to_owned(), folders });
    // On Windows it is one short hash, and the version is in a name like `lib/x86_64-windows-ghc-9.8.4-a1b2`.
    let hashed = found("*").filter_map(|folders| {
        let libraries: Vec<_> = folders.iter().flat_map(|folder| expand(importer, folder, "lib/*")).collect();
        let version = libraries.iter().find_map(|library| name_of(library).split_once("-ghc-")?.1.split('-').next())?;
        Some(StackBuild { version: version.to_owned(), folders })
    });
    spelled.chain(hashed).collect()
}

/// The database of the GHC at this path, and its version.
fn global_database(importer: &Importer, program: &Path) -> Option<(PathBuf, String)> {
    let prefix = program.ancestors().nth(2)?;
    let named = ["lib", "lib64"].map(|lib| prefix.join(lib).join(name_of(program)));
    let usual = named.into_iter().chain([prefix.join("lib/ghc"), prefix.join("lib")]);
    let versioned = std::iter::once_with(|| importer.list(&prefix.join("lib")).to_vec()).flatten();
    let libraries = usual.chain(versioned.filter(|folder| name_of(folder).starts_with("ghc-")));
    let mut databases = libraries.flat_map(|folder| [folder.join("package.conf.d"), folder.join("lib/package.conf.d")]);
    databases.find_map(|folder| with_version(importer, folder))
}

fn with_version(importer: &Importer, database: PathBuf) -> Option<(PathBuf, String)> {
    // This package has the version of the compiler.
    let files = importer.list(&database);
    let rest = files.iter().find_map(|file| name_of(file).strip_prefix("ghc-boot-th-")?.strip_suffix(".conf"))?;
    Some((database, rest.split('-').next()?.to_owned()))
}

fn name_of(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}
