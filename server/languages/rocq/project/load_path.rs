//! Where the files that a folder's files require are looked for, in Rocq's order.

use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::options::{Options, Root};
use super::{STANDARD_ROOTS, dune, installation};
use crate::doubt::{Doubt, Known};
use crate::files::{Importer, Query};
use crate::languages::rocq::lexer::is_name;
use crate::languages::rocq::names::modules::FullName;
use crate::languages::rocq::version::{RENAMED, Version};
use crate::limits;
use crate::syntax::{Fingerprint, fingerprint};

#[derive(Default)]
pub struct LoadPath {
    pub options: Options,
    pub doubt: Option<Doubt>,
    pub version: Version,
    pub installation: Option<PathBuf>,
    /// The folder is part of the installation, so the options that built it are not known.
    pub is_installed: bool,
    /// The folder holds the files of the installed prelude.
    prelude_folder: Option<PathBuf>,
    /// It stands for all the other fields, so that folders which search alike share what they have read.
    fingerprint: Fingerprint,
    /// The project's, and then the standard library. The first is searched first.
    roots: Vec<Root>,
    /// Folders such as `user-contrib`, in which each folder is a root under its own name.
    contributions: Vec<PathBuf>,
    /// Where a name that is nowhere else may be: an installed library has lost its project file.
    last_resort: Option<Root>,
}

impl PartialEq for LoadPath {
    fn eq(&self, other: &LoadPath) -> bool {
        self.fingerprint == other.fingerprint
    }
}

impl Eq for LoadPath {}

impl Hash for LoadPath {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint.hash(state);
    }
}

#[derive(PartialEq, Eq, Hash)]
struct LoadPathOf(PathBuf);

impl Query for LoadPathOf {
    type Answer = LoadPath;

    fn work_out(&self, importer: &Importer) -> Option<LoadPath> {
        Some(LoadPath::read(importer, &self.0))
    }
}

impl LoadPath {
    pub fn of(importer: &Importer, folder: &Path) -> Arc<LoadPath> {
        importer.ask(LoadPathOf(folder.to_owned())).unwrap_or_default()
    }

    fn read(importer: &Importer, folder: &Path) -> LoadPath {
        let installation = installation::find(importer, folder);
        let version = installation.as_ref().map(|it| installation::version(importer, it)).unwrap_or_default();
        let mut contributions = installation::folders_of_the_environment(importer);
        contributions.extend(installation.as_ref().map(|it| it.join("user-contrib")));
        let name = if version.has(RENAMED) == Some(true) { "Corelib" } else { "Coq" };
        let standard = installation.as_ref().map(|it| Root::new(&it.join("theories"), name, true));
        let own_contribution = contributions.iter().find_map(|all| {
            let name = folder.strip_prefix(all).ok()?.iter().next()?.to_str()?;
            Some(Root::new(&all.join(name), name, true))
        });
        let is_installed =
            own_contribution.is_some() || standard.as_ref().is_some_and(|it| folder.starts_with(&it.folder));
        let (options, doubt) = match if is_installed { Ok(Options::default()) } else { project(importer, folder) } {
            Ok(options) => (options, None),
            Err(doubt) => (Options::default(), Some(doubt)),
        };
        // An installed library was built with the standard one behind it.
        let roots: Vec<_> = options.roots.iter().rev().cloned().chain(standard).collect();
        let has_name = options.roots.iter().any(|root| folder.starts_with(&root.folder) && !root.name.is_empty());
        let last_resort = if is_installed || has_name { own_contribution } else { Some(Root::new(folder, "", false)) };
        let prelude_folder = (is_installed && folder.ends_with("theories/Init")).then(|| folder.to_owned());
        let installed = (version, &installation, is_installed, &prelude_folder);
        LoadPath {
            fingerprint: fingerprint((&options, &doubt, &roots, &contributions, &last_resort, installed)),
            prelude_folder,
            options,
            doubt,
            version,
            installation,
            is_installed,
            roots,
            contributions,
            last_resort,
        }
    }

    /// The name under which a file is required, if a root with a name takes it in.
    pub fn name_of(&self, file: &Path) -> Option<FullName> {
        self.naming_roots(file).min_by_key(|root| std::cmp::Reverse(root.folder.as_os_str().len()))?.name_of(file)
    }

    pub fn takes_in(&self, file: &Path) -> bool {
        self.naming_roots(file).next().is_some()
    }

    fn naming_roots(&self, file: &Path) -> impl Iterator<Item = &Root> {
        let roots = self.roots.iter().chain(&self.last_resort);
        roots.filter(move |root| (!root.name.is_empty() || root.takes_endings) && file.starts_with(&root.folder))
    }

