//! Finds the library of an installed Rocq. Its programs are looked for, and never run.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::files::{Importer, Section, find_program, read_source, real_folder};
use crate::languages::rocq::version::{RENAMED, Release, Version};

pub const SETTINGS: Section = Section::of::<RocqSettings>("rocq");

/// Settings for Rocq.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct RocqSettings {
    /// The folder that `coqc -where` prints, if it is not found by itself.
    library: Option<String>,
}

const PRELUDE: &str = "theories/Init/Prelude.v";

/// The folder with `theories` and `user-contrib`, for the files of `folder`.
pub fn find(importer: &Importer, folder: &Path) -> Option<PathBuf> {
    let settings = importer.settings_for(folder);
    let configured = settings.section::<RocqSettings>().and_then(|own| own.library.as_ref());
    if let Some(configured) = configured {
        return Some(real_folder(&settings.resolve(configured))).filter(|it| importer.is_file(&it.join(PRELUDE)));
    }
    let is_part = |above: &&Path| above.ends_with("theories") || above.ends_with("user-contrib");
    let enclosing = folder.ancestors().filter(is_part).filter_map(Path::parent).map(Path::to_owned);
    let local_switches = folder.ancestors().map(|above| above.join("_opam/lib/coq"));
    let near = enclosing.chain(local_switches).find(|it| importer.is_file(&it.join(PRELUDE)));
    near.map(|it| real_folder(&it)).or_else(|| OF_THE_MACHINE.clone())
}

static OF_THE_MACHINE: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let named = ["ROCQLIB", "COQLIB"].into_iter().filter_map(env::var_os).map(PathBuf::from);
    let programs = ["rocq", "coqc"].into_iter().filter_map(find_program);
    let prefixes = programs.filter_map(|program| Some(program.parent()?.parent()?.to_owned()));
    let prefixes = prefixes
        .chain(env::var_os("OPAM_SWITCH_PREFIX").map(PathBuf::from))
        .chain(std::iter::once_with(opam_switch).flatten());
    named
        .chain(prefixes.flat_map(|prefix| below(&prefix)))
        .find(|it| it.join(PRELUDE).is_file())
        .map(|it| real_folder(&it))
});

/// Debian 13 has `lib/x86_64-linux-gnu/ocaml/5.3.0/coq`.
fn below(prefix: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let inside = |folder: PathBuf| std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let usual =
        ["lib/coq", "lib/rocq", "lib64/coq", "lib/ocaml/coq", "lib64/ocaml/coq"].map(|below| prefix.join(below));
    let of_compilers =
        std::iter::once(prefix.join("lib")).flat_map(inside).flat_map(move |system| inside(system.join("ocaml")));
    usual.into_iter().chain(of_compilers.map(|compiler| compiler.join("coq")))
}

/// The one that opam has selected. An editor is often started without its variables.
fn opam_switch() -> Option<PathBuf> {
    let root = env::var_os("OPAMROOT").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".opam")))?;
    let configuration = read_source(&root.join("config")).ok()?;
    let switch = configuration.text().lines().find_map(|line| line.strip_prefix("switch:"))?;
    Some(root.join(switch.trim().trim_matches('"')))
}

/// Each release of Coq has a file for compatibility with itself, and each of Rocq one for the release before it.
pub fn version(importer: &Importer, installation: &Path) -> Version {
    let has = |file: &str| importer.is_file(&installation.join("theories").join(file));
    if has("BinNums/PosDef.v") || (0..10).any(|minor| has(&format!("Compat/Rocq9{minor}.v"))) {
        let previous = (0..10).rev().find(|minor| has(&format!("Compat/Rocq9{minor}.v")));
        return Version(Some(previous.map_or(RENAMED, |minor| Release { major: 9, minor: minor + 1 })));
    }
    Version(
        (10..=20).rev().find(|minor| has(&format!("Compat/Coq8{minor}.v"))).map(|minor| Release { major: 8, minor }),
    )
}

/// More folders like `user-contrib`, the first to be searched first.
pub fn folders_of_the_environment() -> &'static [PathBuf] {
    static FOLDERS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
        let lists = ["ROCQPATH", "COQPATH"].into_iter().filter_map(env::var_os);
        let mut folders: Vec<_> = lists.flat_map(|list| env::split_paths(&list).collect::<Vec<_>>()).collect();
        let data =
            env::var_os("XDG_DATA_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".local/share")));
        folders.extend(data.map(|data| data.join("coq")));
        folders.iter().filter(|folder| folder.is_dir()).map(|folder| real_folder(folder)).collect()
    });
    &FOLDERS
}
