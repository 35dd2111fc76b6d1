//! The fixities that each file of a workspace starts with, by the files that load it.

mod cm;
mod mlb;
mod settings;
mod summary;

use std::path::{Path, PathBuf, is_separator};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use cm::mentions;
pub use settings::SETTINGS;
pub use summary::find_used;

use super::SUFFIXES;
use super::dialect::{backquoted_names, dialect_of};
use super::lexer::Dialect;
use super::names::fixity::{Fixities, Status, is_unusual};
use super::names::timeline::{Load, Step};
use crate::files::{Importer, Query};
use crate::limits;
use crate::text::Source;
use summary::{Summary, loaded};

/// What each file starts with. One that is loaded twice keeps what both ways agree on.
#[derive(Default)]
struct Starts(FxHashMap<PathBuf, Fixities>);

impl Starts {
    /// Says whether it told anything new.
    fn record(&mut self, path: &Path, fixities: &Fixities) -> bool {
        match self.0.get_mut(path) {
            Some(known) => known.meet(fixities),
            None => self.0.insert(path.to_owned(), fixities.clone()).is_none(),
        }
    }

    /// Records the start of each file that `path` uses, and of those that they use.
    fn follow(&mut self, importer: &Importer, path: &Path, mut fixities: Fixities, unordered: &Fixities, depth: usize) {
        let Some(summary) = Summary::of(importer, path).filter(|_| depth < limits::IMPORT_DEPTH) else { return };
        for step in &summary.steps {
            match step {
                Step::Declare(name, status) => fixities.set(name, status.clone()),
                Step::Use(load) => {
                    if let Some(used) = load.used().filter(|used| self.record(used, &fixities)) {
                        self.follow(importer, used, self.0[used].clone(), unordered, depth + 1);
                    }
                    fixities.extend(&loaded_among(importer, load, unordered));
                }
            }
        }
    }
}

/// What `use` leaves behind. A file that was not found may be any of the workspace.
fn loaded_among(importer: &Importer, load: &Load, unordered: &Fixities) -> Fixities {
    let known = loaded(importer, load);
    if known.unread.is_none() {
        return known;
    }
    let mut fixities = unordered.clone();
    fixities.extend(&known);
    fixities
}

const UNORDERED: Status = Status::Unknown("the orders in which the files may be loaded");

pub struct Project {
    starts: Starts,
    /// For each file, the .cm files that list it.
    groups: FxHashMap<PathBuf, Vec<Arc<cm::Group>>>,
    /// For each file that uses others and is used by none, all that it loads.
    programs: Vec<FxHashSet<PathBuf>>,
    /// By the name of a module, the files that seem to declare one.
    modules: FxHashMap<Box<str>, Vec<Arc<Path>>>,
    /// The names with a backquote that some file declares.
    backquoted: FxHashSet<Box<str>>,
    /// Each name to which a file gives another fixity than the Basis at top level, with the files.
    unordered: FxHashMap<Box<str>, Vec<PathBuf>>,
    all_unordered: Fixities,
}

/// The project whose workspace is a folder.
#[derive(PartialEq, Eq, Hash)]
struct ProjectAt(PathBuf);

impl Query for ProjectAt {
    type Answer = Project;

    fn work_out(&self, importer: &Importer) -> Option<Project> {
        Some(Project::read(importer, &self.0))
    }
}

impl Project {
    pub fn of(importer: &Importer, file: &Path) -> Arc<Project> {
        let root = importer.workspace_of(file);
        importer.ask(ProjectAt(root.clone())).unwrap_or_else(|| Arc::new(Project::read(importer, &root)))
    }