    /// The file of `From from Require name`, which is never the one that asks.
    pub fn find(&self, importer: &Importer, asker: &Path, from: Option<&str>, name: &str) -> Option<PathBuf> {
        // The prelude's files name one another, so it need not wait for a list of the whole library.
        let sibling = match (&self.prelude_folder, from) {
            (Some(folder), None) => Some(folder.join(format!("{name}.v"))).filter(|it| importer.is_file(it)),
            _ => None,
        };
        let file = sibling.or_else(|| self.find_by_any_path(importer, asker, from, name))?;
        // Following links is slow, and only a file that may be edited needs its one true path.
        let is_installed = self.installation.as_ref().is_some_and(|folder| file.starts_with(folder));
        if is_installed { Some(file) } else { importer.first_file([file]).filter(|file| file != asker) }
    }

    fn find_by_any_path(&self, importer: &Importer, asker: &Path, from: Option<&str>, name: &str) -> Option<PathBuf> {
        let from: Vec<_> = from.into_iter().flat_map(|root| root.split('.')).collect();
        let name: Vec<_> = name.split('.').collect();
        let whole = [&from[..], &name[..]].concat();
        let search = |from: &[&str], name: &[&str]| self.search(importer, asker, from, name);
        let under_root = |root: &&str| {
            let renamed = [&[*root], &whole[1..]].concat();
            search(&renamed[..from.len()], &renamed[from.len()..])
        };
        let is_standard = STANDARD_ROOTS.contains(&whole[0]);
        let mut as_named = search(&from, &name);
        if as_named.is_none() && is_standard {
            as_named = STANDARD_ROOTS.iter().find_map(under_root);
        }
        // Since 9.0 a bare name may still mean a file of the standard library.
        let in_stdlib = || from.is_empty().then(|| search(&["Stdlib"], &name))?;
        let Some(own) = &self.last_resort else { return as_named.or_else(in_stdlib) };
        let nearby = || own.by_ending(importer, asker, &from, &name).or_else(|| own.exactly(importer, asker, &whole));
        match (as_named.or_else(in_stdlib), self.is_installed) {
            (None, _) => nearby(),
            (found, false) => found,
            (Some(other), true) => match nearby().filter(|nearby| *nearby != other) {
                Some(nearby) => {
                    Some(if was_required(importer, asker, &own.name_of(&nearby)?)? { nearby } else { other })
                }
                None => Some(other),
            },
        }
    }

    /// A full name counts before an ending.
    fn search(&self, importer: &Importer, asker: &Path, from: &[&str], name: &[&str]) -> Option<PathBuf> {
        let whole = [from, name].concat();
        let contributed: Vec<_> =
            self.contributions.iter().map(|all| Root::new(&all.join(whole[0]), whole[0], false)).collect();
        let roots = || self.roots.iter().chain(&contributed);
        let exact = roots().filter_map(|root| Some((root, root.exactly(importer, asker, &whole)?)));
        let by_ending = roots().filter_map(|root| Some((root, root.by_ending(importer, asker, from, name)?)));
        let mut found = exact.chain(by_ending);
        let (root, file) = found.next()?;
        if !self.may_have_lost_name(&file, root, from, name) {
            return Some(file);
        }
        // The name then means the next file that fits, which may be one of a library that is out of sight.
        let is_library_unseen =
            self.installation.is_none() && from.is_empty() && root.name_of(&file)?.len() > whole.len();
        let has_rival = is_library_unseen || found.any(|(_, other)| other != file);
        (!has_rival).then_some(file)
    }

    /// Where two roots take in a file, the later option names it, and build tools do not keep their order.
    fn may_have_lost_name(&self, file: &Path, root: &Root, from: &[&str], name: &[&str]) -> bool {
        let mut others = self.options.roots.iter().filter(|other| *other != root && other.takes_subfolders);
        others.any(|other| file.starts_with(&other.folder) && !other.gives_name(file, from, name))
    }
}

/// A bare name in an installed library is its own file under `-R`, and not under `-Q`. Only the
/// compiler's index of the file, if that is installed too, still tells which it was.
fn was_required(importer: &Importer, asker: &Path, name: &FullName) -> Option<bool> {
    let index = importer.source(&asker.with_extension("glob"))?;
    Some(index.text().contains(&format!(" {} <> <> lib", name.join("."))))
}

