//! Finds the library of an installed Rocq. Its programs are looked for, and never run.

use std::path::{Path, PathBuf};

use super::root::Root;
use super::settings::RocqSettings;
use crate::files::{Importer, Query};
use crate::languages::rocq::version::{RENAMED, Release, Version};

const PRELUDE: &str = "theories/Init/Prelude.v";

/// The folder with `theories` and `user-contrib`, for the files of `folder`.
pub fn find(importer: &Importer, folder: &Path) -> Option<PathBuf> {
    let settings = importer.settings_for(folder);
    let configured = settings.section::<RocqSettings>().and_then(|own| own.library.as_ref());
    if let Some(configured) = configured {
        return Some(importer.real_folder(&settings.resolve(configured)))
            .filter(|it| importer.is_file(&it.join(PRELUDE)));
    }
    let enclosing = enclosing_candidates(folder).map(Path::to_owned);
    let local_switches = folder.ancestors().map(|above| above.join("_opam/lib/coq"));
    let near = enclosing.chain(local_switches).find(|it| importer.is_file(&it.join(PRELUDE)));
    near.map(|it| importer.real_folder(&it)).or_else(|| Option::clone(&*importer.ask(LibraryOfTheMachine)?))
}

/// Whether the folder is a part of the installation that its files would use.
pub fn holds(importer: &Importer, folder: &Path) -> bool {
    enclosing_candidates(folder).any(|top| find(importer, folder).is_some_and(|installation| installation == top))
}

fn enclosing_candidates(folder: &Path) -> impl Iterator<Item = &Path> {
    let is_part = |above: &&Path| above.ends_with("theories") || above.ends_with("user-contrib");
    folder.ancestors().filter(is_part).filter_map(Path::parent)
}

#[derive(PartialEq, Eq, Hash)]
struct LibraryOfTheMachine;

impl Query for LibraryOfTheMachine {
    type Answer = Option<PathBuf>;

    fn work_out(&self, importer: &Importer) -> Option<Option<PathBuf>> {
        let named = ["ROCQLIB", "COQLIB"].into_iter().filter_map(|name| importer.path_variable(name));
        let programs = ["rocq", "coqc"].into_iter().filter_map(|name| importer.find_program(name));
        let prefixes = programs
            .filter_map(|program| Some(program.parent()?.parent()?.to_owned()))
            .chain(importer.path_variable("OPAM_SWITCH_PREFIX"))
            .chain(std::iter::once_with(|| opam_switch(importer)).flatten());
        let mut candidates = named.chain(prefixes.flat_map(|prefix| below(importer, &prefix)));
        Some(candidates.find(|it| importer.is_file(&it.join(PRELUDE))).map(|it| importer.real_folder(&it)))
    }
}

/// Debian 13 has `lib/x86_64-linux-gnu/ocaml/5.3.0/coq`.
fn below<'i>(importer: &'i Importer, prefix: &Path) -> impl Iterator<Item = PathBuf> + use<'i> {
    let inside = |folder: PathBuf| importer.list(&folder).to_vec();
    let usual =
        ["lib/coq", "lib/rocq", "lib64/coq", "lib/ocaml/coq", "lib64/ocaml/coq"].map(|below| prefix.join(below));
    let of_compilers =
        std::iter::once(prefix.join("lib")).flat_map(inside).flat_map(move |system| inside(system.join("ocaml")));
    usual.into_iter().chain(of_compilers.map(|compiler| compiler.join("coq")))
}

/// The one that opam has selected. An editor is often started without its variables.
fn opam_switch(importer: &Importer) -> Option<PathBuf> {
    let root = importer.path_variable("OPAMROOT").or_else(|| Some(importer.home_folder()?.join(".opam")))?;
    let configuration = importer.try_source(&root.join("config")).ok()?;
    let switch = configuration.text().lines().find_map(|line| line.strip_prefix("switch:"))?;
    Some(root.join(switch.trim().trim_matches('"')))
}

/// Each release of Coq has a file for compatibility with itself, and each of Rocq one for the release before it.
pub fn version(importer: &Importer, installation: &Path) -> Version {
    let has = |file: &str| importer.is_file(&installation.join("theories").join(file));
    if has("BinNums/PosDef.v") || (0..10).any(|minor| has(&format!("Compat/Rocq9{minor}.v"))) {
        let previous = (0..10).rev().find(|minor| has(&format!("Compat/Rocq9{minor}.v")));
        return Version::exactly(previous.map_or(RENAMED, |minor| Release::new(9, minor + 1)));
    }
    let minor = (10..=20).rev().find(|minor| has(&format!("Compat/Coq8{minor}.v")));
    minor.map_or(Version::ANY, |minor| Version::exactly(Release::new(8, minor)))
}

/// More folders like `user-contrib`, the first to be searched first.
pub fn folders_of_the_environment(importer: &Importer) -> Vec<PathBuf> {
    let listed = ["ROCQPATH", "COQPATH"].into_iter().flat_map(|name| importer.folders_variable(name));
    let folders = listed.chain(importer.data_folder().map(|data| data.join("coq")));
    folders.filter(|folder| importer.is_folder(folder)).map(|folder| importer.real_folder(&folder)).collect()
}

/// Since 9.3 a package may be installed in `NAME/rocq.d`, under the name that its META file gives.
pub fn package(importer: &Importer, installation: &Path, name: &str) -> Option<Root> {
    let folder = installation.parent()?.join(name);
    let meta = importer.source(&importer.first_file([folder.join("META")])?)?;
    let value = meta.text().lines().find_map(|line| line.trim_start().strip_prefix("rocqpath"))?;
    Some(Root::new(&importer.real_folder(&folder.join("rocq.d")), value.split('"').nth(1)?, false))
}