    fn read(importer: &Importer, root: &Path) -> Project {
        let files = importer.files_under(root);
        let with = |suffixes: &'static [&str]| {
            let has_suffix = move |path: &&PathBuf| suffixes.iter().any(|end| crate::files::has_suffix(path, end));
            files.iter().filter(has_suffix)
        };
        let summaries: Vec<_> = with(SUFFIXES).filter_map(|path| Some((path, Summary::of(importer, path)?))).collect();
        let (mut unordered, mut all_unordered) = (FxHashMap::<_, Vec<_>>::default(), Fixities::default());
        let mut modules = FxHashMap::<Box<str>, Vec<Arc<Path>>>::default();
        for (path, summary) in &summaries {
            let shared: Arc<Path> = path.as_path().into();
            summary.modules.iter().for_each(|name| modules.entry(name.clone()).or_default().push(shared.clone()));
            let unusual = summary.own().filter(|(name, status)| is_unusual(name, status));
            for (name, _) in unusual.filter(|_| !settings::is_standalone(importer, path)) {
                unordered.entry(Box::from(name)).or_default().push(PathBuf::clone(path));
                all_unordered.set(name, UNORDERED);
            }
        }
        let mut groups = FxHashMap::<_, Vec<_>>::default();
        for group in with(&[".cm"]).filter_map(|path| cm::Group::read(importer, path)).map(Arc::new) {
            group.members.iter().for_each(|member| groups.entry(member.clone()).or_default().push(group.clone()));
        }
        let mut project = Project {
            starts: Starts::default(),
            groups,
            programs: Vec::new(),
            modules,
            backquoted: summaries.iter().flat_map(|(_, summary)| summary.backquoted.iter().cloned()).collect(),
            unordered,
            all_unordered,
        };
        mlb::elaborate(importer, &files, &mut project.starts);
        let used: FxHashSet<_> = summaries.iter().flat_map(|(_, summary)| summary.used()).collect();
        for (path, _) in
            summaries.iter().filter(|(path, summary)| !used.contains(path) && summary.used().next().is_some())
        {
            let fixities = project.starts.0.get(*path).cloned().unwrap_or_else(|| project.unlisted(importer, path));
            project.starts.follow(importer, path, fixities, &project.all_unordered, 0);
            project.programs.push(with_all_used(importer, path));
        }
        project
    }

    pub fn dialect_of(&self, importer: &Importer, source: &Source) -> Dialect {
        let own = dialect_of(importer, source);
        let mut names = backquoted_names(if own == Dialect::Quoting { source.text() } else { "" }).peekable();
        let are_declared = names.peek().is_some() && names.all(|(name, _)| self.backquoted.contains(name));
        // `` ` `` alone is also how a quotation starts, so one file that declares it proves little.
        let is_plain_quote = |(name, _): (&str, bool)| name.trim_matches('`').is_empty();
        if are_declared && !backquoted_names(source.text()).any(is_plain_quote) { Dialect::Standard } else { own }
    }

    pub fn loaded(&self, importer: &Importer, load: &Load) -> Fixities {
        loaded_among(importer, load, &self.all_unordered)
    }

    /// Whether the modules that a file names decide what it sees.
    pub fn is_open_to_leaks(&self, path: &Path) -> bool {
        self.groups_of(path).any(|group| group.has_fixities())
    }

    fn groups_of(&self, path: &Path) -> impl Iterator<Item = &Arc<cm::Group>> {
        self.groups.get(path).into_iter().flatten()
    }

    pub fn start_of(&self, importer: &Importer, source: &Source, dialect: Dialect) -> Fixities {
        let path = source.path();
        let leaked = self.groups_of(path).map(|group| group.leaks_into(source, dialect));
        let agreed = leaked.chain(self.starts.0.get(path).cloned()).reduce(|mut one, other| {
            one.meet(&other);
            one
        });
        agreed.unwrap_or_else(|| self.unlisted(importer, path))
    }

    /// The other files that `use` loads into one program with this one.
    pub fn loaded_with(&self, path: &Path) -> impl Iterator<Item = &PathBuf> {
        let programs = self.programs.iter().filter(|files| files.contains(path));
        programs.flatten().filter(|other| *other != path).collect::<FxHashSet<_>>().into_iter()
    }

    /// Of the other files that declare such a module, those that share the most folders with `from`.
    pub fn nearest_with_module<'p>(&'p self, name: &str, from: &'p Path) -> impl Iterator<Item = &'p Path> {
        let files = self.modules.get(name).into_iter().flatten().map(|file| &**file);
        let files = files.filter(move |file| file.as_os_str() != from.as_os_str());
        let bytes = |path: &'p Path| path.as_os_str().as_encoded_bytes();
        // Comparing bytes is several times quicker than comparing components.
        let is_under = move |file: &'p Path, folder: &'p Path| {
            let is_at_border = |byte: Option<&u8>| byte.is_some_and(|&byte| is_separator(byte.into()));
            let (file, folder) = (bytes(file), bytes(folder));
            (is_at_border(file.get(folder.len())) || is_at_border(folder.last())) && file.starts_with(folder)
        };
        let nearest = from.ancestors().skip(1).find(|folder| files.clone().any(|file| is_under(file, folder)));
        files.filter(move |file| nearest.is_some_and(|folder| is_under(file, folder)))
    }

    /// Nothing says what the file sees. Any other may have been loaded first, but for those it loads itself.
    fn unlisted(&self, importer: &Importer, path: &Path) -> Fixities {
        if Summary::of(importer, path).is_none_or(|summary| summary.steps.is_empty()) {
            return self.all_unordered.clone();
        }
        let later = with_all_used(importer, path);
        let mut fixities = Fixities::default();
        let unordered = self.unordered.iter().filter(|(_, files)| files.iter().any(|file| !later.contains(file)));
        unordered.for_each(|(name, _)| fixities.set(name, UNORDERED));
        fixities
    }
}

/// A file and all that it uses, directly or not.
fn with_all_used(importer: &Importer, path: &Path) -> FxHashSet<PathBuf> {
    let (mut all, mut pending) = (FxHashSet::from_iter([path.to_owned()]), vec![path.to_owned()]);
    while let Some(next) = pending.pop() {
        let summary = Summary::of(importer, &next);
        let used = summary.iter().flat_map(|summary| summary.used());
        pending.extend(used.filter(|used| all.insert(PathBuf::clone(used))).cloned());
    }
    all
}