/// With no project file, the compiler is taken to run in the file's own folder.
fn project(importer: &Importer, folder: &Path) -> Known<Options> {
    let names = ["_RocqProject", "_CoqProject"];
    let file =
        folder.ancestors().flat_map(|above| names.map(|name| above.join(name))).find(|file| importer.is_file(file));
    let of_file = |file: &PathBuf| {
        let unreadable = || Doubt::UnreadProject { file: file.clone(), cause: "it cannot be read".into() };
        Options::of_project_file(importer, &*importer.source(file).ok_or_else(unreadable)?)
    };
    let listed = file.as_ref().map(of_file).transpose()?;
    let takes_in_folder = listed.iter().flat_map(|options| &options.roots).any(|root| folder.starts_with(&root.folder));
    let of_dune = if takes_in_folder { None } else { dune::options(importer, folder)? };
    let mut options = of_dune.or(listed).unwrap_or_default();
    // A folder has one name, so `-Q . Name` takes the empty one away.
    let working_folder = file.as_deref().and_then(Path::parent).unwrap_or(folder);
    if !options.roots.iter().any(|root| working_folder.starts_with(&root.folder)) {
        options.roots.insert(0, Root::of_working_folder(working_folder));
    }
    Ok(options)
}

impl Root {
    fn name_of(&self, file: &Path) -> Option<FullName> {
        let below = file.strip_prefix(&self.folder).ok()?.with_extension("");
        self.name.iter().cloned().map(Some).chain(below.iter().map(|part| part.to_str().map(Box::from))).collect()
    }

    /// Whether `From from Require name` can mean this file of the root.
    fn gives_name(&self, file: &Path, from: &[&str], name: &[&str]) -> bool {
        let full = self.name_of(file).unwrap_or_default();
        let full: Vec<_> = full.iter().map(|part| &**part).collect();
        let Some(rest) = full.strip_prefix(from) else { return false };
        if self.takes_endings || !from.is_empty() { rest.ends_with(name) } else { rest == name }
    }

    fn exactly(&self, importer: &Importer, asker: &Path, whole: &[&str]) -> Option<PathBuf> {
        let (own, below) = whole.split_at_checked(self.name.len())?;
        let is_too_deep = below.len() > 1 && !self.takes_subfolders;
        if below.is_empty() || is_too_deep || !self.name.iter().map(|part| &**part).eq(own.iter().copied()) {
            return None;
        }
        let file = below.iter().fold(self.folder.clone(), |folder, part| folder.join(part)).with_extension("v");
        (file != asker && importer.is_file(&file)).then_some(file)
    }

    /// Rocq refuses an ending that two files of one root have.
    fn by_ending(&self, importer: &Importer, asker: &Path, from: &[&str], name: &[&str]) -> Option<PathBuf> {
        let agrees = self.name.iter().zip(from).all(|(own, written)| **own == **written);
        if !agrees || !self.takes_endings && (from.is_empty() || self.name.is_empty()) {
            return None;
        }
        let sources = importer.ask(SourcesUnder(self.folder.clone()))?;
        let is_bare = from.is_empty() && name.len() == 1;
        let namesakes = sources.get(*name.last()?)?.iter();
        let mut fitting = namesakes.filter(|file| *file != asker && (is_bare || self.gives_name(file, from, name)));
        match (fitting.next(), fitting.next()) {
            (Some(only), None) => Some(only.clone()),
            _ => None,
        }
    }
}

/// Asks for the sources under a folder, by their names without the suffix.
#[derive(PartialEq, Eq, Hash)]
struct SourcesUnder(PathBuf);

impl Query for SourcesUnder {
    type Answer = FxHashMap<Box<str>, Vec<PathBuf>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        let mut sources = Self::Answer::default();
        let mut pending = vec![self.0.clone()];
        let mut room = limits::WORKSPACE_ENTRIES;
        let mut searched = vec![importer.real_folder(&self.0)];
        while let Some(folder) = pending.pop() {
            for entry in importer.list(&folder).iter().take(room) {
                room -= 1;
                let name =
                    entry.to_str().and_then(|path| path.rsplit(std::path::is_separator).next()).unwrap_or_default();
                if let Some(stem) = name.strip_suffix(".v") {
                    sources.entry(stem.into()).or_default().push(entry.clone());
                    continue;
                }
                if !is_name(name) || matches!(name, "_build" | "_opam") {
                    continue;
                }
                // A link is not followed to what is searched anyway, and so not in a circle.
                if let Some(real) = importer.link_target(entry) {
                    if searched.iter().any(|other| real.starts_with(other) || other.starts_with(&real)) {
                        continue;
                    }
                    searched.push(real);
                }
                pending.push(entry.clone());
            }
        }
        Some(sources)
    }
}
