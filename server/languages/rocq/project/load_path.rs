//! Where the files that a folder's files require are looked for, in Rocq's order.

use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::options::Options;
use super::project_file::Project;
use super::root::Root;
use super::settings::RocqSettings;
use super::{STANDARD_ROOTS, installation, named_version};
use crate::doubt::Doubt;
use crate::files::{Importer, Query};
use crate::languages::rocq::names::modules::FullName;
use crate::languages::rocq::version::{RENAMED, Release, Version};
use crate::syntax::{Fingerprint, fingerprint};

#[derive(Default)]
pub struct LoadPath {
    pub options: Options,
    pub doubt: Option<Doubt>,
    pub version: Version,
    pub installation: Option<PathBuf>,
    /// `None` if nothing says how the files are compiled.
    pub project_folder: Option<PathBuf>,
    /// The plugins that mixfix.toml vouches for.
    pub harmless_plugins: Vec<String>,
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
        // A first answer passes through dozens of installed folders, and none has a project to search for.
        let is_in_installation = installation::holds(importer, folder);
        let found = if is_in_installation { Ok(Project::default()) } else { Project::of(importer, folder) };
        let (project, doubt) = match found {
            Ok(project) => (project, None),
            Err(doubt) => (Project::default(), Some(doubt)),
        };
        let (installation, version) = rocq_in_use(importer, folder, &project);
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
        let (project, doubt) = if is_installed { (Project::default(), None) } else { (project, doubt) };
        let Project { options, folder: project_folder } = project;
        let packages = installation.iter().flat_map(|installation| {
            options.packages.iter().filter_map(|name| installation::package(importer, installation, name))
        });
        // An installed library was built with the standard one behind it.
        let roots: Vec<_> = options.roots.iter().rev().cloned().chain(packages).chain(standard).collect();
        let settings = importer.settings_for(folder);
        let harmless_plugins =
            settings.section::<RocqSettings>().map(|own| own.harmless_plugins.clone()).unwrap_or_default();
        let has_name = options.roots.iter().any(|root| folder.starts_with(&root.folder) && !root.name.is_empty());
        let last_resort = if is_installed || has_name { own_contribution } else { Some(Root::new(folder, "", false)) };
        let prelude_folder = (is_installed && folder.ends_with("theories/Init")).then(|| folder.to_owned());
        let installed = (version, &installation, is_installed, &prelude_folder);
        LoadPath {
            fingerprint: fingerprint((
                &options,
                &doubt,
                &roots,
                &contributions,
                &last_resort,
                installed,
                &project_folder,
                &harmless_plugins,
            )),
            project_folder,
            harmless_plugins,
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

/// The installed Rocq, unless the project asks for another, and the versions that may be in use.
fn rocq_in_use(importer: &Importer, folder: &Path, project: &Project) -> (Option<PathBuf>, Version) {
    let settings = importer.settings_for(folder);
    let own = settings.section::<RocqSettings>();
    let set = own.and_then(|own| Release::read(&own.version.as_ref()?.0)).map(Version::exactly);
    let of_opam = || named_version::in_opam_files(importer, project.folder.as_deref()?);
    let named = set.or_else(of_opam);
    let of_options = project.options.library.as_ref().filter(|library| importer.is_folder(&library.join("theories")));
    let is_chosen = of_options.is_some() || own.is_some_and(|own| own.library.is_some());
    let Some(installation) = of_options.cloned().or_else(|| installation::find(importer, folder)) else {
        return (None, named.unwrap_or_default());
    };
    let installed = installation::version(importer, &installation);
    // An opam file's upper limit is often out of date, so only its lower one counts here.
    let is_too_old = named.is_some_and(|named| installed.newest < named.oldest && named.oldest > Version::ANY.oldest);
    let is_another = set.is_some_and(|set| installed != Version::ANY && installed != set);
    match named {
        Some(named) if (is_too_old || is_another) && !is_chosen => (None, named),
        Some(named) if installed == Version::ANY => (Some(installation), named),
        _ => (Some(installation), installed),
    }
}

/// A bare name in an installed library is its own file under `-R`, and not under `-Q`. Only the
/// compiler's index of the file, if that is installed too, still tells which it was.
fn was_required(importer: &Importer, asker: &Path, name: &FullName) -> Option<bool> {
    let index = importer.source(&asker.with_extension("glob"))?;
    Some(index.text().contains(&format!(" {} <> <> lib", name.join("."))))
}
